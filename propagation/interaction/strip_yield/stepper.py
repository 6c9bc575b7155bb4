"""Fatigue growth with strip-yield closure: the crack is taken through one stage of its loads after another."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ....model.errors import AnalysisError
from ...cycles.counting import CycleCounter
from ...life.fatigue_crack import NO_RATE, FatigueCrack
from ...record import first_highest
from ..interface import Advance, Interval
from .equivalent_crack import equivalent_cracks
from .load_blocks import LoadBlock, LoadCycle
from .load_sequence import TRIAL_LENGTHS, LoadSequence, Stage
from .nominal_law import NominalLaw
from .reporting import arrest_reason, bar_profiles, warn_if_precrack_is_rare, warn_if_sensitive, warn_if_unlike_test
from .setup import initial_tips, is_precracked, model_parameters
from .step_size import StepControl, mean_rate
from .tip_closure import TipClosure

INTERVAL_SIZE = 0.02
"""K is taken as linear over this fraction of the crack's length. An interval ends a step, so shorter ones cost time."""
CHANGING_SHARES_INTERVAL = 0.01
"""The same once the levels change, since they lag by half an interval. That moves a life by about 0.5%."""
RECURRENCE_GROWTH = 0.005
"""Unequal cycles go together while the crack grows about this fraction of the plastic zone between their extremes.

Larger stages are quicker, and lose more of the loads' order: docs/validation.md compares with none.
"""
MIN_RECURRENCE = (2e-4, 20)
"""Or by this fraction of its length, or for this many slots: these keep the work finite where the zone is tiny."""
RECURRENCE_MARGIN = 2
"""A stage stands until it passes those limits by this factor, so that a small change of rate doesn't end it."""
NO_CYCLES = 1e-6
"""A stage with fewer cycles left than this is finished: they are rounding error."""
NEAR_SHORTEST = 1.5
"""A step within this factor of the shortest isn't halved again."""

# Extra steps are kept in the result, so that its plots show the transient after a change of load.
RECORDED_RATE_RATIO = 0.9
"""One is kept when the rate has changed by this factor, either way."""
MIN_RECORDED_STAGE = 0.1
"""But only in a stage that grows the crack by this fraction of the plastic zone."""
MAX_RECORDS = 4000
"""And only so many, to bound the result's size."""


