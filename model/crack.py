"""A crack as the user describes it."""

from .annotations import OptionalNumber, Parsed, Point, Rows
from .fields import Checked, declare, description, length, list_of, number, point

MAX_POINTS = 10_000


@description
class Crack(Checked):
    """A crack: a polyline in a `Plate`, or its sizes in any other body.

    Every argument is optional, and the body says which it needs.

    Args:
        points: in a `Plate`, the polyline's `[x, y]` points, in mm. An end on an edge, a hole or another crack is a
            mouth, and any other end is a tip.
        a: the crack's size, in mm, as the specimen defines it; or the depth of a surface crack.
        c: half of a surface crack's length, in mm. In a `RoundBar`, `math.inf` gives a straight front.
        offset: in a `SixHolePlate`, the distance to the left of mid-span, in mm. 0 by default.
        angle: in a `CentreCrack`, the angle anticlockwise from x, in degrees. 0 by default.

    Example:
        >>> import crackfront as cf
        >>> cf.Crack(points=[[0, 0], ["1 in", 0]]).points
        ((0.0, 0.0), (25.4, 0.0))
        >>> cf.Crack(a=2, c=5).a
        2.0
    """

    points: Parsed[tuple[Point, ...] | None, Rows | None] = declare(list_of(point, 2, MAX_POINTS), default=None)
    a: OptionalNumber = declare(length, default=None)
    c: OptionalNumber = declare(number("length", above=0, infinite=True), default=None)
    offset: OptionalNumber = declare(number("length"), default=None)
    angle: OptionalNumber = declare(number("angle"), default=None)
