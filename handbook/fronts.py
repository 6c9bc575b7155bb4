"""What the formulae for surface cracks share: K at places along the front, and the plates that check them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..model.bodies.solids import Solid
from ..model.crack import Crack
from ..model.fields import under
from ..model.loads import Load
from ..model.part import Part
from ..model.profiles import PROFILE_KEYS, profiles_of
from .entry import Formula, Limit, Pair, Sizes
from .through import STEEL, root_pi_a
from .weld_factors import gradient_stress

WHOLE_FRONT = tuple(np.linspace(0, 1, 37).tolist())
TWO_POINTS = (0.0, 1.0)
Factors = Callable[[Any, Sizes, Any], tuple[Any, Any]]
"""F in tension and in bending, from the body, the crack and the parametric angle."""


@dataclass(frozen=True, kw_only=True)
class FrontFormula(Formula):
    along: Callable[[Any, Sizes, Load, Any], Any] = field(repr=False)
    """K from the body, the crack, one load and the place on the front: 0 at the surface, 1 at the deepest point."""
    places: tuple[float, ...] = field(repr=False)
    """Where on the front it gives K."""
    by_gradient: tuple[str, ...] = field(default=(), repr=False)
    """The keys of a load that act through F_G."""

    def check_part(self, part: Part) -> None:
        super().check_part(part)
        assert isinstance(part.body, Solid)
        for index, load in enumerate(part.loads, 1):
            with under(f"load[{index}]"):
                profiles_of(load, part.body.depth)


def plate_formula(
    factors: Factors, places: tuple[float, ...], weld: Factors | None = None, has_bending: bool = True, **entry: Any
) -> FrontFormula:
    """An entry that takes every load of a plate, with `weld` as a magnification of tension and bending.

    A stress profile acts through F_G on the factor for tension. So does bending, if it has no factor of its own.
    """

    def along(body: Any, sizes: Sizes, load: Load, s: Any) -> Any:
        tension, bending = factors(body, sizes, 90 * s)
        depth = sizes.a * np.sin(np.pi / 2 * s)
        if not has_bending:
            bending = tension * (1 - 4 / np.pi * depth / body.thickness)
        on_tension, on_bending = weld(body, sizes, 90 * s) if weld else (1, 1)
        total = on_tension * tension * (load.tension or 0) + on_bending * bending * (load.bending or 0)
        for depths, stresses in profiles_of(load, body.thickness):
            total = total + tension * gradient_stress(depths, stresses, depth)
        return total * root_pi_a(sizes.a)

    def per_load(body: Any, sizes: Sizes, load: Load) -> Pair:
        return along(body, sizes, load, 1.0), along(body, sizes, load, 0.0)

    loads = ("tension", "bending", *PROFILE_KEYS)
    by_gradient = PROFILE_KEYS if has_bending else loads[1:]
    return FrontFormula(loads=loads, per_load=per_load, along=along, places=places, by_gradient=by_gradient, **entry)


def plate_limits(lowest_ratio: float, highest_ratio: float) -> tuple[Limit, ...]:
    return (
        Limit("a/t", 0, 0.8, lambda body, sizes: sizes.a / body.thickness),
        Limit("a/c", lowest_ratio, highest_ratio, lambda body, sizes: sizes.a / sizes.c),
        Limit("2c/W", 0, 0.5, lambda body, sizes: 2 * sizes.c / body.width),
    )


def cracked(body: Solid, shapes: Sequence[tuple[float, float]], loads: Iterable[str]) -> Iterator[Part]:
    """A part for each load key and each (a, c)."""
    for key in loads:
        for a, c in shapes:
            yield Part(material=STEEL, body=body, cracks=(Crack(a=a, c=c),), loads=(Load.parse({key: 100}),))


def plate_sweep(body: Solid, *ratios: float) -> Callable[[int], Iterator[Part]]:
    def sweep(points: int) -> Iterator[Part]:
        depths = (np.linspace(0.1, 0.8, points) * body.depth).tolist()
        return cracked(body, [(a, a / ratio) for ratio in ratios for a in depths], ("tension", "bending"))

    return sweep
