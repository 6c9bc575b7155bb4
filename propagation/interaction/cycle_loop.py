"""The compiled cycle-by-cycle loop. numba compiles it once and keeps it on disk."""

import zlib
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ..laws.compiled import rate
from ..laws.equations import TINY
from .retardation import wheeler, willenborg, zone

NONE, WHEELER, WILLENBORG = range(3)
COUNTED, LIMIT, BROKEN, STILL = range(4)
LUMP = 1e-6
"""The like cycles of a block go together while they grow the crack by this share of its length."""

for _formula in (zone, wheeler, willenborg):
    register_jitable(error_model="numpy")(_formula)


def _compiled(function: Callable) -> Callable:
    # numba notices edits to this file alone, so the name that it files the code under covers the formulae's files too.
    files = [
        Path(__file__).parents[1] / name
        for name in ("laws/equations.py", "laws/compiled.py", "interaction/retardation.py")
    ]
    function.__qualname__ += f"_{zlib.crc32(b''.join(file.read_bytes() for file in files)):x}"
    try:
        return njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # There is no folder that numba may write to.
        return njit(nogil=True, error_model="numpy")(function)


@_compiled
def apply_cycles(
    loads: tuple[np.ndarray, np.ndarray, np.ndarray],
    place: int,
    count: int,
    laws: np.ndarray,
    model: tuple[int, float, float, float],
    lines: np.ndarray,
    breaking: tuple[float, float, float],
    grown: np.ndarray,
    boundaries: np.ndarray,
) -> tuple[int, int]:
    """Apply up to `count` cycles of a repeating pass, from `place`. Return how many, and why no more.

    `loads` are the peaks and valleys of runs of like cycles, and the place at which each run ends. A point's row in
    `lines` holds its length, the growth allowed, k, steady, and the slopes of the last two. `grown` and `boundaries`
    are measured from that length, and are updated. `breaking` is the highest and lowest factor, and the toughness.
    """
    peaks, valleys, ends = loads
    kind, strength, constant, threshold = model
    n, run = len(grown), int(np.searchsorted(ends, place, side="right"))
    done, moved, times = 0, 0, 1
    while done < count:
        peak, valley = peaks[run], valleys[run]
        if peak >= breaking[0] or valley <= breaking[1]:
            return done, BROKEN
        full, fastest = False, 0.0
        for i in range(n):
            k, steady = lines[i, 2], lines[i, 3]
            for j in range(n):
                k += lines[i, 4 + j] * grown[j]
                steady += lines[i, 4 + n + j] * grown[j]
            k_max, k_min = max(peak * k, valley * k) + steady, min(peak * k, valley * k) + steady
            if k_max >= breaking[2]:
                return done, BROKEN
            factor = 1.0
            if kind != NONE:
                own, ahead = zone(k_max, strength), boundaries[i] - grown[i]
                if own >= ahead:
                    boundaries[i] = grown[i] + own
                elif kind == WHEELER:
                    factor = wheeler(own, ahead, constant)
                else:
                    k_max, k_min = willenborg(k_max, k_min, ahead, strength, constant, threshold)
            growth = factor * rate(laws, i, k_max, k_min, lines[i, 0] + grown[i])
            grown[i] += times * growth
            fastest = max(fastest, growth)
            full |= not grown[i] < lines[i, 1]
        done, place = done + times, place + times
        if full:
            return done, LIMIT
        if fastest > TINY:
            moved = done
        elif done - moved >= ends[-1]:
            return moved, STILL
        if place < ends[run]:
            times = max(int(min(LUMP * lines[:, 0].min() / max(fastest, TINY), ends[run] - place, count - done)), 1)
        else:
            run, place, times = (run + 1, place, 1) if run + 1 < len(ends) else (0, 0, 1)
    return done, COUNTED


@_compiled
def rates(laws: np.ndarray, point: int, k_max: np.ndarray, k_min: np.ndarray, a: float) -> np.ndarray:
    """The loop's own rates for some cycles."""
    found = np.empty(len(k_max))
    for index in range(len(k_max)):
        found[index] = rate(laws, point, k_max[index], k_min[index], a)
    return found
