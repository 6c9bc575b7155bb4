"""The curves that a mesh's boundary nodes were placed on."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ...model.geometry.curves import Curve, Line
from ...model.geometry.splines import Spline
from .curve_fitting import fit_arc, fit_ellipse, fit_line, simplest, turns

SHARP = math.radians(55)
"""A boundary that turns more at one node has a corner there. Seven edges on a circle turn by 51 degrees."""

_GENTLE = math.radians(12)
"""A smaller turn is a corner only where it ends a line or an arc."""

Piece = tuple[int, int, Curve]
"""A curve, after the indices of its first and last node."""


def fit_boundary(nodes: np.ndarray, tolerance: float) -> list[Piece]:
    """Curves through a closed ring of nodes that are exact to `tolerance`. Indices run on past the ring's end."""
    count = len(nodes)
    ring = np.r_[nodes, nodes[0]]
    sharp = _sharp(np.r_[nodes[-1], ring])
    if whole := (None if sharp.any() else fit_arc(ring, tolerance)) or (count > 8 and fit_ellipse(ring, tolerance)):
        return [(0, count, whole)]
    # Start where a curve must end: at a corner, or else where the first line or arc found does.
    start = int(np.argmax(sharp))
    if not sharp.any():
        found = _exact_runs(np.r_[nodes, ring], tolerance)
        ends = [i for first, last, _ in found for i in (first, last) if count // 2 <= i <= count // 2 + count]
        ends = ends or [i - 2 for i in _corners(np.r_[nodes[-2:], ring, nodes[1:3]]) if 2 <= i <= count + 1]
        if not ends:
            return [(0, count, Spline(tuple(ring.tolist()), periodic=True))]
        start = ends[0] % count
    z = np.r_[np.roll(nodes, -start), nodes[start]]
    cuts = [0, *(np.flatnonzero(_sharp(z)) + 1).tolist(), count]
    runs = [(i + a, i + b, curve) for i, j in pairwise(cuts) for a, b, curve in _exact_runs(z[i : j + 1], tolerance)]
    known = {first: (first, last, curve) for first, last, curve in runs}
    pieces: list[Piece] = []
    for i, j in pairwise(sorted({*cuts, *known, *(last for _, last, _ in runs)})):
        if i in known:
            pieces.append(known[i])
            continue
        for a, b in pairwise([i, *(i + k for k in _corners(z[i : j + 1])), j]):
            pieces.append((a, b, _free(z, a, b, tolerance)))
    return [(first + start, last + start, curve) for first, last, curve in pieces]


def _sharp(z: np.ndarray) -> np.ndarray:
    """Which inner nodes surely end a curve. Along one curve, a mesher changes the edges' length only gradually."""
    bends, chords = np.abs(turns(z)), np.abs(np.diff(z))
    return (bends > SHARP) | ((bends > _GENTLE) & (np.abs(np.log(chords[1:] / chords[:-1])) > math.log(3)))


def _exact_runs(z: np.ndarray, tolerance: float) -> list[Piece]:
    """The lines and arcs in a stretch with no sharp corner. They don't overlap."""
    if len(z) != 4 and (whole := simplest(z, tolerance)):
        return [(0, len(z) - 1, whole)]
    bends, chords = np.abs(turns(z)), np.abs(np.diff(z))
    lines = []
    for first, last, line in _runs(z, fit_line, 2, tolerance):
        # A finely meshed curve is nearly straight too, but it goes on bending as gently past the run's ends.
        beyond = [bends[i] for i in (first - 1, last - 1) if 0 <= i < len(bends)]
        if min(beyond, default=math.inf) > 4 * bends[first : last - 1].max() and max(beyond, default=1) > 1e-3:
            lines.append((first, last, line))
    found = list(lines)
    ends = [0, *(i for first, last, _ in lines for i in (first, last)), len(z) - 1]
    for i, j in zip(ends[::2], ends[1::2]):
        whole = simplest(z[i : j + 1], tolerance) if j - i > 2 else None
        for a, b, curve in [(0, j - i, whole)] if whole else _runs(z[i : j + 1], fit_arc, 4, tolerance):
            if b - a > 3 or chords[i:j].max() < 2 * chords[i:j].min():  # a chamfer's four points lie on a circle too
                found.append((i + a, i + b, curve))
    return sorted(found, key=lambda piece: piece[0])


def _runs(z: np.ndarray, fit: Callable[[np.ndarray, float], Curve | None], least: int, tolerance: float) -> list[Piece]:
    """From the start on, the longest runs of at least `least` edges that `fit` accepts."""
    found, first = [], 0
    while first + least < len(z):
        curve = fit(z[first : first + least + 1], tolerance)
        if curve is None:
            first += 1
            continue
        last, step = first + least, 1
        while step:
            longer = fit(z[first : last + step + 1], tolerance) if last + step < len(z) else None
            curve, last, step = (longer, last + step, 2 * step) if longer else (curve, last, step // 2)
        found.append((first, last, curve))
        first = last
    return found


def _corners(z: np.ndarray) -> list[int]:
    """The inner nodes where a free curve turns far more sharply than at the nodes next to them."""
    bends, chords = np.abs(turns(z)), np.abs(np.diff(z))
    if len(bends) < 2:
        return []
    curvature = bends / (chords[1:] + chords[:-1])
    beside = np.maximum(np.r_[0, curvature[:-1]], np.r_[curvature[1:], 0])
    return (np.flatnonzero((bends > _GENTLE) & (curvature > 4 * beside)) + 1).tolist()


def _free(z: np.ndarray, first: int, last: int, tolerance: float) -> Curve:
    """The curve through nodes that are too few to prove a line or an arc, or that lie on neither."""
    own = z[first : last + 1]
    if len(own) == 2:
        return Line(complex(own[0]), complex(own[1]))
    exact = simplest(own, tolerance) or (fit_arc(own, tolerance) if len(own) == 3 else None)
    return exact or Spline(tuple(own.tolist()))
