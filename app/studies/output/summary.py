"""A study in a few lines, for the terminal and for the head of its report."""

from collections import Counter
from typing import TYPE_CHECKING

from ...output.terminal import one_line, text_table
from . import tables

if TYPE_CHECKING:
    from ..result import StudyResult

_MOST_ROWS = 30


def verdict(study: "StudyResult") -> str:
    stops = Counter(run.outcome.get("result", {}).get("stop", "failed") for run in study.runs)
    counts = ", ".join(f"{count:,} {stop}" for stop, count in stops.most_common())
    resumed = f" {study.resumed:,} had been saved before." if study.resumed else ""
    return f"{len(study.runs):,} run{'s' * (len(study.runs) > 1)}: {counts}.{resumed}"


def with_units(table: dict[str, list]) -> dict[str, list]:
    return {f"{name}\n{tables.UNITS[name]}" if name in tables.UNITS else name: cells for name, cells in table.items()}


def main_table(study: "StudyResult") -> tuple[str, dict[str, list]]:
    """The percentiles of life if there are any, or else the runs; with a heading."""
    if tables.has_percentiles(study):
        return "Percentiles of life, in cycles", study.percentiles()
    return "Runs", with_units(
        {name: cells for name, cells in study.table().items() if name not in ("warnings", "error")}
    )


def summary(study: "StudyResult") -> str:
    heading, table = main_table(study)
    rows = len(next(iter(table.values())))
    heading += f" ({_MOST_ROWS} of {rows:,} rows)" if rows > _MOST_ROWS else ""
    head = "\n".join(filter(None, [one_line(study.title), verdict(study)]))
    warnings = "\n".join(f"Warning: {one_line(warning)}" for warning in study.warnings)
    return "\n\n".join(filter(None, [head, f"{heading}:\n{text_table(table, _MOST_ROWS)}", warnings]))
