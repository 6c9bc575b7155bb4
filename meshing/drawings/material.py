"""Where a drawing's lines run through its part."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from ...model.geometry.boundary import Boundary
from ...model.geometry.curves import Curve, Loop, Polyline, cross
from .curve_edits import POLYGON_ERROR, CurveIndex

ALONG_EDGE = 0.1  # a judgement: a line whose distance from an edge changes by less of its length runs along it
_SAMPLES = 9  # on a line, to tell whether it does
_ROUND_OFF = 1e-9  # over a line's length


class Material:
    """The inside of an outline, less its holes. Its edges are drawn to within `gap`."""

    def __init__(self, loops: Sequence[Loop], gap: float) -> None:
        self._outline, *self._holes = (Boundary((loop.oriented(anticlockwise=True),)) for loop in loops)
        self._edges = CurveIndex([curve for loop in loops for curve in loop.curves], gap)
        self._hole_centres = np.array([hole.start.mean() for hole in self._holes])
        radii = np.array([abs(hole.start - hole.start.mean()).max() for hole in self._holes])
        self._hole_radii = radii * (1 + 2 * POLYGON_ERROR)

    def contains(self, z: complex) -> bool:
        near = np.flatnonzero(abs(self._hole_centres - z) <= self._hole_radii)
        return self._outline.contains(z) and not any(self._holes[index].contains(z) for index in near)

    def has_edge_along(self, polyline: np.ndarray) -> bool:
        """A very short crack is within the gap of its edge too, but it leads away from it."""
        line = Polyline(polyline)
        distances = []
        for z in line.at(np.linspace(0, 1, _SAMPLES)).tolist():
            through = self._edges.curves_through(z)
            if not through:
                return False
            distances.append(min(abs(self._edges.curves[index].at(t) - z) for index, t in through.items()))
        return bool(np.ptp(distances) < ALONG_EDGE * line.length)

    def pieces_within(self, polyline: np.ndarray, rounding: float) -> list[np.ndarray]:
        """The polyline, cut at the edges, without what is in a hole or outside. Slivers under `rounding` are lost."""
        line = Polyline(polyline)
        cuts = [0.0, line.length]
        for (a, b), distance in zip(pairwise(polyline.tolist()), line.distances):
            for curve in self._edges.curves_near(a, b):
                cuts += [distance + along for along in _crossings(a, b, curve)]
        shortest = min(rounding, ALONG_EDGE * line.length)
        pieces = []
        for first, last in pairwise(sorted(cuts)):
            if last - first > shortest and self.contains(complex(line.at((first + last) / 2 / line.length))):
                inner = polyline[(first + shortest < line.distances) & (line.distances < last - shortest)]
                start = polyline[0] if first < _ROUND_OFF * line.length else line.at(first / line.length)
                end = polyline[-1] if last > (1 - _ROUND_OFF) * line.length else line.at(last / line.length)
                pieces.append(np.r_[start, inner, end])
        return pieces


def _crossings(a: complex, b: complex, curve: Curve) -> list[float]:
    """The distances from `a` at which a curve crosses the segment to `b`."""

    def side(t: float) -> float:
        return float(cross(b - a, curve.at(t) - a))

    t = curve.samples
    sides = cross(b - a, curve.at(t) - a)
    roots = t[abs(sides) <= _ROUND_OFF * abs(b - a) ** 2].tolist()  # as where two curves meet on the segment
    for i in np.flatnonzero(sides[:-1] * sides[1:] < 0):
        if side(t[i]) * side(t[i + 1]) < 0:
            roots.append(brentq(side, t[i], t[i + 1], xtol=_ROUND_OFF**2))
    fractions = [float(((curve.at(root) - a) / (b - a)).real) for root in roots]
    return [fraction * abs(b - a) for fraction in fractions if 0 <= fraction <= 1]
