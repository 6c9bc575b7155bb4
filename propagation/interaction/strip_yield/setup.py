"""Between a case and the strip-yield model: keys in, and warnings and the bars' profiles out."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ....model.errors import InputError
from ....model.material import Material
from ...cycles.fatigue import Fatigue, Interaction
from ...laws.equations import Law
from ...life.fatigue_crack import FatigueCrack, extremes
from ...record import Log
from .bars import Sheet, Strip
from .blocks import Spell
from .calibration import equivalent_peak
from .point import EffectiveLaw, Place, Point


def wide_sheet(material: Material, plane: str, constraint: float, tip_element: float, refine: float) -> Sheet:
    assert material.yield_stress is not None
    return Sheet(
        E=material.E,
        yield_stress=material.yield_stress,
        eta=material.nu if plane == "strain" else 0.0,
        constraint=constraint,
        tip_element=tip_element,
        refine=refine,
    )


def first_points(crack: FatigueCrack) -> list[Point]:
    """A fresh strip at each growing point. Only a centre crack square to its load keeps the body's width."""
    part, settings = crack.part, crack.fatigue.interaction
    assert settings is not None
    plane = getattr(part.body, "plane", "strain")
    wide = wide_sheet(part.material, plane, settings.constraint, settings.tip_element, crack.growth.refine)
    native = part.body.kind == "centre-crack" and not part.cracks[0].angle
    sheet = replace(wide, width=vars(part.body)["width"]) if native else wide
    if native and (ligament := sheet.width / 2 - crack.lengths.max()) <= 4 * sheet.tip_element:
        raise InputError("fatigue.interaction.tip_element", f"must be under a quarter of the {ligament:g} mm ligament")
    k_max = extremes(*crack.source.k(crack.state[:, None]), *crack.fatigue.span)[0][:, 0]
    stress = float((k_max / sheet.k_per_stress(crack.lengths)).max())
    return [
        Point(Strip(sheet, length), _effective_law(crack, settings, law, wide, stress), settings.range_from)
        for law, length in zip(crack.laws, crack.lengths.tolist())
    ]


def is_precracked(fatigue: Fatigue) -> bool:
    """Nominal constants come from precracked specimens, and only give their test back on one."""
    settings = fatigue.interaction
    assert settings is not None
    return settings.constants == "nominal" if settings.precracked is None else settings.precracked


def _effective_law(crack: FatigueCrack, settings: Interaction, law: Law, wide: Sheet, stress: float) -> EffectiveLaw:
    """Effective constants see the cycle from closure to the peak; nominal ones, the test that has the same range."""
    if settings.constants == "effective":
        whole_range = replace(law, floor=-math.inf)
        return lambda k_max, effective, a: whole_range(k_max, k_max - effective, a)
    R = crack.fatigue.R if settings.test_R is None else settings.test_R
    assert R is not None
    if settings.test_R is None:
        crack.log.warn(
            f"The nominal constants were taken as measured at this case's own R = {R:g}. "
            "State the test's ratio in fatigue.interaction.test_R."
        )
    peak = settings.test_stress or min(max(stress, 0.01 * wide.yield_stress), 0.9 * wide.yield_stress)

    def rate(k_max: np.ndarray, effective: np.ndarray, a: float) -> np.ndarray:
        in_test = equivalent_peak(effective, wide, peak, R, settings.range_from)
        if in_test.max(initial=0) >= law.Kc > k_max.max(initial=0):
            message = "The effective range passed the highest that the law's own test reaches before its Kc."
            crack.log.warn(f"{message} The rest of the life counts as no cycles.")
        return law(in_test, R * in_test, a)

    return rate


def warn_if_sensitive(log: Log, point: Point, place: Place, spell: Spell) -> None:
    """Say where the life rests on the model's own settings more than on the loads."""
    sheet, near = point.strip.sheet, f"Near a crack length of {place.length:.4g} mm"
    peak = place.stresses(sheet, spell.high, spell.low)[0]
    if 0 < point.effective < 0.06 * peak * sheet.k_per_stress(place.length):
        message = (
            f"{near} the effective range is under 6% of the peak, so the crack all but stops. The life is then very "
            "sensitive to the constraint, the tip element and growth.refine: vary them before relying on it."
        )
        log.warn(message, "nearly shut")
    if point.zone < 20 * sheet.tip_element and peak > 0:
        message = (
            f"{near} the plastic zone is under 20 tip elements long, so growth or arrest there depends on "
            f"fatigue.interaction.tip_element ({sheet.tip_element:g} mm)."
        )
        log.warn(message, "tip element")
    if spell.mixed and spell.gap:
        message = (
            "Strip yield takes the history's mixed cycles in groups, and loses their order within each. That can "
            "change the life by about 10% either way: growth.refine makes the groups smaller."
        )
        log.warn(message, "grouped")


def profiles(strip: Strip) -> dict[str, Any]:
    """The bars under the last peak and valley, in mm and MPa. Openings and lengths are those of one face."""
    arrays = {
        "edges": strip.edges,
        "lengths": strip.lengths,
        "peak_opening": strip.at_peak[0],
        "peak_stress": strip.at_peak[1],
        "valley_opening": strip.opening,
        "valley_stress": strip.stress,
    }
    return {"a": strip.c} | {name: values.tolist() for name, values in arrays.items()}
