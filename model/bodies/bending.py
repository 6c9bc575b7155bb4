"""Specimens that are bent by point forces: C(T), SE(B) and the six-hole plate."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from .. import fields
from ..annotations import Number, OptionalNumber, Parsed, Point, Quantity
from ..crack import Crack
from ..errors import InputError
from ..fields import declare, description, list_of
from ..geometry.outline import Hole
from ..loads import Load, Support
from .ligament import Ligament, LigamentForces
from .specimen import GENERAL_LOADS, Specimen, TipLine, force_of, pressure_of, rectangle

SHEAR_RAMP = 20
"""We assume that a beam's shear force rises from zero at mid-span to its full value at W / SHEAR_RAMP from there.

It changes sign under the load, whose contact has a width.
"""


@description
class CompactTension(Specimen):
    """ASTM E399's compact tension specimen, C(T), with the notch taken as crack.

    The crack takes `a`, measured from the load line, x = 0. The load is `force`, on each pin. Like any specimen, it
    also takes `crack_pressure`, `residual_stress` and `temperature`.

    Args:
        width: W, from the load line to the back face, in mm.
        thickness: in mm.
        plane: "stress" (the default) or "strain".

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.CompactTension(width=50, thickness=12.5),
        ...     cracks=[cf.Crack(a=20)],
        ...     loads=[cf.Load(force="5 kN")],
        ... )
    """

    kind = "compact-tension"
    load_keys = ("force", *GENERAL_LOADS)

    def corners(self) -> Sequence[Point]:
        W = self.width
        return rectangle(-W / 4, W, -0.6 * W, 0.6 * W)

    def holes(self) -> Sequence[Hole]:
        W = self.width
        return [Hole(center=(0, side * 0.275 * W), radius=W / 8) for side in (1, -1)]

    def tip_lines(self, crack: Crack) -> tuple[TipLine, ...]:
        return (TipLine(0, 1, -self.width / 4),)

    def applied_loads(self, load: Load) -> Sequence[Load]:
        # The standard's pins are loose, so they touch at a point. Cosine bearing would add 4% to K at a/W = 0.2.
        return [Load(at=(0, side * 0.4 * self.width), force=(0, side * force_of(load))) for side in (1, -1)]

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> LigamentForces:
        pull = force_of(load) / self.thickness
        face_force = pressure_of(load) * (a + self.width / 4)
        # The faces' middle and the ligament's are half of the whole 1.25 W apart.
        moment = pull * (self.width + a) / 2 + face_force * 0.625 * self.width
        return LigamentForces(normal=pull + face_force, moment=moment)


@description
class SingleEdgeBend(Specimen):
    """The single-edge bend specimen, SE(B): a beam in three-point bending, cracked from the bottom of mid-span.

    The crack takes `a`, and the origin is its mouth. The load is `force`, at the top of mid-span. Like any specimen, it
    also takes `crack_pressure`, `residual_stress` and `temperature`.

    Args:
        width: the beam's depth W, in mm.
        thickness: in mm.
        span: between the supports, in mm. 4 W by default.
        length: of the beam, in mm. The span plus W/2 by default.
        plane: "stress" (the default) or "strain".

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.SingleEdgeBend(width=50, thickness=25),
        ...     cracks=[cf.Crack(a=25)],
        ...     loads=[cf.Load(force="10 kN")],
        ... )
    """

    kind = "single-edge-bend"
    load_keys = ("force", *GENERAL_LOADS)
    width_direction = (0.0, 1.0)
    span: OptionalNumber = declare(fields.length, default=None)
    length: OptionalNumber = declare(fields.length, default=None)

    @property
    def full_span(self) -> float:
        """The span in mm, given or by default."""
        return self.span or 4 * self.width

    @property
    def full_length(self) -> float:
        """The length in mm, given or by default."""
        return self.length or self.full_span + self.width / 2

    def check(self) -> None:
        if self.full_length < self.full_span:
            raise InputError("length", f"{self.full_length:g} mm is less than the span, {self.full_span:g} mm")

    def corners(self) -> Sequence[Point]:
        return rectangle(-self.full_length / 2, self.full_length / 2, 0, self.width)

    def tip_lines(self, crack: Crack) -> tuple[TipLine, ...]:
        x = 0.0 - (crack.offset or 0.0)
        return (TipLine(x, 1j, x),)

    def applied_loads(self, load: Load) -> Sequence[Load]:
        return (Load(at=(0, self.width), force=(0, -force_of(load))),)

    def plate_supports(self) -> Sequence[Support]:
        return Support(at=(-self.full_span / 2, 0), fix="xy"), Support(at=(self.full_span / 2, 0), fix="y")

    def nominal_stress(self, load: Load) -> float:
        """The bending stress at mid-span."""
        return 1.5 * force_of(load) * self.full_span / (self.thickness * self.width**2) + pressure_of(load)

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> LigamentForces:
        reaction = force_of(load) / (2 * self.thickness)
        face_force = pressure_of(load) * a
        from_mid_span = abs(crack.offset or 0.0)
        shear = reaction * min(SHEAR_RAMP * from_mid_span / self.width, 1)
        moment = reaction * (self.full_span / 2 - from_mid_span) + face_force * self.width / 2
        return LigamentForces(face_force, shear, moment)

    def ligament_ahead(self, crack: Crack, tip: complex) -> Ligament:
        return super().ligament_ahead(replace(crack, offset=-tip.real), tip)


@description
class SixHolePlate(SingleEdgeBend):
    """Ingraffea and Grigoriu's (1990) beam in three-point bending, with its three holes mirrored about mid-span.

    The crack takes `a`, and optionally an `offset` to the left of mid-span. The origin is the bottom of mid-span, and
    the load is `force`, at its top. Like any specimen, it also takes `crack_pressure`, `residual_stress` and
    `temperature`.

    Args:
        width: the beam's depth, in mm. 203.2 by default.
        thickness: in mm. 12.7 by default.
        span: between the supports, in mm. 457.2 by default.
        length: of the beam, in mm. 508 by default.
        hole_radius: in mm. 6.35 by default.
        hole_offset: from mid-span to each column of holes, in mm. 101.6 by default.
        hole_heights: of the three holes' centres, in mm. 69.85, 120.65 and 171.45 by default.
        plane: "stress" (the default) or "strain".

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.SixHolePlate(),
        ...     cracks=[cf.Crack(a="1 in", offset="6 in")],
        ...     loads=[cf.Load(force="4 kN")],
        ... )
    """

    kind = "six-hole-plate"
    optional_crack_keys = ("offset",)
    limiting_dimension = "width, or a hole in the crack's line,"
    width: Number = declare(fields.length, default=203.2)
    thickness: Number = declare(fields.length, default=12.7)
    span: Number = declare(fields.length, default=457.2)
    length: Number = declare(fields.length, default=508.0)
    hole_radius: Number = declare(fields.length, default=6.35)
    hole_offset: Number = declare(fields.length, default=101.6)
    hole_heights: Parsed[tuple[float, ...], Iterable[Quantity]] = declare(
        list_of(fields.length, 3, 3), default=(69.85, 120.65, 171.45)
    )

    def check(self) -> None:
        super().check()
        r = self.hole_radius
        heights = sorted(self.hole_heights)
        if not r < self.hole_offset < self.length / 2 - r:
            raise InputError(
                "hole_offset", f"must be between {r:g} and {self.length / 2 - r:g} mm for the holes to fit"
            )
        if heights[0] <= r or heights[-1] >= self.width - r:
            raise InputError("hole_heights", f"holes of radius {r:g} mm don't fit the width, {self.width:g} mm")
        if min(heights[1] - heights[0], heights[2] - heights[1]) <= 2 * r:
            raise InputError("hole_heights", f"holes of radius {r:g} mm would overlap")

    def check_fit(self, cracks: Sequence[Crack], loads: Sequence[Load], supports: Sequence[Support]) -> None:
        super().check_fit(cracks, loads, supports)
        offset = cracks[0].offset or 0.0
        if abs(offset) >= self.span / 2:
            raise InputError("crack[1].offset", f"{offset:g} mm is not inside the span, ±{self.span / 2:g} mm")

    def holes(self) -> Sequence[Hole]:
        centres = [(side * self.hole_offset, y) for side in (-1, 1) for y in self.hole_heights]
        return [Hole(center=centre, radius=self.hole_radius) for centre in centres]

    def _half_chord(self, crack: Crack) -> float:
        """Half the length of the crack's line that lies in each hole: zero if it misses them."""
        from_centres = abs(crack.offset or 0.0) - self.hole_offset
        return math.sqrt(max(self.hole_radius**2 - from_centres**2, 0.0))

    def largest_a(self, crack: Crack) -> float:
        half_chord = self._half_chord(crack)
        return min(self.hole_heights) - half_chord if half_chord else self.width

    def ligament_width(self, crack: Crack, a: Any) -> Any:
        holes_ahead = sum(a < y for y in self.hole_heights)
        return self.width - a - 2 * self._half_chord(crack) * holes_ahead
