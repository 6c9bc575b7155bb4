"""A study's parameters on axes and in legends."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from ...output.plots.figures import literal_label
from ...output.terminal import cell_text

# In characters. Longer labels would crowd out the axes.
_MAX_LEGEND_LABEL = 64
_MAX_TICK_LABEL = 40


def is_numeric(column: Sequence[Any]) -> bool:
    """Whether the column can be put on a scale."""
    return all(isinstance(cell, int | float) and math.isfinite(cell) for cell in column)


def legend_label(parameters: Mapping[str, Any]) -> str:
    text = ", ".join(f"{key} = {cell_text(value)}" for key, value in parameters.items())
    return literal_label(textwrap.shorten(text or "as given", _MAX_LEGEND_LABEL, placeholder=" …"))


def tick_label(cell: Any) -> str:
    """A long value loses its middle."""
    text = cell_text(cell)
    if len(text) > _MAX_TICK_LABEL:
        kept = _MAX_TICK_LABEL // 2 - 1
        text = f"{text[:kept]}…{text[-kept:]}"
    return literal_label(text)
