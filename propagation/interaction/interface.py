"""What passes between a fatigue life and a model that takes the crack through it cycle by cycle."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

INTERVAL_SIZE = 0.005
"""An interval's usual length, over the crack's. K's curvature over so little moves a life by under 1e-4."""


@dataclass(frozen=True)
class Interval:
    """Growth so short that K is linear in the points' lengths x. All are (n,), but for the (n, n) slopes.

    Under the load factor f, K = f (k + k_slope @ (x - lengths)) + steady + steady_slope @ (x - lengths).
    A point whose k and steady are both zero has stopped for good.
    """

    lengths: np.ndarray
    k: np.ndarray
    k_slope: np.ndarray
    steady: np.ndarray
    steady_slope: np.ndarray
    ligaments: np.ndarray
    ends: np.ndarray
    """The interval ends when any point's length reaches this."""
    highest_factor: float
    lowest_factor: float
    """A load factor at or beyond one of these breaks the part."""


class Advance(NamedTuple):
    """How far a stepper went. `stop` and `reason` end the life; `record` asks for a step to be kept here."""

    lengths: np.ndarray
    cycles: float
    stop: str = ""
    reason: str = ""
    record: bool = False


class Stepper(Protocol):
    """A load-interaction model with a memory. It keeps its own place in the load history."""

    interval_size: float
    """The length that it wants of the next interval, over the crack's."""

    def advance(self, interval: Interval) -> Advance:
        """Apply cycles to the end of the interval, or less far. Stop with "fracture" before a load that breaks."""

    def overload(self, interval: Interval, peak: float, valley: float) -> Advance:
        """Apply one cycle between these load factors."""

    def report(self, interval: Interval) -> dict[str, Any]:
        """The fields of a `Step` that the model knows: rate, delta_K and so on, and `rates`, each point's da/dN."""
