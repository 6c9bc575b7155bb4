"""A plate with its cracks, loads and supports put in place: what the mesher and the growth loop work on."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from .borders import RegionMap
from .boundary import Boundary
from .curves import Curve, Polyline
from .locations import Location
from .segments import project_to_segments
from .similarity import Similarity
from .symmetry import MirrorPlane, Symmetry

CrackEnd = tuple[int, int]
"""A crack's index, and 0 for its first point or -1 for its last."""

CURLED_BACK = 0.25
"""A segment is an obstacle to its own tip when it is nearer than this fraction of the way to it along the crack.

Any value well below 1 serves: it keeps the segments just behind the tip from counting.
"""


class TipImage(NamedTuple):
    """A tip of the whole body that mirrors a modelled one, and the map from that one to it."""

    tip: CrackEnd
    map: Similarity


@dataclass(frozen=True, eq=False)
class PlateLayout:
    """A plate's edges and cracks, and where its loads and supports act, in the order in which the part lists them.

    `tips` are the crack ends in the material. The junctions are where a crack meets an edge or another crack.

    With a `symmetry`, all is the whole body's but for `tips`. Those are the modelled ones, and their images grow with
    them.
    """

    boundary: Boundary
    cracks: tuple[Polyline, ...]
    tips: tuple[CrackEnd, ...]
    junctions: tuple[complex, ...]
    loads: tuple[Location, ...]
    supports: tuple[Location, ...]
    warnings: tuple[str, ...] = ()
    regions: RegionMap | None = None
    symmetry: Symmetry | None = None
    tip_images: dict[CrackEnd, tuple[TipImage, ...]] = field(default_factory=dict)

    @property
    def whole(self) -> Self:
        """With the tips' images as tips of their own: what is meshed."""
        if self.symmetry is None:
            return self
        images = tuple(image.tip for tip in self.tips for image in self.tip_images[tip])
        return replace(self, tips=self.tips + images, symmetry=None, tip_images={})

    def tip_count(self, crack: int) -> int:
        """How many tips the crack has in the whole body."""
        return sum(index == crack for index, _ in self.whole.tips)

    def mirror_under(self, tip: CrackEnd) -> MirrorPlane | None:
        """The mirror plane on which the tip lies, if any."""
        near = self.symmetry.planes_near(self.position(tip), self.boundary.touching) if self.symmetry else []
        return near[0] if near else None

    @property
    def borders(self) -> list[Curve]:
        """The curves between regions."""
        return self.regions.curves if self.regions else []

    @property
    def curves(self) -> list[Curve]:
        """All that the mesh follows: the boundary's curves, then the cracks, then the borders."""
        return [*self.boundary.curves, *self.cracks, *self.borders]

    @property
    def first_border(self) -> int:
        """Its index in `curves`."""
        return len(self.boundary.curves) + len(self.cracks)

    @cached_property
    def border_junctions(self) -> list[complex]:
        """Where borders end, and where cracks meet them."""
        if self.regions is None:
            return []
        return [*self.regions.junctions, *(z for crack in self.cracks for z in self.regions.crossings_of(crack))]

    def border_distance(self, tip: CrackEnd) -> float:
        """From a tip to the nearest border, or to the end of the one that it lies along. It may be infinite."""
        return self.regions.distance_from(self.position(tip), self.direction(tip)) if self.regions else np.inf

    def interface_under(self, tip: CrackEnd) -> int | None:
        """The index of the border that a tip lies along, if it does."""
        return self.regions.interface_under(self.position(tip), self.direction(tip)) if self.regions else None

    def sides(self, z: complex, direction: complex) -> tuple[int, int]:
        """The regions to the left and to the right of a tip. They differ only on an interface."""
        return self.regions.sides_of(z, direction) if self.regions else (0, 0)

    def points_from(self, tip: CrackEnd) -> np.ndarray:
        """The crack's points, starting from this end."""
        points = self.cracks[tip[0]].points
        return points[::-1] if tip[1] else points

    def position(self, tip: CrackEnd) -> complex:
        """Where this end is."""
        return complex(self.points_from(tip)[0])

    def direction(self, tip: CrackEnd) -> complex:
        """The unit vector along the crack, out of the tip."""
        here, before = self.points_from(tip)[:2]
        return complex((here - before) / abs(here - before))

    def obstacles(self, tip: CrackEnd) -> tuple[np.ndarray, np.ndarray]:
        """The segments of crack that this tip could run into: of other cracks, and its own where it has curled back."""
        own = self.points_from(tip)
        along_crack = np.cumsum(np.abs(np.diff(own)))[:-1]
        curled = project_to_segments(own[0], own[1:-1], own[2:])[1] < CURLED_BACK * along_crack
        others = [crack.points for index, crack in enumerate(self.cracks) if index != tip[0]]
        return (
            np.concatenate([own[1:-1][curled], *(points[:-1] for points in others)]),
            np.concatenate([own[2:][curled], *(points[1:] for points in others)]),
        )

    def nearest_obstacle(self, tip: CrackEnd) -> complex:
        """The nearest point of an edge, a hole or another crack."""
        z = self.position(tip)
        start, end = self.obstacles(tip)
        on_cracks = start + project_to_segments(z, start, end)[0] * (end - start)
        points = np.append(on_cracks, self.boundary.nearest(z).z)
        return complex(points[np.argmin(np.abs(points - z))])

    @cached_property
    def clearance(self) -> dict[CrackEnd, float]:
        """Each tip's distance from its nearest obstacle."""
        return {tip: abs(self.nearest_obstacle(tip) - self.position(tip)) for tip in self.tips}

    @property
    def load_and_support_points(self) -> list[complex]:
        """Where point forces and point supports act."""
        locations = self.loads + self.supports
        return [where.point for where in locations if where.point is not None and not where.spans]

    @property
    def wedge_points(self) -> list[complex]:
        """Those of them that are on a crack."""
        return [where.wedge.z for where in self.loads if where.wedge]

    @property
    def held_places(self) -> list[Location]:
        """Those of the supports and the grips."""
        return [*self.supports, *(where for where in self.loads if where.grip)]

    def is_reentrant(self, junction: complex) -> bool:
        """Whether two cracks may leave a corner here: one ends on an end of the other."""
        ends = np.array([crack.points[[0, -1]] for crack in self.cracks])
        return bool((np.abs(ends - junction) <= self.boundary.touching).sum() > 1)

    def extended(self, tip: CrackEnd, z: complex, joined: bool = False) -> Self:
        """The layout with one tip grown to `z`. If it has `joined` an edge or a crack there, it is a tip no more."""
        if not joined and (plane := self.mirror_under(tip)):
            z = plane.projection(z)
        layout = self._with_end_at(tip, z, joined)
        for image in self.tip_images.get(tip, ()):
            layout = layout._with_end_at(image.tip, image.map.point(z), joined)
        return layout

    def _with_end_at(self, tip: CrackEnd, z: complex, joined: bool) -> Self:
        points = self.points_from(tip)
        if abs(z - points[0]) > self.boundary.tolerance:
            points = np.concatenate([[z], points])
        cracks = list(self.cracks)
        cracks[tip[0]] = Polyline(points[::-1] if tip[1] else points)
        if not joined:
            return replace(self, cracks=tuple(cracks))
        others = (other for other in self.tips if other != tip)
        tips = tuple(other for other in others if abs(self.position(other) - z) > self.boundary.touching)
        return replace(self, cracks=tuple(cracks), tips=tips, junctions=(*self.junctions, z))

    @cached_property
    def is_severed(self) -> bool:
        """Whether cracks and edges close a circuit, which cuts a piece loose."""
        # Number the cracks and then the loops, and merge the numbers of those that a junction connects.
        component = list(range(len(self.cracks) + len(self.boundary.loops)))
        within = self.boundary.touching
        for index, z in enumerate(self.junctions):
            if any(abs(z - earlier) <= within for earlier in self.junctions[:index]):
                continue
            meeting = [component[i] for i, crack in enumerate(self.cracks) for _ in crack.parameters_near(z, within)]
            on_edge = self.boundary.point_on_edge(z)
            if on_edge is not None:
                meeting.append(component[len(self.cracks) + self.boundary.loop_of[on_edge.curve]])
            if len(set(meeting)) < len(meeting):  # two of them were connected already
                return True
            component = [meeting[0] if number in meeting else number for number in component]
        return False
