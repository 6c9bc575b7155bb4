"""Join a drawing's loose curves into closed loops, and name their edges."""

from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from ...model.errors import InputError
from ...model.geometry.curves import Curve, Line, Loop, cross
from .curve_edits import Finder, ends, joined, length, named, with_ends
from .curve_fitting import extent

GAP = 2e-4
"""The widest gap that is closed, as a fraction of the drawing's diagonal."""

# Closer ends are joined first, so that a slot or an edge that is smaller than the widest gap survives.
_STAGES = (1e-5, 1e-3, 1e-2, 0.1, 0.3, 1.0)

Chain = list[Curve]


def close_loops(curves: list[Curve], markers: list[Curve]) -> list[Loop]:
    """The loops that `curves` form. One of the `markers` that lies on a loop gives its names to that stretch."""
    gap = GAP * extent(np.concatenate([curve.at(np.linspace(0, 1, 5)) for curve in curves]))
    curves = [curve for curve in curves if length(curve) > _STAGES[0] * gap]
    if not curves:
        raise InputError("", "has no curve of any length")
    rings, rest = _trace(_merged(curves, _STAGES[0] * gap), gap)
    if rest:  # perhaps edges were drawn twice, or in part
        loose = [curve for chain in rest for curve in chain if length(curve) > gap]
        pieces = Finder(loose, gap).cut([z for curve in loose for z in ends(curve)])
        more, rest = _trace(_merged([piece for own in pieces for piece in own], gap), gap)
        rings += more
    loops, doubles = _distinct([Loop(tuple(_healed(ring, gap))) for ring in rings], gap)
    boundary = Finder([curve for loop in loops for curve in loop.curves], gap)
    if stray := [chain for chain in rest if not all(map(boundary.covers, chain))]:
        raise _open(stray, gap)
    markers = [curve for curve in markers + doubles + [c for chain in rest for c in chain] if length(curve) > gap]
    markers = [curve for curve in markers if curve.names and boundary.covers(curve)]
    return [_simplified(_marked(loop, markers, gap)) for loop in loops]


def closed_among(curves: list[Curve], gap: float) -> list[Loop]:
    """The loops that some of these curves form, whatever else they draw."""
    curves = [curve for curve in curves if length(curve) > gap]
    return [Loop(tuple(ring)) for ring in _trace(_merged(curves, gap), gap)[0]] if curves else []


def position(z: complex) -> str:
    return f"({round(z.real, 6) + 0:.6g}, {round(z.imag, 6) + 0:.6g})"


def _tree(points: list[complex]) -> KDTree:
    return KDTree(np.array(points, dtype=complex).view(float).reshape(-1, 2))


def _merged(curves: list[Curve], tolerance: float) -> list[Curve]:
    """Without the curves that repeat another, but with their names."""
    points = [curve.at(np.linspace(0, 1, 5)) for curve in curves]
    tree = _tree([z[2] for z in points])
    kept = dict(enumerate(curves))
    for i, z in enumerate(points):
        for j in tree.query_ball_point(tree.data[i], tolerance) if i in kept else ():
            if j > i and j in kept:
                apart = min(np.abs(z - points[j]).max(), np.abs(z - points[j][::-1]).max())
                if apart <= min(tolerance, 0.1 * length(curves[i])):
                    kept[i] = named(kept[i], kept.pop(j).names)
    return list(kept.values())


