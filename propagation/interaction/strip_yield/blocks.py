"""A repeating load history, cut into spells: stretches of cycles that the strip takes together."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...cycles.fatigue import Fatigue
from ...cycles.rainflow import turning_points

FEW = 6
"""Fewer cycles than this are applied one by one."""
SHORTFALLS = (0, 0.016, 0.031, 0.062, 0.125, 0.25)


class Cycle(NamedTuple):
    """A peak's load factor, the valleys on both sides of it, and the one that rainflow counting pairs it with."""

    before: float
    peak: float
    after: float
    paired: float


@dataclass(frozen=True)
class Spell:
    """So many `cycles` between the load factors `high` and `low`, each kind in its share of the whole."""

    high: float
    low: float
    peaks: np.ndarray
    valleys: np.ndarray
    shares: np.ndarray
    cycles: float
    gap: float = 0.0
    """How unevenly the extremes are spread, in cycles: see `_gap`."""

    @classmethod
    def steady(cls, peak: float, valley: float, cycles: float) -> "Spell":
        return cls(peak, valley, np.array([peak]), np.array([valley]), np.ones(1), cycles)

    @property
    def mixed(self) -> bool:
        return len(self.peaks) > 1


class Block:
    """One pass of a history. Cycle i rises from `before[i]` to `peaks[i]`, and then falls to `before[i + 1]`."""

    def __init__(self, fatigue: Fatigue) -> None:
        cycles = fatigue.cycles
        self.peaks, self._paired = cycles.peak, cycles.valley
        self.size = len(self.peaks)
        self.before = cycles.valley
        if fatigue.history is not None:
            history = np.array(fatigue.history)
            turns = turning_points(history, repeats=True)
            self.before = history[turns[turns.searchsorted(cycles.place) - 1]]
        changes = (np.diff(self.peaks) != 0) | (np.diff(self.before) != 0)
        self._run_starts = np.concatenate(([0], changes.nonzero()[0] + 1, [self.size]))
        kinds, counts = np.unique(self._paired + 1j * self.peaks, return_counts=True)
        gap = _gap(self.peaks, self.before)
        self.whole = Spell(*fatigue.span, kinds.imag.copy(), kinds.real.copy(), counts / self.size, math.inf, gap)

    def cycle(self, index: int) -> Cycle:
        after = self.before[(index + 1) % self.size]
        return Cycle(*map(float, (self.before[index], self.peaks[index], after, self._paired[index])))

    def spell(self, first: int, lump: float) -> Spell:
        """The spell that starts at a cycle: a run of equal cycles, or a mixture with gaps up to `lump`."""
        if self.whole.gap <= lump:
            return self.whole
        starts = self._run_starts[self._run_starts.searchsorted(first, "right") :]
        run, long_run = int(starts[0]) - first, max(lump / 2, FEW)
        for most in (16 * lump, 4 * lump, lump):
            end = min(first + int(most), self.size)
            # A mixture ends where a run begins that is long enough to be followed on its own.
            long = (np.diff(starts[: starts.searchsorted(end) + 1]) >= long_run).nonzero()[0]
            end = int(starts[long[0]]) if len(long) else end
            count = end - first
            if count < FEW or run >= min(count, long_run):
                break
            peaks, before = self.peaks[first:end], self.before[first:end]
            if (gap := _gap(peaks, before)) <= lump:
                shares = np.full(count, 1 / count)
                return Spell(
                    float(peaks.max()), float(before.min()), peaks, self._paired[first:end], shares, count, gap
                )
        return Spell.steady(float(self.peaks[first]), float(self.before[first]), run if run >= FEW else 1)


def _gap(peaks: np.ndarray, valleys: np.ndarray) -> float:
    """The longest wait, in cycles, for the highest peak or the lowest valley to come round again.

    A load that falls a little short does nearly as well. The error in closure goes as the shortfall times the root
    of the wait, so a wait counts by the square of its shortfall, and in full from a quarter of the whole range up.
    """
    high, low, longest = peaks.max(), valleys.min(), 0.0
    for shortfalls in ((high - peaks) / (high - low), (valleys - low) / (high - low)):
        for least, most in pairwise(SHORTFALLS):
            met = (shortfalls <= least).nonzero()[0]
            waits = max((met[1:] - met[:-1]).max(initial=0), met[0] + len(peaks) - met[-1]) - 1
            longest = max(longest, waits * (most / SHORTFALLS[-1]) ** 2)
    return float(longest)
