"""How the crack's line is divided into bar elements: always as many, and narrowest at the tip.

The counts and gradings are a choice between time and accuracy. docs/validation.md shows the effect of doubling them.
"""

import math

import numpy as np

WAKE_BARS = 40
"""The number of bars behind the tip, at `refine` = 1."""
ZONE_BARS = 40
"""The number in the plastic zone, besides the tip element."""
WAKE_GRADING = 0.1
"""Bars behind the tip are as wide as their distance from it plus this many tip elements, times a constant."""
ZONE_GRADED_PARTS = 6
"""Bars ahead of the tip widen over the first of this many parts of the plastic zone, and then level off."""


def wake_edges(c: float, tip_element: float, bars: int) -> np.ndarray:
    """The edges of the bars from the crack's centre to its tip at `c`."""
    distances = _graded_edges(c, bars, offset=WAKE_GRADING * tip_element, graded_length=c)
    return c - distances[::-1]


def zone_edges(c: float, d: float, tip_element: float, bars: int) -> np.ndarray:
    """The edges of the bars from the far side of the tip element to the end of the plastic zone at `d`."""
    length = d - c - tip_element
    distances = _graded_edges(length, bars, offset=tip_element, graded_length=length / ZONE_GRADED_PARTS)
    return c + tip_element + distances


def _graded_edges(length: float, bars: int, offset: float, graded_length: float) -> np.ndarray:
    """Edges from 0 to `length`. Widths go as the distance plus `offset`, and level off past `graded_length`."""
    span = math.log1p(graded_length / offset * math.expm1(length / graded_length))
    evenly_spaced = np.arange(bars + 1) * (span / bars)
    return graded_length * np.log1p(offset / graded_length * np.expm1(evenly_spaced))
