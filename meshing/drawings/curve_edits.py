"""Cut, move and compare the curves of a drawing."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...model.geometry.curves import Arc, Curve, Line
from ...model.geometry.splines import Spline

POLYGON_ERROR = 0.002  # a bound on how far a curve bulges past the polygon of its samples, over its size
SAME_CURVE = 1e-9  # relative; lines or arcs that agree so well were one before they were cut
NEGLIGIBLE_MOVE = 1e-13  # of a curve's ends, over its chord: rounding


def ends(curve: Curve) -> tuple[complex, complex]:
    return complex(curve.at(0.0)), complex(curve.at(1.0))


def sample(curve: Curve, count: int) -> np.ndarray:
    """Points at even steps of the parameter, from end to end."""
    return curve.at(np.linspace(0, 1, count))


def polyline_of(curve: Curve) -> list[complex]:
    """Points whose chords follow the curve closely."""
    return curve.at(curve.samples).tolist()


def rough_length(curve: Curve) -> float:
    """The length of eight chords, which is good enough to set a tolerance by."""
    if isinstance(curve, Line):
        return abs(curve.end - curve.start)
    return float(np.abs(np.diff(sample(curve, 9))).sum())


def trimmed(curve: Curve, first: float, last: float) -> Curve:
    """The part of a curve between two parameters."""
    if isinstance(curve, Arc | Spline):
        span = curve.last - curve.first
        return replace(curve, first=curve.first + first * span, last=curve.first + last * span)
    return Line(complex(curve.at(first)), complex(curve.at(last)), names=curve.names)


def transformed(curve: Curve, factor: complex, shift: complex = 0) -> Curve:
    """The curve under z → factor z + shift."""
    if isinstance(curve, Arc):
        return replace(curve, centre=factor * curve.centre + shift, u=factor * curve.u, v=factor * curve.v)
    if isinstance(curve, Spline):
        return replace(curve, points=tuple(factor * z + shift for z in curve.points))
    start, end = ends(curve)
    return Line(factor * start + shift, factor * end + shift, names=curve.names)


def with_ends(curve: Curve, start: complex, end: complex) -> Curve:
    """The same shape, moved slightly so that it runs from `start` to `end`."""
    if isinstance(curve, Line):
        return replace(curve, start=start, end=end)
    if start == end:
        return _closed(curve)
    old_start, old_end = ends(curve)
    if abs(start - old_start) + abs(end - old_end) < NEGLIGIBLE_MOVE * abs(end - start):
        return curve
    factor = (end - start) / (old_end - old_start)
    return transformed(curve, factor, start - factor * old_start)


def _closed(curve: Curve) -> Curve:
    """A curve that nearly ends at its start, made to do so."""
    if isinstance(curve, Arc):
        return replace(curve, last=curve.first + math.copysign(math.tau, curve.last - curve.first))
    if isinstance(curve, Spline) and {curve.first, curve.last} == {0, 1}:
        return replace(curve, points=curve.points[:-1] + curve.points[:1])
    return curve


def with_names(curve: Curve, names: tuple[str, ...]) -> Curve:
    """The curve with these names as well as its own."""
    return replace(curve, names=tuple(dict.fromkeys(curve.names + names)))


def joined(one: Curve, other: Curve) -> Curve | None:
    """One curve for two in a row, if they have the same names and lie on the same line or circle."""
    if set(one.names) != set(other.names):
        return None
    if isinstance(one, Line) and isinstance(other, Line):
        turn = (other.end - other.start) / (one.end - one.start)
        if abs(turn.imag) < SAME_CURVE * turn.real:
            return replace(one, end=other.end)
    if isinstance(one, Arc) and isinstance(other, Arc):
        span = one.last - one.first
        sweep = math.copysign(other.last - other.first, span)
        t = np.linspace(0, 1, 5)
        continued = one.at(1 + t * sweep / span)
        if np.abs(continued - other.at(t)).max() < SAME_CURVE * abs(one.u):
            return replace(one, last=one.last + sweep)
    return None


class CurveIndex:
    """Finds which of many curves pass within `tolerance` of a point."""

    def __init__(self, curves: list[Curve], tolerance: float) -> None:
        self.curves = curves
        self.tolerance = tolerance
        polygons = [curve.at(curve.samples) for curve in curves]
        boxes = [(z.real.min(), z.real.max(), z.imag.min(), z.imag.max()) for z in polygons]
        left, right, bottom, top = np.reshape(boxes, (-1, 4)).T
        margin = tolerance + POLYGON_ERROR * (right - left + top - bottom)
        self._boxes = left - margin, right + margin, bottom - margin, top + margin

    def curves_through(self, z: complex) -> dict[int, float]:
        """The parameter at `z` of each curve that passes it, by the curve's index."""
        left, right, bottom, top = self._boxes
        in_box = np.flatnonzero((left <= z.real) & (z.real <= right) & (bottom <= z.imag) & (z.imag <= top))
        nearest = {index: self.curves[index].nearest(z) for index in in_box.tolist()}
        return {index: t for index, t in nearest.items() if abs(self.curves[index].at(t) - z) <= self.tolerance}

    def curves_near(self, a: complex, b: complex) -> list[Curve]:
        """Those that the segment from `a` to `b` may meet."""
        left, right, bottom, top = self._boxes
        (x_low, x_high), (y_low, y_high) = sorted((a.real, b.real)), sorted((a.imag, b.imag))
        overlaps = (left <= x_high) & (x_low <= right) & (bottom <= y_high) & (y_low <= top)
        return [self.curves[index] for index in np.flatnonzero(overlaps)]

    def covers(self, curve: Curve) -> bool:
        """Whether another curve lies on these all along, as far as seven points show."""
        return all(self.curves_through(z) for z in sample(curve, 7).tolist())

    def split_at(self, points: list[complex]) -> list[Curve]:
        """The curves in order, each cut at those of the points that lie on it."""
        cuts: list[list[float]] = [[] for _ in self.curves]
        for z in dict.fromkeys(points):
            for index, t in self.curves_through(z).items():
                cuts[index].append(t)
        return [piece for curve, parameters in zip(self.curves, cuts) for piece in self._split(curve, parameters)]

    def _split(self, curve: Curve, parameters: list[float]) -> list[Curve]:
        shortest = 2 * self.tolerance / rough_length(curve)
        starts = [0.0]
        for t in sorted(parameters):
            if starts[-1] + shortest < t < 1 - shortest:
                starts.append(t)
        if len(starts) == 1:
            return [curve]
        return [trimmed(curve, first, last) for first, last in pairwise([*starts, 1.0])]
