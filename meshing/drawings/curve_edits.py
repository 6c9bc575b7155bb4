"""Cut, move and compare the curves of a drawing."""

import math
from dataclasses import replace

import numpy as np

from ...model.geometry.curves import Arc, Curve, Line
from ...model.geometry.splines import Spline


def ends(curve: Curve) -> tuple[complex, complex]:
    return complex(curve.at(0.0)), complex(curve.at(1.0))


def length(curve: Curve) -> float:
    """Of eight chords: enough to set a tolerance by."""
    return float(np.abs(np.diff(curve.at(np.linspace(0, 1, 9)))).sum())


def part(curve: Curve, first: float, last: float) -> Curve:
    if isinstance(curve, Arc | Spline):
        span = curve.last - curve.first
        return replace(curve, first=curve.first + first * span, last=curve.first + last * span)
    return Line(complex(curve.at(first)), complex(curve.at(last)), names=curve.names)


def mapped(curve: Curve, factor: complex, shift: complex = 0) -> Curve:
    """The curve under z → factor z + shift."""
    if isinstance(curve, Arc):
        return replace(curve, centre=factor * curve.centre + shift, u=factor * curve.u, v=factor * curve.v)
    if isinstance(curve, Spline):
        return replace(curve, points=tuple(factor * z + shift for z in curve.points))
    start, end = ends(curve)
    return Line(factor * start + shift, factor * end + shift, names=curve.names)


def with_ends(curve: Curve, start: complex, end: complex) -> Curve:
    """The same shape, nudged so that it runs from `start` to `end`."""
    if isinstance(curve, Line):
        return replace(curve, start=start, end=end)
    old_start, old_end = ends(curve)
    if start == end:
        if isinstance(curve, Arc):
            return replace(curve, last=curve.first + math.copysign(math.tau, curve.last - curve.first))
        if isinstance(curve, Spline) and {curve.first, curve.last} == {0, 1}:
            return replace(curve, points=curve.points[:-1] + curve.points[:1])
    if start == end or abs(start - old_start) + abs(end - old_end) < 1e-13 * abs(end - start):
        return curve
    factor = (end - start) / (old_end - old_start)
    return mapped(curve, factor, start - factor * old_start)


def named(curve: Curve, names: tuple[str, ...]) -> Curve:
    return replace(curve, names=tuple(dict.fromkeys(curve.names + names)))


def joined(one: Curve, other: Curve) -> Curve | None:
    """One curve for two in a row, if they have the same names and lie on the same line or circle."""
    if set(one.names) != set(other.names):
        return None
    if isinstance(one, Line) and isinstance(other, Line):
        turn = (other.end - other.start) / (one.end - one.start)
        return replace(one, end=other.end) if abs(turn.imag) < 1e-9 * turn.real else None
    if isinstance(one, Arc) and isinstance(other, Arc):
        span = one.last - one.first
        sweep = math.copysign(other.last - other.first, span)
        t = np.linspace(0, 1, 5)
        if np.abs(one.at(1 + t * sweep / span) - other.at(t)).max() < 1e-9 * abs(one.u):
            return replace(one, last=one.last + sweep)
    return None


class Finder:
    """Which of many curves pass through a point."""

    def __init__(self, curves: list[Curve], tolerance: float) -> None:
        self.curves, self.tolerance = curves, tolerance
        points = [curve.at(curve.samples) for curve in curves]
        boxes = np.array([(z.real.min(), z.real.max(), z.imag.min(), z.imag.max()) for z in points]).reshape(-1, 4)
        margin = tolerance + 0.002 * (boxes[:, 1] - boxes[:, 0] + boxes[:, 3] - boxes[:, 2])  # arcs bulge past chords
        self.boxes = boxes.T + np.outer([-1, 1, -1, 1], margin)

    def through(self, z: complex) -> list[tuple[int, float]]:
        """Each such curve's index, and its parameter there."""
        left, right, bottom, top = self.boxes
        near = np.flatnonzero((left <= z.real) & (z.real <= right) & (bottom <= z.imag) & (z.imag <= top))
        found = [(index, self.curves[index].nearest(z)) for index in near.tolist()]
        return [(index, t) for index, t in found if abs(self.curves[index].at(t) - z) <= self.tolerance]

    def covers(self, curve: Curve) -> bool:
        return all(self.through(z) for z in curve.at(np.linspace(0, 1, 7)).tolist())

    def cut(self, points: list[complex]) -> list[list[Curve]]:
        """Each curve, in pieces that end at those of the points that lie on it."""
        cuts: list[list[float]] = [[] for _ in self.curves]
        for z in dict.fromkeys(points):
            for index, t in self.through(z):
                cuts[index].append(t)
        pieces = []
        for curve, own in zip(self.curves, cuts):
            kept, gap = [0.0], 2 * self.tolerance / length(curve)
            for t in sorted(own):
                if kept[-1] + gap < t < 1 - gap:
                    kept.append(t)
            pieces.append([part(curve, a, b) for a, b in zip(kept, [*kept[1:], 1.0])] if kept[1:] else [curve])
        return pieces
