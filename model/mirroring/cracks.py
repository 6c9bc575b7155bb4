"""The whole body's cracks: the modelled ones, on a mirror plane or off it, and their images."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..crack import Crack
from ..errors import InputError
from ..fields import under_key
from ..geometry.boundary import Boundary
from ..geometry.curves import Polyline
from ..geometry.locations import SNAP_DISTANCE, CurveSpan
from ..geometry.mouths import OVERSHOOT, classify_ends, points_key
from ..geometry.placing import SHARPEST_KINK, crack_points
from ..geometry.segments import format_point
from ..geometry.shape import PlateShape
from ..geometry.symmetry import Symmetry
from .planes import Mirrors

NOTICEABLE_MOVE = 5e-4
"""Over a crack's length: moving a point onto a plane by more may change K by as much as the mesh's error."""


def modelled_paths(
    cracks: Sequence[Crack], whole: PlateShape, symmetry: Symmetry
) -> tuple[list[np.ndarray], list[str]]:
    """Each crack's points, exactly on the edges and planes that they were meant for; and warnings of any doubt."""
    paths = []
    for number, crack in enumerate(cracks, 1):
        with under_key(f"crack[{number}]"):
            paths.append(crack_points(crack, whole.boundary))
    warnings = classify_ends(paths, cracks, whole.boundary, whole.is_drawn).warnings
    for number, (crack, points) in enumerate(zip(cracks, paths), 1):
        key, length = f"crack[{number}].{points_key(crack)}", Polyline(points).length
        within = min(SNAP_DISTANCE * whole.boundary.size, OVERSHOOT * length)
        snapped = np.array([_snapped(z, symmetry, whole.boundary, within) for z in points.tolist()])
        with under_key(key):
            _check_against_planes(snapped, symmetry, whole.boundary.touching)
        moves = np.abs(snapped - points)
        if moves.max() > NOTICEABLE_MOVE * length:
            typed = format_point(points[moves.argmax()])
            warnings.append(f"{key}: {typed} is {moves.max():.2g} mm from a mirror plane, and is taken to lie on it")
        points[:] = snapped
    return paths, warnings


def _snapped(z: complex, symmetry: Symmetry, boundary: Boundary, within: float) -> complex:
    """A mouth stays on its edge, which meets the plane at the end of a curve."""
    mouth = boundary.point_on_edge(z) if symmetry.planes_near(z, within) else None
    if mouth is None:
        return symmetry.snapped(z, within)
    corner = complex(boundary.curves[mouth.curve].at(float(round(mouth.t))))
    return corner if abs(corner - z) <= 2 * within and symmetry.planes_near(corner, boundary.touching) else z


def _check_against_planes(points: np.ndarray, symmetry: Symmetry, touching: float) -> None:
    depths = symmetry.depth(points)
    if depths.min() < -touching:
        beyond = format_point(points[depths.argmin()])
        raise InputError("", f"{beyond} is beyond a mirror plane; give only the crack's part on the modelled side")
    for plane in symmetry.planes:
        is_on = np.abs(plane.height(points)) <= touching
        if is_on[1:-1].any() and not is_on.all():
            where = format_point(points[1:-1][is_on[1:-1]][0])
            raise InputError("", f"the crack joins or leaves a mirror plane at {where}; give it as two that meet there")


def whole_paths(paths: list[np.ndarray], symmetry: Symmetry, boundary: Boundary) -> list[np.ndarray]:
    """The modelled cracks in their order, and then their images. One that runs on through a plane is made whole."""
    paths = [_through_plane(points, symmetry, boundary) for points in paths]
    images = [image for points in paths for image in _distinct_images(points, symmetry, boundary.touching)]
    return paths + images


def _distinct_images(points: np.ndarray, symmetry: Symmetry, touching: float) -> list[np.ndarray]:
    found = [points]
    for image in symmetry.images:
        mapped = image.point(points)
        if all(np.abs(mapped - known[::way]).max() > touching for known in found for way in (1, -1)):
            found.append(mapped)
    return found[1:]


def _through_plane(points: np.ndarray, symmetry: Symmetry, boundary: Boundary) -> np.ndarray:
    """The crack with its image, if that is the only one to meet it in the material."""
    images = _distinct_images(points, symmetry, boundary.touching)
    for way in (1, -1):
        own = points[::way]
        meeting = [image[::way] for image in images if abs(image[::way][-1] - own[-1]) <= boundary.touching]
        if len(meeting) == 1 and boundary.point_on_edge(complex(own[-1])) is None:
            onward = meeting[0][-2::-1]
            if abs(np.angle((onward[0] - own[-1]) / (own[-1] - own[-2]))) < SHARPEST_KINK:
                return np.r_[own, onward][::way]
    return points


def check_planes_are_covered(
    mirrors: Mirrors, boundary: Boundary, held: Iterable[CurveSpan], paths: list[np.ndarray]
) -> None:
    """An edge on a plane that is left free would be a crack that nobody gave."""
    held = list(held)
    for index, plane in mirrors.plane_of.items():
        curve = boundary.curves[index]
        covered = [(span.first, span.last) for span in held if span.curve == index]
        for points in paths:
            if np.abs(plane.height(points)).max() <= boundary.touching:
                first, last = sorted(curve.nearest(z) for z in points[[0, -1]].tolist())
                covered.append((first, last))
        for first, last in _gaps(covered):
            if (last - first) * boundary.lengths[index] > SNAP_DISTANCE * boundary.size:
                raise InputError(
                    "support",
                    f"the edge from {format_point(curve.at(first))} to {format_point(curve.at(last))} lies on a mirror "
                    "plane, and is neither held nor cracked; take it into the support, or give it as a crack",
                )


def _gaps(covered: list[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """What the intervals leave of that from 0 to 1."""
    reached = 0.0
    for first, last in [*sorted(covered), (1.0, 1.0)]:
        if first > reached:
            yield reached, first
        reached = max(reached, last)
