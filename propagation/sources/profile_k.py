"""How K bends as a tip passes through a profile, foreseen without a solve.

Any tip feels the stress just behind it through the same weight, √(2 / π r) (Bueckner 1970). What that leaves out of K
is smooth in the crack's length.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...fem.plane.solver import PlateSolver
from ...model.piecewise import PiecewiseLinear
from ...model.units import ROOT_MM
from ..record import Tip

STRAIGHTNESS = 0.01
"""How far a profile may bend K from a straight line within a step, as a share of K. A life then errs by about 0.1%."""
WEAK = 0.1
"""Towards an arrest K vanishes, so it counts as at least this share of its range, or of the profile's part in it."""
MOST_KNEES = 60
"""The largest of those ahead, at which K is looked at."""
SHARES_OF_PIECE = np.array([0, 0.001, 0.01, 0.05, 0.15, 0.3, 0.5, 0.75])
"""Where K is looked at between two knees. It bends most just after one."""
INSIDE = 1 - 1e-6
"""The share of a tip's clearance within which a user's function is called, so as to stay in the material."""


class ProfileK:
    """The profiles' part of K_I, against a tip's advance in a straight line of up to `reach`.

    It looks back no further than the tip's `length` of crack, since the rest of K is taken to go with the root of that.
    """

    def __init__(self, solver: PlateSolver, tip: Tip, length: float, direction: complex, reach: float) -> None:
        self.weights = solver.states.weights
        clearance = INSIDE * (tip.clearance or 0.0)
        self.room = min(clearance, length)
        self.reach = min(reach, clearance) if solver.loading.has_function else reach
        line = complex(tip.x, tip.y), direction, -self.room, self.reach, solver.elasticity
        self.stresses = {
            case: _less_chord(loading.stress_along(*line))
            for case, loading in enumerate(solver.case_loadings)
            if loading.has_profile
        }

    def __call__(self, advances: Sequence[float] | np.ndarray) -> np.ndarray:
        """In MPa√m, (load cases, advances)."""
        advances = np.maximum(advances, -self.room)
        K = np.zeros((self.weights.shape[1], len(advances)))
        factor = ROOT_MM * np.sqrt(8 / math.pi * (advances + self.room))
        for case, stress in self.stresses.items():
            K[case] = factor * stress.root_moments(advances, -self.room, 1)[0]
        return K

    def smooth_advance(self, k_in_states: np.ndarray, refine: float) -> float:
        """How far K stays near a straight line, from its value in each load state now. Infinite if all the way."""
        advances = self._advances()
        K = self(advances)
        K -= K[:, :1]
        size = np.abs(k_in_states[k_in_states.real.argmax()])
        k_range = np.abs(k_in_states - k_in_states[0]).max()
        K *= np.abs(self.weights).max(axis=0)[:, None]
        tolerance = STRAIGHTNESS / refine**2 * max(size, WEAK * (k_range or np.abs(K).max()))
        # A chord passes within the tolerance of each earlier point while its slope stays between these bounds.
        slopes, slack = K[:, 1:] / advances[1:], tolerance / advances[1:]
        lowest = np.maximum.accumulate(slopes - slack, axis=1)
        highest = np.minimum.accumulate(slopes + slack, axis=1)
        strays = ((slopes < lowest) | (slopes > highest)).any(axis=0)
        return float(advances[strays.argmax()]) if strays.any() else math.inf

    def closes_between(self, before: np.ndarray, after: np.ndarray) -> bool:
        """Whether a tip that is open at both ends of its reach, with these K_I by load state, closes on the way."""
        advances = self._advances()
        K = self.weights @ self(advances)
        share = advances / self.reach
        K += np.outer(before - K[:, 0], 1 - share) + np.outer(after - K[:, -1], share)
        return bool(after.max() > 0 > K.max(axis=0).min())

    def _advances(self) -> np.ndarray:
        """Rising from 0 to the reach, and close enough together to show every bend in K."""
        knees = [np.array([0, self.reach])]
        for stress in self.stresses.values():
            ahead = stress.between(0, self.reach)
            knees.append(ahead.x[ahead.knees(0.0, MOST_KNEES)])
        x = np.unique(np.concatenate(knees))
        return np.union1d(x[:-1, None] + np.outer(np.diff(x), SHARES_OF_PIECE), np.linspace(0, self.reach, 33))


def _less_chord(stress: PiecewiseLinear) -> PiecewiseLinear:
    """A linear stress gives a smooth K, and a linear temperature gives none."""
    ends = [0, -1]
    return PiecewiseLinear(stress.x, stress.values - np.interp(stress.x, stress.x[ends], stress.values[ends]))
