"""The edges of a plate: what is near them, what is inside them, and where a line meets them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import InputError
from .curves import Line, Loop
from .segments import close_pairs, cross, foot, meet, place, separation


@dataclass(frozen=True)
class Spot:
    """The point `z` of the boundary, at parameter `t` of a curve, and its `distance` from the point asked about."""

    curve: int
    t: float
    z: complex
    distance: float


class Boundary:
    """The outline and the holes, each with the material on its left. Chords stand in for curves in first searches."""

    def __init__(self, loops: tuple[Loop, ...]) -> None:
        self.loops = loops
        self.curves = [curve for loop in loops for curve in loop.curves]
        counts = np.array([len(loop.curves) for loop in loops])
        self.loop_of = np.repeat(np.arange(len(loops)), counts)
        self.following = _following(self.loop_of)
        self.curve_of = np.repeat(np.arange(len(self.curves)), [len(curve.samples) - 1 for curve in self.curves])
        self.t_start = np.concatenate([curve.samples[:-1] for curve in self.curves])
        self.t_end = np.concatenate([curve.samples[1:] for curve in self.curves])
        self.start = np.concatenate([loop.polygon for loop in loops])
        self.end = self.start[_following(self.loop_of[self.curve_of])]
        self.middle = np.concatenate([curve.at((curve.samples[1:] + curve.samples[:-1]) / 2) for curve in self.curves])
        self.sagitta = foot(self.middle, self.start, self.end)[1]
        outline = loops[0].polygon
        self.size = float(np.abs(outline - outline[np.argmax(np.abs(outline - outline[0]))]).max())
        self.tolerance = 1e-10 * self.size + 1e-14 * float(np.abs(outline).max())
        """Points closer than this are one point."""
        self.touching = 10 * self.tolerance
        """A point this near to a curve is on it. The one limit for mouths, junctions and the mesh alike."""
        self.lengths = np.bincount(self.curve_of, np.abs(self.end - self.start))
        self.axis = complex(np.sign(self.end[0] - self.start[0]))
        """A direction that turns with the plate."""
        self._spots: dict[complex, Spot | None] = {}

    @cached_property
    def area(self) -> float:
        """Of the material, with a parabola along each chord."""
        origin = self.start[0]
        polygons = cross(self.start - origin, self.end - origin).sum() / 2
        return float(polygons + 2 / 3 * cross(self.middle - self.start, self.end - self.start).sum())

    @cached_property
    def corners(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The re-entrant corners: where they are, their longer edge, and the angle that the material fills."""
        arriving = np.array([curve.velocity(1.0) for curve in self.curves])
        leaving = np.array([curve.velocity(0.0) for curve in self.curves])[self.following]
        angle = np.pi - np.angle(leaving / arriving)
        z = np.array([curve.at(1.0) for curve in self.curves])
        sharp = angle > np.pi + 1e-3
        return z[sharp], np.maximum(self.lengths, self.lengths[self.following])[sharp], angle[sharp]

    def spot(self, z: complex) -> Spot | None:
        """Where `z` is on the boundary, if it is. Remembered, since every step asks about the same few points."""
        if z not in self._spots:
            found = self.nearest(z)
            self._spots[z] = found if found.distance <= self.touching else None
        return self._spots[z]

    def check(self) -> None:
        """Refuse loops that cross or touch, and holes that aren't in the material."""

        def key(loop: int) -> str:
            return f"holes[{loop}]" if loop else "outline"

        loop_of = self.loop_of[self.curve_of]
        following = _following(loop_of)
        i, j = close_pairs(self.start, self.end, 100 * self.tolerance)
        for a, b in zip(i, j):
            if following[a] != b and following[b] != a:
                other = "itself" if loop_of[a] == loop_of[b] else key(loop_of[a]).replace("outline", "the outline")
                share = meet(self.start[b], self.end[b], self.start[a], self.end[a])
                where = self.start[b] + (share if 0 <= share <= 1 else 0) * (self.end[b] - self.start[b])
                raise InputError(key(loop_of[b]), f"crosses or touches {other} near {place(where)}")
        firsts = np.array([loop.polygon[0] for loop in self.loops])
        for index, loop in enumerate(self.loops):
            if abs(loop.area) < (1000 * self.tolerance) ** 2 or len(loop.polygon) < 3:
                raise InputError(key(index), "encloses no area")
            if index and not self.loops[0].contains(firsts[index]):
                raise InputError(key(index), "lies outside the outline")
            reach = np.abs(loop.polygon - firsts[index]).max()
            for near in np.flatnonzero(np.abs(firsts - firsts[index]) <= reach).tolist() if index else ():
                if near not in (0, index) and loop.contains(firsts[near]):
                    raise InputError(key(near), f"lies inside {key(index)}")

    def nearest(self, z: complex) -> Spot:
        distance = foot(z, self.start, self.end)[1]
        candidates = distance - 1.5 * self.sagitta <= (distance + 1.5 * self.sagitta).min()
        spots = []
        for index in np.unique(self.curve_of[candidates]).tolist():
            t = self.curves[index].nearest(z)
            on_curve = complex(self.curves[index].at(t))
            spots.append(Spot(index, t, on_curve, abs(on_curve - z)))
        return min(spots, key=lambda spot: spot.distance)

    def contains(self, z: complex) -> bool:
        """Whether `z` is in the material."""
        spot = self.nearest(z)
        curve = self.curves[spot.curve]
        if 1e-9 < spot.t < 1 - 1e-9 and not isinstance(curve, Line):
            return bool(cross(curve.velocity(spot.t), z - spot.z) > 0)
        return self.loops[0].contains(z) and not any(hole.contains(z) for hole in self.loops[1:])

    def crossings(self, a: complex, b: complex) -> np.ndarray:
        """The shares of the way from `a` to `b` at which the boundary is met, in order."""
        shares = [np.zeros(0)]
        for chord in np.flatnonzero(separation(a, b, self.start, self.end) <= 1.5 * self.sagitta + self.tolerance):
            points = self.curves[self.curve_of[chord]].at(np.linspace(self.t_start[chord], self.t_end[chord], 129))
            shares.append(meet(a, b, points[:-1], points[1:]))
        found = np.sort(np.concatenate(shares))
        return found[(found >= 0) & (found <= 1)]


def _following(group: np.ndarray) -> np.ndarray:
    """The index of the next item, where each run of equal `group` closes on itself."""
    following = np.arange(1, len(group) + 1)
    firsts = np.flatnonzero(np.diff(group, prepend=-1))
    following[np.r_[firsts[1:], len(group)] - 1] = firsts
    return following
