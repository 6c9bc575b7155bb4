"""Where on a plate the user's coordinates and names put a load or a support."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..annotations import Point
from ..errors import InputError
from ..fields import match_name, under_key
from ..loads import Load, Support
from .boundary import SMOOTH_TURN, Boundary, BoundaryPoint
from .circles import fitted_circle
from .edges_on_line import EdgesOnLine
from .segments import format_point
from .shape import PlateShape
from .wedges import Wedge, wedge_at

# Fractions of the plate's size.
SNAP_DISTANCE = 2e-4  # a point this near to an edge is put on it, as the manual says
AT_CORNER = 1e-7  # a point this near to a corner is on it, even if it lies exactly on one of its edges

EQUAL_LENGTHS = 1e-3  # the relative difference below which neither way round a loop is the shorter

LEAST_ROLLER_CORNER = math.radians(29)
"""Edges of one roller that turn by less stand for a curve, as in a polygon of 13 sides, and would lock each corner."""

LENGTH_SAMPLES = 200
"""Points on each curve in measuring it: enough to be well within `EQUAL_LENGTHS` on a whole circle."""


@dataclass(frozen=True)
class CurveSpan:
    """The part of a boundary curve between two parameters."""

    curve: int
    first: float = 0.0
    last: float = 1.0

    def points(self, boundary: Boundary, count: int = 2) -> np.ndarray:
        """From end to end, evenly spaced in the parameter."""
        return boundary.curves[self.curve].at(np.linspace(self.first, self.last, count))

    def normal(self, boundary: Boundary) -> complex:
        """The unit normal of its chord, out of the material."""
        start, end = self.points(boundary)
        return complex(-1j * np.sign(end - start))


@dataclass(frozen=True)
class Location:
    """Where a load or a support acts: at a `point`, or on spans of the boundary from `ends[0]` to `ends[1]`.

    A pin has both its hole's centre and spans. A load on the whole plate, or on the cracks' faces, has neither.
    """

    point: complex | None = None
    spans: tuple[CurveSpan, ...] = ()
    ends: tuple[complex, ...] = ()
    grip: str | None = None
    """That of a load whose edge is rigid."""
    wedge: Wedge | None = None
    """For a wedge force, whose `point` is on a crack."""
    is_contact: bool = False
    """For a pin in real contact, which may bear anywhere on its hole."""
    warning: str = ""
    """What was in doubt in finding the spans."""


def locate(item: Load | Support, shape: PlateShape, paths: Sequence[np.ndarray] = ()) -> Location:
    """Where a load or a support acts on the plate. `paths` has each crack's points."""
    if isinstance(item, Load):
        if item.wedge_force is not None:
            with under_key("at"):
                at = _named_point(item.at, shape) if isinstance(item.at, str) else item.at
                assert at is not None
                wedge = wedge_at(complex(*at), paths, shape.boundary)
            return Location(point=wedge.z, wedge=wedge)
        if item.force is None and item.moment is None and item.traction is None and item.pressure is None:
            return Location()
        if item.pin is not None:
            assert isinstance(item.force, tuple)
            with under_key("pin"):
                return replace(
                    _pin_bearing(item.pin, complex(*item.force), shape), is_contact=item.clearance is not None
                )
    if item.at is not None:
        with under_key("at"):
            at = _named_point(item.at, shape) if isinstance(item.at, str) else item.at
            return Location(point=_point_in_plate(at, shape.boundary))
    assert item.along is not None
    with under_key("along"):
        if isinstance(item.along, str):
            edge = Location(spans=_named_edge(item.along, shape))
        else:
            edge = _edge_between(*item.along, shape.boundary)
    if isinstance(item, Load):
        return replace(edge, grip=item.grip)
    if not item.directions:
        _check_roller(item, edge.spans, shape.boundary)
    return edge


