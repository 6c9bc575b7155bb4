"""One pass of a history at all the growing points, divided into stages: times that each point spends in one block."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...cycles.counting import CycleCounter
from .load_blocks import LoadBlock, LoadCycle, PointCycles

MIN_STAGE_SLOTS = 6
"""Fewer slots than this are applied one by one, since a block takes several solutions of the bars itself."""
TRIAL_LENGTHS = (16, 4, 1)
"""The lengths tried for a mixed stage, over the recurrence interval allowed. Longer ones save solutions."""
MAX_SLOT_CYCLES = 4
"""A load cycle in which a point has more cycles than this is divided, so that their order isn't lost."""


@dataclass(frozen=True)
class Stage:
    """The slots from `first` up to `end`, which take so many load `cycles`, with a block for each point."""

    blocks: tuple[LoadBlock, ...]
    first: int
    end: int
    cycles: float
    """Infinite for a whole history, which repeats."""
    is_mixed: bool
    """Whether its slots differ."""

    @property
    def is_endless(self) -> bool:
        return self.cycles == math.inf

    @property
    def is_lone(self) -> bool:
        return self.end - self.first == 1 and not self.is_endless

    @property
    def recurrence(self) -> float:
        """The longest that any point waits for its extremes, in load cycles."""
        return max(block.recurrence for block in self.blocks) if self.is_mixed else 0.0

    def is_only(self, peaks: np.ndarray, valleys: np.ndarray) -> bool:
        """Whether it only repeats a cycle between these levels at each point."""
        extremes = [(block.highest, block.lowest) for block in self.blocks]
        is_repeated = not self.is_lone and not any(block.is_mixed for block in self.blocks)
        return is_repeated and np.allclose(extremes, np.column_stack([peaks, valleys]), rtol=0, atol=1e-6)


