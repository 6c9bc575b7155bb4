"""The compiled cycle-by-cycle loop. numba compiles it once and keeps it on disk."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ..cycles.counting import CountedPass
from ..laws.compiled import growth_rate
from ..laws.equations import TINY
from .retardation import plastic_zone_size, wheeler, willenborg

# The kinds of retardation.
NO_RETARDATION, WHEELER, WILLENBORG = range(3)
# Why the loop returned.
COMPLETED, INTERVAL_ENDED, FRACTURED, ARRESTED = range(4)
# The columns of `linear_k`. The slopes of the range against each point's growth come before those of K_min.
LENGTH, ALLOWED_GROWTH, K_RANGE, K_MIN, SLOPES = range(5)

BATCH_GROWTH = 1e-6
"""Equal cycles are applied together while they grow the crack by this fraction of its length: too little to alter K."""

COMPILED_FILES = ("laws/equations.py", "laws/compiled.py", "interaction/retardation.py", "interaction/cycle_loop.py")
"""Every file whose code or constants end up in the compiled loop."""


class Retardation(NamedTuple):
    """A retardation model and its constants, in MPa and MPa√m."""

    kind: int
    yield_stress: float
    parameter: float
    """Wheeler's exponent, or Willenborg's shut-off ratio."""
    threshold: float


class FractureLimits(NamedTuple):
    """A cycle breaks the part if its peak reaches its point's level, or if its K_max reaches the toughness."""

    levels: np.ndarray
    toughness: float


for _formula in (plastic_zone_size, wheeler, willenborg):
    register_jitable(error_model="numpy")(_formula)


def _compiled(function: Callable) -> Callable:
    """Compile a function, and cache it on disk if possible."""
    # numba notices edits to this file alone, so the name that it files the code under covers the others too.
    propagation_folder = Path(__file__).parents[1]
    sources = b"".join((propagation_folder / name).read_bytes() for name in COMPILED_FILES)
    function.__qualname__ += f"_{zlib.crc32(sources):x}"
    try:
        return njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # There is no folder that numba may write to.
        return njit(nogil=True, error_model="numpy")(function)


@_compiled
def apply_cycles(
    runs: CountedPass,
    position: int,
    count: int,
    laws: np.ndarray,
    retardation: Retardation,
    linear_k: np.ndarray,
    limits: FractureLimits,
    grown: np.ndarray,
    boundaries: np.ndarray,
) -> tuple[int, int]:
    """Apply up to `count` load cycles of a repeating pass, from `position` in it. Return how many, and why no more.

    `laws` and `linear_k` have a row for each growing point. The growth so far, `grown`, and the `boundaries` of the
    plastic zones are measured from the lengths in `linear_k`, and are updated in place.
    """
    run_ends, run_starts, cycle_points, peaks, valleys = runs
    kind, yield_stress, parameter, threshold = retardation
    points = len(grown)
    run = int(np.searchsorted(run_ends, position, side="right"))
    applied = 0
    applied_at_last_growth = 0
    batch = 1
    while applied < count:
        interval_ended = False
        fastest = 0.0
        for cycle in range(run_starts[run], run_starts[run + 1]):
            i = cycle_points[cycle]
            k_range, k_lowest = linear_k[i, K_RANGE], linear_k[i, K_MIN]
            for j in range(points):
                k_range += linear_k[i, SLOPES + j] * grown[j]
                k_lowest += linear_k[i, SLOPES + points + j] * grown[j]
            k_max = k_lowest + peaks[cycle] * k_range
            k_min = k_lowest + valleys[cycle] * k_range
            if k_max >= limits.toughness or peaks[cycle] >= limits.levels[i]:
                return applied, FRACTURED

            factor = 1.0
            if kind != NO_RETARDATION:
                cycle_zone = plastic_zone_size(k_max, yield_stress)
                to_boundary = boundaries[i] - grown[i]
                if cycle_zone >= to_boundary:
                    boundaries[i] = grown[i] + cycle_zone
                elif kind == WHEELER:
                    factor = wheeler(cycle_zone, to_boundary, parameter)
                else:
                    k_max, k_min = willenborg(k_max, k_min, to_boundary, yield_stress, parameter, threshold)

            rate = factor * growth_rate(laws, i, k_max, k_min, linear_k[i, LENGTH] + grown[i])
            grown[i] += batch * rate
            fastest = max(fastest, rate)
            interval_ended |= not grown[i] < linear_k[i, ALLOWED_GROWTH]  # A rate of nan ends it too.

        applied += batch
        position += batch
        if interval_ended:
            return applied, INTERVAL_ENDED
        if fastest > TINY:
            applied_at_last_growth = applied
        elif applied - applied_at_last_growth >= run_ends[-1]:  # A whole pass has brought no growth.
            return applied_at_last_growth, ARRESTED

        if position < run_ends[run]:
            largest_batch = BATCH_GROWTH * linear_k[:, LENGTH].min() / max(fastest, TINY)
            batch = max(int(min(largest_batch, run_ends[run] - position, count - applied)), 1)
        else:
            batch = 1
            run += 1
            if run == len(run_ends):
                run = position = 0
    return applied, COMPLETED


@_compiled
def compiled_rates(laws: np.ndarray, point: int, k_max: np.ndarray, k_min: np.ndarray, a: float) -> np.ndarray:
    """The unretarded rates that the loop would use for some cycles."""
    rates = np.empty(len(k_max))
    for index in range(len(k_max)):
        rates[index] = growth_rate(laws, point, k_max[index], k_min[index], a)
    return rates
