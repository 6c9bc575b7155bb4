"""The limit of a sequence of ever finer solutions, and how far to trust it.

Richardson extrapolation, with the safety factors of Roache's (1994) grid convergence index: 1.25 where the sequence
can be extrapolated, and 3 where it can't.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

LOWEST_ORDER = 0.5
"""Changes that shrink more slowly than this aren't seen to converge."""
HIGHEST_TRUSTED = 2.0
"""The error bar never counts on a higher order than this from here on."""
HIGHEST_LIKELY = 4.0
"""That of K on quadratic elements. A last change that fell faster may be small by luck."""


@dataclass(frozen=True)
class Limit:
    """`value` is within `error` of the truth. It is the finest solution, unless the changes shrink in one direction."""

    value: np.ndarray
    error: float
    order: float | None
    diverges: bool = False


def extrapolate(values: np.ndarray, ratio: float) -> Limit:
    """`values` has a row for each of three or more levels, each `ratio` times finer. Errors are the largest entry's."""
    changes = np.diff(values, axis=0)
    sizes = np.abs(changes).max(axis=1)
    lengths = np.linalg.norm(changes, axis=1)
    one_way = all(a @ b > 0.7 * np.linalg.norm(a) * np.linalg.norm(b) for a, b in pairwise(changes))
    orders = np.log(lengths[:-1] / lengths[1:]) / math.log(ratio) if lengths.all() else np.zeros(1)
    order = float(orders.mean()) if orders.min() >= LOWEST_ORDER else None
    if one_way and order:
        last = max(sizes[-1], sizes[-2] / ratio ** min(order, HIGHEST_LIKELY))
        error = 1.25 * last / (ratio ** min(orders.min(), HIGHEST_TRUSTED) - 1)
        return Limit(values[-1] + changes[-1] / (ratio**order - 1), float(error), order)
    if one_way and orders.mean() < LOWEST_ORDER:
        return Limit(values[-1], 3 * float(sizes.sum()), None, diverges=True)
    # A coarse level says little of the finest: let each change shrink on its way there.
    shrunk = sizes / ratio ** (np.arange(len(sizes))[::-1] ** 2)
    return Limit(values[-1], 3 * float(shrunk.max()), order)
