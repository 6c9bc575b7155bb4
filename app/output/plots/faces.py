"""A mesh as flat faces on the page: a plate's elements, or the sides of a solid's bricks that can be seen."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..polylines import to_complex
from .box import Box

# Corners and mid-side nodes in turn, in VTK's numbering. A brick's sides run anticlockwise, seen from outside.
_TRIANGLE_PERIMETER = [0, 3, 1, 4, 2, 5]
_BRICK_SIDES = [
    [0, 11, 3, 10, 2, 9, 1, 8],
    [4, 12, 5, 13, 6, 14, 7, 15],
    [0, 8, 1, 17, 5, 12, 4, 16],
    [1, 9, 2, 18, 6, 13, 5, 17],
    [2, 10, 3, 19, 7, 14, 6, 18],
    [3, 11, 0, 16, 4, 15, 7, 19],
]
# A face of six or eight nodes, cut into linear triangles.
_SUBTRIANGLES = {
    6: [[5, 0, 1], [1, 2, 3], [3, 4, 5], [1, 3, 5]],
    8: [[7, 0, 1], [1, 2, 3], [3, 4, 5], [5, 6, 7], [1, 3, 5], [5, 7, 1]],
}
_TO_VIEWER = np.array([-0.5, -0.45, -0.74])
"""Chosen by eye, to look at the corner where the two planes of symmetry meet the cracked surface."""


@dataclass(frozen=True)
class Faces:
    """Each row of `perimeters` lists the nodes round a face. Later faces cover earlier ones."""

    points: np.ndarray
    """Where each node is on the page."""
    perimeters: np.ndarray
    brightness: np.ndarray

    @property
    def polygons(self) -> np.ndarray:
        return self.points[self.perimeters]

    @property
    def triangles(self) -> np.ndarray:
        nodes_per_face = self.perimeters.shape[1]
        return self.perimeters[:, _SUBTRIANGLES[nodes_per_face]].reshape(-1, 3)

    def within(self, box: Box) -> Self:
        """The faces that reach into `box`."""
        x, y = self.polygons.real, self.polygons.imag
        overlaps = (x.max(axis=1) > box.low.real) & (x.min(axis=1) < box.high.real)
        overlaps &= (y.max(axis=1) > box.low.imag) & (y.min(axis=1) < box.high.imag)
        return replace(self, perimeters=self.perimeters[overlaps], brightness=self.brightness[overlaps])


def plate_faces(nodes: np.ndarray, elements: np.ndarray) -> Faces:
    return Faces(to_complex(nodes), elements[:, _TRIANGLE_PERIMETER], np.ones(len(elements)))


def crack_plane_faces(nodes: np.ndarray, elements: np.ndarray) -> Faces:
    """The bricks' sides that lie in the cracked section, z = 0."""
    sides = _brick_sides(elements)
    is_in_plane = (np.abs(nodes[sides, 2]) <= 1e-9 * np.ptp(nodes)).all(axis=1)
    return Faces(to_complex(nodes[:, :2]), sides[is_in_plane], np.ones(is_in_plane.sum()))


def oblique_faces(nodes: np.ndarray, elements: np.ndarray) -> Faces:
    """The outer faces that look towards the viewer, from far to near. Depth runs down the page."""
    sides = _brick_sides(elements)
    _, first, count = np.unique(np.sort(sides, axis=1), axis=0, return_index=True, return_counts=True)
    outer_sides = sides[first[count == 1]]  # an inner side belongs to two bricks
    xyz = nodes[outer_sides]
    normals = np.cross(xyz[:, 4] - xyz[:, 0], xyz[:, 6] - xyz[:, 2])  # of the two diagonals
    centres = xyz.mean(axis=1)

    to_viewer = _TO_VIEWER / np.linalg.norm(_TO_VIEWER)
    visible = np.flatnonzero(normals @ to_viewer > 0)
    visible = visible[np.argsort(centres[visible] @ to_viewer)]
    page_x = np.cross(to_viewer, [0, 1, 0]) / np.hypot(to_viewer[0], to_viewer[2])
    page_y = np.cross(to_viewer, page_x)
    facing_up = -normals[visible, 1] / np.linalg.norm(normals[visible], axis=1)
    return Faces(nodes @ page_x + 1j * (nodes @ page_y), outer_sides[visible], brightness=0.92 + 0.08 * facing_up)


def _brick_sides(elements: np.ndarray) -> np.ndarray:
    return elements[:, _BRICK_SIDES].reshape(-1, 8)
