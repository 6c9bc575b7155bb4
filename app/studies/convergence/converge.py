"""Refine a case's mesh and its growth step, each with the other held, and estimate the error of its answers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....model.bodies.solids import Solid
from ....model.errors import AnalysisError, InputError
from ....model.fields import shown, under, whole
from ....model.settings import MAX_STEPS, Growth
from ...case import Case
from ...result import Result
from ...running import warn_in_python
from ..cautions import by_kind
from ..execution.runner import run_all
from ..output.tables import warnings_of
from ..study import Study
from .estimates import Convergence, Estimate, Series
from .quantities import Quantity, quantities
from .richardson import extrapolate

_STEP_RATIO, _PLATE_RATIO, _SOLID_RATIO = 2.0, 2**0.5, 1.25
_FINEST_MESH, _FINEST_STEP = 16, 64
_ROUNDING = 1e-7
"""No bar is smaller than this share: quadratures and root searches stop near it, on every level alike."""
_HARMLESS = 1e-3
"""Changes that add up to less than this share of a quantity need not shrink: they are the meshes' scatter."""


def converge(case: Case, *, levels: int = 4, jobs: int | None = None) -> Convergence:
    """Run the case on `levels` meshes and with `levels` steps, and extrapolate its K, path and life."""
    found = quiet_converge(case, levels, jobs)
    for warning in found.warnings:
        warn_in_python(warning)
    return found


def quiet_converge(case: Case, levels: int, jobs: int | None) -> Convergence:
    if not isinstance(case, Case):
        raise InputError("case", f"expected a Case, not {shown(case)}")
    with under("levels"):
        levels = whole(3, 6)(levels)
    meshed, solid = case.sif.source == "fem", isinstance(case.body, Solid)
    if not (meshed or case.fatigue or (solid and case.growth)):
        cause = "has no mesh and no life, so there is nothing to refine; `crackfront verify` checks a formula"
        raise InputError("sif.source", cause)
    base = replace(case, sif=replace(case.sif, tolerance=None))
    if case.growth and case.growth.max_steps and not case.growth.increment:
        base = _to_the_same_size(base, _results([case], jobs)[0])
    plans = {"mesh": _meshes(base, levels)} if meshed else {}
    if (case.growth or case.fatigue) and not (case.growth and case.growth.max_steps == 0):
        # A plate's mesh error changes with the step, so steps are compared on a mesh that has little of it.
        plans["step"] = _steps(list(plans["mesh"].values())[-2] if meshed and not solid else base, levels)
    cases = [case, *(each for plan in plans.values() for each in plan.values())]
    results = _results(cases, jobs)
    series = {
        name: Series(list(plan), list(range(1 + number * levels, 1 + (number + 1) * levels)))
        for number, (name, plan) in enumerate(plans.items())
    }
    warnings = _warnings(cases, [result.warnings for result in results])
    estimates = {each.name: _estimate(each, series, not solid, warnings) for each in quantities(results, warnings)}
    return Convergence(title=case.title, estimates=estimates, series=series, results=results, warnings=warnings)


def _results(cases: Sequence[Case], jobs: int | None) -> list[Result]:
    """Each distinct case is run once, the finest first so that the cores finish together."""
    distinct = [case for index, case in enumerate(cases) if case not in cases[:index]][::-1]
    study = Study(lambda index: distinct[index], vary={"index": range(len(distinct))})
    done = run_all(study, None, jobs, None, None, print).runs
    runs = [done[distinct.index(case)] for case in cases]
    for case, run in zip(cases, runs):
        if run.error is not None:
            place = "" if case is cases[0] else f"with {_level(case)}: "
            warnings = _warnings(cases, [warnings_of(each.outcome) for each in runs])
            raise AnalysisError("\nWarning: ".join([place + run.error, *warnings]))
    return [run.result for run in runs if run.result]


def _level(case: Case) -> str:
    """The settings that tell a refined run from the others."""
    settings = [f"sif.refine = {case.sif.refine:.3g}"] if case.sif.source == "fem" else []
    if case.growth or case.fatigue:
        growth = case.growth or Growth()
        key, value = ("increment", growth.increment) if growth.increment else ("refine", growth.refine)
        settings.append(f"growth.{key} = {value:g}")
    return " and ".join(settings)


