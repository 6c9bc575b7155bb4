"""The places along a path at which a life knows K: the path's own steps, and more where those are far apart."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model.geometry.layout import Layout
from ..paths.advance import advance
from ..record import Log, Step
from ..sources.plate_fem import Probe


class Station(NamedTuple):
    """One that is `extra` is solved for the life's sake, and is no step of the result."""

    step: Step
    layout: Layout
    extra: bool = False


def column(step: Step, name: str) -> np.ndarray:
    """One field of every tip, with zero for None."""
    return np.array([getattr(tip, name) or 0.0 for tip in step.tips])


def places(step: Step) -> np.ndarray:
    return column(step, "x") + 1j * column(step, "y")


def alive(step: Step) -> np.ndarray:
    return np.array([tip.KI is not None for tip in step.tips])


def stations(probe: Probe, steps: Iterator[Step], refine: float | None, log: Log) -> Iterator[Station]:
    """Each is solved only when it is asked for. With no `refine`, the steps are known to be short enough."""
    before = Station(next(steps), probe.first)
    yield before
    for step in steps:
        after = Station(step, probe.layout_of(step, before.layout))
        if refine:
            yield from _between(probe, before, after, refine, log)
        yield (before := after)


def _between(probe: Probe, before: Station, after: Station, refine: float, log: Log) -> Iterator[Station]:
    """Halve a step until K can be interpolated along each part of it."""
    if not _is_long(probe, before, after, refine):
        return
    ends, halves = probe.first.tips, (places(after.step) - places(before.step)) / 2
    moves = {end: half for end, half in zip(ends, halves.tolist()) if half}
    layout = advance(before.layout, moves)
    if layout.tips != before.layout.tips or layout is before.layout:
        return
    moved = np.abs([layout.position(end) for end in ends] - places(before.step))
    grown = dict(zip(ends, (column(before.step, "grown") + moved).tolist()))
    step = probe.step(layout, grown, known=[after.step, before.step])
    probe.report(step, log, toughness_matters=False)
    middle = Station(replace(step, unknowns=None, field=None), layout, extra=True)
    yield from _between(probe, before, middle, refine, log)
    yield middle
    yield from _between(probe, middle, after, refine, log)


def _is_long(probe: Probe, before: Station, after: Station, refine: float) -> bool:
    """Whether a tip moves far for its crack's length, for its clearance, or for the change in its K."""
    lengths = np.array([before.layout.cracks[crack].length for crack, _ in probe.first.tips])
    moves = refine * np.abs(places(after.step) - places(before.step))
    clearances = np.minimum(column(before.step, "clearance"), column(after.step, "clearance"))
    k = np.array([np.hypot(column(one.step, "KI"), column(one.step, "KII")) for one in (before, after)])
    changes = k.max(axis=0) > (1 + 0.2 / refine) * k.min(axis=0)
    return bool(((moves > 0.02 * lengths) & ((moves > 0.25 * lengths) | (moves > 0.6 * clearances) | changes)).any())
