"""Fatigue as the user describes it: a law, the cycles, and how they interact."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...model.annotations import Number, OptionalNumber
from ...model.bodies.solids import Solid
from ...model.errors import InputError
from ...model.fields import Checked, choice, declare, description, flag, length, many, number, under
from ..laws.equations import Law
from ..laws.keys import PER_POINT, LawKeys
from .rainflow import Cycles
from .spectra import Block, History, count_blocks, levels_of

if TYPE_CHECKING:
    from ...model.part import Part

STRIP_CYCLES = 2_000_000
MODEL_KEYS = {
    "wheeler": {"p"},
    "willenborg": {"shutoff"},
    "strip-yield": {"constants", "test_R", "test_stress", "constraint", "range_from", "tip_element", "precracked"},
}


@description
class Overload(Checked):
    """One cycle to `ratio` times the peak, when the crack reaches `at_a`. `valley` is its low point, over the peak."""

    at_a: Number = declare(length)
    ratio: Number = declare(number(at_least=1, at_most=100))
    valley: OptionalNumber = declare(number(at_least=-100, below=1), default=None)


@description
class Interaction(Checked):
    """How a cycle's growth depends on the cycles before it."""

    model: str = declare(choice(*MODEL_KEYS))
    p: OptionalNumber = declare(number(at_least=0, at_most=20), default=None)
    shutoff: OptionalNumber = declare(number(above=1), default=None)
    constants: str | None = declare(choice("effective", "nominal"), default=None)
    test_R: OptionalNumber = declare(number(at_least=-1, below=1), default=None)
    test_stress: OptionalNumber = declare(number("stress", above=0), default=None)
    constraint: Number = declare(number(at_least=1, at_most=3), default=1.0)
    range_from: str = declare(choice("consuming", "opening"), default="consuming")
    tip_element: Number = declare(number("length", at_least=1e-4, at_most=1), default=0.005)
    precracked: bool | None = declare(flag, default=None)

    def check(self) -> None:
        for key in sorted(self.given() - MODEL_KEYS[self.model] - {"model"}):
            raise InputError(key, f"doesn't apply to the {self.model} model")
        if self.model == "wheeler" and self.p is None:
            raise InputError("p", "is missing: Wheeler's exponent comes from tests of your material")
        if self.model == "willenborg" and self.shutoff is None:
            raise InputError("shutoff", "is missing: it is the overload ratio that stops growth, often 2 to 3")
        if self.model == "strip-yield" and self.constants is None:
            raise InputError("constants", "is missing: say if the law is for the 'effective' or the 'nominal' range")
        if self.constants == "effective":
            for key in sorted(self.given() & {"test_R", "test_stress"}):
                raise InputError(key, "applies only with constants = 'nominal'")

    def check_part(self, case: "Part", R: float | None) -> None:
        """Raise an `InputError` if nominal constants can't be traced to a test. `R` is the case's own."""
        if self.constants == "nominal" and self.test_R is None and (R is None or R < -1):
            raise InputError("test_R", "is missing: give the stress ratio at which the nominal constants were measured")
        if self.test_stress and self.test_stress >= (case.material.yield_stress or 0):
            raise InputError("test_stress", f"must be below the yield stress, not {self.test_stress:g} MPa")


@description
class Fatigue(LawKeys):
    """The loads are the peak of a cycle of ratio `R`, or are multiplied by a `history` or `blocks` that repeat."""

    R: OptionalNumber = declare(number(below=1), default=None)
    history: History | None = declare(History.parse, default=None)
    blocks: tuple[Block, ...] = declare(many(Block.parse), default=(), key="block")
    equivalent: str = declare(choice("tanaka", "energy", "tangential-stress"), default="tanaka")
    overloads: tuple[Overload, ...] = declare(many(Overload.parse, at_most=1000), default=(), key="overload")
    interaction: Interaction | None = declare(Interaction.parse, default=None)

    def check(self) -> None:
        super().check()
        given = [key for key, value in (("history", self.history), ("block", self.blocks)) if value]
        if self.R is None and not given:
            raise InputError("R", "is missing: give R, a history or blocks")
        if self.R is not None and given:
            raise InputError("R", f"can't be given with a {given[0]}, which sets its own cycles' ratios")
        if len(given) > 1:
            raise InputError("block", "can't be given with a history")
        if self.closes and sum(block.cycles for block in self.blocks) > STRIP_CYCLES:
            raise InputError("block", f"the strip-yield model takes up to {STRIP_CYCLES:,} cycles in all the blocks")

    @property
    def closes(self) -> bool:
        """Whether the strip-yield model applies."""
        return self.interaction is not None and self.interaction.model == "strip-yield"

    def written_out(self) -> "Fatigue":
        """The same settings with any blocks as a history."""
        return (
            replace(self, blocks=(), history=History(levels_of(self.blocks, STRIP_CYCLES).tolist()))
            if self.blocks
            else self
        )

    def check_part(self, case: "Part") -> None:
        """Raise an `InputError` if the case lacks what these settings need."""
        if self.interaction and case.material.yield_stress is None:
            raise InputError("material.yield_stress", f"is missing: the {self.interaction.model} model needs it")
        if self.interaction:
            with under("fatigue.interaction"):
                self.interaction.check_part(case, self.R)
        if all(load.is_steady for load in case.loads) and not any(any(held.displacement) for held in case.supports):
            raise InputError("load", "every load is steady, so nothing cycles")
        for key in sorted(PER_POINT):
            if getattr(self, key) is not None and not isinstance(case.body, Solid):
                raise InputError(f"fatigue.{key}", "applies only to a surface crack")
        for index, overload in enumerate(self.overloads, 1):
            if overload.at_a < (case.cracks[0].a or 0):
                cause = f"{overload.at_a:g} mm is below the first size, a = {case.cracks[0].a:g} mm"
                raise InputError(f"fatigue.overload[{index}].at_a", cause)

    @cached_property
    def cycles(self) -> Cycles:
        """One pass of cycles in time order, as factors on the cyclic loads. Only blocks have counts above 1."""
        if self.R is not None:
            return Cycles(np.ones(1), np.array([self.R]), np.ones(1), np.zeros(1, int))
        return self.history.cycles if self.history else count_blocks(self.blocks)

    @cached_property
    def span(self) -> tuple[float, float]:
        """The highest and the lowest factor."""
        if self.R is not None:
            return 1.0, self.R
        return float(self.cycles.peak.max()), float(self.cycles.valley.min())

    def laws(self, count: int, points: str = "") -> list[Law]:
        """The law at each of a source's points."""
        return [self.law_at(point) for point in points] or [self.law_at()] * count
