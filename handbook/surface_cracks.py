"""What the formulae for surface cracks share: K along the front, and the plates that check them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..model.bodies.solids import SurfaceCrackBody
from ..model.crack import Crack
from ..model.fields import under_key
from ..model.loads import Load
from ..model.part import Part
from ..model.profiles import PROFILE_KEYS, profiles_of
from .formula import CrackSizes, Formula, KPair, ValidRange
from .surface_weights import equivalent_tension
from .through_cracks import CHECK_STRESS, STEEL, root_pi_a
from .weld_factors import gradient_stress

# A position s on the front is the parametric angle over 90°: 0 at the surface, and 1 at the deepest point.
SURFACE = 0.0
DEEPEST = 1.0
BOTH_ENDS = (SURFACE, DEEPEST)
WHOLE_FRONT = tuple(np.linspace(SURFACE, DEEPEST, 37).tolist())  # every 2.5°

FrontFactors = Callable[[Any, CrackSizes, Any], tuple[Any, Any]]
"""A factor in tension and one in bending, from the body, the crack and the parametric angle in degrees."""


@dataclass(frozen=True, kw_only=True)
class FrontFormula(Formula):
    """A formula for a surface crack, whose K varies along the front."""

    k_along_front: Callable[[Any, CrackSizes, Load, Any], Any] = field(repr=False)
    """K from the body, the crack, one load and the position s on the front."""
    positions: tuple[float, ...] = field(repr=False)
    """The positions at which it gives K."""
    gradient_loads: tuple[str, ...] = field(default=(), repr=False)
    """The keys of a load that act through the stress gradient factor F_G."""

    def check_part(self, part: Part) -> None:
        super().check_part(part)
        assert isinstance(part.body, SurfaceCrackBody)
        for index, load in enumerate(part.loads, 1):
            with under_key(f"load[{index}]"):
                profiles_of(load, part.body.depth)


def plate_formula(
    factors: FrontFactors,
    positions: tuple[float, ...],
    *,
    magnification: FrontFactors | None = None,
    has_bending: bool = True,
    **formula_fields: Any,
) -> FrontFormula:
    """A formula that takes every load of a plate. `magnification` gives a weld's M_k for tension and bending.

    A stress profile acts on the factor for tension, through the weight functions. A formula with no factor for bending
    takes both bending and profiles through F_G, as its source does.
    """

    def k_at(body: Any, sizes: CrackSizes, load: Load, s: Any) -> Any:
        phi = 90 * s
        depth = sizes.a * np.sin(np.pi / 2 * s)
        F_tension, F_bending = factors(body, sizes, phi)
        if not has_bending:
            F_bending = F_tension * (1 - 4 / np.pi * depth / body.thickness)  # F_G of a linear stress
        Mk_tension, Mk_bending = magnification(body, sizes, phi) if magnification else (1, 1)
        F_sigma = Mk_tension * F_tension * (load.tension or 0) + Mk_bending * F_bending * (load.bending or 0)
        for profile in profiles_of(load, body.thickness):
            if has_bending:
                stress = equivalent_tension(profile, sizes.a, sizes.c, body.thickness, body.width, phi)
            else:
                stress = gradient_stress(profile.x, profile.values, depth)
            F_sigma = F_sigma + F_tension * stress
        return F_sigma * root_pi_a(sizes.a)

    def k_of_load(body: Any, sizes: CrackSizes, load: Load) -> KPair:
        return k_at(body, sizes, load, DEEPEST), k_at(body, sizes, load, SURFACE)

    return FrontFormula(
        loads=("tension", "bending", *PROFILE_KEYS),
        k_of_load=k_of_load,
        k_along_front=k_at,
        positions=positions,
        gradient_loads=() if has_bending else ("bending", *PROFILE_KEYS),
        **formula_fields,
    )


def plate_limits(*, a_over_c: tuple[float, float]) -> tuple[ValidRange, ...]:
    """Newman and Raju's ranges of a/t and 2c/W, with a formula's own lowest and highest a/c."""
    lowest, highest = a_over_c
    return (
        ValidRange("a/t", 0, 0.8, lambda body, sizes: sizes.a / body.thickness),
        ValidRange("a/c", lowest, highest, lambda body, sizes: sizes.a / sizes.c),
        ValidRange("2c/W", 0, 0.5, lambda body, sizes: 2 * sizes.c / body.width),
    )


def cracked_solids(body: SurfaceCrackBody, sizes: Sequence[tuple[float, float]]) -> Iterator[Part]:
    """A part for each (a, c) in tension, and then for each in bending."""
    for key in ("tension", "bending"):
        load = Load.parse({key: CHECK_STRESS})
        for a, c in sizes:
            yield Part(material=STEEL, body=body, cracks=(Crack(a=a, c=c),), loads=(load,))


def plate_sweep(body: SurfaceCrackBody, *, a_over_c: Sequence[float]) -> Callable[[int], Iterator[Part]]:
    """The sweep that checks a formula from a/t = 0.1 to 0.8, at each of these a/c."""

    def sweep(points: int) -> Iterator[Part]:
        depths = (np.linspace(0.1, 0.8, points) * body.depth).tolist()
        return cracked_solids(body, [(a, a / ratio) for ratio in a_over_c for a in depths])

    return sweep