def _check_roller(support: Support, spans: tuple[CurveSpan, ...], boundary: Boundary) -> None:
    """Refuse an edge that has no one normal, and a displacement that has no part along it."""
    normals = np.array([span.normal(boundary) for span in spans])
    for span, normal in zip(spans, normals):
        points = span.points(boundary, LENGTH_SAMPLES)
        is_curved = np.abs(np.sign(np.diff(points)) - 1j * normal).max() > SMOOTH_TURN
        turns = np.abs(np.angle(normals * normal.conjugate()))
        if is_curved or ((turns > SMOOTH_TURN) & (turns < LEAST_ROLLER_CORNER)).any():
            where = format_point(points[len(points) // 2])
            raise InputError("along", f"fix = '{support.fix}' needs a straight edge, and this one bends near {where}")
    displacement = 0j if callable(support.displacement) else complex(*support.displacement)
    if np.abs((displacement / normals).real).max() < SMOOTH_TURN * abs(displacement):
        raise InputError("displacement", f"runs along the edge, which fix = '{support.fix}' leaves free")


def point_of_edge(written: Point | str, shape: PlateShape) -> BoundaryPoint:
    """The point of an edge that these coordinates, or this name, stand for."""
    point = _named_point(written, shape) if isinstance(written, str) else written
    on_edge = _snap_to_edge(point, shape.boundary)
    if on_edge is None:
        z = complex(*point)
        nearest = shape.boundary.nearest(z).z
        raise InputError("", f"{format_point(z)} is not on an edge; the nearest is at {format_point(nearest)}")
    return on_edge


def inward_normal(on_edge: BoundaryPoint, boundary: Boundary) -> complex:
    """The unit vector square to the edge and into the material. At a corner, it halves the angle."""
    curve = on_edge.curve
    arriving = leaving = complex(boundary.curves[curve].velocity(on_edge.t))
    start, end = (abs(complex(boundary.curves[curve].at(t)) - on_edge.z) for t in (0.0, 1.0))
    if end <= AT_CORNER * boundary.size:
        arriving = complex(boundary.curves[curve].velocity(1.0))
        leaving = complex(boundary.curves[boundary.next_curve[curve]].velocity(0.0))
    elif start <= AT_CORNER * boundary.size:
        arriving = complex(boundary.curves[boundary.next_curve.tolist().index(curve)].velocity(1.0))
    return 1j * arriving / abs(arriving) * cmath.rect(1, cmath.phase(leaving / arriving) / 2)


def _snap_to_edge(point: Point, boundary: Boundary) -> BoundaryPoint | None:
    """The point of an edge that was meant, if any. A corner is preferred if it is about as near."""
    z = complex(*point)
    nearest = boundary.nearest(z)
    if nearest.distance > SNAP_DISTANCE * boundary.size:
        return None
    for t in (0.0, 1.0):
        corner = complex(boundary.curves[nearest.curve].at(t))
        if abs(corner - z) <= 2 * nearest.distance + AT_CORNER * boundary.size:
            return BoundaryPoint(nearest.curve, t, corner, nearest.distance)
    return nearest


def _named_point(written: str, shape: PlateShape) -> Point:
    name = match_name(written, dict(shape.named_points), "point name")
    points = {point for other, point in shape.named_points if other == name}
    if len(points) > 1:
        raise InputError("", f"'{name}' names {len(points)} points, and must name one")
    return points.pop()


def _point_in_plate(point: Point, boundary: Boundary) -> complex:
    if on_edge := _snap_to_edge(point, boundary):
        return on_edge.z
    z = complex(*point)
    if not boundary.contains(z):
        raise InputError(
            "", f"{format_point(z)} is outside the body; the nearest edge is at {format_point(boundary.nearest(z).z)}"
        )
    return z


def _named_edge(written: str, shape: PlateShape) -> tuple[CurveSpan, ...]:
    curves = shape.named_curves()
    name = match_name(written, curves, "edge or hole name")
    return tuple(CurveSpan(curve) for curve in curves[name])


def _named_hole(name: str, shape: PlateShape) -> int:
    """The number of the hole's loop."""
    loops = {int(shape.boundary.loop_of[span.curve]) for span in _named_edge(name, shape)}
    if len(loops) > 1 or 0 in loops:
        raise InputError("", f"'{name}' must name exactly one hole; or give a point in the hole, [x, y]")
    return loops.pop()


def _hole_at(point: Point, boundary: Boundary) -> int:
    """The number of the loop of the hole that holds the point, or has it on its rim."""
    z = complex(*point)
    nearest = boundary.nearest(z)
    loop = int(boundary.loop_of[nearest.curve])
    is_in_material = nearest.distance > SNAP_DISTANCE * boundary.size and boundary.contains(z)
    if loop and not is_in_material:
        return loop
    circles = [circle for hole in boundary.loops[1:] if (circle := fitted_circle(hole))]
    if circles:
        closest = min(circles, key=lambda circle: abs(circle.centre - z) - circle.radius)
        advice = f"the nearest round hole has its centre at {format_point(closest.centre)}"
    else:
        advice = "the plate has no round hole"
    where = "in the material" if is_in_material else "outside the body or on its outline"
    raise InputError("", f"{format_point(z)} is {where}, not in a hole; {advice}")


def _pin_bearing(pin: str | Point, force: complex, shape: PlateShape) -> Location:
    """The half of a round hole that the pin bears on, and the hole's centre."""
    boundary = shape.boundary
    loop = _named_hole(pin, shape) if isinstance(pin, str) else _hole_at(pin, boundary)
    circle = fitted_circle(boundary.loops[loop])
    if circle is None:
        hole = f"'{pin}'" if isinstance(pin, str) else f"the hole at {format_point(complex(*pin))}"
        raise InputError("", f"a pin needs a round hole, and {hole} is not round")
    centre, radius = circle
    direction = force / abs(force) if force else 1
    sideways = 1j * radius * direction
    first, last = boundary.nearest(centre + sideways), boundary.nearest(centre - sideways)
    return Location(centre, _spans_along_loop(first, last, boundary), (first.z, last.z))


def _edge_between(p: Point, q: Point, boundary: Boundary) -> Location:
    """The edges that lie on the line from p to q, or else the shorter way round from one to the other."""
    first, last = _snap_to_edge(p, boundary), _snap_to_edge(q, boundary)
    start = first.z if first else complex(*p)
    end = last.z if last else complex(*q)
    if abs(end - start) <= boundary.tolerance:
        raise InputError("", "its two points are the same")
    if not first or not last:
        stray = end if first else start
        raise InputError(
            "", f"{format_point(stray)} is not on an edge; the nearest is at {format_point(boundary.nearest(stray).z)}"
        )
    on_line = EdgesOnLine(start, end, boundary, SNAP_DISTANCE * boundary.size)
    if on_line.stretches:
        spans = tuple(CurveSpan(*stretch) for stretch in on_line.stretches)
        return Location(spans=spans, ends=(start, end), warning=_left_out_warning(on_line))
    if boundary.loop_of[first.curve] != boundary.loop_of[last.curve]:
        raise InputError("", "its two points are not on the same outline or hole")
    ways = [_spans_along_loop(first, last, boundary), _spans_along_loop(last, first, boundary)]
    lengths = [_total_length(way, boundary) for way in ways]
    if math.isclose(*lengths, rel_tol=EQUAL_LENGTHS):
        raise InputError("", "the two ways round between its points are equally long; give the edge in two parts")
    return Location(spans=ways[int(np.argmin(lengths))], ends=(start, end))


def _left_out_warning(on_line: EdgesOnLine) -> str:
    left_out = on_line.left_out_nearby()
    if left_out is None:
        return ""
    length, z = left_out
    return (
        f"only the edges that lie on this line, {on_line.length:.4g} mm long, are taken. It leaves out {length:.3g} mm "
        f"of edge that runs close beside it, as at {format_point(z)}. If that is meant too, give it its own `along`"
    )


def _spans_along_loop(first: BoundaryPoint, last: BoundaryPoint, boundary: Boundary) -> tuple[CurveSpan, ...]:
    """The way from one point to another of the same loop, with the material on the left."""
    spans = []
    curve, t = first.curve, first.t
    while curve != last.curve or t > last.t:
        spans.append(CurveSpan(curve, t))
        curve, t = int(boundary.next_curve[curve]), 0.0
    spans.append(CurveSpan(curve, t, last.t))
    return tuple(span for span in spans if span.last > span.first)


def _total_length(spans: tuple[CurveSpan, ...], boundary: Boundary) -> float:
    sampled = [span.points(boundary, LENGTH_SAMPLES) for span in spans]
    return sum(float(np.abs(np.diff(points)).sum()) for points in sampled)
