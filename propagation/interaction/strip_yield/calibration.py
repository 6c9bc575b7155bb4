"""From a growth curve measured at one stress ratio to the curve against the effective range."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .bars import BarElements
from .parameters import StripYieldParameters

PRECRACK_START = 1e-3
"""A precrack starts from this fraction of its length: so little that its wake is that of growth from nothing."""
TEST_ZONE_SIZES = np.geomspace(1, 1e6, 40)
"""The plastic zones at which a test is simulated, in tip elements: from the model's threshold to past any real one."""
NO_RANGE = 1e-6
"""An effective range up to this, in MPa√m, is rounding error."""


class ConstantAmplitudeTest(NamedTuple):
    """The test in which a law's nominal constants were measured, on an infinitely wide centre-cracked sheet."""

    parameters: StripYieldParameters
    peak_stress: float
    R: float
    range_from: str

    def k_max_at(self, effective_range: np.ndarray) -> np.ndarray:
        """The K_max at which the test has this effective range, both in MPa√m."""
        ranges, k_max = _simulate(self)
        in_proportion = effective_range * k_max[-1] / ranges[-1]
        return np.where(effective_range > ranges[-1], in_proportion, np.interp(effective_range, ranges, k_max))


def steady_growth(parameters: StripYieldParameters, c: float, peak: float, R: float) -> BarElements:
    """A crack in a wide sheet that has grown from next to nothing under constant amplitude.

    Its wake is then in proportion to its length, so one implicit step lays all of it.
    """
    bars = BarElements(parameters, PRECRACK_START * c)
    bars.cycle(peak, R * peak, c)
    return bars


@lru_cache(maxsize=64)
def _simulate(test: ConstantAmplitudeTest) -> tuple[np.ndarray, np.ndarray]:
    """The effective range and K_max, in MPa√m, of steady growth at ever larger sizes."""
    parameters, peak, R, range_from = test
    assert parameters.width == math.inf
    zone_per_length = parameters.plastic_zone_end(1, peak) - 1
    sizes = TEST_ZONE_SIZES * parameters.tip_element / zone_per_length
    closure_stresses = np.array([steady_growth(parameters, c, peak, R).closure_stress(range_from) for c in sizes])
    k_per_stress = parameters.k_per_stress(sizes)
    ranges = (peak - np.maximum(closure_stresses, R * peak)) * k_per_stress
    # Only the rising end of the curve can be inverted. It starts at the model's own threshold.
    not_rising = (ranges[:-1] <= NO_RANGE) | (np.diff(ranges) <= 0)
    first = max(np.flatnonzero(not_rising), default=0)
    return ranges[first:], peak * k_per_stress[first:]
