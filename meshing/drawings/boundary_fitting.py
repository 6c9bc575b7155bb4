"""Recover the curves that a mesh's boundary nodes were placed on."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from ...model.geometry.curves import Curve, Line
from ...model.geometry.splines import Spline
from .curve_fitting import MIN_ELLIPSE_POINTS, extent, fit_arc, fit_ellipse, fit_line, fit_simplest, turn_angles

SHARP_TURN = math.radians(55)
"""A boundary that turns more at one node has a corner there. Seven edges on a circle turn by 51 degrees."""

# Chosen by trial: smaller values find more corners and lines, and break up more coarsely meshed curves.
GENTLE_TURN = math.radians(12)  # a smaller turn is a corner only where it ends a line or an arc
LENGTH_JUMP = 3  # from one edge to the next; along one curve, a mesher changes the length only gradually
CURVATURE_JUMP = 4  # from the nodes beside a corner to the corner, or from a line to the nodes that end it
MIN_TURN_AFTER_LINE = 1e-3  # radians, at one of its ends at least
LINE_REACH = 4  # a line's length over the stretch past each end that must be bent, if rounding hides the turns
EVEN_EDGES = 2  # the longest over the shortest, where three edges are taken for an arc and not a chamfer

ROUNDNESS = 1e-5
"""Over a ring's size. Some meshers place nodes less exactly than they write them, and K can't feel this much."""

# The shortest runs that prove their kind.
MIN_LINE_EDGES = 2  # any two points lie on a line
MIN_ARC_EDGES = 4  # any three lie on a circle, and so do a chamfer's four


class FittedCurve(NamedTuple):
    """A curve through the nodes from index `first` to `last`."""

    first: int
    last: int
    curve: Curve

    def shifted(self, offset: int) -> Self:
        return self._replace(first=self.first + offset, last=self.last + offset)


def fit_boundary(nodes: np.ndarray, tolerance: float) -> list[FittedCurve]:
    """Curves through a closed ring of nodes that are exact to `tolerance`. Indices run on past the ring's end."""
    count = len(nodes)
    ring = np.r_[nodes, nodes[0]]
    is_sharp = _sharp_corners(np.r_[nodes[-1], ring])
    if not is_sharp.any() and (circle := fit_arc(ring, max(tolerance, ROUNDNESS * extent(ring)))):
        return [FittedCurve(0, count, circle)]
    if count > MIN_ELLIPSE_POINTS and (ellipse := fit_ellipse(ring, tolerance)):
        return [FittedCurve(0, count, ellipse)]

    start = int(np.argmax(is_sharp)) if is_sharp.any() else _start_of_smooth_ring(nodes, tolerance)
    if start is None:
        return [FittedCurve(0, count, Spline(tuple(ring.tolist()), periodic=True))]
    from_start = np.r_[np.roll(nodes, -start), nodes[start]]
    return [fitted.shifted(start) for fitted in _fit_polyline(from_start, tolerance)]


def _start_of_smooth_ring(nodes: np.ndarray, tolerance: float) -> int | None:
    """A node where a curve must end, if any: the end of a line or an arc, or else a gentle corner."""
    count = len(nodes)
    twice_round = np.r_[nodes, nodes, nodes[0]]
    for fitted in _lines_and_arcs(twice_round, tolerance):
        for index in (fitted.first, fitted.last):
            if count // 2 <= index <= count // 2 + count:  # away from the ends, which cut curves short
                return index % count
    overlap = 2
    for index in _gentle_corners(np.r_[nodes[-overlap:], nodes, nodes[: overlap + 1]]):
        if overlap <= index < overlap + count:
            return index - overlap
    return None


def _fit_polyline(z: np.ndarray, tolerance: float) -> list[FittedCurve]:
    """Curves from the first node to the last: lines and arcs where they are proven, and free curves between."""
    corners = [0, *(np.flatnonzero(_sharp_corners(z)) + 1).tolist(), len(z) - 1]
    proven = {}
    for first, last in pairwise(corners):
        for fitted in _lines_and_arcs(z[first : last + 1], tolerance):
            proven[first + fitted.first] = fitted.shifted(first)
    breaks = sorted({*corners, *proven, *(fitted.last for fitted in proven.values())})
    curves = []
    for first, last in pairwise(breaks):
        if first in proven:
            curves.append(proven[first])
            continue
        gentle_corners = [first + index for index in _gentle_corners(z[first : last + 1])]
        for i, j in pairwise([first, *gentle_corners, last]):
            curves.append(FittedCurve(i, j, _free_curve(z[i : j + 1], tolerance)))
    return curves


