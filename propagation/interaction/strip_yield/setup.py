"""From a case to the strip-yield model: its parameters, and the bars and growth law of each point."""

import math
from dataclasses import replace

import numpy as np

from ....model.errors import InputError
from ...cycles.interaction_model import Interaction
from ...laws.equations import Law
from ...life.fatigue_crack import FatigueCrack
from .bars import BarElements
from .equivalent_crack import MIN_LIGAMENT, EquivalentCrack
from .load_blocks import LoadBlock
from .nominal_law import NominalLaw, resolved
from .parameters import StripYieldParameters
from .tip_closure import EffectiveLaw, TipClosure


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


def initial_tips(
    crack: FatigueCrack, settings: Interaction, equivalents: list[EquivalentCrack], first_cycles: list[LoadBlock]
) -> list[TipClosure]:
    """Each growing point before the life, as a sharp cut or a precrack. Of its loads, only the first cycle counts."""
    tips = []
    for law, equivalent, cycle in zip(crack.laws, equivalents, first_cycles):
        parameters = equivalent.parameters
        if settings.constants == "effective":
            effective_law = _from_effective_constants(law)
        else:
            parameters = resolved(parameters, equivalent.length, (cycle.highest - cycle.lowest) * equivalent.k_range)
            R = _test_ratio(crack, settings)
            effective_law = NominalLaw(law, parameters, R, settings.test_stress, settings.range_from, crack.log)
            effective_law.start_reference(equivalent, cycle.highest, cycle.lowest)
        tip = TipClosure(BarElements(parameters, equivalent.length), effective_law, settings.range_from)
        if is_precracked(settings) and not equivalent.yield_reason(cycle.highest, cycle.lowest):
            tip = tip.precracked(equivalent, cycle)
        tips.append(tip)
    return tips


def is_precracked(settings: Interaction) -> bool:
    """Nominal constants come from precracked specimens, and only give their test back on one."""
    if settings.precracked is None:
        return settings.constants == "nominal"
    return settings.precracked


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
