"""A plate as gmsh's built-in geometry, with a hole for each rosette. Tags count from 1, in the order of each list."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....model.geometry.curves import Arc, Curve, Polyline
from ....model.geometry.layout import PlateLayout
from ..pieces import Pieces
from ..rosette import STRAIGHT_ANGLE

MAX_TURN = 0.51 * math.pi
"""Of one of gmsh's curves. It takes no arc of half a circle or more, and a quarter circle stays whole."""
MIN_SPLINE_POINTS = 5
"""A short part of a curve, between two of its samples, still needs its curvature."""


class Stretch(NamedTuple):
    """Of the plate's curves, with the boundary's first and then the cracks: a number, and two of its parameters."""

    curve: int
    first: float
    last: float


class GeoCurve(NamedTuple):
    """`kind(tag) = {points};`"""

    kind: str
    """"Line" through two or more points, "Spline", or "Circle" by its start, centre and end."""
    points: list[int]
    stretch: Stretch | None
    """What it stands for. A rosette's side has none, and must stay one element."""


@dataclass
class Geometry:
    """One plane surface."""

    points: list[complex]
    curves: list[GeoCurve] = field(default_factory=list)
    boundary_loops: list[list[int]] = field(default_factory=list)
    """The curves of the outline, and then of each hole."""
    rosette_loops: list[list[int]] = field(default_factory=list)
    """The sides of each rosette, anticlockwise from the crack."""
    cracks: list[list[int]] = field(default_factory=list)
    """The curves of each crack outside its rosettes, which are embedded in the surface."""
    embedded_points: list[int] = field(default_factory=list)
    """Point loads and supports that are on no curve."""

    def add_points(self, points: np.ndarray | list[complex]) -> list[int]:
        first = len(self.points) + 1
        self.points += map(complex, points)
        return list(range(first, len(self.points) + 1))

    def add_curve(self, curve: GeoCurve) -> int:
        self.curves.append(curve)
        return len(self.curves)


def plate_geometry(layout: PlateLayout, pieces: Pieces) -> Geometry:
    """Its first points are the nodes of the `pieces`, in their order."""
    boundary = layout.boundary
    curves = [*boundary.curves, *layout.cracks]
    geometry = Geometry(
        pieces.z.tolist(), boundary_loops=[[] for _ in boundary.loops], cracks=[[] for _ in layout.cracks]
    )
    owners = [geometry.boundary_loops[loop] for loop in boundary.loop_of] + geometry.cracks
    intervals = pieces.intervals
    stretches = map(Stretch, intervals.curve.tolist(), intervals.first.tolist(), intervals.last.tolist())
    for stretch, (start, end) in zip(stretches, (pieces.ends + 1).tolist()):
        owners[stretch.curve] += _add_piece(geometry, curves[stretch.curve], stretch, start, end)
    for ring in pieces.rosette_rings:
        sides = pairwise((np.append(ring, ring[0]) + 1).tolist())
        geometry.rosette_loops.append([geometry.add_curve(GeoCurve("Line", list(side), None)) for side in sides])
    geometry.embedded_points = (np.setdiff1d(pieces.point_nodes, pieces.ends) + 1).tolist()
    return geometry


def _add_piece(geometry: Geometry, curve: Curve, piece: Stretch, start: int, end: int) -> list[int]:
    """Add curves from the point `start` to the point `end`, and give their tags."""
    z = curve.at(_samples_of(curve, piece))
    turns = np.abs(np.angle(np.diff(z)[1:] / np.diff(z)[:-1]))
    if isinstance(curve, Polyline) or len(curve.samples) == 2:
        kinks = geometry.add_points(z[1:-1][turns > STRAIGHT_ANGLE])
        return [geometry.add_curve(GeoCurve("Line", [start, *kinks, end], piece))]

    t = np.linspace(piece.first, piece.last, max(math.ceil(turns.sum() / MAX_TURN), 1) + 1)
    joints = [start, *geometry.add_points(curve.at(t[1:-1])), end]
    parts = [Stretch(piece.curve, first, last) for first, last in pairwise(t.tolist())]
    if isinstance(curve, Arc) and curve.v in (1j * curve.u, -1j * curve.u):
        kind, between = "Circle", [geometry.add_points([curve.centre])] * len(parts)
    else:
        kind, between = "Spline", [geometry.add_points(curve.at(_spline_samples(curve, part)[1:-1])) for part in parts]
    return [
        geometry.add_curve(GeoCurve(kind, [first, *inner, last], part))
        for part, inner, (first, last) in zip(parts, between, pairwise(joints))
    ]


def _samples_of(curve: Curve, stretch: Stretch) -> np.ndarray:
    """The stretch's ends, and the curve's samples between them. One that is at an end but for rounding is left out."""
    margin = 1e-9 * (stretch.last - stretch.first)
    t = curve.samples
    return np.r_[stretch.first, t[(stretch.first + margin < t) & (t < stretch.last - margin)], stretch.last]


def _spline_samples(curve: Curve, stretch: Stretch) -> np.ndarray:
    """Parameters as dense as the curve's samples, but with no sliver at an end, where gmsh's spline would loop."""
    numbers = np.arange(len(curve.samples))
    first, last = np.interp([stretch.first, stretch.last], curve.samples, numbers)
    count = max(math.ceil(last - first) + 1, MIN_SPLINE_POINTS)
    return np.interp(np.linspace(first, last, count), numbers, curve.samples)
