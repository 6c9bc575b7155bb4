"""The limit of a sequence of ever finer solutions, and how far to trust it.

Richardson extrapolation, with the safety factors of Roache's (1994) grid convergence index.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

SAFETY_WITH_ORDER = 1.25
"""Roache's factor where the sequence can be extrapolated."""
SAFETY_WITHOUT_ORDER = 3
"""His factor where it can't."""

_LOWEST_ORDER = 0.5
"""Changes that shrink more slowly than this aren't seen to converge."""
_HIGHEST_TRUSTED_ORDER = 2.0
"""The error bar never counts on a higher order than this beyond the finest level."""
_HIGHEST_LIKELY_ORDER = 4.0
"""That of K on quadratic elements. A last change that fell faster may be small by luck."""
_SAME_DIRECTION_COSINE = 0.7
"""Two changes, as vectors, have the same direction if they are within about 45° of each other."""


@dataclass(frozen=True)
class Extrapolation:
    """`value` is within `error` of the limit. It is the finest solution, unless the changes shrink in one direction."""

    value: np.ndarray
    error: float
    order: float | None
    diverges: bool = False


def extrapolate(values: np.ndarray, ratio: float) -> Extrapolation:
    """`values` has a row for each of three or more levels, each `ratio` times finer. Errors are the largest entry's."""
    finest = values[-1]
    changes = np.diff(values, axis=0)
    largest_changes = np.abs(changes).max(axis=1)
    is_monotonic = all(_have_same_direction(earlier, later) for earlier, later in pairwise(changes))
    orders = _observed_orders(changes, ratio)
    order = float(orders.mean()) if orders.min() >= _LOWEST_ORDER else None

    if is_monotonic and order:
        expected_last_change = largest_changes[-2] / ratio ** min(order, _HIGHEST_LIKELY_ORDER)
        last_change = max(largest_changes[-1], expected_last_change)
        trusted_order = min(orders.min(), _HIGHEST_TRUSTED_ORDER)
        error = SAFETY_WITH_ORDER * last_change / (ratio**trusted_order - 1)
        return Extrapolation(finest + changes[-1] / (ratio**order - 1), float(error), order)
    if is_monotonic and orders.mean() < _LOWEST_ORDER:
        return Extrapolation(finest, SAFETY_WITHOUT_ORDER * float(largest_changes.sum()), None, diverges=True)
    # A coarse level says little of the finest, so a change counts for less the earlier it came.
    levels_before_last = np.arange(len(largest_changes))[::-1]
    discounted_changes = largest_changes / ratio ** (levels_before_last**2)
    return Extrapolation(finest, SAFETY_WITHOUT_ORDER * float(discounted_changes.max()), order)


def _have_same_direction(a: np.ndarray, b: np.ndarray) -> bool:
    return bool(a @ b > _SAME_DIRECTION_COSINE * np.linalg.norm(a) * np.linalg.norm(b))


def _observed_orders(changes: np.ndarray, ratio: float) -> np.ndarray:
    """The order at which each change shrinks to the next, or a lone zero if any change is zero."""
    norms = np.linalg.norm(changes, axis=1)
    if not norms.all():
        return np.zeros(1)
    return np.log(norms[:-1] / norms[1:]) / math.log(ratio)
