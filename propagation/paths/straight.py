"""Growth without fatigue on a formula, a table or a function: K along the crack's own line."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ...model.errors import InputError
from ...model.load_cases import LoadStates
from ...model.material import least_toughness
from ...model.part import Part
from ...model.settings import MAX_STEPS, Growth, Sif
from ..orthotropic_tips import driving_force_at
from ..record import Log, Step
from ..sources.interface import KSource
from ..sources.k_curve import k_curve
from ..sources.straight_crack import StraightCrack

DEFAULT_STEPS = 20
"""How many equal steps span the growth when no increment is given: enough to draw K against a."""


def grow_straight(part: Part, sif: Sif, growth: Growth | None, log: Log) -> Iterator[Step]:
    """Yield each step, and end the log."""
    curve = k_curve(part, sif, log)
    source = StraightCrack(curve, LoadStates.as_written(part.loads, part.supports))
    a = first_a = curve.a0
    step = _step_at(a, source, part, log)
    if growth is None:
        yield step
        return log.end("done", "K was computed once.")
    last_a = min(growth.final_a or math.inf, curve.a_max)
    increment = growth.increment or (last_a - first_a) / math.ceil(DEFAULT_STEPS * growth.refine)
    if growth.max_steps is None and last_a - first_a > MAX_STEPS * increment:
        raise InputError("growth.increment", f"{increment:g} mm would take more than {MAX_STEPS:,} steps")
    for count in itertools.count():
        yield step
        if a == growth.final_a:
            return log.end("final-size", f"The crack reached a = {a:g} mm.")
        if a >= last_a:
            return log.end(*curve.ending)
        if step.tips[0].closed:
            return log.end("arrest", f"The crack is closed (K_I < 0) at a = {a:g} mm.")
        if count == growth.max_steps:
            return log.end("max-steps", f"The crack has taken its {count} steps.")
        a = first_a + (count + 1) * increment
        if a > last_a - 1e-9 * increment:
            a = last_a
        log.progress = max((a - first_a) / (last_a - first_a), (count + 1) / (growth.max_steps or math.inf))
        step = _step_at(a, source, part, log)


def _step_at(a: float, source: KSource, part: Part, log: Log) -> Step:
    step = source.step(np.array([a]))
    tip = step.tips[0]
    toughness = least_toughness(part.material)
    if toughness and tip.KI is not None and not tip.closed and driving_force_at(part, tip) > toughness:
        message = f"K is above the toughness at a = {step.a:g} mm: under these loads the crack is unstable."
        log.warn(message, "toughness")
    return step
