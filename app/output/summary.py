"""A result in a few lines: what happened, a short table, and every warning."""

import numpy as np

from .result_data import ResultData
from .tables import Columns, short_table, with_units
from .terminal import cell_text, evenly_spaced_indices, one_line, text_table

_EXCERPT_ROWS = 12
"""With its heading and the verdict, the table then fits a small terminal."""
_MAX_PRINTED_ROWS = 1000
"""Above the two steps of the most tips that a case may have, so that an excerpt is never thinned again."""
_ENDS_OF_LIFE = ("fracture", "final-size", "boundary")


def summary(result: ResultData) -> str:
    """What `print(result)` shows."""
    table = text_table(excerpt(result), most=_MAX_PRINTED_ROWS)
    warnings = "".join(f"\nWarning: {one_line(warning)}" for warning in result.warnings)
    paragraphs = (one_line(result.title), "\n".join(map(one_line, result.notes)), table, verdict(result) + warnings)
    return "\n\n".join(filter(None, paragraphs))


def verdict(result: ResultData) -> str:
    """Why the run ended, and the life if it has one. Cycles that end short of a physical stop aren't called a life."""
    sentences = [f"Stop: {result.stop}."]
    reason = one_line(result.reason).strip()
    if reason:
        sentences.append(reason if reason.endswith((".", "?")) else f"{reason}.")
    if result.steps and result.steps[-1].cycles is not None:
        cycles = cell_text(result.steps[-1].cycles)
        sentences.append(f"Life: {cycles} cycles." if result.stop in _ENDS_OF_LIFE else f"Cycles until then: {cycles}.")
    return " ".join(sentences)


def excerpt(result: ResultData) -> Columns:
    """The short table at a few evenly spaced steps, each with all of its tips."""
    table = short_table(result.steps)
    if not table:
        return {}
    rows_per_step = max(len(result.steps[0].tips), 1)
    step_count = max(_EXCERPT_ROWS // rows_per_step, 2)
    is_shown = np.isin(table["step"], evenly_spaced_indices(len(result.steps), step_count))
    return with_units({name: column[is_shown] for name, column in table.items()})
