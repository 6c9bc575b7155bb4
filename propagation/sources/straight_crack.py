"""A straight 2D crack, whose K comes from a formula, a table or a function."""

import numpy as np

from ...model.load_cases import LoadStates
from ..record import Step
from .equivalent import in_states
from .interface import GrowthLimit, KSource
from .k_curve import KCurve
from .opening_state import opening_states


class StraightCrack(KSource):
    """The state is the size a."""

    def __init__(self, curve: KCurve, loading: LoadStates) -> None:
        self.curve = curve
        self.loading = loading
        self.start = self.lengths = np.array([curve.a0])
        self._stop, self._reason = curve.ending

    def k(self, states: np.ndarray) -> np.ndarray:
        KI, KII = np.array([self.curve.k(states[0], case.loads) for case in self.loading.cases.cases]).swapaxes(0, 1)
        return (KI + 1j * KII if KII.any() else KI)[:, None]

    @property
    def knees(self) -> np.ndarray:
        return self.curve.knees

    def limits(self, states: np.ndarray) -> list[GrowthLimit]:
        return [GrowthLimit(self._stop, self._reason, self.curve.a_max - states[0])]

    def ligaments(self, states: np.ndarray) -> np.ndarray:
        return self.curve.ligament(states)

    def collapse_factors(self, states: np.ndarray) -> np.ndarray:
        return self.curve.limit_factor(np.minimum(states[0], self.curve.edge), self.loading.by_channel)

    def step(self, state: np.ndarray) -> Step:
        a = float(state[0])
        if a > self.curve.a_max * (1 - 1e-9):
            a = self.curve.a_max
        case_k = self.k(np.array([[a]]))[:, :, 0]
        K = in_states(self.loading.weights, case_k)
        steady = complex(self.loading.steady_weights @ case_k[:, 0]) if self.loading.cases.has_steady_loads else None
        return Step(a=a, tips=self.curve.tips(a, complex(K[opening_states(K)[0], 0]), steady))
