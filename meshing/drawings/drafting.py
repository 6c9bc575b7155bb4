"""Find what drafting adds to a part on its own layer: the arcs of threads (ISO 6410), and the sheet round it."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...model.geometry.curves import Arc, Curve, Line
from .chains import point_tree
from .curve_edits import CurveIndex, ends, sample
from .curve_fitting import extent

THREAD_SWEEP = (math.radians(240), math.radians(315))  # "about three quarters", as CAD programs draw it
MAX_THREAD_RATIO = 1.45  # major over minor diameter; the coarsest small metric threads have 1.44
MAX_BORDERS = 2  # the paper's edge, and the frame within it
MIN_TITLE_LINES = 2  # which fence off a corner of the frame


def thread_arcs(curves: list[Curve], relative_gap: float) -> list[Arc]:
    """The arcs with two free ends that lie closely round a whole circle, and are not themselves the outline."""
    arcs = [curve for curve in curves if isinstance(curve, Arc) and math.isclose(abs(curve.u), abs(curve.v))]
    candidates = [arc for arc in arcs if THREAD_SWEEP[0] < abs(arc.last - arc.first) < THREAD_SWEEP[1]]
    if not candidates:
        return []
    z = np.concatenate([sample(curve, 9) for curve in curves])
    gap = relative_gap * extent(z)
    all_ends = point_tree([end for curve in curves for end in ends(curve)])
    centres = point_tree([arc.centre for arc in arcs])
    threads = []
    for arc in candidates:
        radius = abs(arc.u)
        concentric = [arcs[i] for i in centres.query_ball_point([arc.centre.real, arc.centre.imag], gap)]
        bore = [other for other in concentric if radius / MAX_THREAD_RATIO < abs(other.u) < radius - gap]
        has_bore = sum(abs(other.last - other.first) for other in bore) * radius > math.tau * radius - gap
        is_free = all(len(all_ends.query_ball_point([end.real, end.imag], gap)) == 1 for end in ends(arc))
        if has_bore and is_free and abs(z - arc.centre).max() > radius + gap:
            threads.append(arc)
    return threads


def sheet_lines(curves: list[Curve], relative_gap: float) -> list[Curve]:
    """The borders round the whole drawing and the title block that is joined to one. Without that there are none."""
    gap = relative_gap * extent(np.concatenate([sample(curve, 9) for curve in curves]))
    sheet: list[Curve] = []
    for _ in range(MAX_BORDERS):
        z = np.concatenate([sample(curve, 9) for curve in curves])
        low, high = complex(z.real.min(), z.imag.min()), complex(z.real.max(), z.imag.max())
        corners = [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]
        box = CurveIndex([Line(a, b) for a, b in pairwise([*corners, low]) if a != b], gap)
        ruled = [curve for curve in curves if _is_ruled(curve, gap)]
        border = [line for line in ruled if box.covers(line)]
        if not border or not all(map(CurveIndex(border, gap).covers, box.curves)):
            return []
        joined = _with_joined(border, ruled, gap)
        sheet += joined
        if len(joined) >= len(border) + MIN_TITLE_LINES:
            return sheet
        if not (curves := without(curves, joined)):
            break
    return []


def without(curves: list[Curve], others: Sequence[Curve]) -> list[Curve]:
    left_out = set(map(id, others))
    return [curve for curve in curves if id(curve) not in left_out]


def _is_ruled(curve: Curve, gap: float) -> bool:
    """A level or upright line."""
    start, end = ends(curve)
    return isinstance(curve, Line) and min(abs((end - start).real), abs((end - start).imag)) < gap < abs(end - start)


def _with_joined(start: list[Curve], lines: list[Curve], gap: float) -> list[Curve]:
    """The lines to start from, and all that end on them or on each other."""
    joined, newest = list(start), start
    while newest:
        index = CurveIndex(newest, gap)
        lines = without(lines, newest)
        newest = [line for line in lines if any(map(index.curves_through, ends(line)))]
        joined += newest
    return joined
