"""A crack on its way through a fatigue life: where it is, how fast it grows, and what can end it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.errors import AnalysisError, InputError
from ...model.part import Part
from ...model.settings import MAX_STEPS, Growth
from ..cycles.fatigue import Fatigue
from ..interaction.retardation import wheeler, willenborg, zone
from ..laws.equations import FORMAN, NASGRO, SAMPLED, TINY
from ..record import Log, Step
from ..sources.source import End, Source
from . import checks as life_warnings

SPACING = 0.04
"""The relative growth from one kept step to the next, unless the user gives an increment."""
ARREST = "The crack stopped at a = {a:.5g} mm: no cycle opens it enough to grow."
TOO_FINE = f"is so small that the life takes more than {MAX_STEPS:,} steps"
NO_RATE = "fatigue.law gave no number at a = {a:.5g} mm; it must return 0 where the crack doesn't grow."


def extremes(k: Any, steady: Any, peak: Any, valley: Any) -> tuple[np.ndarray, np.ndarray]:
    """K_max and K_min of a cycle. Where the load closes the crack, K_max comes at the valley."""
    one, other = peak * k + steady, valley * k + steady
    return np.maximum(one, other), np.minimum(one, other)


class FatigueCrack:
    """`lengths` are the crack's lengths behind its points, and `boundaries` those at which overloads' zones end.

    Steps are kept at regular distances only if `spaced`. The `source` may be swapped for one that carries on from it.
    """

    def __init__(self, source: Source, part: Part, growth: Growth, fatigue: Fatigue, log: Log, spaced: bool) -> None:
        self.source, self.part, self.growth, self.fatigue, self.log = source, part, growth, fatigue, log
        self.state, self.lengths = np.array(source.start, float), np.array(source.lengths, float)
        self.boundaries = self.lengths
        self.cycles = 0.0
        self.laws = fatigue.laws(len(self.lengths), source.points)
        self.overloads = sorted(fatigue.overloads, key=lambda overload: overload.at_a)
        self.toughness = min(part.material.toughness or math.inf, self.laws[0].Kc)
        self.spaced, self.steps = spaced, 0
        self.due = self.next_mark(self.lengths) if spaced else self.lengths + math.inf
        self.first_a = self.a
        # A plate's first size is known only now.
        sizes = {"growth.final_a": growth.final_a, "fatigue.overload.at_a": self.overloads and self.overloads[0].at_a}
        for key, size in sizes.items():
            if size and size < self.first_a * (1 - 1e-9):
                raise InputError(key, f"{size:g} mm is below the first size, a = {self.first_a:g} mm")

    @property
    def a(self) -> float:
        return float(self.source.a(self.state[:, None])[0])

    def room(self) -> np.ndarray:
        """The distance over which K can be expected to change at each point."""
        ligaments = self.source.ligaments(self.state[:, None])[:, 0]
        return np.minimum(self.lengths, np.maximum(ligaments, 0.02 * self.lengths))

    def next_mark(self, lengths: np.ndarray) -> np.ndarray:
        return lengths + (self.growth.increment or lengths * SPACING / self.growth.refine)

    def count_step(self) -> None:
        self.steps += 1
        self.due = self.next_mark(self.lengths)
        if self.steps > MAX_STEPS:
            raise InputError("growth.increment", TOO_FINE)

    def rates(self, k_max: np.ndarray, k_min: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """da/dN of cycles under constant amplitude, retarded by the declared overloads so far. All are (n, m)."""
        factor, model = 1.0, self.fatigue.interaction
        if model is not None:
            ahead, strength = self.boundaries[:, None] - lengths, self.part.material.yield_stress or 0.0
            if model.model == "wheeler":
                factor = wheeler(zone((k_max - k_min) / 2, strength), ahead, model.p or 0.0)
            else:
                k_max, k_min = willenborg(k_max, k_min, ahead, strength, model.shutoff or 0.0, self.laws[0].lowest)
        return factor * self.unretarded(k_max, k_min, lengths)

    def rates_at(self, state: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        return self.rates(*extremes(*self.source.k(state[:, None]), *self.fatigue.span), lengths[:, None])[:, 0]

    def unretarded(self, k_max: np.ndarray, k_min: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        if not self.source.points:
            return self.laws[0](k_max, k_min, lengths)
        return np.array([law(*rows) for law, *rows in zip(self.laws, k_max, k_min, lengths)])

    def look(self, states: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, list[End]]:
        """The rates under constant amplitude, and everything that can end or interrupt the growth."""
        k_max, k_min = extremes(*self.source.k(states), *self.fatigue.span)
        rates = self.rates(k_max, k_min, lengths)
        ends = self.size_ends(states) + self.strength_ends(states, k_max, self.fatigue.span[0])
        if self.laws[0].kind == SAMPLED:
            ends.append(End("failed", NO_RATE, 1.0 - np.isnan(rates).any(axis=0)))
        return rates, [*ends, End("arrest", ARREST, rates.sum(axis=0) - TINY)]

    def size_ends(self, states: np.ndarray) -> list[End]:
        a, ends = self.source.a(states), self.source.ends(states)
        if self.growth.final_a:
            ends = [End("final-size", "The crack reached a = {a:.5g} mm.", self.growth.final_a - a), *ends]
        if self.overloads:
            ends = [*ends, End("overload", "", self.overloads[0].at_a - a)]
        return ends

    def strength_ends(self, states: np.ndarray, k_max: np.ndarray, peak: float) -> list[End]:
        ends = []
        if self.toughness < math.inf:
            name = "the toughness" if self.toughness == self.part.material.toughness else "the law's Kc"
            reason = f"K reached {name}, {self.toughness:.5g} MPa√m, at a = {{a:.5g}} mm."
            ends.append(End("fracture", reason, self.toughness - k_max.max(axis=0)))
        if self.part.material.yield_stress and (collapse := self.source.collapse(states)) is not None:
            ends.append(End("fracture", "The ligament reached its limit load at a = {a:.5g} mm.", collapse - peak))
        return ends

    def broken_by(self, peak: float, valley: float) -> End | None:
        """How a cycle between these load factors breaks the part now, if it does."""
        states = self.state[:, None]
        k_max, _ = extremes(*self.source.k(states), peak, valley)
        return next((end for end in self.strength_ends(states, k_max, peak) if end.margin[0] <= 0), None)

    def overload(self, peak: float, valley: float) -> None:
        """One cycle amid constant amplitude. It grows the crack unretarded, and leaves its zone."""
        k_max, k_min = extremes(*self.source.k(self.state[:, None]), peak, valley)
        if self.fatigue.interaction:
            reach = self.lengths + zone(k_max[:, 0], self.part.material.yield_stress or 0.0)
            self.boundaries = np.maximum(self.boundaries, reach)
        self.move(self.lengths + self.unretarded(k_max, k_min, self.lengths[:, None])[:, 0], 1.0)

    def move(self, lengths: np.ndarray, cycles: float) -> None:
        """A short advance, by the midpoint rule. It goes no further than a size that ends the life."""
        advance = lengths - self.lengths
        if np.isnan(advance).any():
            raise AnalysisError(NO_RATE.format(a=self.a))
        change = self.source.motion(self.state + self.source.motion(self.state) @ advance / 2) @ advance
        ends = self.size_ends(np.column_stack([self.state, self.state + change]))
        crossed = [end.margin for end in ends if end.stop not in ("", "overload") and end.margin[0] > 0 > end.margin[1]]
        share = min((before / (before - after) * (1 + 1e-9) for before, after in crossed), default=1.0)
        self.state, self.lengths = self.state + share * change, self.lengths + share * advance
        self.cycles += cycles

    def step(self, report: dict[str, Any] | None = None) -> tuple[Step, np.ndarray]:
        """The step here, with the rates of a stepper's `report` or of constant amplitude, and each point's rate."""
        states, lengths = self.state[:, None], self.lengths[:, None]
        k, steady = self.source.k(states)
        k_max, k_min = extremes(k, steady, *self.fatigue.span)
        fields = dict(report or {"rates": self.rates(k_max, k_min, lengths)[:, 0]})
        rates = fields.pop("rates")
        point = 0 if self.source.points or len(rates) == 1 else np.argmax(rates if rates.any() else np.abs(k[:, 0]))
        fields = {"rate": float(rates[point]), "delta_K": float(k_max[point, 0] - k_min[point, 0])} | fields
        if self.laws[0].kind in (FORMAN, NASGRO) and k_max[point, 0] > self.laws[0].Kc * (1 - 1e-6):
            del fields["rate"]  # It is infinite.
        step = self.source.step(self.state, self.fatigue.span[0])
        if step.tips and all(tip.KI is None for tip in step.tips):
            fields = {}
        else:
            life_warnings.check_step(self, step, k[:, 0], steady[:, 0], k_max[:, 0])
        a, final_a = step.a, self.growth.final_a
        if a and final_a and final_a > self.first_a:
            self.log.progress = min((a - self.first_a) / (final_a - self.first_a), 1.0)
            a = final_a if math.isclose(a, final_a, rel_tol=1e-6) else a
        return replace(step, **fields, cycles=float(self.cycles), a=a), rates
