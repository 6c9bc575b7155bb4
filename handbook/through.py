"""What the formulae for through cracks share: K = F σ √(πa), and the specimens that check them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from ..model.bodies.coupon import Coupon
from ..model.crack import Crack
from ..model.loads import Load
from ..model.material import Material
from ..model.part import Part
from ..model.units import ROOT_MM
from .entry import Formula, Limit, Pair, Sizes

Factor = Callable[[Any], Any]

STEEL = Material(E=200_000, nu=0.3)
"""K under tractions doesn't depend on the material, but a part needs one."""


def root_pi_a(a: Any) -> Any:
    """√(πa) in √m, from `a` in mm."""
    return np.sqrt(np.pi * a) * ROOT_MM


def polynomial(x: Any, *coefficients: float) -> Any:
    """The constant comes first."""
    return reduce(lambda total, coefficient: total * x + coefficient, reversed(coefficients))


def depth(high: float, low: float = 0.0) -> Limit:
    return Limit("a/W", low, high, lambda body, sizes: sizes.a / body.width)


def both_depths(high: float) -> Limit:
    return Limit("2a/W", 0, high, lambda body, sizes: 2 * sizes.a / body.width)


def long_enough(low: float) -> Limit:
    return Limit("L/W", low, math.inf, lambda body, sizes: body.full_length / body.width)


def spread(limit: Limit, points: int) -> np.ndarray:
    """Ratios over the range, short of no crack and of no ligament."""
    return np.linspace(limit.low or min(0.05, limit.high / 5), min(limit.high, 0.95), points)


def specimens(body: Coupon, sizes: Any, loads: Sequence[Load], angle: float | None = None) -> Iterator[Part]:
    for load in loads:
        for a in sizes:
            yield Part(material=STEEL, body=body, cracks=(Crack(a=a, angle=angle),), loads=(load,))


def opening(
    body: Coupon, name: str, source: str, factors: Mapping[str, Factor], *limits: Limit, **more: Any
) -> Formula:
    """A mode I entry, checked on `body`. It has a factor for each load key, of the first limit's ratio.

    By superposition, the factor for tension also holds for pressure on the faces.
    """
    by_key = dict(factors) | ({"crack_pressure": factors["tension"]} if "tension" in factors else {})

    def per_load(body: Coupon, sizes: Sizes, load: Load) -> Pair:
        ratio, total = limits[0].of(body, sizes), 0.0
        for key, factor in by_key.items():
            if (level := getattr(load, key)) is not None:
                total = total + factor(ratio) * (body.nominal_stress(load) if key == "force" else level)
        return total * root_pi_a(sizes.a), np.zeros(np.shape(sizes.a))

    def sweep(points: int) -> Iterator[Part]:
        loads = [Load.parse({key: 1000 if key == "force" else 100}) for key in factors]
        return specimens(body, spread(limits[0], points) / limits[0].of(body, Sizes(1.0)), loads)

    entry = {"kind": body.kind, "name": name, "source": source, "limits": limits, "factors": factors, **more}
    return Formula(loads=tuple(by_key), per_load=per_load, sweep=sweep, **entry)
