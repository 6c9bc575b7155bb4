"""The edges of a plate: what is near them, what is inside them, and where a line meets them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from .curves import Line, Loop
from .segments import close_pairs, cross, format_point, line_crossings, project_to_segments, segment_distances

# Two points are one within the sum of these. Both are far below any real feature, and well above round-off.
TOLERANCE_OF_SIZE = 1e-10
TOLERANCE_OF_COORDINATES = 1e-14  # for a plate that lies far from the origin

# Multiples of that tolerance. They need only be well apart, and in this order.
ON_CURVE = 10  # a point this near to a curve is on it
EDGES_TOUCH = 100  # two edges this near to each other touch
SMALLEST_LOOP = 1000  # a loop with less area than a square of this side encloses nothing

SLIT_END_SHARE = 1e-5
"""The least share of `EDGES_TOUCH` that holds between the faces at a slit's end. It is still above round-off."""
SAGITTA_MARGIN = 1.5
"""How far a curve may stray from a chord, in sagittas: its farthest point need not be the middle one."""
SMOOTH_TURN = 1e-3
"""The turn in radians below which two curves join smoothly. It allows for a drawing's rounded coordinates."""
CROSSING_SAMPLES = 129
"""The points into which a chord's piece of curve is divided to find a crossing. More are more exact, and slower."""
_AT_END = 1e-9  # a parameter this near to 0 or 1 is at a corner, where one tangent doesn't tell the sides apart


@dataclass(frozen=True)
class BoundaryPoint:
    """The point `z` of the boundary, at parameter `t` of a curve, and its `distance` from the point asked about."""

    curve: int
    t: float
    z: complex
    distance: float


class ReentrantCorners(NamedTuple):
    """For each corner: where it is, the length of its longer edge, and the angle that the material fills (radians)."""

    z: np.ndarray
    edge_length: np.ndarray
    angle: np.ndarray


