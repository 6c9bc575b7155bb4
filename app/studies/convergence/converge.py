"""Refine a case's mesh and its growth step, each with the other held, and estimate the error of its answers."""

from collections.abc import Sequence
from dataclasses import replace

from ....model.bodies.solids import SurfaceCrackBody
from ....model.errors import AnalysisError, InputError
from ....model.fields import short_repr, under_key, whole_number
from ...case import Case
from ...result import Result
from ...running import warn_at_caller
from ..execution.runner import ExpandedStudy, run_all
from ..run import warnings_of
from ..run_warnings import group_by_kind
from .error_bars import estimate_error
from .levels import describe_level, refined_cases, with_size_limit
from .quantities import compared_quantities
from .record import RefinementSeries
from .result import Convergence

_MIN_LEVELS = 3
"""The fewest that give an observed order."""
_MAX_LEVELS = 6
"""Each level costs several times the one before."""


def converge(case: Case, *, levels: int = 4, jobs: int | None = None) -> Convergence:
    """Run the case on finer meshes and with finer growth steps, and give its K, path and life error bars.

    The bars cover the mesh and the step, and not the error of a formula, of the law or of linear elasticity.

    Args:
        case: a case that has a mesh or a life to refine.
        levels: how many meshes, and how many sizes of step, to run: 3 to 6. Default: 4.
        jobs: how many processes to use. Default: every core.

    Returns:
        The `estimates` by name, such as "K" in MPa√m, "path" in mm and "life" in cycles, and the `warnings`.
        Each estimate has an extrapolated `value` with its `error`, and `as_given` with its `error_as_given`.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.CentreCrack(width=1000, length=4000, thickness=2),
        ...     cracks=[cf.Crack(a=5)],
        ...     loads=[cf.Load(tension=100)],
        ...     sif=cf.Sif(source="handbook"),
        ...     growth=cf.Growth(final_a=20),
        ...     fatigue=cf.Fatigue(law="paris", C=1e-11, m=3, R=0, rate_unit="m/cycle", k_unit="MPa*m^0.5"),
        ... )
        >>> life = cf.converge(case, levels=3, jobs=1).estimates["life"]
        >>> round(life.value, -3), life.error < 1
        (254000.0, True)
    """
    convergence = quiet_converge(case, levels, jobs)
    for warning in convergence.warnings:
        warn_at_caller(warning)
    return convergence


def quiet_converge(case: Case, levels: int, jobs: int | None) -> Convergence:
    """`converge`, without issuing Python warnings."""
    if not isinstance(case, Case):
        raise InputError("case", f"expected a Case, not {short_repr(case)}")
    with under_key("levels"):
        levels = whole_number(_MIN_LEVELS, _MAX_LEVELS)(levels)
    is_solid = isinstance(case.body, SurfaceCrackBody)
    if not (case.sif.source == "fem" or case.fatigue or (is_solid and case.growth)):
        cause = "has no mesh and no life, so there is nothing to refine; `crackfront verify` checks a formula"
        raise InputError("sif.source", cause)

    base = replace(case, sif=replace(case.sif, tolerance=None))
    if case.growth and case.growth.max_steps and not case.growth.increment:
        (as_given,) = _run_cases([case], jobs)
        base = with_size_limit(base, as_given)

    cases = [case]
    series = {}
    for name, case_by_factor in refined_cases(base, levels).items():
        result_indices = list(range(len(cases), len(cases) + levels))
        series[name] = RefinementSeries(list(case_by_factor), result_indices)
        cases += case_by_factor.values()
    results = _run_cases(cases, jobs)

    warnings = _merged_warnings(cases, [result.warnings for result in results])
    estimates = {
        quantity.name: estimate_error(quantity, series, remeshes_each_step=not is_solid, warnings=warnings)
        for quantity in compared_quantities(results, warnings)
    }
    return Convergence(title=case.title, estimates=estimates, series=series, results=results, warnings=warnings)


def _run_cases(cases: Sequence[Case], jobs: int | None) -> list[Result]:
    """Each case's result. Equal cases are run once, and the finest first, so that the cores finish together."""
    distinct = [cases[index] for index in reversed(_distinct_indices(cases))]
    rows = [{"index": index} for index in range(len(distinct))]
    distinct_runs = run_all(ExpandedStudy(lambda index: distinct[index], rows), jobs=jobs).runs
    runs = [distinct_runs[distinct.index(case)] for case in cases]
    for case, run in zip(cases, runs):
        if run.error is not None:
            level = "" if case is cases[0] else f"with {describe_level(case)}: "
            warnings = _merged_warnings(cases, list(map(warnings_of, runs)))
            raise AnalysisError("\nWarning: ".join([level + run.error, *warnings]))
    return [run.result for run in runs if run.result]


def _merged_warnings(cases: Sequence[Case], warnings: Sequence[Sequence[str]]) -> list[str]:
    """The warnings of the case as given, which comes first, and once each kind that only refined runs have."""
    distinct = _distinct_indices(cases)
    merged = list(warnings[0])
    for by_run in group_by_kind(warnings[index] for index in distinct):
        first = min(by_run)
        if first > 0:
            level = describe_level(cases[distinct[first]])
            others = f" (and {len(by_run) - 1} more of the {len(distinct)} runs)" if len(by_run) > 1 else ""
            merged.append(f"With {level}{others}: {by_run[first]}")
    return merged


def _distinct_indices(cases: Sequence[Case]) -> list[int]:
    return [index for index, case in enumerate(cases) if case not in cases[:index]]
