"""Closure at one growing point of a crack, and the growth rate that it allows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .bars import BarElements
from .calibration import PRECRACK_START
from .equivalent_crack import EquivalentCrack, StressCycle
from .load_blocks import LoadBlock, LoadCycle
from .nominal_law import NominalLaw, widened

MIN_EFFECTIVE_RANGE = 1e-3
"""An effective range below this fraction of the peak is within the error of the closure stress, and counts as none."""

# Each sampled valley costs one more cycle of the bars, so these choices trade time against detail.
VALLEY_QUANTILES = np.array([0.25, 0.65, 0.95])
"""The valleys of a mixed block at which closure is solved, as quantiles of the damage."""
MIN_VALLEY_SPACING = 0.02
"""A valley is skipped if it is within this fraction of the block's range of the last one solved."""
SIMILAR_VALLEYS = 0.1
"""The cycles whose valleys are within this fraction of that range of a sampled one give it their mean peak."""

EffectiveLaw = Callable[[np.ndarray, np.ndarray, float], np.ndarray]
"""da/dN from K_max, the effective range and the crack's length."""


class ValleyEffect(NamedTuple):
    """How far the closure stress rises, against how far a cycle's valley is above its block's lowest, in MPa."""

    valley_rises: np.ndarray
    closure_rises: np.ndarray


NO_VALLEY_EFFECT = ValleyEffect(np.zeros(1), np.zeros(1))


@dataclass(frozen=True)
class TipClosure:
    """A point's bar elements at their last valley, and what they give for the cycles of a load block."""

    bars: BarElements
    law: EffectiveLaw
    range_from: str
    rate: float = 0.0
    """The mean da/dN, in mm a load cycle."""
    effective_range: float = 0.0
    """The mean effective ΔK in MPa√m, each cycle counting by the growth that it makes."""
    valley_effect: ValleyEffect = NO_VALLEY_EFFECT

    @property
    def plastic_zone(self) -> float:
        """Its length, in mm."""
        return self.bars.d - self.bars.c

    def precracked(self, crack: EquivalentCrack, block: LoadBlock) -> "TipClosure":
        """With the steady wake of a crack that has grown from next to nothing under a block."""
        seed = BarElements(self.bars.parameters, PRECRACK_START * self.bars.c)
        return replace(self, bars=seed).under_block(crack, block)

    def under_block(self, crack: EquivalentCrack, block: LoadBlock, sample_valleys: bool = True) -> "TipClosure":
        """After a block's cycles have brought the point to the length of `crack`, with their rate there.

        Without `sample_valleys`, the last `valley_effect` is used again.
        """
        if block.is_at_rest:
            return replace(self, rate=0.0, effective_range=0.0)
        tip = self._fit_for(crack, block)
        bars = tip.bars.copy()
        bars.cycle(*crack.stresses(block.highest, block.lowest), crack.length)
        return tip._with_rate(bars, crack, block, sample_valleys)

    def _fit_for(self, crack: EquivalentCrack, block: LoadBlock) -> "TipClosure":
        """With nominal constants the tip element suits the first cycle, and a later block may be far larger."""
        if not block.is_mixed or not isinstance(self.law, NominalLaw):
            return self
        k_range = (block.highest - block.lowest) * crack.k_range
        parameters = widened(self.bars.parameters, k_range, widest=crack.parameters.tip_element)
        if parameters is self.bars.parameters:
            return self
        return replace(self, bars=self.bars.with_parameters(parameters), law=self.law.for_bars(parameters))

    def after_cycles(self, crack: EquivalentCrack, cycles: list[LoadCycle], load_cycles: float) -> "TipClosure":
        """After a few cycles or none, one by one, which take so many `load_cycles`."""
        tip, growth = replace(self, effective_range=0.0), 0.0
        for cycle in cycles:
            tip = tip._after_cycle(crack, cycle)
            growth += tip.rate
        return replace(tip, rate=growth / load_cycles)

    def _after_cycle(self, crack: EquivalentCrack, cycle: LoadCycle) -> "TipClosure":
        """After one cycle, with its growth as the rate. The bars follow the loads; the range is rainflow's."""
        bars = self._unloaded_bars(crack, cycle.peak, min(cycle.valley_before, cycle.rainflow_valley))
        rated = self._with_rate(bars, crack, LoadBlock.constant_amplitude(cycle.peak, cycle.rainflow_valley))
        if cycle.rainflow_valley < cycle.valley_before:
            bars = self._unloaded_bars(crack, cycle.peak, cycle.valley_before)
        bars.cycle(*crack.stresses(cycle.peak, cycle.valley_after), crack.length)
        return replace(rated, bars=bars)

    def _unloaded_bars(self, crack: EquivalentCrack, peak: float, valley: float) -> BarElements:
        """A copy of the bars, at the low point of a cycle between two load factors."""
        bars = self.bars.copy()
        bars.unload(crack.stresses(peak, valley).valley)
        return bars

    def _with_rate(
        self, bars: BarElements, crack: EquivalentCrack, block: LoadBlock, sample_valleys: bool = True
    ) -> "TipClosure":
        """With new bars, and the growth that a block's cycles make against their closure stress."""
        closure = bars.closure_stress(self.range_from)
        cycle_closures: float | np.ndarray = closure
        stresses = crack.stresses(block.peaks, block.valleys)
        peaks, valleys = stresses
        valley_effect = self.valley_effect
        if block.is_mixed:
            lowest = crack.stresses(block.highest, block.lowest).valley
            if sample_valleys:
                valley_effect = _sample_valleys(bars, self.range_from, stresses, block.frequencies, lowest, closure)
            cycle_closures = _closure_of_each(valley_effect, closure, valleys - lowest)

        stress_ranges = peaks - np.maximum(cycle_closures, valleys)
        grows = (stress_ranges > MIN_EFFECTIVE_RANGE * peaks) & (peaks > 0)
        k_per_stress = crack.parameters.k_per_stress(crack.length)
        k_max = peaks[grows] * k_per_stress
        k_ranges = stress_ranges[grows] * k_per_stress
        growth = block.frequencies[grows] * self.law(k_max, k_ranges, crack.length)
        rate = float(growth.sum())
        effective_range = growth @ k_ranges / rate if rate else k_ranges.max(initial=0)
        return TipClosure(bars, self.law, self.range_from, rate, float(effective_range), valley_effect)


