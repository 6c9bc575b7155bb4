"""Every analysis of a surface crack: K once, growth, and fatigue life, from a formula or from 3D finite elements."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.bodies.net_section import NetSection
from ...model.errors import AnalysisError, InputError
from ...model.loads import Load
from ...model.part import Part
from ...model.settings import MAX_STEPS, Growth, Sif
from ..interaction.retardation import zone
from ..record import Log, Step
from ..sources.surface_k import FormulaK, FrontK, FunctionK
from .shapes import source_class

if TYPE_CHECKING:
    from ..cycles.fatigue import Fatigue
    from ..sources.surface_fem import InterpolatedK

INTERPOLATION_TOLERANCE = 0.005
MESH_SCATTER = 0.001
"""K jumps by about this much between meshes, so no interpolation can be shown to be better."""


def grow_surface_crack(
    part: Part, sif: Sif, growth: Growth | None, fatigue: "Fatigue | None", log: Log, ends_only: bool = False
) -> Iterator[Step]:
    if sif.source == "table":
        raise InputError("sif.source", "a table of K against one size can't describe a surface crack, which has two")
    if sif.source == "fem":
        from ..sources.surface_fem import check_solvable

        check_solvable(part)
    if growth is None and fatigue is None:
        steps = _once(part, sif, log)
    elif sif.source == "fem":
        steps = _by_mesh(part, sif, growth or Growth(), fatigue, log, ends_only)
    else:
        front = _without_mesh(part, sif)
        steps = _grow(front, front.part.loads, growth or Growth(), fatigue, log, ends_only)
    for step in steps:
        _check_front(part, step, log)
        yield step


def _without_mesh(part: Part, sif: Sif) -> FrontK:
    return FunctionK(part, sif.source) if callable(sif.source) else FormulaK(part, sif.formula)


def _once(part: Part, sif: Sif, log: Log) -> Iterator[Step]:
    if sif.source == "fem":
        from ..sources.surface_fem import solve_once

        step = solve_once(part, sif, log)
    else:
        front = _without_mesh(part, sif)
        source = source_class(front)(front, front.part.loads)
        step = source.step(source.start, 1.0)
        front.warn(*source.first, log)
    _check_yield(part, step, log)
    yield step
    log.end("done", "K was computed once.")


def _grow(
    front: FrontK, loads: Sequence[Load], growth: Growth, fatigue: "Fatigue | None", log: Log, ends_only: bool = False
) -> Iterator[Step]:
    """Without `fatigue`, each point advances in proportion to its energy release rate under all the loads."""
    from ..cycles.fatigue import Fatigue
    from ..life.engine import grow

    if fatigue is None:
        loads = [replace(load, steady=False) for load in loads]
    limits, advice = front.limits, ""
    if isinstance(front, FormulaK):
        limits, advice = () if growth.final_a else limits, " With a growth.final_a it goes on, and warns."
    source = source_class(front)(front, loads, limits, advice)
    law = fatigue or Fatigue(law="paris", C=1, m=2, rate_unit="mm/cycle", k_unit="MPa*m^0.5", R=0)
    front.warn(*source.first, log)
    for step in grow(source, front.part, growth, law, log, ends_only):
        assert step.a and step.c
        if log.stop != "out-of-range":  # that step lies on the range's edge, give or take rounding
            front.warn(step.a, step.c, log)
        source.remark(step, log)
        yield step if fatigue else Step(a=step.a, c=step.c, front=step.front)
    if fatigue is None and log.stop == "arrest":
        log.end("arrest", f"The crack is closed (K_I < 0) at a = {step.a:g} mm.")


def _by_mesh(
    part: Part, sif: Sif, growth: Growth, fatigue: "Fatigue | None", log: Log, ends_only: bool
) -> Iterator[Step]:
    from ...fem.linalg.dissection import reusing_memory
    from ..sources.surface_fem import InterpolatedK

    front = InterpolatedK(part, sif)
    steps = _grow(front, part.loads, growth, fatigue, log, ends_only)
    wanted = min(INTERPOLATION_TOLERANCE / max(growth.refine, 1), sif.tolerance or 1)
    try:
        with reusing_memory():
            _learn(front, growth, fatigue, max(wanted, MESH_SCATTER))
    except (AnalysisError, KeyboardInterrupt):
        yield next(steps)
        raise
    log.details["interpolation"] = {"solves": len(front.solved), "error": front.error}
    if not front.is_checked:
        log.warn(f"After {len(front.solved)} solves, the interpolation of K is not checked along the whole path.")
    elif front.error > min(INTERPOLATION_TOLERANCE, sif.tolerance or 1):
        log.warn(f"After {len(front.solved)} solves, K is interpolated only to about {100 * front.error:.2g}%.")
    for step in steps:
        assert step.a and step.c
        yield replace(step, field=front.field(step.a, step.c, fatigue.span[0] if fatigue else 1.0))


def _learn(front: "InterpolatedK", growth: Growth, fatigue: "Fatigue | None", tolerance: float) -> None:
    """Trace the life on the interpolant, solve where its path is least known, and repeat."""
    loads, a = front.part.loads, front.solved[0][0]
    if growth.increment:  # the path is seen only at its steps
        parts = min(math.ceil(growth.increment / (0.1 * a)), 50)
        most = growth.max_steps and min(growth.max_steps * parts, MAX_STEPS)
        growth = replace(growth, increment=growth.increment / parts, max_steps=most)
    elif growth.max_steps is None:
        growth = replace(growth, refine=0.25)
    trials = [(loads, fatigue)]
    if fatigue and (fatigue.R is None or fatigue.interaction):  # the largest cycle alone finds most of the path quickly
        valley, peak = sorted(fatigue.span, key=abs)
        scaled = [load if load.is_steady else _scaled(load, peak) for load in loads]
        plain = replace(fatigue, history=None, blocks=(), R=valley / peak, interaction=None, overloads=())
        trials.insert(0, (tuple(scaled), plain))
    for trial_loads, trial in trials:
        while front.improve(path := front.until_unknown(_grow(front, trial_loads, growth, trial, Log())), tolerance):
            # A small correction hardly moves the path, so it is traced again only at the end.
            while front.surprise < 2 * tolerance and front.is_checked and front.improve(path, tolerance):
                pass


def _scaled(load: Load, factor: float) -> Load:
    return Load(tension=factor * (load.tension or 0), bending=factor * (load.bending or 0))


def _check_front(part: Part, step: Step, log: Log) -> None:
    K, toughness = [point.KI for point in step.front], part.material.toughness
    if min(K) < 0:
        message = (
            f"At a = {step.a:.4g} mm K is negative on the front: the crack is closed there. Contact of its faces "
            "isn't modelled, and would change K along the rest of the front."
        )
        log.warn(message, "closed")
    if toughness and max(K) > 1.001 * toughness:
        message = (
            f"At a = {step.a:.4g} mm K reaches {max(K):.4g} MPa√m on the front, above the toughness of {toughness:g}."
        )
        log.warn(message, "toughness")


def _check_yield(part: Part, step: Step, log: Log) -> None:
    body: Any = part.body
    if not (strength := part.material.yield_stress):
        return
    assert step.a
    if NetSection(body, strength, part.loads, ()).limit_factor(np.array([step.a]), np.array([step.c]))[0] < 1:
        log.warn("The loads are above the ligament's plastic limit load: the section yields.")
    size, room = zone(max(0.0, *(point.KI for point in step.front)), strength), min(step.a, body.depth - step.a)
    if size > room / 4:
        log.warn(
            f"The plastic zone is too large for linear elasticity: it is {size:.3g} mm, over a quarter of the "
            f"crack's depth or of the ligament ({room:.3g} mm)."
        )
