"""Where the sections of a surface crack's mesh lie in a plate."""

import math

import numpy as np

from ...model.bodies.solids import SurfaceCrackPlate
from .section import grid_lines

FAR = 60
"""Beyond this many crack sizes the plate is left out, which changes K by less than 0.02 %."""


class PlateLayout:
    """Sections follow the front's normals: inwards to the ellipse's major axis, outwards to a box round the crack.

    Where the plate goes on far beyond the box, the mesh is extended from that side.
    """

    web_share = 0.55
    """The web's half width over the shortest reach of any section."""
    surface_scale, surface_step = 0.03, 0.9
    """Towards the surface, elements shrink along the front to about `surface_step` times (s + `surface_scale`)."""
    largest = math.inf

    def __init__(self, body: SurfaceCrackPlate, a: float, c: float) -> None:
        self.body, self.a, self.c = body, a, c
        far = FAR * max(a, c)
        self.size = np.minimum([body.width / 2, body.thickness], far)
        self.height = min(body.length / 2, far, 4 * self.size.max())
        self.web_limit = self.height / 3
        gaps = self.size - (c, a)
        gap = max(gaps.min(), min(a, c))
        self.box = np.where(gaps > 1.6 * gap, np.add((c, a), gap), self.size)
        self.breaks = [self._corner()]

    def _corner(self) -> float:
        """The place on the front whose normal meets the box's corner."""
        low, high = 0.0, 1.0
        for _ in range(45):
            s = (low + high) / 2
            x, y = self.box - self.body.front_points(self.a, self.c, s)
            nx, ny = self.body.front_normals(self.a, self.c, s)
            low, high = (s, high) if nx * y > ny * x else (low, s)
        return s

    def reach(self, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How far each section runs behind and ahead of the front."""
        a, c = self.a, self.c
        points, normals = self.body.front_points(a, c, s), self.body.front_normals(a, c, s)
        behind = min(a, c) ** 2 * np.hypot(points[0] / c**2, points[1] / a**2)
        return behind, 1 / (normals / (self.box[:, None] - points)).max(axis=0)

    def layers(self, start: float, refine: float) -> np.ndarray:
        return grid_lines(start, self.height, refine)

    def place(self, s: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """x, y and z along the last axis, for a row of u and v at each place on the front."""
        a, c, s = self.a, self.c, s[:, None]
        return np.stack([*(self.body.front_points(a, c, s) + u * self.body.front_normals(a, c, s)), v], axis=-1)

    def extension(self, refine: float) -> tuple[int, np.ndarray] | None:
        """The axis along which the plate goes on beyond the box, and the grid's lines there."""
        for axis, size in enumerate((self.c, self.a)):
            if self.box[axis] < self.size[axis]:
                return axis, size + grid_lines(self.box[axis] - size, self.size[axis] - size, refine)
        return None

    def bending_stress(self, y: np.ndarray) -> np.ndarray:
        return 1 - 2 * y / self.body.thickness