def _trace(curves: list[Curve], gap: float) -> tuple[list[Chain], list[Chain]]:
    """The closed chains and the open ones. End 2i is the start of curve i, and 2i + 1 its end."""
    points = [z for curve in curves for z in ends(curve)]
    link = {end: end ^ 1 for end, z in enumerate(points) if abs(z - points[end ^ 1]) <= _STAGES[0] * gap}
    for stage in _STAGES:
        free = [end for end in range(len(points)) if end not in link]
        if not free:
            break
        tree = _tree([points[end] for end in free])
        distances, nearest = tree.query(tree.data, k=3, distance_upper_bound=stage * gap)
        pairs = np.isfinite(distances).sum(axis=1) == 2  # three ends at a point are a fork, which can't be followed
        for i in np.flatnonzero(pairs):
            if pairs[j := nearest[i, :2].sum() - i]:
                link[free[i]] = free[j]
    rings, rest, seen = [], [], set()
    for first in sorted(range(len(points)), key=link.__contains__):
        chain, end = [], first
        while end >= 0 and end // 2 not in seen:
            seen.add(end // 2)
            chain.append(curves[end // 2].reversed() if end % 2 else curves[end // 2])
            end = link.get(end ^ 1, -1)
        if chain and end >= 0 and abs(Loop(tuple(chain)).area) > 1e-3 * gap * sum(map(length, chain)):
            rings.append(chain)
        elif chain:
            rest.append(chain)
    return rings, rest


def _healed(ring: Chain, gap: float) -> Chain:
    joints = [_joint(before, after, gap) for before, after in pairwise([ring[-1], *ring])]
    return [with_ends(curve, start, end) for curve, start, end in zip(ring, joints, joints[1:] + joints[:1])]


def _joint(before: Curve, after: Curve, gap: float) -> complex:
    """Where two curves should meet: lines are trimmed or extended, and give way to arcs."""
    end, start = ends(before)[1], ends(after)[0]
    if isinstance(before, Line) and isinstance(after, Line):
        one, other = before.end - before.start, after.end - after.start
        if abs(cross(one, other)) > 0.05 * abs(one * other):
            crossing = end + one * cross(start - end, other) / cross(one, other)
            if abs(crossing - end) < min(2 * gap, abs(one) / 3, abs(other) / 3):
                return crossing
        return (end + start) / 2
    if isinstance(before, Line) or isinstance(after, Line):
        return start if isinstance(before, Line) else end
    return (end + start) / 2


def _distinct(loops: list[Loop], gap: float) -> tuple[list[Loop], list[Curve]]:
    """The loops, and the curves of those that only repeat another."""
    corners = [complex(loop.polygon.real.min(), loop.polygon.imag.min()) for loop in loops]
    tree, kept = _tree(corners), dict(enumerate(loops))
    doubles: list[Curve] = []
    for i, loop in enumerate(loops):
        for j in tree.query_ball_point(tree.data[i], gap + 0.002 * extent(loop.polygon)) if i in kept else ():
            if j > i and j in kept and all(map(Finder(list(loop.curves), gap).covers, loops[j].curves)):
                doubles += kept.pop(j).curves
    return list(kept.values()), doubles


def _marked(loop: Loop, markers: list[Curve], gap: float) -> Chain:
    if not markers:
        return list(loop.curves)
    finder = Finder(markers, gap)
    open_ends = [z for start, end in map(ends, markers) if abs(start - end) > gap for z in (start, end)]
    chain = []
    for pieces in Finder(list(loop.curves), gap).cut(open_ends):
        for piece in pieces:
            over = set.intersection(*({i for i, _ in finder.through(complex(piece.at(t)))} for t in (0.0, 0.5, 1.0)))
            chain.append(named(piece, tuple(name for i in sorted(over) for name in markers[i].names)))
    return chain


def _simplified(ring: Chain) -> Loop:
    chain = ring[:1]
    for curve in ring[1:]:
        one = joined(chain[-1], curve)
        chain[-1:] = [one] if one else [chain[-1], curve]
    if len(chain) > 1 and (one := joined(chain[-1], chain[0])):
        chain = [one, *chain[1:-1]]
    return Loop(tuple(chain))


def _open(chains: list[Chain], gap: float) -> InputError:
    """A stray line, the narrowest gap between loose ends, or else a fork."""
    start, end = ends(chains[0][0])[0], ends(chains[0][-1])[1]
    if len(chains) == 1 and abs(end - start) > 0.99 * sum(map(length, chains[0])):
        return InputError("", f"the line from {position(start)} to {position(end)} is not part of a closed contour")
    loose = [(ends(chain[0])[0], chain[0]) for chain in chains] + [(ends(chain[-1])[1], chain[-1]) for chain in chains]
    points = [z for z, _ in loose]
    tree = _tree(points)
    alone = np.flatnonzero(tree.query(tree.data, k=2)[0][:, 1] > gap).tolist()
    names = ", ".join(sorted({repr(name) for i in alone or range(len(loose)) for name in loose[i][1].names})[:5])
    where = f" (in {names})" if names else ""
    if len(alone) < 2:
        z = points[alone[0] if alone else 0]
        return InputError("", f"the contour {'ends' if alone else 'forks'} at {position(z)}{where}")
    tree = _tree([points[i] for i in alone])
    distances, nearest = tree.query(tree.data, k=2)
    best = int(np.argmin(distances[:, 1]))
    start, end = points[alone[best]], points[alone[nearest[best, 1]]]
    cause = f"a gap of {abs(end - start):.3g} between {position(start)} and {position(end)}{where}"
    return InputError("", f"the contour is open, with {cause}; only gaps up to {gap:.2g} are closed")
