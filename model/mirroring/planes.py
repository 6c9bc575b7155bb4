"""Find the mirror planes that the supports give, and the edges that lie on them."""

import cmath
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..geometry.boundary import SMOOTH_TURN, Boundary
from ..geometry.edges_on_line import LARGEST_SLOPE
from ..geometry.locations import SNAP_DISTANCE, CurveSpan
from ..geometry.segments import cross, format_point
from ..geometry.symmetry import MirrorPlane, Symmetry, unit_vector

MOST_SECTORS = 24
"""The whole body is meshed, so the work grows with their number."""
UNROUNDED = 1e-7
"""Over the plate's size: the tolerance of a plane along x or y, where a point that is off it was meant to be."""


class Mirrors(NamedTuple):
    """The symmetry, and for each curve of the modelled part that lies on a plane, that plane."""

    symmetry: Symmetry
    plane_of: dict[int, MirrorPlane]


def find_mirrors(spans: Mapping[CurveSpan, str], boundary: Boundary) -> Mirrors:
    """`spans` are those of the symmetry supports, each with its support's key."""
    planes: list[MirrorPlane] = []
    index_of: dict[int, int] = {}
    for span in sorted(spans, key=lambda span: -boundary.lengths[span.curve]):
        if span.curve not in index_of:
            plane = MirrorPlane(complex(boundary.curves[span.curve].at(0.0)), 1j * span.normal(boundary))
            _check_plane(plane, planes, boundary, spans[span])
            index_of |= dict.fromkeys([span.curve, *_curves_on(plane, boundary)], len(planes))
            planes.append(plane)
            last_key = spans[span]
    symmetry = Symmetry(tuple(planes), 2) if len(planes) == 1 else _sector_between(*planes, key=last_key)
    return Mirrors(symmetry, {curve: symmetry.planes[index] for curve, index in index_of.items()})


def _rounding(plane: MirrorPlane, boundary: Boundary) -> float:
    """How far from the plane a typed point of it may be."""
    is_along_axis = plane.direction.real * plane.direction.imag == 0
    return boundary.size * (UNROUNDED if is_along_axis else SNAP_DISTANCE)


def _check_plane(plane: MirrorPlane, earlier: list[MirrorPlane], boundary: Boundary, key: str) -> None:
    points = np.r_[boundary.start, boundary.middle]
    heights = plane.height(points)
    if heights.min() < -_rounding(plane, boundary):
        where = format_point(points[heights.argmin()])
        raise InputError(key, f"the plate must lie on one side of a mirror plane, but it reaches across to {where}")
    if len(earlier) > 1 or any(abs(cross(other.direction, plane.direction)) < SMOOTH_TURN for other in earlier):
        raise InputError(
            key,
            "parallel mirror planes, or more than two, would repeat the plate without end. For a plane that no crack "
            "touches, use fix = 'normal'; and keep an edge that is off the plane out of this support",
        )


def _curves_on(plane: MirrorPlane, boundary: Boundary) -> list[int]:
    found = []
    for index, curve in enumerate(boundary.loops[0].curves):
        heights = plane.height(curve.at(curve.samples))
        is_parallel = np.ptp(heights) <= LARGEST_SLOPE * boundary.lengths[index]
        if is_parallel and np.abs(heights).max() <= _rounding(plane, boundary):
            found.append(index)
    return found


def _sector_between(first: MirrorPlane, second: MirrorPlane, *, key: str) -> Symmetry:
    """The second plane is turned to the exact angle, so that the images close."""
    turn = cmath.phase(second.direction / first.direction)
    angle = math.pi - abs(turn)
    count = min(max(round(math.pi / angle), 2), MOST_SECTORS // 2)
    if abs(angle - math.pi / count) > 2 * SNAP_DISTANCE:
        raise InputError(
            key,
            f"the mirror planes meet at {math.degrees(angle):.5g} degrees, and must at 90, 60, 45 or another whole "
            f"part of 180, down to {360 / MOST_SECTORS:g}",
        )
    crossing = first.origin - first.direction * second.height(first.origin) / cross(second.direction, first.direction)
    direction = first.direction * unit_vector(math.copysign(math.pi - math.pi / count, turn))
    return Symmetry((MirrorPlane(crossing, first.direction), MirrorPlane(crossing, direction)), 2 * count)
