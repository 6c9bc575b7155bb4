"""A run as one HTML page, and as a notebook's output."""

from collections.abc import Mapping
from html import escape
from typing import Any

from ..result_data import ResultData
from ..summary import excerpt, verdict
from ..tables import short_table, with_units
from . import page
from .slider import slider_html

CAPTIONS = {
    "path": "The cracks' paths.",
    "k": "The stress intensity factor at the peak load, as the crack grows.",
    "life": "Crack size against cycles.",
    "rate": "Growth rate against the range of K.",
    "mesh": "The mesh, with a close-up of the crack's tip or front.",
    "stress": "Von Mises stress on the deformed body. The scale is cut off, since stress is unbounded at a tip.",
    "contact": "The pressure where crack faces touch, or a pin bears. Edges that touch nothing are grey.",
    "case": "The body, with its first cracks, loads and supports.",
}


def report_html(result: ResultData, pictures: Mapping[str, bytes]) -> str:
    """The whole page. `pictures` are PNG files, by name."""
    slider = slider_html(result)
    sections = [
        page.section_html("Verdict", _verdict_html(result)),
        page.section_html("Warnings", page.warnings_html(result.warnings)),
        page.section_html("Files", page.notes_html(result.notes)),
        page.section_html("Growth", slider),
        page.section_html("Steps", _steps_html(result)),
        page.section_html("Cross-check", _cross_check_html(result.cross_check)),
        page.section_html("Pictures", _pictures_html(pictures)),
        page.section_html("Input", page.input_html(result.input)),
        page.section_html("Versions", page.versions_html(result.versions)),
    ]
    return page.page_html(result.title or "Crack analysis", sections, page.asset("slider.js") if slider else "")


def notebook_html(result: ResultData, pictures: Mapping[str, bytes]) -> str:
    """A short report with no style sheet, which would leak into the notebook. The classes keep MathJax off `$x$`."""
    warnings = f"<b>Warnings</b>{page.warnings_html(result.warnings)}" if result.warnings else ""
    notes = page.notes_html(result.notes)
    parts = f"<h3>{escape(result.title)}</h3>", notes, _verdict_html(result), warnings, page.table_html(excerpt(result))
    return f"<div class='tex2jax_ignore mathjax_ignore'>{''.join(parts)}{_pictures_html(pictures)}</div>"


def _steps_html(result: ResultData) -> str:
    """An excerpt, with the whole table folded away under it."""
    some_steps = page.table_html(excerpt(result))
    all_steps = page.table_html(with_units(short_table(result.steps)))
    if some_steps == all_steps:
        return all_steps
    return f"{some_steps}<details><summary>All {len(result.steps):,} steps</summary>{all_steps}</details>"


def _cross_check_html(check: Mapping[str, Any]) -> str:
    return f"<p>{escape(check['note'])}</p>{page.table_html(check['columns'])}" if check else ""


def _verdict_html(result: ResultData) -> str:
    css_class = "verdict" if result.finished else "verdict unfinished"
    return f"<p class='{css_class}'>{escape(verdict(result))}</p>"


def _pictures_html(pictures: Mapping[str, bytes]) -> str:
    return "\n".join(page.figure_html(picture, _caption(name)) for name, picture in pictures.items())


def _caption(name: str) -> str:
    """A picture with no caption of its own gets its name."""
    return CAPTIONS.get(name, f"{name.replace('-', ' ').capitalize()}.")
