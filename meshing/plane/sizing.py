"""How large an element may be at each point of a plate.

The error in K from a feature of size ℓ at a distance d from the tip falls about as (ℓ/d)², so features are
resolved finely only where a tip can feel them. All sizes are ratios of the part's own lengths.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Self

import numpy as np
from scipy.spatial import cKDTree

from ...model.errors import InputError
from ...model.geometry.curves import Polyline
from ...model.geometry.layout import PlateLayout
from .rosette import Rosette

MAX_NODES = 110_000  # corners, each of which brings 18 unknowns
SLOPE = 0.75  # of the size against the distance from a feature
NEAR_TURN = 0.2  # radians that an edge may turn beside a tip
FAR_TURN = 0.8  # and far from any
CORNER_ERROR = 1e-4  # in K, from one singular corner
KINK = 0.008  # a crack's turn, times the angle at which a tip sees it, that a curved edge may smooth over
AT_POINT = 0.2  # the size at a point load or support, over its distance from a tip
FAN = 0.15  # radians by which a tip is expected to stray
MARGIN = 0.3  # a window's half width, over the horizon


# Williams' exponent λ of the stress r^(λ - 1) in a free wedge, against its angle in half turns.
_WEDGE = ([1, 1.1, 1.25, 1.5, 1.75, 2], [1, 0.834, 0.674, 0.5445, 0.505, 0.5])


def too_large() -> InputError:
    cause = "the mesh would pass the limit of two million unknowns; lower it, or leave out small holes and corners"
    return InputError("sif.refine", cause)


@dataclass(frozen=True)
class Sizing:
    """The size grows in proportion to the distance from each tip, and from `sizes` at `sources`."""

    rosettes: tuple[Rosette, ...]
    extent: float
    refine: float
    sources: np.ndarray = field(default_factory=lambda: np.zeros(0, complex))
    sizes: np.ndarray = field(default_factory=lambda: np.zeros(0))
    horizon: float = 0.0
    """How far the tips may grow before the mesh away from them becomes too coarse."""

    def __post_init__(self) -> None:
        # With size / slope as a third coordinate, the nearest source is the one that asks for the smallest size.
        lifted = np.c_[self.sources.real, self.sources.imag, self.sizes / self.slope]
        object.__setattr__(self, "_tree", cKDTree(lifted, balanced_tree=False, compact_nodes=False))

    @property
    def slope(self) -> float:
        return SLOPE / max(self.refine, 0.8)  # any steeper, and elements on curved edges fold

    @property
    def margin(self) -> float:
        """How far to each side of the tips' expected way the mesh will be remade."""
        return self.horizon * MARGIN

    def to_tips(self, z: np.ndarray) -> np.ndarray:
        """The distance to the nearest tip, or to the fan ahead of it. With no crack, the whole body matters alike."""
        if not self.rosettes:
            return np.zeros(len(z))
        local = np.array([(z - web.centre) / web.direction for web in self.rosettes])
        ahead = np.minimum(np.maximum(local.real, 0), self.horizon)
        return np.maximum(np.abs(local - ahead) - FAN * ahead, np.minimum(np.abs(local), self.margin / 2)).min(axis=0)

    def from_features(self, z: np.ndarray) -> np.ndarray:
        flat = np.zeros((len(z), 3))
        flat[:, 0], flat[:, 1] = z.real, z.imag
        sizes = np.minimum(self.slope * self._tree.query(flat)[0], self.extent / (4 * self.refine))  # type: ignore[attr-defined]
        if self.horizon:
            return np.minimum(sizes, self.rosettes[0].pitch * np.maximum(self.to_tips(z), self.margin))
        return sizes

    def __call__(self, z: np.ndarray) -> np.ndarray:
        sizes = self.from_features(z)
        for web in self.rosettes:
            sizes = np.minimum(sizes, web.pitch * np.maximum(np.abs(z - web.centre), web.radius))
        return sizes

    def with_sources(self, *groups: tuple[np.ndarray, np.ndarray]) -> Self:
        sources, sizes = (np.concatenate(column) for column in zip((self.sources, self.sizes), *groups))
        return replace(self, sources=sources, sizes=sizes)

    def on_bends(self, z: np.ndarray, radius: np.ndarray, span: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where an edge has this `radius`, on a feature about `span` from its middle to its end."""
        turn = np.clip(NEAR_TURN * np.sqrt(self.to_tips(z) / np.maximum(radius, span)), NEAR_TURN, FAR_TURN)
        return z, radius * np.minimum(turn / self.refine, FAR_TURN)

    def at_corners(self, z: np.ndarray, span: np.ndarray, angle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where the material fills `angle` radians between edges about `span` long, and the stress is singular."""
        exponent = np.interp(angle / math.pi, *_WEDGE)
        distance = self.to_tips(z) if self.rosettes else span
        span = np.minimum(span, distance)
        allowed = CORNER_ERROR * distance / span / self.refine**4
        share = (allowed / (0.2 * (1 - exponent) ** 2 + 1e-12)) ** (0.5 / exponent)
        return z, np.maximum(span * share, 1e-8 * self.extent)


def kinks(crack: Polyline, sizing: Sizing) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each inner point's turn, its longer segment, and whether it needs a node. Curved edges follow the others."""
    chords = np.diff(crack.points)
    turn = np.abs(np.angle(chords[1:] / chords[:-1]))
    span = np.maximum(np.abs(chords[1:]), np.abs(chords[:-1]))
    seen = np.minimum(span / np.maximum(sizing.to_tips(crack.points[1:-1]), 1e-3 * span), 0.5)
    return turn, span, (turn * seen > KINK / sizing.refine**3) | (turn > 0.2)


def _bends(layout: PlateLayout) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Points on the boundary's curved edges, with the radius there and the span of their hole or outline."""
    boundary = layout.boundary
    spans = np.bincount(boundary.loop_of, boundary.lengths) / math.tau
    for index, end in product(range(len(layout.cracks)), (0, -1)):
        if (index, end) not in layout.tips and (spot := boundary.point_on_edge(layout.position((index, end)))):
            loop = boundary.loop_of[spot.curve]  # a hole that a crack runs into is part of that crack
            spans[loop] = max(spans[loop], layout.cracks[index].length / 2)
    curved = boundary.sagitta > boundary.tolerance
    radius = np.abs(boundary.end - boundary.start)[curved] ** 2 / (8 * boundary.sagitta[curved])
    return boundary.middle[curved], radius, spans[boundary.loop_of[boundary.curve_of[curved]]]


def plate_sizing(layout: PlateLayout, rosettes: tuple[Rosette, ...], refine: float, horizon: float = 0.0) -> Sizing:
    boundary = layout.boundary
    bare = Sizing(rosettes, boundary.size, refine, horizon=horizon)
    groups = [bare.on_bends(*_bends(layout)), bare.at_corners(*boundary.reentrant_corners)]
    for crack in layout.cracks:
        turn, span, sharp = kinks(crack, bare)
        z, gentle = crack.points[1:-1], ~sharp & (turn > 0)
        groups.append(bare.at_corners(z[sharp], span[sharp], math.pi + turn[sharp]))
        groups.append(bare.on_bends(z[gentle], span[gentle] / turn[gentle], span[gentle]))
    # A held edge ends in a singularity, and a crack may start from a re-entrant corner or another crack's end.
    held = [boundary.curves[s.curve].at(t) for p in layout.supports for s in p.spans for t in (s.first, s.last)]
    z = np.array([*held, *(joint for joint in layout.junctions if layout.is_reentrant(joint))], complex)
    groups.append(bare.at_corners(z, np.full(len(z), boundary.size / 4), np.full(len(z), 1.4 * math.pi)))
    z = np.array(layout.load_and_support_points, complex)
    distance = np.maximum(bare.to_tips(z), 1e-6 * boundary.size) if rosettes else np.full(len(z), boundary.size / 10)
    groups.append((z, AT_POINT / refine * distance))
    return bare.with_sources(*groups)
