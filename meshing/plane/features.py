"""The element sizes that a plate's features ask for: curved edges, corners, kinks, supports and point loads.

The error in K from a feature of size ℓ at a distance d from the tip falls about as (ℓ/d)², so features are
resolved finely only where a tip can feel them.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model.geometry.boundary import SAGITTA_MARGIN
from ...model.geometry.curves import Polyline
from ...model.geometry.layout import PlateLayout
from .rosette import Rosette
from .size_field import SizeField, SizeSources

# Chosen by trial: smaller values give a more accurate K, and more elements.
NEAR_TURN = 0.2  # radians that one edge may turn beside a tip
FAR_TURN = 0.8  # and far from any
CORNER_ERROR = 1e-4  # the relative error in K that one singular corner may cause
SMOOTHED_KINK = 0.008  # a crack's turn, times the angle at which a tip sees it, that a curved edge may smooth over
SHARP_KINK = 0.2  # radians; a larger turn gets a node however far it is from a tip
POINT_LOAD_SIZE = 0.2  # at a point load or support, over its distance from a tip
PIN_TURN = 0.15  # radians that an edge may turn where a pin may bear
LIP_SIZE = 0.01  # at a crack's mouth on such a hole, over its distance from a tip or the hole's radius

# Estimates in the model of a corner's error: larger values refine corners more.
CORNER_STRENGTH = 0.2  # the error is this, times (1 - λ)², (size / span)^2λ and span / distance
MAX_VIEW_ANGLE = 0.5  # radians; the angle at which a tip sees a kink right beside it
SUPPORT_WEDGE = 1.4 * math.pi  # the free wedge that stands in for the singularity at a support's end or a joint
BORDER_WEDGE = 1.4 * math.pi  # and for that at a border's corner, or where it meets an edge or a crack
SUPPORT_SPAN = 1 / 4  # the length of their edges, over the body's size

# Floors, over the body's size, that keep elements well above rounding.
MIN_CORNER_SIZE = 1e-8
MIN_POINT_LOAD_DISTANCE = 1e-6

MIN_BULGE = 1e-4
"""A chord with this sagitta, over its length, is curved however short it is, as at the round end of a thin slit."""

# Williams' exponent λ of the stress r^(λ - 1) in a free wedge, against its angle in half turns.
_WEDGE_ANGLES = (1, 1.1, 1.25, 1.5, 1.75, 2)
_WEDGE_EXPONENTS = (1, 0.834, 0.674, 0.5445, 0.505, 0.5)


class Kinks(NamedTuple):
    """The inner points of a crack."""

    turn: np.ndarray
    """In radians, without its sign."""
    span: np.ndarray
    """The length of the longer segment beside each."""
    is_sharp: np.ndarray
    """A sharp kink needs a node. Curved edges follow the others."""


def plate_size_field(
    layout: PlateLayout, rosettes: tuple[Rosette, ...], refine: float, max_side: float | None, look_ahead: float = 0.0
) -> SizeField:
    """The size field with a source at each feature."""
    field = SizeField(rosettes, layout.boundary.size, refine, look_ahead=look_ahead, max_side=max_side)
    groups = [_curved_edge_sources(field, layout), _corner_sources(field, *layout.boundary.reentrant_corners)]
    for crack in layout.cracks:
        groups += _kink_sources(field, crack)
    groups += [_support_and_joint_sources(field, layout), _point_load_sources(field, layout)]
    return field.with_sources(*groups, *_border_sources(field, layout), *_pin_sources(field, layout))


def find_kinks(crack: Polyline, field: SizeField) -> Kinks:
    chords = np.diff(crack.points)
    turn = np.abs(np.angle(chords[1:] / chords[:-1]))
    span = np.maximum(np.abs(chords[1:]), np.abs(chords[:-1]))
    distance = np.maximum(field.tip_distance(crack.points[1:-1]), 1e-3 * span)  # never zero
    view_angle = np.minimum(span / distance, MAX_VIEW_ANGLE)
    is_felt = turn * view_angle > SMOOTHED_KINK / field.refine**3
    return Kinks(turn, span, is_felt | (turn > SHARP_KINK))


def _curvature_sources(field: SizeField, z: np.ndarray, radius: np.ndarray, span: np.ndarray) -> SizeSources:
    """Where an edge has this `radius`, on a feature about `span` from its middle to its end."""
    relative_distance = field.tip_distance(z) / np.maximum(radius, span)
    turn = np.clip(NEAR_TURN * np.sqrt(relative_distance), NEAR_TURN, FAR_TURN)
    return SizeSources(z, radius * np.minimum(turn / field.refine, FAR_TURN))


def _corner_sources(field: SizeField, z: np.ndarray, span: np.ndarray, angle: np.ndarray) -> SizeSources:
    """Where the material fills `angle` radians between edges about `span` long, and the stress is singular."""
    exponent = np.interp(angle / math.pi, _WEDGE_ANGLES, _WEDGE_EXPONENTS)
    distance = field.tip_distance(z) if field.rosettes else span
    span = np.minimum(span, distance)
    allowed_error = CORNER_ERROR * distance / span / field.refine**4
    strength = CORNER_STRENGTH * (1 - exponent) ** 2 + 1e-12  # never zero
    relative_size = (allowed_error / strength) ** (0.5 / exponent)
    return SizeSources(z, np.maximum(span * relative_size, MIN_CORNER_SIZE * field.body_size))


def _curved_edge_sources(field: SizeField, layout: PlateLayout) -> SizeSources:
    boundary = layout.boundary
    chord = np.abs(boundary.end - boundary.start)
    is_curved = boundary.sagitta > np.minimum(boundary.tolerance, MIN_BULGE * chord)
    radius = chord[is_curved] ** 2 / (8 * boundary.sagitta[is_curved])
    radius = np.maximum(radius, MIN_CORNER_SIZE * field.body_size)
    loop = boundary.loop_of[boundary.curve_of[is_curved]]
    return _curvature_sources(field, boundary.middle[is_curved], radius, _loop_spans(layout)[loop])


def _loop_spans(layout: PlateLayout) -> np.ndarray:
    """About half the size of the outline and of each hole. A hole that a crack runs into is part of that crack."""
    boundary = layout.boundary
    spans = np.bincount(boundary.loop_of, boundary.lengths) / math.tau
    for index, end in product(range(len(layout.cracks)), (0, -1)):
        if (index, end) in layout.tips:
            continue
        mouth = boundary.point_on_edge(layout.position((index, end)))
        if mouth:
            loop = boundary.loop_of[mouth.curve]
            spans[loop] = max(spans[loop], layout.cracks[index].length / 2)
    return spans


def _kink_sources(field: SizeField, crack: Polyline) -> list[SizeSources]:
    """A sharp kink is a corner, and a gentle one is part of a curve."""
    turn, span, is_sharp = find_kinks(crack, field)
    is_gentle = ~is_sharp & (turn > 0)
    z = crack.points[1:-1]
    return [
        _corner_sources(field, z[is_sharp], span[is_sharp], math.pi + turn[is_sharp]),
        _curvature_sources(field, z[is_gentle], span[is_gentle] / turn[is_gentle], span[is_gentle]),
    ]


def _support_and_joint_sources(field: SizeField, layout: PlateLayout) -> SizeSources:
    """A held edge ends in a singularity, and a crack may start from a re-entrant corner or another crack's end."""
    support_ends = [
        layout.boundary.curves[stretch.curve].at(t)
        for support in layout.held_places
        for stretch in support.spans
        for t in (stretch.first, stretch.last)
    ]
    joints = [joint for joint in layout.junctions if layout.is_reentrant(joint)]
    z = np.array([*support_ends, *joints], complex)
    return _corner_sources(field, z, np.full(len(z), SUPPORT_SPAN * field.body_size), np.full(len(z), SUPPORT_WEDGE))


