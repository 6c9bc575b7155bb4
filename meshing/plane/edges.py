"""Divide a plate's boundary and cracks into element edges."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...model.geometry.boundary import SAGITTA_MARGIN
from ...model.geometry.curves import Curve
from ...model.geometry.segments import line_crossings, project_to_segments
from .errors import MAX_NODES, too_large_error
from .intervals import CurveIntervals
from .size_field import SizeField, SizeSources

# Chosen by trial. Smaller sizes follow a thin ligament's bending better, and cost elements along all its length.
LIGAMENT_SIZE = 0.45  # an edge's length, over the thickness of the material behind it
SLIVER_SIZE = 0.04  # an edge may be this long in any ligament, over its distance from a tip,
SLIVER_SAGITTA = 0.05  # as long as its sagitta stays below this share of the thickness, so that nothing folds
MIN_LIGAMENT_SIZE = 1e-3  # over the distance from a tip; it ends the refinement where two curves meet in a cusp
LIGAMENT_SLACK = 1.6  # an edge is refined only if it is this many times too long, so that the passes settle
LIGAMENT_REFINEMENT = 4  # the most that an edge shrinks in one pass, since a long edge misjudges the thickness
LIGAMENT_PASSES = 12  # a bound on the work; with each pass the thickness is measured again
LIGAMENT_NEIGHBOURS = 8  # the nearest edges, among which the far side is sought; more are slower

COUNT_SLACK = 0.2  # a piece that needs n + 0.2 edges gets n; by trial, it saves elements on short pieces
SPLITS = 4  # parts into which a sample is cut while it is longer than an edge; more take fewer, larger rounds
MAX_SAMPLES = 3 * MAX_NODES  # samples are shorter than edges, so there are a few to each


class DividedCurves(NamedTuple):
    edges: CurveIntervals
    piece_of_edge: np.ndarray
    size_field: SizeField
    """The field that was given, refined in thin ligaments."""


class _Samples(NamedTuple):
    """Intervals shorter than an element, which cover the pieces in order."""

    piece: np.ndarray
    end_share: np.ndarray
    """Where each ends, as a share of its piece."""
    edges_before: np.ndarray
    """The running total of length over size: zero, and then its value at the end of each sample."""


def divide_into_edges(
    pieces: CurveIntervals, curves: Sequence[Curve], first_crack: int, size_field: SizeField
) -> DividedCurves:
    """Edges of the right size. The curves before number `first_crack` have material on their left only."""
    for _ in range(LIGAMENT_PASSES):
        edges, piece_of_edge = _space_evenly(pieces, _sample_sizes(pieces, curves, size_field))
        sources = _ligament_sources(edges, curves, first_crack, size_field)
        if not len(sources.points):
            break
        size_field = size_field.with_sources(sources)
    return DividedCurves(edges, piece_of_edge, size_field)


def _sample_sizes(pieces: CurveIntervals, curves: Sequence[Curve], size_field: SizeField) -> _Samples:
    """Split the pieces again and again, until each part is shorter than the size at its middle."""
    piece = np.arange(len(pieces.curve))
    start_share = np.zeros(len(pieces.curve))
    width = 1.0
    done_pieces, done_ends, done_counts = [], [], []
    while len(piece):
        width /= SPLITS
        piece = piece.repeat(SPLITS)
        start_share = (start_share[:, None] + width * np.arange(SPLITS)).ravel()
        end_share = start_share + width
        first = pieces.first[piece]
        span = (pieces.last - pieces.first)[piece]
        parts = CurveIntervals(pieces.curve[piece], first + start_share * span, first + end_share * span)
        start, middle, end = parts.points(curves)
        edge_count = (np.abs(middle - start) + np.abs(end - middle)) / size_field(middle)
        is_short = edge_count < 1
        done_pieces.append(piece[is_short])
        done_ends.append(end_share[is_short])
        done_counts.append(edge_count[is_short])
        piece, start_share = piece[~is_short], start_share[~is_short]
        if sum(map(len, done_counts)) + len(piece) > MAX_SAMPLES:
            raise too_large_error()
    piece, end_share, edge_count = map(np.concatenate, (done_pieces, done_ends, done_counts))
    order = np.lexsort((end_share, piece))
    return _Samples(piece[order], end_share[order], np.r_[0, np.cumsum(edge_count[order])])


def _space_evenly(pieces: CurveIntervals, samples: _Samples) -> tuple[CurveIntervals, np.ndarray]:
    """Edges that are equally long in units of the local size, and the piece that holds each."""
    total = samples.edges_before
    total_at_piece = total[np.searchsorted(samples.piece, np.arange(len(pieces.curve) + 1))]
    needed = np.diff(total_at_piece)
    counts = np.maximum(np.ceil(needed - COUNT_SLACK), 1).astype(int)
    piece = np.arange(len(counts)).repeat(counts)
    rank = np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece] + 1  # within its piece, from 1

    # Each edge ends where the running total reaches its target, which is interpolated within one sample.
    target = total_at_piece[piece] + needed[piece] * rank / counts[piece]
    sample = np.minimum(np.searchsorted(total, target), len(samples.piece)) - 1
    starts_piece = np.r_[True, samples.piece[1:] != samples.piece[:-1]]
    low = np.where(starts_piece, 0, np.r_[0, samples.end_share[:-1]])[sample]
    high = samples.end_share[sample]
    share = low + (high - low) * (target - total[sample]) / (total[sample + 1] - total[sample])
    share = np.where(rank == counts[piece], 1, share)

    last = pieces.first[piece] + share * (pieces.last - pieces.first)[piece]
    first = np.where(rank == 1, pieces.first[piece], np.r_[0, last[:-1]])
    return CurveIntervals(pieces.curve[piece], first, last), piece


def _ligament_sources(
    edges: CurveIntervals, curves: Sequence[Curve], first_crack: int, size_field: SizeField
) -> SizeSources:
    """Smaller sizes along the edges that are too long for the thickness of the material behind them."""
    start, middle, end = edge_points = edges.points(curves)
    length = np.abs(end - start)
    thickness = _thickness_behind(edge_points, [curves[index] for index in edges.curve], edges.curve >= first_crack)
    tip_distance = size_field.tip_distance(middle) if size_field.rosettes else size_field.uncracked_distance

    # A sliver far from the tips can do with long elements, as long as its curved edges don't fold them.
    sagitta = np.maximum(project_to_segments(middle, start, end)[1], 1e-12 * length)  # never zero
    longest_unfolded = length * np.sqrt(SLIVER_SAGITTA * thickness / sagitta)
    sliver_size = np.minimum(SLIVER_SIZE * tip_distance, longest_unfolded)
    wanted = np.maximum(LIGAMENT_SIZE * thickness, sliver_size) / size_field.refine
    wanted = np.maximum(wanted, MIN_LIGAMENT_SIZE * tip_distance / size_field.refine)

    too_long = length > LIGAMENT_SLACK * wanted
    if not too_long.any():
        return SizeSources.empty()
    quarter_points = np.array([(start + middle) / 2, (middle + end) / 2])[:, too_long].ravel()
    sizes = np.maximum(wanted, length / LIGAMENT_REFINEMENT)[too_long]
    return SizeSources(quarter_points, np.tile(sizes, 2))


def _thickness_behind(edge_points: np.ndarray, curve_of_edge: Sequence[Curve], on_crack: np.ndarray) -> np.ndarray:
    """The distance through the material, along each edge's normal, to a nearby edge. Infinite if it meets none."""
    start, middle, end = edge_points
    coordinates = np.c_[middle.real, middle.imag]
    nearest = cKDTree(coordinates).query(coordinates, min(LIGAMENT_NEIGHBOURS + 1, len(middle)))[1]
    neighbours = nearest.reshape(len(middle), -1)[:, 1:]  # the nearest of all is the edge itself
    inward = 1j * (end - start) / np.abs(end - start)
    distance = line_crossings(middle[:, None], (middle + inward)[:, None], start[neighbours], end[neighbours])
    in_material = on_crack[:, None] | (distance > 0)

    # The far face of a thin, curved slit is in front of an edge, though its chord may be behind.
    sagitta = project_to_segments(middle, start, end)[1]
    is_in_doubt = ~on_crack[:, None] & in_material & (distance < SAGITTA_MARGIN * sagitta[neighbours])
    for edge, rank in np.argwhere(is_in_doubt):
        curve = curve_of_edge[neighbours[edge, rank]]
        opposite = curve.at(curve.nearest(middle[edge]))
        in_material[edge, rank] = ((opposite - middle[edge]) / inward[edge]).real >= 0
    return np.where(in_material, np.abs(distance), np.inf).min(axis=1, initial=np.inf)
