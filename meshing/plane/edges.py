"""Cut a plate's boundary and cracks into element edges."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np
from scipy.spatial import cKDTree

from ...model.geometry.curves import Curve
from ...model.geometry.segments import line_crossings, project_to_segments
from .sizing import MAX_NODES, Sizing, too_large

IN_LIGAMENT = 0.45  # an edge's length, over the thickness of the material behind it


@dataclass(frozen=True)
class Edges:
    """Stretches of curves between two parameters. The boundary's curves are numbered first, then the cracks."""

    curve: np.ndarray
    first: np.ndarray
    last: np.ndarray

    def __getitem__(self, chosen: Any) -> Self:
        return type(self)(self.curve[chosen], self.first[chosen], self.last[chosen])

    def __add__(self, other: Self) -> Self:
        return type(self)(*map(np.append, vars(self).values(), vars(other).values()))

    def cover(self, other: Self) -> np.ndarray:
        """Whether the middle of each of the `other` edges lies in one of these."""
        # With 2 curve + t as one coordinate, a point is covered if more edges have begun than ended before it.
        middles = 2 * other.curve + (other.first + other.last) / 2
        begun, ended = (np.searchsorted(np.sort(2 * self.curve + t), middles) for t in (self.first, self.last))
        return begun > ended

    def points(self, curves: Sequence[Curve], shares: Any = (0, 0.5, 1)) -> np.ndarray:
        """A row of points for each share of the way along. The edges must be in the order of their curves."""
        t = self.first + np.array(shares)[:, None] * (self.last - self.first)
        z = np.empty(t.shape, complex)
        bounds = [0, *(np.flatnonzero(np.diff(self.curve)) + 1).tolist(), len(self.curve)]
        for begin, end in pairwise(bounds):
            z[:, begin:end] = curves[self.curve[begin]].at(t[:, begin:end])
        return z


def divide(whole: Edges, curves: Sequence[Curve], solid: int, sizing: Sizing) -> tuple[Edges, np.ndarray, Sizing]:
    """Edges of the right size, the piece of `whole` that holds each, and a sizing that knows the thin ligaments.

    The first `solid` curves have material on their left only.
    """
    for _ in range(12):
        edges, piece = _spread(whole, curves, sizing)
        narrows = _narrows(edges.points(curves), edges.curve >= solid, sizing)
        if not len(narrows[0]):
            break
        sizing = sizing.with_sources(narrows)
    return edges, piece, sizing


def _spread(whole: Edges, curves: Sequence[Curve], sizing: Sizing) -> tuple[Edges, np.ndarray]:
    """Cut until the size is known along each piece, then space its nodes evenly in units of that size."""
    piece, low, width = np.arange(len(whole.curve)), np.zeros(len(whole.curve)), 1.0
    places, counts = [], []
    while len(piece):
        width /= 4
        piece, low = piece.repeat(4), (low[:, None] + width * np.arange(4)).ravel()
        first, span = whole.first[piece], (whole.last - whole.first)[piece]
        z = Edges(whole.curve[piece], first + low * span, first + (low + width) * span).points(curves)
        count = (np.abs(z[1] - z[0]) + np.abs(z[2] - z[1])) / sizing(z[1])
        known = count < 1
        places.append(np.array([piece, low + width])[:, known])
        counts.append(count[known])
        piece, low = piece[~known], low[~known]
        if sum(map(len, counts)) + len(piece) > 3 * MAX_NODES:
            raise too_large()
    owner, high = np.hstack(places)
    order = np.lexsort((high, owner))
    owner, high, total = owner[order].astype(int), high[order], np.r_[0, np.cumsum(np.concatenate(counts)[order])]
    at_ends = total[np.searchsorted(owner, np.arange(len(whole.curve) + 1))]
    number = np.maximum(np.ceil(np.diff(at_ends) - 0.2), 1).astype(int)
    piece = np.arange(len(number)).repeat(number)
    rank = np.arange(len(piece)) - (np.cumsum(number) - number)[piece] + 1
    target = at_ends[piece] + np.diff(at_ends)[piece] * rank / number[piece]
    leaf = np.minimum(np.searchsorted(total, target), len(high)) - 1
    leaf_low = np.where(np.r_[True, owner[1:] != owner[:-1]], 0, np.r_[0, high[:-1]])[leaf]
    share = leaf_low + (high[leaf] - leaf_low) * (target - total[leaf]) / (total[leaf + 1] - total[leaf])
    last = whole.first[piece] + np.where(rank == number[piece], 1, share) * (whole.last - whole.first)[piece]
    return Edges(whole.curve[piece], np.where(rank == 1, whole.first[piece], np.r_[0, last[:-1]]), last), piece


def _narrows(z: np.ndarray, two_sided: np.ndarray, sizing: Sizing) -> tuple[np.ndarray, np.ndarray]:
    """Sources for the edges that are too long for the thickness of the material behind them."""
    start, middle, end = z
    xy = np.c_[middle.real, middle.imag]
    near = cKDTree(xy).query(xy, min(9, len(xy)))[1].reshape(len(xy), -1)[:, 1:]
    length = np.abs(end - start)
    across = line_crossings(middle[:, None], (middle + 1j * (end - start) / length)[:, None], start[near], end[near])
    gap = np.where(two_sided[:, None] | (across > 0), np.abs(across), np.inf).min(axis=1, initial=np.inf)
    # A sliver far from the tips can do with long elements, as long as its curved edges don't fold them.
    reach = sizing.to_tips(middle) if sizing.rosettes else sizing.extent / 10
    sagitta = project_to_segments(middle, start, end)[1]
    unfolded = length * np.sqrt(0.05 * gap / np.maximum(sagitta, 1e-12 * length))
    wanted = np.maximum(IN_LIGAMENT * gap, np.minimum(0.04 * reach, unfolded)) / sizing.refine
    wanted = np.maximum(wanted, 1e-3 * reach / sizing.refine)
    narrow = length > 1.6 * wanted
    if not narrow.any():
        return middle[:0], gap[:0]
    along = np.array([(start + middle) / 2, (middle + end) / 2])[:, narrow].ravel()
    return along, np.tile(np.maximum(wanted, length / 4)[narrow], 2)
