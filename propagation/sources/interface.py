"""The one interface through which growth asks for K, whether a formula, a table or a mesh answers."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from ...model.load_cases import LoadStates
from ..record import Step

APPROACH = 0.9
"""The share of the way to a knee that one step takes, since a step's end is known only roughly beforehand."""


@dataclass(frozen=True)
class GrowthLimit:
    """Reached where `margin` falls to zero. An empty `stop` hands the crack over to another source."""

    stop: str
    reason: str
    margin: np.ndarray = field(default_factory=lambda: np.zeros(1))


class KSource(ABC):
    """K at the n growing points of a crack, against n numbers that describe the crack: its state.

    Methods take states as the columns of an (n, m) array, and answer for each column. They are also asked a little
    past the `limits`, and must not raise there.
    """

    loading: LoadStates
    """The load cases that it answers for, and the load states among which K has its extremes."""
    start: np.ndarray
    """The first state, (n,)."""
    lengths: np.ndarray
    """The crack's length behind each point at the start, in mm, (n,): for example a, or a and c. Finite."""
    point_names: str = ""
    """"AB" for a surface crack's deepest and surface points, which may have constants of their own."""

    @abstractmethod
    def k(self, states: np.ndarray) -> np.ndarray:
        """K_I + i K_II of each load case, (cases, n, m), in MPa√m. It may be real where there is no shear."""

    @abstractmethod
    def limits(self, states: np.ndarray) -> list[GrowthLimit]:
        """The limits of geometry and of the source's range. `final_a`, fracture and arrest are the life's to find."""

    @abstractmethod
    def ligaments(self, states: np.ndarray) -> np.ndarray:
        """The uncracked distance ahead of each point, in mm, (n, m)."""

    @abstractmethod
    def step(self, state: np.ndarray) -> Step:
        """The crack in one state, with K in the load state that opens it most."""

    def a(self, states: np.ndarray) -> np.ndarray:
        """The size that `final_a` and an overload's `at_a` refer to, (m,)."""
        return states[0]

    def collapse_factors(self, states: np.ndarray) -> np.ndarray | None:
        """The factor on each load state's cyclic loads that reaches the limit load, (load states, m), if known."""
        return None

    @property
    def knees(self) -> np.ndarray:
        """The rising values of the state's first number at which K bends, as at a profile's rows."""
        return np.empty(0)

    def smooth_reach(self, state: np.ndarray) -> np.ndarray | float:
        """How far each point may advance in one step of a life, without passing over a bend in K."""
        knees = self.knees
        ahead = int(knees.searchsorted(state[0], "right"))
        if ahead == len(knees):
            return math.inf
        gaps = np.diff(knees[max(ahead - 1, 0) : ahead + 2])
        reach = np.full(len(state), math.inf)
        reach[0] = max(APPROACH * (knees[ahead] - state[0]), gaps.min() / 2)
        return reach

    def jacobian(self, state: np.ndarray) -> np.ndarray:
        """d state[i] / d (advance of point j), (n, n)."""
        return np.eye(len(state))
