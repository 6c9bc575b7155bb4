"""The fatigue life of a 2D crack."""

from collections.abc import Iterator, Sequence

from ...model.bodies.specimen import Specimen, has_own_limit_load
from ...model.part import Part
from ...model.settings import Growth, Sif
from ..cycles.fatigue import Fatigue
from ..cycles.load_history import LoadHistory
from ..record import Log, Step
from ..sources.k_curve import k_curve
from ..sources.straight_crack import StraightCrack
from .integrator import integrate_life


def predict_life(
    part: Part,
    sif: Sif,
    growth: Growth | None,
    fatigue: Fatigue,
    log: Log,
    done: Sequence[Step] = (),
    ends_only: bool = False,
) -> Iterator[Step]:
    """The steps of a life. K is taken from the finite-element steps in `done` as far as they go."""
    if sif.source == "fem":
        from .path_life import path_life

        return path_life(part, sif, growth or Growth(), fatigue, log, done)
    if part.material.yield_stress and not has_own_limit_load(part.body, part.loads):
        where = "Under these loads on the faces" if isinstance(part.body, Specimen) else "On a plate"
        log.warn(f"{where} with your own K, the ligament's limit load isn't known, so net-section yield isn't checked.")
    history = LoadHistory(fatigue, part.loads, part.supports)
    if any(load.pin is not None for load in part.loads) and history.factors.min() < 0:
        log.warn(
            "The pin's force reverses, and then bears on the other side of its hole. Your own K is simply reversed "
            "with it, so the life may be far too long: use source = 'fem'."
        )
    source = StraightCrack(k_curve(part, sif, log), history.states)
    return integrate_life(source, history, part, growth, fatigue, log, ends_only)
