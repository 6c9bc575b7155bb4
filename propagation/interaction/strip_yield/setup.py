"""From a case to the strip-yield model: its parameters, and the bars and growth law of each point."""

import math
from dataclasses import replace

import numpy as np

from ....model.errors import InputError
from ...cycles.interaction_model import Interaction
from ...laws.equations import Law
from ...life.fatigue_crack import FatigueCrack
from ...record import Log
from .bars import BarElements
from .calibration import ConstantAmplitudeTest
from .equivalent_crack import MIN_LIGAMENT
from .parameters import StripYieldParameters
from .tip_closure import EffectiveLaw, TipClosure

MIN_TEST_STRESS = 0.01
MAX_TEST_STRESS = 0.9
"""Bounds on an assumed test stress, over the yield stress. They keep the test's plastic zone above zero and finite."""


def model_parameters(crack: FatigueCrack, settings: Interaction) -> StripYieldParameters:
    """Only a centre crack square to its load keeps the body's width. Any other is in an infinitely wide sheet."""
    part = crack.part
    plane = getattr(part.body, "plane", "strain")
    wide = StripYieldParameters.of_wide_sheet(
        part.material, plane, settings.constraint, settings.tip_element, crack.growth.refine
    )
    if part.body.kind != "centre-crack" or part.cracks[0].angle:
        return wide
    width = vars(part.body)["width"]
    ligament = width / 2 - crack.lengths.max()
    if ligament <= MIN_LIGAMENT * settings.tip_element:
        raise InputError("fatigue.interaction.tip_element", f"must be under a quarter of the {ligament:g} mm ligament")
    return replace(wide, width=width)


def initial_tips(crack: FatigueCrack, settings: Interaction, parameters: StripYieldParameters) -> list[TipClosure]:
    """Each growing point as a sharp cut that has seen no load."""
    if settings.constants == "effective":
        laws = [_from_effective_constants(law) for law in crack.laws]
    else:
        wide = replace(parameters, width=math.inf)
        test_stress = settings.test_stress or _assumed_test_stress(crack, parameters)
        test = ConstantAmplitudeTest(wide, test_stress, _test_ratio(crack, settings), settings.range_from)
        laws = [_from_nominal_constants(law, test, crack.log) for law in crack.laws]
    lengths = crack.lengths.tolist()
    return [TipClosure(BarElements(parameters, length), law, settings.range_from) for length, law in zip(lengths, laws)]


def is_precracked(settings: Interaction) -> bool:
    """Nominal constants come from precracked specimens, and only give their test back on one."""
    if settings.precracked is None:
        return settings.constants == "nominal"
    return settings.precracked


def _assumed_test_stress(crack: FatigueCrack, parameters: StripYieldParameters) -> float:
    """The case's first peak stress, on the equivalent centre crack of its most stressed point."""
    k_max = crack.cycle_at(crack.state[:, None])[1].k_max
    stress = float((k_max[:, 0] / parameters.k_per_stress(crack.lengths)).max())
    return min(max(stress, MIN_TEST_STRESS * parameters.yield_stress), MAX_TEST_STRESS * parameters.yield_stress)


def _test_ratio(crack: FatigueCrack, settings: Interaction) -> float:
    """The stress ratio of the test behind nominal constants. If it has to be assumed, the run warns."""
    if settings.test_R is not None:
        return settings.test_R
    R = crack.fatigue.R
    assert R is not None
    crack.log.warn(
        f"The nominal constants were taken as measured at this case's own R = {R:g}. "
        "State the test's ratio in fatigue.interaction.test_R."
    )
    return R


def _from_effective_constants(law: Law) -> EffectiveLaw:
    """The law is given the cycle from the closure stress to the peak, even where that starts in compression."""
    whole_range_law = replace(law, floor=-math.inf)

    def rate(k_max: np.ndarray, effective_range: np.ndarray, a: float) -> np.ndarray:
        return whole_range_law(k_max, k_max - effective_range, a)

    return rate


def _from_nominal_constants(law: Law, test: ConstantAmplitudeTest, log: Log) -> EffectiveLaw:
    """The law is given the cycle of its own test that has the same effective range."""

    def rate(k_max: np.ndarray, effective_range: np.ndarray, a: float) -> np.ndarray:
        test_k_max = test.k_max_at(effective_range)
        if test_k_max.max(initial=0) >= law.Kc > k_max.max(initial=0):
            log.warn(
                "The effective range passed the highest that the law's own test reaches before its Kc. "
                "The rest of the life counts as no cycles."
            )
        return law(test_k_max, test.R * test_k_max, a)

    return rate