def _border_sources(field: SizeField, layout: PlateLayout) -> list[SizeSources]:
    if layout.regions is None or not layout.borders:
        return []
    chords = layout.regions.chords
    chord, sagitta = np.abs(chords.end - chords.start), chords.margin / SAGITTA_MARGIN
    is_curved = sagitta > MIN_BULGE * chord
    radius = chord[is_curved] ** 2 / (8 * sagitta[is_curved])
    lengths = np.bincount(chords.curve, chord)
    middles = (chords.start + chords.end)[is_curved] / 2
    z = np.array(layout.border_junctions)
    spans = [max((lengths[index] for index, _ in layout.regions.places_of(point)), default=np.inf) for point in z]
    return [
        _curvature_sources(field, middles, radius, lengths[chords.curve[is_curved]] / math.tau),
        _corner_sources(field, z, np.minimum(spans, SUPPORT_SPAN * field.body_size), np.full(len(z), BORDER_WEDGE)),
    ]


def _pin_sources(field: SizeField, layout: PlateLayout) -> list[SizeSources]:
    """A pin in real contact needs its arc resolved, and may bear on the very corner of a crack's lip."""
    sources = []
    for centre in dict.fromkeys(where.point for where in layout.loads if where.is_contact and where.point is not None):
        radius = layout.boundary.nearest(centre).distance
        count = math.ceil(math.tau * field.refine / PIN_TURN)
        rim = centre + radius * layout.boundary.axis * np.exp(1j * math.tau * np.arange(count) / count)
        sources.append(SizeSources(rim, np.full(count, radius * PIN_TURN / field.refine)))
        lips = np.array([z for z in layout.junctions if abs(z - centre) < (1 + LIP_SIZE) * radius], complex)
        if len(lips) and field.rosettes:
            sizes = LIP_SIZE / field.refine**2 * np.minimum(field.tip_distance(lips), radius)
            sources.append(SizeSources(lips, np.maximum(sizes, MIN_CORNER_SIZE * field.body_size)))
    return sources


def _point_load_sources(field: SizeField, layout: PlateLayout) -> SizeSources:
    z = np.array(layout.load_and_support_points, complex)
    if field.rosettes:
        distance = np.maximum(field.tip_distance(z), MIN_POINT_LOAD_DISTANCE * field.body_size)
    else:
        distance = np.full(len(z), field.uncracked_distance)
    return SizeSources(z, POINT_LOAD_SIZE / field.refine * distance)