class StripYieldStepper:
    """A `Stepper` with one set of bar elements for each growing point."""

    interval_size = INTERVAL_SIZE
    # These need the loads, and are set at the first interval.
    sequence: LoadSequence
    step_control: StepControl

    def __init__(self, crack: FatigueCrack) -> None:
        settings = crack.fatigue.interaction
        assert settings is not None
        self.crack = crack
        self.settings = settings
        self.counter = CycleCounter(crack.history)
        self.parameters = model_parameters(crack, settings)
        self.tips: list[TipClosure] = []
        self.first_cycle_rows: list[tuple[int, int]] = []
        """The rows of each point's first peak and valley."""
        self.stage: Stage | None = None
        self.position = 0.0
        """How far the pass has been applied, in load cycles as the counter has them."""
        self.time = 0.0
        """The same in `sequence`, which keeps its place within a load cycle when the cycles are counted again."""
        self.cycles_left = 0.0
        """The load cycles that remain of the stage."""
        self.has_had_overload = False
        self.recording = False
        """Whether extra steps are being kept along the stage's transient."""
        self.record_count = 0
        self.recorded_rate = 0.0
        """The rate at the last step that was kept."""

    def advance(self, interval: Interval) -> Advance:
        """Apply stages until the interval or the life ends, or until an extra step is to be kept."""
        self._follow_loads(interval)
        self._grow_references(interval)
        lengths = interval.lengths
        cycles = 0.0
        while (lengths < interval.ends).all():
            if self._record_is_due():
                self._count_record()
                return Advance(lengths, cycles, record=True)
            if self.stage is None or self.cycles_left < NO_CYCLES:
                advance = self._start_stage(interval, lengths)
            else:
                advance = self._continue_stage(interval, lengths, self.stage)
            lengths = advance.lengths
            cycles += advance.cycles
            if advance.stop:
                return advance._replace(cycles=cycles)
        return Advance(lengths, cycles)

    def overload(self, interval: Interval, peaks: np.ndarray, valleys: np.ndarray) -> Advance:
        """Apply one cycle between these levels at each point, and go back to the stage that it interrupted."""
        self._follow_loads(interval)
        stage = self.stage or self.sequence.endless
        if stage is self.stage and stage.is_only(peaks, valleys):
            return Advance(interval.lengths + self._rates(self.tips), 1.0)
        self.has_had_overload = True
        # The load goes to its valley first, so a point that opens in that half has its peak first.
        leading = first_highest((interval.k_min + interval.k_range).tolist())
        levels = self.sequence.levels
        peaks_first = levels[:, levels[leading].argmax()] < levels[:, levels[leading].argmin()]
        cycles = []
        for peak, valley, block, is_peak_first in zip(peaks.tolist(), valleys.tolist(), stage.blocks, peaks_first):
            usual = min(block.lowest, peak)
            before, after = (usual, valley) if is_peak_first else (valley, usual)
            cycles.append([LoadCycle(before, peak, after, rainflow_valley=valley)] if peak > valley else [])
        advance = self._apply_cycles(interval, interval.lengths, cycles, 1.0)
        if not advance.stop and not self._failure(interval, advance.lengths, stage.blocks):
            self._change_load(self._tips_under(interval, advance.lengths, stage), advance.lengths)
            self.recording = True
        return advance

    def report(self, interval: Interval) -> dict[str, Any]:
        """Each point's rate, and the closure at the fastest tip or at a surface crack's deepest point."""
        self._follow_loads(interval)
        if self.stage is None:
            self._start_stage(interval, interval.lengths, apply_lone_slot=False)
        rates = np.array([tip.rate for tip in self.tips])
        self.recorded_rate = rates.max()
        index = self.crack.leading_point(rates, interval.k_range)
        tip = self.tips[index]
        equivalent = equivalent_cracks(self.parameters, interval, interval.lengths)[index]
        peak = equivalent.stresses(1.0, 0.0).peak
        has_been_loaded = tip.bars.at_peak.stress.any()
        if not has_been_loaded or peak <= 0:
            return {"rates": rates}
        stage = self.stage or self.sequence.endless
        block = stage.blocks[index]
        self.crack.log.details["strip_yield"] = bar_profiles(tip.bars)
        warn_if_sensitive(self.crack.log, tip, equivalent, block, stage)
        if stage.is_endless and is_precracked(self.settings) and not self.has_had_overload:
            warn_if_unlike_test(self.crack.log, tip, equivalent, block, self.settings.test_stress)
        return {
            "rates": rates,
            "opening": float(tip.bars.closure_stress("opening") / peak),
            "consuming": float(tip.bars.closure_stress("consuming") / peak),
            "delta_K": equivalent.k_range * (block.highest - block.lowest),
            "delta_K_effective": tip.effective_range,
        }

    def _follow_loads(self, interval: Interval) -> None:
        """Take up the counter's levels, which change with the load cases' shares in K."""
        if not self.tips:
            self.sequence = LoadSequence(self.counter)
            self.first_cycle_rows = self.sequence.first_cycle_rows()
            equivalents = equivalent_cracks(self.parameters, interval, interval.lengths)
            tips = initial_tips(self.crack, self.settings, equivalents, self._first_cycles())
            self._change_load(tips, interval.lengths)
            if is_precracked(self.settings):
                for point, (equivalent, cycle) in enumerate(zip(equivalents, self._first_cycles())):
                    warn_if_precrack_is_rare(self.crack.log, equivalent, cycle, self.counter.counted.of_point(point)[0])
        elif self.sequence.levels is not self.counter.levels:
            self.interval_size = CHANGING_SHARES_INTERVAL
            old, self.sequence = self.sequence, LoadSequence(self.counter)
            self._move_to(self.sequence.position_from(old, self.time))
            if self.stage and self.cycles_left >= NO_CYCLES:
                self.stage = self.sequence.revalued(old, self.stage)

    def _first_cycles(self) -> list[LoadBlock]:
        """Each point's first cycle, at the present levels."""
        pairs = zip(self.sequence.levels, self.first_cycle_rows)
        return [LoadBlock.constant_amplitude(*levels[list(rows)].tolist()) for levels, rows in pairs]

    def _grow_references(self, interval: Interval) -> None:
        """Calibrate nominal constants as far as the interval goes."""
        equivalents = equivalent_cracks(self.parameters, interval, interval.ends)
        for tip, equivalent, cycle in zip(self.tips, equivalents, self._first_cycles()):
            if isinstance(tip.law, NominalLaw):
                tip.law.grow_reference(equivalent, cycle.highest, cycle.lowest)

    def _move_to(self, time: float) -> None:
        self.position = self.time = time % self.sequence.size

    def _start_stage(self, interval: Interval, lengths: np.ndarray, apply_lone_slot: bool = True) -> Advance:
        """Start the longest stage that the part survives and whose extremes recur often enough."""
        sequence = self.sequence
        first = sequence.slot_at(self.time)
        max_recurrence = self._max_recurrence(self.tips)
        while True:
            stage = sequence.stage_from(first, max_recurrence)
            if self.crack.cycles == 0 and self.stage is None:
                stage = sequence.at_first_use(stage)
            failure = self._failure(interval, lengths, stage.blocks)
            if failure and not stage.recurrence:
                return failure
            if stage.is_lone and apply_lone_slot:
                self.stage = stage
                self._move_to(sequence.times[stage.end])
                self._end_stage()
                return self._apply_cycles(interval, lengths, sequence.cycles_in(first), stage.cycles)
            if not failure:
                tips = self._tips_under(interval, lengths, stage)
                if self._recurs_often_enough(stage, tips):
                    break
            max_recurrence = min(max_recurrence, stage.recurrence) / 2
        self.stage = stage
        self._move_to(sequence.times[first])
        self.cycles_left = stage.cycles
        self._change_load(tips, lengths)
        growing = [tip for tip in tips if tip.rate]
        self.recording = any(stage.cycles * tip.rate > MIN_RECORDED_STAGE * tip.plastic_zone for tip in growing)
        return Advance(lengths, 0.0)

    def _continue_stage(self, interval: Interval, lengths: np.ndarray, stage: Stage) -> Advance:
        """Take one step of growth, unless the part fails or nothing grows."""
        if failure := self._failure(interval, lengths, stage.blocks):
            if not stage.recurrence:
                return failure
            self.stage = None  # Shorter stages will find the cycle at which it fails.
            return Advance(lengths, 0.0)
        rates = self._rates(self.tips)
        if rates.any():
            return self._grow(interval, lengths, stage, rates)
        if stage.is_endless:
            return Advance(lengths, 0.0, "arrest", arrest_reason(self.tips))
        idle_cycles = self.cycles_left
        self._move_to(self.time + idle_cycles)
        self.cycles_left = 0.0
        return Advance(lengths, idle_cycles)

    def _grow(self, interval: Interval, lengths: np.ndarray, stage: Stage, rates: np.ndarray) -> Advance:
        """Grow at the present rates, solve the bars there, and count the cycles by the mean of both rates."""
        fastest = int(rates.argmax())
        cycles, shortest_step = self._plan_step(interval, lengths, stage, rates)
        while True:
            predicted = lengths + cycles * rates
            step = cycles * rates[fastest]
            is_shortest = step <= NEAR_SHORTEST * shortest_step
            if self._yielding(interval, predicted, stage.blocks):
                if is_shortest:
                    return Advance(predicted, cycles)  # The next step ends the life there.
            else:
                tips = self._tips_under(interval, predicted, stage, sample_valleys=stage.is_endless)
                rate_ratio = self._rates(tips)[fastest] / rates[fastest]
                if is_shortest or self.step_control.accepts(rate_ratio):
                    break
            cycles /= 2
        self.step_control.adapt(step, rate_ratio)

        mean_rates = np.array([mean_rate(old.rate, new.rate) for old, new in zip(self.tips, tips)])
        if cycles != self.cycles_left:  # A step to the stage's end keeps its cycles, and any other its length.
            cycles = min(step / mean_rates[fastest], self.cycles_left)
        self.tips = tips
        self.cycles_left -= cycles
        self._move_to(self.time + cycles)
        if not self._recurs_often_enough(stage, tips):
            self._end_stage()
        equivalent = equivalent_cracks(self.parameters, interval, predicted)[fastest]
        warn_if_sensitive(self.crack.log, tips[fastest], equivalent, stage.blocks[fastest], stage)

        reached = lengths + cycles * mean_rates
        # Rounding must not leave a sliver of the interval.
        at_limit = np.abs(reached - interval.ends) < 1e-13 * reached
        return Advance(np.where(at_limit, interval.ends, reached), cycles)

    def _plan_step(
        self, interval: Interval, lengths: np.ndarray, stage: Stage, rates: np.ndarray
    ) -> tuple[float, float]:
        """The cycles of the next step, and the shortest that it may be cut to, in mm."""
        zones = np.array([tip.plastic_zone for tip in self.tips])
        # A mixed stage has lost the order of its cycles, so its start isn't sharp, and needs no short steps.
        min_zone_fraction = max(TRIAL_LENGTHS) * RECURRENCE_GROWTH if stage.is_mixed and not stage.is_endless else 0.0
        plan = self.step_control.plan(lengths, zones, int(rates.argmax()), min_zone_fraction)
        steps = np.minimum(plan.steps, interval.ends - lengths)
        growing = rates > 0
        cycles = float((steps[growing] / rates[growing]).min())
        return min(cycles, self.cycles_left), plan.shortest

    def _apply_cycles(
        self, interval: Interval, lengths: np.ndarray, cycles: list[list[LoadCycle]], load_cycles: float
    ) -> Advance:
        """Each point's cycles as the paper has them: one grows the crack against the closure that its valley leaves."""
        if failure := self._failure(interval, lengths, [LoadBlock.enclosing(own) for own in cycles]):
            return failure
        points = zip(self.tips, equivalent_cracks(self.parameters, interval, lengths), cycles)
        self.tips = [tip.after_cycles(equivalent, own, load_cycles) for tip, equivalent, own in points]
        return Advance(lengths + load_cycles * self._rates(self.tips), load_cycles)

    def _tips_under(
        self, interval: Interval, lengths: np.ndarray, stage: Stage, sample_valleys: bool = True
    ) -> list[TipClosure]:
        """What the tips would be if a stage's cycles brought them to `lengths`."""
        points = zip(self.tips, equivalent_cracks(self.parameters, interval, lengths), stage.blocks)
        return [tip.under_block(equivalent, block, sample_valleys) for tip, equivalent, block in points]

    def _change_load(self, tips: list[TipClosure], lengths: np.ndarray) -> None:
        """Take up the tips of a new load, and start again with short steps."""
        self.tips = tips
        tip_elements = np.array([tip.bars.parameters.tip_element for tip in tips])
        self.step_control = StepControl(lengths, tip_elements, self.parameters.refine)

    def _end_stage(self) -> None:
        self.cycles_left = 0
        self.recording = False

    def _failure(self, interval: Interval, lengths: np.ndarray, blocks: Sequence[LoadBlock]) -> Advance | None:
        """The end of the life, if the extremes of each point's block yield or break the part at these lengths."""
        if reason := self._yielding(interval, lengths, blocks):
            return Advance(lengths, 0.0, "yield", reason)
        if any(
            not block.is_at_rest and block.highest >= level for block, level in zip(blocks, interval.breaking_levels)
        ):
            return Advance(lengths, 0.0, "fracture", "The part broke at a = {a:.5g} mm.")
        return None

    def _yielding(self, interval: Interval, lengths: np.ndarray, blocks: Sequence[LoadBlock]) -> str | None:
        """Why the extremes of a point's block yield more than the model can take at these lengths, if they do."""
        for equivalent, block in zip(equivalent_cracks(self.parameters, interval, lengths), blocks):
            is_cycled = equivalent.is_loaded and not block.is_at_rest
            if is_cycled and (reason := equivalent.yield_reason(block.highest, block.lowest)):
                return reason
        return None

    def _recurs_often_enough(self, stage: Stage, tips: list[TipClosure]) -> bool:
        return stage.recurrence <= RECURRENCE_MARGIN * self._max_recurrence(tips)

    def _max_recurrence(self, tips: list[TipClosure]) -> float:
        """The most load cycles that may pass between each point's extremes in a mixed stage."""
        length_fraction, min_slots = MIN_RECURRENCE
        cycles = [
            max(RECURRENCE_GROWTH * tip.plastic_zone, length_fraction * tip.bars.c) / tip.rate
            for tip in tips
            if tip.rate
        ]
        fewest = max(min(cycles, default=math.inf), min_slots * self.sequence.mean_slot)
        return fewest / self.parameters.refine

    def _rates(self, tips: list[TipClosure]) -> np.ndarray:
        """Each point's da/dN. It is an error if the law has none."""
        rates = np.array([tip.rate for tip in tips])
        if np.isnan(rates).any():
            raise AnalysisError(NO_RATE.format(a=self.crack.a))
        return rates

    def _record_is_due(self) -> bool:
        """Whether an extra step is to be kept: the rate has changed since the last one, or the stage has ended."""
        if not self.recording or self.record_count >= MAX_RECORDS:
            return False
        rate = max(tip.rate for tip in self.tips)
        is_similar = RECORDED_RATE_RATIO * self.recorded_rate <= rate <= self.recorded_rate / RECORDED_RATE_RATIO
        return self.cycles_left < NO_CYCLES or not is_similar

    def _count_record(self) -> None:
        self.record_count += 1
        self.recorded_rate = max(tip.rate for tip in self.tips)
        self.recording = self.cycles_left >= NO_CYCLES
