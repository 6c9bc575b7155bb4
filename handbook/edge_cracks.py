"""Edge cracks in a strip. Each function gives the F of K = F σ √(πa), with σ on the gross section."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..model.bodies.inclined import SEN, Arcan
from ..model.bodies.strips import DoubleEdgeCrack, EdgeCrack
from ..model.loads import Load
from ..model.part import Part
from .formula import CrackSizes, Formula, KPair, ValidRange
from .through_cracks import (
    CHECK_FORCE,
    GeometryFactor,
    a_over_width,
    checked_ratios,
    cracked_specimens,
    length_over_width,
    mode_one_formula,
    polynomial,
    root_pi_a,
    two_a_over_width,
)


def tangent(x: Any) -> Any:
    """Irwin's (1957) exact factor for a row of collinear cracks that take up the fraction x of their line."""
    return np.sqrt(np.sinc(x / 2) / np.cos(np.pi * x / 2))


def tada_tension(x: Any) -> Any:
    """Tada (1973), for any x = a/W."""
    angle = np.pi * x / 2
    return tangent(x) / np.cos(angle) * (0.752 + 2.02 * x + 0.37 * (1 - np.sin(angle)) ** 3)


def tada_bending(x: Any) -> Any:
    """Tada (1973), for any x = a/W."""
    angle = np.pi * x / 2
    return tangent(x) / np.cos(angle) * (0.923 + 0.199 * (1 - np.sin(angle)) ** 4)


def polynomial_tension(x: Any) -> Any:
    """Brown and Srawley (1966), for x = a/W up to 0.6."""
    return polynomial(x, 1.12, -0.231, 10.55, -21.72, 30.39)


def polynomial_bending(x: Any) -> Any:
    """Brown and Srawley (1966), for x = a/W up to 0.6."""
    return polynomial(x, 1.122, -1.40, 7.33, -13.08, 14.0)


def arcan_shear(x: Any) -> Any:
    """Mode II: Boljanović and Maksimović's Eq. 11, for x = a/W."""
    return polynomial(x, 1.122, -0.561, 0.085, 0.180) / np.sqrt(1 - x)


def beam_shear(x: Any) -> Any:
    """Mode II under a shear force with no moment, σ being its mean: He and Hutchinson (2000), for x = a/W up to 0.7."""
    return x * polynomial(x, 7.264, -9.37, 2.74, 1.87, -1.04) / np.sqrt(np.pi * (1 - x))


def double_tada(x: Any) -> Any:
    """Tada (1973), for any x = 2a/W."""
    return (1 + 0.122 * np.cos(np.pi * x / 2) ** 4) * tangent(x)


def double_benthem_koiter(x: Any) -> Any:
    """Benthem and Koiter's (1972) form with Tada's (1973) terms, for any x = 2a/W."""
    return polynomial(x, 1.122, -0.561, -0.205, 0.471, -0.190) / np.sqrt(1 - x)


def double_polynomial(x: Any) -> Any:
    """Brown and Srawley (1966), for x = 2a/W up to 0.7."""
    return polynomial(x, 1.12, 0.203, -1.197, 1.93)


def _inclined_load_formula(
    specimen: SEN,
    *,
    name: str,
    source: str,
    mode_one: GeometryFactor,
    mode_two: GeometryFactor,
    limits: tuple[ValidRange, ...],
    caveat: str = "",
    needs_caveat: Callable[[Part], bool] = lambda part: True,
) -> Formula:
    """A formula whose K_I and K_II go with the cosine and the sine of the load's angle. It is checked at 45°."""

    def k_of_load(body: SEN, sizes: CrackSizes, load: Load) -> KPair:
        x = sizes.a / body.width
        angle = math.radians(load.angle or 0.0)
        K = body.nominal_stress(load) * root_pi_a(sizes.a)
        return K * math.cos(angle) * mode_one(x), K * math.sin(angle) * mode_two(x)

    def sweep(points: int) -> Iterator[Part]:
        sizes = checked_ratios(limits[0], points) * specimen.width
        return cracked_specimens(specimen, sizes, [Load(force=CHECK_FORCE, angle=45)])

    return Formula(
        kind=specimen.kind,
        name=name,
        source=source,
        limits=limits,
        loads=("force", "angle"),
        k_of_load=k_of_load,
        sweep=sweep,
        factors={"KI": mode_one, "KII": mode_two},
        caveat=caveat,
        needs_caveat=needs_caveat,
    )


