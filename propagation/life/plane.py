"""The fatigue life of a 2D crack."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...model.bodies.coupon import Coupon
from ...model.part import Part
from ...model.settings import Growth, Sif
from ..cycles.fatigue import Fatigue
from ..record import Log, Step
from ..sources.equivalent import at_factor, equivalent, split
from ..sources.k_curve import KCurve, k_curve
from ..sources.source import End, Source
from .engine import grow


def predict_life(
    part: Part,
    sif: Sif,
    growth: Growth | None,
    fatigue: Fatigue,
    log: Log,
    done: Sequence[Step] = (),
    ends_only: bool = False,
) -> Iterator[Step]:
    """The steps of a life. K is taken from the finite-element steps in `done` as far as they go."""
    if sif.source == "fem":
        from .path_life import path_life

        return path_life(part, sif, growth or Growth(), fatigue, log, done)
    if part.material.yield_stress and not isinstance(part.body, Coupon):
        log.warn(
            "On a plate with your own K, the ligament's limit load isn't known, so net-section yield isn't checked."
        )
    return grow(CurveSource(k_curve(part, sif, log), fatigue), part, growth, fatigue, log, ends_only)


class CurveSource(Source):
    """A straight crack whose K comes from a formula, a table or a function."""

    def __init__(self, curve: KCurve, fatigue: Fatigue) -> None:
        self.curve, self.form, self.peak = curve, fatigue.equivalent, fatigue.span[0]
        self.start = self.lengths = np.array([curve.a0])
        self.ending = curve.ending

    def k(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        total = self.curve.k(states[0])
        if not self.curve.steady_loads:
            return equivalent(*total, self.form)[None], np.zeros(states.shape)
        cyclic, steady = split(total, self.curve.steady(states[0]), self.peak, self.form)
        return cyclic[None], steady[None]

    def ends(self, states: np.ndarray) -> list[End]:
        return [End(*self.ending, self.curve.a_max - states[0])]

    def ligaments(self, states: np.ndarray) -> np.ndarray:
        return self.curve.ligament(states)

    def collapse(self, states: np.ndarray) -> np.ndarray:
        return self.curve.limit_factor(np.minimum(states[0], self.curve.edge))

    def step(self, state: np.ndarray, factor: float) -> Step:
        a = float(state[0])
        a = self.curve.a_max if a > self.curve.a_max * (1 - 1e-9) else a
        return Step(a=a, tips=at_factor(self.curve.tips(a), factor))
