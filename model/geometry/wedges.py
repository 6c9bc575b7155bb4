"""Where on the cracks a pair of wedge forces acts, and which way."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from .boundary import Boundary
from .curves import Polyline
from .segments import format_point, project_to_segments

OFF_CRACK = 0.01
"""How far a typed point may miss its crack, over its distance from the nearest tip. K then changes by 0.5% at most."""
NEAREST_TO_TIP = 1e-6
"""Over the plate's size: the least distance that the mesh is refined for."""
AT_VERTEX = 1e-5
"""A point this near to a kink or a mouth, over its distance from the nearest tip, is on it."""


class Wedge(NamedTuple):
    """A point of a crack, and the unit vector in which its left face is pushed. At a kink, that halves the angle."""

    z: complex
    crack: int
    opening: complex


def wedge_at(typed: complex, paths: Sequence[np.ndarray], boundary: Boundary) -> Wedge:
    """The wedge that is meant by a typed point. `paths` has each crack's points."""
    if not len(paths):
        raise InputError("", "a wedge force needs a crack to act on")
    projections = [project_to_segments(typed, points[:-1], points[1:]) for points in paths]
    crack = int(np.argmin([distances.min() for _, distances in projections]))
    points, (shares, distances) = paths[crack], projections[crack]
    segment = int(distances.argmin())
    tangents = np.sign(np.diff(points))
    z = complex(points[segment] + shares[segment] * (points[segment + 1] - points[segment]))
    gap = abs(z - typed)

    tips = [end for end in points[[0, -1]].tolist() if _is_tip(end, paths, boundary)]
    to_tip = min((abs(tip - z) for tip in tips), default=Polyline(points).length)
    least = NEAREST_TO_TIP * boundary.size
    if gap > max(OFF_CRACK * to_tip, boundary.touching):
        raise InputError("", f"{format_point(typed)} is not on a crack; the nearest is at {format_point(z, 10)}")
    if to_tip < least:
        cause = f"{format_point(typed)} is at a tip, where a force gives no finite K"
        raise InputError("", f"{cause}; put it more than {least:.3g} mm behind")

    tangent = tangents[segment]
    vertex = int(np.abs(points - typed).argmin())
    if abs(points[vertex] - typed) <= 2 * gap + AT_VERTEX * to_tip:
        z, tangent = complex(points[vertex]), np.sign(tangents[max(vertex - 1, 0) : vertex + 1].sum())
    if _passes(z, paths, 2 * gap + boundary.touching) > 1:
        cause = f"cracks meet at {format_point(z)}, so it isn't clear which faces to open; move it along one of them"
        raise InputError("", cause)
    return Wedge(z, crack, complex(1j * tangent))


def _is_tip(end: complex, paths: Sequence[np.ndarray], boundary: Boundary) -> bool:
    return boundary.point_on_edge(end) is None and _passes(end, paths, boundary.touching) == 1


def _passes(z: complex, paths: Sequence[np.ndarray], within: float) -> int:
    """How many times the cracks come this near to a point."""
    return sum(len(Polyline(points).parameters_near(z, within)) for points in paths)
