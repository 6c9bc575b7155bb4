"""A function that is linear between its rows: its exact integrals, its knees, and how to sample one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

SAMPLING_TOLERANCE = 1e-5
"""How far a function may stray from the lines between its samples, as a share of its range: far below K's error."""
NARROWEST_PIECE = 1e-10
"""As a share of the span. A jump is located to this width, which K feels as its square root."""
MOST_SAMPLES = 50_000
"""Bounds the work on a function that is noisy."""
ROUNDING = 1e-12
"""The share of its size by which even a straight line may stray."""
TERMS_PER_BATCH = 200_000
"""Bounds the memory of integrals from many origins over many rows."""


@dataclass(frozen=True, eq=False)
class PiecewiseLinear:
    """Straight lines through `values` at the rising `x`, and level beyond the ends."""

    x: np.ndarray
    values: np.ndarray
    is_converged: bool = True
    """False for the samples of a function that they couldn't follow."""

    @classmethod
    def sampled(cls, function: Callable[[np.ndarray], np.ndarray], x: np.ndarray) -> Self:
        """Halve the intervals between `x` until straight lines follow the function."""
        values = function(x)
        narrowest = NARROWEST_PIECE * (x[-1] - x[0])
        pieces = np.arange(len(x) - 1)
        while len(pieces) and len(x) + len(pieces) <= MOST_SAMPLES:
            middles = (x[pieces] + x[pieces + 1]) / 2
            at_middles = function(middles)
            error = np.abs(at_middles - (values[pieces] + values[pieces + 1]) / 2)
            is_wide = middles - x[pieces] > narrowest
            x, values = np.insert(x, pieces + 1, middles), np.insert(values, pieces + 1, at_middles)
            tolerance = SAMPLING_TOLERANCE * np.ptp(values) + ROUNDING * np.abs(values).max()
            first_halves = (pieces + np.arange(len(pieces)))[(error > tolerance) & is_wide]
            pieces = (first_halves[:, None] + [0, 1]).ravel()
        kept = cls(x, values).knees(SAMPLING_TOLERANCE * np.ptp(values))
        return cls(x[kept], values[kept], is_converged=not len(pieces))

    def __call__(self, x: Any) -> np.ndarray:
        return np.interp(x, self.x, self.values)

    def between(self, low: float, high: float) -> Self:
        """The part from `low` to `high`, with a row at each."""
        x = np.r_[low, self.x[(self.x > low) & (self.x < high)], high]
        return type(self)(x, self(x), self.is_converged)

    def knees(self, tolerance: Any, most: float = np.inf) -> np.ndarray:
        """The indices of the rows that keep the others within the tolerance (Douglas and Peucker 1973).

        The tolerance may differ from row to row. Past about `most` rows, the smaller knees are left out.
        """
        is_kept = np.zeros(len(self.x), bool)
        is_kept[[0, -1]] = True
        tolerance = tolerance + ROUNDING * np.abs(self.values).max()
        while True:
            kept = np.flatnonzero(is_kept)
            excess = np.abs(self.values - np.interp(self.x, self.x[kept], self.values[kept])) - tolerance
            if len(kept) >= most or excess.max() <= 0:
                return kept
            worst_of_piece = np.repeat(np.maximum.reduceat(excess, kept), np.diff(kept, append=len(self.x)))
            # The large knees come first, so that `most` leaves out only small ones.
            is_kept |= (excess == worst_of_piece) & (excess > excess.max() / 4)

    def integral(self, x: Any) -> np.ndarray:
        """From the first row to `x`, which lies between the rows."""
        areas = np.diff(self.x) * (self.values[:-1] + self.values[1:]) / 2
        row = np.searchsorted(self.x, x, "right") - 1
        return np.r_[0, np.cumsum(areas)][row] + (x - self.x[row]) * (self.values[row] + self(x)) / 2

    def best_line(self) -> tuple[float, float]:
        """The mean, and the slope of the line that fits best by least squares, from the first row to the last."""
        span = self.x[-1] - self.x[0]
        x = self.x - (self.x[0] + self.x[-1]) / 2
        moment = np.diff(x) @ (self.values[:-1] * (2 * x[:-1] + x[1:]) + self.values[1:] * (x[:-1] + 2 * x[1:])) / 6
        return float(self.integral(self.x[-1]) / span), float(12 * moment / span**3)

    def root_moments(self, origin: Any, end: Any, count: int) -> np.ndarray:
        """∫₀¹ f(origin + (end - origin) s²) sᵏ ds for each k below `count`, exactly: [k, ...].

        These are the integrals against a weight function, which is singular as 1/√distance at the origin.
        """
        origin, end = np.broadcast_arrays(origin, end)
        part = self.between(min(origin.min(), end.min()) - 1, max(origin.max(), end.max()) + 1)
        origins, ends = origin.reshape(-1, 1), end.reshape(-1, 1)
        batch = 1 + TERMS_PER_BATCH // len(part.x)
        batches = [
            part._root_moments(origins[first : first + batch], ends[first : first + batch], count)
            for first in range(0, len(origins), batch)
        ]
        return np.concatenate(batches, axis=1).reshape(count, *origin.shape)

    def _root_moments(self, origin: np.ndarray, end: np.ndarray, count: int) -> np.ndarray:
        x = np.clip(self.x, np.minimum(origin, end), np.maximum(origin, end))
        s = np.sqrt((x - origin) / np.where(end == origin, np.inf, end - origin))
        # By parts, since the mean of sᵏ over a piece keeps its digits however thin the piece.
        rises = self._slopes * np.diff(x) * np.sign(end - origin)
        weights = rises / np.maximum(s[:, :-1] + s[:, 1:], 1e-300)
        _, *sums = _power_sums(s[:, :-1], s[:, 1:], count + 1)
        by_rises = [2 / (k + 2) * np.einsum("ij,ij->i", weights, total) for k, total in enumerate(sums, 1)]
        return (self(end[:, 0]) - np.array(by_rises)) / np.arange(1, count + 1)[:, None]

    @cached_property
    def _slopes(self) -> np.ndarray:
        return np.diff(self.values) / np.diff(self.x)


def _power_sums(a: np.ndarray, b: np.ndarray, count: int) -> list[np.ndarray]:
    """aᵏ + aᵏ⁻¹ b + ... + bᵏ, which is (bᵏ⁺¹ - aᵏ⁺¹) / (b - a), for k from 1 to `count`."""
    sums = [a + b]
    power = b
    for _ in range(count - 1):
        power = power * b
        sums.append(a * sums[-1] + power)
    return sums
