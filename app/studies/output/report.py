"""A study's results folder and its page."""

from collections.abc import Mapping
from html import escape
from pathlib import Path

from ...output.files import Folder, csv_text
from ...output.pages import page
from ...output.pages.slider import slider_html
from ...output.plots.figures import png
from ...result import RESULT_FILE
from ..execution import journal
from ..result import FILES, REPORT, StudyResult
from . import summary, tables
from .plots import CAPTIONS


def save(study: StudyResult, path: str | Path) -> Path:
    """The numbers go first: they must survive a failure to draw them."""
    folder = Folder(path, "study")
    folder.check(*FILES)
    folder.remove(*set(folder.names()) - {journal.NAME, *FILES})
    folder.write(RESULT_FILE, study.to_json() + "\n")
    folder.write("runs.csv", csv_text(study.table()))
    folder.write("steps.csv", csv_text(study.table(steps=True)))
    if tables.has_percentiles(study):
        folder.write("percentiles.csv", csv_text(study.percentiles()))
    pictures = _pictures(study, 130)
    report = folder.write(REPORT, report_html(study, pictures))
    for name, picture in pictures.items():
        folder.write(f"{name}.png", picture)
    return report


def report_html(study: StudyResult, pictures: Mapping[str, bytes]) -> str:
    heading, table = summary.main_table(study)
    failed = any(run.error is not None for run in study.runs)
    all_runs = page.table_html(summary.with_units(study.table()), 300)
    number, first = next(((n, run.result) for n, run in enumerate(study.runs, 1) if run.result), (0, None))
    slider, check = slider_html(first) if first else "", study.cross_check
    check_html = f"<p>{escape(check['note'])}</p>{page.table_html(check['columns'])}" if check else ""
    sections = [
        f"<p class='verdict{' unfinished' * failed}'>{escape(summary.verdict(study))}</p>",
        page.section("Warnings", page.warnings_html(study.warnings)),
        page.section(heading, page.table_html(table) if tables.has_percentiles(study) else ""),
        page.section("Plots", _figures_html(pictures)),
        page.section("Runs", all_runs),
        page.section(f"Growth in run {number}", slider),
        page.section(f"Cross-check of run {number}", check_html),
        page.section("What varies", page.pairs_html(_varied(study))),
        page.section("Input of the first run", page.input_html(study.input)),
        page.section("Versions", page.versions_html(study.versions)),
    ]
    return page.page(study.title or "Study", sections, page.asset("slider.js") if slider else "")


def notebook_html(study: StudyResult) -> str:
    heading, table = summary.main_table(study)
    head = f"<p><b>{escape(study.title or 'Study')}</b><br>{escape(summary.verdict(study))}</p>"
    warnings = page.warnings_html(study.warnings) if study.warnings else ""
    html = f"{head}{warnings}<p>{heading}</p>{page.table_html(table, 30)}{_figures_html(_pictures(study, 90))}"
    return f"<div class='tex2jax_ignore mathjax_ignore'>{html}</div>"  # or MathJax would set a title's `$x$`


def _pictures(study: StudyResult, dpi: int) -> dict[str, bytes]:
    return {name: png(figure, dpi) for name, figure in study.figures().items()}


def _figures_html(pictures: Mapping[str, bytes]) -> str:
    return "\n".join(page.figure_html(picture, CAPTIONS[name]) for name, picture in pictures.items())


def _varied(study: StudyResult) -> list[tuple[str, str]]:
    pairs = []
    for key, cells in tables.parameter_table(study.runs).items():
        values = [f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in dict.fromkeys(cells)]
        listed = "; ".join(values[:20]) + f"; and {len(values) - 20:,} more" * (len(values) > 20)
        pairs.append((key, study.scatter.get(key, listed)))
    if study.scatter:
        pairs.append(("sampling", f"{study.samples:,} samples of a Latin hypercube, seed {study.seed}"))
    return pairs