# The specimens on which the formulae are checked.
_SINGLE_EDGE = EdgeCrack(width=100, thickness=1)
_DOUBLE_EDGE = DoubleEdgeCrack(width=100, thickness=1)
_SEN = SEN(width=100, thickness=1)
_ARCAN = Arcan(width=100, thickness=1)

_SEN_CAVEAT = (
    "The formula sen/boljanovic uses its mode I function for mode II too, which makes K_II at least 1.7 times "
    "that of a real inclined load. The formula 'he-hutchinson' and source = 'fem' don't."
)
_ARCAN_CAVEAT = (
    "The formula arcan/boljanovic is a plain strip's and ignores the butterfly's notches, so a short crack's real "
    "K_I can be nearly twice as large. `crackfront verify CASE.toml` shows the difference for your dimensions."
)

FORMULAE = (
    mode_one_formula(
        _SINGLE_EDGE,
        name="tada",
        source="Tada (1973)",
        factors={"tension": tada_tension, "bending": tada_bending},
        limits=(a_over_width(high=1), length_over_width(low=2)),
    ),
    mode_one_formula(
        _SINGLE_EDGE,
        name="polynomial",
        source="Brown and Srawley (1966)",
        factors={"tension": polynomial_tension, "bending": polynomial_bending},
        limits=(a_over_width(high=0.6), length_over_width(low=2)),
    ),
    # The paper prints 21.27 in its mode I polynomial, a slip for Brown and Srawley's 21.72.
    _inclined_load_formula(
        _SEN,
        name="boljanovic",
        source="Boljanović and Maksimović, Eqs. 8, 9 and 12",
        mode_one=polynomial_tension,
        mode_two=polynomial_tension,
        limits=(a_over_width(high=0.6),),
        caveat=_SEN_CAVEAT,
        needs_caveat=lambda part: any(load.angle for load in part.loads),
    ),
    _inclined_load_formula(
        _SEN,
        name="he-hutchinson",
        source="Tada (1973) for K_I; He and Hutchinson (2000) for K_II",
        mode_one=tada_tension,
        mode_two=beam_shear,
        limits=(a_over_width(high=0.7), length_over_width(low=3)),
    ),
    _inclined_load_formula(
        _ARCAN,
        name="boljanovic",
        source="Boljanović and Maksimović, Eqs. 8 to 11",
        mode_one=polynomial_tension,
        mode_two=arcan_shear,
        limits=(a_over_width(high=0.6),),
        caveat=_ARCAN_CAVEAT,
    ),
    mode_one_formula(
        _DOUBLE_EDGE,
        name="tada",
        source="Tada (1973)",
        factors={"tension": double_tada},
        limits=(two_a_over_width(high=1), length_over_width(low=3)),
    ),
    mode_one_formula(
        _DOUBLE_EDGE,
        name="benthem-koiter",
        source="Benthem and Koiter (1972), modified by Tada (1973)",
        factors={"tension": double_benthem_koiter},
        limits=(two_a_over_width(high=1), length_over_width(low=3)),
    ),
    mode_one_formula(
        _DOUBLE_EDGE,
        name="polynomial",
        source="Brown and Srawley (1966)",
        factors={"tension": double_polynomial},
        limits=(two_a_over_width(high=0.7), length_over_width(low=3)),
    ),
)
