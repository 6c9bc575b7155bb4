"""Which region each point of a plate is in, and the borders that the mesh must follow between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from .boundary import Boundary
from .crossings import Chords, crossings
from .curves import Curve, Line, Polyline
from .segments import cross, line_crossings, project_to_segments, segment_distances
from .symmetry import Symmetry

ROUNDING = 1e-5
"""Outlines this near to each other, over the size of the smallest, are meant to coincide. Five figures give that."""
PROBE_SHARES = (0.5, 0.21, 0.83)
"""The places along a curve at which its two sides are looked at. More than one, since it may graze another."""
PARALLEL = 1e-6
"""The sine of the angle within which a crack runs along a border."""


@dataclass(frozen=True)
class CurvePart(Curve):
    """A curve between two of its parameters."""

    whole: Curve
    first: float
    last: float

    def at(self, t: Any) -> Any:
        return self.whole.at(self.first + t * (self.last - self.first))

    def reversed(self) -> Self:
        return replace(self, first=self.last, last=self.first)


class Border(NamedTuple):
    """A smooth curve with one region all along each side. Borders that meet have the very same point as an end."""

    curve: Curve
    start: complex
    end: complex
    left: int
    right: int


class RegionMap:
    """Region 0 is the plate's own, and region n is inside the nth of the `outlines`, unless a later one covers it."""

    def __init__(self, plate: Boundary, outlines: Sequence[Boundary], symmetry: Symmetry | None = None) -> None:
        """With a `symmetry`, the outlines count within the modelled sector, and the other sectors mirror it."""
        self.plate = plate
        self.outlines = outlines
        self.symmetry = symmetry
        self.rounding = ROUNDING * min(shape.size for shape in (plate, *outlines))
        self.borders: list[Border] = []
        self._ends: list[complex] = []
        self._known_points: dict[complex, list[tuple[int, float]]] = {}
        curves = [curve for outline in outlines for curve in outline.curves]
        if symmetry:
            curves += [curve.mapped(image) for image in symmetry.images for curve in curves]
        if curves:
            self._find_borders(curves)
        self.curves = [border.curve for border in self.borders]
        self.junctions = list(dict.fromkeys(z for border in self.borders for z in (border.start, border.end)))
        """The borders' ends."""

    def region_at(self, z: complex) -> int:
        """An outline that ends on a mirror plane goes on in its image, so a point there is looked at beside it."""
        if self.symmetry:
            z = complex(self.symmetry.folded(np.array([z]))[0])
            if planes := self.symmetry.planes_near(z, self.rounding):
                inwards = np.sign(sum(1j * plane.direction for plane in planes))
                z += inwards * min(self.rounding, self._distance_from(z) / 2)
        return self._last_outline_round(z)

    def _last_outline_round(self, z: complex) -> int:
        if self.symmetry:
            z = complex(self.symmetry.folded(np.array([z]))[0])
        return next((number for number in range(len(self.outlines), 0, -1) if self.outlines[number - 1].contains(z)), 0)

    @cached_property
    def in_use(self) -> set[int]:
        """The regions that some of the plate is in."""
        if self.borders:
            return {number for border in self.borders for number in (border.left, border.right)}
        edge = self.plate.curves[0]
        return {self.region_at(complex(edge.at(0.5) + 2j * self.rounding * np.sign(edge.velocity(0.5))))}

    @cached_property
    def chords(self) -> Chords:
        return Chords.of(self.curves)

    def places_of(self, z: complex) -> list[tuple[int, float]]:
        """Each border that passes through a point, and its parameter there. Remembered, as every step asks again."""
        if z not in self._known_points:
            places = []
            for index in self.chords.curves_near(z, 2 * self.rounding):
                curve, start, end, *_ = self.borders[index]
                at_ends = [t for t, point in ((0.0, start), (1.0, end)) if abs(point - z) <= self.plate.touching]
                nearest = curve.nearest(z)
                is_on_it = abs(curve.at(nearest) - z) <= self.plate.touching
                places += [(index, t) for t in at_ends or [nearest] * int(is_on_it)]
            self._known_points[z] = places
        return self._known_points[z]

    def interface_under(self, z: complex, direction: complex) -> int | None:
        """The straight border along which a tip lies, if there is one."""
        for index in self.chords.curves_near(z, self.plate.touching) if self.borders else ():
            line = self.curves[index]
            if isinstance(line, Line) and abs(cross(direction, np.sign(line.end - line.start))) < PARALLEL:
                return index
        return None

    def sides_of(self, z: complex, direction: complex) -> tuple[int, int]:
        """The regions to the left and to the right of a tip."""
        index = self.interface_under(z, direction)
        if index is None:
            return (self.region_at(z),) * 2
        _, start, end, left, right = self.borders[index]
        return (left, right) if ((end - start) / direction).real > 0 else (right, left)

    def distance_from(self, z: complex, direction: complex) -> float:
        """From a tip to the nearest border. Of one that it lies along, only the ends count."""
        return self._distance_from(z, self.interface_under(z, direction))

    def _distance_from(self, z: complex, own: int | None = None) -> float:
        if not self.borders:
            return np.inf
        chords = self.chords
        to_chords = np.where(chords.curve == own, np.inf, project_to_segments(z, chords.start, chords.end)[1])
        may_be_nearest = (to_chords - chords.margin <= (to_chords + chords.margin).min()) & (chords.curve != own)
        curves = [self.curves[index] for index in np.unique(chords.curve[may_be_nearest])]
        points = [curve.at(curve.nearest(z)) for curve in curves]
        if own is not None:
            points += [self.borders[own].start, self.borders[own].end]
        return float(np.abs(np.array(points) - z).min())

    def crossings_of(self, crack: Polyline) -> Iterator[complex]:
        """Where a crack crosses a border, joins one or leaves one."""
        if not self.borders:
            return
        chords, touching = self.chords, self.plate.touching
        a, b = crack.points[:-1], crack.points[1:]
        distances = segment_distances(*np.broadcast_arrays(a[:, None], b[:, None], chords.start, chords.end))
        segments, near = np.nonzero(distances <= chords.margin + touching)
        for segment, index in sorted(set(zip(segments.tolist(), chords.curve[near].tolist()))):
            curve, own = self.curves[index], Line(complex(a[segment]), complex(b[segment]))
            if not isinstance(curve, Line):
                yield from crossings(own, [curve], Chords.of([curve]), self.plate.tolerance)
            elif abs(cross(np.sign(own.end - own.start), np.sign(curve.end - curve.start))) >= PARALLEL:
                share = float(line_crossings(own.start, own.end, curve.start, curve.end))
                if np.isfinite(share):
                    yield complex(own.at(min(max(share, 0.0), 1.0)))

    def _find_borders(self, curves: list[Curve]) -> None:
        """Cut each outline wherever it meets another or an edge, and keep the parts that divide two regions."""
        everything = [*self.plate.curves, *curves]
        chords = Chords.of(everything)
        corners = np.array([curve.at(t) for curve in everything for t in (0.0, 1.0)])
        for curve in curves:
            own = Chords.of([curve])
            is_near = project_to_segments(corners[:, None], own.start, own.end)[1] <= own.margin + self.rounding
            points = [*corners[is_near.any(axis=1)], *crossings(curve, everything, chords, self.plate.tolerance)]
            for first, last in pairwise(self._cuts(curve, points)):
                part = CurvePart(curve, first, last)
                if (sides := self._sides(part)) and not self._is_known(part):
                    start, end = self._shared_end(complex(part.at(0.0))), self._shared_end(complex(part.at(1.0)))
                    self.borders.append(
                        Border(Line(start, end) if isinstance(curve, Line) else part, start, end, *sides)
                    )

    def _cuts(self, curve: Curve, points: list[complex]) -> list[float]:
        """The curve's ends, and the parameters of those points that lie on it, each once."""
        on_curve = [t for z in points if abs(curve.at(t := curve.nearest(z)) - z) <= self.rounding]
        cuts = [0.0]
        for t in sorted(on_curve):
            if min(t - cuts[-1], 1 - t) * abs(curve.velocity(t)) > 2 * self.rounding:
                cuts.append(t)
        return [*cuts, 1.0]

    def _sides(self, curve: Curve) -> tuple[int, int] | None:
        """The regions on its left and its right, if they differ and both are in the plate."""
        for share in PROBE_SHARES:
            z, aside = complex(curve.at(share)), complex(2j * self.rounding * np.sign(curve.velocity(share)))
            sides = self._last_outline_round(z + aside), self._last_outline_round(z - aside)
            if sides[0] != sides[1] and self.plate.contains(z + aside) and self.plate.contains(z - aside):
                return sides
        return None

    def _is_known(self, part: Curve) -> bool:
        """Whether another outline has given this border already."""
        points = part.at(np.array(PROBE_SHARES))
        ends = part.at(np.array([0.0, 1.0]))
        return any(
            all(abs(curve.at(curve.nearest(z)) - z) <= 2 * self.rounding for z in points)
            for curve, start, *_ in self.borders
            if np.abs(ends - start).min() <= 4 * self.rounding
        )

    def _shared_end(self, z: complex) -> complex:
        """The end of an earlier border, the plate's corner or the point of its edge that `z` is meant to be."""
        for points in (np.array(self._ends), self.plate.start[self.plate.t_start == 0]):
            if len(points) and np.abs(points - z).min() <= 2 * self.rounding:
                return complex(points[np.abs(points - z).argmin()])
        on_edge = self.plate.nearest(z)
        self._ends.append(on_edge.z if on_edge.distance <= 2 * self.rounding else z)
        return self._ends[-1]
