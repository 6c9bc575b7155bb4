"""The places along a path at which a life knows K: the path's own steps, and more where those are far apart."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..paths.advance import advance, crossing_step, last_ligament
from ..paths.step_size import LEAST_BORDER_APPROACH, SHARE_OF_BORDER_DISTANCE, SHORTEST_STEP
from ..record import Log, Step
from ..sources.plate_fem import KEvaluator
from ..sources.plate_warnings import report_step
from ..sources.stations import Station, tip_positions, tip_values

# A step of the user's increment is halved until it is within these bounds, which are near those of adaptive steps.
SHARE_OF_CRACK = 0.25
SHARE_OF_CLEARANCE = 0.6
K_CHANGE = 0.2
SHORT = 0.02
"""A move below this share of the crack is never halved."""


def stations(evaluator: KEvaluator, steps: Iterator[Step], refine: float | None, log: Log) -> Iterator[Station]:
    """Each is solved only when it is asked for. With no `refine`, the steps are known to be short enough."""
    before = Station(next(steps), evaluator.first_layout)
    yield before
    for step in steps:
        after = Station(step, evaluator.layout_of(step, before.layout))
        if refine:
            yield from _stations_between(evaluator, before, after, refine, log)
        yield after
        before = after


def _stations_between(
    evaluator: KEvaluator, before: Station, after: Station, refine: float, log: Log
) -> Iterator[Station]:
    """Halve a step until K can be interpolated along each part of it."""
    if not any(check(evaluator, before, after, refine) for check in (_is_too_long, _passes_knee, _nears_border)):
        return
    ends = evaluator.first_layout.tips
    halves = (tip_positions(after.step) - tip_positions(before.step)) / 2
    layout = advance(before.layout, {end: half for end, half in zip(ends, halves.tolist()) if half})
    if layout.tips != before.layout.tips or layout is before.layout:
        return
    moved = np.abs([layout.position(end) for end in ends] - tip_positions(before.step))
    grown = tip_values(before.step, "grown") + moved
    step = evaluator.step(layout, dict(zip(ends, grown.tolist())), known=[after.step, before.step])
    report_step(step, evaluator.sif, None, log)
    middle = Station(replace(step, unknowns=None, field=None), layout, is_extra=True)
    yield from _stations_between(evaluator, before, middle, refine, log)
    yield middle
    yield from _stations_between(evaluator, middle, after, refine, log)


def _passes_knee(evaluator: KEvaluator, before: Station, after: Station, refine: float) -> bool:
    """Whether a profile bends some tip's K on the way, within a move that is long enough to be halved."""
    moves = (tip_positions(after.step) - tip_positions(before.step)).tolist()
    return any(
        evaluator.smooth_advance(before.step, index, move, refine) < abs(move)
        and abs(move) > SHORTEST_STEP * last_ligament(before.layout, end)
        for index, (end, move) in enumerate(zip(evaluator.first_layout.tips, moves))
    )


def _nears_border(evaluator: KEvaluator, before: Station, after: Station, refine: float) -> bool:
    """Whether a tip crosses a border, or its distance from one changes much, in more than an adaptive step."""
    crosses = len(set(after.layout.border_junctions)) > len(set(before.layout.border_junctions))
    for end in after.layout.tips if after.layout.borders else ():
        move = abs(after.layout.position(end) - before.layout.position(end))
        near, far = sorted(station.layout.border_distance(end) for station in (before, after))
        change = move if crosses else max(far - near, LEAST_BORDER_APPROACH * move)
        if refine * change > SHARE_OF_BORDER_DISTANCE * far and move > crossing_step(after.layout, end):
            return True
    return False


def _is_too_long(evaluator: KEvaluator, before: Station, after: Station, refine: float) -> bool:
    """Whether a tip moves far for its crack's length, for its clearance, or for the change in its K."""
    lengths = np.array([before.layout.cracks[crack].length for crack, _ in evaluator.first_layout.tips])
    moves = refine * np.abs(tip_positions(after.step) - tip_positions(before.step))
    clearances = np.minimum(tip_values(before.step, "clearance"), tip_values(after.step, "clearance"))
    k = np.array([np.hypot(tip_values(one.step, "KI"), tip_values(one.step, "KII")) for one in (before, after)])
    k_changes = k.max(axis=0) > (1 + K_CHANGE / refine) * k.min(axis=0)
    is_far = (moves > SHARE_OF_CRACK * lengths) | (moves > SHARE_OF_CLEARANCE * clearances) | k_changes
    return bool((is_far & (moves > SHORT * lengths)).any())
