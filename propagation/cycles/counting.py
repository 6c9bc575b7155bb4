"""Count the cycles of each growing point's summed K, and count again as the load cases' shares in it change.

A point's K is given as a level, from 0 at the valley of its major cycle to 1 at the peak.
"""

from typing import NamedTuple

import numpy as np

from .load_history import LoadHistory
from .rainflow import cycle_rows

RECOUNT = 0.02
"""Peaks and valleys are paired anew once a share has changed by this much. The error goes as its square."""
REVALUE = 2e-4
"""Their levels are worked out anew from this change on: a fifth of the mesh's error in K."""
LEAST_SHARE = 0.05
"""A smaller share's change is judged against this."""
LEVEL_DECIMALS = 12
"""Levels are rounded, so that rounding errors make no cycles where K is held."""


class CountedPass(NamedTuple):
    """The cycles of one pass, in runs. A run is one load cycle or many equal ones, each with some cycles of K."""

    ends: np.ndarray
    """The count of load cycles in the pass up to the end of each run."""
    starts: np.ndarray
    """Where each run's cycles of K start in the next three arrays, and where the last run's end."""
    points: np.ndarray
    peaks: np.ndarray
    valleys: np.ndarray

    @classmethod
    def one_cycle(cls, peaks: np.ndarray, valleys: np.ndarray) -> "CountedPass":
        """One load cycle, between these levels at each point."""
        return cls(np.ones(1, np.int64), np.array([0, len(peaks)]), np.arange(len(peaks)), peaks, valleys)

    @property
    def size(self) -> int:
        """The load cycles in the pass."""
        return int(self.ends[-1])

    def of_point(self, point: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The peaks and valleys of one point's cycles, and how often each comes in a pass."""
        counts = np.repeat(np.diff(self.ends, prepend=0), np.diff(self.starts))
        own = self.points == point
        return self.peaks[own], self.valleys[own], counts[own]


class CycleCounter:
    """With one history, the load cycles are its own. With several, they are those of the point that is most open."""

    def __init__(self, history: LoadHistory) -> None:
        self.history = history
        self.counted: CountedPass
        self.levels: np.ndarray
        """Each point's level in every row of the history, (points, rows)."""
        self._ranges = np.ptp(history.states.weights, axis=0)[:, None]
        self._counted_shares = self._valued_shares = np.empty(0)
        self.run_rows = np.empty(0, int)
        """The row at which each run of load cycles peaks."""
        self._peak_rows = self._valley_rows = np.empty(0, int)

    def update(self, per_weight: np.ndarray, offsets: np.ndarray, leading: int, position: float) -> float:
        """Follow levels that are now `weights @ per_weight + offsets`. Return `position` in the new pass's cycles."""
        shares = per_weight * self._ranges
        if _change(self._valued_shares, shares) < REVALUE:
            return position
        self._valued_shares = shares
        self.levels = np.array([self._levels(*line) for line in zip(per_weight.T, offsets)])
        if _change(self._counted_shares, shares) >= RECOUNT:
            self._counted_shares = shares
            return self._count(leading, position)
        points = self.counted.points
        peaks, valleys = self.levels[points, self._peak_rows], self.levels[points, self._valley_rows]
        self.counted = self.counted._replace(peaks=np.maximum(peaks, valleys), valleys=np.minimum(peaks, valleys))
        return position

    def cycle_rows_of(self, point: int) -> tuple[np.ndarray, np.ndarray]:
        """The rows of one point's peaks, in time order, and of the valleys that are paired with them."""
        own = self.counted.points == point
        return self._peak_rows[own], self._valley_rows[own]

    def _levels(self, per_weight: np.ndarray, offset: float) -> np.ndarray:
        return np.round(self.history.weights @ per_weight + offset, LEVEL_DECIMALS)

    def _count(self, leading: int, position: float) -> float:
        counted: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}
        by_point = [_count_once(levels, counted) for levels in self.levels]
        position = self._choose_load_cycles(by_point[leading][0], leading, position, counted)
        points = np.repeat(np.arange(len(by_point)), [len(peaks) for peaks, _ in by_point])
        peak_rows, valley_rows = map(np.concatenate, zip(*by_point))
        order = np.argsort(peak_rows, kind="stable")
        points, self._peak_rows, self._valley_rows = points[order], peak_rows[order], valley_rows[order]
        # A cycle of K goes with the last load cycle that peaked before it.
        starts = np.r_[0, np.searchsorted(self._peak_rows, self.run_rows[1:]), len(points)]
        ends = np.cumsum(self.history.repeats[self.run_rows])
        peaks, valleys = self.levels[points, self._peak_rows], self.levels[points, self._valley_rows]
        self.counted = CountedPass(ends, starts, points, peaks, valleys)
        return position

    def _choose_load_cycles(self, peak_rows: np.ndarray, leading: int, position: float, counted: dict) -> float:
        """Set the row at which each load cycle peaks, and keep the position's place in time."""
        old_rows = self.run_rows
        if self.history.is_one_history:
            if len(old_rows):
                return position
            peak_rows = _count_once(self._load_level(leading), counted)[0]
        self.run_rows = peak_rows if len(peak_rows) else np.zeros(1, int)
        if not len(old_rows):
            return position
        return int(np.searchsorted(self.run_rows, old_rows[int(position)]) % len(self.run_rows))

    def _load_level(self, leading: int) -> np.ndarray:
        """The one history, from 0 to 1, in the sense that opens the leading point."""
        factors = self.history.factors
        level = factors[:, (np.ptp(factors, axis=0) / (np.abs(factors).max(axis=0) + 1e-300)).argmax()]
        level = (level - level.min()) / (np.ptp(level) or 1.0)
        return np.round(level if level[self.levels[leading].argmax()] > 0.5 else 1 - level, LEVEL_DECIMALS)


def _count_once(levels: np.ndarray, counted: dict) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the peaks and of their valleys. Points with the same levels share one count."""
    key = levels.tobytes()
    if key not in counted:
        counted[key] = cycle_rows(levels, repeats=True)[:2]
    return counted[key]


def _change(old: np.ndarray, new: np.ndarray) -> float:
    if not old.size:
        return np.inf
    return float((np.abs(new - old) / np.maximum(np.abs(old), LEAST_SHARE)).max())


def minor_cycles(levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The peaks and valleys of all cycles but the major one, in a short pass. The first axis is its rows, then theirs.

    Where there are fewer cycles than elsewhere, the rest are not-a-number.
    """
    columns = np.round(levels.reshape(len(levels), -1), LEVEL_DECIMALS)
    peaks, valleys = np.full((2, len(levels) // 2, columns.shape[1]), np.nan)
    # The pairing depends only on the order of the levels, which seldom differs from one column to the next.
    orders, kinds = np.unique(columns.argsort(axis=0, kind="stable"), axis=1, return_inverse=True)
    for kind in range(orders.shape[1]):
        alike = np.flatnonzero(kinds.ravel() == kind)
        first = columns[:, alike[0]]
        peak_rows, valley_rows, _ = cycle_rows(first, repeats=True)
        minor = np.argsort(first[valley_rows] - first[peak_rows])[1:]
        peaks[: len(minor), alike] = columns[peak_rows[minor]][:, alike]
        valleys[: len(minor), alike] = columns[valley_rows[minor]][:, alike]
    return peaks.reshape(-1, *levels.shape[1:]), valleys.reshape(-1, *levels.shape[1:])
