"""The plastic limit load of a section with a surface crack."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..fields import LARGEST_NUMBER
from ..loads import Load
from ..profiles import profiles_of
from .ligament import ChannelFactors, channel_factor
from .solids import RoundBar

LAYERS = 200
"""The layers into which the section's depth is cut. More give a finer limit load; the cost grows as the square."""


class NetSection:
    """Blocks of tension and compression on the whole uncracked section, with ends that are free to turn.

    It is a lower bound, without the constraint of a notch. Residual stress relaxes before collapse, so doesn't count.
    """

    def __init__(
        self,
        body: Any,
        yield_stress: float,
        cyclic: Iterable[Load],
        steady: Iterable[Load],
        factors: ChannelFactors | None = None,
    ) -> None:
        self.body = body
        self.axes = np.linspace(0, body.depth, LAYERS + 1)
        """The depths of the trial neutral axes, which are the layers' edges."""
        self.depths = (self.axes[1:] + self.axes[:-1]) / 2
        """The depths of the layers' middles."""
        if isinstance(body, RoundBar):
            self.widths = 2 * np.sqrt(self.depths * (body.depth - self.depths))
        else:
            self.widths = np.full(LAYERS, body.width)
        self.yield_moments = yield_stress * body.depth / LAYERS * np.abs(self.axes[:, None] - self.depths)
        """The moment about each axis of each layer at yield, per mm of its width."""
        no_moments = np.zeros((1, len(self.axes)))
        self.cyclic_moments = sum((channel_factor(load, factors) * self._moments(load) for load in cyclic), no_moments)
        self.steady_moments = sum(map(self._moments, steady), no_moments)

    def limit_factor(self, a: np.ndarray, c: np.ndarray) -> np.ndarray:
        """The factor on the cyclic loads at which the section turns about its weakest axis, (load states, cracks)."""
        cyclic, steady = self.cyclic_moments[:, :, None], self.steady_moments[:, :, None]
        plastic_moments = self.yield_moments @ self._uncracked_widths(a, c)
        with np.errstate(divide="ignore", invalid="ignore"):
            factors = (plastic_moments - np.sign(cyclic) * steady) / np.abs(cyclic)
        carries_steady = (plastic_moments > np.abs(steady)).all(axis=1)
        return np.where(carries_steady, factors.min(axis=1), 0.0)

    def _uncracked_widths(self, a: np.ndarray, c: np.ndarray) -> np.ndarray:
        """A row for each layer, and a column for each crack."""
        y, widths = self.depths[:, None], self.widths[:, None]
        cracked_fraction = np.clip((a - y) * LAYERS / self.body.depth + 0.5, 0, 1)  # of the layer's height
        finite_c = np.minimum(c, LARGEST_NUMBER)  # a straight front would give inf times zero
        ellipse_chords = 2 * finite_c * np.sqrt(np.maximum(1 - (y / a) ** 2, 0))
        chords = np.where(np.isinf(c), np.inf, ellipse_chords)
        return widths - cracked_fraction * np.minimum(chords, widths)

    def _moments(self, load: Load) -> np.ndarray:
        """The load's moment about each trial axis."""
        force, moment = self._resultants(load)
        return moment + force * (self.axes - self.body.depth / 2)

    def _resultants(self, load: Load) -> np.ndarray:
        """The force, and the moment about the middle of the section."""
        body = self.body
        nominal = np.array([load.tension or 0.0, load.bending or 0.0])
        if isinstance(body, RoundBar):
            return nominal * np.pi * body.diameter**2 / 4 * [1, body.diameter / 8]
        total = nominal * body.width * body.thickness * [1, body.thickness / 6]
        if load.stress_profile is not None:
            profile = profiles_of(load, body.thickness)[0]
            y = np.union1d(profile.x, self.axes)
            stresses = profile(y)
            total += body.width * np.trapezoid([stresses, stresses * (body.thickness / 2 - y)], y)
        return total
