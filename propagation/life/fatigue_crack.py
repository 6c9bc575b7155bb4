"""A crack on its way through a fatigue life: where it is, how fast it grows, and what can end it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.errors import AnalysisError, InputError
from ...model.material import least_toughness
from ...model.part import Part
from ...model.settings import MAX_STEPS, Growth
from ..cycles.counting import minor_cycles
from ..cycles.fatigue import Fatigue
from ..cycles.load_history import LoadHistory
from ..interaction.retardation import plastic_zone_size, wheeler, willenborg
from ..laws.equations import FORMAN, NASGRO, SAMPLED, TINY
from ..record import Log, Step, Tip, has_broken_through
from ..sources.equivalent import MajorCycle, in_states, level_of, major_cycle
from ..sources.interface import GrowthLimit, KSource
from ..tip_regions import sides_of, toughness_at, yield_stress_at

STEP_SPACING = 0.04
"""The relative growth from one kept step to the next, unless the user gives an increment: enough for smooth plots."""
LEAST_LIGAMENT = 0.02
"""As a share of the crack's length. Steps shrink with the ligament down to this, and so can reach the edge."""
MOST_RESERVE = 1e3
"""A limit load further off than this factor counts as this far, so that a margin can be interpolated."""

SIZE = "{a:.5g}"
"""Stands in a reason for the size at which the life ends."""
ARREST = f"The crack stopped at a = {SIZE} mm: no cycle opens it enough to grow."
NO_RATE = f"fatigue.law gave no number at a = {SIZE} mm; it must return 0 where the crack doesn't grow."
TOO_FINE = f"is so small that the life takes more than {MAX_STEPS:,} steps"
ENDLESS = "The crack grows without end: give growth.final_a."


