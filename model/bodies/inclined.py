"""The mixed-mode specimens: an edge crack under an inclined force."""

import cmath
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from .. import fields
from ..annotations import Number, OptionalNumber, Point
from ..crack import Crack
from ..errors import InputError
from ..fields import declare, description, number
from ..geometry.curves import Curve
from ..geometry.outline import Corner, outline_loop, parse_outline
from ..geometry.segments import cross
from ..loads import Load
from .ligament import Ligament, LigamentForces
from .specimen import GENERAL_LOADS, force_of, pressure_of
from .strips import EdgeCrack


@description
class SEN(EdgeCrack):
    """A single-edge-notched strip under an inclined force, for mixed-mode tests.

    The crack takes `a`, and the origin is its mouth. The load is `force`, whose line passes through the middle of the
    cracked section at `angle` from y: 0 is pure opening and 90 pure sliding. Like any specimen, it also takes
    `crack_pressure`, `residual_stress` and `temperature`.

    Args:
        width: the whole width W, in mm.
        thickness: in mm.
        length: between the loaded ends, in mm. 4 W by default.
        plane: "stress" (the default) or "strain".

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.SEN(width=50, thickness=5),
        ...     cracks=[cf.Crack(a=20)],
        ...     loads=[cf.Load(force=5000, angle=45)],
        ... )
    """

    kind = "sen"
    load_keys = ("force", "angle", "grip", *GENERAL_LOADS)

    def _pull_and_shear(self, load: Load) -> tuple[float, float]:
        """The force's components along y and x, per mm of thickness."""
        per_thickness = cmath.rect(force_of(load) / self.thickness, math.radians(load.angle or 0.0))
        return per_thickness.real, per_thickness.imag

    def applied_loads(self, load: Load) -> Sequence[Load]:
        left, right = self.sides
        pull, shear = self._pull_and_shear(load)
        return self._end_tractions(load, tension=pull / (right - left), shear=shear / (right - left))

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> LigamentForces:
        pull, shear = self._pull_and_shear(load)
        face_force = pressure_of(load) * a
        moment = pull * a / 2 + face_force * self.width / 2
        return LigamentForces(pull + face_force, shear, moment=0.0 if load.grip == "clamped" else moment)

    def _far_edge(self, tip: complex) -> complex:
        """The point of the right edge that is nearest to the tip."""
        return complex(self.width, tip.imag)

    def ligament_ahead(self, crack: Crack, tip: complex) -> Ligament:
        to_edge = self._far_edge(tip) - tip
        direction = cmath.rect(1, cmath.phase(to_edge))
        middle = tip + to_edge / 2

        def forces(load: Load) -> LigamentForces:
            pull, shear = self._pull_and_shear(load)
            grip_force = complex(shear, pull)
            face_force = 1j * tip * pressure_of(load)
            local = (grip_force + face_force) / direction
            moment = cross(grip_force, self.width / 2 - middle) + cross(face_force, tip / 2 - middle)
            return LigamentForces(normal=local.imag, shear=local.real, moment=0.0 if load.grip == "clamped" else moment)

        return Ligament(abs(to_edge), forces)


class _Notch(NamedTuple):
    """An Arcan specimen's left notch."""

    radius: float
    apex: float
    """The x at which its flanks would meet."""
    half_opening: float
    """The y at which they end."""


@description
class Arcan(SEN):
    """Arcan's butterfly specimen: a waist between two rounded V-notches, cracked from the left notch's root.

    The crack takes `a`, and the origin is its mouth. The load is `force`, whose line passes through the middle of the
    waist at `angle` from y: 0 is pure opening and 90 pure sliding. Like any specimen, it also takes `crack_pressure`,
    `residual_stress` and `temperature`.

    Args:
        width: the waist's width W, in mm.
        thickness: in mm.
        grip_width: the width of the loaded ends, in mm. 3 W by default.
        length: between the loaded ends, in mm. 3 W by default, or more if the notches need it.
        notch_angle: each notch's whole opening, in degrees. 10 to 170, and 90 by default.
        notch_radius: at each notch's root, in mm. W/10 by default.
        plane: "stress" (the default) or "strain".

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.Arcan(width=40, thickness=5, notch_radius=2),
        ...     cracks=[cf.Crack(a=10)],
        ...     loads=[cf.Load(force=5000, angle=30)],
        ... )
    """

    kind = "arcan"
    grip_width: OptionalNumber = declare(fields.length, default=None)
    notch_angle: Number = declare(number("angle", at_least=10, at_most=170), default=90.0)
    notch_radius: OptionalNumber = declare(fields.length, default=None)

    @property
    def full_length(self) -> float:
        return self.length or max(3 * self.width, 2 * self._notch.half_opening + self.width / 2)

    @property
    def sides(self) -> tuple[float, float]:
        notch_depth = ((self.grip_width or 3 * self.width) - self.width) / 2
        return -notch_depth, self.width + notch_depth

    @property
    def _notch(self) -> _Notch:
        radius = self.notch_radius or self.width / 10
        half_angle = math.radians(self.notch_angle / 2)
        apex = radius * (1 / math.sin(half_angle) - 1)
        left, _ = self.sides
        return _Notch(radius, apex, half_opening=(apex - left) * math.tan(half_angle))

    def check(self) -> None:
        radius, _, half_opening = self._notch
        notch_depth = -self.sides[0]
        if notch_depth <= 0:
            raise InputError("grip_width", f"must be above the waist's width, {self.width:g} mm")
        if radius * (1 - math.sin(math.radians(self.notch_angle / 2))) >= notch_depth:
            raise InputError("notch_radius", f"{radius:g} mm is too large for a notch that is {notch_depth:g} mm deep")
        if self.full_length <= 2 * half_opening:
            raise InputError("length", f"must be above the notches' opening, {2 * half_opening:g} mm")

    def corners(self) -> Sequence[Point | Corner]:
        left, right = self.sides
        top = self.full_length / 2
        radius, apex, half_opening = self._notch
        right_notch = (right, -half_opening), Corner(at=(self.width - apex, 0), fillet=radius), (right, half_opening)
        left_notch = (left, half_opening), Corner(at=(apex, 0), fillet=radius), (left, -half_opening)
        return [(left, -top), (right, -top), *right_notch, (right, top), (left, top), *left_notch]

    def _far_edge(self, tip: complex) -> complex:
        nearest = [complex(curve.at(curve.nearest(tip))) for curve in self._right_edge]
        return min(nearest, key=lambda z: abs(z - tip))

    @cached_property
    def _right_edge(self) -> list[Curve]:
        curves = outline_loop(parse_outline(self.corners())).curves
        return [curve for curve in curves if min(curve.at(0).real, curve.at(1).real) > self.width / 2]