class Boundary:
    """The outline and the holes, each with the material on its left. Chords stand in for curves in first searches."""

    def __init__(self, loops: tuple[Loop, ...]) -> None:
        self.loops = loops
        self.curves = [curve for loop in loops for curve in loop.curves]

        # For each curve: its loop, and the curve that comes after it.
        self.loop_of = np.repeat(np.arange(len(loops)), [len(loop.curves) for loop in loops])
        self.next_curve = _next_in_loop(self.loop_of)

        # For each chord: its curve, its ends, the curve's point half way between them, and that point's distance.
        self.curve_of = np.repeat(np.arange(len(self.curves)), [len(curve.samples) - 1 for curve in self.curves])
        self.t_start = np.concatenate([curve.samples[:-1] for curve in self.curves])
        self.t_end = np.concatenate([curve.samples[1:] for curve in self.curves])
        self.start = np.concatenate([loop.polygon for loop in loops])
        self.end = self.start[_next_in_loop(self.loop_of[self.curve_of])]
        self.middle = np.concatenate([loop.middles for loop in loops])
        self.sagitta = project_to_segments(self.middle, self.start, self.end)[1]

        outline = loops[0].polygon
        farthest = outline[np.argmax(np.abs(outline - outline[0]))]
        self.size = float(np.abs(outline - farthest).max())
        """About the outline's diameter."""
        self.tolerance = TOLERANCE_OF_SIZE * self.size + TOLERANCE_OF_COORDINATES * float(np.abs(outline).max())
        """Points closer than this are one point."""
        self.touching = ON_CURVE * self.tolerance
        """A point this near to a curve is on it. The one limit for mouths, junctions and the mesh alike."""
        self.lengths = np.bincount(self.curve_of, np.abs(self.end - self.start))
        """Each curve's length."""
        self.axis = complex(np.sign(self.end[0] - self.start[0]))
        """A direction that turns with the plate."""
        self._known_points: dict[complex, BoundaryPoint | None] = {}

    @cached_property
    def area(self) -> float:
        """The material's area, with a parabola along each chord."""
        return sum(loop.area for loop in self.loops)

    @cached_property
    def reentrant_corners(self) -> ReentrantCorners:
        """The corners at which the material fills more than half a turn, so that the stress is singular."""
        arriving = np.array([curve.velocity(1.0) for curve in self.curves])
        leaving = np.array([curve.velocity(0.0) for curve in self.curves])[self.next_curve]
        angle = np.pi - np.angle(leaving / arriving)
        z = np.array([curve.at(1.0) for curve in self.curves])
        longer_edge = np.maximum(self.lengths, self.lengths[self.next_curve])
        reentrant = angle > np.pi + SMOOTH_TURN
        return ReentrantCorners(z[reentrant], longer_edge[reentrant], angle[reentrant])

    def point_on_edge(self, z: complex) -> BoundaryPoint | None:
        """Where `z` is on the boundary, if it is. Remembered, since every step asks about the same few points."""
        if z not in self._known_points:
            found = self.nearest(z)
            self._known_points[z] = found if found.distance <= self.touching else None
        return self._known_points[z]

    def check(self) -> None:
        """Refuse loops that cross or touch, and holes that aren't in the material."""
        self._check_no_crossing()
        first_points = np.array([loop.polygon[0] for loop in self.loops])
        for index, loop in enumerate(self.loops):
            if abs(loop.area) < (SMALLEST_LOOP * self.tolerance) ** 2 or len(loop.polygon) < 3:
                raise InputError(_loop_key(index), "encloses no area")
            if index > 0:
                self._check_hole(index, first_points)

    def _check_no_crossing(self) -> None:
        loop_of_chord = self.loop_of[self.curve_of]
        next_chord = _next_in_loop(loop_of_chord)
        for i, j in zip(*close_pairs(self.start, self.end, EDGES_TOUCH * self.tolerance)):
            if next_chord[i] == j or next_chord[j] == i or not self._curves_touch(i, j):
                continue
            if loop_of_chord[i] == loop_of_chord[j]:
                other = "itself"
            else:
                other = _loop_key(loop_of_chord[i]).replace("outline", "the outline")
            fraction = line_crossings(self.start[j], self.end[j], self.start[i], self.end[i])
            if not 0 <= fraction <= 1:
                fraction = 0
            where = self.start[j] + fraction * (self.end[j] - self.start[j])
            cause = f"crosses or touches {other} near {format_point(where)}"
            if other == "itself" and self._run_opposite(i, j):
                cause += "; give a slit of no width as a crack"
            raise InputError(_loop_key(loop_of_chord[j]), cause)

    def _curves_touch(self, i: int, j: int) -> bool:
        """Whether the curves along two close chords touch. The faces of a thin slit only seem to."""
        limit = EDGES_TOUCH * self.tolerance
        # Towards a slit's end its faces close in on each other, so the limit shrinks with the way round that end.
        limit *= np.clip(self._way_between(i, j) / self.size, SLIT_END_SHARE, 1)
        first, second = self._points_along(i), self._points_along(j)
        start, end = np.r_[first[:-1], second[:-1]], np.r_[first[1:], second[1:]]
        one, other = close_pairs(start, end, limit)
        return bool(((one < len(first) - 1) & (other >= len(first) - 1)).any())

    def _run_opposite(self, i: int, j: int) -> bool:
        """Whether two chords are parallel and opposed, as a slit's faces are."""
        return bool(abs(np.angle((self.start[i] - self.end[i]) * np.conj(self.end[j] - self.start[j]))) < SMOOTH_TURN)

    def _way_between(self, i: int, j: int) -> float:
        """The way along their loop from one of the chords i < j to the other, and over the shorter."""
        loop_of_chord = self.loop_of[self.curve_of]
        if loop_of_chord[i] != loop_of_chord[j]:
            return np.inf
        lengths = np.abs(self.end - self.start)
        one_way = lengths[i + 1 : j].sum()
        other_way = lengths[loop_of_chord == loop_of_chord[i]].sum() - lengths[i : j + 1].sum()
        return float(min(one_way, other_way) + min(lengths[i], lengths[j]))

    def _points_along(self, chord: int) -> np.ndarray:
        """The piece of curve that a chord stands for, as a fine polyline."""
        t = np.linspace(self.t_start[chord], self.t_end[chord], CROSSING_SAMPLES)
        return self.curves[self.curve_of[chord]].at(t)

    def _check_hole(self, index: int, first_points: np.ndarray) -> None:
        """No loops cross, so one point of each tells which lies inside which."""
        hole, own_point = self.loops[index], first_points[index]
        if not self.loops[0].contains(own_point):
            raise InputError(_loop_key(index), "lies outside the outline")
        reach = np.abs(hole.polygon - own_point).max()
        for other in np.flatnonzero(np.abs(first_points - own_point) <= reach).tolist():
            if other not in (0, index) and hole.contains(first_points[other]):
                raise InputError(_loop_key(other), f"lies inside {_loop_key(index)}")

    def nearest(self, z: complex) -> BoundaryPoint:
        """The boundary's nearest point to `z`."""
        distance = project_to_segments(z, self.start, self.end)[1]
        margin = SAGITTA_MARGIN * self.sagitta
        may_be_nearest = distance - margin <= (distance + margin).min()
        candidates = []
        for index in np.unique(self.curve_of[may_be_nearest]).tolist():
            t = self.curves[index].nearest(z)
            on_curve = complex(self.curves[index].at(t))
            candidates.append(BoundaryPoint(index, t, on_curve, abs(on_curve - z)))
        return min(candidates, key=lambda candidate: candidate.distance)

    def contains(self, z: complex) -> bool:
        """Whether `z` is in the material."""
        nearest = self.nearest(z)
        curve = self.curves[nearest.curve]
        if _AT_END < nearest.t < 1 - _AT_END and not isinstance(curve, Line):  # the polygons are too coarse here
            return bool(cross(curve.velocity(nearest.t), z - nearest.z) > 0)
        return self.loops[0].contains(z) and not any(hole.contains(z) for hole in self.loops[1:])

    def crossings(self, a: complex, b: complex) -> np.ndarray:
        """The fractions of the way from `a` to `b` at which the boundary is met, in order."""
        fractions = [np.zeros(0)]
        near = segment_distances(a, b, self.start, self.end) <= SAGITTA_MARGIN * self.sagitta + self.tolerance
        for chord in np.flatnonzero(near).tolist():
            points = self._points_along(chord)
            fractions.append(line_crossings(a, b, points[:-1], points[1:]))
        found = np.sort(np.concatenate(fractions))
        return found[(found >= 0) & (found <= 1)]


def _loop_key(loop: int) -> str:
    """A loop's key in the case file."""
    return f"holes[{loop}]" if loop else "outline"


def _next_in_loop(group: np.ndarray) -> np.ndarray:
    """The index of the next item, where each run of equal `group` closes on itself."""
    following = np.arange(1, len(group) + 1)
    firsts = np.flatnonzero(np.diff(group, prepend=-1))
    following[np.r_[firsts[1:], len(group)] - 1] = firsts
    return following
