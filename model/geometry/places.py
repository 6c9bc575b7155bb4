"""Where on a plate the user's coordinates and names put a load or a support."""

import math
from dataclasses import dataclass

import numpy as np

from ..annotations import Point
from ..bodies.plate import Plate
from ..errors import InputError
from ..fields import match, under
from ..loads import Load, Support
from .boundary import Boundary, Spot
from .curves import Line
from .segments import cross, place


@dataclass(frozen=True)
class Stretch:
    """The part of a boundary curve between two parameters."""

    curve: int
    first: float = 0.0
    last: float = 1.0


@dataclass(frozen=True)
class Place:
    """A `point`, or `stretches` of the boundary that run from `ends[0]` to `ends[1]`. A pin has both."""

    point: complex | None = None
    stretches: tuple[Stretch, ...] = ()
    ends: tuple[complex, ...] = ()


def locate(item: Load | Support, plate: Plate, boundary: Boundary) -> Place:
    if isinstance(item, Load) and item.force is None and item.traction is None and item.pressure is None:
        return Place()
    if isinstance(item, Load) and item.pin is not None:
        with under("pin"):
            return _pin(item.pin, complex(*item.force), plate, boundary)  # type: ignore[misc]
    if item.at is not None:
        with under("at"):
            return Place(point=_point(item.at, plate, boundary))
    assert item.along is not None
    with under("along"):
        return _named(item.along, plate, boundary) if isinstance(item.along, str) else _between(*item.along, boundary)


def _snap(point: Point, boundary: Boundary) -> Spot | None:
    spot = boundary.nearest(complex(*point))
    slack = 2e-4 * boundary.size
    if spot.distance > slack:
        return None
    for t in (0.0, 1.0):
        corner = complex(boundary.curves[spot.curve].at(t))
        if abs(corner - complex(*point)) <= 2 * spot.distance + 1e-7 * boundary.size:
            return Spot(spot.curve, t, corner, spot.distance)
    return spot


def _point(at: Point | str, plate: Plate, boundary: Boundary) -> complex:
    if isinstance(at, str):
        name = match(at, dict(plate.places), "point name")
        points = {point for other, point in plate.places if other == name}
        if len(points) > 1:
            raise InputError("", f"'{name}' names {len(points)} points, and must name one")
        at = points.pop()
    if spot := _snap(at, boundary):
        return spot.z
    z = complex(*at)
    if not boundary.contains(z):
        raise InputError("", f"{place(z)} is outside the body; the nearest edge is at {place(boundary.nearest(z).z)}")
    return z


def _names(plate: Plate, boundary: Boundary) -> dict[str, list[int]]:
    names: dict[str, list[int]] = {}
    for index, (curve, loop) in enumerate(zip(boundary.curves, boundary.loop_of)):
        for name in {*curve.names, plate.holes[loop - 1].name if loop else ""} - {""}:
            names.setdefault(name, []).append(index)
    return names


def _named(name: str, plate: Plate, boundary: Boundary) -> Place:
    names = _names(plate, boundary)
    return Place(stretches=tuple(map(Stretch, names[match(name, names, "edge or hole name")])))


def _pin(name: str, force: complex, plate: Plate, boundary: Boundary) -> Place:
    """The half of a round hole that the pin bears on, and the hole's centre."""
    loops = {int(boundary.loop_of[stretch.curve]) for stretch in _named(name, plate, boundary).stretches}
    if len(loops) > 1 or 0 in loops:
        raise InputError("", f"'{name}' must name exactly one hole")
    (loop,) = loops
    chords = boundary.loop_of[boundary.curve_of] == loop
    rim = np.r_[boundary.start[chords], boundary.middle[chords]]
    z = rim - rim[0]
    x, y, _ = np.linalg.lstsq(np.c_[2 * z.real, 2 * z.imag, np.ones(len(z))], np.abs(z) ** 2)[0]
    centre = rim[0] + complex(x, y)
    radii = np.abs(rim - centre)
    if np.ptp(radii) > 0.03 * radii.mean():
        raise InputError("", f"a pin needs a round hole, and '{name}' is not round")
    side = 1j * radii.mean() * (force / abs(force) if force else 1)
    first, last = boundary.nearest(centre + side), boundary.nearest(centre - side)
    return Place(centre, _walk(first, last, boundary), (first.z, last.z))


def _between(p: Point, q: Point, boundary: Boundary) -> Place:
    """The edges that lie on the line from p to q, or else the shorter way round from one to the other."""
    first, last = _snap(p, boundary), _snap(q, boundary)
    a, b = first.z if first else complex(*p), last.z if last else complex(*q)
    if abs(b - a) <= boundary.tolerance:
        raise InputError("", "its two points are the same")
    if not first or not last:
        off = b if first else a
        raise InputError("", f"{place(off)} is not on an edge; the nearest is at {place(boundary.nearest(off).z)}")
    if straight := _on_line(a, b, boundary):
        return Place(stretches=straight, ends=(a, b))
    if boundary.loop_of[first.curve] != boundary.loop_of[last.curve]:
        raise InputError("", "its two points are not on the same outline or hole")
    ways = [_walk(first, last, boundary), _walk(last, first, boundary)]
    lengths = [_length(way, boundary) for way in ways]
    if math.isclose(*lengths, rel_tol=1e-3):
        raise InputError("", "the two ways round between its points are equally long; give the edge in two parts")
    return Place(stretches=ways[int(np.argmin(lengths))], ends=(a, b))


def _on_line(a: complex, b: complex, boundary: Boundary) -> tuple[Stretch, ...]:
    stretches = []
    for index, curve in enumerate(boundary.curves):
        if isinstance(curve, Line):
            first, last = sorted((curve.nearest(a), curve.nearest(b)))
            off = max(abs(cross(b - a, curve.at(t) - a)) for t in (first, last)) / abs(b - a)
            covered = (last - first) * abs(curve.end - curve.start)
            if covered > 1e-6 * boundary.size and off < min(2e-4 * boundary.size, 0.01 * covered):
                stretches.append(Stretch(index, first, last))
    return tuple(stretches)


def _walk(first: Spot, last: Spot, boundary: Boundary) -> tuple[Stretch, ...]:
    """From one spot to another of the same loop, with the material on the left."""
    stretches, curve, t = [], first.curve, first.t
    while curve != last.curve or t > last.t:
        stretches.append(Stretch(curve, t))
        curve, t = int(boundary.following[curve]), 0.0
    return tuple(stretch for stretch in [*stretches, Stretch(curve, t, last.t)] if stretch.last > stretch.first)


def _length(stretches: tuple[Stretch, ...], boundary: Boundary) -> float:
    points = [boundary.curves[s.curve].at(np.linspace(s.first, s.last, 200)) for s in stretches]
    return sum(float(np.abs(np.diff(z)).sum()) for z in points)
