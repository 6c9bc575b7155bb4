"""Fatigue growth with strip-yield closure: the crack is taken through one load block after another."""

import math
from typing import Any

import numpy as np

from ....model.errors import AnalysisError, InputError
from ...cycles.counting import CycleCounter
from ...life.fatigue_crack import NO_RATE, FatigueCrack
from ..interface import Advance, Interval
from .equivalent_crack import equivalent_cracks
from .load_blocks import TRIAL_LENGTHS, LoadBlock, LoadCycle, LoadSequence
from .reporting import arrest_reason, bar_profiles, warn_if_sensitive
from .setup import initial_tips, is_precracked, model_parameters
from .step_size import StepControl, mean_rate
from .tip_closure import TipClosure

INTERVAL_SIZE = 0.02
"""K is taken as linear over this fraction of the crack's length. An interval ends a step, so shorter ones cost time."""
RECURRENCE_GROWTH = 0.005
"""Unequal cycles go together while the crack grows about this fraction of the plastic zone between their extremes.

Larger blocks are quicker, and lose more of the loads' order: docs/validation.md compares with none.
"""
MIN_RECURRENCE = (2e-4, 20)
"""Or by this fraction of its length, or for this many cycles: these keep the work finite where the zone is tiny."""
RECURRENCE_MARGIN = 2
"""A block stands until it passes those limits by this factor, so that a small change of rate doesn't end it."""
NO_CYCLES = 1e-6
"""A block with fewer cycles left than this is finished: they are rounding error."""
NEAR_SHORTEST = 1.5
"""A step within this factor of the shortest isn't halved again."""

# Extra steps are kept in the result, so that its plots show the transient after a change of load.
RECORDED_RATE_RATIO = 0.9
"""One is kept when the rate has changed by this factor, either way."""
MIN_RECORDED_BLOCK = 0.1
"""But only in a block that grows the crack by this fraction of the plastic zone."""
MAX_RECORDS = 4000
"""And only so many, to bound the result's size."""


