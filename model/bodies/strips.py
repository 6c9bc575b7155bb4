"""Specimens that are a strip loaded on its ends."""

import cmath
import math
from collections.abc import Sequence
from typing import Any, ClassVar

from .. import fields
from ..annotations import Number, OptionalNumber, Parsed, Point, Quantity
from ..crack import Crack
from ..errors import InputError
from ..fields import declare, description, whole_number
from ..geometry.outline import Corner, Hole
from ..loads import Load, Support
from .ligament import LigamentForces
from .specimen import GENERAL_LOADS, Specimen, TipLine, bending_of, pressure_of, rectangle, tension_of


@description
class Strip(Specimen):
    """A rectangle loaded on its ends, with the crack's section at y = 0."""

    load_keys: ClassVar[tuple[str, ...]] = ("tension", "grip", *GENERAL_LOADS)
    length: OptionalNumber = declare(fields.length, default=None)

    @property
    def full_length(self) -> float:
        """The length in mm, given or by default."""
        return self.length or 4 * self.width

    @property
    def sides(self) -> tuple[float, float]:
        """The x of the left and right corners of the loaded ends."""
        return -self.width / 2, self.width / 2

    def check_fit(self, cracks: Sequence[Crack], loads: Sequence[Load], supports: Sequence[Support]) -> None:
        super().check_fit(cracks, loads, supports)
        grip = next((load.grip for load in loads if load.grip), None)
        for number, load in enumerate(loads, 1):
            if load.grip != grip and load.given().isdisjoint(GENERAL_LOADS):
                raise InputError(f"load[{number}].grip", f"must be '{grip}' too: all loads act through the same grips")

    def corners(self) -> Sequence[Point | Corner]:
        return rectangle(*self.sides, -self.full_length / 2, self.full_length / 2)

    def applied_loads(self, load: Load) -> Sequence[Load]:
        return self._end_tractions(load, tension=tension_of(load), bending=bending_of(load))

    def _end_tractions(self, load: Load, *, tension: float, bending: float = 0.0, shear: float = 0.0) -> list[Load]:
        """Tractions on the two ends whose resultants at y = 0 are those of the three nominal stresses.

        `bending` pulls the left edge. The couple of the shear forces is taken out at the ends.
        """
        left, right = self.sides
        loads = []
        for side in (1, -1):
            y = side * self.full_length / 2
            end_bending = bending - side * 3 * shear * self.full_length / (right - left)
            at_left = side * shear, side * (tension + end_bending)
            at_right = side * shear, side * (tension - end_bending)
            edge = (left, y), (right, y)
            traction_end = at_right if end_bending else None
            loads.append(Load(along=edge, traction=at_left, traction_end=traction_end, grip=load.grip))
        return loads


@description
class EdgeCrack(Strip):
    """A strip with a crack in its left edge, and ends that are free to turn unless a load's `grip` clamps them.

    The crack takes `a`, and the origin is its mouth. The loads are `tension`, and `bending`, which opens the crack.
    Like any specimen, it also takes `crack_pressure`, `residual_stress` and `temperature`.

    Args:
        width: the whole width W, in mm.
        thickness: in mm.
        length: between the loaded ends, in mm. 4 W by default.
        plane: "stress" (the default) or "strain".

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.EdgeCrack(width=100, thickness=5),
        ...     cracks=[cf.Crack(a=20)],
        ...     loads=[cf.Load(tension=100, bending=30)],
        ... )
    """

    kind = "edge-crack"
    load_keys: ClassVar[tuple[str, ...]] = ("tension", "bending", "grip", *GENERAL_LOADS)

    @property
    def sides(self) -> tuple[float, float]:
        return 0.0, self.width

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> LigamentForces:
        pull = tension_of(load) * self.width
        face_force = pressure_of(load) * a
        moment = pull * a / 2 + face_force * self.width / 2 + bending_of(load) * self.width**2 / 6
        return LigamentForces(normal=pull + face_force, moment=0.0 if load.grip == "clamped" else moment)


