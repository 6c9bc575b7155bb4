"""A case's body, cracks, loads and supports as polylines and arrows: all that its pictures need of it.

A sketch is stored with the result, so it is plain data, and each point is [x, y]:

    loops      the outline, then the holes
    cracks     a polyline for each
    loads      each with a `label`, its `kind`, and `arrows` at the points `at`, where the edge's normal is `outward`;
               and with a grip, the polylines that are `rigid`
    supports   each with a `label`, the directions that it holds as `fix`, and `at` and `outward`
    axes       with an orthotropic material: short lines along its axis 1
    mirrors    with mirror planes: the `planes` as lines, the `modelled` part's outline, and the `images` as maps from
               it. The loops and cracks are the whole body's, and the loads and supports the modelled part's
    side       for a solid, which is sketched in its cracked section: a second sketch from the side, with the loads
"""

from typing import Any

import numpy as np

from ...model.bodies.plate import Plate
from ...model.bodies.solids import SurfaceCrackBody
from ...model.bodies.specimen import GENERAL_LOADS, Specimen
from ...model.errors import InputError
from ...model.geometry.boundary import Boundary
from ...model.geometry.locations import Location
from ...model.geometry.resultants import tractions_of_totals
from ...model.geometry.symmetry import Symmetry
from ...model.load_functions import function_vectors
from ...model.loads import Load, Support
from ...model.material import is_orthotropic
from ...model.part import Part
from .load_labels import load_label, region_label, support_label
from .polylines import to_rows
from .sketch_axes import axis_strokes
from .sketch_solid import solid_sketch

# Arrows and supports along an edge, chosen by eye: so many to a length of the body's size, within these limits.
_SYMBOLS_PER_BODY_SIZE = 25
_MIN_SYMBOLS, _MAX_SYMBOLS = 5, 30
_POINTS_PER_CURVE = 65
"""Of the polyline along which they are spaced: enough for a whole circle to look round."""
_PLANE_OVERHANG = 0.03
"""How far a mirror plane is drawn past the modelled part, over the body's size."""
_NORMAL_SCALE = 100
"""A unit normal is rounded as a length of this size would be, to four decimals."""


def sketch(part: Part) -> dict[str, Any]:
    """The sketch of any part. It is empty if the cracks are too small to be put on a plate, as a formula's may be."""
    return solid_sketch(part) if isinstance(part.body, SurfaceCrackBody) else _plate_sketch(part)


def _plate_sketch(part: Part) -> dict[str, Any]:
    try:
        layout = part.layout
    except InputError:
        return {}
    boundary = layout.boundary
    plate = part.expanded
    assert isinstance(plate.body, Plate)
    thickness = plate.body.thickness
    loads = [_load_sketch(load, place, boundary, thickness) for load, place in zip(plate.loads, layout.loads)]
    if isinstance(part.body, Specimen):  # it turns the user's loads into others, and they will look for their own
        own_loads = [load for load in part.loads if load.given().isdisjoint(GENERAL_LOADS)]
        labels = [f"{part.body.kind}: {load_label(load)}" for load in own_loads]
        loads += [{"label": label, "kind": "given", "at": [], "outward": [], "arrows": []} for label in labels]
    supports = [_support_sketch(support, place, boundary) for support, place in zip(plate.supports, layout.supports)]
    whole = {
        "loops": [to_rows(loop.polygon, boundary.size) for loop in boundary.loops],
        "cracks": [to_rows(crack.points) for crack in layout.cracks],
        "loads": loads,
        "supports": supports,
    }
    if layout.regions:
        whole["regions"] = _regions_sketch(part, boundary.size)
    if any(map(is_orthotropic, part.materials)):
        whole["axes"] = axis_strokes(part)
    if layout.symmetry is None:
        return whole
    assert isinstance(part.body, Plate)
    return whole | {
        "loads": loads[: len(part.loads)],
        "supports": supports[: sum(support.fix != "symmetry" for support in part.supports)],
        "mirrors": _mirrors_sketch(layout.symmetry, part.body.loops[0].polygon, boundary.size),
    }


def _regions_sketch(part: Part, size: float) -> list[dict[str, Any]]:
    return [
        {
            "label": region_label(number, region),
            "loops": [to_rows(loop.polygon, size) for loop in region.boundary.loops],
        }
        for number, region in enumerate(part.regions, 1)
    ]


