"""A load-shedding test, simulated with the strip-yield model, to find the threshold."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple, TypedDict, Unpack

from ....model.annotations import Keys, Number, OptionalNumber, Parsed, Quantity
from ....model.errors import InputError
from ....model.fields import Checked, choice, declare, description, number
from ....model.material import Material, is_orthotropic
from ...record import Step
from .bars import BarElements
from .calibration import steady_growth
from .parameters import StripYieldParameters
from .tip_closure import MIN_EFFECTIVE_RANGE

SMOOTH_DROP = 0.005
"""The fall of K in one step of continuous shedding, as a fraction. It is also the threshold's resolution."""
LEVEL_FRACTIONS = (0.004, 0.016, 0.04, 0.08, 0.14, 0.22, 0.32, 0.45, 0.6, 0.8, 1.0)
"""Where steps end along one level of stepped shedding: most are at its start, where closure changes fastest."""


class SheddingStep(NamedTuple):
    """The half length and ΔK at the end of a step, and whether the load drops at its start."""

    a: float
    delta_K: float
    load_drops: bool


@description
class LoadShedding(Checked):
    """The checked arguments of `threshold_test`, and the loads that they prescribe."""

    material: Parsed[Material, Material | Keys] = declare(Material.parse)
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
        if is_orthotropic(self.material):
            raise InputError("material", "the strip-yield model is for isotropic materials only")
        if self.material.yield_stress is None:
            raise InputError("material.yield_stress", "is missing: the strip-yield model needs it")

    @cached_property
    def parameters(self) -> StripYieldParameters:
        return StripYieldParameters.of_wide_sheet(
            self.material, self.plane, self.constraint, self.tip_element, self.refine
        )

    def peak_stress(self, a: float, delta_K: float) -> float:
        """The remote stress that gives a range at a half length, in MPa."""
        return float(delta_K / (1 - self.R) / self.parameters.k_per_stress(a))

    def schedule(self) -> Iterator[SheddingStep]:
        """The steps of the test, without end."""
        is_stepped = self.drop is not None
        drop = SMOOTH_DROP / self.refine if self.drop is None else self.drop
        log_drop = math.log1p(-drop)
        fractions = LEVEL_FRACTIONS if is_stepped else (1.0,)
        for level in count():
            delta_K = self.delta_K * math.exp((level + 1) * log_drop)
            for fraction in fractions:
                a = self.a + (level + fraction) * log_drop / self.gradient
                yield SheddingStep(a, delta_K, load_drops=is_stepped and fraction == fractions[0])


@dataclass(frozen=True)
class Threshold:
    """The result of a simulated load-shedding test.

    Attributes:
        delta_K: the range at which the crack stopped, in MPa√m.
        steps: the crack along the way. They have no cycles, since the test needs no growth law.
    """

    delta_K: float
    steps: tuple[Step, ...]


class SheddingKeywords(TypedDict, total=False):
    """The fields of `LoadShedding` as keywords, for type checkers."""

    R: Quantity
    a: Quantity
    delta_K: Quantity
    gradient: Quantity
    drop: Quantity | None
    plane: str
    constraint: Quantity
    tip_element: Quantity
    refine: Quantity


def threshold_test(material: Material | Keys, **settings: Unpack[SheddingKeywords]) -> Threshold:
    """Shed load from a precracked centre crack in a wide sheet, until the consuming stress reaches the peak.

    The threshold so found is the strip-yield model's. It depends on the tip element and on how fast the load is
    shed, so it is no substitute for a measured one. Every argument but the first is a keyword.

    Args:
        material: a `Material` with a `yield_stress`.
        R: the stress ratio, from -1 to below 1. Default 0.
        a: the half length at the start, in mm. Default 10.
        delta_K: the whole range (1 - R) K_max at the start, in MPa√m. Default 15.
        gradient: (dK/da)/K, per mm. Default -0.08, which is ASTM E647's limit.
        drop: the fraction by which K falls at each step down, from 0.01 to 0.5. Default: it falls smoothly.
        plane: "stress" (the default) or "strain".
        constraint: the factor on the tensile yield stress ahead of the tip, from 1 (the default) to 3.
        tip_element: the width of the bar element at the tip, in mm. Default 0.005.
        refine: a factor on the number of bar elements, and of steps in smooth shedding. Default 1.

    Returns:
        An object with `delta_K`, the range at which the crack stopped in MPa√m, and `steps`, each with its `a`,
        `delta_K`, `delta_K_effective`, `opening` and `consuming`.

    Example:
        >>> import crackfront as cf
        >>> steel = cf.Material(E="206 GPa", nu=0.3, yield_stress=304)
        >>> test = cf.threshold_test(steel, R=0, delta_K=6)
        >>> round(test.delta_K)
        3
    """
    test = LoadShedding.parse({"material": material, **settings})
    peak = test.peak_stress(test.a, test.delta_K)
    if peak >= test.parameters.yield_stress:
        cause = f"needs a peak stress of {peak:.4g} MPa, which is not below the yield stress; lower it or raise a"
        raise InputError("delta_K", cause)
    bars = steady_growth(test.parameters, test.a, peak, test.R)
    steps = [_measure(test, bars, test.a, test.delta_K)]
    if _is_arrested(steps[0]):
        raise InputError("delta_K", f"the crack doesn't grow at {test.delta_K:g} MPa√m: start the test higher")
    for a, delta_K, load_drops in test.schedule():
        if load_drops:
            peak = test.peak_stress(bars.c, delta_K)
            bars.cycle(peak, test.R * peak)
        peak = test.peak_stress(a, delta_K)
        bars.cycle(peak, test.R * peak, a)
        steps.append(_measure(test, bars, a, delta_K))
        if _is_arrested(steps[-1]):
            break
    return Threshold(delta_K, tuple(steps))


def _measure(test: LoadShedding, bars: BarElements, a: float, delta_K: float) -> Step:
    """The closure that the bars now have, as a step of the result."""
    peak = test.peak_stress(a, delta_K)
    opening = bars.closure_stress("opening") / peak
    consuming = bars.closure_stress("consuming") / peak
    effective_range = max(1 - consuming, 0) * delta_K / (1 - test.R)
    return Step(a=a, delta_K=delta_K, delta_K_effective=effective_range, opening=opening, consuming=consuming)


def _is_arrested(step: Step) -> bool:
    return step.consuming is not None and step.consuming >= 1 - MIN_EFFECTIVE_RANGE
