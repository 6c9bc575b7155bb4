"""The rosette of elements round a tip: quarter-point triangles at its core, and rings that widen outwards."""

import cmath
import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ...model.errors import AnalysisError, InputError
from ...model.geometry.layout import CrackEnd, PlateLayout
from ...model.geometry.segments import format_point, project_to_segments
from ...model.mesh import TIP_REFINEMENT_POWER, Mesh

# Chosen by trial, at refine = 1: they trade the error in K against the number of elements.
SECTORS = 12  # elements round the tip
CORE_RADIUS = 0.1  # the quarter-point elements' length, over the rosette's radius
RING_RATIO = 2.2  # of one ring's radius to the next
MIN_LAYERS = 3  # of elements round the core

# The bounds on a core that the user sizes, over the rosette's radius.
MIN_CORE_RADIUS = 1e-8  # keeps its elements well above rounding
MAX_CORE_RADIUS = 0.75  # leaves room for one layer round it, which the extrapolation of K needs

# Chosen by trial: a larger rosette needs fewer rings outside it, but squeezes the elements between it and an edge.
ROOM_SHARE = 0.7  # the rosette's radius, over the room that there is
KEEP_CLEAR = 1.3  # other nodes stay this many radii from the tip
MIN_ROOM_AT_POINT_LOAD = 0.01  # over the tip's clearance, so that a load on the tip leaves a rosette
SIZE_MARGIN = 0.95  # a rosette that the largest element bounds is this much smaller, so that its fitting ends

STRAIGHT_ANGLE = 1e-7  # radians; a segment that turns less from the tip's direction is straight but for rounding


class RosettePattern(NamedTuple):
    """A rosette's proportions."""

    sectors: int
    """The number of elements round the tip."""
    core: float
    """Their radial length, over the rosette's radius."""
    layers: int
    quarter_point: bool


@dataclass(frozen=True)
class Rosette:
    """A disc round a tip, in which the crack is straight and nothing else intrudes."""

    tip: CrackEnd
    centre: complex
    direction: complex
    """The unit vector straight ahead of the tip."""
    radius: float
    refine: float
    pattern: RosettePattern

    @property
    def sectors(self) -> int:
        return self.pattern.sectors

    @property
    def tip_size(self) -> float:
        return self.radius * self.pattern.core

    @property
    def sector_angle(self) -> float:
        """The angle of one sector, which is also an element's width over its distance from the tip."""
        return 2 * math.pi / self.sectors

    def ring(self, radius: np.ndarray | float, shift: np.ndarray | float = 0.0) -> np.ndarray:
        """Points anticlockwise from the crack, turned by `shift` sectors."""
        return self.centre - self.direction * radius * np.exp(
            1j * self.sector_angle * (np.arange(self.sectors) + shift)
        )

    @property
    def radii(self) -> np.ndarray:
        """From the outermost ring inwards."""
        core, layers = self.pattern.core, self.pattern.layers
        return self.radius * core ** (np.arange(layers + 1) / layers)

    @property
    def points(self) -> np.ndarray:
        """The corner nodes: ring by ring from the outside, and then the tip."""
        return np.append(self.ring(self.radii[:, None]), self.centre)

    @property
    def triangles(self) -> np.ndarray:
        """Anticlockwise, in the numbering of `points`. The last `sectors` of them start at the tip."""
        return _triangles(self.sectors, len(self.radii))


def fit_rosette(layout: PlateLayout, tip: CrackEnd, refine: float, settings: Mesh) -> Rosette:
    """The rosette that the room round a tip allows, as near to the `settings` as will fit."""
    to_border = layout.border_distance(tip)
    if to_border <= layout.boundary.touching:
        raise AnalysisError(f"the tip at {format_point(layout.position(tip))} is on a border, where K has no meaning")
    if (settings.spokes or 0) % 2 and layout.interface_under(tip) is not None:
        raise InputError("mesh.spokes", "must be even for a tip on an interface, so that a spoke follows it")
    radius = ROOM_SHARE * min(_room(layout, tip), to_border)
    pattern = _pattern(radius, refine, settings)
    while settings.size and radius * _longest_side(pattern) > settings.size:
        radius = SIZE_MARGIN * settings.size / _longest_side(pattern)
        pattern = _pattern(radius, refine, settings)
    return Rosette(tip, complex(layout.position(tip)), layout.direction(tip), radius, refine, pattern)


