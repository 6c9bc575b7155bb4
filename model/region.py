"""A part of a plate that has its own material or thickness, and how such parts are put in place."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from .annotations import Keys, OneOrMany, OptionalNumber, Parsed, Quantity
from .bodies.plate import MAX_HOLES
from .errors import InputError
from .fields import Checked, declare, description, length, list_of, short_repr, text, under_key
from .geometry.borders import RegionMap
from .geometry.boundary import Boundary
from .geometry.curves import Line, Polyline
from .geometry.layout import PlateLayout
from .geometry.outline import Corner, Hole, Outline, outline_loop, parse_outline
from .geometry.segments import cross, format_point, segment_distances
from .loads import Load, check_plate_load
from .material import Material

MAX_REGIONS = 100
ALONG_BORDER = 1e-3
"""A crack's segment is moved onto a border only if it is within this share of its own length, as well as rounding."""


def _outline(value: Any) -> Outline | Hole:
    """A plate's outline, or a hole's circle or ellipse."""
    return Hole.parse(value) if isinstance(value, Mapping | Hole) else parse_outline(value)


def _law(value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError("", f"expected a table of the law's keys, such as C and m, not {short_repr(value)}")
    return dict(value)


@description
class Region(Checked):
    """A part of a `Plate` with its own material or thickness, bonded to the rest. It lies over earlier regions.

    Args:
        outline: the corners in order, each `[x, y]` in mm or a `Corner`; or a table of `center` with `radius`, or
            with `radii` and `angle`. It may touch or pass the plate's edge.
        holes: a list of `Hole`s, in which whatever lies under the region is left as it is. None by default.
        layer: in place of those, the layer, physical surface or element set of the plate's file that draws it.
        material: a `Material`. By default, the plate's.
        thickness: in mm. By default, the plate's.
        law: in a fatigue life, the keys of `Fatigue`'s growth law that differ here, such as `C` and `m`. Optional.

    Example:
        >>> import crackfront as cf
        >>> cf.Region(outline=[[40, -100], [60, -100], [60, 100], [40, 100]], thickness="0.25 in").thickness
        6.35
    """

    outline: Parsed[Outline | Hole | None, Iterable[Iterable[Quantity] | Corner | Keys] | Hole | Keys | None] = declare(
        _outline, default=None
    )
    holes: Parsed[tuple[Hole, ...], OneOrMany[Hole]] = declare(list_of(Hole.parse, at_most=MAX_HOLES), default=())
    layer: str | None = declare(text, default=None)
    material: Parsed[Material | None, Material | Keys | None] = declare(Material.parse, default=None)
    thickness: OptionalNumber = declare(length, default=None)
    law: Keys | None = declare(_law, default=None)

    def check(self) -> None:
        if self.outline is None and self.layer is None:
            raise InputError("outline", "is missing; give an outline, or the layer that draws it")
        if not self.given() & {"material", "thickness", "law"}:
            raise InputError("", "needs a material, a thickness or a law of its own")
        if self.outline is not None:
            self.boundary.check()

    @cached_property
    def boundary(self) -> Boundary:
        if self.outline is None:
            raise InputError("layer", "applies only to a drawing, and the body has no `file`")
        with under_key("outline"):
            outer = self.outline.loop if isinstance(self.outline, Hole) else outline_loop(self.outline)
        holes = (hole.loop.oriented(anticlockwise=False) for hole in self.holes)
        return Boundary((outer.oriented(anticlockwise=True), *holes))


def with_regions(layout: PlateLayout, regions: Sequence[Region], loads: Sequence[Load]) -> PlateLayout:
    """The layout with the regions' borders. An `InputError` names what doesn't fit them."""
    if not regions:
        return layout
    outlines = []
    for number, region in enumerate(regions, 1):
        with under_key(f"region[{number}]"):
            outlines.append(region.boundary)
            _check_material(region.material, loads)
    region_map = RegionMap(layout.boundary, outlines, layout.symmetry)
    unused = [
        f"region[{number}] has no effect: it lies outside the plate or under later regions, or is too thin to mesh."
        for number in range(1, len(regions) + 1)
        if number not in region_map.in_use
    ]
    layout = _with_cracks_on_borders(replace(layout, regions=region_map, warnings=(*layout.warnings, *unused)))
    for tip in layout.tips:
        if layout.border_distance(tip) <= min(region_map.rounding, ALONG_BORDER * layout.cracks[tip[0]].length):
            raise InputError(
                f"crack[{tip[0] + 1}].points",
                f"the tip at {format_point(layout.position(tip))} is on a region's border, where K has no meaning. "
                "Move it a little to one side, or lay the crack along a straight border",
            )
    return layout


def _check_material(material: Material | None, loads: Sequence[Load]) -> None:
    for number, load in enumerate(loads if material else (), 1):
        try:
            check_plate_load(load, material)  # type: ignore[arg-type]
        except InputError as error:
            raise InputError("material", f"load[{number}].{error.key} {error.cause} here too") from None


def _with_cracks_on_borders(layout: PlateLayout) -> PlateLayout:
    """A crack that lies along a straight border but for rounding is put on it, or a sliver would part them."""
    lines = [curve for curve in layout.borders if isinstance(curve, Line)]
    assert layout.regions is not None
    rounding = 2 * layout.regions.rounding
    cracks, junctions = [], list(layout.junctions)
    for crack in layout.cracks:
        points = crack.points.copy()
        for line in lines:
            along = np.sign(line.end - line.start)
            heights = cross(along, points - line.start)
            limit = np.minimum(rounding, ALONG_BORDER * np.abs(np.diff(points)))
            is_along = np.maximum(np.abs(heights[:-1]), np.abs(heights[1:])) <= limit
            is_along &= segment_distances(*np.broadcast_arrays(line.start, line.end, points[:-1], points[1:])) <= limit
            for index in np.flatnonzero(np.r_[is_along, False] | np.r_[False, is_along]):
                z = points[index]
                end = min(line.start, line.end, key=lambda end, z=z: abs(end - z))  # type: ignore[misc]
                if abs(end - z) <= rounding:
                    points[index] = end
                    junctions = [end if abs(joint - z) <= layout.boundary.touching else joint for joint in junctions]
                elif all(abs(joint - z) > layout.boundary.touching for joint in junctions):
                    points[index] = z - 1j * along * heights[index]
        cracks.append(Polyline(points))
    return replace(layout, cracks=tuple(cracks), junctions=tuple(junctions))
