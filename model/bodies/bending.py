"""Specimens that are bent by point forces: C(T), SE(B) and the six-hole plate."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .. import fields
from ..annotations import Number, OptionalNumber
from ..crack import Crack
from ..errors import InputError
from ..fields import declare, description, many
from ..geometry.outline import Hole
from ..loads import Load, Support
from .coupon import GENERAL_LOADS, Coupon, Ray, force_of, pressure_of, rectangle
from .ligament import Forces, Section

if TYPE_CHECKING:
    from ..part import Part


@description
class CompactTension(Coupon):
    """ASTM E399's C(T), with the notch taken as crack. `width` and `a` are measured from the load line, x = 0."""

    kind = "compact-tension"
    load_keys = ("force", *GENERAL_LOADS)

    def shape(self) -> dict[str, Any]:
        w = self.width
        holes = [Hole(center=(0, side * 0.275 * w), radius=w / 8) for side in (1, -1)]
        return {"outline": rectangle(-w / 4, w, -0.6 * w, 0.6 * w), "holes": holes}

    def rays(self, crack: Crack) -> tuple[Ray, ...]:
        return (Ray(0, 1, -self.width / 4),)

    def applied(self, load: Load) -> Sequence[Load]:
        # The standard's pins are loose, so they touch at a point. Cosine bearing would add 4% to K at a/W = 0.2.
        return [Load(at=(0, side * 0.4 * self.width), force=(0, side * force_of(load))) for side in (1, -1)]

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> Forces:
        pull, faces = force_of(load) / self.thickness, pressure_of(load) * (a + self.width / 4)
        return pull + faces, 0.0, pull * (self.width + a) / 2 + faces * 0.625 * self.width


@description
class SingleEdgeBend(Coupon):
    """SE(B): a beam `width` deep in three-point bending, cracked from the bottom of mid-span, the origin."""

    kind = "single-edge-bend"
    load_keys = ("force", *GENERAL_LOADS)
    across = (0.0, 1.0)
    span: OptionalNumber = declare(fields.length, default=None)
    length: OptionalNumber = declare(fields.length, default=None)

    @property
    def full_span(self) -> float:
        return self.span or 4 * self.width

    @property
    def full_length(self) -> float:
        return self.length or self.full_span + self.width / 2

    def check(self) -> None:
        if self.full_length < self.full_span:
            raise InputError("length", f"{self.full_length:g} mm is less than the span, {self.full_span:g} mm")

    def shape(self) -> dict[str, Any]:
        return {"outline": rectangle(-self.full_length / 2, self.full_length / 2, 0, self.width)}

    def rays(self, crack: Crack) -> tuple[Ray, ...]:
        x = 0.0 - (crack.offset or 0.0)
        return (Ray(x, 1j, x),)

    def applied(self, load: Load) -> Sequence[Load]:
        return (Load(at=(0, self.width), force=(0, -force_of(load))),)

    def held(self) -> Sequence[Support]:
        return Support(at=(-self.full_span / 2, 0), fix="xy"), Support(at=(self.full_span / 2, 0), fix="y")

    def nominal_stress(self, load: Load) -> float:
        """The bending stress at mid-span."""
        return 1.5 * force_of(load) * self.full_span / (self.thickness * self.width**2) + pressure_of(load)

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> Forces:
        reaction, faces = force_of(load) / (2 * self.thickness), pressure_of(load) * a
        arm = abs(crack.offset or 0.0)
        shear = reaction * min(20 * arm / self.width, 1)  # it changes sign under the load, whose contact has a width
        return faces, shear, reaction * (self.full_span / 2 - arm) + faces * self.width / 2

    def section(self, crack: Crack, tip: complex) -> Section:
        return super().section(replace(crack, offset=-tip.real), tip)


@description
class SixHolePlate(SingleEdgeBend):
    """Ingraffea and Grigoriu's (1990) beam, with its three `holes` mirrored. `offset` is left of mid-span."""

    kind = "six-hole-plate"
    optional_crack_keys = ("offset",)
    room = "width, or a hole in the crack's line,"
    width: Number = declare(fields.length, default=203.2)
    thickness: Number = declare(fields.length, default=12.7)
    span: Number = declare(fields.length, default=457.2)
    length: Number = declare(fields.length, default=508.0)
    hole_radius: Number = declare(fields.length, default=6.35)
    hole_offset: Number = declare(fields.length, default=101.6)
    hole_heights: tuple[float, ...] = declare(many(fields.length, 3, 3), default=(69.85, 120.65, 171.45))

    def check(self) -> None:
        super().check()
        r, heights = self.hole_radius, sorted(self.hole_heights)
        if not r < self.hole_offset < self.length / 2 - r:
            raise InputError(
                "hole_offset", f"must be between {r:g} and {self.length / 2 - r:g} mm for the holes to fit"
            )
        if heights[0] <= r or heights[-1] >= self.width - r:
            raise InputError("hole_heights", f"holes of radius {r:g} mm don't fit the width, {self.width:g} mm")
        if min(heights[1] - heights[0], heights[2] - heights[1]) <= 2 * r:
            raise InputError("hole_heights", f"holes of radius {r:g} mm would overlap")

    def check_part(self, part: "Part") -> None:
        super().check_part(part)
        if abs(offset := part.cracks[0].offset or 0.0) >= self.span / 2:
            raise InputError("crack[1].offset", f"{offset:g} mm is not inside the span, ±{self.span / 2:g} mm")

    def shape(self) -> dict[str, Any]:
        centres = [(side * self.hole_offset, y) for side in (-1, 1) for y in self.hole_heights]
        return super().shape() | {"holes": [Hole(center=centre, radius=self.hole_radius) for centre in centres]}

    def _half_chord(self, crack: Crack) -> float:
        """Of each hole on the crack's line."""
        return math.sqrt(max(self.hole_radius**2 - (abs(crack.offset or 0.0) - self.hole_offset) ** 2, 0.0))

    def largest_a(self, crack: Crack) -> float:
        return min(self.hole_heights) - half if (half := self._half_chord(crack)) else self.width

    def ligament(self, crack: Crack, a: Any) -> Any:
        return self.width - a - 2 * self._half_chord(crack) * sum(a < y for y in self.hole_heights)
