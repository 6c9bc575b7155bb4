"""The web of elements round a tip: quarter-point triangles at its heart, and rings that widen outwards."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...model.geometry.layout import CrackEnd, PlateLayout
from ...model.geometry.segments import project_to_segments

SECTORS = 12  # elements round the tip
CORE = 0.1  # the quarter-point elements' length, over the rosette's radius
RING_RATIO = 2.2  # of one ring's radius to the next
REACH = 0.7  # the rosette's radius, over the room that there is


@dataclass(frozen=True)
class Rosette:
    """A disc in which the crack is straight and nothing else intrudes."""

    tip: CrackEnd
    centre: complex
    direction: complex
    radius: float
    refine: float

    @property
    def sectors(self) -> int:
        return 2 * round(SECTORS / 2 * self.refine)

    @property
    def pitch(self) -> float:
        """An element's width over its distance from the tip."""
        return 2 * math.pi / self.sectors

    def ring(self, radius: np.ndarray | float, shift: np.ndarray | float = 0.0) -> np.ndarray:
        """Points anticlockwise from the crack, turned by `shift` sectors."""
        return self.centre - self.direction * radius * np.exp(1j * self.pitch * (np.arange(self.sectors) + shift))

    @property
    def radii(self) -> np.ndarray:
        """From the outermost ring inwards. The core shrinks fast enough to keep the error of fourth order."""
        core = CORE / max(self.refine, 1) ** 3
        layers = max(math.ceil(self.refine * math.log(1 / core) / math.log(RING_RATIO) - 0.5), 3)
        return self.radius * core ** (np.arange(layers + 1) / layers)

    @property
    def points(self) -> np.ndarray:
        return np.append(self.ring(self.radii[:, None]), self.centre)

    @property
    def triangles(self) -> np.ndarray:
        """Anticlockwise, in the numbering of `points`. The last `sectors` of them start at the tip."""
        return _triangles(self.sectors, len(self.radii))


@cache
def _triangles(sectors: int, rings: int) -> np.ndarray:
    triangles = []
    for ring in range(rings - 1):
        for sector in range(sectors):
            a, b = ring * sectors + sector, ring * sectors + (sector + 1) % sectors
            c, d = b + sectors, a + sectors
            # Diagonals alternate, so the web is its own mirror image about the crack.
            triangles += [(a, b, c), (a, c, d)] if (sector + ring) % 2 else [(a, b, d), (b, c, d)]
    last = (rings - 1) * sectors
    return np.array(triangles + [(last + sectors, last + k, last + (k + 1) % sectors) for k in range(sectors)])


def rosette(layout: PlateLayout, tip: CrackEnd, refine: float) -> Rosette:
    points, direction = layout.points_from(tip), layout.direction(tip)
    centre = complex(points[0])
    chords = -np.diff(points)
    straight = int(np.argmax(np.append(np.abs(np.angle(chords / direction)) > 1e-7, True)))
    clearance = layout.clearance[tip]
    room = min(
        clearance,
        abs(points[straight] - centre),
        project_to_segments(centre, points[straight:-1], points[straight + 1 :])[1].min(initial=np.inf),
        *(abs(z - centre) for z in layout.junctions),
        *(abs(layout.position(other) - centre) / 2 for other in layout.tips if other != tip),
        # The faces' opening is extrapolated as a smooth curve, which it isn't beside a concentrated load.
        *(max(abs(z - centre) / 2, 0.01 * clearance) for z in layout.load_and_support_points),
        *(abs(z - centre) / 2 for place in layout.loads + layout.supports for z in place.ends),
    )
    return Rosette(tip, centre, direction, REACH * room, refine)
