"""The whole body of a model that has mirror planes, and its layout with the modelled tips alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..bodies.plate import Plate
from ..crack import Crack
from ..fields import under_key
from ..geometry.layout import CrackEnd, PlateLayout, TipImage
from ..geometry.locations import SNAP_DISTANCE, CurveSpan, locate
from ..geometry.placing import placing_warnings
from ..geometry.shape import PlateShape
from ..geometry.symmetry import Symmetry
from ..loads import Load, Support, check_plate_load
from ..material import Material
from .body import whole_plate
from .cracks import check_planes_are_covered, modelled_paths, whole_paths
from .fields import FIELD_KEYS, whole_field
from .loads import force_on_plane, image_of, placed, placed_pin, whole_wedges
from .planes import find_mirrors


@dataclass(frozen=True)
class WholeBody:
    """An ordinary plate. In each list the modelled items come first, in their order; mirror planes are left out."""

    plate: Plate
    cracks: list[Crack]
    loads: list[Load]
    supports: list[Support]
    symmetry: Symmetry
    warnings: tuple[str, ...]

    def with_symmetry(self, layout: PlateLayout) -> PlateLayout:
        """Its layout, in which the modelled tips lead and their images follow."""
        touching = layout.boundary.touching
        tips = tuple(tip for tip in layout.tips if self.symmetry.depth(layout.position(tip)) >= -touching)
        images = {tip: self._images_of(tip, layout) for tip in tips}
        return replace(layout, tips=tips, warnings=self.warnings, symmetry=self.symmetry, tip_images=images)

    def _images_of(self, tip: CrackEnd, layout: PlateLayout) -> tuple[TipImage, ...]:
        found = {}
        for image in self.symmetry.images:
            z = image.point(layout.position(tip))
            found[min(layout.tips, key=lambda other: abs(layout.position(other) - z))] = image
        return tuple(TipImage(other, image) for other, image in found.items() if other != tip)


def whole_body(
    plate: Plate,
    shape: PlateShape,
    material: Material,
    cracks: Sequence[Crack],
    loads: Sequence[Load],
    supports: Sequence[Support],
) -> WholeBody:
    """Mirror the modelled part, whose `shape` this is. An `InputError` names what can't be mirrored."""
    own_loads = {f"load[{number}]": load for number, load in enumerate(loads, 1)}
    own_supports = {f"support[{number}]": support for number, support in enumerate(supports, 1)}
    held: dict[CurveSpan, str] = {}
    for key in [key for key, support in own_supports.items() if support.fix == "symmetry"]:
        with under_key(key):
            held |= dict.fromkeys(locate(own_supports.pop(key), shape).spans, key)
    mirrors = find_mirrors(held, shape.boundary)
    symmetry = mirrors.symmetry

    names = shape.named_curves()
    edge_warnings: list[str] = []
    for key, load in own_loads.items():
        with under_key(key):
            check_plate_load(load, material)
            if load.given().isdisjoint({"pin", "wedge_force", *FIELD_KEYS}):
                own_loads[key] = placed(load, key, mirrors, shape, names, edge_warnings)
    for key, support in own_supports.items():
        with under_key(key):
            own_supports[key] = placed(support, key, mirrors, shape, names, edge_warnings)

    whole = whole_plate(plate, shape.boundary, mirrors, names)
    with under_key("body"):
        whole_shape = whole.shape()
    own_paths, warnings = modelled_paths(cracks, whole_shape, symmetry)
    check_planes_are_covered(mirrors, shape.boundary, held, own_paths)
    paths = whole_paths(own_paths, symmetry, whole_shape.boundary)
    return WholeBody(
        plate=whole,
        cracks=[Crack(points=[(z.real, z.imag) for z in (points + 0j).tolist()]) for points in paths],
        loads=_whole_loads(own_loads, whole_shape, paths, symmetry, warnings),
        supports=_whole_supports(own_supports, symmetry),
        symmetry=symmetry,
        warnings=(*shape.warnings, *warnings, *edge_warnings, *placing_warnings(cracks)),
    )


def _whole_loads(
    loads: dict[str, Load], whole: PlateShape, paths: list[np.ndarray], symmetry: Symmetry, warnings: list[str]
) -> list[Load]:
    modelled, images = [], []
    for key, load in loads.items():
        with under_key(key):
            if load.at is not None and load.force is not None:
                load, warning = force_on_plane(load, paths, symmetry, whole.boundary.touching)
                warnings += [f"{key}: {warning}"] if warning else []
            if load.given() & FIELD_KEYS:
                modelled.append(whole_field(load, symmetry, SNAP_DISTANCE * whole.boundary.size))
            elif load.wedge_force is not None:
                own, *others = whole_wedges(load, whole, paths, symmetry)
                modelled.append(own)
                images += others
            else:
                modelled.append(load if load.pin is None else placed_pin(load, whole, symmetry))
                images += [image_of(modelled[-1], image, sector) for sector, image in enumerate(symmetry.images, 1)]
    return modelled + images


def _whole_supports(supports: dict[str, Support], symmetry: Symmetry) -> list[Support]:
    images = []
    for key, support in supports.items():
        with under_key(key):
            images += [image_of(support, image, sector) for sector, image in enumerate(symmetry.images, 1)]
    return [*supports.values(), *images]
