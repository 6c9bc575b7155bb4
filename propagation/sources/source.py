"""What a fatigue life asks of a source of K, and of a model that takes the crack through it cycle by cycle."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..record import Step


class End(NamedTuple):
    """A limit of growth, reached where `margin` falls to zero. An empty `stop` hands over to another source."""

    stop: str
    reason: str
    margin: np.ndarray


class Source(ABC):
    """K at the n growing points of a crack, against n numbers that describe the crack: its state.

    Methods take states as the columns of an (n, m) array, and answer for each column. They are also asked a little
    past the `ends`, and must not raise there.
    """

    start: np.ndarray
    """The first state, (n,)."""
    lengths: np.ndarray
    """The crack's length behind each point at the start, in mm, (n,): for example a, or a and c. Finite."""
    points: str = ""
    """"AB" for a surface crack's deepest and surface points, which may have constants of their own."""

    @abstractmethod
    def k(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The (equivalent) K of the cyclic loads as given, and of the steady ones: (n, m) each, signed, in MPa√m."""

    @abstractmethod
    def ends(self, states: np.ndarray) -> list[End]:
        """The limits of geometry and of the source's range. `final_a`, fracture and arrest are the life's to find."""

    @abstractmethod
    def ligaments(self, states: np.ndarray) -> np.ndarray:
        """The uncracked distance ahead of each point, in mm, (n, m)."""

    @abstractmethod
    def step(self, state: np.ndarray, factor: float) -> Step:
        """The crack in one state, with K at `factor` times the cyclic loads, plus the steady ones."""

    def a(self, states: np.ndarray) -> np.ndarray:
        """The size that `final_a` and an overload's `at_a` refer to, (m,)."""
        return states[0]

    def collapse(self, states: np.ndarray) -> np.ndarray | None:
        """The factor on the cyclic loads that takes the ligament to its limit load, (m,). None if unknown."""
        return None

    def motion(self, state: np.ndarray) -> np.ndarray:
        """d state[i] / d (advance of point j), (n, n)."""
        return np.eye(len(state))


@dataclass(frozen=True)
class Patch:
    """A stretch of growth so short that K is linear in the points' lengths x, all (n,) but the (n, n) slopes.

    Under the load factor f, K = f (k + k_slope @ (x - lengths)) + steady + steady_slope @ (x - lengths).
    A point whose k and steady are both zero has stopped for good.
    """

    lengths: np.ndarray
    k: np.ndarray
    k_slope: np.ndarray
    steady: np.ndarray
    steady_slope: np.ndarray
    ligaments: np.ndarray
    limits: np.ndarray
    """The patch ends when any point's length reaches its limit."""
    highest: float
    lowest: float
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

    def advance(self, patch: Patch) -> Advance:
        """Apply cycles until a limit of the patch, or less far. Stop with "fracture" before a load that breaks."""

    def overload(self, patch: Patch, peak: float, valley: float) -> Advance:
        """Apply one cycle between these load factors."""

    def report(self, patch: Patch) -> dict[str, Any]:
        """The fields of a `Step` that the model knows: rate, delta_K and so on, and `rates`, each point's da/dN."""
