"""Link a drawing's loose curves end to end, and say what is wrong with a chain that doesn't close."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ...model.errors import InputError
from ...model.geometry.curves import Curve, Loop
from .curve_edits import ends, rough_length, sample, with_names
from .drawing import format_drawn_point

COINCIDENT = 1e-5
"""Points this close, over the widest gap that is closed, differ only by the rounding in a file."""

# Closer ends are linked first, so that a slot or an edge that is smaller than the widest gap survives.
_LINKING_STAGES = (COINCIDENT, 1e-3, 1e-2, 0.1, 0.3, 1.0)

# Judgements, which lie far from both the usual cases that each tells apart.
REPEAT_DISTANCE = 0.1  # over a curve's length: a copy lies closer, but the next short edge doesn't
MIN_LOOP_WIDTH = 1e-3  # area over perimeter, in gaps: a thinner loop is a line drawn there and back
MAX_JUMP = 0.25  # over a loop's length: with a wider gap it is a short line, whose two ends are merely near
STRAIGHT_CHAIN = 0.99  # chord over length: a straighter chain is a stray line, not a contour with a gap

_MAX_NAMES_QUOTED = 5
_MEND = ". Join the curves there, or delete those that are not edges"

Chain = list[Curve]


class Chains(NamedTuple):
    closed: list[Chain]
    open: list[Chain]


class GapError(InputError):
    """A contour is open by this `width`, at the point `z`."""

    width: float
    z: complex


def point_tree(points: list[complex]) -> KDTree:
    return KDTree(np.array(points, dtype=complex).view(float).reshape(-1, 2))


def without_repeats(curves: list[Curve], tolerance: float) -> list[Curve]:
    """A curve that repeats another, either way round, is dropped, and gives that one its names."""
    samples = [sample(curve, 5) for curve in curves]
    middles = point_tree([z[2] for z in samples])
    kept = dict(enumerate(curves))
    for i, z in enumerate(samples):
        if i not in kept:
            continue
        for j in middles.query_ball_point(middles.data[i], tolerance):
            if j > i and j in kept:
                distance = min(np.abs(z - samples[j]).max(), np.abs(z - samples[j][::-1]).max())
                if distance <= min(tolerance, REPEAT_DISTANCE * rough_length(curves[i])):
                    kept[i] = with_names(kept[i], kept.pop(j).names)
    return list(kept.values())


def trace_chains(curves: list[Curve], gap: float) -> Chains:
    """Follow the curves from end to end, across gaps up to `gap`."""
    links = _link_ends(curves, gap)
    chains = Chains([], [])
    visited = set()
    # Unlinked ends come first, so that an open chain is followed from its start.
    for first_end in sorted(range(2 * len(curves)), key=lambda end: end in links):
        chain = []
        end: int | None = first_end
        while end is not None and end // 2 not in visited:
            index, is_backwards = divmod(end, 2)
            visited.add(index)
            chain.append(curves[index].reversed() if is_backwards else curves[index])
            end = links.get(_other_end(end))
        if not chain:
            continue
        if end is None:
            chains.open.append(chain)
            continue
        jumps = [abs(ends(after)[0] - ends(before)[1]) for before, after in pairwise([chain[-1], *chain])]
        if max(jumps) < MAX_JUMP * sum(map(rough_length, chain)) and _encloses_area(chain, gap):
            chains.closed.append(chain)
        else:
            start = int(np.argmax(jumps))
            chains.open.append(chain[start:] + chain[:start])
    return chains


def _other_end(end: int) -> int:
    """End 2i is the start of curve i, and 2i + 1 its end."""
    return end ^ 1


def _link_ends(curves: list[Curve], gap: float) -> dict[int, int]:
    """The end that each end is joined to, if any."""
    points = [z for curve in curves for z in ends(curve)]
    links = {}
    for end, z in enumerate(points):
        if abs(z - points[_other_end(end)]) <= COINCIDENT * gap:  # a closed curve
            links[end] = _other_end(end)
    for stage in _LINKING_STAGES:
        free = [end for end in range(len(points)) if end not in links]
        if not free:
            break
        tree = point_tree([points[end] for end in free])
        distances, nearest = tree.query(tree.data, k=3, distance_upper_bound=stage * gap)
        is_paired = np.isfinite(distances).sum(axis=1) == 2  # three ends at a point are a fork, which can't be followed
        for i in np.flatnonzero(is_paired):
            partner = nearest[i, :2].sum() - i  # the nearest two are itself and its partner, in either order
            if is_paired[partner]:
                links[free[i]] = free[partner]
    return links


def _encloses_area(chain: Chain, gap: float) -> bool:
    return abs(Loop(tuple(chain)).area) > MIN_LOOP_WIDTH * gap * sum(map(rough_length, chain))


def open_contour_error(chains: list[Chain], gap: float) -> InputError:
    """Names a stray line, the narrowest gap between loose ends, or else a fork."""
    end_curves = [chain[0] for chain in chains] + [chain[-1] for chain in chains]
    points = [ends(chain[0])[0] for chain in chains] + [ends(chain[-1])[1] for chain in chains]
    if len(chains) == 1:
        start, end = points
        if abs(end - start) > STRAIGHT_CHAIN * sum(map(rough_length, chains[0])):
            line = f"the line from {format_drawn_point(start)} to {format_drawn_point(end)}"
            return InputError("", f"{line} is not part of a closed contour{_MEND}")

    distances, _ = _nearest_others(points)
    loose = np.flatnonzero(distances > gap).tolist()
    if not loose:
        return InputError("", f"the contour forks at {format_drawn_point(points[0])}{_in_layers(end_curves)}{_MEND}")
    where = _in_layers([end_curves[i] for i in loose])
    loose_points = [points[i] for i in loose]
    if len(loose) == 1:
        return InputError("", f"the contour ends at {format_drawn_point(loose_points[0])}{where}{_MEND}")

    distances, nearest = _nearest_others(loose_points)
    narrowest = int(np.argmin(distances))
    start, end = loose_points[narrowest], loose_points[nearest[narrowest]]
    cause = f"a gap of {abs(end - start):.3g} between {format_drawn_point(start)} and {format_drawn_point(end)}{where}"
    error = GapError("", f"the contour is open, with {cause}; only gaps up to {gap:.2g} are closed{_MEND}")
    error.width, error.z = abs(end - start), start
    return error


def _nearest_others(points: list[complex]) -> tuple[np.ndarray, np.ndarray]:
    """The distance from each point to the nearest other, and that one's index."""
    tree = point_tree(points)
    distances, nearest = tree.query(tree.data, k=2)
    return distances[:, 1], nearest[:, 1]


def _in_layers(curves: list[Curve]) -> str:
    names = sorted({repr(name) for curve in curves for name in curve.names})
    return f" (in {', '.join(names[:_MAX_NAMES_QUOTED])})" if names else ""
