"""A result in a few lines: what happened, a short table, and every warning."""

import numpy as np

from .result_data import ResultData
from .tables import short_table, with_units
from .terminal import cell_text, one_line, spread, text_table

ROWS = 12


def verdict(result: ResultData) -> str:
    """Why the run ended, and the life if it has one. Cycles that end short of a physical stop aren't called a life."""
    reason = one_line(result.reason).strip()
    words = f"Stop: {result.stop}."
    if reason:
        words += f" {reason}" if reason.endswith((".", "?")) else f" {reason}."
    cycles = result.steps[-1].cycles if result.steps else None
    if cycles is not None:
        is_life = result.stop in ("fracture", "final-size", "boundary")
        words += f" Life: {cell_text(cycles)} cycles." if is_life else f" Cycles until then: {cell_text(cycles)}."
    return words


def excerpt(result: ResultData) -> dict[str, np.ndarray]:
    """Evenly spread steps, each with all of its tips."""
    table = short_table(result.steps)
    if not table:
        return {}
    tips = max(len(result.steps[0].tips), 1)
    chosen = np.isin(table["step"], spread(len(result.steps), max(ROWS // tips, 2)))
    return with_units({name: column[chosen] for name, column in table.items()})


def summary(result: ResultData) -> str:
    warnings = "".join(f"\nWarning: {one_line(warning)}" for warning in result.warnings)
    parts = one_line(result.title), text_table(excerpt(result), most=1000), verdict(result) + warnings
    return "\n\n".join(part for part in parts if part)
