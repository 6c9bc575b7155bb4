"""Growth without fatigue on a formula, a table or a function: K along the crack's own line."""

import math
from collections.abc import Iterator

from ...model.errors import InputError
from ...model.part import Part
from ...model.settings import MAX_STEPS, Growth, Sif
from ..record import Log, Step
from ..sources.k_curve import k_curve
from .criteria import driving_force

STEPS = 20
"""How many equal steps span the growth when no increment is given."""


def grow_straight(part: Part, sif: Sif, growth: Growth | None, log: Log) -> Iterator[Step]:
    curve = k_curve(part, sif, log)
    step = Step(a=curve.a0, tips=curve.tips(curve.a0))
    _check_toughness(part, step, log)
    if growth is None:
        yield step
        return log.end("done", "K was computed once.")
    end = min(growth.final_a or math.inf, curve.a_max)
    increment = growth.increment or (end - curve.a0) / math.ceil(STEPS * growth.refine)
    if growth.max_steps is None and end - curve.a0 > MAX_STEPS * increment:
        raise InputError("growth.increment", f"{increment:g} mm would take more than {MAX_STEPS:,} steps")
    a, count = curve.a0, 0
    while True:
        yield step
        if a >= end:
            return log.end(
                *(("final-size", f"The crack reached a = {a:g} mm.") if a == growth.final_a else curve.ending)
            )
        if step.tips[0].closed:
            return log.end("arrest", f"The crack is closed (K_I < 0) at a = {a:g} mm.")
        if count == growth.max_steps:
            return log.end("max-steps", f"The crack has taken its {count} steps.")
        count += 1
        a = curve.a0 + count * increment
        a = end if a > end - 1e-9 * increment else a
        log.progress = max((a - curve.a0) / (end - curve.a0), count / (growth.max_steps or math.inf))
        step = Step(a=a, tips=curve.tips(a))
        _check_toughness(part, step, log)


def _check_toughness(part: Part, step: Step, log: Log) -> None:
    tip, toughness = step.tips[0], part.material.toughness
    if toughness and tip.KI is not None and not tip.closed and driving_force(tip.KI, tip.KII or 0.0) > toughness:
        log.warn(
            f"K is above the toughness at a = {step.a:g} mm: under these loads the crack is unstable.", "toughness"
        )
