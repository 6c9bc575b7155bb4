"""Where the sections of a crack's mesh lie in a round bar."""

import math
from typing import NamedTuple

import numpy as np

from ...model.bodies.solids import RoundBar
from ...model.errors import AnalysisError
from .grading import grid_lines
from .sweep import Sweep

SHANK_DIAMETERS = 2
"""The model ends this far beyond the notch, where what happens there has died out (Saint-Venant's principle)."""

# The profile's numbers are chosen by trial: they trade the error in K, and the elements' shapes, against their number.
ARC_OVER_ROSETTE = 4  # the least ratio of the notch's arc to the rosette's half width
SHANK_OVER_ROSETTE = 3  # and of a smooth bar's half length to it
ARC_LAYER = 0.6  # the thickest layer on the notch's arc, over its radius
MIN_FLANK = 1.01  # arc and flank over the arc alone; a shorter flank gets no layer, which would be a sliver
LIFT_PER_DIAMETER = 0.07  # how far layers rise at the axis, for an arc of one radian,
MAX_LIFT_PER_SHANK = 0.5  # but no more than this share of the shank,
MAX_LIFT_PER_NOTCH = 1.2  # or this many times the notch's arc and flank

# So are the sweep's, which are described in Sweep. They are finer at the surface than a plate's, since a front that
# meets the surface at a slant makes a stronger singularity there.
SURFACE_STEP = 0.5
SURFACE_SCALE = 0.016  # for a shallow crack; it shrinks with the ligament
ROSETTE_SHARE = 0.38  # for a shallow crack
ROSETTE_SHARE_DROP = 0.28  # as the crack runs through the whole depth
SMOOTH_MAX_SPACING = 0.35  # over the root's diameter
NOTCHED_MAX_SPACING = 0.2


class BarContour:
    """A notched bar is meshed as a smooth one of the root's diameter, which is then bent to the notch's profile.

    v is the distance along the surface from the crack's plane: first the notch's arc, then its flank, then the shank.
    """

    def __init__(self, body: RoundBar) -> None:
        self.body = body
        self.notch_radius = body.notch_radius or math.inf
        notch_depth = body.notch_depth or 0
        self.shank_length = min((body.length - body.notch_width) / 2, SHANK_DIAMETERS * body.diameter)
        if notch_depth:
            half_turn = math.asin(math.sqrt(min(notch_depth / self.notch_radius, 1) / 2))
            self.arc_end = 2 * self.notch_radius * half_turn
            self.max_rosette_half_width = self.arc_end / ARC_OVER_ROSETTE
        else:
            self.arc_end = 0
            self.max_rosette_half_width = self.shank_length / SHANK_OVER_ROSETTE
        self.flank_end = self.arc_end + max(notch_depth - self.notch_radius, 0)

    def layers(self, start: float, refine: float) -> np.ndarray:
        """v at the ends of the layers. One ends with the notch's arc, and one with its flank."""
        lines = np.array([start])
        if self.arc_end:
            lines = grid_lines(start, self.arc_end, refine, ARC_LAYER * self.notch_radius)
        if self.flank_end > MIN_FLANK * self.arc_end:
            lines = np.r_[lines, grid_lines(self.arc_end, self.flank_end, refine)[1:]]
        lines[-1] = max(start, self.flank_end)
        return np.r_[lines, grid_lines(lines[-1], self.flank_end + self.shank_length, refine)[1:]]

    def bend(self, share: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The surface's radius at v, and z at that `share` of the way from the axis to the surface."""
        root_radius = self.body.depth / 2
        if not self.arc_end:
            return np.full_like(v, root_radius), v
        turn = np.minimum(v, self.arc_end) / self.notch_radius
        along_shank = np.maximum(v - self.flank_end, 0)
        on_arc = root_radius + self.notch_radius * (1 - np.cos(turn))
        radius = on_arc + np.clip(v, self.arc_end, self.flank_end) - self.arc_end
        surface_z = self.notch_radius * np.sin(turn) + along_shank

        # Layers rise towards the axis, or they would have no thickness under a steep flank.
        max_lift = min(
            LIFT_PER_DIAMETER * self.body.diameter * (self.arc_end / self.notch_radius) ** 2,
            MAX_LIFT_PER_SHANK * self.shank_length,
            MAX_LIFT_PER_NOTCH * self.flank_end,
        )
        lift = max_lift * np.minimum((v / self.flank_end) ** 2, 1 - along_shank / self.shank_length)
        return radius, surface_z + lift * (1 - share**2)


class _SectionArcs(NamedTuple):
    half_angle: np.ndarray
    """Half the angle that each arc turns through."""
    front_angle: np.ndarray
    """Where it crosses the front, measured from its middle."""
    u_per_radian: np.ndarray


class BarSweep(Sweep):
    """Sections follow circular arcs from the middle of the crack's mouth to the opposite side of the bar.

    The first is the bar's own surface, so they cross the front at a slant: u counts distance across the front.
    """

    body: RoundBar
    surface_step = SURFACE_STEP

    def __init__(self, body: RoundBar, a: float, c: float) -> None:
        self.body, self.a, self.c = body, a, c
        self.profile = BarContour(body)
        self.root_radius = body.depth / 2
        self.rosette_share = ROSETTE_SHARE - ROSETTE_SHARE_DROP * a / body.depth
        self.max_rosette_half_width = self.profile.max_rosette_half_width
        self.surface_scale = SURFACE_SCALE * (1 - a / body.depth)
        self.max_spacing = (NOTCHED_MAX_SPACING if self.profile.arc_end else SMOOTH_MAX_SPACING) * body.depth

    def _arcs(self, s: np.ndarray) -> _SectionArcs:
        x, y = self.body.front_points(self.a, self.c, s)
        nx, ny = self.body.front_normals(self.a, self.c, s)
        x, y = x / self.root_radius, y / self.root_radius - 1  # in the unit circle
        half_angle = np.maximum(np.arctan2(2 * x, 1 - x * x - y * y), 1e-15)  # the last arc is straight
        front_angle = np.arctan2(y * np.sin(half_angle), x * np.sin(half_angle) + np.cos(half_angle))
        cos_slant = ny * np.cos(front_angle) - nx * np.sin(front_angle)
        return _SectionArcs(half_angle, front_angle, cos_slant * self.root_radius / np.sin(half_angle))

    def reach(self, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        half_angle, front_angle, u_per_radian = self._arcs(s)
        if not (u_per_radian > 0).all():
            raise AnalysisError(f"a/c = {self.a / self.c:.3g} is too narrow a crack for a bar's 3D mesh at this depth")
        return (half_angle + front_angle) * u_per_radian, (half_angle - front_angle) * u_per_radian

    def layers(self, start: float, refine: float) -> np.ndarray:
        return self.profile.layers(start, refine)

    def position(self, s: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        half_angle, front_angle, u_per_radian = self._arcs(s[:, None])
        angle = front_angle + u / u_per_radian
        x = 2 * np.sin((half_angle + angle) / 2) * np.sin((half_angle - angle) / 2) / np.sin(half_angle)
        y = np.sin(angle) / np.sin(half_angle)
        radius, z = self.profile.bend(np.hypot(x, y), v)
        return np.stack([radius * x, self.root_radius + radius * y, z], axis=-1)

    def bending_stress(self, y: np.ndarray) -> np.ndarray:
        return (self.root_radius - y) / (self.body.diameter / 2)
