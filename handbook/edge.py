"""Edge cracks in a strip. Each function gives the F of K = F σ √(πa), with σ on the gross section."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model.bodies.specimens import SEN, Arcan, DoubleEdgeCrack, EdgeCrack
from ..model.loads import Load
from ..model.part import Part
from .entry import Formula, Limit, Pair, Sizes
from .through import Factor, both_depths, depth, long_enough, opening, polynomial, root_pi_a, specimens, spread


def tangent(x: Any) -> Any:
    """Irwin's (1957) exact factor for a row of collinear cracks that take up the fraction x of their line."""
    return np.sqrt(np.sinc(x / 2) / np.cos(np.pi * x / 2))


def tada_tension(x: Any) -> Any:
    """Tada (1973), for any x = a/W."""
    t = np.pi * x / 2
    return tangent(x) / np.cos(t) * (0.752 + 2.02 * x + 0.37 * (1 - np.sin(t)) ** 3)


def tada_bending(x: Any) -> Any:
    """Tada (1973), for any x = a/W."""
    t = np.pi * x / 2
    return tangent(x) / np.cos(t) * (0.923 + 0.199 * (1 - np.sin(t)) ** 4)


def polynomial_tension(x: Any) -> Any:
    """Brown and Srawley (1966), for x = a/W up to 0.6."""
    return polynomial(x, 1.12, -0.231, 10.55, -21.72, 30.39)


def polynomial_bending(x: Any) -> Any:
    """Brown and Srawley (1966), for x = a/W up to 0.6."""
    return polynomial(x, 1.122, -1.40, 7.33, -13.08, 14.0)


def sliding(x: Any) -> Any:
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


def _inclined(body: SEN, mode_one: Factor, mode_two: Factor, limit: Limit, *limits: Limit, **entry: Any) -> Formula:
    """K_I and K_II in proportion to the cosine and sine of the load's angle."""

    def per_load(body: SEN, sizes: Sizes, load: Load) -> Pair:
        x, angle = sizes.a / body.width, math.radians(load.angle or 0.0)
        K = body.nominal_stress(load) * root_pi_a(sizes.a)
        return K * math.cos(angle) * mode_one(x), K * math.sin(angle) * mode_two(x)

    def sweep(points: int) -> Iterator[Part]:
        return specimens(body, spread(limit, points) * body.width, [Load(force=1000, angle=45)])

    factors = {"KI": mode_one, "KII": mode_two}
    more = {"limits": (limit, *limits), "factors": factors, **entry}
    return Formula(kind=body.kind, loads=("force", "angle"), per_load=per_load, sweep=sweep, **more)


_SEN, _ARCAN = SEN(width=100, thickness=1), Arcan(width=100, thickness=1)
_SEN_CAVEAT = (
    "The formula sen/boljanovic uses its mode I function for mode II too, which makes K_II at least 1.7 times "
    "that of a real inclined load. The formula 'he-hutchinson' and source = 'fem' don't."
)
_ARCAN_CAVEAT = (
    "The formula arcan/boljanovic is a plain strip's and ignores the butterfly's notches, so a short crack's real "
    "K_I can be nearly twice as large. `crackfront verify CASE.toml` shows the difference for your dimensions."
)
_ONE, _TWO = EdgeCrack(width=100, thickness=1), DoubleEdgeCrack(width=100, thickness=1)
_TADA, _BROWN = "Tada (1973)", "Brown and Srawley (1966)"

FORMULAE = (
    opening(_ONE, "tada", _TADA, {"tension": tada_tension, "bending": tada_bending}, depth(1), long_enough(2)),
    opening(
        _ONE,
        "polynomial",
        _BROWN,
        {"tension": polynomial_tension, "bending": polynomial_bending},
        depth(0.6),
        long_enough(2),
    ),
    # The paper prints 21.27 in its mode I polynomial, a slip for Brown and Srawley's 21.72.
    _inclined(
        _SEN,
        polynomial_tension,
        polynomial_tension,
        depth(0.6),
        name="boljanovic",
        source="Boljanović and Maksimović, Eqs. 8, 9 and 12",
        caveat=_SEN_CAVEAT,
        needs_caveat=lambda part: any(load.angle for load in part.loads),
    ),
    _inclined(
        _SEN,
        tada_tension,
        beam_shear,
        depth(0.7),
        long_enough(3),
        name="he-hutchinson",
        source="Tada (1973) for K_I; He and Hutchinson (2000) for K_II",
    ),
    _inclined(
        _ARCAN,
        polynomial_tension,
        sliding,
        depth(0.6),
        name="boljanovic",
        source="Boljanović and Maksimović, Eqs. 8 to 11",
        caveat=_ARCAN_CAVEAT,
    ),
    opening(_TWO, "tada", _TADA, {"tension": double_tada}, both_depths(1), long_enough(3)),
    opening(
        _TWO,
        "benthem-koiter",
        "Benthem and Koiter (1972), modified by Tada (1973)",
        {"tension": double_benthem_koiter},
        both_depths(1),
        long_enough(3),
    ),
    opening(_TWO, "polynomial", _BROWN, {"tension": double_polynomial}, both_depths(0.7), long_enough(3)),
)
