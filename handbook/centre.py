"""A centre crack in a strip. Each function gives the F of K = F σ √(πa), from x = 2a/W."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model.bodies.specimens import CentreCrack
from ..model.loads import Load
from ..model.part import Part
from .edge import tangent
from .entry import Formula, Limit, Pair, Sizes
from .through import Factor, both_depths, long_enough, opening, polynomial, root_pi_a, specimens, spread

_BODY = CentreCrack(width=100, thickness=1)
_SMALL = both_depths(0.1)


def secant(x: Any) -> Any:
    """Feddersen (1966), for x up to 0.8."""
    return 1 / np.sqrt(np.cos(np.pi * x / 2))


def tada(x: Any) -> Any:
    """Tada (1973), for any x."""
    return polynomial(x, 1, 0, -0.025, 0, 0.06) * secant(x)


def koiter(x: Any) -> Any:
    """Koiter (1965), for any x."""
    return polynomial(x, 1, -0.5, 0.326) / np.sqrt(1 - x)


def brown(x: Any) -> Any:
    """Brown and Srawley (1966), for x up to 0.7."""
    return polynomial(x, 1, 0.128, -0.288, 1.525)


def _tilt(angle: float) -> float:
    return abs((angle + 90) % 180 - 90)


def _square(name: str, source: str, factor: Factor, high: float) -> Formula:
    square = Limit("the crack's angle", 0, 0, lambda body, sizes: _tilt(sizes.angle))
    limits = both_depths(high), long_enough(2), square
    return opening(
        _BODY, name, source, {"tension": factor}, *limits, suits=lambda part: not _tilt(part.cracks[0].angle or 0.0)
    )


def _slanted(body: CentreCrack, sizes: Sizes, load: Load) -> Pair:
    """Sih, Paris and Erdogan (1962): exact in an infinite plate."""
    cos, sin = math.cos(math.radians(sizes.angle)), math.sin(math.radians(sizes.angle))
    tension, root = load.tension or 0.0, root_pi_a(sizes.a)
    return (tension * cos**2 + (load.crack_pressure or 0.0)) * root, tension * sin * cos * root


def _slanted_sweep(points: int) -> Iterator[Part]:
    for angle in (30, 60):
        yield from specimens(_BODY, spread(_SMALL, points) * _BODY.width / 2, [Load(tension=100)], angle)


FORMULAE = (
    _square("tada", "Tada (1973)", tada, 1),
    _square("secant", "Feddersen (1966)", secant, 0.8),
    _square("polynomial", "Brown and Srawley (1966)", brown, 0.7),
    _square("koiter", "Koiter (1965)", koiter, 1),
    _square("tangent", "Irwin (1957)", tangent, 0.5),
    Formula(
        kind=_BODY.kind,
        name="slanted",
        source="Sih, Paris and Erdogan (1962), for an infinite plate",
        limits=(_SMALL, long_enough(1)),
        loads=("tension", "crack_pressure"),
        per_load=_slanted,
        sweep=_slanted_sweep,
    ),
)
