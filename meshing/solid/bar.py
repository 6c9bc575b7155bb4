"""Where the sections of a crack's mesh lie in a round bar."""

import math

import numpy as np

from ...model.bodies.solids import RoundBar
from ...model.errors import AnalysisError
from .section import grid_lines


class BarProfile:
    """A notched bar is meshed as a smooth one of the root's diameter, which is then bent to the notch's profile.

    v is the distance along the surface from the crack's plane.
    """

    def __init__(self, body: RoundBar) -> None:
        self.body = body
        self.rho, depth = body.notch_radius or math.inf, body.notch_depth or 0
        self.arc = 2 * self.rho * math.asin(math.sqrt(min(depth / self.rho, 1) / 2)) if depth else 0
        self.edge = self.arc + max(depth - self.rho, 0)
        # What happens at the notch or the crack has died out two diameters away.
        self.shank = min((body.length - body.notch_width) / 2, 2 * body.diameter)
        self.web_limit = self.arc / 4 if depth else self.shank / 3

    def layers(self, start: float, refine: float) -> np.ndarray:
        """v at the ends of the layers. One ends with the notch's arc, and one with its flank."""
        lines = grid_lines(start, self.arc, refine, 0.6 * self.rho) if self.arc else np.array([start])
        if self.edge > 1.01 * self.arc:
            lines = np.r_[lines, grid_lines(self.arc, self.edge, refine)[1:]]
        lines[-1] = max(start, self.edge)
        return np.r_[lines, grid_lines(lines[-1], self.edge + self.shank, refine)[1:]]

    def bend(self, share: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The surface's radius at v, and z at that `share` of the way from the axis to the surface."""
        if not self.arc:
            return np.full_like(v, self.body.depth / 2), v
        turn, beyond = np.minimum(v, self.arc) / self.rho, np.maximum(v - self.edge, 0)
        radius = self.body.depth / 2 + self.rho * (1 - np.cos(turn)) + np.clip(v, self.arc, self.edge) - self.arc
        # Layers rise towards the axis, or they would have no thickness under a steep flank.
        most = min(0.07 * self.body.diameter * (self.arc / self.rho) ** 2, self.shank / 2, 1.2 * self.edge)
        lift = most * np.minimum((v / self.edge) ** 2, 1 - beyond / self.shank)
        return radius, self.rho * np.sin(turn) + beyond + lift * (1 - share**2)


class BarLayout(BarProfile):
    """Sections follow circular arcs from the middle of the crack's mouth to the opposite side of the bar.

    The first is the bar's own surface, so they cross the front at a slant: u counts distance across the front.
    """

    # As in PlateLayout, but finer: a front that meets the surface at a slant makes a stronger singularity there.
    surface_step = 0.5
    breaks = ()

    def __init__(self, body: RoundBar, a: float, c: float) -> None:
        super().__init__(body)
        self.a, self.c = a, c
        self.radius = body.depth / 2
        self.web_share = 0.38 - 0.28 * a / body.depth
        self.surface_scale = 0.016 * (1 - a / body.depth)
        self.largest = (0.2 if self.arc else 0.35) * body.depth

    def _arcs(self, s: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Half the angle that each arc turns through, its angle at the front, and u for one radian of it."""
        x, y = self.body.front_points(self.a, self.c, s)
        nx, ny = self.body.front_normals(self.a, self.c, s)
        x, y = x / self.radius, y / self.radius - 1
        half = np.maximum(np.arctan2(2 * x, 1 - x * x - y * y), 1e-15)
        angle = np.arctan2(y * np.sin(half), x * np.sin(half) + np.cos(half))
        return half, angle, (ny * np.cos(angle) - nx * np.sin(angle)) * self.radius / np.sin(half)

    def reach(self, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How far each section runs behind and ahead of the front."""
        half, angle, scale = self._arcs(s)
        if not (scale > 0).all():
            raise AnalysisError(f"a/c = {self.a / self.c:.3g} is too narrow a crack for a bar's 3D mesh at this depth")
        return (half + angle) * scale, (half - angle) * scale

    def place(self, s: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """x, y and z along the last axis, for a row of u and v at each place on the front."""
        half, angle, scale = self._arcs(s[:, None])
        angle = angle + u / scale
        x = 2 * np.sin((half + angle) / 2) * np.sin((half - angle) / 2) / np.sin(half)
        y = np.sin(angle) / np.sin(half)
        radius, z = self.bend(np.hypot(x, y), v)
        return np.stack([radius * x, self.radius + radius * y, z], axis=-1)

    def extension(self, refine: float) -> None:
        return None

    def bending_stress(self, y: np.ndarray) -> np.ndarray:
        return (self.radius - y) / (self.body.diameter / 2)
