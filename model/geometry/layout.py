"""A plate with its cracks, loads and supports put in place: what the mesher and the growth loop work on."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .boundary import Boundary
from .curves import Polyline
from .places import Place
from .segments import foot

End = tuple[int, int]
"""A crack's index, and 0 for its first point or -1 for its last."""

CURLED_BACK = 0.25
"""A segment is an obstacle to its own tip when it is nearer than this fraction of the way to it along the crack.

Any value well below 1 serves: it keeps the segments just behind the tip from counting.
"""


@dataclass(frozen=True, eq=False)
class Layout:
    """A plate's edges and cracks, and where its loads and supports act, in the order in which the part lists them.

    `tips` are the crack ends in the material. The junctions are where a crack meets an edge or another crack.
    """

    boundary: Boundary
    cracks: tuple[Polyline, ...]
    tips: tuple[End, ...]
    joints: tuple[complex, ...]
    loads: tuple[Place, ...]
    supports: tuple[Place, ...]
    warnings: tuple[str, ...] = ()

    def behind(self, tip: End) -> np.ndarray:
        """The crack's points, starting from this end."""
        points = self.cracks[tip[0]].points
        return points[::-1] if tip[1] else points

    def position(self, tip: End) -> complex:
        """Where this end is."""
        return complex(self.behind(tip)[0])

    def direction(self, tip: End) -> complex:
        """The unit vector along the crack, out of the tip."""
        here, before = self.behind(tip)[:2]
        return complex((here - before) / abs(here - before))

    def obstacles(self, tip: End) -> tuple[np.ndarray, np.ndarray]:
        """The segments of crack that this tip could run into: of other cracks, and its own where it has curled back."""
        own = self.behind(tip)
        along_crack = np.cumsum(np.abs(np.diff(own)))[:-1]
        curled = foot(own[0], own[1:-1], own[2:])[1] < CURLED_BACK * along_crack
        others = [crack.points for index, crack in enumerate(self.cracks) if index != tip[0]]
        return (
            np.concatenate([own[1:-1][curled], *(points[:-1] for points in others)]),
            np.concatenate([own[2:][curled], *(points[1:] for points in others)]),
        )

    def nearest_obstacle(self, tip: End) -> complex:
        """The nearest point of an edge, a hole or another crack."""
        z = self.position(tip)
        start, end = self.obstacles(tip)
        on_cracks = start + foot(z, start, end)[0] * (end - start)
        points = np.append(on_cracks, self.boundary.nearest(z).z)
        return complex(points[np.argmin(np.abs(points - z))])

    @cached_property
    def clearance(self) -> dict[End, float]:
        """Each tip's distance from its nearest obstacle."""
        return {tip: abs(self.nearest_obstacle(tip) - self.position(tip)) for tip in self.tips}

    @property
    def point_places(self) -> list[complex]:
        """Where point forces and point supports act."""
        locations = self.loads + self.supports
        return [where.point for where in locations if where.point is not None and not where.stretches]

    def is_reentrant(self, junction: complex) -> bool:
        """Whether two cracks may leave a corner here: one ends on an end of the other."""
        ends = np.array([crack.points[[0, -1]] for crack in self.cracks])
        return bool((np.abs(ends - junction) <= self.boundary.touching).sum() > 1)

    def extended(self, tip: End, z: complex, joined: bool = False) -> Self:
        """The layout with one tip grown to `z`. If it has `joined` an edge or a crack there, it is a tip no more."""
        points = self.behind(tip)
        if abs(z - points[0]) > self.boundary.tolerance:
            points = np.concatenate([[z], points])
        cracks = list(self.cracks)
        cracks[tip[0]] = Polyline(points[::-1] if tip[1] else points)
        if not joined:
            return replace(self, cracks=tuple(cracks))
        others = (other for other in self.tips if other != tip)
        tips = tuple(other for other in others if abs(self.position(other) - z) > self.boundary.touching)
        return replace(self, cracks=tuple(cracks), tips=tips, joints=(*self.joints, z))

    @cached_property
    def severed(self) -> bool:
        """Whether cracks and edges close a circuit, which cuts a piece loose."""
        # Number the cracks and then the loops, and merge the numbers of those that a junction connects.
        component = list(range(len(self.cracks) + len(self.boundary.loops)))
        within = self.boundary.touching
        for index, z in enumerate(self.joints):
            if any(abs(z - earlier) <= within for earlier in self.joints[:index]):
                continue
            meeting = [component[i] for i, crack in enumerate(self.cracks) for _ in crack.passes(z, within)]
            on_edge = self.boundary.spot(z)
            if on_edge is not None:
                meeting.append(component[len(self.cracks) + self.boundary.loop_of[on_edge.curve]])
            if len(set(meeting)) < len(meeting):  # two of them were connected already
                return True
            component = [meeting[0] if number in meeting else number for number in component]
        return False
