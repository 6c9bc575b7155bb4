"""Make closed loops of a drawing's loose curves, and name their edges."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.geometry.curves import Curve, Line, Loop, cross
from .chains import COINCIDENT, Chain, Chains, open_contour_error, point_tree, trace_chains, without_repeats
from .curve_edits import POLYGON_ERROR, CurveIndex, ends, joined, rough_length, sample, with_ends, with_names
from .curve_fitting import extent
from .strays import without_spurs, without_strays

MAX_GAP = 2e-4
"""The widest gap that is closed, over the drawing's diagonal. A wider one might be meant, as a slit."""
MAX_MENDED_GAP = 1e-3
"""The same, with a warning, where the contour would otherwise stay open. It is too small to see in a whole view."""

# Limits on extending two lines to their crossing, beyond which that would change the shape more than the gap does.
MIN_CORNER_SINE = 0.05
MAX_EXTENSION_IN_GAPS = 2
MIN_LENGTH_IN_EXTENSIONS = 3


class Contours(NamedTuple):
    loops: list[Loop]
    strays: list[Chain]
    """Open lines."""
    slight: list[Curve]
    """Curves that are about as short as a gap, or within one of a loop. A very small crack is among them."""


def close_loops(curves: list[Curve], markers: list[Curve], relative_gap: float) -> Contours:
    """The loops that `curves` form, and what is left over.

    One of the `markers` that lies on a loop gives its names to that part of it.
    """
    gap = relative_gap * extent(np.concatenate([sample(curve, 5) for curve in curves]))
    curves = _longer_than(COINCIDENT * gap, curves)
    if not curves:
        raise InputError("", "has no curve of any length")
    chains, short = _trace_with_overlaps(curves, gap)
    chains, strays = without_strays(chains, gap)
    loops, repeats = _distinct_loops([_close_gaps(chain, gap) for chain in chains.closed], gap)

    boundary = CurveIndex([curve for loop in loops for curve in loop.curves], gap)

    def off_boundary(chains: list[Chain]) -> list[Chain]:
        return [chain for chain in chains if not all(map(boundary.covers, chain))]

    if unclosed := off_boundary(chains.open):
        raise open_contour_error(unclosed, gap)

    # Whatever else was drawn over the boundary can still name it.
    left_over = [curve for chain in chains.open + strays for curve in chain]
    markers = _longer_than(gap, markers + repeats + left_over)
    markers = [curve for curve in markers if curve.names and boundary.covers(curve)]
    near = [curve for chain in chains.open + strays if not off_boundary([chain]) for curve in chain]
    loops = [_join_continuations(_name_edges(loop, markers, gap)) for loop in loops]
    return Contours(loops, off_boundary(strays), short + near)


def loops_among(curves: list[Curve], gap: float) -> list[Loop]:
    """The loops that some of these curves form, whatever else they draw."""
    curves = _longer_than(gap, curves)
    if not curves:
        return []
    return [Loop(tuple(chain)) for chain in trace_chains(without_repeats(curves, gap), gap).closed]


def _longer_than(length: float, curves: list[Curve]) -> list[Curve]:
    return [curve for curve in curves if rough_length(curve) > length]


def _trace_with_overlaps(curves: list[Curve], gap: float) -> tuple[Chains, list[Curve]]:
    """What doesn't close may have been drawn twice in part, so it is cut at all its ends and traced again.

    Spurs, and its curves that are shorter than a gap, are set aside, and returned too.
    """
    chains, spurs = without_spurs(trace_chains(without_repeats(curves, COINCIDENT * gap), gap), gap)
    if not chains.open:
        return chains, spurs
    short = [curve for chain in chains.open for curve in chain if rough_length(curve) <= gap]
    loose = _longer_than(gap, [curve for chain in chains.open for curve in chain])
    pieces = CurveIndex(loose, gap).split_at([z for curve in loose for z in ends(curve)])
    again = trace_chains(without_repeats(pieces, gap), gap)
    return Chains(chains.closed + again.closed, again.open), spurs + short


def _close_gaps(chain: Chain, gap: float) -> Loop:
    starts = [_meeting_point(before, after, gap) for before, after in pairwise([chain[-1], *chain])]
    return Loop(tuple(map(with_ends, chain, starts, starts[1:] + starts[:1])))


def _meeting_point(before: Curve, after: Curve, gap: float) -> complex:
    """Where two curves should meet: lines are trimmed or extended, and give way to arcs."""
    _, end = ends(before)
    start, _ = ends(after)
    if isinstance(before, Line) and isinstance(after, Line):
        one, other = before.end - before.start, after.end - after.start
        if abs(cross(one, other)) > MIN_CORNER_SINE * abs(one * other):
            crossing = end + one * cross(start - end, other) / cross(one, other)
            shorter = min(abs(one), abs(other))
            if abs(crossing - end) < min(MAX_EXTENSION_IN_GAPS * gap, shorter / MIN_LENGTH_IN_EXTENSIONS):
                return crossing
    elif isinstance(before, Line):
        return start
    elif isinstance(after, Line):
        return end
    return (end + start) / 2


def _distinct_loops(loops: list[Loop], gap: float) -> tuple[list[Loop], list[Curve]]:
    """The loops, and the curves of those that only repeat another."""
    box_corners = point_tree([complex(loop.polygon.real.min(), loop.polygon.imag.min()) for loop in loops])
    kept = dict(enumerate(loops))
    repeats: list[Curve] = []
    for i, loop in enumerate(loops):
        if i not in kept:
            continue
        for j in box_corners.query_ball_point(box_corners.data[i], gap + POLYGON_ERROR * extent(loop.polygon)):
            if j > i and j in kept and all(map(CurveIndex(list(loop.curves), gap).covers, loops[j].curves)):
                repeats += kept.pop(j).curves
    return list(kept.values()), repeats


def _name_edges(loop: Loop, markers: list[Curve], gap: float) -> Chain:
    """The loop's curves, cut where markers end, with the names of the markers that lie over each piece."""
    if not markers:
        return list(loop.curves)
    marker_index = CurveIndex(markers, gap)
    marker_ends = [z for start, end in map(ends, markers) if abs(start - end) > gap for z in (start, end)]
    chain = []
    for piece in CurveIndex(list(loop.curves), gap).split_at(marker_ends):
        at_start, at_middle, at_end = (marker_index.curves_through(complex(piece.at(t))) for t in (0.0, 0.5, 1.0))
        covering = sorted(at_start.keys() & at_middle.keys() & at_end.keys())
        chain.append(with_names(piece, tuple(name for i in covering for name in markers[i].names)))
    return chain


def _join_continuations(chain: Chain) -> Loop:
    """One curve for each row of them that continues the same line or circle."""
    curves = chain[:1]
    for curve in chain[1:]:
        if both := joined(curves[-1], curve):
            curves[-1] = both
        else:
            curves.append(curve)
    if len(curves) > 1 and (both := joined(curves[-1], curves[0])):
        curves = [both, *curves[1:-1]]
    return Loop(tuple(curves))
