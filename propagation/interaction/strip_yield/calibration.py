"""From a growth curve measured at one stress ratio to the curve against the effective range."""

import math
from functools import lru_cache

import numpy as np

from .bars import Sheet, Strip

SEED = 1e-3
"""A precrack starts from this part of its length."""
ZONES = np.geomspace(1, 1e6, 40)
"""The plastic zones, in tip elements, at which the test is simulated."""


def steady_growth(sheet: Sheet, c: float, peak: float, R: float) -> Strip:
    """A crack in a wide sheet that has grown from next to nothing under constant amplitude.

    Its wake is then in proportion to its length, so one implicit step lays all of it.
    """
    strip = Strip(sheet, SEED * c)
    strip.cycle(peak, R * peak, c)
    return strip


@lru_cache(maxsize=64)
def _curve(sheet: Sheet, peak: float, R: float, range_from: str) -> tuple[np.ndarray, np.ndarray]:
    """The effective range and K_max, in MPa√m, of steady growth at ever larger sizes."""
    sizes = ZONES * sheet.tip_element / (sheet.strip_end(1, peak) - 1)
    levels = np.array([steady_growth(sheet, c, peak, R).closure_stress(range_from) for c in sizes])
    per_stress = sheet.k_per_stress(sizes)
    effective = (peak - np.maximum(levels, R * peak)) * per_stress
    # Only the rising end of the curve can be inverted. It starts at the model's own threshold.
    first = max(np.flatnonzero((effective[:-1] <= 1e-6) | (np.diff(effective) <= 0)), default=0)
    return effective[first:], peak * per_stress[first:]


def equivalent_peak(effective: np.ndarray, sheet: Sheet, peak: float, R: float, range_from: str) -> np.ndarray:
    """The K_max at which a constant-amplitude test, at the stress `peak` and the ratio R, has this effective range."""
    assert sheet.width == math.inf
    ranges, peaks = _curve(sheet, peak, R, range_from)
    return np.where(effective > ranges[-1], effective * peaks[-1] / ranges[-1], np.interp(effective, ranges, peaks))
