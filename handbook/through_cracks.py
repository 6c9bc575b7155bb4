"""What the formulae for through cracks share: K = F σ √(πa), the usual ranges, and the specimens that check them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..model.bodies.specimen import Specimen
from ..model.crack import Crack
from ..model.loads import Load
from ..model.material import Material
from ..model.part import Part
from ..model.units import ROOT_MM
from .formula import CrackSizes, Formula, KPair, ValidRange

GeometryFactor = Callable[[Any], Any]
"""The F of K = F σ √(πa), from a ratio such as a/W."""

STEEL = Material(E=200_000, nu=0.3)
"""K under tractions doesn't depend on the material, but a part needs one."""

# The loads on the parts that check a formula, in MPa and N. K is linear in them, so any would do.
CHECK_STRESS = 100
CHECK_FORCE = 1000

# A range may run from no crack to no ligament, and neither can be meshed. Its check stays between these ratios.
SHORTEST_CHECKED = 0.05
LONGEST_CHECKED = 0.95


def root_pi_a(a: Any) -> Any:
    """√(πa) in √m, from `a` in mm."""
    return np.sqrt(np.pi * a) * ROOT_MM


def polynomial(x: Any, *coefficients: float) -> Any:
    """c₀ + c₁ x + c₂ x² + ..., by Horner's rule."""
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * x + coefficient
    return total


def a_over_width(*, low: float = 0.0, high: float) -> ValidRange:
    return ValidRange("a/W", low, high, lambda body, sizes: sizes.a / body.width)


def two_a_over_width(*, high: float) -> ValidRange:
    return ValidRange("2a/W", 0, high, lambda body, sizes: 2 * sizes.a / body.width)


def length_over_width(*, low: float) -> ValidRange:
    return ValidRange("L/W", low, math.inf, lambda body, sizes: body.full_length / body.width)


def checked_ratios(size_range: ValidRange, points: int) -> np.ndarray:
    """Evenly spaced ratios over the range. A narrow range that starts at 0 is checked from a fifth of its end."""
    first = size_range.low or min(SHORTEST_CHECKED, size_range.high / 5)
    last = min(size_range.high, LONGEST_CHECKED)
    return np.linspace(first, last, points)


def cracked_specimens(body: Specimen, sizes: Any, loads: Sequence[Load], angle: float | None = None) -> Iterator[Part]:
    """A part for each load and each size of crack."""
    for load in loads:
        for a in sizes:
            yield Part(material=STEEL, body=body, cracks=(Crack(a=a, angle=angle),), loads=(load,))


def mode_one_formula(
    specimen: Specimen,
    *,
    name: str,
    source: str,
    factors: Mapping[str, GeometryFactor],
    limits: tuple[ValidRange, ...],
    suits: Callable[[Part], bool] = lambda part: True,
) -> Formula:
    """A formula for K_I alone, which is checked on `specimen`.

    `factors` has a geometry factor for each key of a load, as a function of the first limit's ratio.
    """
    size_range = limits[0]
    factor_by_key = dict(factors)
    if "tension" in factors:
        factor_by_key["crack_pressure"] = factors["tension"]  # by superposition

    def k_of_load(body: Specimen, sizes: CrackSizes, load: Load) -> KPair:
        ratio = size_range.ratio(body, sizes)
        F_sigma = 0.0
        for key, factor in factor_by_key.items():
            magnitude = getattr(load, key)
            if magnitude is not None:
                stress = body.nominal_stress(load) if key == "force" else magnitude
                F_sigma = F_sigma + factor(ratio) * stress
        return F_sigma * root_pi_a(sizes.a), np.zeros(np.shape(sizes.a))

    def sweep(points: int) -> Iterator[Part]:
        loads = [Load.parse({key: CHECK_FORCE if key == "force" else CHECK_STRESS}) for key in factors]
        ratio_per_mm = size_range.ratio(specimen, CrackSizes(1.0))
        return cracked_specimens(specimen, checked_ratios(size_range, points) / ratio_per_mm, loads)

    return Formula(
        kind=specimen.kind,
        name=name,
        source=source,
        limits=limits,
        loads=tuple(factor_by_key),
        k_of_load=k_of_load,
        sweep=sweep,
        factors=factors,
        suits=suits,
    )
