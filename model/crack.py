"""A crack as the user describes it."""

from collections.abc import Iterable

from .annotations import OptionalNumber, Parsed, Point, Quantity
from .fields import Checked, declare, description, length, many, number, point


@description
class Crack(Checked):
    """In a plate, a polyline of `points`: an end on a boundary is a mouth, any other a tip. Else, its sizes."""

    points: Parsed[tuple[Point, ...] | None, Iterable[Iterable[Quantity]] | None] = declare(
        many(point, 2, 10_000), default=None
    )
    a: OptionalNumber = declare(length, default=None)
    c: OptionalNumber = declare(number("length", above=0, infinite=True), default=None)
    offset: OptionalNumber = declare(number("length"), default=None)
    angle: OptionalNumber = declare(number("angle"), default=None)
