"""A case's body, cracks, loads and supports as polylines and arrows: all that its pictures need of it.

A plate is sketched in its plane. A solid is sketched in its cracked section, with a `side` view for the loads.
"""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.bodies.solids import Solid
from ...model.errors import InputError
from ...model.loads import Load, Support
from ...model.part import Part

if TYPE_CHECKING:
    from ...model.geometry.boundary import Boundary
    from ...model.geometry.places import Place

_UNITS = {"force": "N", "body_force": "N/mm³", "rotation": "rpm", "angle": "degrees", "temperature": "degrees"}


def sketch(part: Part) -> dict[str, Any]:
    if isinstance(part.body, Solid):
        from .sketch_solid import solid_sketch

        return solid_sketch(part)
    try:
        layout = part.layout
    except InputError:  # a formula takes cracks that are too small to be put on a plate
        return {}
    boundary, plate = layout.boundary, part.expanded
    loads = [_load(load, place, boundary) for load, place in zip(plate.loads, layout.loads)]
    if plate is not part:  # the user gave other loads than these, and will look for them
        own = [f"{part.body.kind}: {load_label(load)}" for load in part.loads if load not in plate.loads]
        loads += [{"label": label, "kind": "given", "at": [], "outward": [], "arrows": []} for label in own]
    return {
        "loops": [rows(loop.polygon, boundary.size) for loop in boundary.loops],
        "cracks": [rows(crack.points, 0) for crack in layout.cracks],
        "loads": loads,
        "supports": [_support(support, place, boundary) for support, place in zip(plate.supports, layout.supports)],
    }


def rows(z: Any, size: float) -> list[list[float]]:
    """Complex points as [x, y], rounded to a millionth of `size` if there is one."""
    table = np.column_stack([np.real(z), np.imag(z)])
    return (table.round(6 - math.floor(math.log10(size))) if size else table).tolist()


def points(table: Any) -> np.ndarray:
    """The inverse of `rows`."""
    return np.reshape(table, (-1, 2)) @ np.array([1, 1j])


def load_label(load: Load) -> str:
    """Such as "traction (0, 100) MPa"."""
    words = []
    for key in vars(load):
        value = getattr(load, key)
        if key in load.given() - {"at", "along", "pin", "steady"}:
            name = "to" if key == "traction_end" else key.replace("_", " ")
            if isinstance(value, float):
                words.append(f"{name} {value + 0:.4g} {_UNITS.get(key, 'MPa')}")
            elif isinstance(value, tuple) and isinstance(value[0], float):
                words.append(f"{name} ({value[0] + 0:.4g}, {value[1] + 0:.4g}) {_UNITS.get(key, 'MPa')}")
            else:
                words.append(f"{name} (varying)")
    return (
        ("pin " if load.pin else "") + ", ".join(words).replace(", to", " to") + (", steady" if load.is_steady else "")
    )


def _load(load: Load, place: "Place", boundary: "Boundary") -> dict[str, Any]:
    """`arrows` are forces or stresses at the points `at`, where the edge's normal is `outward`."""
    at, outward = _spots(place, boundary) if load.pin is None else (np.array([place.point]), np.zeros(1))
    arrows = np.zeros(len(at), complex)
    if isinstance(load.force, tuple):
        arrows += complex(*load.force)
    elif load.pressure is not None:
        arrows -= load.pressure * outward
    elif load.traction is not None:
        arrows += complex(*load.traction)
        if load.traction_end is not None:
            share = ((at - place.ends[0]) / (place.ends[1] - place.ends[0])).real
            arrows += share * (complex(*load.traction_end) - complex(*load.traction))
    found = {"at": rows(at, boundary.size), "outward": rows(outward, 100), "arrows": rows(arrows, np.abs(arrows).sum())}
    return {"label": load_label(load), "kind": "stress" if load.force is None else "force"} | found


def _support(support: Support, place: "Place", boundary: "Boundary") -> dict[str, Any]:
    at, outward = _spots(place, boundary)
    moved = " at ({:.4g}, {:.4g}) mm".format(*support.displacement) if any(support.displacement) else ""
    found = {"at": rows(at, boundary.size), "outward": rows(outward, 100)}
    return {"label": f"held in {' and '.join(support.fix)}{moved}", "fix": support.fix} | found


def _spots(place: "Place", boundary: "Boundary") -> tuple[np.ndarray, np.ndarray]:
    """Evenly spaced points of a place, and the edge's outward normal at each; zero inside the material."""
    if not place.stretches:
        if place.point is None:
            return np.zeros(0, complex), np.zeros(0, complex)
        spot = boundary.nearest(place.point)
        velocity = boundary.curves[spot.curve].velocity(spot.t)
        return np.array([place.point]), np.array(
            [-1j * velocity / abs(velocity) * (spot.distance <= boundary.tolerance)]
        )
    fine = [boundary.curves[s.curve].at(np.linspace(s.first, s.last, 65)) for s in place.stretches]
    starts, chords = np.concatenate([z[:-1] for z in fine]), np.concatenate([np.diff(z) for z in fine])
    reach = np.r_[0, np.cumsum(np.abs(chords))]
    along = np.linspace(0, reach[-1], int(np.clip(25 * reach[-1] / boundary.size, 5, 30)))
    index = np.minimum(np.searchsorted(reach, along, "right") - 1, len(chords) - 1)
    tangent = chords[index] / np.abs(chords[index])
    return starts[index] + (along - reach[index]) * tangent, -1j * tangent
