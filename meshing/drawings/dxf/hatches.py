"""The boundaries of a hatch, as the entities that would draw them."""

from collections.abc import Iterator
from typing import Any

from ezdxf.entities import factory
from ezdxf.entities.boundary_paths import ArcEdge, EllipseEdge, LineEdge, PolylinePath
from ezdxf.lldxf.extendedtags import ExtendedTags
from ezdxf.lldxf.tags import Tags
from ezdxf.lldxf.types import DXFTag, dxftag

from .blocks import PlacedEntity
from .curves import (
    AXIS_RATIO,
    BULGE,
    CLOSED,
    END_ANGLE,
    END_PARAMETER,
    POINT,
    RADIUS,
    SECOND_POINT,
    START_ANGLE,
    START_PARAMETER,
    object_axes,
)
from .records import FLAGS, SUBCLASS, TYPE, Record

_KNOT, _WEIGHT, _DEGREE = 40, 41, 71  # a SPLINE's group codes
_ROUND_TEXT = 8  # the flag of a boundary that only keeps the pattern off some text


def hatch_boundaries(hatch: PlacedEntity) -> Iterator[PlacedEntity]:
    kind, *tags = hatch.record.tags
    markers = DXFTag(SUBCLASS, "AcDbEntity"), DXFTag(SUBCLASS, "AcDbHatch")
    entity: Any = factory.load(ExtendedTags([kind, *markers, *tags]))
    to_world = object_axes(hatch.record) @ hatch.to_world
    for path in entity.paths:
        if not path.path_type_flags & _ROUND_TEXT:
            for record in [_polyline(path)] if isinstance(path, PolylinePath) else map(_edge, path.edges):
                yield hatch._replace(record=record, to_world=to_world)


def _polyline(path: PolylinePath) -> Record:
    vertices = [tag for x, y, bulge in path.vertices for tag in ((POINT, (x, y)), (BULGE, bulge))]
    return _record("LWPOLYLINE", (FLAGS, CLOSED), *vertices)


def _edge(edge: Any) -> Record:
    """ezdxf gives every arc anticlockwise."""
    if isinstance(edge, LineEdge):
        return _record("LINE", (POINT, edge.start), (SECOND_POINT, edge.end))
    if isinstance(edge, ArcEdge):
        angles = (START_ANGLE, edge.start_angle), (END_ANGLE, edge.end_angle)
        return _record("ARC", (POINT, edge.center), (RADIUS, edge.radius), *angles)
    if isinstance(edge, EllipseEdge):
        span = (START_PARAMETER, edge.start_param), (END_PARAMETER, edge.end_param)
        return _record(
            "ELLIPSE", (POINT, edge.center), (SECOND_POINT, edge.major_axis), (AXIS_RATIO, edge.ratio), *span
        )
    lists = {_KNOT: edge.knot_values, _WEIGHT: edge.weights, POINT: edge.control_points, SECOND_POINT: edge.fit_points}
    return _record("SPLINE", (_DEGREE, edge.degree), *((code, value) for code in lists for value in lists[code]))


def _record(kind: str, *tags: tuple[int, Any]) -> Record:
    return Record(Tags(dxftag(code, value) for code, value in ((TYPE, kind), *tags)))
