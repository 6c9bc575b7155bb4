"""Outlines and holes as the user writes them: corners, fillets, arcs, circles and ellipses."""

import cmath
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from ..annotations import Number, OptionalNumber, OptionalPair, Pair, Point
from ..errors import InputError
from ..fields import Checked, declare, description, length, many, number, pair, point, text, under
from .curves import Arc, Curve, Line, Loop

MAX_CORNERS = 5000


@description
class Corner(Checked):
    """A corner of an outline, rounded by `fillet`. With `through`, the edge that arrives here is a circular arc."""

    at: Pair = declare(point)
    fillet: Number = declare(number("length", at_least=0), default=0.0)
    through: OptionalPair = declare(point, default=None)


def outline(value: Any) -> tuple[Corner, ...] | Loop:
    """Parse corners, each `[x, y]` or a table. A drawing's loop passes as it is."""
    if isinstance(value, Loop):
        return value
    return many(lambda c: Corner.parse(c) if isinstance(c, Mapping | Corner) else Corner(at=point(c)), 2, MAX_CORNERS)(
        value
    )


def loop_of(written: tuple[Corner, ...] | Loop) -> Loop:
    if isinstance(written, Loop):
        return written
    corners = [c for c, before in zip(written, written[-1:] + written) if c.at != before.at]
    if written[0].at == written[-1].at and corners:  # closed by repeating the first point
        corners[-1] = Corner(
            at=written[0].at, through=corners[-1].through, fillet=corners[-1].fillet or written[0].fillet
        )
        corners.insert(0, corners.pop())
    if len(corners) < (2 if any(corner.through for corner in corners) else 3):
        raise InputError("", "needs at least three different corners")
    z = [complex(*corner.at) for corner in corners]
    turns = [cmath.phase((z[(i + 1) % len(z)] - z[i]) / (z[i] - z[i - 1])) for i in range(len(z))]
    setbacks = [corner.fillet * math.tan(abs(turn) / 2) for corner, turn in zip(corners, turns)]
    curves: list[Curve] = []
    for i in [*range(1, len(z)), 0]:
        with under(f"[{i + 1}]"):
            curves += _edge(z[i - 1], z[i], corners[i].through, setbacks[i - 1], setbacks[i])
        if setbacks[i] > 1e-12 * abs(z[i] - z[i - 1]):
            arriving = (z[i] - z[i - 1]) / abs(z[i] - z[i - 1])
            leaving = arriving * cmath.rect(1, turns[i])
            curves.append(Arc.between(z[i] - setbacks[i] * arriving, z[i] + setbacks[i] * leaving, turns[i]))
    return Loop(tuple(curves))


def _edge(start: complex, end: complex, through: Point | None, before: float, after: float) -> list[Curve]:
    """What is left of an edge between the fillets at its ends."""
    span = abs(end - start)
    if through is not None:
        if before or after:
            raise InputError("fillet", "a fillet needs a straight edge on each side")
        middle = complex(*through)
        sweep = 2 * cmath.phase((end - middle) * (middle - start).conjugate())
        if abs(math.sin(sweep / 2)) < 1e-6:
            raise InputError("through", "lies on the line through the arc's ends")
        return [Arc.between(start, end, sweep)]
    if before + after > span * (1 + 1e-9):
        raise InputError("fillet", f"the fillets need {before + after:g} mm of an edge that is {span:g} mm long")
    along = (end - start) / span
    return [Line(start + before * along, end - after * along)] if before + after < span * (1 - 1e-9) else []


@description
class Hole(Checked):
    """Round (`center`, `radius`), elliptical (`center`, `radii`, `angle`) or of any `outline`."""

    center: OptionalPair = declare(point, default=None)
    radius: OptionalNumber = declare(length, default=None)
    radii: OptionalPair = declare(pair("length", above=0), default=None)
    angle: Number = declare(number("angle"), default=0.0)
    outline: tuple[Corner, ...] | Loop | None = declare(outline, default=None)
    name: str = declare(text, default="")

    def check(self) -> None:
        shapes = ({"center", "radius"}, {"center", "radii"}, {"center", "radii", "angle"}, {"outline"})
        if self.given() - {"name"} not in shapes:
            raise InputError("", "a hole takes center and radius; or center, radii and angle; or an outline")
        _ = self.loop

    @cached_property
    def loop(self) -> Loop:
        if self.outline is not None:
            with under("outline"):
                return loop_of(self.outline)
        assert self.center is not None
        a, b = self.radii or (self.radius or 0.0,) * 2
        axis = cmath.rect(1, math.radians(self.angle))
        return Loop((Arc(complex(*self.center), a * axis, 1j * b * axis, 0.0, 2 * math.pi),))
