"""One DXF entity as our lines, arcs and splines."""

import math
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from ezdxf.entities import factory
from ezdxf.lldxf.extendedtags import ExtendedTags
from ezdxf.lldxf.types import DXFTag
from ezdxf.math import OCS, Z_AXIS, Matrix44, Vec3

from ....model.errors import InputError
from ....model.geometry.curves import Arc, Curve, Line
from ....model.geometry.splines import Spline
from ..curve_fitting import copy_curve
from .records import FLAGS, LAYER, Record

# Group codes.
POINT, SECOND_POINT, RADIUS, BULGE, EXTRUSION = 10, 11, 40, 42, 210
START_ANGLE, END_ANGLE = 50, 51
AXIS_RATIO, START_PARAMETER, END_PARAMETER = 40, 41, 42

# A polyline's flags, and a vertex's.
CLOSED, IN_3D, IS_MESH = 1, 8, 16 | 64
SPLINE_FRAME_VERTEX = 16  # a control point, which isn't on the curve

# The intervals in which a spline is first sampled. More catch smaller wiggles, and take longer.
MIN_SPLINE_INTERVALS = 64
INTERVALS_PER_CONTROL_POINT = 4

# Allowances for the rounding in a file.
TILT_TOLERANCE = 1e-6  # in the cosine of a curve's tilt from the x-y plane
EMPTY_SWEEP = 1e-12  # radians
FULL_TURN_TOLERANCE = 1e-6  # radians
STRAIGHT_BULGE = 1e-7  # a flatter arc's centre is so far off that rounding would move its ends
ROUND = 1e-12  # the relative difference of a circle's axes

_NEEDED_CODES = {
    "LINE": (POINT, SECOND_POINT),
    "CIRCLE": (POINT, RADIUS),
    "ARC": (POINT, RADIUS),
    "ELLIPSE": (POINT, SECOND_POINT),
    "SPLINE": (),
    "LWPOLYLINE": (),
    "POLYLINE": (),
}


def is_curve(record: Record) -> bool:
    return record.kind in _NEEDED_CODES and not (record.kind == "POLYLINE" and record.get(FLAGS) & IS_MESH)


def plane_point(point: Any) -> complex:
    return complex(point[0], point[1])


def object_axes(record: Record) -> Matrix44:
    """From the entity's own axes (its OCS) to those round it. One that is seen from below is mirrored."""
    axes = OCS(_normal(record))
    return Matrix44.ucs(axes.ux, axes.uy, axes.uz)


def _normal(record: Record) -> Vec3:
    normal = Vec3(record.get(EXTRUSION, Z_AXIS))
    return Z_AXIS if normal.is_null else normal.normalize()


