"""Percentiles of a column of a study's table."""

import math
from collections.abc import Sequence

import numpy as np

from ...model.errors import InputError
from ...model.fields import list_of, match_name, number, text, under_key
from .tables import Columns

_RANK_DECIMALS = 9
"""A rank is rounded to these, so that one that should be whole doesn't fall just outside the sample."""


def percentile_table(table: Columns, column: str, at: float | Sequence[float], group_size: int) -> Columns:
    """For each `group_size` rows in turn: how many have a value in the column, and its percentiles `at` each level."""
    with under_key("column"):
        column = match_name(text(column), table, "column")
        if any(isinstance(value, str) for value in table[column]):
            raise InputError("", f"'{column}' doesn't hold numbers")
    with under_key("at"):
        levels = list_of(number(above=0, below=100), 1)([at] if np.isscalar(at) else at)
    groups = sorted_groups(table[column], group_size)
    percentiles: Columns = {"runs": [len(group) for group in groups]}
    for level in levels:
        percentiles[f"p{level:g}"] = [_percentile(group, level) for group in groups]
    return percentiles


def sorted_groups(cells: Sequence[float | None], group_size: int) -> list[np.ndarray]:
    """The values of each `group_size` cells in turn, sorted and without gaps."""
    groups = np.array(cells, dtype=float).reshape(-1, group_size)
    return [np.sort(group[~np.isnan(group)]) for group in groups]


def _percentile(ordered: np.ndarray, level: float) -> float | None:
    """The k-th of n values stands at (k - 1/2) / n (Hazen). Past the first and the last, the sample can't tell."""
    rank = round(len(ordered) * level / 100 - 0.5, _RANK_DECIMALS)
    if not 0 <= rank <= len(ordered) - 1:
        return None
    low, high = ordered[math.floor(rank)], ordered[math.ceil(rank)]
    if high == math.inf:
        return math.inf
    return float(low + (rank % 1) * (high - low))
