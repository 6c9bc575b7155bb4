"""Where the sections of a surface crack's mesh lie in a plate."""

import math

import numpy as np

from ...model.bodies.solids import SurfaceCrackPlate
from .grading import grid_lines
from .sweep import Extension, Sweep

MAX_CRACK_SIZES = 60
"""Beyond this many crack sizes the plate is left out, which changes K by less than 0.02 %."""
MAX_HALF_LENGTH = 4
"""Over the larger cross dimension: by then the stress is uniform (Saint-Venant's principle)."""

# Chosen by trial: they trade the error in K, and the elements' shapes, against their number.
ROSETTE_SHARE = 0.55  # these three are described in Sweep
SURFACE_STEP = 0.9
SURFACE_SCALE = 0.03
HEIGHT_OVER_ROSETTE = 3  # the least ratio of the model's height to the rosette's half width
EXTENSION_RATIO = 1.6  # a ligament this many times the box's gap gets an extension; a thinner one would be a sliver

_BISECTIONS = 45  # enough to find s to 3e-14


class PlateSweep(Sweep):
    """Sections follow the front's normals: inwards to the ellipse's major axis, outwards to a box round the crack.

    Where the plate goes on far beyond the box, the mesh is extended from that side.
    """

    body: SurfaceCrackPlate
    rosette_share = ROSETTE_SHARE
    surface_step = SURFACE_STEP
    surface_scale = SURFACE_SCALE
    max_spacing = math.inf

    def __init__(self, body: SurfaceCrackPlate, a: float, c: float) -> None:
        self.body, self.a, self.c = body, a, c
        farthest = MAX_CRACK_SIZES * max(a, c)
        self.size = np.minimum([body.width / 2, body.thickness], farthest)  # in x and y, as the box is
        self.height = min(body.length / 2, farthest, MAX_HALF_LENGTH * self.size.max())
        self.max_rosette_half_width = self.height / HEIGHT_OVER_ROSETTE
        ligaments = self.size - (c, a)
        gap = max(ligaments.min(), min(a, c))  # between the crack and the box
        self.box = np.where(ligaments > EXTENSION_RATIO * gap, np.add((c, a), gap), self.size)
        self.breaks = [self._s_at_box_corner()]

    def _s_at_box_corner(self) -> float:
        """The place on the front whose normal meets the box's corner."""
        low, high = 0.0, 1.0
        for _ in range(_BISECTIONS):
            s = (low + high) / 2
            x, y = self.box - self.body.front_points(self.a, self.c, s)
            nx, ny = self.body.front_normals(self.a, self.c, s)
            if nx * y > ny * x:
                low = s
            else:
                high = s
        return s

    def reach(self, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        a, c = self.a, self.c
        points = self.body.front_points(a, c, s)
        normals = self.body.front_normals(a, c, s)
        to_major_axis = min(a, c) ** 2 * np.hypot(points[0] / c**2, points[1] / a**2)
        to_box = 1 / (normals / (self.box[:, None] - points)).max(axis=0)
        return to_major_axis, to_box

    def layers(self, start: float, refine: float) -> np.ndarray:
        return grid_lines(start, self.height, refine)

    def position(self, s: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        points = self.body.front_points(self.a, self.c, s[:, None])
        normals = self.body.front_normals(self.a, self.c, s[:, None])
        x, y = points + u * normals
        return np.stack([x, y, v], axis=-1)

    def bending_stress(self, y: np.ndarray) -> np.ndarray:
        return 1 - 2 * y / self.body.thickness

    def extension(self, refine: float) -> Extension | None:
        for axis, semi_axis in enumerate((self.c, self.a)):
            if self.box[axis] < self.size[axis]:
                from_front = grid_lines(self.box[axis] - semi_axis, self.size[axis] - semi_axis, refine)
                return Extension(axis, semi_axis + from_front)
        return None
