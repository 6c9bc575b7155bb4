"""The refined cases of a convergence study: one series of meshes and one of growth steps."""

from dataclasses import replace

from ....model.bodies.solids import SurfaceCrackBody
from ....model.errors import InputError
from ....model.mesh import refined_mesh
from ....model.settings import MAX_STEPS, Growth
from ...case import Case
from ...result import Result

Levels = dict[float, Case]
"""Cases from the coarsest to the finest, by how many times finer each is than the case as given."""

# How much finer each level is than the one before. A larger ratio shows the order more clearly, and costs more.
_STEP_RATIO = 2.0
_PLATE_MESH_RATIO = 2**0.5
_SOLID_MESH_RATIO = 1.25

# The ranges that `sif.refine` and `growth.refine` accept.
_COARSEST_MESH = 0.5
_FINEST_MESH = 16
_FINEST_STEP = 64

_RATIO_ROUNDING = 1e-9
"""A power of a ratio may pass a limit by this share, as (√2)⁸ does 16."""
_NEGLIGIBLE_GROWTH = 1e-6
"""A crack whose size has risen by less than this share has no final size to aim at."""


def refined_cases(case: Case, count: int) -> dict[str, Levels]:
    """`count` levels of the "mesh" and of the "step", for those of the two that the case has."""
    series = {}
    if case.sif.source == "fem":
        series["mesh"] = _mesh_levels(case, count)
    grows = case.growth.max_steps != 0 if case.growth else case.fatigue is not None
    if grows:
        if "mesh" in series and not isinstance(case.body, SurfaceCrackBody):
            # A plate's mesh error changes with the step, so steps are compared on a mesh that has little of it.
            case = list(series["mesh"].values())[-2]
        series["step"] = _step_levels(case, count)
    return series


def with_size_limit(case: Case, as_given: Result) -> Case:
    """The case limited by the size that it reached, since a number of adaptive steps goes less far on finer levels."""
    assert case.growth
    if as_given.stop != "max-steps":
        return replace(case, growth=replace(case.growth, max_steps=None))
    first_a, last_a = as_given.steps[0].a, as_given.steps[-1].a
    if first_a and last_a and last_a > first_a * (1 + _NEGLIGIBLE_GROWTH):
        return replace(case, growth=replace(case.growth, max_steps=None, final_a=last_a))
    return case


def describe_level(case: Case) -> str:
    """The settings that tell a refined run from the others."""
    settings = []
    if case.sif.source == "fem":
        settings.append(f"sif.refine = {case.sif.refine:.3g}")
        sizes = {"spokes": case.mesh.spokes, "tip_size": case.mesh.tip_size, "size": case.mesh.size}
        settings += [f"mesh.{key} = {value:.3g}" for key, value in sizes.items() if value]
    if case.growth or case.fatigue:
        growth = case.growth or Growth()
        if growth.increment:
            settings.append(f"growth.increment = {growth.increment:g}")
        else:
            settings.append(f"growth.refine = {growth.refine:g}")
    return " and ".join(settings)


def _refinement_factors(ratio: float, count: int, largest: float, first_power: int = 0) -> list[float]:
    """Powers of `ratio`, with 1 among them. Where finer levels would pass `largest`, coarser ones stand in."""
    while ratio ** (first_power + count - 1) > max(largest, 1) * (1 + _RATIO_ROUNDING):
        first_power -= 1
    return [ratio**power for power in range(first_power, first_power + count)]


def _mesh_levels(case: Case, count: int) -> Levels:
    refine = case.sif.refine
    largest = _FINEST_MESH / refine
    if isinstance(case.body, SurfaceCrackBody):
        # The cost rises with the sixth power, so one level is coarser than the case's if it can be.
        first_power = -1 if refine >= _COARSEST_MESH * _SOLID_MESH_RATIO else 0
        factors = _refinement_factors(_SOLID_MESH_RATIO, count, largest, first_power)
    else:
        factors = _refinement_factors(_PLATE_MESH_RATIO, count, largest)

    def with_finer_mesh(factor: float) -> Case:
        sif = replace(case.sif, refine=min(refine * factor, _FINEST_MESH))
        return replace(case, sif=sif, mesh=refined_mesh(case.mesh, factor))

    return {factor: with_finer_mesh(factor) for factor in factors}


def _step_levels(case: Case, count: int) -> Levels:
    growth = case.growth or Growth()
    factors = _refinement_factors(_STEP_RATIO, count, _FINEST_STEP / growth.refine)
    if (growth.max_steps or 0) * factors[-1] > MAX_STEPS:
        raise InputError("growth.max_steps", f"can't be refined {factors[-1]:g} times within {MAX_STEPS:,} steps")

    def with_finer_step(factor: float) -> Case:
        if factor == 1:
            return case
        increment = None if growth.increment is None else growth.increment / factor
        max_steps = None if growth.max_steps is None else round(growth.max_steps * factor)
        finer = replace(growth, increment=increment, max_steps=max_steps, refine=growth.refine * factor)
        return replace(case, growth=finer)

    return {factor: with_finer_step(factor) for factor in factors}
