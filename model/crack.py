"""A crack as the user describes it."""

import re
from collections.abc import Iterable
from typing import Any

from .annotations import OptionalNumber, Parsed, Point, Quantity, Rows
from .fields import Checked, declare, description, length, list_of, number, point, text

MAX_POINTS = 10_000
HOT_SPOT = "hot-spot"


class DrawnPoints(tuple[Point, ...]):
    """Points that were taken from a drawing, and so give way to those of another."""


class PlacedPoints(tuple[Point, ...]):
    """Points that follow from `at` and `a`, and so are found anew when the case changes."""

    warnings: tuple[str, ...] = ()


def _start(value: Any) -> Point | str:
    if not isinstance(value, str):
        return point(value)
    return HOT_SPOT if re.fullmatch(r"hot[-_ ]?spot", value.strip().lower()) else value


def _points(value: Any) -> tuple[Point, ...]:
    return value if isinstance(value, DrawnPoints | PlacedPoints) else list_of(point, 2, MAX_POINTS)(value)


@description
class Crack(Checked):
    """A crack: a polyline in a `Plate`, or its sizes in any other body.

    Every argument is optional, and the body says which it needs.

    Args:
        points: in a `Plate`, the polyline's `[x, y]` points, in mm. An end on an edge, a hole or another crack is a
            mouth, and any other end is a tip.
        a: the crack's size, in mm, as the specimen defines it; the depth of a surface crack; or its length from `at`.
        c: half of a surface crack's length, in mm. In a `RoundBar`, `math.inf` gives a straight front.
        offset: in a `SixHolePlate`, the distance to the left of mid-span, in mm. 0 by default.
        angle: in a `CentreCrack`, the angle anticlockwise from x, in degrees. 0 by default.
        drawn: in a `Plate` with a `file`, in place of `points`: the layer or group whose lines are cracks, or "seams"
            for a mesh's unjoined faces. The `Case` then holds one crack for each line, with its `points`.
        at: in a `Plate`, with `a` and in place of `points`: where the crack starts, square to the edge. It is a point
            `[x, y]` in mm, a drawing's named point, or "hot-spot", where the edges' principal stress is highest.

    Example:
        >>> import crackfront as cf
        >>> cf.Crack(points=[[0, 0], ["1 in", 0]]).points
        ((0.0, 0.0), (25.4, 0.0))
        >>> cf.Crack(a=2, c=5).a
        2.0
    """

    points: Parsed[tuple[Point, ...] | None, Rows | None] = declare(_points, default=None)
    a: OptionalNumber = declare(length, default=None)
    c: OptionalNumber = declare(number("length", above=0, infinite=True), default=None)
    offset: OptionalNumber = declare(number("length"), default=None)
    angle: OptionalNumber = declare(number("angle"), default=None)
    drawn: str | None = declare(text, default=None)
    at: Parsed[Point | str | None, Iterable[Quantity] | str | None] = declare(_start, default=None)
