"""The growth laws for compiled loops. Importing this module imports numba."""

import math

import numpy as np
from numba import njit
from numba.extending import register_jitable

from .equations import (
    CONSTANTS_AT,
    FLOOR_AT,
    FORMAN,
    KIND_AT,
    LOG_RANGE_AXIS,
    LOG_RATIO_AXIS,
    NASGRO,
    POWER,
    SAMPLES_AT,
    THRESHOLD_AT,
    TINY,
    SampleAxis,
    counted_range,
    forman,
    nasgro,
    opening_ratio,
    power_law,
)

for _formula in (counted_range, power_law, forman, opening_ratio, nasgro):
    register_jitable(error_model="numpy")(_formula)


@njit(inline="always", error_model="numpy")
def growth_rate(laws: np.ndarray, point: int, k_max: float, k_min: float, a: float) -> float:
    """da/dN in mm a cycle, for K in MPa√m and a crack length in mm. Each point's row of `laws` is a `Law.packed`."""
    kind = laws[point, KIND_AT]
    delta_K = counted_range(k_max, k_min, laws[point, FLOOR_AT])
    first = CONSTANTS_AT
    C, m = laws[point, first], laws[point, first + 1]
    if not (delta_K > laws[point, THRESHOLD_AT] and k_max > 0):
        rate = 0.0
    elif kind == POWER:
        peak_exponent = laws[point, first + 2]
        # Paris's law is spared the cost of a second power.
        rate = C * delta_K**m if peak_exponent == 0 else power_law(delta_K, k_max, C, m, peak_exponent)
    elif kind == FORMAN:
        Kc = laws[point, first + 2]
        rate = forman(delta_K, k_max, C, m, Kc)
    elif kind == NASGRO:
        p, q, Kc = laws[point, first + 2], laws[point, first + 3], laws[point, first + 4]
        A0, A1 = laws[point, first + 5], laws[point, first + 6]
        DK0, a0 = laws[point, first + 7], laws[point, first + 10]
        Cth_plus, Cth_minus = laws[point, first + 8], laws[point, first + 9]
        rate = nasgro(delta_K, k_max, a, (C, m, p, q, Kc, A0, A1, DK0, Cth_plus, Cth_minus, a0))
    else:
        # Bilinear interpolation of ln da/dN between the samples.
        row, range_weight = _locate(math.log(delta_K), LOG_RANGE_AXIS)
        column, ratio_weight = _locate(math.log(delta_K / k_max), LOG_RATIO_AXIS)
        low = SAMPLES_AT + row * LOG_RATIO_AXIS.size + column
        high = low + LOG_RATIO_AXIS.size
        below = laws[point, low] + ratio_weight * (laws[point, low + 1] - laws[point, low])
        above = laws[point, high] + ratio_weight * (laws[point, high + 1] - laws[point, high])
        rate = math.exp(below + range_weight * (above - below))
        if rate < TINY:
            rate = 0.0
    return rate


@njit(error_model="numpy")
def _locate(value: float, axis: SampleAxis) -> tuple[int, float]:
    """The index of the sample below a value, and the weight of the next one. Past the axis, its end holds."""
    position = (value - axis.first) / axis.spacing
    position = min(max(position, 0.0), axis.size - 1.0)
    index = min(int(position), axis.size - 2)
    return index, position - index
