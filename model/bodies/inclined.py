"""The mixed-mode specimens: an edge crack under an inclined force."""

import cmath
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from .. import fields
from ..annotations import Number, OptionalNumber
from ..crack import Crack
from ..errors import InputError
from ..fields import declare, description, number
from ..geometry.curves import Curve
from ..geometry.outline import Corner, loop_of, outline
from ..geometry.segments import cross
from ..loads import Load
from .coupon import GENERAL_LOADS, end_loads, force_of, pressure_of
from .ligament import Forces, Section
from .strips import EdgeCrack


@description
class SEN(EdgeCrack):
    """An edge-cracked strip. The force's line passes through the middle of the cracked section, `angle` from y."""

    kind = "sen"
    load_keys = ("force", "angle", *GENERAL_LOADS)

    def _pull_and_shear(self, load: Load) -> tuple[float, float]:
        per_thickness = cmath.rect(force_of(load) / self.thickness, math.radians(load.angle or 0.0))
        return per_thickness.real, per_thickness.imag

    def applied(self, load: Load) -> Sequence[Load]:
        (left, right), (pull, shear) = self.sides, self._pull_and_shear(load)
        return end_loads(left, right, self.full_length, pull / (right - left), 0.0, shear / (right - left))

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> Forces:
        (pull, shear), faces = self._pull_and_shear(load), pressure_of(load) * a
        return pull + faces, shear, pull * a / 2 + faces * self.width / 2

    def _far_edge(self, tip: complex) -> complex:
        """The point of the right edge that is nearest to the tip."""
        return complex(self.width, tip.imag)

    def section(self, crack: Crack, tip: complex) -> Section:
        span = self._far_edge(tip) - tip
        along, middle = cmath.rect(1, cmath.phase(span)), tip + span / 2

        def forces(load: Load) -> Forces:
            pull, shear = self._pull_and_shear(load)
            acting = (complex(shear, pull), self.width / 2), (1j * tip * pressure_of(load), tip / 2)
            total = sum(force for force, _ in acting) / along
            return total.imag, total.real, sum(cross(force, point - middle) for force, point in acting)

        return abs(span), forces


@description
class Arcan(SEN):
    """A butterfly: a waist of `width` between two rounded V-notches, cracked from the left notch's root."""

    kind = "arcan"
    grip_width: OptionalNumber = declare(fields.length, default=None)
    notch_angle: Number = declare(number("angle", at_least=10, at_most=170), default=90.0)
    notch_radius: OptionalNumber = declare(fields.length, default=None)

    @property
    def full_length(self) -> float:
        return self.length or max(3 * self.width, 2 * self._notch[2] + self.width / 2)

    @property
    def sides(self) -> tuple[float, float]:
        wing = ((self.grip_width or 3 * self.width) - self.width) / 2
        return -wing, self.width + wing

    @property
    def _notch(self) -> tuple[float, float, float]:
        """The left notch's radius, the x at which its flanks would meet, and the y at which they end."""
        radius, half = self.notch_radius or self.width / 10, math.radians(self.notch_angle / 2)
        apex = radius * (1 / math.sin(half) - 1)
        return radius, apex, (apex - self.sides[0]) * math.tan(half)

    def check(self) -> None:
        (radius, _, height), wing = self._notch, -self.sides[0]
        if wing <= 0:
            raise InputError("grip_width", f"must be above the waist's width, {self.width:g} mm")
        if radius * (1 - math.sin(math.radians(self.notch_angle / 2))) >= wing:
            raise InputError("notch_radius", f"{radius:g} mm is too large for a notch that is {wing:g} mm deep")
        if self.full_length <= 2 * height:
            raise InputError("length", f"must be above the notches' opening, {2 * height:g} mm")

    def shape(self) -> dict[str, Any]:
        (left, right), (radius, apex, height), top = self.sides, self._notch, self.full_length / 2
        east = [(right, -top), (right, -height), Corner(at=(self.width - apex, 0), fillet=radius), (right, height)]
        west = [(left, top), (left, height), Corner(at=(apex, 0), fillet=radius), (left, -height)]
        return {"outline": [(left, -top), *east, (right, top), *west]}

    def _far_edge(self, tip: complex) -> complex:
        return min((complex(curve.at(curve.nearest(tip))) for curve in self._right_edge), key=lambda z: abs(z - tip))

    @cached_property
    def _right_edge(self) -> list[Curve]:
        curves = loop_of(outline(self.shape()["outline"])).curves
        return [curve for curve in curves if min(curve.at(0).real, curve.at(1).real) > self.width / 2]
