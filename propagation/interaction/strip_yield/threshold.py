"""A load-shedding test, simulated with the strip-yield model, to find the threshold."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

from ....model.annotations import Number, OptionalNumber
from ....model.errors import InputError
from ....model.fields import Checked, choice, declare, description, number
from ....model.material import Material
from ...record import Step
from .calibration import steady_growth
from .point import RESOLUTION
from .setup import wide_sheet

SMOOTH_DROP = 0.005
"""The fall of K in one step of continuous shedding."""
LEVEL_SHARES = (0.004, 0.016, 0.04, 0.08, 0.14, 0.22, 0.32, 0.45, 0.6, 0.8, 1.0)
"""Where steps end along one level of stepped shedding: most are at its start, where closure changes fastest."""


@description
class Shedding(Checked):
    material: Material = declare(Material.parse)
    R: Number = declare(number(at_least=-1, below=1), default=0.0)
    a: Number = declare(number("length", at_least=0.1, at_most=1e4), default=10.0)
    delta_K: Number = declare(number("stress intensity", above=0), default=15.0)
    gradient: Number = declare(number(at_least=-100, at_most=-1e-3), default=-0.08)
    drop: OptionalNumber = declare(number(at_least=0.01, at_most=0.5), default=None)
    plane: str = declare(choice("stress", "strain"), default="stress")
    constraint: Number = declare(number(at_least=1, at_most=3), default=1.0)
    tip_element: Number = declare(number("length", at_least=1e-4, at_most=1), default=0.005)
    refine: Number = declare(number(at_least=0.25, at_most=8), default=1.0)

    def check(self) -> None:
        if self.material.yield_stress is None:
            raise InputError("material.yield_stress", "is missing: the strip-yield model needs it")

    def schedule(self) -> Iterator[tuple[float, float, bool]]:
        """The half length and ΔK at the end of each step, without end, and whether the load drops at its start."""
        fall = math.log1p(-(self.drop or SMOOTH_DROP / self.refine))
        shares = LEVEL_SHARES if self.drop else (1.0,)
        for level in count():
            for share in shares:
                a = self.a + (level + share) * fall / self.gradient
                yield a, self.delta_K * math.exp((level + 1) * fall), bool(self.drop) and share == shares[0]


@dataclass(frozen=True)
class Threshold:
    """`delta_K` is the range, in MPa√m, at which the crack stopped. `steps` have no cycles: no law is needed."""

    delta_K: float
    steps: tuple[Step, ...]


def threshold_test(material: Material, **settings: Any) -> Threshold:
    """Shed load from a precracked centre crack in a wide sheet, until the consuming stress reaches the peak.

    ΔK = (1 - `R`) K_max starts at `delta_K` (15 MPa√m) and half length `a` (10 mm). It falls as
    exp(`gradient` Δa), with ASTM E647's -0.08 a mm by default: smoothly, or in steps that each `drop` it by that
    fraction. `plane`, `constraint`, `tip_element` and `refine` are as in a life.
    """
    test = Shedding.parse({"material": material, **settings})
    sheet = wide_sheet(test.material, test.plane, test.constraint, test.tip_element, test.refine)

    def peak_at(a: float, delta_K: float) -> float:
        return float(delta_K / (1 - test.R) / sheet.k_per_stress(a))

    def step_at(a: float, delta_K: float) -> Step:
        opening, consuming = (strip.closure_stress(name) / peak_at(a, delta_K) for name in ("opening", "consuming"))
        effective = max(1 - consuming, 0) * delta_K / (1 - test.R)
        return Step(a=a, delta_K=delta_K, delta_K_effective=effective, opening=opening, consuming=consuming)

    def stopped(step: Step) -> bool:
        return step.consuming is not None and step.consuming >= 1 - RESOLUTION

    if (peak := peak_at(test.a, test.delta_K)) >= sheet.yield_stress:
        cause = f"needs a peak stress of {peak:.4g} MPa, which is not below the yield stress; lower it or raise a"
        raise InputError("delta_K", cause)
    strip = steady_growth(sheet, test.a, peak, test.R)
    steps = [step_at(test.a, test.delta_K)]
    if stopped(steps[0]):
        raise InputError("delta_K", f"the crack doesn't grow at {test.delta_K:g} MPa√m: start the test higher")
    for a, delta_K, drops in test.schedule():
        if drops:
            peak = peak_at(strip.c, delta_K)
            strip.cycle(peak, test.R * peak)
        peak = peak_at(a, delta_K)
        strip.cycle(peak, test.R * peak, a)
        steps.append(step_at(a, delta_K))
        if stopped(steps[-1]):
            break
    return Threshold(delta_K, tuple(steps))
