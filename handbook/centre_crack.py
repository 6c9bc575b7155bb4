"""A centre crack in a strip. Each function gives the F of K = F σ √(πa), from x = 2a/W."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model.bodies.specimen import pressure_of
from ..model.bodies.strips import CentreCrack
from ..model.loads import Load
from ..model.part import Part
from .edge_cracks import tangent
from .formula import CrackSizes, Formula, KPair, ValidRange
from .through_cracks import (
    CHECK_STRESS,
    GeometryFactor,
    checked_ratios,
    cracked_specimens,
    length_over_width,
    mode_one_formula,
    polynomial,
    root_pi_a,
    two_a_over_width,
)

_SPECIMEN = CentreCrack(width=100, thickness=1)
"""The formulae are checked on this."""

_NEARLY_INFINITE = two_a_over_width(high=0.1)
"""Where a solution for an infinite plate serves. At its end the secant factor is 1.006."""


def secant(x: Any) -> Any:
    """Feddersen (1966), for x up to 0.8."""
    return 1 / np.sqrt(np.cos(np.pi * x / 2))


def tada(x: Any) -> Any:
    """Tada (1973), for any x."""
    return polynomial(x, 1, 0, -0.025, 0, 0.06) * secant(x)


def koiter(x: Any) -> Any:
    """Koiter (1965), for any x."""
    return polynomial(x, 1, -0.5, 0.326) / np.sqrt(1 - x)


def brown_srawley(x: Any) -> Any:
    """Brown and Srawley (1966), for x up to 0.7."""
    return polynomial(x, 1, 0.128, -0.288, 1.525)


def _slant(angle: float) -> float:
    """The acute angle between the crack and the strip's width, in degrees."""
    return abs((angle + 90) % 180 - 90)


def _transverse_formula(name: str, source: str, factor: GeometryFactor, *, up_to: float) -> Formula:
    """A formula for a crack at right angles to the load, with 2a/W `up_to` a value."""
    no_slant = ValidRange("the crack's angle", 0, 0, lambda body, sizes: _slant(sizes.angle))
    return mode_one_formula(
        _SPECIMEN,
        name=name,
        source=source,
        factors={"tension": factor},
        limits=(two_a_over_width(high=up_to), length_over_width(low=2), no_slant),
        suits=lambda part: _slant(part.cracks[0].angle or 0.0) == 0,
    )


def _slanted_k(body: CentreCrack, sizes: CrackSizes, load: Load) -> KPair:
    """K_I and K_II of a slanted crack. Sih, Paris and Erdogan (1962): exact in an infinite plate."""
    angle = math.radians(sizes.angle)
    tension = load.tension or 0.0
    normal_stress = tension * math.cos(angle) ** 2 + pressure_of(load)
    shear_stress = tension * math.sin(angle) * math.cos(angle)
    return normal_stress * root_pi_a(sizes.a), shear_stress * root_pi_a(sizes.a)


def _slanted_sweep(points: int) -> Iterator[Part]:
    sizes = checked_ratios(_NEARLY_INFINITE, points) * _SPECIMEN.width / 2
    for angle in (30, 60):
        yield from cracked_specimens(_SPECIMEN, sizes, [Load(tension=CHECK_STRESS)], angle)


FORMULAE = (
    _transverse_formula("tada", "Tada (1973)", tada, up_to=1),
    _transverse_formula("secant", "Feddersen (1966)", secant, up_to=0.8),
    _transverse_formula("polynomial", "Brown and Srawley (1966)", brown_srawley, up_to=0.7),
    _transverse_formula("koiter", "Koiter (1965)", koiter, up_to=1),
    _transverse_formula("tangent", "Irwin (1957)", tangent, up_to=0.5),
    Formula(
        kind=_SPECIMEN.kind,
        name="slanted",
        source="Sih, Paris and Erdogan (1962), for an infinite plate",
        limits=(_NEARLY_INFINITE, length_over_width(low=1)),
        loads=("tension", "crack_pressure"),
        k_of_load=_slanted_k,
        sweep=_slanted_sweep,
    ),
)