class LoadSequence:
    """A pass of `size` load cycles, in slots. A slot is a load cycle, or a part of one that is crowded with cycles.

    Attributes:
        levels: the counter's levels, from which it was made.
        rows: the row of the history at which each slot starts.
        times: the load cycles before each slot, and before the end.
        endless: the whole pass, repeating, as one stage.
    """

    def __init__(self, counter: CycleCounter) -> None:
        self.levels = counter.levels
        self.points = [PointCycles(levels, *counter.cycle_rows_of(point)) for point, levels in enumerate(self.levels)]
        self.size = counter.counted.size
        self.rows, self.times = _slots(counter.run_rows, self.points)
        self._cycle_starts = [_cycle_starts(point, self.rows) for point in self.points]
        slots = len(self.rows)
        changes = ~np.isclose(np.diff(self.times, 2), 0)
        for point, starts in zip(self.points, self._cycle_starts):
            changes |= _differs_from_last_slot(point, starts)[1:]
        self._run_starts = np.r_[0, changes.nonzero()[0] + 1, slots]
        """Where each run of equal slots starts, and where the last one ends."""
        blocks = tuple(block.merged() for block in self._stage(0, slots, is_mixed=True).blocks)
        self.endless = Stage(blocks, 0, slots, math.inf, is_mixed=bool(changes.any()))

    @property
    def mean_slot(self) -> float:
        """Its length, in load cycles."""
        return self.size / len(self.rows)

    def first_cycle_rows(self) -> list[tuple[int, int]]:
        """The rows of each point's first peak and valley. Where the pass is one slot, they are its extremes."""
        if len(self.rows) == 1:
            return [(int(levels.argmax()), int(levels.argmin())) for levels in self.levels]
        return [point.first_cycle_rows() for point in self.points]

    def slot_at(self, position: float) -> int:
        """The slot whose start is nearest to a count of load cycles."""
        position %= self.size
        after = int(self.times.searchsorted(position, "right"))
        is_nearer_before = position - self.times[after - 1] <= self.times[after] - position
        return (after - int(is_nearer_before)) % len(self.rows)

    def position_from(self, old: "LoadSequence", position: float) -> float:
        """The same place in time as a position in another count of the history."""
        row = np.interp(position, old.times, old._rows_with_end())
        return float(np.interp(row, self._rows_with_end(), self.times)) % self.size

    def cycles_in(self, slot: int) -> list[list[LoadCycle]]:
        """Each point's cycles in one slot."""
        return [
            [point.cycle(index) for index in range(starts[slot], starts[slot + 1])]
            for point, starts in zip(self.points, self._cycle_starts)
        ]

    def stage_from(self, first: int, max_recurrence: float) -> Stage:
        """The stage that starts at a slot: mixed ones whose extremes recur often enough, or else equal ones."""
        if self.endless.recurrence <= max_recurrence:
            return self.endless
        later_starts = self._run_starts[self._run_starts.searchsorted(first, "right") :]
        equal_slots = int(later_starts[0]) - first
        slots = max_recurrence / self.mean_slot
        long_run = max(slots / 2, MIN_STAGE_SLOTS)
        for multiple in TRIAL_LENGTHS:
            end = min(first + int(multiple * slots), len(self.rows))
            # A mixed stage ends where a run begins that is long enough to be followed on its own.
            run_lengths = np.diff(later_starts[: later_starts.searchsorted(end) + 1])
            long_runs = (run_lengths >= long_run).nonzero()[0]
            if len(long_runs):
                end = int(later_starts[long_runs[0]])
            count = end - first
            if count < MIN_STAGE_SLOTS or equal_slots >= min(count, long_run):
                break
            stage = self._stage(first, end, is_mixed=True)
            if stage.recurrence <= max_recurrence:
                return stage
        count = equal_slots if equal_slots >= MIN_STAGE_SLOTS else 1
        return self._stage(first, first + count, is_mixed=False)

    def revalued(self, old: "LoadSequence", stage: Stage) -> Stage | None:
        """A stage of an `old` count at the present levels, unless its slots are no longer what they were."""
        if stage.is_endless:
            return self.endless
        if not np.array_equal(old.times, self.times) or not np.array_equal(old.rows, self.rows):
            return None
        run_end = self._run_starts[self._run_starts.searchsorted(stage.first, "right")]
        return self._stage(stage.first, stage.end, stage.is_mixed) if stage.is_mixed or run_end >= stage.end else None

    def at_first_use(self, stage: Stage) -> Stage:
        """The life's first stage. If it would start from a valley at the history's end, it is one slot without that."""
        lone = self._stage(0, 1, is_mixed=False)
        valleys = [point.first_valley() for point in self.points]
        if stage.is_endless or all(block.lowest >= valley for block, valley in zip(lone.blocks, valleys)):
            return stage
        return replace(lone, blocks=tuple(block.no_lower_than(valley) for block, valley in zip(lone.blocks, valleys)))

    def _stage(self, first: int, end: int, is_mixed: bool) -> Stage:
        sample_end = end if is_mixed else first + 1
        duration = float(self.times[sample_end] - self.times[first])
        blocks = []
        for point, starts in zip(self.points, self._cycle_starts):
            cycles = slice(starts[first], starts[sample_end])
            if cycles.start == cycles.stop:
                blocks.append(LoadBlock.at_rest(float(point.levels[self.rows[first]])))
            elif is_mixed:
                blocks.append(point.mixed_block(starts[first : end + 1], duration))
            else:
                blocks.append(point.repeated_block(cycles, duration))
        return Stage(tuple(blocks), first, end, float(self.times[end] - self.times[first]), is_mixed)

    def _rows_with_end(self) -> np.ndarray:
        return np.r_[0, self.rows[1:], self.levels.shape[1]]


def _slots(load_cycle_rows: np.ndarray, points: list[PointCycles]) -> tuple[np.ndarray, np.ndarray]:
    """Each slot's first row, and the load cycles before it and before the end. A load cycle is divided evenly."""
    later_rows = load_cycle_rows[1:]
    for point in points:
        counts = np.diff(_cycle_starts(point, load_cycle_rows))
        crowded_rows = point.peak_rows[np.repeat(counts > MAX_SLOT_CYCLES, counts)]
        later_rows = np.union1d(later_rows, crowded_rows[1:]) if len(crowded_rows) else later_rows
    rows = np.r_[0, later_rows]
    first_slots = np.r_[0, rows.searchsorted(load_cycle_rows[1:]), len(rows)]
    return rows, np.interp(np.arange(len(rows) + 1), first_slots, np.arange(len(first_slots)))


def _cycle_starts(point: PointCycles, slot_rows: np.ndarray) -> np.ndarray:
    """Where each slot starts among a point's cycles, and where the last ends. A cycle is in the slot of its peak."""
    return np.r_[0, point.peak_rows.searchsorted(slot_rows[1:]), len(point.peak_rows)]


def _differs_from_last_slot(point: PointCycles, starts: np.ndarray) -> np.ndarray:
    """For each slot, whether a point's cycles in it are not those of the slot before."""
    counts = np.diff(starts)
    differs = counts != np.roll(counts, 1)
    slots = np.repeat(np.arange(len(counts)), counts)
    earlier = np.arange(len(slots)) - counts[slots]
    is_new = (point.peaks != point.peaks[earlier]) | (point.valleys_before != point.valleys_before[earlier])
    differs[slots[is_new]] = True
    return differs
