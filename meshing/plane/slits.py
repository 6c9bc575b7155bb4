"""What a slit of almost no width needs of the edges along it.

The triangles are made with straight edges. Where a slit is narrower than an edge's sagitta, those of one face would
cross those of the other, unless their nodes lie opposite each other.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.geometry.curves import Curve
from ...model.geometry.segments import close_pairs, project_to_segments
from .features import MIN_CORNER_SIZE
from .intervals import CurveIntervals

THIN_GAP = 0.1
"""Over an edge's length. A slit that is wider has room for the sagitta of any edge that we make."""
SHORTEST_CURVED_EDGE = 5 * MIN_CORNER_SIZE
"""Over the body's size. It takes in the first edges round an end whose radius is below the smallest element's size."""


class _Edges(NamedTuple):
    intervals: CurveIntervals
    piece: np.ndarray

    @property
    def starts_piece(self) -> np.ndarray:
        return np.diff(self.piece, prepend=-1) != 0


def straightened_middles(start: np.ndarray, middle: np.ndarray, end: np.ndarray, body_size: float) -> np.ndarray:
    """The edges' middles, with the shortest edges made straight: an end that is too sharp to follow is a corner."""
    return np.where(np.abs(end - start) < SHORTEST_CURVED_EDGE * body_size, (start + end) / 2, middle)


def match_slit_faces(
    intervals: CurveIntervals, piece_of_edge: np.ndarray, curves: Sequence[Curve], first_crack: int
) -> tuple[CurveIntervals, np.ndarray]:
    """The edges and their pieces again. They change only on pairs of the boundary's curves whose edges cross."""
    edges = _Edges(intervals, piece_of_edge)
    for leader, follower in _crossing_curves(intervals[intervals.curve < first_crack], curves):
        edges = _without_nodes_facing(edges, curves, follower, leader)
        edges = _with_nodes_facing(edges, curves, follower, leader)
        edges = _with_nodes_facing(edges, curves, leader, follower)  # for the ends of the follower's pieces
    return edges


def _crossing_curves(intervals: CurveIntervals, curves: Sequence[Curve]) -> list[tuple[int, int]]:
    """The pairs of curves that run against each other, and whose straight edges cross."""
    if not len(intervals.curve):
        return []
    start, _, end = intervals.points(curves)
    chord = end - start
    trim = 1e-6 * chord  # so that edges which only share a node don't count
    i, j = close_pairs(start + trim, end - trim, 0.0)
    is_facing = ((chord[i] / chord[j]).real < 0) & (intervals.curve[i] != intervals.curve[j])
    return sorted(set(zip(intervals.curve[i[is_facing]].tolist(), intervals.curve[j[is_facing]].tolist())))


def _without_nodes_facing(edges: _Edges, curves: Sequence[Curve], face: int, other: int) -> _Edges:
    """Drop the nodes inside the pieces of `face` that lie close against the `other` curve."""
    intervals = edges.intervals
    is_kept = np.ones(len(edges.piece), bool)
    for index in np.flatnonzero((intervals.curve == face) & ~edges.starts_piece):
        start, end = curves[face].at(np.array([intervals.first[index], intervals.last[index]]))
        opposite = curves[other].at(curves[other].nearest(start))
        is_kept[index] = abs(opposite - start) > THIN_GAP * abs(end - start)
    last_of_run = np.append(np.flatnonzero(is_kept)[1:], len(is_kept)) - 1
    joined = CurveIntervals(intervals.curve[is_kept], intervals.first[is_kept], intervals.last[last_of_run])
    return _Edges(joined, edges.piece[is_kept])


def _with_nodes_facing(edges: _Edges, curves: Sequence[Curve], face: int, other: int) -> _Edges:
    """Give `face` a node opposite each node of the `other` curve that lies close against it, if it has none."""
    start, _, end = edges.intervals[edges.intervals.curve == other].points(curves)
    for node in np.append(start, end):
        t = curves[face].nearest(node)
        intervals = edges.intervals
        for index in np.flatnonzero((intervals.curve == face) & (intervals.first < t) & (t < intervals.last)):
            first, opposite, last = curves[face].at(np.array([intervals.first[index], t, intervals.last[index]]))
            gap = abs(opposite - node)
            other_edge = np.argmin(project_to_segments(node, start, end)[1])
            is_thin = gap < THIN_GAP * abs(end - start)[other_edge]
            has_node = min(abs(opposite - first), abs(opposite - last)) <= gap
            if is_thin and not has_node:
                edges = _split(edges, int(index), t)
    return edges


def _split(edges: _Edges, index: int, t: float) -> _Edges:
    intervals = edges.intervals
    curve = np.insert(intervals.curve, index, intervals.curve[index])
    first, last = np.insert(intervals.first, index + 1, t), np.insert(intervals.last, index, t)
    return _Edges(CurveIntervals(curve, first, last), np.insert(edges.piece, index, edges.piece[index]))
