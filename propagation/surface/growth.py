"""Every analysis of a surface crack: K once, growth, and fatigue life, from a formula or from 3D finite elements."""

from collections.abc import Iterator

from ...model.errors import AnalysisError, InputError
from ...model.load_cases import LoadStates
from ...model.part import Part
from ...model.settings import Growth, Sif
from ..cycles.fatigue import Fatigue
from ..record import Log, Step
from ..sources.front_k import FormulaK, FrontK, FunctionK
from ..sources.surface_crack import surface_crack_class
from .checks import check_front, check_yield
from .front_life import grow_front

INTERPOLATION_TOLERANCE = 0.005
"""On K between solved shapes: near the 3D mesh's own error."""
MESH_SCATTER = 0.001
"""K jumps by about this much between meshes, so no interpolation can be shown to be better."""


def grow_surface_crack(
    part: Part, sif: Sif, growth: Growth | None, fatigue: Fatigue | None, log: Log, ends_only: bool = False
) -> Iterator[Step]:
    """Yield each step, and end the log."""
    if sif.source == "table":
        raise InputError("sif.source", "a table of K against one size can't describe a surface crack, which has two")
    if growth is None and fatigue is None:
        steps = _compute_once(part, sif, log)
    elif sif.source == "fem":
        steps = _grow_on_mesh(part, sif, growth or Growth(), fatigue, log, ends_only)
    else:
        front_k = _front_without_mesh(part, sif)
        steps = grow_front(front_k, front_k.part.loads, growth or Growth(), fatigue, log, ends_only)
    for step in steps:
        check_front(part, step, log)
        yield step


def _front_without_mesh(part: Part, sif: Sif) -> FrontK:
    return FunctionK(part, sif.source) if callable(sif.source) else FormulaK(part, sif.formula)


def _compute_once(part: Part, sif: Sif, log: Log) -> Iterator[Step]:
    if sif.source == "fem":
        from ..sources.surface_fem import solve_once

        step = solve_once(part, sif, log)
    else:
        front_k = _front_without_mesh(part, sif)
        source = surface_crack_class(front_k)(front_k, LoadStates.as_written(front_k.part.loads))
        step = source.step(source.start)
        front_k.warn(*source.first_sizes, log)
    check_yield(part, step, log)
    yield step
    log.end("done", "K was computed once.")


def _grow_on_mesh(
    part: Part, sif: Sif, growth: Growth, fatigue: Fatigue | None, log: Log, ends_only: bool
) -> Iterator[Step]:
    from ..sources.surface_fem import InterpolatedK
    from .sampling import solve_along_path

    front_k = InterpolatedK(part, sif)
    steps = grow_front(front_k, part.loads, growth, fatigue, log, ends_only)
    wanted = min(INTERPOLATION_TOLERANCE / max(growth.refine, 1), sif.tolerance or 1)
    try:
        solve_along_path(front_k, growth, fatigue, max(wanted, MESH_SCATTER))
    except (AnalysisError, KeyboardInterrupt):
        yield next(steps)  # the first crack is solved, so keep it
        raise
    log.details["interpolation"] = {"solves": len(front_k.solved), "error": front_k.error}
    if not front_k.is_checked:
        log.warn(f"After {len(front_k.solved)} solves, the interpolation of K is not checked along the whole path.")
    elif front_k.error > min(INTERPOLATION_TOLERANCE, sif.tolerance or 1):
        log.warn(f"After {len(front_k.solved)} solves, K is interpolated only to about {100 * front_k.error:.2g}%.")
    yield from steps
