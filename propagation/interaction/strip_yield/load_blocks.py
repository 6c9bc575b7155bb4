"""The cycles of one growing point, and load blocks: consecutive cycles that the model takes together."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...cycles.rainflow import rainflow, turning_points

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
    """A point's cycles between the levels `highest` and `lowest`, whose order is ignored.

    The bars take the two extremes. Each kind of cycle has an entry in `peaks`, `valleys` and `frequencies`. There is
    none where the point rests while others cycle.
    """

    highest: float
    lowest: float
    peaks: np.ndarray
    valleys: np.ndarray
    frequencies: np.ndarray
    """How often each kind comes in a load cycle, on average."""
    recurrence: float = 0.0
    """The longest wait for the extremes, in load cycles: see `_recurrence_interval`."""

    @classmethod
    def constant_amplitude(cls, peak: float, valley: float) -> "LoadBlock":
        return cls(peak, valley, np.array([peak]), np.array([valley]), np.ones(1))

    @classmethod
    def at_rest(cls, level: float) -> "LoadBlock":
        return cls(level, level, np.empty(0), np.empty(0), np.empty(0))

    @classmethod
    def enclosing(cls, cycles: list[LoadCycle]) -> "LoadBlock":
        """One cycle between the extremes of some, if there are any."""
        if not cycles:
            return cls.at_rest(0.0)
        return cls.constant_amplitude(max(cycle.peak for cycle in cycles), min(map(min, cycles)))

    @property
    def is_mixed(self) -> bool:
        return len(self.peaks) > 1

    @property
    def is_at_rest(self) -> bool:
        return not len(self.peaks)

    def merged(self) -> "LoadBlock":
        """With equal cycles as one kind."""
        # As complex numbers, the pairs of a valley and a peak can be counted in one dimension.
        kinds, kind_of_each = np.unique(self.valleys + 1j * self.peaks, return_inverse=True)
        frequencies = np.bincount(kind_of_each, self.frequencies)
        return replace(self, peaks=kinds.imag.copy(), valleys=kinds.real.copy(), frequencies=frequencies)

    def no_lower_than(self, level: float) -> "LoadBlock":
        return replace(self, lowest=max(self.lowest, level), valleys=np.maximum(self.valleys, level))


class PointCycles:
    """One point's cycles in a pass, in the order of their peaks. It has a level in each row of the history."""

    def __init__(self, levels: np.ndarray, peak_rows: np.ndarray, valley_rows: np.ndarray) -> None:
        self.levels = levels
        self.peak_rows = peak_rows
        # The ends of a small cycle can change places before the cycles are counted again.
        self.peaks = np.maximum(levels[peak_rows], levels[valley_rows])
        self.rainflow_valleys = np.minimum(levels[peak_rows], levels[valley_rows])
        self.valleys_before = _valleys_before_peaks(levels, peak_rows)

    def cycle(self, index: int) -> LoadCycle:
        return LoadCycle(
            valley_before=float(self.valleys_before[index]),
            peak=float(self.peaks[index]),
            valley_after=float(self.valleys_before[(index + 1) % len(self.peaks)]),
            rainflow_valley=float(self.rainflow_valleys[index]),
        )

    def first_cycle_rows(self) -> tuple[int, int]:
        """The rows of the first peak that the load rises to, and of the next valley. No later row plays a part."""
        turns = turning_points(self.levels, repeats=False)
        for peak, valley in pairwise(turns[1:4].tolist()):
            if self.levels[peak] > self.levels[valley]:
                return peak, valley
        return int(self.levels.argmax()), int(self.levels.argmin())

    def first_valley(self) -> float:
        """Where the life's first cycle starts. In later passes it starts from the history's last valley."""
        if not len(self.peaks):
            return float(self.levels[0])
        row = self.peak_rows[0]
        return float(self.levels[:row].min()) if row else self.cycle(0).valley_after

    def mixed_block(self, starts: np.ndarray, load_cycles: float) -> LoadBlock:
        """The cycles of some slots, which take so many `load_cycles`. `starts` are the indices that bound each slot."""
        cycles = slice(starts[0], starts[-1])
        peaks, valleys_before = self.peaks[cycles], self.valleys_before[cycles]
        slot_count = len(starts) - 1
        slots = np.repeat(np.arange(slot_count), np.diff(starts))
        return LoadBlock(
            highest=float(peaks.max()),
            lowest=float(valleys_before.min()),
            peaks=peaks,
            valleys=self.rainflow_valleys[cycles],
            frequencies=np.full(len(peaks), 1 / load_cycles),
            recurrence=_recurrence_interval(peaks, valleys_before, slots, slot_count) * (load_cycles / slot_count),
        )

    def repeated_block(self, cycles: slice, load_cycles: float) -> LoadBlock:
        """A few cycles that come again and again, and so are paired among themselves."""
        peaks, valleys = self.peaks[cycles], self.valleys_before[cycles]
        if len(peaks) > 1:
            peaks, valleys = rainflow(np.column_stack([valleys, peaks]).ravel(), repeats=True)[:2]
        if not len(peaks):
            return LoadBlock.at_rest(float(self.peaks[cycles][0]))
        return LoadBlock(float(peaks.max()), float(valleys.min()), peaks, valleys, np.full(len(peaks), 1 / load_cycles))


def _valleys_before_peaks(levels: np.ndarray, peak_rows: np.ndarray) -> np.ndarray:
    """The lowest level between each peak and the one before it, in a history that repeats."""
    if not len(peak_rows):
        return np.empty(0)
    after_peaks = np.minimum.reduceat(levels, peak_rows)
    after_peaks[-1] = min(after_peaks[-1], levels[: peak_rows[0] + 1].min())
    return np.minimum(np.roll(after_peaks, 1), levels[peak_rows])


def _recurrence_interval(peaks: np.ndarray, valleys: np.ndarray, slots: np.ndarray, slot_count: int) -> float:
    """The longest wait, in slots, for the highest peak or the lowest valley to come round again.

    A load that falls a little short does nearly as well. The error in closure goes as the shortfall times the root
    of the wait, so a wait counts by the square of its shortfall, and in full from a quarter of the whole range up.
    """
    highest, lowest = peaks.max(), valleys.min()
    whole_range = (highest - lowest) or 1.0
    longest = 0.0
    for shortfalls in ((highest - peaks) / whole_range, (valleys - lowest) / whole_range):
        for shortfall, next_shortfall in pairwise(SHORTFALLS):
            near_extreme = slots[shortfalls <= shortfall]
            spacing = (near_extreme[1:] - near_extreme[:-1]).max(initial=0)
            spacing_round_the_end = near_extreme[0] + slot_count - near_extreme[-1]
            wait = max(spacing, spacing_round_the_end) - 1
            weight = (next_shortfall / SHORTFALLS[-1]) ** 2
            longest = max(longest, wait * weight)
    return float(longest)
