"""How far the crack grows between two solutions of the bars.

Closure changes fastest just after a change of load, so steps start short there and then lengthen. The sizes are
chosen, not derived: smaller ones cost more solutions. `growth.refine` divides them all, and docs/validation.md shows
the effect.
"""

import math
from typing import NamedTuple

import numpy as np

FIRST_STEP = 0.004
"""The first step after a change of load, over the plastic zone."""
LATER_STEP = 0.25
"""A later step, over the growth since that change."""
MIN_PLANNED_STEP = 0.2
"""Neither is planned shorter than this many tip elements."""
TARGET_RATE_CHANGE = 0.15
"""The change of ln da/dN that a step aims for."""
MAX_RATE_CHANGE = 3
"""A step with more than this many times that change is halved and taken again."""
MAX_LENGTHENING = 2
"""The factor by which a step with little change of rate lets the next one be longer."""

# Halving stops at the planned step or the larger of two sizes, whichever is less, divided by `MAX_SUBDIVISION`.
STEPS_PER_ZONE = 4
STEPS_PER_LENGTH = 40
MAX_SUBDIVISION = 25


class StepPlan(NamedTuple):
    """Lengths of growth, in mm."""

    steps: np.ndarray
    """The most that each point may grow."""
    shortest: float
    """The fastest point's shortest step: below it, a change of rate is mostly the bars' own error."""


class StepControl:
    """The sizes of the steps since one change of load, at which the points had the lengths `start`."""

    def __init__(self, start: np.ndarray, tip_elements: np.ndarray, refine: float) -> None:
        self._start = start
        self._tip_elements = tip_elements
        self._refine = refine
        self._longest = math.inf
        """The longest step that the last change of rate allows, in mm."""

    def plan(self, lengths: np.ndarray, zones: np.ndarray, fastest: int, min_zone_fraction: float) -> StepPlan:
        """The next step, for points with these lengths and plastic zones.

        Only a change of rate makes it shorter than `min_zone_fraction` of the zone.
        """
        steps = np.maximum(FIRST_STEP * zones, LATER_STEP * (lengths - self._start))
        steps = np.maximum(steps, MIN_PLANNED_STEP * self._tip_elements) / self._refine
        coarse_step = max(zones[fastest] / STEPS_PER_ZONE, lengths[fastest] / STEPS_PER_LENGTH) / self._refine
        shortest = min(steps[fastest], coarse_step) / MAX_SUBDIVISION
        steps = np.maximum(steps, min_zone_fraction * zones / self._refine)
        steps[fastest] = min(steps[fastest], max(self._longest, shortest))
        return StepPlan(steps, shortest)

    def accepts(self, rate_ratio: float) -> bool:
        """Whether a step may stand in which the fastest point's rate changed by this factor."""
        return self._change_over_target(rate_ratio) <= MAX_RATE_CHANGE

    def adapt(self, step: float, rate_ratio: float) -> None:
        """Limit the next step by the change of rate in the one just taken."""
        change = self._change_over_target(rate_ratio)
        # A short step with little change, as at the end of an interval, says nothing new about the limit.
        if change > 1 / MAX_LENGTHENING or step > self._longest / MAX_LENGTHENING:
            self._longest = step / max(change, 1 / MAX_LENGTHENING)

    def _change_over_target(self, rate_ratio: float) -> float:
        if rate_ratio == 0:
            return math.inf
        return abs(math.log(rate_ratio)) * self._refine / TARGET_RATE_CHANGE


def mean_rate(first: float, last: float) -> float:
    """Growth over cycles in a step, where the rate changes exponentially with the length from `first` to `last`."""
    if first == 0 or last == 0:
        return (first + last) / 2
    change = math.log(last / first)
    if change == 0:
        return first
    return first * change / -math.expm1(-change)
