"""The plastic limit load of a section with a surface crack."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..loads import Load
from ..profiles import profiles_of
from .solids import RoundBar

STRIPS = 200


class NetSection:
    """Blocks of tension and compression on the whole uncracked section, with ends that are free to turn.

    It is a lower bound, without the constraint of a notch. Residual stress relaxes before collapse, so doesn't count.
    """

    def __init__(self, body: Any, yield_stress: float, cyclic: Iterable[Load], steady: Iterable[Load]) -> None:
        self.body = body
        self.axes = np.linspace(0, body.depth, STRIPS + 1)
        self.middles = (self.axes[1:] + self.axes[:-1]) / 2
        round_widths = 2 * np.sqrt(self.middles * (body.depth - self.middles))
        self.widths = round_widths if isinstance(body, RoundBar) else np.full(STRIPS, body.width)
        self.arms = yield_stress * body.depth / STRIPS * np.abs(self.axes[:, None] - self.middles)
        self.cyclic, self.steady = self._moments(cyclic), self._moments(steady)

    def limit_factor(self, a: np.ndarray, c: np.ndarray) -> np.ndarray:
        """The factor on the cyclic loads at which the section turns about its weakest axis."""
        y = self.middles[:, None]
        covered = np.clip((a - y) * STRIPS / self.body.depth + 0.5, 0, 1)
        chords = np.where(np.isinf(c), np.inf, 2 * np.minimum(c, 1e30) * np.sqrt(np.maximum(1 - (y / a) ** 2, 0)))
        resisting = self.arms @ (self.widths[:, None] - covered * np.minimum(chords, self.widths[:, None]))
        with np.errstate(divide="ignore", invalid="ignore"):
            factors = (resisting - np.sign(self.cyclic) * self.steady) / np.abs(self.cyclic)
        return np.where((resisting > np.abs(self.steady)).all(axis=0), factors.min(axis=0), 0.0)

    def _moments(self, loads: Iterable[Load]) -> np.ndarray:
        """About each trial axis, as a column."""
        force, moment = sum((self._resultants(load) for load in loads), np.zeros(2))
        return (moment + force * (self.axes - self.body.depth / 2))[:, None]

    def _resultants(self, load: Load) -> np.ndarray:
        """The force, and the moment about the middle of the section."""
        body, nominal = self.body, np.array([load.tension or 0.0, load.bending or 0.0])
        if isinstance(body, RoundBar):
            return nominal * np.pi * body.diameter**2 / 4 * [1, body.diameter / 8]
        total = nominal * body.width * body.thickness * [1, body.thickness / 6]
        if load.stress_profile is not None:
            depths, stresses = profiles_of(load, body.thickness)[0]
            y = np.union1d(depths, self.axes)
            stresses = np.interp(y, depths, stresses)
            total += body.width * np.trapezoid([stresses, stresses * (body.thickness / 2 - y)], y)
        return total
