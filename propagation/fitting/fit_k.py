"""K against the size of a tested crack, for a law to be fitted to."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.bodies.body import NamedBody
from ...model.bodies.solids import Solid
from ...model.errors import InputError
from ...model.fields import under
from ...model.part import Part
from ...model.settings import Growth
from ..cycles.fatigue import Fatigue
from ..life.fatigue_crack import extremes
from ..life.plane import CurveSource
from ..record import Log
from ..sources.equivalent import split
from ..sources.k_curve import k_curve


def cycle_at(case: Any, fatigue: Fatigue, first: float, last: float, log: Log) -> Callable:
    """K_max and K_min as a function of the size, from the case's own source of K."""
    if isinstance(case.body, Solid):
        raise InputError("body.kind", "a law is fitted to through cracks: a surface crack's shape isn't in a-N data")
    cracks = case.cracks
    if isinstance(case.body, NamedBody):
        with under("data"):
            Part(material=case.material, body=case.body, cracks=(replace(cracks[0], a=last),))
        cracks = (replace(cracks[0], a=first),)
    material = replace(case.material, toughness=None, yield_stress=None)
    part = Part(material=material, body=case.body, cracks=cracks, loads=case.loads, supports=case.supports)
    if case.sif.source == "fem":
        start, end, k = _solved(part, case, fatigue, last, log)
    else:
        curve = k_curve(part, case.sif, log)
        start, end, k = curve.a0, curve.a_max, lambda a: [row[0] for row in CurveSource(curve, fatigue).k(a[None])]
        curve.tips(first), curve.tips(min(last, end))
    if first < start * (1 - 1e-6) or last > end * (1 + 1e-6):
        raise InputError("data", f"runs from a = {first:g} to {last:g} mm, but K is known from {start:g} to {end:g} mm")

    def cycle(a: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cyclic, steady = k(a)
        return extremes(cyclic, steady, *fatigue.span)

    return cycle


def _solved(part: Part, case: Any, fatigue: Fatigue, last: float, log: Log) -> tuple[float, float, Callable]:
    from scipy.interpolate import CubicSpline

    from ..paths.path import grow_path

    growth = replace(case.growth or Growth(), final_a=last, increment=None, max_steps=None)
    steps = [step for step in grow_path(part, case.sif, growth, log) if step.tips[0].KI is not None]
    if len(steps) < 2:
        raise InputError("data", f"ends at a = {last:g} mm, but the case's crack doesn't grow towards that")
    a, tips = np.array([step.a for step in steps], float), [step.tips[0] for step in steps]
    KI, KII, *steady = np.array([[tip.KI, tip.KII, tip.KI_steady or 0, tip.KII_steady or 0] for tip in tips]).T
    factors = CubicSpline(a, split((KI, KII), (steady[0], steady[1]), 1.0, fatigue.equivalent) / np.sqrt(a), axis=1)
    return a[0], a[-1], lambda a: factors(a) * np.sqrt(a)
