"""Grid lines whose spacing grows with their distance from a crack front."""

import math

import numpy as np

GROWTH_RATIO = 2.6
"""Of one line's distance from the front to that of the one before. By trial: smaller is more accurate, and slower."""

_SAMPLES = 200  # at which the spacing is integrated, which is many to each line


def grid_lines(start: float, ends: float | np.ndarray, refine: float, max_spacing: float = math.inf) -> np.ndarray:
    """Distances from `start` to each of `ends`, equally many, that spread out to about `max_spacing` apart."""
    distance = np.geomspace(start, np.max(ends), _SAMPLES)
    by_ratio = np.diff(np.log(distance)) / math.log(GROWTH_RATIO)
    by_spacing = np.diff(distance) / max_spacing
    elements_before = np.r_[0, np.cumsum(np.hypot(by_ratio, by_spacing))]
    line_count = math.ceil(refine * elements_before[-1]) + 1
    targets = np.linspace(0, np.interp(ends, distance, elements_before), line_count)
    return np.interp(targets, elements_before, distance).T


def with_middles(ends: np.ndarray) -> np.ndarray:
    """The elements' ends, with the point midway between each two."""
    return np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)
