"""Put a plate's cracks, loads and supports in place, and refuse those that don't fit."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..crack import Crack, PlacedPoints
from ..errors import InputError
from ..fields import under_key
from ..loads import Load, Support, check_plate_load
from ..material import Material
from .boundary import Boundary
from .curves import Polyline
from .layout import PlateLayout
from .locations import Location, locate
from .mouths import SHORTEST_SEGMENT, classify_ends, points_key
from .segments import close_pairs, format_point, line_crossings, project_to_segments
from .shape import PlateShape

SHARPEST_KINK = np.radians(175)
"""A crack that turns by more than this has doubled back, and leaves only a sliver between its two legs."""
AT_MOUTH = 1e-6
"""A crossing of the boundary this near to a crack's end, as a fraction of the plate's size, is its mouth."""


def lay_out(
    shape: PlateShape, material: Material, cracks: Sequence[Crack], loads: Sequence[Load], supports: Sequence[Support]
) -> PlateLayout:
    """Locate everything on the plate. An `InputError` names the first crack, load or support that doesn't fit."""
    boundary = shape.boundary
    paths = []
    for number, crack in enumerate(cracks, 1):
        with under_key(f"crack[{number}]"):
            paths.append(crack_points(crack, boundary))
    ends = classify_ends(paths, cracks, boundary, shape.is_drawn)
    for number, (crack, points) in enumerate(zip(cracks, paths), 1):
        with under_key(f"crack[{number}].{points_key(crack)}"):
            _check_inside(points, boundary)
    junctions = ends.mouths + _crack_crossings(paths, cracks, boundary)

    load_locations = []
    for number, load in enumerate(loads, 1):
        with under_key(f"load[{number}]"):
            check_plate_load(load, material)
            load_locations.append(_locate_off_cracks(load, shape, paths))
    support_locations = []
    for number, support in enumerate(supports, 1):
        with under_key(f"support[{number}]"):
            support_locations.append(_locate_off_cracks(support, shape, paths))

    layout = PlateLayout(
        boundary,
        tuple(map(Polyline, paths)),
        tuple(ends.tips),
        tuple(junctions),
        tuple(load_locations),
        tuple(support_locations),
        warnings=(
            *shape.warnings,
            *ends.warnings,
            *placing_warnings(cracks),
            *_edge_warnings("load", load_locations),
            *_edge_warnings("support", support_locations),
        ),
    )
    if layout.is_severed:
        raise InputError("crack", "the cracks cut the body in two; a tip must end inside the material")
    if cracks and not ends.tips:
        raise InputError("crack", "no crack has a tip: every end is on an edge, a hole or another crack")
    return layout


def _edge_warnings(key: str, locations: list[Location]) -> list[str]:
    return [f"{key}[{number}].along: {where.warning}" for number, where in enumerate(locations, 1) if where.warning]


def placing_warnings(cracks: Sequence[Crack]) -> list[str]:
    """What was in doubt in placing the cracks that start `at` a point."""
    placed = [crack.points for crack in cracks if isinstance(crack.points, PlacedPoints)]
    return [warning for points in placed for warning in points.warnings]


def crack_points(crack: Crack, boundary: Boundary) -> np.ndarray:
    """The crack's points as complex numbers, without repeats."""
    placing_keys = {"at", "a"} if crack.at is not None else {"drawn"}
    if specimen_keys := crack.given() - {"points", *placing_keys}:
        raise InputError(
            min(specimen_keys), "applies to a named specimen; a crack in a plate takes points, or at and a"
        )
    if crack.points is None:
        raise InputError("points", "is missing")
    points = np.array(crack.points) @ [1, 1j]
    points = points[np.r_[True, np.abs(np.diff(points)) > boundary.tolerance]]
    chords = np.diff(points)
    shortest = SHORTEST_SEGMENT * boundary.size
    if len(points) < 2 or np.abs(chords).min() < shortest:
        raise InputError(points_key(crack), f"must be at least {shortest:.2g} mm apart in a plate of this size")
    kinks = np.abs(np.angle(chords[1:] / chords[:-1]))
    reversals = points[1:-1][kinks > SHARPEST_KINK]
    if len(reversals):
        raise InputError(points_key(crack), f"the crack turns back on itself at {format_point(reversals[0])}")
    return points


def _check_inside(points: np.ndarray, boundary: Boundary) -> None:
    """Refuse a crack that meets the boundary anywhere but at its ends, or that lies on or outside it."""
    for a, b in pairwise(points):
        for z in a + boundary.crossings(a, b) * (b - a):
            if np.abs(points[[0, -1]] - z).min() > AT_MOUTH * boundary.size:
                raise InputError("", f"the crack leaves the body at {format_point(z)}")
    middle = (points[0] + points[1]) / 2
    is_on_edge = boundary.nearest(middle).distance <= boundary.tolerance
    if is_on_edge or not boundary.contains(middle):
        advice = "; in a half model, hold that edge with fix = 'symmetry'" if is_on_edge else ""
        raise InputError("", f"the crack is not inside the body at {format_point(middle)}{advice}")


def _crack_crossings(paths: list[np.ndarray], cracks: Sequence[Crack], boundary: Boundary) -> list[complex]:
    """The points where cracks cross. Cracks that overlap along a length are refused."""
    if not paths:
        return []
    start = np.concatenate([points[:-1] for points in paths])
    end = np.concatenate([points[1:] for points in paths])
    crack_of = np.repeat(np.arange(len(paths)), [len(points) - 1 for points in paths])
    crossings = []
    for i, j in zip(*close_pairs(start, end, boundary.touching)):
        if j == i + 1 and crack_of[i] == crack_of[j]:
            continue
        fraction = float(line_crossings(start[i], end[i], start[j], end[j]))
        if np.isfinite(fraction):
            crossings.append(complex(start[i] + fraction * (end[i] - start[i])))
            continue
        low, high = np.sort(project_to_segments(np.array([start[j], end[j]]), start[i], end[i])[0])
        overlap = (high - low) * abs(end[i] - start[i])
        if overlap > boundary.touching:
            key = f"crack[{crack_of[j] + 1}].{points_key(cracks[crack_of[j]])}"
            raise InputError(key, f"the crack lies on top of crack[{crack_of[i] + 1}]")
    return crossings


def _locate_off_cracks(item: Load | Support, shape: PlateShape, paths: list[np.ndarray]) -> Location:
    """Where a load or a support acts. A point on a crack is refused, but for a wedge's."""
    location = locate(item, shape, paths)
    if location.point is not None and not location.spans and not location.wedge:
        for number, points in enumerate(paths, 1):
            distance = project_to_segments(location.point, points[:-1], points[1:])[1].min()
            if distance < SHORTEST_SEGMENT * shape.boundary.size:
                raise InputError("at", f"is on crack[{number}], which has two faces; move it a little to one side")
    return location
