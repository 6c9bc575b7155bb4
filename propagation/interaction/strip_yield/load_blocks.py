"""A repeating load history, divided into load blocks: consecutive cycles that the model takes together."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...cycles.rainflow import rainflow, turning_points

MIN_BLOCK_CYCLES = 6
"""Fewer cycles than this are applied one by one, since a block takes several solutions of the bars itself."""
TRIAL_LENGTHS = (16, 4, 1)
"""The lengths tried for a mixed block, over the recurrence interval allowed. Longer blocks save solutions."""
SHORTFALLS = (0, 0.016, 0.031, 0.062, 0.125, 0.25)
"""Classes of how far a load falls short of the extreme, over the whole range. Each is about twice the last."""


class LoadCycle(NamedTuple):
    """One peak and its valleys, as levels."""

    valley_before: float
    peak: float
    valley_after: float
    rainflow_valley: float
    """The valley that rainflow counting pairs with the peak."""


@dataclass(frozen=True)
class LoadBlock:
    """A number of `cycles` between the levels `highest` and `lowest`, whose order is ignored.

    The bars take the two extremes. Each kind of cycle has an entry in `peaks`, `valleys` and `fractions`.
    """

    highest: float
    lowest: float
    peaks: np.ndarray
    valleys: np.ndarray
    fractions: np.ndarray
    cycles: float
    """Infinite for a whole history, which repeats."""
    recurrence: float = 0.0
    """The longest wait for the extremes, in cycles: see `_recurrence_interval`."""

    @classmethod
    def constant_amplitude(cls, peak: float, valley: float, cycles: float) -> "LoadBlock":
        return cls(peak, valley, np.array([peak]), np.array([valley]), np.ones(1), cycles)

    @property
    def is_mixed(self) -> bool:
        return len(self.peaks) > 1

    @property
    def is_endless(self) -> bool:
        return self.cycles == math.inf


class LoadSequence:
    """One pass of a history, of `size` cycles. `endless_block` is all of it, repeating, as one load block."""

    def __init__(self, levels: np.ndarray) -> None:
        cycles = rainflow(levels, repeats=True)
        self.size = len(cycles.peak)
        self._peaks = cycles.peak
        self._rainflow_valleys = cycles.valley
        self._valleys_before = _valleys_before_peaks(levels, cycles.place)
        changes = (np.diff(self._peaks) != 0) | (np.diff(self._valleys_before) != 0)
        self._run_starts = np.concatenate(([0], changes.nonzero()[0] + 1, [self.size]))
        """Where each run of equal cycles starts, and where the last one ends."""
        # As complex numbers, the pairs of a valley and a peak can be counted in one dimension.
        kinds, counts = np.unique(self._rainflow_valleys + 1j * self._peaks, return_counts=True)
        highest, lowest = float(levels.max()), float(levels.min())
        self.endless_block = LoadBlock(
            highest,
            lowest,
            peaks=kinds.imag.copy(),
            valleys=kinds.real.copy(),
            fractions=counts / self.size,
            cycles=math.inf,
            recurrence=_recurrence_interval(self._peaks, self._valleys_before),
        )

    def cycle(self, index: int) -> LoadCycle:
        return LoadCycle(
            valley_before=float(self._valleys_before[index]),
            peak=float(self._peaks[index]),
            valley_after=float(self._valleys_before[(index + 1) % self.size]),
            rainflow_valley=float(self._rainflow_valleys[index]),
        )

    def block_from(self, first: int, max_recurrence: float) -> LoadBlock:
        """The block that starts at a cycle: mixed cycles whose extremes recur often enough, or else equal cycles."""
        if self.endless_block.recurrence <= max_recurrence:
            return self.endless_block
        later_starts = self._run_starts[self._run_starts.searchsorted(first, "right") :]
        equal_cycles = int(later_starts[0]) - first
        long_run = max(max_recurrence / 2, MIN_BLOCK_CYCLES)
        for multiple in TRIAL_LENGTHS:
            end = min(first + int(multiple * max_recurrence), self.size)
            # A mixed block ends where a run begins that is long enough to be followed on its own.
            run_lengths = np.diff(later_starts[: later_starts.searchsorted(end) + 1])
            long_runs = (run_lengths >= long_run).nonzero()[0]
            if len(long_runs):
                end = int(later_starts[long_runs[0]])
            count = end - first
            if count < MIN_BLOCK_CYCLES or equal_cycles >= min(count, long_run):
                break
            block = self._mixed_block(first, end)
            if block.recurrence <= max_recurrence:
                return block
        count = equal_cycles if equal_cycles >= MIN_BLOCK_CYCLES else 1
        return LoadBlock.constant_amplitude(float(self._peaks[first]), float(self._valleys_before[first]), count)

    def _mixed_block(self, first: int, end: int) -> LoadBlock:
        peaks, valleys_before = self._peaks[first:end], self._valleys_before[first:end]
        count = end - first
        return LoadBlock(
            highest=float(peaks.max()),
            lowest=float(valleys_before.min()),
            peaks=peaks,
            valleys=self._rainflow_valleys[first:end],
            fractions=np.full(count, 1 / count),
            cycles=count,
            recurrence=_recurrence_interval(peaks, valleys_before),
        )


def _valleys_before_peaks(history: np.ndarray, peak_rows: np.ndarray) -> np.ndarray:
    """The valley from which the load rises to each counted cycle's peak."""
    reversals = turning_points(history, repeats=True)
    previous_reversals = reversals[reversals.searchsorted(peak_rows) - 1]
    return history[previous_reversals]


def _recurrence_interval(peaks: np.ndarray, valleys: np.ndarray) -> float:
    """The longest wait, in cycles, for the highest peak or the lowest valley to come round again.

    A load that falls a little short does nearly as well. The error in closure goes as the shortfall times the root
    of the wait, so a wait counts by the square of its shortfall, and in full from a quarter of the whole range up.
    """
    highest, lowest = peaks.max(), valleys.min()
    whole_range = highest - lowest
    longest = 0.0
    for shortfalls in ((highest - peaks) / whole_range, (valleys - lowest) / whole_range):
        for shortfall, next_shortfall in pairwise(SHORTFALLS):
            near_extreme = (shortfalls <= shortfall).nonzero()[0]
            spacing = (near_extreme[1:] - near_extreme[:-1]).max(initial=0)
            spacing_round_the_end = near_extreme[0] + len(peaks) - near_extreme[-1]
            wait = max(spacing, spacing_round_the_end) - 1
            weight = (next_shortfall / SHORTFALLS[-1]) ** 2
            longest = max(longest, wait * weight)
    return float(longest)
