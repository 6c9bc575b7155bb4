"""A user's case with its crack at other sizes."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model.bodies.solids import SurfaceCrackBody
from ...model.errors import InputError
from ...model.part import Part, changed_part
from ...propagation.sources.k_curve import StraightPath

CaseOrMaker = Part | Callable[[float], Part]
"""A case, or a function that makes one for a size of crack."""

# Where a sweep ends by default, as shares of the largest crack that fits. Both leave a ligament to mesh.
DEFAULT_END = 0.8
FARTHEST_END = 0.95
"""The cap on a case's own `final_a`."""


class SizeBounds(NamedTuple):
    """A crack can take any size strictly between these, in mm."""

    smallest: float
    largest: float


def crack_size(part: Part) -> float:
    """The size `a` of the first crack, whether it is given by its size or by its points."""
    return part.cracks[0].a or StraightPath.of(part).a0


def size_bounds(part: Part) -> SizeBounds:
    body, crack = part.body, part.cracks[0]
    if isinstance(body, SurfaceCrackBody) and crack.a and crack.c:
        half_width = getattr(body, "width", math.inf) / 2
        return SizeBounds(0.0, min(body.depth, half_width * crack.a / crack.c))
    course = StraightPath.of(part)
    if crack.points is None or len(crack.points) == 2:
        return SizeBounds(0.0, course.edge)
    # A kinked crack can shrink only until a tip reaches its last kink.
    from_tips = [part.layout.points_from(tip) for tip in part.layout.tips]
    shortest_end_segment = min(abs(points[0] - points[1]) for points in from_tips)
    return SizeBounds(course.a0 - shortest_end_segment, course.edge)


def default_sizes(part: Part, count: int) -> list[float]:
    """Evenly spaced, from the case's own crack to its `final_a` or else to most of the largest size."""
    largest = size_bounds(part).largest
    first = crack_size(part)
    growth = getattr(part, "growth", None)
    final_a = growth.final_a if growth else None
    last = min(final_a, FARTHEST_END * largest) if final_a else DEFAULT_END * largest
    return np.linspace(first, last, count).tolist() if last > first else [first]


def part_at_size(case: CaseOrMaker, a: float) -> Part:
    part = _resized(case, a) if isinstance(case, Part) else case(a)
    if not isinstance(part, Part):
        raise InputError("case", f"returned a {type(part).__name__} for a = {a:g} mm, not a Case")
    return part


def _resized(part: Part, a: float) -> Part:
    """A surface crack keeps its a/c, and a plate's tips move straight."""
    crack = part.cracks[0]
    if crack.a is None:
        crack = replace(crack, points=_points_at_size(part, a), drawn=None)
    elif crack.c:
        crack = replace(crack, a=a, c=crack.c * a / crack.a)
    else:
        crack = replace(crack, a=a)
    return changed_part(part, cracks=(crack,))


def _points_at_size(part: Part, a: float) -> tuple[tuple[float, float], ...]:
    smallest, largest = size_bounds(part)
    if not smallest < a < largest:
        raise InputError("sizes", f"this crack can take sizes between {smallest:g} and {largest:g} mm, not {a:g}")
    # The points as placed, not as typed: a mouth typed a little off its edge would become a tip of a shorter crack.
    points = [(z.real, z.imag) for z in part.layout.cracks[0].points.tolist()]
    for (_, end), ray in zip(part.layout.tips, StraightPath.of(part).tip_lines):
        points[end] = ray.at(a)
    if symmetry := part.layout.symmetry:
        points = [point for point in points if symmetry.depth(complex(*point)) >= -part.layout.boundary.touching]
    return tuple(points)
