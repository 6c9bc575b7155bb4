"""A mesh as flat faces on the page: a plate's elements, or the sides of a solid's bricks that can be seen."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..fields import FieldArrays
from ..sketch import points
from .views import Box

# Corners and mid-side nodes in turn, in VTK's numbering. A brick's sides run anticlockwise, seen from outside.
_TRIANGLE = [0, 3, 1, 4, 2, 5]
_BRICK = [
    [0, 11, 3, 10, 2, 9, 1, 8],
    [4, 12, 5, 13, 6, 14, 7, 15],
    [0, 8, 1, 17, 5, 12, 4, 16],
    [1, 9, 2, 18, 6, 13, 5, 17],
    [2, 10, 3, 19, 7, 14, 6, 18],
    [3, 11, 0, 16, 4, 15, 7, 19],
]
_SPLITS = {
    6: [[5, 0, 1], [1, 2, 3], [3, 4, 5], [1, 3, 5]],
    8: [[7, 0, 1], [1, 2, 3], [3, 4, 5], [5, 6, 7], [1, 3, 5], [5, 7, 1]],
}
_TO_EYE = np.array([-0.5, -0.45, -0.74])
"""From the corner where the two planes of symmetry meet the cracked surface."""


@dataclass(frozen=True)
class Faces:
    """Each row of `rims` lists a face's nodes, whose places are `z`. Later faces cover earlier ones."""

    z: np.ndarray
    rims: np.ndarray
    light: np.ndarray

    @property
    def polygons(self) -> np.ndarray:
        return self.z[self.rims]

    @property
    def triangles(self) -> np.ndarray:
        return self.rims[:, _SPLITS[self.rims.shape[1]]].reshape(-1, 3)

    def within(self, box: Box) -> Self:
        x, y = self.polygons.real, self.polygons.imag
        seen = (x.max(axis=1) > box.low.real) & (x.min(axis=1) < box.high.real)
        seen &= (y.max(axis=1) > box.low.imag) & (y.min(axis=1) < box.high.imag)
        return replace(self, rims=self.rims[seen], light=self.light[seen])


def plate_faces(nodes: np.ndarray, elements: np.ndarray) -> Faces:
    return Faces(points(nodes), elements[:, _TRIANGLE], np.ones(len(elements)))


def crack_plane(field: FieldArrays) -> Faces:
    rims = field.elements[:, _BRICK].reshape(-1, 8)
    flat = rims[(np.abs(field.nodes[rims, 2]) <= 1e-9 * np.ptp(field.nodes)).all(axis=1)]
    return Faces(points(field.nodes[:, :2]), flat, np.ones(len(flat)))


def oblique(nodes: np.ndarray, elements: np.ndarray) -> Faces:
    """The outer faces that look towards the eye, from far to near. Depth runs down the page."""
    rims = elements[:, _BRICK].reshape(-1, 8)
    _, first, count = np.unique(np.sort(rims, axis=1), axis=0, return_index=True, return_counts=True)
    outer = first[count == 1]
    at = nodes[rims[outer]]
    normal, centre = np.cross(at[:, 4] - at[:, 0], at[:, 6] - at[:, 2]), at.mean(axis=1)
    eye = _TO_EYE / np.linalg.norm(_TO_EYE)
    seen = np.flatnonzero(normal @ eye > 0)
    seen = seen[np.argsort(centre[seen] @ eye)]
    right = np.cross(eye, [0, 1, 0]) / np.hypot(eye[0], eye[2])
    upward = -normal[seen, 1] / np.linalg.norm(normal[seen], axis=1)
    z = nodes @ right + 1j * (nodes @ np.cross(eye, right))
    return Faces(z, rims[outer[seen]], 0.92 + 0.08 * upward)