def _pattern(radius: float, refine: float, settings: Mesh) -> RosettePattern:
    sectors = settings.spokes or 2 * round(SECTORS / 2 * refine)
    if settings.tip_size:
        core = min(max(settings.tip_size / radius, MIN_CORE_RADIUS), MAX_CORE_RADIUS)
    else:
        core = CORE_RADIUS / max(refine, 1) ** TIP_REFINEMENT_POWER
    ring_refine = settings.spokes / SECTORS if settings.spokes else refine  # so that the elements keep their shape
    ideal_layers = ring_refine * math.log(1 / core) / math.log(RING_RATIO)
    min_layers = MIN_LAYERS if core <= CORE_RADIUS else 1
    return RosettePattern(sectors, core, max(math.ceil(ideal_layers - 0.5), min_layers), settings.quarter_point)


def _longest_side(pattern: RosettePattern) -> float:
    """Of any element, over the rosette's radius."""
    next_spoke = cmath.exp(2j * math.pi / pattern.sectors)
    second_ring = pattern.core ** (1 / pattern.layers)
    return max(abs(1 - next_spoke), abs(1 - second_ring * next_spoke), pattern.core)


def _room(layout: PlateLayout, tip: CrackEnd) -> float:
    """How far from the tip the crack is straight and nothing intrudes."""
    points = layout.points_from(tip)
    direction = layout.direction(tip)
    centre = complex(points[0])
    has_turned = np.abs(np.angle(-np.diff(points) / direction)) > STRAIGHT_ANGLE
    first_kink = int(np.argmax(np.append(has_turned, True)))

    clearance = layout.clearance[tip]
    straight_length = abs(points[first_kink] - centre)
    to_rest_of_crack = project_to_segments(centre, points[first_kink:-1], points[first_kink + 1 :])[1].min(
        initial=np.inf
    )
    to_joints = [abs(z - centre) for z in layout.junctions]
    halfway_to_tips = [abs(layout.position(other) - centre) / 2 for other in layout.tips if other != tip]
    # The faces' opening is extrapolated as a smooth curve, which it isn't beside a concentrated load.
    halfway_to_loads = [
        max(abs(z - centre) / 2, MIN_ROOM_AT_POINT_LOAD * clearance) for z in layout.load_and_support_points
    ]
    halfway_to_loads += [abs(z - centre) / 2 for place in layout.loads + layout.supports for z in place.ends]
    halfway_to_loads += [abs(z - centre) / 2 for z in layout.wedge_points]
    return min(clearance, straight_length, to_rest_of_crack, *to_joints, *halfway_to_tips, *halfway_to_loads)


@cache
def _triangles(sectors: int, rings: int) -> np.ndarray:
    def node(ring: int, sector: int) -> int:
        return ring * sectors + sector % sectors

    triangles = []
    for ring in range(rings - 1):
        for sector in range(sectors):
            a, b = node(ring, sector), node(ring, sector + 1)
            d, c = node(ring + 1, sector), node(ring + 1, sector + 1)
            # Diagonals alternate, so a rosette of even sectors is its own mirror image about the crack.
            triangles += [(a, b, c), (a, c, d)] if (sector + ring) % 2 else [(a, b, d), (b, c, d)]
    tip = rings * sectors
    triangles += [(tip, node(rings - 1, sector), node(rings - 1, sector + 1)) for sector in range(sectors)]
    return np.array(triangles)
