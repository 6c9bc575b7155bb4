"""What follows from a step's K, whatever its source: the energy release rate, and the load at which the crack runs."""

import cmath
import math
from dataclasses import replace

import numpy as np

from ..fem.sections import Sections
from ..fem.sif.interface_fields import Interface
from ..model.contact.cases import is_scalable
from ..model.load_cases import pin_holes
from ..model.part import Part
from ..model.units import ROOT_MM
from .orthotropic_tips import faces_overlap, orthotropic_material_at, tangential_peak
from .record import Step, Tip
from .sources.equivalent import equivalent
from .tip_regions import sides_of, toughness_at

BISECTIONS = 50
"""Enough to bring a bracket down to about round-off."""


def with_derived(step: Step, part: Part, form: str | None = None) -> Step:
    """With each tip's G, and the step's `critical_factor`. A life gives the `form` of its equivalent K."""
    tips = step.tips
    if tips:
        sections = Sections.of(part)
        tips = tuple(replace(tip, G=_energy_release_rate(tip, sections, *sides_of(part, tip))) for tip in tips)
    if _has_pin_with_steady_force(part):
        return replace(step, tips=tips)
    return replace(step, tips=tips, critical_factor=_critical_factor(step, part, form))


def _has_pin_with_steady_force(part: Part) -> bool:
    """Beside one that is scaled. The pin then bears elsewhere as the factor changes, so K is not linear in it."""
    if not any(load.pin is not None and load.is_steady for load in part.loads):
        return False
    on_holes = {(hole, load.is_steady) for load, hole in zip(part.loads, pin_holes(part)) if hole is not None}
    return any((hole, not is_steady) in on_holes for hole, is_steady in on_holes)


def _energy_release_rate(tip: Tip, sections: Sections, left: int, right: int) -> float | None:
    """Irwin's relation, in N/mm."""
    if tip.KI is None:
        return None
    K = np.array([tip.KI, tip.KII or 0.0]) / ROOT_MM
    if left != right:
        return float(K @ K) / Interface.between(sections[left], sections[right]).modulus
    direction = cmath.rect(1, math.radians(tip.direction or 0.0))
    return float(K @ sections[left].elasticity.in_frame(direction).tip_compliance @ K)


def _critical_factor(step: Step, part: Part, form: str | None) -> float | None:
    if part.has_contact and not is_scalable(part):  # K is then not linear in the factor
        return None
    factors = []
    for tip in (tip for tip in step.tips if tip.KI is not None):
        if (own := toughness_at(part, tip)) is None:
            return None
        factors.append(_factor_at_tip(part, tip, own, form))
    toughness = part.material.toughness
    if toughness and not any(load.is_steady for load in part.loads):  # a front doesn't keep its steady part
        factors += [toughness / point.KI for point in step.front if point.KI > 0]
    least = min(factors, default=math.inf)
    return least if least < math.inf else None


def _factor_at_tip(part: Part, tip: Tip, toughness: float, form: str | None) -> float:
    """The factor on the loads that aren't steady. It is infinite if they only press the tip shut."""
    steady = complex(tip.KI_steady or 0.0, tip.KII_steady or 0.0)
    scaled = complex(tip.KI or 0.0, tip.KII or 0.0) - steady
    orthotropic = None if form else orthotropic_material_at(part, tip)

    def size(K: complex) -> float:
        if orthotropic and (K.real > 0 or not faces_overlap(orthotropic, tip, K)):
            return tangential_peak(orthotropic, tip, K).driving_force
        isotropic = float(equivalent(np.float64(K.real), np.float64(K.imag), form or "tangential-stress"))
        if orthotropic and isotropic > 0:  # the tip is shut, and its shear alone counts
            return tangential_peak(orthotropic, tip, 1j * K.imag).driving_force
        return isotropic

    if size(steady) >= toughness:
        return 0.0
    if size(scaled) <= 1e-12 * abs(steady):
        return math.inf
    if not steady:
        return toughness / size(scaled)
    low, high = 0.0, toughness / size(scaled)
    while size(steady + high * scaled) < toughness:
        low, high = high, 2 * high
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if size(steady + middle * scaled) < toughness else (low, middle)
    return high
