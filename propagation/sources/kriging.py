"""Smooth interpolation between scattered points, which also tells how far a place is from what is known."""

import math

import numpy as np

CORRELATION_LENGTH = 5.0
"""Several times the range of the points, since what is interpolated is smooth. Chosen by trial."""
NOISE = 1e-3
"""The scatter of the values, over their variation across `CORRELATION_LENGTH`."""


def _covariance(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Matérn's, of order 5/2, plus a constant for the unknown mean."""
    r = math.sqrt(5) / CORRELATION_LENGTH * np.linalg.norm(first[:, None] - second, axis=-1)
    return 1 + (1 + r + r**2 / 3) * np.exp(-r)


class Kriging:
    """Points and their values are rows."""

    def __init__(self) -> None:
        self._rows: list[tuple[np.ndarray, np.ndarray]] = []

    def add(self, point: np.ndarray, values: np.ndarray) -> None:
        self._rows.append((point, values))
        self._points, known = map(np.array, zip(*self._rows))
        self._matrix = _covariance(self._points, self._points) + NOISE**2 * np.eye(len(known))
        self._weights = np.linalg.solve(self._matrix, known)

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return _covariance(points, self._points) @ self._weights

    def leave_one_out_errors(self) -> np.ndarray:
        """How far each known value is from what the others predict, in units of the `deviation` there without it."""
        return self._weights / np.sqrt(np.diag(np.linalg.inv(self._matrix)))[:, None]

    def neighbours(self, points: np.ndarray, count: int) -> np.ndarray:
        """The indices of the known points nearest to each of `points`."""
        return np.argsort(-_covariance(points, self._points), axis=1)[:, :count]

    def deviation(self, points: np.ndarray) -> np.ndarray:
        """The standard deviation: near 0 at a known point, and about 1 far from any."""
        covariances = _covariance(self._points, points)
        return np.sqrt(np.maximum(2 - (covariances * np.linalg.solve(self._matrix, covariances)).sum(axis=0), 0))
