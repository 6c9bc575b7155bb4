"""Grow a surface crack as a fatigue life, whatever gives K along its front."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...model.loads import Load
from ...model.settings import Growth
from ..cycles.fatigue import Fatigue
from ..cycles.load_history import LoadHistory
from ..life.integrator import integrate_life
from ..record import Log, Step
from ..sources.front_k import FormulaK, FrontK
from ..sources.surface_crack import surface_crack_class

BY_ENERGY_RELEASE = Fatigue(law="paris", C=1, m=2, rate_unit="mm/cycle", k_unit="MPa*m^0.5", R=0)
"""A law under which each point advances in proportion to its energy release rate."""


def grow_front(
    front_k: FrontK, loads: Sequence[Load], growth: Growth, fatigue: Fatigue | None, log: Log, ends_only: bool = False
) -> Iterator[Step]:
    """Without `fatigue`, the crack grows by its energy release rate under all the loads, and has no cycles."""
    if fatigue is None:
        loads = [replace(load, steady=False, channel=None) for load in loads]
    ranges, advice = front_k.limits, ""
    if isinstance(front_k, FormulaK):
        ranges = () if growth.final_a else ranges
        advice = " With a growth.final_a it goes on, and warns."
    law = fatigue or BY_ENERGY_RELEASE
    history = LoadHistory(law, loads)
    source = surface_crack_class(front_k)(front_k, history.states, ranges, advice)
    front_k.warn(*source.first_sizes, log)
    for step in integrate_life(source, history, front_k.part, growth, law, log, ends_only):
        assert step.a and step.c
        if log.stop != "out-of-range":  # that step lies on the range's edge, give or take rounding
            front_k.warn(step.a, step.c, log)
        source.check_shape(step, log)
        yield step if fatigue else Step(a=step.a, c=step.c, front=step.front, field=step.field)
    if fatigue is None and log.stop == "arrest":
        log.end("arrest", f"The crack is closed (K_I < 0) at a = {step.a:g} mm.")
