"""What follows from a step's K, whatever its source: the energy release rate, and the load at which the crack runs."""

import math
from dataclasses import replace

import numpy as np

from ..fem.elasticity import PlaneElasticity
from ..model.load_cases import pin_holes
from ..model.part import Part
from ..model.units import ROOT_MM
from .record import Step, Tip
from .sources.equivalent import equivalent

BISECTIONS = 50
"""Enough to bring a bracket down to about round-off."""


def with_derived(step: Step, part: Part, form: str = "tangential-stress") -> Step:
    """With each tip's G, and the step's `critical_factor`. In mixed mode, the equivalent K has this `form`."""
    tips = step.tips
    if tips:
        modulus = PlaneElasticity.of(part.material, vars(part.body)["plane"]).E
        tips = tuple(replace(tip, G=_energy_release_rate(tip, modulus)) for tip in tips)
    if _has_pin_with_steady_force(part):
        return replace(step, tips=tips)
    return replace(step, tips=tips, critical_factor=_critical_factor(step, part, form))


def _has_pin_with_steady_force(part: Part) -> bool:
    """Beside one that is scaled. The pin then bears elsewhere as the factor changes, so K is not linear in it."""
    if not any(load.pin is not None and load.is_steady for load in part.loads):
        return False
    on_holes = {(hole, load.is_steady) for load, hole in zip(part.loads, pin_holes(part)) if hole is not None}
    return any((hole, not is_steady) in on_holes for hole, is_steady in on_holes)


def _energy_release_rate(tip: Tip, modulus: float) -> float | None:
    """Irwin's relation, in N/mm."""
    return None if tip.KI is None else (tip.KI**2 + (tip.KII or 0.0) ** 2) / ROOT_MM**2 / modulus


def _critical_factor(step: Step, part: Part, form: str) -> float | None:
    toughness = part.material.toughness
    if toughness is None:
        return None
    factors = [_factor_at_tip(tip, toughness, form) for tip in step.tips if tip.KI is not None]
    if not any(load.is_steady for load in part.loads):  # a front doesn't keep its steady part
        factors += [toughness / point.KI for point in step.front if point.KI > 0]
    least = min(factors, default=math.inf)
    return least if least < math.inf else None


def _factor_at_tip(tip: Tip, toughness: float, form: str) -> float:
    """The factor on the loads that aren't steady. It is infinite if they only press the tip shut."""
    steady = complex(tip.KI_steady or 0.0, tip.KII_steady or 0.0)
    scaled = complex(tip.KI or 0.0, tip.KII or 0.0) - steady

    def size(K: complex) -> float:
        return float(equivalent(np.float64(K.real), np.float64(K.imag), form))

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
