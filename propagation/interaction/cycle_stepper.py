"""A repeating history, cycle by cycle, with Wheeler's or Willenborg's retardation or none.

Where an interval takes many passes of the history, the growth of a pass is measured at both its ends, and the passes
between are summed without being applied: a cycle jump.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..cycles.counting import CountedPass, CycleCounter
from ..laws.equations import SAMPLED, TINY
from ..life.checks import sample_cycles
from ..life.fatigue_crack import ARREST, FatigueCrack
from .cycle_loop import (
    ALLOWED_GROWTH,
    ARRESTED,
    COMPLETED,
    FRACTURED,
    K_RANGE,
    LENGTH,
    NO_RETARDATION,
    SLOPES,
    WHEELER,
    WILLENBORG,
    FractureLimits,
    Retardation,
    apply_cycles,
    compiled_rates,
)
from .interface import INTERVAL_SIZE, Advance, Interval

# These are chosen, not derived: each trades time against the error of a jump, which docs/fatigue.md states.
MIN_JUMP_TURNS = 20_000
"""A jump must save the loop at least this many turns."""
MIN_JUMP_PASSES = 12
"""It must also cover this many passes, since measuring it costs several."""
JUMP_TOLERANCE = 0.01
"""The most that the growth of a pass may change over a jump, as a fraction."""
NEGLIGIBLE_JUMP = 1e-7
"""A jump of less than this fraction of the crack's length is taken however the growth changes."""
LONG_PASS = 10_000
"""A pass of more cycles than this is costly, so once it repeats within an interval the intervals are made longer."""
LONG_PASS_INTERVAL = 3 * INTERVAL_SIZE
"""The size of those longer intervals."""
LONG_PASS_JUMP_TOLERANCE = 0.05
"""The `JUMP_TOLERANCE` within them."""

RATE_WINDOW = 20_000
"""The most cycles that a reported rate is the mean of, so that reporting stays cheap under a long history."""
MAX_TRIAL_GROWTH = 0.1
"""Cycles that only measure a rate stop at this fraction of the crack's length, since K is linear only nearby."""
SAMPLING_TOLERANCE = 0.01
"""The error in the rate of a sampled law that draws a warning."""
MAX_CYCLE_COUNT = 2**62
"""The loop counts in 64-bit integers."""


@dataclass
class IntervalProgress:
    """How far the loop has come in an interval, in the arrays of `apply_cycles`, which updates them in place."""

    linear_k: np.ndarray
    grown: np.ndarray
    boundaries: np.ndarray


class TrialPass(NamedTuple):
    """What some cycles would do, for each point."""

    rates: np.ndarray
    to_new_boundary: np.ndarray
    """From the tip to the boundary that they leave, in mm. It is minus infinity if they don't move the old one."""


