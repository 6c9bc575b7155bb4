"""One DXF entity as our lines, arcs and splines."""

import math
from itertools import groupby
from typing import Any

import numpy as np
from ezdxf.math import ConstructionEllipse

from ...model.errors import InputError
from ...model.geometry.curves import Arc, Curve, Line
from ...model.geometry.splines import Spline
from .curve_fitting import copy_curve

CURVE_TYPES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}

# The intervals in which a spline is first sampled. More catch smaller wiggles, and take longer.
MIN_SPLINE_INTERVALS = 64
INTERVALS_PER_CONTROL_POINT = 4

# Allowances for the rounding in a file.
TILT_TOLERANCE = 1e-6  # in the cosine of an arc's tilt from the x-y plane
EMPTY_SWEEP = 1e-12  # radians
FULL_TURN_TOLERANCE = 1e-6  # radians

_SPLINE_FRAME_VERTEX = 16  # DXF's flag for a polyline's control point, which isn't on the curve


def plane_point(point: Any) -> complex:
    return complex(point[0], point[1])


def entity_curves(entity: Any, must_be_flat: bool) -> list[Curve]:
    """The curves of an entity, seen along z. There are none if it has no size, or is not of CURVE_TYPES."""
    kind = entity.dxftype()
    if kind in ("LWPOLYLINE", "POLYLINE"):
        return [curve for edge in _polyline_edges(entity) for curve in entity_curves(edge, must_be_flat)]
    if kind == "LINE":
        return [Line(plane_point(entity.dxf.start), plane_point(entity.dxf.end))]
    if kind == "SPLINE":
        return _spline_curves(entity)
    if kind == "ELLIPSE" or (kind in ("ARC", "CIRCLE") and entity.dxf.radius):
        if must_be_flat and abs(entity.dxf.extrusion.normalize().z) < 1 - TILT_TOLERANCE:
            raise InputError("", f"has a {kind} that is tilted out of the x-y plane; export a flat view")
        return _arc_curves(entity)
    return []


def _polyline_edges(entity: Any) -> Any:
    if entity.dxftype() == "POLYLINE" and entity.dxf.flags & entity.SPLINE_FIT_VERTICES_ADDED:
        entity = entity.copy()
        entity.vertices[:] = [vertex for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME_VERTEX]
    return entity.virtual_entities()


def _spline_curves(entity: Any) -> list[Curve]:
    if entity.closed and not entity.control_point_count():  # ezdxf would leave it open
        points = map(plane_point, [*entity.fit_points, entity.fit_points[0]])
        distinct = tuple(point for point, _ in groupby(points))
        return [Spline(distinct, periodic=True)]
    spline = entity.construction_tool()
    first, last = spline.knots()[spline.degree], spline.knots()[spline.count]

    def at(t: np.ndarray) -> np.ndarray:
        return np.array([plane_point(point) for point in spline.points(first + t * (last - first))])

    return copy_curve(at, max(MIN_SPLINE_INTERVALS, INTERVALS_PER_CONTROL_POINT * spline.count))


def _arc_curves(entity: Any) -> list[Curve]:
    """An ARC, CIRCLE or ELLIPSE. A mirrored one has its own axes, which ezdxf turns into the world's."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "ELLIPSE":
        shape = entity.construction_tool()
        first, last = dxf.start_param, dxf.end_param
    else:
        shape = ConstructionEllipse.from_arc(dxf.center, abs(dxf.radius), dxf.extrusion)
        first, last = 0.0, math.tau
    if kind == "ARC":
        first, last = math.radians(dxf.start_angle), math.radians(dxf.end_angle)
        if abs(last - first) < EMPTY_SWEEP:
            return []
    centre, major, minor = map(plane_point, (shape.center, shape.major_axis, shape.minor_axis))
    return [Arc(centre, major, minor, first, first + _anticlockwise_sweep(last - first))]


def _anticlockwise_sweep(difference: float) -> float:
    """Ends that coincide make a full turn, unless they were written as a very short arc."""
    sweep = difference % math.tau
    if sweep > FULL_TURN_TOLERANCE or 0 < difference < 1:
        return sweep
    return math.tau
