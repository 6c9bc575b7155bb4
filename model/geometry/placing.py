"""Put a plate's cracks, loads and supports in place, and refuse those that don't fit."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from ..bodies.plate import Plate
from ..crack import Crack
from ..errors import InputError
from ..fields import under
from ..loads import Load, Support
from ..material import Material
from .boundary import Boundary
from .curves import Polyline
from .layout import Layout
from .mouths import SMALLEST, settle_ends
from .places import Place, locate
from .segments import close_pairs, foot, meet, place

if TYPE_CHECKING:
    from ..part import Part

# For each kind of load: the keys that it needs, and those that it may have.
_LOAD_KINDS: tuple[tuple[set[str], set[str]], ...] = (
    ({"at", "force"}, set()),
    ({"pin", "force"}, set()),
    ({"along", "traction"}, {"traction_end"}),
    ({"along", "pressure"}, set()),
    ({"crack_pressure"}, set()),
    ({"body_force"}, set()),
    ({"rotation", "at"}, set()),
    ({"temperature"}, {"along"}),
    ({"residual_stress"}, {"along"}),
)


def lay_out(part: "Part") -> Layout:
    plate = part.body
    assert isinstance(plate, Plate)
    with under("body"):
        boundary = Boundary(plate.loops)
        boundary.check()
    paths = []
    for index, crack in enumerate(part.cracks, 1):
        with under(f"crack[{index}]"):
            paths.append(_points(crack, boundary))
    tips, joints, notes = settle_ends(paths, boundary, drawn=plate.file is not None)
    for index, points in enumerate(paths, 1):
        with under(f"crack[{index}].points"):
            _check_inside(points, boundary)
    joints += _crossings(paths, boundary)

    def placed(table: str, index: int, item: Load | Support) -> Place:
        with under(f"{table}[{index}]"):
            if isinstance(item, Load):
                _check_load(item, part.material)
            where = locate(item, plate, boundary)
            _check_off_cracks(where, paths, boundary)
            return where

    loads = tuple(placed("load", *numbered) for numbered in enumerate(part.loads, 1))
    supports = tuple(placed("support", *numbered) for numbered in enumerate(part.supports, 1))
    cracks = tuple(map(Polyline, paths))
    layout = Layout(boundary, cracks, tuple(tips), tuple(joints), loads, supports, (*plate.warnings, *notes))
    if layout.severed:
        raise InputError("crack", "the cracks cut the body in two; a tip must end inside the material")
    if cracks and not tips:
        raise InputError("crack", "no crack has a tip: every end is on an edge, a hole or another crack")
    return layout


def _points(crack: Crack, boundary: Boundary) -> np.ndarray:
    for key in sorted(crack.given() - {"points"}):
        raise InputError(key, "applies to a named specimen; a crack in a plate takes points")
    if crack.points is None:
        raise InputError("points", "is missing")
    points = np.array(crack.points) @ [1, 1j]
    points = points[np.r_[True, np.abs(np.diff(points)) > boundary.tolerance]]
    if len(points) < 2 or np.abs(np.diff(points)).min() < SMALLEST * boundary.size:
        raise InputError("points", f"must be at least {SMALLEST * boundary.size:.2g} mm apart in a plate of this size")
    chords = np.diff(points)
    for corner in points[1:-1][np.abs(np.angle(chords[1:] / chords[:-1])) > np.radians(175)]:
        raise InputError("points", f"the crack turns back on itself at {place(corner)}")
    return points


def _check_inside(points: np.ndarray, boundary: Boundary) -> None:
    for a, b in pairwise(points):
        for z in a + boundary.crossings(a, b) * (b - a):
            if np.abs(points[[0, -1]] - z).min() > 1e-6 * boundary.size:
                raise InputError("", f"the crack leaves the body at {place(z)}")
    middle = (points[0] + points[1]) / 2
    if boundary.nearest(middle).distance <= boundary.tolerance or not boundary.contains(middle):
        raise InputError("", f"the crack is not inside the body at {place(middle)}")


def _crossings(cracks: list[np.ndarray], boundary: Boundary) -> list[complex]:
    if not cracks:
        return []
    start, end = np.concatenate([c[:-1] for c in cracks]), np.concatenate([c[1:] for c in cracks])
    owner = np.repeat(np.arange(len(cracks)), [len(c) - 1 for c in cracks])
    found = []
    for i, j in zip(*close_pairs(start, end, boundary.touching)):
        if j == i + 1 and owner[i] == owner[j]:
            continue
        share = float(meet(start[i], end[i], start[j], end[j]))
        if np.isfinite(share):
            found.append(complex(start[i] + share * (end[i] - start[i])))
            continue
        low, high = np.sort(foot(np.array([start[j], end[j]]), start[i], end[i])[0])
        if (high - low) * abs(end[i] - start[i]) > boundary.touching:
            raise InputError(f"crack[{owner[j] + 1}].points", f"the crack lies on top of crack[{owner[i] + 1}]")
    return found


def _check_load(load: Load, material: Material) -> None:
    given = load.given() - {"steady"}
    if not any(needed <= given <= needed | optional for needed, optional in _LOAD_KINDS):
        kinds = "; ".join(" + ".join(sorted(needed)) for needed, _ in _LOAD_KINDS)
        raise InputError("", f"a plate takes no load made of {' + '.join(sorted(given))}. It takes: {kinds}")
    if load.force is not None and not isinstance(load.force, tuple):
        raise InputError("force", "on a plate it is a vector, [fx, fy]")
    if isinstance(load.along, str) and given & {"traction_end", "temperature", "residual_stress"}:
        raise InputError("along", "a load that varies needs two points, which say where it starts and ends")
    if isinstance(load.along, tuple) and load.along[0] == load.along[1]:
        raise InputError("along", "its two points are the same")
    if load.rotation is not None and isinstance(load.at, str):
        raise InputError("at", "the centre of a rotation is a point, [x, y]")
    for key, needed in (("rotation", "density"), ("temperature", "expansion")):
        if key in given and getattr(material, needed) is None:
            raise InputError(key, f"needs material.{needed}")


def _check_off_cracks(where: Place, cracks: list[np.ndarray], boundary: Boundary) -> None:
    if where.point is not None and not where.stretches:
        for index, points in enumerate(cracks, 1):
            if foot(where.point, points[:-1], points[1:])[1].min() < SMALLEST * boundary.size:
                raise InputError("at", f"is on crack[{index}], which has two faces; move it a little to one side")
