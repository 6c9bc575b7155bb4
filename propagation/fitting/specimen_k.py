"""K against the size of a tested crack, for a law to be fitted to."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...model.bodies.base import ParametricBody
from ...model.bodies.solids import SurfaceCrackBody
from ...model.errors import InputError
from ...model.fields import under_key
from ...model.part import Part
from ...model.settings import Growth
from ..cycles.fatigue import Fatigue
from ..life.fatigue_crack import k_extremes
from ..record import Log
from ..sources.equivalent import split
from ..sources.k_curve import k_curve
from ..sources.straight_crack import StraightCrack

SIZE_TOLERANCE = 1e-6
"""A measured size may lie outside those where K is known by this share, which allows for rounding."""

KExtremes = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""The cycle's K_max and K_min in MPa√m, from crack sizes in mm."""


class KnownK(NamedTuple):
    """`k` gives the cyclic and the steady K, for sizes from `first_a` to `last_a`."""

    first_a: float
    last_a: float
    k: Callable[[np.ndarray], Any]


def k_extremes_of(case: Any, fatigue: Fatigue, first_a: float, last_a: float, log: Log) -> KExtremes:
    """K_max and K_min between the first and the last measured size, from the case's own source of K."""
    part = _tested_part(case, first_a, last_a)
    if case.sif.source == "fem":
        known = _k_by_fem(part, case, fatigue, last_a, log)
    else:
        known = _k_by_curve(part, case, fatigue, first_a, last_a, log)
    if first_a < known.first_a * (1 - SIZE_TOLERANCE) or last_a > known.last_a * (1 + SIZE_TOLERANCE):
        measured = f"runs from a = {first_a:g} to {last_a:g} mm"
        raise InputError("data", f"{measured}, but K is known from {known.first_a:g} to {known.last_a:g} mm")

    def at_sizes(a: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cyclic, steady = known.k(a)
        return k_extremes(cyclic, steady, *fatigue.extreme_factors)

    return at_sizes


def _tested_part(case: Any, first_a: float, last_a: float) -> Part:
    """The case's part, with a specimen's crack at the first measured size and no strength that could stop it."""
    if isinstance(case.body, SurfaceCrackBody):
        raise InputError("body.kind", "a law is fitted to through cracks: a surface crack's shape isn't in a-N data")
    cracks = case.cracks
    if isinstance(case.body, ParametricBody):
        with under_key("data"):  # making this part checks that the last size fits
            Part(material=case.material, body=case.body, cracks=(replace(cracks[0], a=last_a),))
        cracks = (replace(cracks[0], a=first_a),)
    material = replace(case.material, toughness=None, yield_stress=None)
    return Part(material=material, body=case.body, cracks=cracks, loads=case.loads, supports=case.supports)


def _k_by_curve(part: Part, case: Any, fatigue: Fatigue, first_a: float, last_a: float, log: Log) -> KnownK:
    """From a formula, a table or a function."""
    curve = k_curve(part, case.sif, log)
    for a in (first_a, min(last_a, curve.a_max)):
        curve.tips(a)  # for its warnings, as of a formula outside its range

    def k(a: np.ndarray) -> list[np.ndarray]:
        by_tip = StraightCrack(curve, fatigue.equivalent, fatigue.extreme_factors[0]).k(a[None])
        return [values[0] for values in by_tip]

    return KnownK(curve.a0, curve.a_max, k)


def _k_by_fem(part: Part, case: Any, fatigue: Fatigue, last_a: float, log: Log) -> KnownK:
    """From the first tip of a path that is grown to `last_a`, with a spline of K/√a between its steps."""
    from scipy.interpolate import CubicSpline

    from ..paths.tracker import grow_path

    growth = replace(case.growth or Growth(), final_a=last_a, increment=None, max_steps=None)
    steps = [step for step in grow_path(part, case.sif, growth, log) if step.tips[0].KI is not None]
    if len(steps) < 2:
        raise InputError("data", f"ends at a = {last_a:g} mm, but the case's crack doesn't grow towards that")
    sizes = np.array([step.a for step in steps], float)
    tips = [step.tips[0] for step in steps]
    rows = [[tip.KI, tip.KII, tip.KI_steady or 0, tip.KII_steady or 0] for tip in tips]
    KI, KII, KI_steady, KII_steady = np.array(rows).T
    cyclic_and_steady = split((KI, KII), (KI_steady, KII_steady), 1.0, fatigue.equivalent)
    spline = CubicSpline(sizes, cyclic_and_steady / np.sqrt(sizes), axis=1)
    return KnownK(sizes[0], sizes[-1], lambda a: spline(a) * np.sqrt(a))