class CycleStepper:
    """A `Stepper`. The crack keeps the plastic zones' boundaries, and this keeps the position in the pass."""

    def __init__(self, crack: FatigueCrack) -> None:
        self.crack = crack
        self.counter = CycleCounter(crack.history)
        self.retardation = _retardation_of(crack)
        self.position: float = 0
        self.interval_size = INTERVAL_SIZE

    @property
    def laws(self) -> np.ndarray:
        """Packed anew, since a tip may have entered another region."""
        return np.array([law.packed for law in self.crack.laws])

    @property
    def runs(self) -> CountedPass:
        return self.counter.counted

    @property
    def cycles_per_pass(self) -> int:
        return self.runs.size

    def advance(self, interval: Interval) -> Advance:
        """Apply two passes, and then jump over as many more as is safe, or apply those too."""
        progress = self._start(interval)
        limits = FractureLimits(interval.breaking_levels, float(self.crack.toughnesses.max()))
        self.interval_size = INTERVAL_SIZE
        cycles = 0
        # After one pass the zones are those of the repeating history, so the second pass's growth is typical.
        for _ in range(2):
            grown_before = progress.grown.copy()
            applied, status = self._apply(self.cycles_per_pass, progress, limits)
            cycles += applied
            if status != COMPLETED:
                return self._finish(interval, progress, cycles, status)
        pass_growth = progress.grown - grown_before

        run_count = len(self.runs.ends)
        tolerance = JUMP_TOLERANCE
        if run_count > LONG_PASS:
            self.interval_size = LONG_PASS_INTERVAL
            tolerance = LONG_PASS_JUMP_TOLERANCE
        min_passes = max(MIN_JUMP_PASSES, MIN_JUMP_TURNS // run_count)
        if passes := self._jump(progress, pass_growth, min_passes, tolerance):
            return self._finish(interval, progress, cycles + passes * self.cycles_per_pass)
        count = min(2 * min_passes * self.cycles_per_pass, MAX_CYCLE_COUNT)
        applied, status = self._apply(count, progress, limits)
        return self._finish(interval, progress, cycles + applied, status)

    def overload(self, interval: Interval, peaks: np.ndarray, valleys: np.ndarray) -> Advance:
        """Apply one cycle between these levels, and keep the position in the pass."""
        progress = self._start(interval)
        one_cycle = CountedPass.one_cycle(peaks, valleys)
        self._run_loop(one_cycle, 0, 1, progress)
        return self._finish(interval, progress, 1)

    def report(self, interval: Interval) -> dict[str, Any]:
        """The rates are the means over a pass or, if it is a long one, over the cycles just ahead."""
        if self.crack.laws[0].kind == SAMPLED:
            self._check_sampled_law(interval)
        progress = self._start(interval)
        progress.linear_k[:, SLOPES:] = 0  # The rates are wanted at the present K.
        rates = self._trial(progress, progress.grown, min(self.cycles_per_pass, RATE_WINDOW)).rates
        if not rates.any():
            rates = self._trial(progress, progress.grown, self.cycles_per_pass).rates
        return {"rates": rates}

    def _start(self, interval: Interval) -> IntervalProgress:
        allowed_growth = interval.ends - interval.lengths
        columns = [
            interval.lengths,
            allowed_growth,
            interval.k_range,
            interval.k_min,
            interval.k_range_slope,
            interval.k_min_slope,
        ]
        boundaries = self.crack.zone_boundaries - interval.lengths
        return IntervalProgress(np.column_stack(columns), np.zeros(len(interval.lengths)), boundaries)

    def _finish(
        self, interval: Interval, progress: IntervalProgress, cycles: float, status: int = COMPLETED
    ) -> Advance:
        """Hand the zones' boundaries back to the crack, and say how far it went."""
        self.crack.zone_boundaries = interval.lengths + progress.boundaries
        lengths = interval.lengths + progress.grown
        if status == FRACTURED:
            return Advance(lengths, cycles, "fracture", "A cycle broke the part at a = {a:.5g} mm.")
        if status == ARRESTED:
            return Advance(lengths, cycles, "arrest", ARREST)
        return Advance(lengths, cycles)

    def _run_loop(
        self,
        runs: CountedPass,
        position: float,
        count: int,
        progress: IntervalProgress,
        limits: FractureLimits | None = None,
    ) -> tuple[int, int]:
        return apply_cycles(
            runs,
            int(position),
            count,
            self.laws,
            self.retardation,
            progress.linear_k,
            limits or FractureLimits(np.full(len(progress.grown), math.inf), math.inf),
            progress.grown,
            progress.boundaries,
        )

    def _apply(self, count: int, progress: IntervalProgress, limits: FractureLimits) -> tuple[int, int]:
        """Apply the history's next cycles. Return how many, and why no more."""
        applied, status = self._run_loop(self.runs, self.position, count, progress, limits)
        self.position = (self.position + applied) % self.cycles_per_pass
        return applied, status

    def _trial(self, progress: IntervalProgress, grown: np.ndarray, count: int) -> TrialPass:
        """What the next `count` cycles would do if the crack had `grown` this far into the interval. Nothing changes.

        With retardation a whole pass is applied twice, and the second counts.
        """
        points = len(grown)
        # Measure growth from zero, or rounding would swallow that of a crack that barely moves.
        linear_k = progress.linear_k.copy()
        linear_k[:, LENGTH] += grown
        linear_k[:, ALLOWED_GROWTH] = MAX_TRIAL_GROWTH * linear_k[:, LENGTH]
        linear_k[:, K_RANGE:SLOPES] += linear_k[:, SLOPES:].reshape(points, 2, points) @ grown
        old_boundaries = progress.boundaries - grown
        trial = IntervalProgress(linear_k, np.zeros(points), old_boundaries.copy())

        grown_before = trial.grown.copy()
        applied, status = self._run_loop(self.runs, self.position, count, trial)
        if count == self.cycles_per_pass and status == COMPLETED and self.retardation.kind != NO_RETARDATION:
            grown_before = trial.grown.copy()
            applied, _ = self._run_loop(self.runs, self.position, count, trial)
        rates = (trial.grown - grown_before) / max(applied, 1)
        boundary_moved = trial.boundaries > old_boundaries
        return TrialPass(rates, np.where(boundary_moved, trial.boundaries - trial.grown, -math.inf))

    def _jump(self, progress: IntervalProgress, first_growth: np.ndarray, min_passes: int, tolerance: float) -> float:
        """Jump over as many passes as keep the growth of a pass near `first_growth`. Return how many, or 0 if too few.

        The growth of a pass is taken as linear in the crack's length.
        """
        room = progress.linear_k[:, ALLOWED_GROWTH] - progress.grown
        passes_to_interval_end = (room / np.maximum(first_growth, TINY**2)).min()
        passes = np.floor((1 - tolerance) * passes_to_interval_end)
        trial_passes = 1 if self.retardation.kind == NO_RETARDATION else 2
        while passes >= min_passes:
            trial_start = progress.grown + (passes - trial_passes) * first_growth
            last = self._trial(progress, trial_start, self.cycles_per_pass)
            last_growth = last.rates * self.cycles_per_pass
            change = last_growth - first_growth
            is_steady = np.abs(change).sum() <= tolerance * first_growth.sum()
            is_negligible = (passes * first_growth < NEGLIGIBLE_JUMP * progress.linear_k[:, LENGTH]).all()
            if is_steady or is_negligible:
                # An arithmetic series, corrected because the length runs ahead of the passes as the growth speeds up.
                speed_up = np.clip(last_growth.sum() / first_growth.sum() - 1, -tolerance, tolerance)
                progress.grown += passes * first_growth + (passes + 1) / 2 * change * (1 + speed_up / 3)
                progress.boundaries = np.maximum(progress.boundaries, progress.grown + last.to_new_boundary)
                return float(passes)
            passes //= 2
        return 0.0

    def _check_sampled_law(self, interval: Interval) -> None:
        """The loop interpolates a table or the user's law between samples: compare it with the law itself."""
        samples = sample_cycles(self.runs, interval.k_min, interval.k_range)
        for point, (k_max, k_min, counts) in enumerate(zip(*samples)):
            exact = self.crack.laws[point](k_max, k_min) @ counts
            interpolated = compiled_rates(self.laws, point, k_max, k_min, 1.0) @ counts
            if abs(interpolated - exact) > SAMPLING_TOLERANCE * exact:
                message = (
                    f"At a = {self.crack.a:.4g} mm the law changes too sharply for the cycle loop, whose rate is over "
                    "1 % off. Give a threshold as fatigue.threshold, not as a jump in the law."
                )
                self.crack.log.warn(message, "sampled law")


def _retardation_of(crack: FatigueCrack) -> Retardation:
    interaction = crack.fatigue.interaction
    if interaction is None:
        return Retardation(NO_RETARDATION, 0.0, 0.0, 0.0)
    if interaction.model == "wheeler":
        kind, parameter = WHEELER, interaction.p
    else:
        kind, parameter = WILLENBORG, interaction.shutoff
    yield_stress = crack.part.material.yield_stress
    assert yield_stress is not None and parameter is not None
    return Retardation(kind, yield_stress, parameter, crack.laws[0].threshold_at_zero_R)
