"""A smooth curve through points."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .curves import Curve
from .similarity import Similarity

# Parameters this near to an end, or to each other, would give chords too short to have a direction.
_END_GAP = 1e-6
_SAMPLE_GAP = 1e-7


@dataclass(frozen=True)
class Spline(Curve):
    """The cubic spline through `points`, or its part from `first` to `last`. A `periodic` one closes smoothly.

    The parameter is the length along the chords, so it runs at a nearly even speed.
    """

    points: tuple[complex, ...]
    periodic: bool = False
    first: float = 0.0
    last: float = 1.0

    @cached_property
    def knots(self) -> np.ndarray:
        """The parameters of `points` on the whole spline."""
        lengths = np.r_[0, np.cumsum(np.abs(np.diff(self.points)))]
        return lengths / lengths[-1]

    @cached_property
    def _cubic(self) -> Any:
        from scipy.interpolate import CubicSpline

        return CubicSpline(self.knots, np.array(self.points), bc_type="periodic" if self.periodic else "not-a-knot")

    def at(self, t: Any) -> Any:
        return self._cubic(self.first + t * (self.last - self.first))[()]

    def velocity(self, t: Any) -> Any:
        return self._cubic(self.first + t * (self.last - self.first), 1)[()] * (self.last - self.first)

    def reversed(self) -> Self:
        return replace(self, first=self.last, last=self.first)

    def mapped(self, by: Similarity) -> Self:
        return replace(self, points=tuple(map(by.point, self.points)))

    @cached_property
    def samples(self) -> np.ndarray:
        """The knots are added, since an even grid can step over a small feature."""
        knots = (self.knots - self.first) / (self.last - self.first)
        inner_knots = knots[(knots > _END_GAP) & (knots < 1 - _END_GAP)]
        t = np.sort(np.r_[super().samples, inner_knots])
        return t[np.r_[np.diff(t) > _SAMPLE_GAP, True]]
