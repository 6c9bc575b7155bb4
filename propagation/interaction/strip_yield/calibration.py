"""Steady growth in a wide centre-cracked sheet: the curve from an effective range to the K_max of a test."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .bars import BarElements
from .parameters import StripYieldParameters

PRECRACK_START = 1e-3
"""A precrack starts from this fraction of its length: so little that its wake is that of growth from nothing."""
TEST_ZONE_SIZES = np.geomspace(1, 1e7, 30)
"""The plastic zones at which a test is simulated, in tip elements: from the model's threshold to past any real one."""
TEST_STRESSES = np.array([0.001, 0.003, 0.008, 0.02, 0.04, 0.08, 0.15, 0.25, 0.4, 0.55, 0.7, 0.8, 0.9])
"""The peaks at which tests of one length are simulated, over the yield stress. They are closer where closure curves."""
LENGTH_RATIO = 4.0
"""Those tests are at lengths this factor apart. Only the tip element makes the length matter, so they can be few."""
NO_RANGE = 1e-6
"""An effective range up to this, in MPa√m, is rounding error."""


class ClosureCurve(NamedTuple):
    """Effective ranges and the K_max that gives each, both rising, in MPa√m."""

    ranges: np.ndarray
    k_max: np.ndarray

    @classmethod
    def of_rising_end(cls, ranges: np.ndarray, k_max: np.ndarray) -> "ClosureCurve":
        """Only that end can be inverted. It starts at the model's own threshold, or else at no load."""
        not_rising = (ranges[:-1] <= NO_RANGE) | (np.diff(ranges) <= 0)
        first = max(np.flatnonzero(not_rising), default=0)
        if ranges[first] <= NO_RANGE:
            return cls(ranges[first:], k_max[first:])
        return cls(np.append(0, ranges[first:]), np.append(0, k_max[first:]))

    def k_max_at(self, effective_range: np.ndarray) -> np.ndarray:
        in_proportion = effective_range * self.k_max[-1] / max(self.ranges[-1], NO_RANGE)
        interpolated = np.interp(effective_range, self.ranges, self.k_max)
        return np.where(effective_range > self.ranges[-1], in_proportion, interpolated)


class ConstantAmplitudeTest(NamedTuple):
    """The test in which a law's nominal constants were measured, on an infinitely wide centre-cracked sheet."""

    parameters: StripYieldParameters
    R: float
    range_from: str

    def at_stress(self, peak: float) -> ClosureCurve:
        """Of one test, as its crack grows."""
        return _curve_at_stress(self, peak)

    def at_length(self, c: float) -> ClosureCurve:
        """Of tests under ever higher stresses, each at this half length."""
        shorter, share = divmod(math.log(c, LENGTH_RATIO), 1)
        below, above = (_ranges_at_length(self, LENGTH_RATIO**power) for power in (shorter, shorter + 1))
        k_per_stress = self.parameters.k_per_stress(c)
        peaks = TEST_STRESSES * self.parameters.yield_stress
        return ClosureCurve.of_rising_end((below + share * (above - below)) * k_per_stress, peaks * k_per_stress)

    def stress_range(self, bars: BarElements, peak: float) -> float:
        """The effective range that the test's cycle has against these bars, in MPa."""
        return max(peak - max(bars.closure_stress(self.range_from), self.R * peak), 0.0)


def steady_growth(parameters: StripYieldParameters, c: float, peak: float, R: float) -> BarElements:
    """A crack in a wide sheet that has grown from next to nothing under constant amplitude.

    Its wake is then in proportion to its length, so one implicit step lays all of it.
    """
    bars = BarElements(parameters, PRECRACK_START * c)
    bars.cycle(peak, R * peak, c)
    return bars


@lru_cache(maxsize=64)
def _curve_at_stress(test: ConstantAmplitudeTest, peak: float) -> ClosureCurve:
    parameters = test.parameters
    zone_per_length = parameters.plastic_zone_end(1, peak) - 1
    sizes = TEST_ZONE_SIZES * parameters.tip_element / zone_per_length
    stress_ranges = np.array([_steady_range(test, c, peak) for c in sizes])
    k_per_stress = parameters.k_per_stress(sizes)
    return ClosureCurve.of_rising_end(stress_ranges * k_per_stress, peak * k_per_stress)


@lru_cache(maxsize=256)
def _ranges_at_length(test: ConstantAmplitudeTest, c: float) -> np.ndarray:
    return np.array([_steady_range(test, c, peak) for peak in TEST_STRESSES * test.parameters.yield_stress])


def _steady_range(test: ConstantAmplitudeTest, c: float, peak: float) -> float:
    assert test.parameters.width == math.inf
    return test.stress_range(steady_growth(test.parameters, c, peak, test.R), peak)
