"""A convergence study as text and as a page."""

import math
from html import escape

from ...output.pages import page
from ...output.terminal import one_line, text_table
from .record import ConvergenceRecord

_LEGEND = (
    "The answer on an infinitely fine mesh and step should be within the error of the extrapolated value. "
    "No order is shown where the changes are too small or too irregular to have one. "
    "The error of the model itself (a formula, the law, linear elasticity) isn't included."
)
_CAPTION = "Each answer's change from the level before: the slope is the order."
_MAX_TEXT_ROWS = 1000
"""So many that the table is in practice never thinned."""
_FINEST_RELATIVE_ERROR = 1e-6
"""A value is shown to the second digit of its error, but with at most the eight digits that this error would give."""
_FINEST_ABSOLUTE_ERROR = 1e-12
"""For a value and an error that are both zero."""


def summary_text(convergence: ConvergenceRecord) -> str:
    head = "\n".join(
        filter(
            None, [one_line(convergence.title), *map(one_line, convergence.results[0].notes), _levels_text(convergence)]
        )
    )
    if convergence.estimates:
        table = text_table(_rounded_table(convergence), _MAX_TEXT_ROWS)
    else:
        table = "There is nothing to compare."
    legend = _LEGEND.replace(". ", ".\n")
    warnings = "\n".join(f"Warning: {one_line(warning)}" for warning in convergence.warnings)
    return "\n\n".join(filter(None, [head, table, legend, warnings]))


def report_html(convergence: ConvergenceRecord, picture: bytes) -> str:
    as_given = convergence.results[0]
    sections = [
        page.section_html("Convergence", _estimates_html(convergence, picture)),
        page.section_html("Warnings", page.warnings_html(convergence.warnings)),
        page.section_html("Files", page.notes_html(as_given.notes)),
        page.section_html("Input", page.input_html(as_given.input)),
        page.section_html("Versions", page.versions_html(as_given.versions)),
    ]
    return page.page_html(convergence.title or "Convergence", sections)


def notebook_html(convergence: ConvergenceRecord, picture: bytes) -> str:
    warnings = page.warnings_html(convergence.warnings) if convergence.warnings else ""
    return warnings + _estimates_html(convergence, picture)


def _estimates_html(convergence: ConvergenceRecord, picture: bytes) -> str:
    note = f"<p class='note'>{escape(_levels_text(convergence))} {escape(_LEGEND)}</p>"
    return page.table_html(_rounded_table(convergence)) + note + page.figure_html(picture, _CAPTION)


def _levels_text(convergence: ConvergenceRecord) -> str:
    sentences = []
    for name, series in convergence.series.items():
        factors = ", ".join(f"{factor:.3g}" for factor in series.factors)
        sentences.append(f"The {name} was {factors} times as fine.")
    return " ".join(sentences)


def _rounded_table(convergence: ConvergenceRecord) -> dict[str, list]:
    """The table with values rounded to their errors, errors and orders to two digits, and headings on two lines."""
    table = convergence.table()
    rounded = {}
    for name, column in table.items():
        heading = name.replace("_", "\n", 1).replace("_", " ")
        if name in ("quantity", "unit"):
            rounded[heading] = column
        elif name in ("as_given", "extrapolated"):
            rounded[heading] = list(map(_round_to_error, column, table["error"]))
        else:
            rounded[heading] = [None if cell is None else float(f"{cell:.2g}") for cell in column]
    return rounded


def _round_to_error(value: float | None, error: float) -> str | None:
    if value is None:
        return None
    resolution = max(error, _FINEST_RELATIVE_ERROR * abs(value), _FINEST_ABSOLUTE_ERROR)
    decimals = max(1 - math.floor(math.log10(resolution)), 0)
    rounded = round(value, decimals) + 0.0  # no minus on a zero
    return f"{rounded:,.{decimals}f}"
