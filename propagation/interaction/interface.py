"""What passes between a fatigue life and a model that takes the crack through it cycle by cycle."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..cycles.counting import CycleCounter

INTERVAL_SIZE = 0.005
"""An interval's usual length, over the crack's. K's curvature over so little moves a life by under 1e-4."""


@dataclass(frozen=True)
class Interval:
    """Growth so short that K is linear in the points' lengths x. All are (n,), but for the (n, n) slopes.

    At a level h, K = h (k_range + k_range_slope @ (x - lengths)) + k_min + k_min_slope @ (x - lengths): each point's
    largest cycle runs from level 0 to level 1. A point whose k_range and k_min are both zero has stopped for good.
    """

    lengths: np.ndarray
    k_range: np.ndarray
    k_range_slope: np.ndarray
    k_min: np.ndarray
    k_min_slope: np.ndarray
    ligaments: np.ndarray
    ends: np.ndarray
    """The interval ends when any point's length reaches this."""
    breaking_levels: np.ndarray
    """A peak at or above this level, at any point, breaks the part."""


class Advance(NamedTuple):
    """How far a stepper went. `stop` and `reason` end the life; `record` asks for a step to be kept here."""

    lengths: np.ndarray
    cycles: float
    stop: str = ""
    reason: str = ""
    record: bool = False


class Stepper(Protocol):
    """A load-interaction model with a memory."""

    counter: CycleCounter
    """Its cycles, which the life brings up to date before each interval."""
    position: float
    """How many of the pass's load cycles it has applied."""
    interval_size: float
    """The length that it wants of the next interval, over the crack's."""

    def advance(self, interval: Interval) -> Advance:
        """Apply cycles to the end of the interval, or less far. Stop with "fracture" before a load that breaks."""

    def overload(self, interval: Interval, peaks: np.ndarray, valleys: np.ndarray) -> Advance:
        """Apply one cycle between these levels at each point."""

    def report(self, interval: Interval) -> dict[str, Any]:
        """The fields of a `Step` that the model knows: rate, delta_K and so on, and `rates`, each point's da/dN."""
