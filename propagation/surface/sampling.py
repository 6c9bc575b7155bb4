"""Choose the shapes at which the 3D mesh is solved: trace the life on the interpolant, solve on its path, repeat."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...fem.linalg.workspace import shared_workspace
from ...model.load_cases import channels_of
from ...model.loads import Load
from ...model.settings import MAX_STEPS, Growth
from ..cycles.fatigue import Fatigue
from ..cycles.load_history import LoadHistory
from ..record import Log
from ..sources.surface_fem import InterpolatedK
from .front_life import grow_front

TRACING_STEP = 0.1
"""As a share of the first depth: short enough that straight lines between steps stay near the path."""
MOST_SUBSTEPS = 50
"""To one of the user's increments. It bounds the cost of a trace from a tiny first crack."""
TRACING_REFINE = 0.25
"""The coarsest steps that a life takes, since a trace needs only the path's shape."""
SMALL_CORRECTION = 2
"""In tolerances: a correction to K below this hardly moves the path. A rule of thumb, which affects only the cost."""


def solve_along_path(front_k: InterpolatedK, growth: Growth, fatigue: Fatigue | None, tolerance: float) -> None:
    """Add solved shapes to `front_k` until K is within the tolerance all along the crack's path."""
    first_a = front_k.solved[0][0]
    growth = _tracing_steps(growth, first_a)
    with shared_workspace():
        has_one_channel = len(channels_of(front_k.part.loads, ())) == 1
        if fatigue and has_one_channel and (fatigue.R is None or fatigue.interaction):
            _improve(front_k, growth, *_largest_cycle(front_k.part.loads, fatigue), tolerance)
        _improve(front_k, growth, front_k.part.loads, fatigue, tolerance)


def _improve(
    front_k: InterpolatedK, growth: Growth, loads: Sequence[Load], fatigue: Fatigue | None, tolerance: float
) -> None:
    while True:
        path = front_k.until_unknown(grow_front(front_k, loads, growth, fatigue, Log()))
        if not front_k.improve(path, tolerance):
            return
        # After small corrections, the path is traced again only at the end.
        while front_k.last_error < SMALL_CORRECTION * tolerance and front_k.is_checked:
            if not front_k.improve(path, tolerance):
                break


def _tracing_steps(growth: Growth, first_a: float) -> Growth:
    """The path is seen only at its steps."""
    if growth.increment:
        longest_step = TRACING_STEP * first_a
        substeps = min(math.ceil(growth.increment / longest_step), MOST_SUBSTEPS)
        max_steps = min(growth.max_steps * substeps, MAX_STEPS) if growth.max_steps else growth.max_steps
        return replace(growth, increment=growth.increment / substeps, max_steps=max_steps)
    return replace(growth, refine=TRACING_REFINE) if growth.max_steps is None else growth


def _largest_cycle(loads: Sequence[Load], fatigue: Fatigue) -> tuple[list[Load], Fatigue]:
    """Constant amplitude at the history's extremes, which finds most of the path quickly."""
    history = LoadHistory(fatigue, loads)
    extreme_factors = history.states.factors[:, 0].tolist()
    valley, peak = sorted(extreme_factors, key=abs)
    at_peak = [load if load.is_steady else _scaled(load, peak) for load in loads]
    return at_peak, replace(fatigue, history=None, blocks=(), R=valley / peak, interaction=None, overloads=())


def _scaled(load: Load, factor: float) -> Load:
    return Load(tension=factor * (load.tension or 0), bending=factor * (load.bending or 0))
