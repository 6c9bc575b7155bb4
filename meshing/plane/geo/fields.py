"""A plate's size field as gmsh's: the size rises with the distance from each tip, and from points at each feature."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..size_field import SizeField
from .geometry import Geometry

SIZE_CLASS = 1.5
"""Sources whose sizes are within this ratio share a field, and its smallest size. Less makes more fields."""
FLAT_REACH = 0.5
"""A source's size holds this many sizes from it, which bridges the gaps between the points along a curve."""
OUTWEIGHED = 0.99
"""A source is left out where the others ask for less than this share of its size."""


class GeoField(NamedTuple):
    """`Field[tag] = kind;`, and then `Field[tag].name = value;` for each option. Tags count from 1."""

    kind: str
    options: dict[str, float | list[int]]
    comment: str = ""


class _Grading(NamedTuple):
    """Elements of `size` within `reach` of the points, which then grow by `slope` times the further distance."""

    points: np.ndarray
    size: float
    reach: float
    slope: float
    comment: str


def size_fields(size_field: SizeField, geometry: Geometry) -> list[GeoField]:
    """The last is the background field. The points that they measure from are added to the geometry."""
    largest = size_field.largest
    fields = [GeoField("Constant", {"VIn": largest, "VOut": largest}, "The largest element")]
    sizes = [len(fields)]
    for points, size, reach, slope, comment in _gradings(size_field):
        if size < largest:
            fields.append(GeoField("Distance", {"PointsList": geometry.add_points(points)}, comment))
            near = {"SizeMin": size, "DistMin": reach}
            far = {"SizeMax": largest, "DistMax": reach + (largest - size) / slope}
            fields.append(GeoField("Threshold", {"InField": len(fields), **near, **far}))
            sizes.append(len(fields))
    return [*fields, GeoField("Min", {"FieldsList": sizes}, "The smallest size that any field asks for")]


def _gradings(size_field: SizeField) -> Iterator[_Grading]:
    for number, rosette in enumerate(size_field.rosettes, 1):
        angle = rosette.sector_angle
        yield _Grading(np.array([rosette.centre]), angle * rosette.radius, rosette.radius, angle, f"Tip {number}")

    points, sizes = size_field.sources
    is_needed = size_field(points) > OUTWEIGHED * sizes
    points, sizes = points[is_needed], sizes[is_needed]
    size_class = np.floor(np.log(sizes) / np.log(SIZE_CLASS))
    for chosen in np.unique(size_class)[:, None] == size_class:
        size = float(sizes[chosen].min())
        _, one_in_each_square = np.unique(np.round(points[chosen] / size), return_index=True)
        comment = f"Features that need elements of {size:.3g} mm"
        yield _Grading(points[chosen][one_in_each_square], size, FLAT_REACH * size, size_field.grading, comment)
