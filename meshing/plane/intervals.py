"""Parts of a plate's curves, many at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np

from ...model.geometry.curves import Curve


@dataclass(frozen=True)
class CurveIntervals:
    """Interval i lies on curve number `curve[i]`, from the parameter `first[i]` to `last[i]`.

    Curves are numbered as in the layout's `curves`. Each curve's parameter runs from 0 to 1.
    """

    curve: np.ndarray
    first: np.ndarray
    last: np.ndarray

    @classmethod
    def empty(cls) -> Self:
        return cls(np.zeros(0, int), np.zeros(0), np.zeros(0))

    def __getitem__(self, chosen: Any) -> Self:
        return type(self)(self.curve[chosen], self.first[chosen], self.last[chosen])

    def __add__(self, other: Self) -> Self:
        return type(self)(
            np.append(self.curve, other.curve), np.append(self.first, other.first), np.append(self.last, other.last)
        )

    def cover(self, other: Self) -> np.ndarray:
        """Whether the middle of each of the `other` intervals lies in one of these."""
        # With 2 curve + t as one coordinate, a point is covered if more intervals have begun than ended before it.
        middles = 2 * other.curve + (other.first + other.last) / 2
        begun = np.searchsorted(np.sort(2 * self.curve + self.first), middles)
        ended = np.searchsorted(np.sort(2 * self.curve + self.last), middles)
        return begun > ended

    def points(self, curves: Sequence[Curve]) -> np.ndarray:
        """Three rows: the starts, the middles and the ends. The intervals must be in the order of their curves."""
        t = self.first + np.array([0, 0.5, 1])[:, None] * (self.last - self.first)
        z = np.empty(t.shape, complex)
        curve_changes = np.flatnonzero(np.diff(self.curve)) + 1
        for begin, end in pairwise([0, *curve_changes.tolist(), len(self.curve)]):
            z[:, begin:end] = curves[self.curve[begin]].at(t[:, begin:end])
        return z
