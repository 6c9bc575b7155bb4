"""A surface crack in a smooth round bar."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model.bodies.solids import RoundBar
from ..model.errors import InputError
from ..model.loads import Load
from ..model.part import Part
from .formula import CrackSizes, KPair, ValidRange
from .surface_cracks import DEEPEST, FrontFormula, cracked_solids
from .through_cracks import root_pi_a

BAR = RoundBar(diameter=10, length=50)
"""The formula is checked on this."""

SHAPE_TOLERANCE = 0.1
"""How far a crack's a/c may be from the circular arc's before a warning. It is our choice, not the paper's."""


def forman_shivakumar(a: Any, diameter: Any) -> tuple[Any, Any]:
    """F in K = F σ √(πa) at the deepest point, in tension and in bending. Forman and Shivakumar (1986): a/D < 0.5."""
    angle = np.pi * a / (2 * diameter)
    G = 0.92 * 2 / np.pi * np.sqrt(np.tan(angle) / angle) / np.cos(angle)
    Z = 1 - np.sin(angle)
    return G * (0.752 + 1.286 * angle + 0.37 * Z**3), G * (0.923 + 0.199 * Z**4)


def forman_shivakumar_ratio(a: Any, diameter: Any) -> Any:
    """a/c of the front that the formula is for, a circular arc square to the bar's surface.

    It is that of the ellipse through the arc's middle and ends: 1 for a small crack, and 0 from a/D = 0.5.
    """
    u = np.minimum(a / diameter, 0.5)
    half_angle = np.arctan2(2 * u * (1 - u), 1 - 2 * u)
    # The arc's end, over D: across the bar, and down from the crack's origin.
    x = np.sin(half_angle) / 2
    y = np.sin(half_angle / 2) ** 2
    return np.where(u < 0.5, np.sqrt(np.maximum(u**2 - y**2, 0)) / x, 0.0)


class _SmoothBarFormula(FrontFormula):
    def check_part(self, part: Part) -> None:
        super().check_part(part)
        if isinstance(part.body, RoundBar) and part.body.notch_depth:
            raise InputError("sif.source", "the handbook has no formula for a notched bar; use source = 'fem'")


def _deepest_k(body: RoundBar, sizes: CrackSizes, load: Load, s: Any = DEEPEST) -> Any:
    """K at the deepest point, the only one that the formula gives, once for each position in `s`."""
    tension, bending = forman_shivakumar(sizes.a, body.diameter)
    F_sigma = tension * (load.tension or 0) + bending * (load.bending or 0)
    return F_sigma * root_pi_a(sizes.a) * np.ones(np.shape(s))


def _k_of_load(body: RoundBar, sizes: CrackSizes, load: Load) -> KPair:
    return _deepest_k(body, sizes, load), np.full(np.shape(sizes.a), np.nan)


def _departure_from_arc(body: RoundBar, sizes: CrackSizes) -> Any:
    return sizes.a / sizes.c - forman_shivakumar_ratio(sizes.a, body.diameter)


def _sweep(points: int) -> Iterator[Part]:
    depths = np.linspace(0.1, 0.49, points) * BAR.diameter
    half_lengths = depths / forman_shivakumar_ratio(depths, BAR.diameter)
    return cracked_solids(BAR, list(zip(depths.tolist(), half_lengths.tolist())))


FORMULAE = (
    _SmoothBarFormula(
        kind=BAR.kind,
        name="forman-shivakumar",
        source="Forman and Shivakumar 1986",
        limits=(
            ValidRange("a/D", 0, 0.5, lambda body, sizes: sizes.a / body.diameter),
            ValidRange("a/c less the circular arc's", -SHAPE_TOLERANCE, SHAPE_TOLERANCE, _departure_from_arc),
        ),
        loads=("tension", "bending"),
        k_of_load=_k_of_load,
        k_along_front=_deepest_k,
        positions=(DEEPEST,),
        sweep=_sweep,
    ),
)