def _warnings(cases: Sequence[Case], warnings: Sequence[Sequence[str]]) -> list[str]:
    """Those of the case as given, which comes first, and once each kind that only refined runs have."""
    distinct = [index for index, case in enumerate(cases) if case not in cases[:index]]
    found = list(warnings[0])
    for runs in by_kind(warnings[index] for index in distinct):
        if 0 not in runs:
            others = f" (and {len(runs) - 1} more of the {len(distinct)} runs)" if len(runs) > 1 else ""
            found.append(f"With {_level(cases[distinct[min(runs)]])}{others}: {runs[min(runs)]}")
    return found


def _to_the_same_size(case: Case, given: Result) -> Case:
    """A number of adaptive steps goes further on one level than on another, and a size doesn't."""
    assert case.growth
    first, last = given.steps[0].a, given.steps[-1].a
    if given.stop != "max-steps":
        return replace(case, growth=replace(case.growth, max_steps=None))
    if first and last and last > first * (1 + 1e-6):
        return replace(case, growth=replace(case.growth, max_steps=None, final_a=last))
    return case


def _factors(ratio: float, levels: int, room: float, start: int = 0) -> list[float]:
    """Powers of `ratio` with 1 among them. Where there is no `room` for finer levels, coarser ones stand in."""
    while ratio ** (start + levels - 1) > max(room, 1) * (1 + 1e-9):
        start -= 1
    return [ratio**power for power in range(start, start + levels)]


def _meshes(case: Case, levels: int) -> dict[float, Case]:
    refine = case.sif.refine
    if isinstance(case.body, Solid):  # the cost rises with the sixth power, so one level is coarser than the case's
        factors = _factors(_SOLID_RATIO, levels, _FINEST_MESH / refine, -1 if refine >= 0.5 * _SOLID_RATIO else 0)
    else:
        factors = _factors(_PLATE_RATIO, levels, _FINEST_MESH / refine)
    return {x: replace(case, sif=replace(case.sif, refine=min(refine * x, _FINEST_MESH))) for x in factors}


def _steps(case: Case, levels: int) -> dict[float, Case]:
    growth = case.growth or Growth()
    factors = _factors(_STEP_RATIO, levels, _FINEST_STEP / growth.refine)
    if (growth.max_steps or 0) * factors[-1] > MAX_STEPS:
        raise InputError("growth.max_steps", f"can't be refined {factors[-1]:g} times within {MAX_STEPS:,} steps")

    def finer(factor: float) -> Case:
        increment = growth.increment and growth.increment / factor
        most = growth.max_steps and round(growth.max_steps * factor)
        refined = replace(growth, increment=increment, max_steps=most, refine=growth.refine * factor)
        return case if factor == 1 else replace(case, growth=refined)

    return {factor: finer(factor) for factor in factors}


def _estimate(quantity: Quantity, series: dict[str, Series], remeshed: bool, warnings: list[str]) -> Estimate:
    """The errors of the mesh and of the step add up, and so do their corrections to the run that they share."""
    used = {name: each for name, each in series.items() if quantity.grows or name == "mesh"}
    limits = {name: extrapolate(quantity.values[each.runs], each.ratio) for name, each in used.items()}
    value, error = sum(limit.value for limit in limits.values()), sum(limit.error for limit in limits.values())
    counted = quantity.unit == "cycles" and not (quantity.values % 1).any()
    error = max(error, _ROUNDING * quantity.scale, 1.0 * counted)
    if len(used) == 2:
        shared = quantity.values[series["step"].runs[series["step"].factors.index(1)]]
        value = value - shared
        if remeshed:  # with finer steps, the mesh's correction may be another
            error += float(np.abs(limits["mesh"].value - shared).max())
    for name, limit in limits.items():
        if limit.diverges and limit.error > 3 * _HARMLESS * quantity.scale:
            warnings.append(
                f"{quantity.name[0].upper()}{quantity.name[1:]} doesn't settle as the {name} is refined, so its "
                "error may be larger than stated. Try more levels."
            )
    return Estimate(quantity, np.asarray(value), error, {name: limit.order for name, limit in limits.items()})
