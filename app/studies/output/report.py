"""A study's page, in its results folder and in a notebook."""

from collections.abc import Mapping
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from ...output.files import ResultsFolder
from ...output.pages import page
from ...output.pages.slider import slider_html
from ...output.plots.figures import png_bytes
from ..record import StudyRecord, has_scattered_lives
from ..run import count_failed
from ..tables import parameter_table
from .folder import REPORT_FILE
from .plots import CAPTIONS
from .summary import MAX_SUMMARY_ROWS, main_table, stop_counts, with_study_units

# These keep the page small and readable. The CSV files have every row and value.
_REPORT_DPI = 130
_NOTEBOOK_DPI = 90
_MAX_REPORT_ROWS = 300
_MAX_LISTED_VALUES = 20


def save_report(study: StudyRecord, figures: Mapping[str, Figure], folder: ResultsFolder) -> Path:
    """Write the page and its pictures, and return the page's path."""
    pictures = {name: png_bytes(figure, _REPORT_DPI) for name, figure in figures.items()}
    report = folder.write(REPORT_FILE, _report_html(study, pictures))
    for name, picture in pictures.items():
        folder.write(f"{name}.png", picture)
    return report


def notebook_html(study: StudyRecord, figures: Mapping[str, Figure]) -> str:
    heading, columns = main_table(study)
    pictures = {name: png_bytes(figure, _NOTEBOOK_DPI) for name, figure in figures.items()}
    parts = [
        f"<p><b>{escape(study.title or 'Study')}</b><br>{escape(stop_counts(study))}</p>",
        page.notes_html(study.notes),
        page.warnings_html(study.warnings) if study.warnings else "",
        f"<p>{heading}</p>",
        page.table_html(columns, MAX_SUMMARY_ROWS),
        _pictures_html(pictures),
    ]
    return f"<div class='tex2jax_ignore mathjax_ignore'>{''.join(parts)}</div>"  # or MathJax would set a title's `$x$`


def _report_html(study: StudyRecord, pictures: Mapping[str, bytes]) -> str:
    """Sections that have no content are left out."""
    heading, columns = main_table(study)
    verdict_class = "verdict unfinished" if count_failed(study.runs) else "verdict"
    results = ((number, run.result) for number, run in enumerate(study.runs, 1) if run.result)
    first_number, first_result = next(results, (0, None))
    slider = slider_html(first_result) if first_result else ""
    sections = [
        f"<p class='{verdict_class}'>{escape(stop_counts(study))}</p>",
        page.section_html("Warnings", page.warnings_html(study.warnings)),
        page.section_html("Files", page.notes_html(study.notes)),
        page.section_html(heading, page.table_html(columns) if has_scattered_lives(study) else ""),
        page.section_html("Plots", _pictures_html(pictures)),
        page.section_html("Runs", page.table_html(with_study_units(study.table()), _MAX_REPORT_ROWS)),
        page.section_html(f"Growth in run {first_number}", slider),
        page.section_html(f"Cross-check of run {first_number}", _cross_check_html(study)),
        page.section_html("What varies", page.pairs_html(_varied_keys(study))),
        page.section_html("Input of the first run", page.input_html(study.input)),
        page.section_html("Versions", page.versions_html(study.versions)),
    ]
    script = page.asset("slider.js") if slider else ""
    return page.page_html(study.title or "Study", sections, script)


def _pictures_html(pictures: Mapping[str, bytes]) -> str:
    return "\n".join(page.figure_html(picture, CAPTIONS[name]) for name, picture in pictures.items())


def _cross_check_html(study: StudyRecord) -> str:
    check = study.cross_check
    return f"<p>{escape(check['note'])}</p>{page.table_html(check['columns'])}" if check else ""


def _varied_keys(study: StudyRecord) -> list[tuple[str, str]]:
    """Each key, with its distribution or its values."""
    pairs = []
    for key, column in parameter_table(study.runs).items():
        pairs.append((key, study.scatter[key] if key in study.scatter else _distinct_values(column)))
    if study.scatter:
        pairs.append(("sampling", f"{study.samples:,} samples of a Latin hypercube, seed {study.seed}"))
    return pairs


def _distinct_values(column: list) -> str:
    values = [f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in dict.fromkeys(column)]
    listed = "; ".join(values[:_MAX_LISTED_VALUES])
    if len(values) > _MAX_LISTED_VALUES:
        listed += f"; and {len(values) - _MAX_LISTED_VALUES:,} more"
    return listed