@description
class CentreCrack(Strip):
    """A strip with a crack at its centre, which is the origin.

    The crack takes `a`, half its length, and optionally an `angle` anticlockwise from x. The load is `tension`. Like
    any specimen, it also takes `crack_pressure`, `residual_stress` and `temperature`.

    Args:
        width: the whole width W, in mm.
        thickness: in mm.
        length: between the loaded ends, in mm. 4 W by default.
        plane: "stress" (the default) or "strain".

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.CentreCrack(width=100, thickness=5),
        ...     cracks=[cf.Crack(a=10, angle=30)],
        ...     loads=[cf.Load(tension=100)],
        ... )
    """

    kind = "centre-crack"
    optional_crack_keys = ("angle",)
    limiting_dimension = "width or length"

    def tip_lines(self, crack: Crack) -> tuple[TipLine, ...]:
        direction = cmath.rect(1, math.radians(crack.angle or 0.0))
        return TipLine(0, -direction), TipLine(0, direction)

    def largest_a(self, crack: Crack) -> float:
        direction = self.tip_lines(crack)[0].direction
        return 0.5 / max(abs(direction.real) / self.width, abs(direction.imag) / self.full_length)

    def _projected_length(self, crack: Crack, a: Any) -> Any:
        """The width that the whole crack covers."""
        return 2 * a * abs(self.tip_lines(crack)[0].direction.real)

    def equivalent_a(self, crack: Crack, tip: complex) -> float:
        cosine = abs(self.tip_lines(crack)[0].direction.real)
        return abs(tip.real) / max(cosine, 1e-12)  # a crack along y covers no width

    def ligament_width(self, crack: Crack, a: Any) -> Any:
        return self.width - self._projected_length(crack, a)

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> LigamentForces:
        face_force = pressure_of(load) * self._projected_length(crack, a)
        return LigamentForces(normal=tension_of(load) * self.width + face_force)


@description
class DoubleEdgeCrack(Strip):
    """A strip with equal cracks in its two edges. The origin is its centre.

    One `Crack` gives `a`, the length of each. The load is `tension`. Like any specimen, it also takes `crack_pressure`,
    `residual_stress` and `temperature`.

    Args:
        width: the whole width W, in mm.
        thickness: in mm.
        length: between the loaded ends, in mm. 4 W by default.
        plane: "stress" (the default) or "strain".

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.DoubleEdgeCrack(width=100, thickness=5),
        ...     cracks=[cf.Crack(a=10)],
        ...     loads=[cf.Load(tension=100)],
        ... )
    """

    kind = "double-edge-crack"

    def tip_lines(self, crack: Crack) -> tuple[TipLine, ...]:
        left, right = self.sides
        return TipLine(left, 1, left), TipLine(right, -1, right)

    def largest_a(self, crack: Crack) -> float:
        return self.width / 2

    def equivalent_a(self, crack: Crack, tip: complex) -> float:
        return self.width / 2 - abs(tip.real)

    def ligament_width(self, crack: Crack, a: Any) -> Any:
        return self.width - 2 * a

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> LigamentForces:
        return LigamentForces(normal=tension_of(load) * self.width + pressure_of(load) * 2 * a)


@description
class CrackedHole(Strip):
    """A strip with a central hole that is cracked on one side or on both. The origin is the hole's centre.

    One `Crack` gives `a`, measured from the hole's edge. The load is `tension`. Like any specimen, it also takes
    `crack_pressure`, `residual_stress` and `temperature`.

    Args:
        width: the whole width W, in mm.
        thickness: in mm.
        radius: the hole's radius, in mm.
        cracks: 1 (the default) or 2.
        length: between the loaded ends, in mm. 4 W by default.
        plane: "stress" (the default) or "strain".

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.CrackedHole(width=100, thickness=5, radius=10, cracks=2),
        ...     cracks=[cf.Crack(a=3)],
        ...     loads=[cf.Load(tension=100)],
        ... )
    """

    kind = "cracked-hole"
    limiting_dimension = "width beside the hole"
    radius: Number = declare(fields.length)
    cracks: Parsed[int, Quantity] = declare(whole_number(1, 2), default=1)

    def check(self) -> None:
        for name, size in (("width", self.width), ("length", self.full_length)):
            if 2 * self.radius >= size:
                raise InputError("radius", f"a hole of radius {self.radius:g} mm doesn't fit the {name}, {size:g} mm")

    def holes(self) -> Sequence[Hole]:
        return [Hole(center=(0, 0), radius=self.radius)]

    def tip_lines(self, crack: Crack) -> tuple[TipLine, ...]:
        sides = (1, -1) if self.cracks == 2 else (1,)
        return tuple(TipLine(side * self.radius, side, side * self.radius) for side in sides)

    def largest_a(self, crack: Crack) -> float:
        return self.width / 2 - self.radius

    def ligament_width(self, crack: Crack, a: Any) -> Any:
        if self.cracks == 2:
            return self.width - 2 * (self.radius + a)
        # The load's line passes through the hole, so the far side yields in compression beyond this x.
        neutral_axis = abs(self.width**2 / 4 - self.radius * a - a**2 / 2) ** 0.5
        return 2 * (neutral_axis - self.radius) - a

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> LigamentForces:
        pull = tension_of(load) * self.width
        if load.grip == "clamped":  # the grips take the moment, so the whole net section shares the pull
            pull *= self.ligament_width(crack, a) / (self.width - 2 * self.radius - self.cracks * a)
        return LigamentForces(normal=pull + pressure_of(load) * self.cracks * a)