def _sample_valleys(
    bars: BarElements, range_from: str, stresses: StressCycle, frequencies: np.ndarray, lowest: float, closure: float
) -> ValleyEffect:
    """Closure depends on a cycle's own valley. So try a typical cycle at a few valleys, on copies of the bars.

    `closure` is the closure stress after the block's `lowest` stress.
    """
    peaks, valleys = stresses
    ranges = np.maximum(peaks - np.maximum(valleys, closure), 0)
    # The cube only says which cycles matter, so it needn't be the law's own power.
    damage = frequencies * ranges * ranges * ranges
    if not damage.any():
        return NO_VALLEY_EFFECT
    order = valleys.argsort(kind="stable")
    cumulative_damage = damage[order].cumsum()
    sampled = order[cumulative_damage.searchsorted(VALLEY_QUANTILES * cumulative_damage[-1])]
    whole_range = peaks.max() - lowest
    valley_rises, closure_rises = [0.0], [0.0]
    for valley in valleys[sampled].tolist():
        if valley - lowest > valley_rises[-1] + MIN_VALLEY_SPACING * whole_range:
            weights = damage * (np.abs(valleys - valley) <= SIMILAR_VALLEYS * whole_range)
            typical_peak = float(weights @ peaks / weights.sum())
            trial = bars.copy()
            trial.cycle(typical_peak, valley)
            valley_rises.append(valley - lowest)
            closure_rises.append(trial.closure_stress(range_from) - closure)
    return ValleyEffect(np.array(valley_rises), np.array(closure_rises))


def _closure_of_each(effect: ValleyEffect, closure: float, valley_rises: np.ndarray) -> np.ndarray:
    """Each cycle's closure stress. Past the highest sampled valley, it rises as much as the valley does."""
    interpolated = np.interp(valley_rises, effect.valley_rises, effect.closure_rises)
    past_samples = np.maximum(valley_rises - effect.valley_rises[-1], 0)
    return closure + interpolated + past_samples