def _sharp_corners(z: np.ndarray) -> np.ndarray:
    """Whether each inner node surely ends a curve."""
    turns = np.abs(turn_angles(z))
    lengths = np.abs(np.diff(z))
    length_jumps = np.abs(np.log(lengths[1:] / lengths[:-1])) > math.log(LENGTH_JUMP)
    return (turns > SHARP_TURN) | ((turns > GENTLE_TURN) & length_jumps)


def _gentle_corners(z: np.ndarray) -> list[int]:
    """The inner nodes where a free curve turns far more sharply than at the nodes next to them."""
    turns = np.abs(turn_angles(z))
    if len(turns) < 2:
        return []
    lengths = np.abs(np.diff(z))
    curvature = turns / (lengths[1:] + lengths[:-1])
    beside = np.maximum(np.r_[0, curvature[:-1]], np.r_[curvature[1:], 0])
    is_corner = (turns > GENTLE_TURN) & (curvature > CURVATURE_JUMP * beside)
    return (np.flatnonzero(is_corner) + 1).tolist()


def _lines_and_arcs(z: np.ndarray, tolerance: float) -> list[FittedCurve]:
    """The lines and arcs among nodes with no sharp corner, in order. They don't overlap."""
    may_be_chamfer = len(z) == 4
    if not may_be_chamfer and (whole := fit_simplest(z, tolerance)):
        return [FittedCurve(0, len(z) - 1, whole)]
    lines = _lines(z, tolerance)
    gap_starts = [0, *(line.last for line in lines)]
    gap_ends = [*(line.first for line in lines), len(z) - 1]
    arcs = []
    for first, last in zip(gap_starts, gap_ends):
        arcs += [arc.shifted(first) for arc in _arcs(z[first : last + 1], tolerance)]
    return sorted(lines + arcs, key=lambda fitted: fitted.first)


def _lines(z: np.ndarray, tolerance: float) -> list[FittedCurve]:
    """A finely meshed curve is nearly straight too, but it goes on turning as gently past the ends of a run."""
    turns = np.abs(turn_angles(z))
    lines = []
    for line in _longest_runs(z, fit_line, MIN_LINE_EDGES, tolerance):
        at_ends = [turns[i] for i in (line.first - 1, line.last - 1) if 0 <= i < len(turns)]
        within = turns[line.first : line.last - 1].max()
        is_set_off = not at_ends or (min(at_ends) > CURVATURE_JUMP * within and max(at_ends) > MIN_TURN_AFTER_LINE)
        if is_set_off or _bends_past_ends(z, line, tolerance):
            lines.append(line)
    return lines


def _bends_past_ends(z: np.ndarray, line: FittedCurve, tolerance: float) -> bool:
    """Whether the boundary is straight for a far shorter way on each side of the line than along it."""
    reach = abs(z[line.last] - z[line.first]) / LINE_REACH
    for beyond in (z[line.first :: -1], z[line.last :]):
        count = np.searchsorted(np.cumsum(abs(np.diff(beyond))), reach) + 1
        if len(beyond) > 1 and (count < 3 or fit_line(beyond[:count], tolerance)):
            return False
    return True


def _arcs(z: np.ndarray, tolerance: float) -> list[FittedCurve]:
    """The arcs among the nodes between two lines."""
    edge_count = len(z) - 1
    whole = fit_simplest(z, tolerance) if edge_count > 2 else None
    if not whole:
        return _longest_runs(z, fit_arc, MIN_ARC_EDGES, tolerance)
    lengths = np.abs(np.diff(z))
    if edge_count >= MIN_ARC_EDGES or lengths.max() < EVEN_EDGES * lengths.min():
        return [FittedCurve(0, edge_count, whole)]
    return []


def _longest_runs(
    z: np.ndarray, fit: Callable[[np.ndarray, float], Curve | None], min_edges: int, tolerance: float
) -> list[FittedCurve]:
    """From the start on, the longest runs of at least `min_edges` that `fit` accepts."""
    runs = []
    first = 0
    while first + min_edges < len(z):
        last = first + min_edges
        curve = fit(z[first : last + 1], tolerance)
        if curve is None:
            first += 1
            continue
        step = 1  # doubled while the run can be lengthened, and halved when it can't
        while step:
            longer = fit(z[first : last + step + 1], tolerance) if last + step < len(z) else None
            if longer:
                curve = longer
                last += step
                step *= 2
            else:
                step //= 2
        runs.append(FittedCurve(first, last, curve))
        first = last
    return runs


def _free_curve(z: np.ndarray, tolerance: float) -> Curve:
    """The curve through nodes that are too few to prove a line or an arc, or that lie on neither."""
    if len(z) == 2:
        return Line(complex(z[0]), complex(z[1]))
    if simple := fit_simplest(z, tolerance):
        return simple
    if len(z) == 3 and (arc := fit_arc(z, tolerance)):
        return arc
    return Spline(tuple(z.tolist()))