def _mirrors_sketch(symmetry: Symmetry, outline: np.ndarray, size: float) -> dict[str, Any]:
    planes = []
    for origin, direction in symmetry.planes:
        along = ((outline - origin) / direction).real
        ends = np.array([along.min() - _PLANE_OVERHANG * size, along.max() + _PLANE_OVERHANG * size])
        planes.append(to_rows(origin + ends * direction, size))
    images = [[*to_rows([image.factor, image.shift]), image.reflects] for image in symmetry.images]
    return {"planes": planes, "modelled": to_rows(outline, size), "images": images}


def _load_sketch(load: Load, place: Location, boundary: Boundary, thickness: float) -> dict[str, Any]:
    if load.pin is None:
        at, outward = _symbol_points(place, boundary)
    else:
        at, outward = np.array([place.point]), np.zeros(1)
    arrows = np.zeros(len(at), complex)
    is_total = load.along is not None and (load.force is not None or load.moment is not None)
    if is_total:
        force = complex(*load.force) if isinstance(load.force, tuple) else 0j
        arrows += tractions_of_totals(force, load.moment or 0.0, at, _lengths_at(at, place, boundary)) / thickness
    elif place.wedge:  # an arrow from the point for each face; those of a negative force end there
        at, outward = np.full(2, place.wedge.z), np.array([1, -1]) * place.wedge.opening
        arrows = load.wedge_force * outward
    elif callable(load.traction):
        arrows += function_vectors(load.traction, at, "load.traction", needs_all=False)
    elif isinstance(load.force, tuple):
        arrows += complex(*load.force)
    elif load.pressure is not None:
        arrows -= load.pressure * outward
    elif load.traction is not None:
        arrows += complex(*load.traction)
        if load.traction_end is not None:
            fraction = ((at - place.ends[0]) / (place.ends[1] - place.ends[0])).real
            arrows += fraction * (complex(*load.traction_end) - complex(*load.traction))
    rigid = {"rigid": [to_rows(z, boundary.size) for z in _polylines(place, boundary)]} if load.grip else {}
    return rigid | {
        "label": load_label(load),
        "kind": "stress" if is_total or (load.force is None and not place.wedge) else "force",
        "at": to_rows(at, boundary.size),
        "outward": to_rows(outward, _NORMAL_SCALE),
        "arrows": to_rows(arrows, np.abs(arrows).sum()),
    }


def _support_sketch(support: Support, place: Location, boundary: Boundary) -> dict[str, Any]:
    at, outward = _symbol_points(place, boundary)
    return {
        "label": support_label(support),
        "fix": support.fix,
        "at": to_rows(at, boundary.size),
        "outward": to_rows(outward, _NORMAL_SCALE),
    }


def _symbol_points(place: Location, boundary: Boundary) -> tuple[np.ndarray, np.ndarray]:
    """Where to draw a load or a support, and the edge's outward normal at each point; zero inside the material."""
    if place.spans:
        return _points_along_edge(place, boundary)
    if place.point is None:
        return np.zeros(0, complex), np.zeros(0, complex)
    nearest = boundary.nearest(place.point)
    tangent = boundary.curves[nearest.curve].velocity(nearest.t)
    is_on_edge = nearest.distance <= boundary.tolerance
    return np.array([place.point]), np.array([-1j * tangent / abs(tangent) * is_on_edge])


def _polylines(place: Location, boundary: Boundary) -> list[np.ndarray]:
    return [span.points(boundary, _POINTS_PER_CURVE) for span in place.spans]


def _lengths_at(at: np.ndarray, place: Location, boundary: Boundary) -> np.ndarray:
    """The length of edge that each of some evenly spaced points stands for."""
    length = sum(np.abs(np.diff(z)).sum() for z in _polylines(place, boundary))
    shares = np.r_[0.5, np.ones(len(at) - 2), 0.5]
    return length * shares / shares.sum()


def _points_along_edge(place: Location, boundary: Boundary) -> tuple[np.ndarray, np.ndarray]:
    """Points that are evenly spaced in arc length, and the outward normal at each."""
    polylines = _polylines(place, boundary)
    starts = np.concatenate([z[:-1] for z in polylines])
    chords = np.concatenate([np.diff(z) for z in polylines])
    arc_lengths = np.r_[0, np.cumsum(np.abs(chords))]
    count = int(np.clip(_SYMBOLS_PER_BODY_SIZE * arc_lengths[-1] / boundary.size, _MIN_SYMBOLS, _MAX_SYMBOLS))
    along = np.linspace(0, arc_lengths[-1], count)
    index = np.minimum(np.searchsorted(arc_lengths, along, "right") - 1, len(chords) - 1)
    tangents = chords[index] / np.abs(chords[index])
    return starts[index] + (along - arc_lengths[index]) * tangents, -1j * tangents
