"""The growth laws for compiled loops. Importing this module imports numba."""

import math

import numpy as np
from numba import njit
from numba.extending import register_jitable

from . import equations as laws
from .equations import FORMAN, HEAD, NASGRO, POWER, RANGES, RATIOS, TINY

for _formula in (laws.counted_range, laws.power, laws.forman, laws.opening_ratio, laws.nasgro):
    register_jitable(error_model="numpy")(_formula)


@njit(inline="always", error_model="numpy")
def rate(packed: np.ndarray, point: int, k_max: float, k_min: float, a: float) -> float:
    """da/dN in mm a cycle by the law in row `point` of `packed`, for K in MPa√m and a crack length in mm."""
    kind = packed[point, 0]
    delta = laws.counted_range(k_max, k_min, packed[point, 2])
    C, m, third = packed[point, 3], packed[point, 4], packed[point, 5]
    if not (delta > packed[point, 1] and k_max > 0):
        growth = 0.0
    elif kind == POWER:
        growth = C * delta**m if third == 0 else laws.power(delta, k_max, C, m, third)
    elif kind == FORMAN:
        growth = laws.forman(delta, k_max, C, m, third)
    elif kind == NASGRO:
        closure = packed[point, 6], packed[point, 7], packed[point, 8], packed[point, 9]
        threshold = packed[point, 10], packed[point, 11], packed[point, 12], packed[point, 13]
        growth = laws.nasgro(delta, k_max, a, (C, m, third, *closure, *threshold))
    else:
        i, u = _cell(math.log(delta), RANGES)
        j, v = _cell(math.log(delta / k_max), RATIOS)
        low, high = HEAD + i * RATIOS[2] + j, HEAD + (i + 1) * RATIOS[2] + j
        below = packed[point, low] + v * (packed[point, low + 1] - packed[point, low])
        above = packed[point, high] + v * (packed[point, high + 1] - packed[point, high])
        growth = math.exp(below + u * (above - below))
        growth = 0.0 if growth < TINY else growth
    return growth


@njit(error_model="numpy")
def _cell(value: float, axis: tuple[float, float, int]) -> tuple[int, float]:
    place = min(max((value - axis[0]) / axis[1], 0.0), axis[2] - 1.0)
    index = min(int(place), axis[2] - 2)
    return index, place - index
