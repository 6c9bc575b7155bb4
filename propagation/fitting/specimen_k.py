"""K against the size of a tested crack, for a law to be fitted to."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...model.bodies.base import ParametricBody
from ...model.bodies.solids import SurfaceCrackBody
from ...model.errors import InputError
from ...model.fields import under_key
from ...model.load_cases import LoadStates
from ...model.part import Part, changed_part
from ...model.settings import Growth
from ..cycles.fatigue import Fatigue
from ..cycles.load_history import LoadHistory
from ..orthotropic_tips import warn_of_isotropic_models
from ..record import Log
from ..sources.equivalent import in_states, major_cycle
from ..sources.k_curve import k_curve
from ..sources.straight_crack import StraightCrack
from ..sources.tip_states import METHODS

SIZE_TOLERANCE = 1e-6
"""A measured size may lie outside those where K is known by this share, which allows for rounding."""

KExtremes = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""The cycle's K_max and K_min in MPa√m, from crack sizes in mm."""


class KnownK(NamedTuple):
    """`k` gives K of each load case, for sizes from `first_a` to `last_a`."""

    first_a: float
    last_a: float
    k: Callable[[np.ndarray], Any]
    loading: LoadStates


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
        cycle = major_cycle(in_states(known.loading.weights, known.k(a)), fatigue.equivalent)
        return cycle.k_max, cycle.k_min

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
    return changed_part(case, material=material, cracks=cracks)


def _k_by_curve(part: Part, case: Any, fatigue: Fatigue, first_a: float, last_a: float, log: Log) -> KnownK:
    """From a formula, a table or a function."""
    curve = k_curve(part, case.sif, log)
    warn_of_isotropic_models(part, log, is_formula=case.sif.source == "handbook")
    source = StraightCrack(curve, LoadHistory(fatigue, part.loads, part.supports).states)
    for a in (first_a, min(last_a, curve.a_max)):
        source.step(np.array([a]))  # for its warnings, as of a formula outside its range
    return KnownK(curve.a0, curve.a_max, lambda a: source.k(a[None])[:, 0], source.loading)


def _k_by_fem(part: Part, case: Any, fatigue: Fatigue, last_a: float, log: Log) -> KnownK:
    """From the first tip of a path that is grown to `last_a`, with a spline of K/√a between its steps."""
    from scipy.interpolate import CubicSpline

    from ..paths.tracker import grow_path

    growth = replace(case.growth or Growth(), final_a=last_a, increment=None, max_steps=None)
    loading = LoadHistory.on_mesh(fatigue, part).states
    path = grow_path(part, case.sif, growth, log, loading=loading)
    steps = [replace(step, field=None) for step in path if step.tips[0].KI is not None]
    if len(steps) < 2:
        raise InputError("data", f"ends at a = {last_a:g} mm, but the case's crack doesn't grow towards that")
    sizes = np.array([step.a for step in steps], float)
    case_k = np.array([step.load_case_k for step in steps])[:, :, 0, METHODS.index(case.sif.method)].T
    spline = CubicSpline(sizes, case_k / np.sqrt(sizes), axis=1)
    return KnownK(sizes[0], sizes[-1], lambda a: spline(a) * np.sqrt(a), loading)
