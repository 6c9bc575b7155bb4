"""The images of loads and supports that act at a point, on an edge or through a pin."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, TypeVar

import numpy as np

from ..annotations import Point
from ..errors import InputError
from ..fields import description
from ..geometry.boundary import SMOOTH_TURN
from ..geometry.curves import Polyline
from ..geometry.locations import SNAP_DISTANCE, CurveSpan, Location, locate
from ..geometry.segments import format_point
from ..geometry.shape import PlateShape
from ..geometry.similarity import Similarity
from ..geometry.symmetry import Symmetry
from ..loads import TIMING_KEYS, Load, Support
from .body import image_name
from .fields import along_planes
from .planes import Mirrors

Item = TypeVar("Item", Load, Support)

_VECTOR_KEYS = frozenset({"force", "traction", "traction_end", "displacement"})
_UNCHANGED_KEYS = frozenset({"pressure", "wedge_force", "grip", "fix", *TIMING_KEYS})


@description
class _SupportImage(Support):
    """In a slanted plane, the image of x or y is neither."""

    held: tuple[complex, ...] = ()

    def check(self) -> None:
        """The modelled support has been checked."""

    @property
    def directions(self) -> tuple[complex, ...]:
        return self.held


def placed(item: Item, key: str, mirrors: Mirrors, shape: PlateShape, names: dict, warnings: list[str]) -> Item:
    """The item, told where it acts in a way that means the same on the whole plate. It may add its `key` to `names`."""
    where = locate(item, shape)
    if where.warning:
        warnings.append(f"{key}.along: {where.warning}")
    if where.point is not None:
        return replace(item, at=_pair(mirrors.symmetry.snapped(where.point, SNAP_DISTANCE * shape.boundary.size)))
    on_plane = [span for span in where.spans if span.curve in mirrors.plane_of]
    if on_plane and (where.ends or len(on_plane) == len(where.spans)):
        middle = format_point(on_plane[0].points(shape.boundary).mean())
        advice = "; on a crack's faces, use crack_pressure" if isinstance(item, Load) else ""
        raise InputError("along", f"lies on a mirror plane at {middle}, where the whole plate has no edge{advice}")
    if not where.ends:
        return replace(item, along=next(name for name, curves in names.items() if curves == _curves_of(where)))
    is_whole_curves = all(span == CurveSpan(span.curve) for span in where.spans)
    if is_whole_curves and "traction_end" not in item.given():  # two points can't tell half a hole from its image
        names[key] = _curves_of(where)
        return replace(item, along=key)
    return replace(item, along=tuple(map(_pair, where.ends)))


def placed_pin(load: Load, whole: PlateShape, symmetry: Symmetry) -> Load:
    """A hole that a plane cuts is round only in the whole plate. Its pin's force adds to that of its image."""
    centre = locate(load, whole).point
    assert centre is not None and isinstance(load.force, tuple)
    radius = whole.boundary.nearest(centre).distance
    force = along_planes(load.force, symmetry.planes_near(centre, radius / 2), "force")
    return replace(load, pin=_pair(centre), force=force)


def whole_wedges(load: Load, whole: PlateShape, paths: list[np.ndarray], symmetry: Symmetry) -> list[Load]:
    """The wedge and its images. Those that fall together add up, unless they only swap its two forces."""
    where = locate(load, whole, paths)
    z = where.point
    assert z is not None and where.wedge and load.wedge_force is not None
    points = [z]
    for image in symmetry.images:
        if np.abs(image.point(points[0]) - np.array(points)).min() > whole.boundary.touching:
            points.append(image.point(points[0]))
    together = symmetry.sectors // len(points)
    planes = symmetry.planes_near(z, whole.boundary.touching)
    if any(abs((where.wedge.opening / plane.direction).real) <= SMOOTH_TURN for plane in planes):
        together //= 2
    return [replace(load, at=_pair(point), wedge_force=together * load.wedge_force) for point in points]


def force_on_plane(load: Load, paths: list[np.ndarray], symmetry: Symmetry, touching: float) -> tuple[Load, str]:
    """A point force as the whole body feels it, and any warning. On a crack's face, it and its image are a wedge."""
    assert isinstance(load.at, tuple) and isinstance(load.force, tuple)
    z, force = complex(*load.at), complex(*load.force)
    planes = symmetry.planes_near(z, touching)
    for plane, points in product(planes, paths):
        if np.abs(plane.height(points)).max() <= touching and Polyline(points).parameters_near(z, touching):
            local = force / plane.direction
            if abs(local.real) > SMOOTH_TURN * abs(local):
                raise InputError("force", "on the face of a crack that lies on a mirror plane, it must be normal to it")
            return replace(load, force=None, wedge_force=local.imag), ""
    if any(abs((force / plane.direction).imag) > SMOOTH_TURN * abs(force) for plane in planes):
        return load, f"the force at {format_point(z)} is on a mirror plane, which takes the part that is normal to it"
    return load, ""


def image_of(item: Item, image: Similarity, sector: int) -> Item:
    """The image of an item that is `placed`."""
    keys = {key: _image_of_key(key, getattr(item, key), image, sector) for key in item.given()}
    if isinstance(item, Support):
        return _SupportImage(**keys, held=tuple(map(image.vector, item.directions)))  # type: ignore[return-value]
    return replace(item, **keys)


def _image_of_key(key: str, value: Any, image: Similarity, sector: int) -> Any:
    if key in _UNCHANGED_KEYS:
        return value
    if key in _VECTOR_KEYS:
        return partial(_image_of_function, value, image) if callable(value) else _pair(image.vector(complex(*value)))
    if key == "moment":
        return -value if image.reflects else value
    if key in ("at", "pin"):
        return _pair(image.point(complex(*value)))
    if key == "along":
        return image_name(value, sector) if isinstance(value, str) else [_pair(image.point(complex(*p))) for p in value]
    raise InputError(key, "can't be used with a mirror plane; model the whole plate")


def _image_of_function(function: Callable, image: Similarity, x: np.ndarray, y: np.ndarray) -> Any:
    z = image.source(x + 1j * y)
    returned = function(z.real, z.imag)
    try:
        along_x, along_y = (np.asarray(component, float) for component in returned)
        vector = image.vector(along_x + 1j * along_y)
    except (TypeError, ValueError):
        return returned  # whoever asked says what is wrong with it
    return vector.real, vector.imag


def _curves_of(where: Location) -> list[int]:
    return [span.curve for span in where.spans]


def _pair(z: complex) -> Point:
    return float(z.real), float(z.imag)
