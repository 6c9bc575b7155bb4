"""Specimens that are a strip loaded on its ends."""

import cmath
import math
from collections.abc import Sequence
from typing import Any, ClassVar

from .. import fields
from ..annotations import Number, OptionalNumber
from ..crack import Crack
from ..errors import InputError
from ..fields import declare, description, whole
from ..geometry.outline import Hole
from ..loads import Load
from .coupon import GENERAL_LOADS, Coupon, Ray, end_loads, pressure_of, rectangle
from .ligament import Forces


@description
class Strip(Coupon):
    """A rectangle loaded on its ends, with the crack's section at y = 0."""

    load_keys: ClassVar[tuple[str, ...]] = ("tension", *GENERAL_LOADS)
    length: OptionalNumber = declare(fields.length, default=None)

    @property
    def full_length(self) -> float:
        return self.length or 4 * self.width

    @property
    def sides(self) -> tuple[float, float]:
        """The x of the ends' corners."""
        return -self.width / 2, self.width / 2

    def shape(self) -> dict[str, Any]:
        return {"outline": rectangle(*self.sides, -self.full_length / 2, self.full_length / 2)}

    def applied(self, load: Load) -> Sequence[Load]:
        return end_loads(*self.sides, self.full_length, load.tension or 0.0, load.bending or 0.0, 0.0)


@description
class EdgeCrack(Strip):
    """A strip with a crack in its left edge. Positive `bending` opens it."""

    kind = "edge-crack"
    load_keys: ClassVar[tuple[str, ...]] = ("tension", "bending", *GENERAL_LOADS)

    @property
    def sides(self) -> tuple[float, float]:
        return 0.0, self.width

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> Forces:
        pull, faces = (load.tension or 0.0) * self.width, pressure_of(load) * a
        return pull + faces, 0.0, pull * a / 2 + faces * self.width / 2 + (load.bending or 0.0) * self.width**2 / 6


@description
class CentreCrack(Strip):
    """A strip with a crack of half length `a` at its centre, turned anticlockwise from x by the crack's `angle`."""

    kind = "centre-crack"
    optional_crack_keys = ("angle",)
    room = "width or length"

    def rays(self, crack: Crack) -> tuple[Ray, ...]:
        direction = cmath.rect(1, math.radians(crack.angle or 0.0))
        return Ray(0, -direction), Ray(0, direction)

    def largest_a(self, crack: Crack) -> float:
        direction = self.rays(crack)[0].direction
        return 0.5 / max(abs(direction.real) / self.width, abs(direction.imag) / self.full_length)

    def _span(self, crack: Crack, a: Any) -> Any:
        return 2 * a * abs(self.rays(crack)[0].direction.real)

    def size_at(self, crack: Crack, x: float, y: float) -> float:
        return abs(x) / max(self._span(crack, 0.5), 1e-12)

    def ligament(self, crack: Crack, a: Any) -> Any:
        return self.width - self._span(crack, a)

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> Forces:
        return (load.tension or 0.0) * self.width + pressure_of(load) * self._span(crack, a), 0.0, 0.0


@description
class DoubleEdgeCrack(Strip):
    """A strip with a crack of length `a` in each edge."""

    kind = "double-edge-crack"

    def rays(self, crack: Crack) -> tuple[Ray, ...]:
        left, right = self.sides
        return Ray(left, 1, left), Ray(right, -1, right)

    def largest_a(self, crack: Crack) -> float:
        return self.width / 2

    def size_at(self, crack: Crack, x: float, y: float) -> float:
        return self.width / 2 - abs(x)

    def ligament(self, crack: Crack, a: Any) -> Any:
        return self.width - 2 * a

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> Forces:
        return (load.tension or 0.0) * self.width + pressure_of(load) * 2 * a, 0.0, 0.0


@description
class CrackedHole(Strip):
    """A strip with a central hole, and one or two `cracks` that reach `a` beyond the hole's edge."""

    kind = "cracked-hole"
    room = "width beside the hole"
    radius: Number = declare(fields.length)
    cracks: int = declare(whole(1, 2), default=1)

    def check(self) -> None:
        for name, size in (("width", self.width), ("length", self.full_length)):
            if 2 * self.radius >= size:
                raise InputError("radius", f"a hole of radius {self.radius:g} mm doesn't fit the {name}, {size:g} mm")

    def shape(self) -> dict[str, Any]:
        return super().shape() | {"holes": [Hole(center=(0, 0), radius=self.radius)]}

    def rays(self, crack: Crack) -> tuple[Ray, ...]:
        return tuple(Ray(side * self.radius, side, side * self.radius) for side in (1, -1)[: self.cracks])

    def largest_a(self, crack: Crack) -> float:
        return self.width / 2 - self.radius

    def ligament(self, crack: Crack, a: Any) -> Any:
        if self.cracks == 2:
            return self.width - 2 * (self.radius + a)
        # The load's line passes through the hole, so the far side yields in compression beyond this x.
        neutral = abs(self.width**2 / 4 - self.radius * a - a**2 / 2) ** 0.5
        return 2 * (neutral - self.radius) - a

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> Forces:
        return (load.tension or 0.0) * self.width + pressure_of(load) * self.cracks * a, 0.0, 0.0
