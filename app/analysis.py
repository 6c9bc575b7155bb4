"""Choose the analysis that a case asks for."""

from collections.abc import Iterator, Sequence

from ..model.bodies.solids import SurfaceCrackBody
from ..propagation.border_checks import with_border_checks
from ..propagation.derived import with_derived
from ..propagation.life.plane import predict_life
from ..propagation.orthotropic_tips import warn_of_isotropic_models
from ..propagation.paths.straight import grow_straight
from ..propagation.record import Log, Step
from ..propagation.surface.growth import grow_surface_crack
from .case import Case


def analyse(case: Case, log: Log, done: Sequence[Step] = (), ends_only: bool = False) -> Iterator[Step]:
    """Yield every step of the case, and end `log`.

    `done` holds the first steps of an interrupted run. An analysis may yield them again instead of solving them.
    With `ends_only`, a life may leave out all but its first and last steps.
    """
    is_life = case.fatigue is not None
    is_steered = case.sif.source == "fem" and (not callable(case.growth.criterion) if case.growth else is_life)
    warn_of_isotropic_models(case, log, case.sif.source == "handbook", is_steered, is_life)
    steps = _steps(case, log, done, ends_only)
    if case.regions and case.cracks:
        steps = with_border_checks(steps, case, case.sif, is_life, log)
    for step in steps:
        yield with_outputs(step, case)


def with_outputs(step: Step, case: Case) -> Step:
    """In a life, the crack runs by the same equivalent K as ends the life."""
    return with_derived(step, case, case.fatigue.equivalent) if case.fatigue else with_derived(step, case)


def _steps(case: Case, log: Log, done: Sequence[Step], ends_only: bool) -> Iterator[Step]:
    if not case.cracks:
        from ..propagation.uncracked import solve_uncracked  # it loads the finite elements

        return solve_uncracked(case, case.sif, log)
    if isinstance(case.body, SurfaceCrackBody):
        return grow_surface_crack(case, case.sif, case.growth, case.fatigue, log, ends_only=ends_only)
    if case.fatigue is not None:
        return predict_life(case, case.sif, case.growth, case.fatigue, log, done, ends_only=ends_only)
    if case.sif.source != "fem":
        return grow_straight(case, case.sif, case.growth, log)
    from ..propagation.paths.tracker import grow_path  # it loads the finite elements

    return grow_path(case, case.sif, case.growth, log, done)