class StripYieldStepper:
    """A `Stepper` with one set of bar elements for each growing point."""

    interval_size = INTERVAL_SIZE

    def __init__(self, crack: FatigueCrack) -> None:
        settings = crack.fatigue.interaction
        assert settings is not None
        self.crack = crack
        self.counter = CycleCounter(crack.history)
        self._sequence: tuple[np.ndarray, LoadSequence] | None = None
        self.parameters = model_parameters(crack, settings)
        self.needs_precrack = is_precracked(settings)
        self.tips = initial_tips(crack, settings, self.parameters)
        self.step_control = StepControl(crack.lengths, self.parameters.tip_element, self.parameters.refine)
        self.block: LoadBlock | None = None
        self.position = 0.0
        """How far the sequence has been applied, in cycles."""
        self.cycles_left = 0.0
        """The cycles that remain of the block."""
        self.recording = False
        """Whether extra steps are being kept along the block's transient."""
        self.record_count = 0
        self.recorded_rate = 0.0
        """The rate at the last step that was kept."""

    @property
    def sequence(self) -> LoadSequence:
        """The cycles that every point sees."""
        counted, levels = self.counter.counted, self.counter.levels
        if self._sequence is None:
            if (
                not self.crack.history.states.cases.is_linear
                or not self.crack.history.is_one_history
                or np.ptp(levels, axis=0).any()
            ):
                raise InputError("fatigue.interaction.model", "strip yield needs the same cycles at every point")
            self._sequence = counted.peaks, LoadSequence(levels[0])
        return self._sequence[1]

    def advance(self, interval: Interval) -> Advance:
        """Apply load blocks until the interval or the life ends, or until an extra step is to be kept."""
        lengths = interval.lengths
        cycles = 0.0
        while (lengths < interval.ends).all():
            if self._record_is_due():
                self._count_record()
                return Advance(lengths, cycles, record=True)
            if self.block is None or self.cycles_left < NO_CYCLES:
                advance = self._start_block(interval, lengths)
            else:
                advance = self._continue_block(interval, lengths, self.block)
            lengths = advance.lengths
            cycles += advance.cycles
            if advance.stop:
                return advance._replace(cycles=cycles)
        return Advance(lengths, cycles)

    def overload(self, interval: Interval, peaks: np.ndarray, valleys: np.ndarray) -> Advance:
        """Apply one cycle between these levels, and go back to the block that it interrupted."""
        block = self.block or self.sequence.endless_block
        point = int(interval.k_range.argmax())
        peak, valley = float(peaks[point]), float(valleys[point])
        cycle = LoadCycle(valley_before=valley, peak=peak, valley_after=block.lowest, rainflow_valley=valley)
        advance = self._apply_cycle(interval, interval.lengths, cycle)
        if not advance.stop and not self._failure(interval, advance.lengths, block):
            self._change_load(self._tips_under(interval, advance.lengths, block), advance.lengths)
            self.recording = True
        return advance

    def report(self, interval: Interval) -> dict[str, Any]:
        """Each point's rate, and the closure at the fastest tip or at a surface crack's deepest point."""
        if self.block is None:
            self._start_block(interval, interval.lengths, apply_lone_cycle=False)
        rates = np.array([tip.rate for tip in self.tips])
        self.recorded_rate = rates.max()
        if self.crack.source.point_names:
            index = 0
        elif rates.any():
            index = int(rates.argmax())
        else:
            index = int(interval.k_range.argmax())
        tip = self.tips[index]
        equivalent = equivalent_cracks(self.parameters, interval, interval.lengths)[index]
        peak = equivalent.stresses(1.0, 0.0).peak
        has_been_loaded = tip.bars.at_peak.stress.any()
        if not has_been_loaded or peak <= 0:
            return {"rates": rates}
        block = self.block or self.sequence.endless_block
        self.crack.log.details["strip_yield"] = bar_profiles(tip.bars)
        warn_if_sensitive(self.crack.log, tip, equivalent, block)
        return {
            "rates": rates,
            "opening": float(tip.bars.closure_stress("opening") / peak),
            "consuming": float(tip.bars.closure_stress("consuming") / peak),
            "delta_K": equivalent.k_range * (block.highest - block.lowest),
            "delta_K_effective": tip.effective_range,
        }

    def _start_block(self, interval: Interval, lengths: np.ndarray, apply_lone_cycle: bool = True) -> Advance:
        """Start the longest block that the part survives and whose extremes recur often enough."""
        first = round(self.position) % self.sequence.size
        max_recurrence = math.inf if self.block is None else self._max_recurrence(self.tips)
        while True:
            block = self.sequence.block_from(first, max_recurrence)
            failure = self._failure(interval, lengths, block)
            if failure and not block.is_mixed:
                return failure
            if block.cycles == 1 and apply_lone_cycle:
                self.block = block
                self.position = first + 1
                self._end_block()
                return self._apply_cycle(interval, lengths, self.sequence.cycle(first))
            if not failure:
                tips = self._tips_under(interval, lengths, block)
                if self._recurs_often_enough(block, tips):
                    break
            max_recurrence = min(max_recurrence, block.recurrence) / 2
        if self.needs_precrack:
            # The block was chosen for a cut. A precrack under a rare overload would be retarded before that came.
            self.needs_precrack = False
            self.tips = [tip.before_precracking() for tip in self.tips]
            tips = self._tips_under(interval, lengths, block)
        self.block = block
        self.position = first
        self.cycles_left = block.cycles
        self._change_load(tips, lengths)
        growing = [tip for tip in tips if tip.rate]
        self.recording = any(block.cycles * tip.rate > MIN_RECORDED_BLOCK * tip.plastic_zone for tip in growing)
        return Advance(lengths, 0.0)

    def _continue_block(self, interval: Interval, lengths: np.ndarray, block: LoadBlock) -> Advance:
        """Take one step of growth, unless the part fails or nothing grows."""
        if failure := self._failure(interval, lengths, block):
            if not block.is_mixed:
                return failure
            self.block = None  # Shorter blocks will find the cycle at which it fails.
            return Advance(lengths, 0.0)
        rates = self._rates(self.tips)
        if rates.any():
            return self._grow(interval, lengths, block, rates)
        if block.is_endless:
            return Advance(lengths, 0.0, "arrest", arrest_reason(self.tips))
        idle_cycles = self.cycles_left
        self.position += idle_cycles
        self.cycles_left = 0.0
        return Advance(lengths, idle_cycles)

    def _grow(self, interval: Interval, lengths: np.ndarray, block: LoadBlock, rates: np.ndarray) -> Advance:
        """Grow at the present rates, solve the bars there, and count the cycles by the mean of both rates."""
        fastest = int(rates.argmax())
        cycles, shortest_step = self._plan_step(interval, lengths, block, rates)
        while True:
            predicted = lengths + cycles * rates
            step = cycles * rates[fastest]
            is_shortest = step <= NEAR_SHORTEST * shortest_step
            if self._yielding(interval, predicted, block):
                if is_shortest:
                    return Advance(predicted, cycles)  # The next step ends the life there.
            else:
                tips = self._tips_under(interval, predicted, block, sample_valleys=block.is_endless)
                rate_ratio = self._rates(tips)[fastest] / rates[fastest]
                if is_shortest or self.step_control.accepts(rate_ratio):
                    break
            cycles /= 2
        self.step_control.adapt(step, rate_ratio)

        mean_rates = np.array([mean_rate(old.rate, new.rate) for old, new in zip(self.tips, tips)])
        if cycles != self.cycles_left:  # A step to the block's end keeps its cycles, and any other its length.
            cycles = min(step / mean_rates[fastest], self.cycles_left)
        self.tips = tips
        self.cycles_left -= cycles
        self.position = (self.position + cycles) % self.sequence.size
        if not self._recurs_often_enough(block, tips):
            self._end_block()
        equivalent = equivalent_cracks(self.parameters, interval, predicted)[fastest]
        warn_if_sensitive(self.crack.log, tips[fastest], equivalent, block)

        reached = lengths + cycles * mean_rates
        # Rounding must not leave a sliver of the interval.
        at_limit = np.abs(reached - interval.ends) < 1e-13 * reached
        return Advance(np.where(at_limit, interval.ends, reached), cycles)

    def _plan_step(
        self, interval: Interval, lengths: np.ndarray, block: LoadBlock, rates: np.ndarray
    ) -> tuple[float, float]:
        """The cycles of the next step, and the shortest that it may be cut to, in mm."""
        zones = np.array([tip.plastic_zone for tip in self.tips])
        # A mixed block has lost the order of its cycles, so its start isn't sharp, and needs no short steps.
        min_zone_fraction = max(TRIAL_LENGTHS) * RECURRENCE_GROWTH if block.is_mixed and not block.is_endless else 0.0
        plan = self.step_control.plan(lengths, zones, int(rates.argmax()), min_zone_fraction)
        steps = np.minimum(plan.steps, interval.ends - lengths)
        growing = rates > 0
        cycles = float((steps[growing] / rates[growing]).min())
        return min(cycles, self.cycles_left), plan.shortest

    def _apply_cycle(self, interval: Interval, lengths: np.ndarray, cycle: LoadCycle) -> Advance:
        """One cycle as the paper has it: it grows the crack against the closure that its valley leaves."""
        extremes = LoadBlock.constant_amplitude(cycle.peak, min(cycle), 1)
        if failure := self._failure(interval, lengths, extremes):
            return failure
        equivalents = equivalent_cracks(self.parameters, interval, lengths)
        self.tips = [tip.after_cycle(equivalent, cycle) for tip, equivalent in zip(self.tips, equivalents)]
        return Advance(lengths + self._rates(self.tips), 1.0)

    def _tips_under(
        self, interval: Interval, lengths: np.ndarray, block: LoadBlock, sample_valleys: bool = True
    ) -> list[TipClosure]:
        """What the tips would be if a block's cycles brought them to `lengths`."""
        equivalents = equivalent_cracks(self.parameters, interval, lengths)
        return [tip.under_block(equivalent, block, sample_valleys) for tip, equivalent in zip(self.tips, equivalents)]

    def _change_load(self, tips: list[TipClosure], lengths: np.ndarray) -> None:
        """Take up the tips of a new load, and start again with short steps."""
        self.tips = tips
        self.step_control = StepControl(lengths, self.parameters.tip_element, self.parameters.refine)

    def _end_block(self) -> None:
        self.cycles_left = 0
        self.recording = False

    def _failure(self, interval: Interval, lengths: np.ndarray, block: LoadBlock) -> Advance | None:
        """The end of the life, if a block's extremes yield or break the part at these lengths."""
        if reason := self._yielding(interval, lengths, block):
            return Advance(lengths, 0.0, "yield", reason)
        if block.highest >= interval.breaking_levels.min():
            return Advance(lengths, 0.0, "fracture", "The part broke at a = {a:.5g} mm.")
        return None

    def _yielding(self, interval: Interval, lengths: np.ndarray, block: LoadBlock) -> str | None:
        """Why a block's extremes yield more than the model can take at these lengths, if they do."""
        for equivalent in equivalent_cracks(self.parameters, interval, lengths):
            if equivalent.is_loaded and (reason := equivalent.yield_reason(block.highest, block.lowest)):
                return reason
        return None

    def _recurs_often_enough(self, block: LoadBlock, tips: list[TipClosure]) -> bool:
        return block.recurrence <= RECURRENCE_MARGIN * self._max_recurrence(tips)

    def _max_recurrence(self, tips: list[TipClosure]) -> float:
        """The most cycles that may pass between the extremes of a mixed block."""
        length_fraction, min_cycles = MIN_RECURRENCE
        cycles = [
            max(RECURRENCE_GROWTH * tip.plastic_zone, length_fraction * tip.bars.c) / tip.rate
            for tip in tips
            if tip.rate
        ]
        fewest = min(cycles, default=math.inf)
        return max(fewest, min_cycles) / self.parameters.refine

    def _rates(self, tips: list[TipClosure]) -> np.ndarray:
        """Each point's da/dN. It is an error if the law has none."""
        rates = np.array([tip.rate for tip in tips])
        if np.isnan(rates).any():
            raise AnalysisError(NO_RATE.format(a=self.crack.a))
        return rates

    def _record_is_due(self) -> bool:
        """Whether an extra step is to be kept: the rate has changed since the last one, or the block has ended."""
        if not self.recording or self.record_count >= MAX_RECORDS:
            return False
        rate = max(tip.rate for tip in self.tips)
        is_similar = RECORDED_RATE_RATIO * self.recorded_rate <= rate <= self.recorded_rate / RECORDED_RATE_RATIO
        return self.cycles_left < NO_CYCLES or not is_similar

    def _count_record(self) -> None:
        self.record_count += 1
        self.recorded_rate = max(tip.rate for tip in self.tips)
        self.recording = self.cycles_left >= NO_CYCLES
