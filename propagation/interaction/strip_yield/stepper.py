"""Fatigue growth with strip-yield closure: which cycles go together, and how far the crack moves between solutions."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ....model.errors import AnalysisError
from ...life.fatigue_crack import NO_RATE, FatigueCrack
from ...sources.source import Advance, Patch
from .blocks import Block, Cycle, Spell
from .point import Place, Point, mean_rate
from .setup import first_points, is_precracked, profiles, warn_if_sensitive

LUMP = 0.005
"""Unequal cycles go together while the crack grows about this part of the plastic zone between their extremes."""
LEAST_GAP = (2e-4, 20)
"""Or by this part of its length, or for this many cycles: these keep the work finite where the zone is tiny."""
FIRST_STEP = 0.004
"""The first step after a change of load, over the plastic zone."""
WIDENING = 0.25
"""A later step, over the growth since that change."""
RATE_CHANGE = 0.15
"""The change of ln da/dN that a step aims for. One with three times as much is taken again."""
MOST_RECORDS = 4000


class StripStepper:
    """A `source.Stepper` with one strip for each growing point. `growth.refine` divides all the sizes above."""

    patch_size = 0.02

    def __init__(self, crack: FatigueCrack) -> None:
        self.crack, self.refine, self.block = crack, crack.growth.refine, Block(crack.fatigue)
        self.points = first_points(crack)
        self.sheet = self.points[0].strip.sheet
        self.needs_precrack = is_precracked(crack.fatigue)
        self.spell: Spell | None = None
        self.position = 0.0
        """The place in the block, in cycles."""
        self.left = 0.0
        """The cycles that remain of the spell."""
        self.start = crack.lengths
        """Where the strips were when the load last changed."""
        self.longest = math.inf
        """The longest step that the last change of rate allows, in mm."""
        self.shown = False
        """Whether the spell is long enough for steps to be kept along its transient."""
        self.records, self.recorded = 0, 0.0
        """How many steps were asked for, and the rate at the last one kept."""

    def advance(self, patch: Patch) -> Advance:
        lengths, cycles = patch.lengths, 0.0
        while (lengths < patch.limits).all():
            if self._worth_keeping():
                return Advance(lengths, cycles, record=True)
            if self.spell is None or self.left < 1e-6:
                done = self._begin(patch, lengths)
            else:
                done = self._step(patch, lengths, self.spell)
            lengths, cycles = done.lengths, cycles + done.cycles
            if done.stop:
                return done._replace(cycles=cycles)
        return Advance(lengths, cycles)

    def overload(self, patch: Patch, peak: float, valley: float) -> Advance:
        spell = self.spell or self.block.whole
        done = self._single(patch, patch.lengths, Cycle(valley, peak, spell.low, valley))
        if not done.stop and not self._ending(patch, done.lengths, spell):
            self._enter(self._entered(patch, done.lengths, spell), done.lengths)
            self.shown = True
        return done

    def report(self, patch: Patch) -> dict[str, Any]:
        if self.spell is None:
            self._begin(patch, patch.lengths, dry=True)
        rates, places = np.array([point.rate for point in self.points]), _places(patch, patch.lengths)
        index = 0 if self.crack.source.points else int(np.argmax(rates if rates.any() else np.abs(patch.k)))
        point, self.recorded = self.points[index], rates.max()
        peak = places[index].stresses(self.sheet, *self.crack.fatigue.span)[0]
        fields: dict[str, Any] = {"rates": rates}
        if point.strip.at_peak[1].any() and peak > 0:
            self.crack.log.details["strip_yield"] = profiles(point.strip)
            fields |= {name: float(point.strip.closure_stress(name) / peak) for name in ("opening", "consuming")}
            spell = self.spell or self.block.whole
            warn_if_sensitive(self.crack.log, point, places[index], spell)
            fields |= {"delta_K": abs(places[index].k) * (spell.high - spell.low), "delta_K_effective": point.effective}
        return fields

    def _begin(self, patch: Patch, lengths: np.ndarray, dry: bool = False) -> Advance:
        """Start the longest spell that is safe and, if mixed, short. A lone cycle is applied at once, unless `dry`."""
        block, first = self.block, round(self.position) % self.block.size
        lump = math.inf if self.spell is None else self._lump(self.points)
        while True:
            spell = block.spell(first, lump)
            ending = self._ending(patch, lengths, spell)
            if ending and not spell.mixed:
                return ending
            if spell.cycles == 1 and not dry:
                self.spell, self.position, self.left, self.shown = spell, first + 1, 0, False
                return self._single(patch, lengths, block.cycle(first))
            if not ending:
                points = self._entered(patch, lengths, spell)
                if spell.gap <= 2 * self._lump(points):
                    break
            lump = min(lump, spell.gap) / 2
        if self.needs_precrack:
            # The spell was chosen for a cut. A precrack under a rare overload would be retarded before that came.
            self.points, self.needs_precrack = [point.seed() for point in self.points], False
            points = self._entered(patch, lengths, spell)
        self.spell, self.position, self.left = spell, first, spell.cycles
        self._enter(points, lengths)
        self.shown = any(point.rate and spell.cycles * point.rate > 0.1 * point.zone for point in points)
        return Advance(lengths, 0.0)

    def _entered(self, patch: Patch, lengths: np.ndarray, spell: Spell) -> list[Point]:
        pairs = zip(self.points, _places(patch, lengths))
        return [point.cycled(at, spell.high, spell.low).rated(at, spell) for point, at in pairs]

    def _enter(self, points: list[Point], lengths: np.ndarray) -> None:
        self.points, self.start, self.longest = points, lengths, math.inf

    def _single(self, patch: Patch, lengths: np.ndarray, cycle: Cycle) -> Advance:
        """One cycle as the paper has it: it grows the crack against the closure that its valley leaves."""
        if ending := self._ending(patch, lengths, Spell.steady(cycle.peak, min(cycle), 1)):
            return ending
        pairs = zip(self.points, _places(patch, lengths))
        self.points = [point.after_one(at, cycle) for point, at in pairs]
        return Advance(lengths + self._rates(self.points), 1.0)

    def _step(self, patch: Patch, lengths: np.ndarray, spell: Spell) -> Advance:
        """Grow at the present rates, solve the strips there, and count the cycles by the mean of both rates."""
        if ending := self._ending(patch, lengths, spell):
            if not spell.mixed:
                return ending
            self.spell = None
            return Advance(lengths, 0.0)
        rates = self._rates(self.points)
        if not rates.any():
            return self._stand(lengths, spell)
        lead = int(rates.argmax())
        cycles, shortest = self._plan(patch, lengths, spell, rates)
        while True:
            ends, last_try = lengths + cycles * rates, cycles * rates[lead] <= 1.5 * shortest
            if self._ending(replace(patch, highest=math.inf, lowest=-math.inf), ends, spell):
                if last_try:
                    return Advance(ends, cycles)
            else:
                pairs, probe = zip(self.points, _places(patch, ends)), spell.cycles == math.inf
                points = [point.cycled(at, spell.high, spell.low).rated(at, spell, probe) for point, at in pairs]
                ratio = self._rates(points)[lead] / rates[lead]
                change = abs(math.log(ratio)) * self.refine / RATE_CHANGE if ratio else math.inf
                if change <= 3 or last_try:
                    break
            cycles /= 2
        if change > 0.5 or cycles * rates[lead] > self.longest / 2:
            self.longest = cycles * rates[lead] / max(change, 0.5)
        means = np.array([mean_rate(old.rate, new.rate) for old, new in zip(self.points, points)])
        finishes = cycles == self.left
        cycles = self.left if finishes else min(cycles * rates[lead] / means[lead], self.left)
        reached = lengths + cycles * means
        self.points, self.left = points, self.left - cycles
        self.position = (self.position + cycles) % self.block.size
        if spell.gap > 2 * self._lump(points):
            self.left, self.shown = 0, False
        warn_if_sensitive(self.crack.log, points[lead], _places(patch, ends)[lead], spell)
        # Rounding must not leave a sliver of the patch.
        reached = np.where(np.abs(reached - patch.limits) < 1e-13 * reached, patch.limits, reached)
        return Advance(reached, cycles)

    def _plan(self, patch: Patch, lengths: np.ndarray, spell: Spell, rates: np.ndarray) -> tuple[float, float]:
        """The next step's cycles, and the shortest step in mm: below it, a change of rate is mostly the bars' error."""
        lead, moving, zones = rates.argmax(), rates > 0, np.array([point.zone for point in self.points])
        steps = np.maximum(FIRST_STEP * zones, WIDENING * (lengths - self.start))
        steps = np.maximum(steps, 0.2 * self.sheet.tip_element) / self.refine
        shortest = min(steps[lead], max(zones[lead] / 4, lengths[lead] / 40) / self.refine) / 25
        if spell.mixed and spell.cycles < math.inf:  # Its start is no sharper than its gaps.
            steps = np.maximum(steps, 16 * LUMP * zones / self.refine)
        steps[lead] = min(steps[lead], max(self.longest, shortest))
        cycles = np.minimum(steps, patch.limits - lengths)[moving] / rates[moving]
        return min(float(cycles.min()), self.left), shortest

    def _stand(self, lengths: np.ndarray, spell: Spell) -> Advance:
        """Pass the rest of a spell in which nothing grows."""
        if spell.cycles == math.inf:
            cause = f"the {self.points[0].range_from} stress has reached the peak"
            if any(point.effective for point in self.points):
                cause = "no effective range is above the law's threshold"
            elif not any(point.strip.at_peak[1][point.strip.tip] > 0 for point in self.points):
                cause = "no load opens it"
            return Advance(lengths, 0.0, "arrest", f"The crack stopped at a = {{a:.5g}} mm: {cause}.")
        cycles, self.left = self.left, 0.0
        self.position += cycles
        return Advance(lengths, cycles)

    def _ending(self, patch: Patch, lengths: np.ndarray, spell: Spell) -> Advance | None:
        for place in _places(patch, lengths):
            if (place.k or place.steady) and (reason := place.past_yield(self.sheet, spell.high, spell.low)):
                return Advance(lengths, 0.0, "yield", reason)
        if spell.high >= patch.highest or spell.low <= patch.lowest:
            return Advance(lengths, 0.0, "fracture", "The part broke at a = {a:.5g} mm.")
        return None

    def _lump(self, points: list[Point]) -> float:
        """The gap that a mixture may have, in cycles."""
        cycles = [max(LUMP * point.zone, LEAST_GAP[0] * point.strip.c) / point.rate for point in points if point.rate]
        return max(min(cycles, default=math.inf), LEAST_GAP[1]) / self.refine

    def _rates(self, points: list[Point]) -> np.ndarray:
        rates = np.array([point.rate for point in points])
        if np.isnan(rates).any():
            raise AnalysisError(NO_RATE.format(a=self.crack.a))
        return rates

    def _worth_keeping(self) -> bool:
        """Whether the rate has changed since the last step that was kept, or a spell that is being shown has ended."""
        rate = max(point.rate for point in self.points)
        changed = self.left < 1e-6 or not 0.9 * self.recorded <= rate <= self.recorded / 0.9
        if keep := changed and self.shown and self.records < MOST_RECORDS:
            self.records, self.recorded, self.shown = self.records + 1, rate, self.left >= 1e-6
        return keep


def _places(patch: Patch, lengths: np.ndarray) -> list[Place]:
    grown = lengths - patch.lengths
    k, steady = patch.k + patch.k_slope @ grown, patch.steady + patch.steady_slope @ grown
    return list(map(Place, lengths.tolist(), (patch.ligaments - grown).tolist(), k.tolist(), steady.tolist()))