class EntityCurves:
    """The `curves` of an entity, seen along z. There are none if it has no size."""

    def __init__(self, record: Record, to_world: Matrix44) -> None:
        self.record = record
        self.is_tilted = False
        """Whether any of them leaves the x-y plane at a slant, and so is shortened."""
        if not all(map(record.tags.has_tag, _NEEDED_CODES[record.kind])):
            where = f"a {record.kind} on the layer '{record.name(LAYER, '0')}'"
            raise InputError("", f"is damaged: {where} lacks its coordinates or radius; export it again")
        is_3d_polyline = record.kind == "POLYLINE" and record.get(FLAGS) & IN_3D
        has_own_axes = record.kind not in ("LINE", "ELLIPSE", "SPLINE") and not is_3d_polyline
        self.to_world = object_axes(record) @ to_world if has_own_axes else to_world
        self.curves = self._curves()

    def _curves(self) -> list[Curve]:
        match self.record.kind:
            case "LINE":
                return [self._line(Vec3(self.record.get(POINT)), Vec3(self.record.get(SECOND_POINT)))]
            case "ARC" | "CIRCLE":
                return self._circle()
            case "ELLIPSE":
                return self._ellipse()
            case "SPLINE":
                return self._spline()
        return self._polyline()

    def _line(self, start: Vec3, end: Vec3) -> Line:
        start, end = self.to_world.transform(start), self.to_world.transform(end)
        line = Line(plane_point(start), plane_point(end))
        cosine = abs(line.end - line.start) / start.distance(end) if start != end else 1
        self.is_tilted |= TILT_TOLERANCE < cosine < 1 - TILT_TOLERANCE
        return line

    def _arc(self, centre: Vec3, u: Vec3, v: Vec3, first: float, last: float) -> Arc:
        u, v = self.to_world.transform_direction(u), self.to_world.transform_direction(v)
        self.is_tilted |= abs(u.cross(v).normalize().z) < 1 - TILT_TOLERANCE
        centre = self.to_world.transform(centre)
        return _on_principal_axes(plane_point(centre), plane_point(u), plane_point(v), first, last)

    def _circle(self) -> list[Curve]:
        radius = abs(self.record.get(RADIUS))
        first, last = 0.0, math.tau
        if self.record.kind == "ARC":
            first, last = math.radians(self.record.get(START_ANGLE)), math.radians(self.record.get(END_ANGLE, 360))
        if not radius or abs(last - first) < EMPTY_SWEEP:
            return []
        last = first + _anticlockwise_sweep(last - first)
        return [self._arc(Vec3(self.record.get(POINT)), Vec3(radius, 0), Vec3(0, radius), first, last)]

    def _ellipse(self) -> list[Curve]:
        major = Vec3(self.record.get(SECOND_POINT))
        minor = _normal(self.record).cross(major) * self.record.get(AXIS_RATIO, 1.0)
        if minor.is_null:
            raise InputError("", "is damaged: an ELLIPSE has an axis of no length; export it again")
        first = self.record.get(START_PARAMETER)
        last = first + _anticlockwise_sweep(self.record.get(END_PARAMETER, math.tau) - first)
        return [self._arc(Vec3(self.record.get(POINT)), major, minor, first, last)]

    def _polyline(self) -> list[Curve]:
        vertices = _vertices(self.record)
        if self.record.get(FLAGS) & CLOSED:
            vertices += vertices[:1]
        curves: list[Curve] = []
        for (start, bulge), (end, _) in pairwise(vertices):
            if start.isclose(end, rel_tol=ROUND):
                continue
            if abs(bulge) < STRAIGHT_BULGE:
                curves.append(self._line(start, end))
                continue
            arc = Arc.between(plane_point(start), plane_point(end), 4 * math.atan(bulge))
            centre, u, v = (Vec3(z.real, z.imag) for z in (arc.centre, arc.u, arc.v))
            curves.append(self._arc(centre, u, v, arc.first, arc.last))
        return curves

    def _spline(self) -> list[Curve]:
        kind, *tags = self.record.tags
        markers = DXFTag(100, "AcDbEntity"), DXFTag(100, "AcDbSpline")
        entity: Any = factory.load(ExtendedTags([kind, *markers, *tags]))
        if entity.closed and not entity.control_point_count():  # ezdxf would leave it open
            points = self.to_world.transform_vertices([*entity.fit_points, entity.fit_points[0]])
            return [Spline(tuple(point for point, _ in groupby(map(plane_point, points))), periodic=True)]
        spline = entity.construction_tool().transform(self.to_world)
        spread = np.ptp([point.xyz for point in spline.control_points], axis=0)
        self.is_tilted |= math.hypot(*spread[:2]) < (1 - TILT_TOLERANCE) * math.hypot(*spread)
        first, last = spline.knots()[spline.degree], spline.knots()[spline.count]

        def at(t: np.ndarray) -> np.ndarray:
            return np.array([plane_point(point) for point in spline.points(first + t * (last - first))])

        return copy_curve(at, max(MIN_SPLINE_INTERVALS, INTERVALS_PER_CONTROL_POINT * spline.count))


def _vertices(polyline: Record) -> list[tuple[Vec3, float]]:
    """Each with the bulge of the edge that starts there: the tangent of a quarter of its sweep."""
    on_curve = [vertex for vertex in polyline.children if not vertex.get(FLAGS) & SPLINE_FRAME_VERTEX]
    is_3d = polyline.kind == "POLYLINE" and polyline.get(FLAGS) & IN_3D
    if polyline.kind == "POLYLINE":
        points = [(Vec3(vertex.get(POINT)), vertex.get(BULGE)) for vertex in on_curve]
        return [(point, 0.0) if is_3d else (point.replace(z=0), bulge) for point, bulge in points]
    vertices = []
    for code, value in polyline.tags:
        if code == POINT:
            vertices.append((Vec3(value[:2]), 0.0))
        elif code == BULGE and vertices:
            vertices[-1] = vertices[-1][0], value
    return vertices


def _on_principal_axes(centre: complex, u: complex, v: complex, first: float, last: float) -> Arc:
    """The arc with `v` at a right angle anticlockwise from `u`, which a mirrored or stretched block undoes."""
    if (u.conjugate() * v).imag < 0:
        v, first, last = -v, -first, -last
    if abs(v - 1j * u) <= ROUND * abs(u):
        return Arc(centre, u, 1j * u, first, last)
    turn = math.atan2(2 * (u.conjugate() * v).real, abs(u) ** 2 - abs(v) ** 2) / 2
    cos, sin = math.cos(turn), math.sin(turn)
    return Arc(centre, u * cos + v * sin, v * cos - u * sin, first - turn, last - turn)


def _anticlockwise_sweep(difference: float) -> float:
    """Ends that coincide make a full turn, unless they were written as a very short arc."""
    sweep = difference % math.tau
    if sweep > FULL_TURN_TOLERANCE or 0 < difference < 1:
        return sweep
    return math.tau
