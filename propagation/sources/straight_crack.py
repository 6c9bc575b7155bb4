"""A straight 2D crack, whose K comes from a formula, a table or a function."""

import numpy as np

from ..record import Step
from .equivalent import at_factor, equivalent, split
from .interface import GrowthLimit, KSource
from .k_curve import KCurve


class StraightCrack(KSource):
    """The state is the size a. In mixed mode, K is the equivalent K of this `form`, exact at the load factor `peak`."""

    def __init__(self, curve: KCurve, form: str = "tanaka", peak: float = 1.0) -> None:
        self.curve = curve
        self.form = form
        self.peak = peak
        self.start = self.lengths = np.array([curve.a0])
        self._stop, self._reason = curve.ending

    def k(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        total = self.curve.k(states[0])
        if not self.curve.steady_loads:
            return equivalent(*total, self.form)[None], np.zeros(states.shape)
        cyclic, steady = split(total, self.curve.steady(states[0]), self.peak, self.form)
        return cyclic[None], steady[None]

    def limits(self, states: np.ndarray) -> list[GrowthLimit]:
        return [GrowthLimit(self._stop, self._reason, self.curve.a_max - states[0])]

    def ligaments(self, states: np.ndarray) -> np.ndarray:
        return self.curve.ligament(states)

    def collapse_factor(self, states: np.ndarray) -> np.ndarray:
        return self.curve.limit_factor(np.minimum(states[0], self.curve.edge))

    def step(self, state: np.ndarray, factor: float) -> Step:
        a = float(state[0])
        if a > self.curve.a_max * (1 - 1e-9):
            a = self.curve.a_max
        return Step(a=a, tips=at_factor(self.curve.tips(a), factor))