class FatigueCrack:
    """The state of a life. Its `source` may be swapped for one that carries on from it."""

    def __init__(
        self,
        source: KSource,
        history: LoadHistory,
        part: Part,
        growth: Growth,
        fatigue: Fatigue,
        log: Log,
        keeps_steps: bool,
    ) -> None:
        self.source = source
        self.history = history
        self.part = part
        self.growth = growth
        self.fatigue = fatigue
        self.log = log
        self.state = np.array(source.start, float)
        self.lengths = np.array(source.lengths, float)
        """The crack's length behind each of its points."""
        self.zone_boundaries = self.lengths
        """The lengths at which the plastic zones of overloads end."""
        self.cycles = 0.0
        self.passes = 0.0
        self.laws = fatigue.laws(len(self.lengths), source.point_names)
        self.overloads = sorted(fatigue.overloads, key=lambda overload: overload.at_a)
        """Those still to come."""
        self.toughnesses = np.full(len(self.lengths), min(least_toughness(part.material) or math.inf, self.laws[0].Kc))
        self.yield_stresses = [part.material.yield_stress] * len(self.lengths)
        self.keeps_steps = keeps_steps
        """Whether steps are kept at regular distances."""
        self.steps = 0
        self.next_step = self.step_after(self.lengths) if keeps_steps else self.lengths + math.inf
        """The lengths at any of which the next step is kept."""
        self.first_a = self.a
        self._check_sizes()

    def enter_regions(self, tips: Sequence[Tip]) -> None:
        """Give each tip the law and the limits of the region that it is in. An interface has the later one's law."""
        part = self.part
        if not part.regions:
            return
        laws = [None, *(region.law for region in part.regions)]
        self.laws = [self.fatigue.with_constants(laws[max(sides_of(part, tip))]).law_at() for tip in tips]
        toughnesses = [toughness_at(part, tip) or math.inf for tip in tips]
        self.toughnesses = np.minimum(toughnesses, [law.Kc for law in self.laws])
        self.yield_stresses = [yield_stress_at(part, tip) for tip in tips]

    @property
    def toughness(self) -> float:
        """The least at any point."""
        return float(self.toughnesses.min())

    def _check_sizes(self) -> None:
        """A plate's first size is known only now."""
        first_overload = self.overloads[0].at_a if self.overloads else None
        for key, size in (("growth.final_a", self.growth.final_a), ("fatigue.overload.at_a", first_overload)):
            if size and size < self.first_a * (1 - 1e-9):
                raise InputError(key, f"{size:g} mm is below the first size, a = {self.first_a:g} mm")

    @property
    def a(self) -> float:
        return float(self.source.a(self.state[:, None])[0])

    def length_scales(self) -> np.ndarray:
        """The distance over which K can be expected to change at each point."""
        ligaments = self.source.ligaments(self.state[:, None])[:, 0]
        return np.minimum(self.lengths, np.maximum(ligaments, LEAST_LIGAMENT * self.lengths))

    def smooth_reach(self) -> np.ndarray | float:
        """How far each point may advance in one step of the integration, where a profile bends K."""
        return self.source.smooth_reach(self.state) / max(self.growth.refine, 1.0)

    def step_after(self, lengths: np.ndarray) -> np.ndarray:
        """The lengths of the kept step that follows one at these."""
        return lengths + (self.growth.increment or lengths * STEP_SPACING / self.growth.refine)

    def count_step(self) -> None:
        self.steps += 1
        self.next_step = self.step_after(self.lengths)
        if self.steps > MAX_STEPS:
            raise InputError("growth.increment", TOO_FINE)

    def retarded_rates(self, k_max: np.ndarray, k_min: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """da/dN of one cycle under constant amplitude, retarded by the declared overloads so far. All are (n, m)."""
        interaction = self.fatigue.interaction
        if interaction is None:
            return self.unretarded_rates(k_max, k_min, lengths)
        ahead = self.zone_boundaries[:, None] - lengths
        yield_stress = self.part.material.yield_stress or 0.0
        if interaction.model == "wheeler":
            zone = plastic_zone_size((k_max - k_min) / 2 if self.fatigue.uses_cyclic_zone else k_max, yield_stress)
            return wheeler(zone, ahead, interaction.p or 0.0) * self.unretarded_rates(k_max, k_min, lengths)
        k_max, k_min = willenborg(
            k_max, k_min, ahead, yield_stress, interaction.shutoff or 0.0, self.laws[0].threshold_at_zero_R
        )
        return self.unretarded_rates(k_max, k_min, lengths)

    def cycle_at(self, states: np.ndarray) -> tuple[np.ndarray, MajorCycle]:
        """K of each load case, and the largest cycle that the history makes of them."""
        case_k = self.source.k(states)
        return case_k, major_cycle(in_states(self.source.loading.weights, case_k), self.fatigue.equivalent)

    def rates(self, case_k: np.ndarray, cycle: MajorCycle, lengths: np.ndarray) -> np.ndarray:
        """da/dN under constant amplitude, (n, m). A pin that reverses can open a crack twice in a load cycle."""
        rates = self.retarded_rates(cycle.k_max, cycle.k_min, lengths)
        if self.history.is_one_cycle:
            return rates
        k_range = cycle.k_max - cycle.k_min
        for levels in zip(*minor_cycles(level_of(in_states(self.history.weights, case_k), cycle))):
            k_max, k_min = np.nan_to_num(cycle.k_min + k_range * np.array(levels))
            rates = rates + self.retarded_rates(k_max, k_min, lengths)
        return rates

    def rates_at(self, state: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """The same in one state, (n,)."""
        return self.rates(*self.cycle_at(state[:, None]), lengths[:, None])[:, 0]

    def unretarded_rates(self, k_max: np.ndarray, k_min: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        if not self.source.point_names and not self.part.regions:
            return self.laws[0](k_max, k_min, lengths)
        return np.array([law(*rows) for law, *rows in zip(self.laws, k_max, k_min, lengths)])

    def rates_and_limits(self, states: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, list[GrowthLimit]]:
        """The rates under constant amplitude, and everything that can end or interrupt the growth."""
        case_k, cycle = self.cycle_at(states)
        rates = self.rates(case_k, cycle, lengths)
        limits = self.size_limits(states) + self.limits_of(cycle.k_max, self.reserves(states, case_k))
        if self.laws[0].kind == SAMPLED:
            limits.append(GrowthLimit("failed", NO_RATE, 1.0 - np.isnan(rates).any(axis=0)))
        limits.append(GrowthLimit("arrest", ARREST, rates.sum(axis=0) - TINY))
        return rates, limits

    def size_limits(self, states: np.ndarray) -> list[GrowthLimit]:
        a = self.source.a(states)
        limits = []
        if self.growth.final_a:
            limits.append(GrowthLimit("final-size", f"The crack reached a = {SIZE} mm.", self.growth.final_a - a))
        limits += self.source.limits(states)
        if self.overloads:
            limits.append(GrowthLimit("overload", "", self.overloads[0].at_a - a))
        return limits

    def size_reached(self) -> GrowthLimit | None:
        """The size that ends the life, if the crack is at one."""
        limits = self.size_limits(self.state[:, None])
        return next((limit for limit in limits if limit.margin[0] <= 1e-9 and limit.stop != "overload"), None)

    def limits_of(self, k_max: np.ndarray, reserves: np.ndarray | None) -> list[GrowthLimit]:
        """The limits of strength, from K and from the factors to the limit load. The least of a column counts."""
        limits = []
        if self.toughness < math.inf:
            for toughness in set(self.toughnesses.tolist()) - {math.inf}:
                is_materials = any(toughness == least_toughness(material) for material in self.part.materials)
                name = "the toughness" if is_materials else "the law's Kc"
                reason = f"K reached {name}, {toughness:.5g} MPa√m, at a = {SIZE} mm."
                own_k = k_max[self.toughnesses == toughness] if self.part.regions else k_max
                limits.append(GrowthLimit("fracture", reason, toughness - own_k.max(axis=0)))
        if reserves is not None:
            reason = f"The ligament reached its limit load at a = {SIZE} mm."
            limits.append(GrowthLimit("fracture", reason, np.atleast_2d(reserves).min(axis=0) - 1))
        return limits

    def collapse_factors(self, states: np.ndarray) -> np.ndarray | None:
        factors = (
            self.source.collapse_factors(states) if self.part.material.yield_stress and not self.part.regions else None
        )
        return (
            None if factors is None else np.broadcast_to(factors, (len(self.source.loading.weights), states.shape[1]))
        )

    def reserves(self, states: np.ndarray, case_k: np.ndarray) -> np.ndarray | None:
        """The collapse factors of the load states that open the crack. A closed one carries compression."""
        factors = self.collapse_factors(states)
        if factors is None:
            return None
        K = in_states(self.source.loading.weights, case_k)
        is_shut = (np.abs(K.imag) < -K.real).all(axis=1)
        counts = ~is_shut | is_shut.all(axis=0)  # residual stress may hold it shut, and relaxes before collapse
        return np.minimum(np.where(counts, factors, math.inf), MOST_RESERVE)

    def fracture(self) -> GrowthLimit | None:
        """How the largest cycle breaks the part now, if it does."""
        states = self.state[:, None]
        case_k, cycle = self.cycle_at(states)
        limits = self.limits_of(cycle.k_max, self.reserves(states, case_k))
        return next((limit for limit in limits if limit.margin[0] <= 0), None)

    def move(self, lengths: np.ndarray, cycles: float) -> None:
        """A short advance, by the midpoint rule. It goes no further than a size that ends the life."""
        advance = lengths - self.lengths
        if np.isnan(advance).any():
            raise AnalysisError(NO_RATE.format(a=self.a))
        midpoint = self.state + self.source.jacobian(self.state) @ advance / 2
        change = self.source.jacobian(midpoint) @ advance
        shares = []
        for limit in self.size_limits(np.column_stack([self.state, self.state + change])):
            before, after = limit.margin
            if limit.stop not in ("", "overload") and before > 0 > after:
                shares.append(before / (before - after) * (1 + 1e-9))
        share = min(shares, default=1.0)
        self.state = self.state + share * change
        self.lengths = self.lengths + share * advance
        self.cycles += cycles

    def step(self, case_k: np.ndarray, cycle: MajorCycle, report: dict[str, Any] | None) -> tuple[Step, np.ndarray]:
        """The step here, with the rates of a stepper's `report` or of constant amplitude, and each point's rate."""
        k_max, k_range = cycle.k_max[:, 0], (cycle.k_max - cycle.k_min)[:, 0]
        fields = dict(report or {"rates": self.rates(case_k, cycle, self.lengths[:, None])[:, 0]})
        rates = fields.pop("rates")
        point = self.leading_point(rates, k_range)
        fields = {"rate": float(rates[point]), "delta_K": float(k_range[point])} | fields
        if self.laws[0].kind in (FORMAN, NASGRO) and k_max[point] > self.laws[point].Kc * (1 - 1e-6):
            del fields["rate"]  # It is infinite.
        step = self.source.step(self.state)
        if has_broken_through(step):
            fields = {}
        if len(self.source.loading.cases.channels) > 1:
            fields["passes"] = self.passes
        a, final_a = step.a, self.growth.final_a
        if a and final_a and final_a > self.first_a:
            self.log.progress = min((a - self.first_a) / (final_a - self.first_a), 1.0)
            if math.isclose(a, final_a, rel_tol=1e-6):
                a = final_a
        return replace(step, **fields, cycles=float(self.cycles), a=a), rates

    def leading_point(self, rates: np.ndarray, k_range: np.ndarray) -> int:
        """The point whose rate a step reports: the deepest of a surface crack, or else the fastest."""
        if self.source.point_names or len(rates) == 1:
            return 0
        return int(np.argmax(rates if rates.any() else k_range))
