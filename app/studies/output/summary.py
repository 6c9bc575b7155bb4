"""A study in a few lines, for the terminal and for the head of its report."""

from collections import Counter
from typing import NamedTuple

from ...output.terminal import one_line, text_table
from ..record import StudyRecord, has_scattered_lives
from ..tables import OUTPUT_UNITS, Columns

MAX_SUMMARY_ROWS = 30
"""About a screenful. A longer table is thinned."""


class MainTable(NamedTuple):
    heading: str
    columns: Columns


def summary_text(study: StudyRecord) -> str:
    heading, columns = main_table(study)
    row_count = len(next(iter(columns.values())))
    if row_count > MAX_SUMMARY_ROWS:
        heading += f" ({MAX_SUMMARY_ROWS} of {row_count:,} rows)"
    head = "\n".join(filter(None, [one_line(study.title), *map(one_line, study.notes), stop_counts(study)]))
    table = f"{heading}:\n{text_table(columns, MAX_SUMMARY_ROWS)}"
    warnings = "\n".join(f"Warning: {one_line(warning)}" for warning in study.warnings)
    return "\n\n".join(filter(None, [head, table, warnings]))


def stop_counts(study: StudyRecord) -> str:
    """A sentence on how the runs ended, and one on how many were resumed."""
    stops = Counter(run.outcome.get("result", {}).get("stop", "failed") for run in study.runs)
    counts = ", ".join(f"{count:,} {stop}" for stop, count in stops.most_common())
    noun = "runs" if len(study.runs) > 1 else "run"
    resumed = f" {study.resumed:,} had been saved before." if study.resumed else ""
    return f"{len(study.runs):,} {noun}: {counts}.{resumed}"


def main_table(study: StudyRecord) -> MainTable:
    """The percentiles of life if there are any, or else the runs."""
    if has_scattered_lives(study):
        return MainTable("Percentiles of life, in cycles", study.percentiles())
    columns = {name: column for name, column in study.table().items() if name not in ("warnings", "error")}
    return MainTable("Runs", with_study_units(columns))


def with_study_units(columns: Columns) -> Columns:
    """The table with each output's unit on a second line of its heading."""

    def heading(name: str) -> str:
        unit = OUTPUT_UNITS.get(name)
        return f"{name}\n{unit}" if unit else name

    return {heading(name): column for name, column in columns.items()}
