"""Mirror planes, and the images of the modelled part that make up the whole body."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .segments import cross
from .similarity import Similarity


def unit_vector(angle: float) -> complex:
    """Exact at right angles, so that a tip on an axis has a coordinate of zero."""
    return complex(round(math.cos(angle), 15), round(math.sin(angle), 15))


class MirrorPlane(NamedTuple):
    """The line through `origin` along the unit `direction`, with the modelled part on its left."""

    origin: complex
    direction: complex

    def height(self, z: Any) -> Any:
        """The distance from it, positive on the modelled side."""
        return cross(self.direction, z - self.origin)

    def projection(self, z: Any) -> Any:
        return z - 1j * self.direction * self.height(z)


@dataclass(frozen=True)
class Symmetry:
    """One plane, or two with the same origin that bound one of an even number of equal `sectors`."""

    planes: tuple[MirrorPlane, ...]
    sectors: int

    @cached_property
    def images(self) -> tuple[Similarity, ...]:
        """The map from the modelled part to each of the other sectors."""
        origin, direction = self.planes[0]
        count = self.sectors // 2
        turns = [unit_vector(math.tau * index / count) for index in range(count)]
        reflections = [Similarity.about(origin, turn * direction**2, reflects=True) for turn in turns]
        return *reflections, *(Similarity.about(origin, turn) for turn in turns[1:])

    def depth(self, z: Any) -> Any:
        """The distance from the nearest plane within the modelled sector. It is negative in the others."""
        return np.min([plane.height(z) for plane in self.planes], axis=0)

    def planes_near(self, z: complex, within: float) -> list[MirrorPlane]:
        return [plane for plane in self.planes if abs(plane.height(z)) <= within]

    def snapped(self, z: complex, within: float) -> complex:
        """The point, moved onto the planes that it is so near to."""
        near = self.planes_near(z, within)
        if len(near) > 1 and abs(z - near[0].origin) <= self.sectors * within:
            return near[0].origin
        return near[0].projection(z) if near else z

    def sector_maps(self, z: np.ndarray) -> list[tuple[Similarity, np.ndarray]]:
        """The map to each sector, the modelled one included, and a mask of the points that lie there."""
        maps = Similarity(), *self.images
        sector = np.argmax([self.depth(image.source(z)) for image in maps], axis=0)
        return [(image, sector == index) for index, image in enumerate(maps)]

    def folded(self, z: Any) -> Any:
        """The points of the modelled sector whose images these are."""
        return sum(image.source(z) * is_there for image, is_there in self.sector_maps(z))
