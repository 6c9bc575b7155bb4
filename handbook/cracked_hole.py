"""One or two cracks at an open hole in a strip.

Each function gives the F of K = F σ √(πa), with `a` from the hole's edge.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..model.bodies.strips import CrackedHole
from ..model.loads import Load
from ..model.part import Part
from .formula import CrackSizes, Formula, KPair, ValidRange
from .through_cracks import CHECK_STRESS, cracked_specimens, length_over_width, polynomial, root_pi_a

# The formulae are checked at a hole of this radius, from a crack of this size, both in mm.
_CHECKED_RADIUS = 10
_SHORTEST_CHECKED = 0.5


def bowie(body: CrackedHole, a: Any) -> Any:
    """Grandt's (1975) fits to Bowie's (1956) solution for an infinite plate, for a/r up to 10."""
    x = a / body.radius
    if body.cracks == 1:
        return 0.6762 + 0.8734 / (0.3246 + x)
    return 0.9439 + 0.6865 / (0.2772 + x)


def width_correction(body: CrackedHole, a: Any) -> Any:
    """Newman (1976), for 2r/W up to 0.5 and 2(r + a)/W up to 0.7."""
    r, n, W = body.radius, body.cracks, body.width
    hole_term = math.cos(math.pi * r / W)
    crack_term = np.cos(np.pi / 2 * (2 * r + n * a) / (W - (2 - n) * a))
    return 1 / np.sqrt(hole_term * crack_term)


def newman(body: CrackedHole, a: Any) -> Any:
    """Newman's (1976) fits, for a/r up to 10, with the width's correction."""
    x = body.radius / (body.radius + a)
    if body.cracks == 1:
        return polynomial(x, 0.707, -0.18, 6.55, -10.54, 6.85) * width_correction(body, a)
    return polynomial(x, 1, -0.15, 3.46, -4.47, 3.52) * width_correction(body, a)


def schijve(body: CrackedHole, a: Any) -> Any:
    """Schijve's (1983) fits, for any a/r, with the width's correction."""
    x = a / body.radius
    two_cracks = 1 + 1 / polynomial(x, 0.539, 1.93, 2) + 1 / (2 * (x + 1))
    if body.cracks == 1:
        one_over_two = np.sqrt((x + 2) / (2 * x + 2)) * (1 + 0.2 * x / (1 + x) ** 3)
        return two_cracks * one_over_two * width_correction(body, a)
    return two_cracks * width_correction(body, a)


def _hole_formula(
    *,
    name: str,
    source: str,
    factor: Callable[[CrackedHole, Any], Any],
    limits: tuple[ValidRange, ...],
    checked_width: float = 100,
    longest_checked: float = 25,
) -> Formula:
    """A formula for tension. The strip and the longest crack that check it, in mm, reach the end of its range."""

    def k_of_load(body: CrackedHole, sizes: CrackSizes, load: Load) -> KPair:
        KI = (load.tension or 0.0) * factor(body, sizes.a) * root_pi_a(sizes.a)
        return KI, np.zeros(np.shape(sizes.a))

    def sweep(points: int) -> Iterator[Part]:
        sizes = np.geomspace(_SHORTEST_CHECKED, longest_checked, points)
        for cracks in (1, 2):
            body = CrackedHole(width=checked_width, thickness=1, radius=_CHECKED_RADIUS, cracks=cracks)
            yield from cracked_specimens(body, sizes, [Load(tension=CHECK_STRESS)])

    return Formula(
        kind=CrackedHole.kind,
        name=name,
        source=source,
        limits=(*limits, length_over_width(low=2)),
        loads=("tension",),
        k_of_load=k_of_load,
        sweep=sweep,
    )


def _a_over_radius(*, high: float) -> ValidRange:
    return ValidRange("a/r", 0, high, lambda body, sizes: sizes.a / body.radius)


def _span_over_width(*, high: float) -> ValidRange:
    return ValidRange("2(r + a)/W", 0, high, lambda body, sizes: 2 * (body.radius + sizes.a) / body.width)


_WIDTH_CORRECTION_LIMITS = (
    _span_over_width(high=0.7),
    ValidRange("2r/W", 0, 0.5, lambda body, sizes: 2 * body.radius / body.width),
)

FORMULAE = (
    _hole_formula(
        name="schijve",
        source="Schijve (1983), with Newman's (1976) width correction",
        factor=schijve,
        limits=(_a_over_radius(high=math.inf), *_WIDTH_CORRECTION_LIMITS),
    ),
    _hole_formula(
        name="newman",
        source="Newman (1976)",
        factor=newman,
        limits=(_a_over_radius(high=10), *_WIDTH_CORRECTION_LIMITS),
    ),
    _hole_formula(
        name="bowie",
        source="Bowie (1956), as fitted by Grandt (1975), for an infinite plate",
        factor=bowie,
        limits=(_a_over_radius(high=10), _span_over_width(high=0.1)),
        checked_width=2200,
        longest_checked=100,
    ),
)
