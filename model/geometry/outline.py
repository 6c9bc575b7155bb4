"""Outlines and holes as the user writes them: corners, fillets, arcs, circles and ellipses."""

import cmath
import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from ..annotations import Keys, Number, OptionalNumber, OptionalPair, Pair, Parsed, Point, Quantity
from ..errors import InputError
from ..fields import Checked, declare, description, length, list_of, number, pair, point, text, under_key
from .curves import Arc, Curve, Line, Loop

MAX_CORNERS = 5000

# Allowances for round-off, as fractions of an edge's length.
_NO_FILLET = 1e-12  # a fillet that takes less of the edge than this is left out
_WHOLE_EDGE = 1e-9  # fillets that take the whole edge to within this just meet
_STRAIGHT = 1e-6  # the sine of half the sweep, below which an arc has no usable centre


@description
class Corner(Checked):
    """A corner of an outline that is rounded, or that an arc arrives at. A plain corner is just `[x, y]`.

    Args:
        at: the corner's `[x, y]`, in mm.
        fillet: the radius that rounds it between two straight edges, in mm. 0 by default.
        through: a point `[x, y]` in mm, which makes the edge that arrives here a circular arc through it. Optional.

    Example:
        >>> import crackfront as cf
        >>> round_end = cf.Corner(at=[0, 25], through=[25, 0])
        >>> lug = cf.Plate(outline=[[-80, -25], [0, -25], round_end, cf.Corner(at=[-80, 25], fillet=5)], thickness=5)
    """

    at: Pair = declare(point)
    fillet: Number = declare(number("length", at_least=0), default=0.0)
    through: OptionalPair = declare(point, default=None)


@description
class Disc(Checked):
    """A round outline."""

    center: Pair = declare(point)
    radius: Number = declare(length)


Outline: TypeAlias = tuple[Corner, ...] | Disc | Loop
"""Typed corners, a circle, or a loop that was read from a drawing."""
OptionalOutline: TypeAlias = Parsed[Outline | None, Iterable[Iterable[Quantity] | Corner | Keys] | Keys | None]


def parse_outline(value: Any) -> Outline:
    """Parse corners, each `[x, y]` or a table; or a disc's table. A drawing's loop passes as it is."""
    if isinstance(value, Loop):
        return value
    if isinstance(value, Mapping | Disc):
        return Disc.parse(value)
    return list_of(_parse_corner, 2, MAX_CORNERS)(value)


def _parse_corner(value: Any) -> Corner:
    return Corner.parse(value) if isinstance(value, Mapping | Corner) else Corner(at=point(value))


def outline_loop(outline: Outline) -> Loop:
    """The lines and arcs that join an outline's corners."""
    if isinstance(outline, Loop):
        return outline
    if isinstance(outline, Disc):
        return Hole(center=outline.center, radius=outline.radius).loop
    corners = _distinct_corners(outline)
    z = [complex(*corner.at) for corner in corners]
    turns = [cmath.phase((z[(i + 1) % len(z)] - z[i]) / (z[i] - z[i - 1])) for i in range(len(z))]
    setbacks = [corner.fillet * math.tan(abs(turn) / 2) for corner, turn in zip(corners, turns)]
    curves: list[Curve] = []
    for i in [*range(1, len(z)), 0]:
        with under_key(f"[{i + 1}]"):
            curves += _edge(z[i - 1], z[i], corners[i].through, setbacks[i - 1], setbacks[i])
        chord = z[i] - z[i - 1]
        if setbacks[i] > _NO_FILLET * abs(chord):
            arriving = chord / abs(chord)
            leaving = arriving * cmath.rect(1, turns[i])
            curves.append(Arc.between(z[i] - setbacks[i] * arriving, z[i] + setbacks[i] * leaving, turns[i]))
    return Loop(tuple(curves))


def _distinct_corners(written: tuple[Corner, ...]) -> list[Corner]:
    """The corners without repeats, such as that of the first point to close the outline."""
    previous = written[-1:] + written[:-1]
    corners = [corner for corner, before in zip(written, previous) if corner.at != before.at]
    first = written[0]
    if corners and first.at == written[-1].at:
        closing = corners.pop()
        corners.insert(0, Corner(at=first.at, through=closing.through, fillet=closing.fillet or first.fillet))
    has_arc = any(corner.through for corner in corners)
    if len(corners) < (2 if has_arc else 3):
        raise InputError("", "needs at least three different corners")
    return corners


def _edge(start: complex, end: complex, through: Point | None, before: float, after: float) -> list[Curve]:
    """What is left of an edge between the fillets at its ends, which take the lengths `before` and `after`."""
    span = abs(end - start)
    if through is not None:
        if before or after:
            raise InputError("fillet", "a fillet needs a straight edge on each side")
        middle = complex(*through)
        sweep = 2 * cmath.phase((end - middle) * (middle - start).conjugate())
        if abs(math.sin(sweep / 2)) < _STRAIGHT:
            raise InputError("through", "lies on the line through the arc's ends")
        return [Arc.between(start, end, sweep)]
    if before + after > span * (1 + _WHOLE_EDGE):
        raise InputError("fillet", f"the fillets need {before + after:g} mm of an edge that is {span:g} mm long")
    if before + after >= span * (1 - _WHOLE_EDGE):
        return []
    along = (end - start) / span
    return [Line(start + before * along, end - after * along)]


@description
class Hole(Checked):
    """A hole in a `Plate`: round (`center`, `radius`), elliptical (`center`, `radii`, `angle`) or of any `outline`.

    Args:
        center: the centre's `[x, y]`, in mm.
        radius: a round hole's radius, in mm.
        radii: an ellipse's two semi-axes, in mm.
        angle: from x to the first semi-axis, anticlockwise, in degrees. 0 by default.
        outline: the corners in order, each `[x, y]` in mm or a `Corner`.
        name: what a load's `pin`, or a load's or support's `along`, calls it. Optional.

    Example:
        >>> import crackfront as cf
        >>> cf.Hole(center=[0, 0], radius="0.5 in", name="eye").radius
        12.7
    """

    center: OptionalPair = declare(point, default=None)
    radius: OptionalNumber = declare(length, default=None)
    radii: OptionalPair = declare(pair("length", above=0), default=None)
    angle: Number = declare(number("angle"), default=0.0)
    outline: OptionalOutline = declare(parse_outline, default=None)
    name: str = declare(text, default="")

    def check(self) -> None:
        shapes = ({"center", "radius"}, {"center", "radii"}, {"center", "radii", "angle"}, {"outline"})
        if self.given() - {"name"} not in shapes:
            raise InputError("", "a hole takes center and radius; or center, radii and angle; or an outline")
        _ = self.loop  # building it checks the corners

    @cached_property
    def loop(self) -> Loop:
        """The hole's edge, as curves."""
        if self.outline is not None:
            with under_key("outline"):
                return outline_loop(self.outline)
        assert self.center is not None
        radius = self.radius or 0.0
        a, b = self.radii or (radius, radius)
        axis = cmath.rect(1, math.radians(self.angle))
        return Loop((Arc(complex(*self.center), a * axis, 1j * b * axis, 0.0, 2 * math.pi),))
