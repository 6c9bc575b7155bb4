"""What the specimens share: a straight crack of size `a`, a few loads, and a ligament that can collapse."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..annotations import Number, Point
from ..crack import Crack
from ..errors import InputError
from ..fields import declare, description, length
from ..loads import Load, Support
from .ligament import Forces, Section, collapse_factor
from .plate import Plate, Specimen

if TYPE_CHECKING:
    from ..part import Part

GENERAL_LOADS = ("crack_pressure", "residual_stress", "temperature")
"""A plate's loads that need no place and no support, and so suit any specimen."""


@dataclass(frozen=True)
class Ray:
    """A tip lies at `origin + a * direction`. Its crack begins at `mouth`, or else has a second tip."""

    origin: complex
    direction: complex
    mouth: complex | None = None

    def at(self, a: float) -> Point:
        z = self.origin + a * self.direction
        return z.real, z.imag


@description
class Coupon(Specimen):
    """A specimen whose crack is straight. The methods that take `a` take an array too."""

    room: ClassVar[str] = "width"
    """What limits the crack, for messages."""
    across: ClassVar[Point] = (1.0, 0.0)
    """The direction of the width, along which a profile of stress or temperature runs from the origin."""

    width: Number = declare(length)
    thickness: Number = declare(length)

    def shape(self) -> dict[str, Any]:
        """The plate's `outline` and `holes`."""
        raise NotImplementedError

    def rays(self, crack: Crack) -> tuple[Ray, ...]:
        """The line of each tip."""
        return (Ray(0, 1, 0),)

    def largest_a(self, crack: Crack) -> float:
        """The size at which the straight crack reaches a boundary."""
        return self.width

    def applied(self, load: Load) -> Sequence[Load]:
        """The plate's loads for one of the specimen's own."""
        raise NotImplementedError

    def held(self) -> Sequence[Support]:
        return ()

    def nominal_stress(self, load: Load) -> float:
        """The σ of K = F σ √(πa), in MPa."""
        if isinstance(load.force, float):
            return load.force / (self.width * self.thickness)
        return (load.tension or 0.0) + (load.bending or 0.0) + (load.crack_pressure or 0.0)

    def ligament(self, crack: Crack, a: Any) -> Any:
        """The uncracked width of the crack's section, in mm."""
        return self.width - a

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> Forces:
        raise NotImplementedError

    def size_at(self, crack: Crack, x: float, y: float) -> float:
        """The size of the straight crack that leaves the same ligament as a tip at this point."""
        return max(((complex(x, y) - ray.origin) / ray.direction).real for ray in self.rays(crack))

    def section(self, crack: Crack, tip: complex) -> Section:
        """The ligament ahead of a tip that may have left its line."""
        return self._straight_section(crack, self.size_at(crack, tip.real, tip.imag))

    def _straight_section(self, crack: Crack, a: Any) -> Section:
        return self.ligament(crack, a), lambda load: self.ligament_forces(crack, load, a)

    def check_part(self, part: "Part") -> None:
        super().check_part(part)
        for index, load in enumerate(part.loads, 1):
            given = load.given() - {"steady"}
            for key in sorted(given.intersection(GENERAL_LOADS)):
                if len(given) > 1:
                    raise InputError(f"load[{index}].{key}", "needs a [[load]] of its own")
        crack = part.cracks[0]
        if crack.a is not None and crack.a >= (largest := self.largest_a(crack)):
            raise InputError(
                "crack[1].a", f"{crack.a:g} mm doesn't fit: the {self.room} leaves room for less than {largest:g} mm"
            )

    def expand(self, part: "Part") -> "Part":
        from ..part import Part

        crack = part.cracks[0]
        assert crack.a is not None
        rays = self.rays(crack)
        lines: list[tuple[Point, ...]] = [
            ((ray.mouth.real, ray.mouth.imag), ray.at(crack.a)) for ray in rays if ray.mouth is not None
        ]
        loads: list[Load] = []
        for load in part.loads:
            if isinstance(load.residual_stress or load.temperature, tuple):
                loads.append(replace(load, along=((0.0, 0.0), self.across)))
            elif load.given().intersection(GENERAL_LOADS):
                loads.append(load)
            else:
                loads += [replace(one, steady=load.steady) for one in self.applied(load)]
        return Part(
            material=part.material,
            body=Plate(**self.shape(), thickness=self.thickness, plane=self.plane),
            cracks=tuple(Crack(points=line) for line in lines or [tuple(ray.at(crack.a) for ray in rays)]),
            loads=tuple(loads),
            supports=tuple(self.held()),
        )

    def limit_factor(self, part: "Part", a: Any) -> np.ndarray:
        """The factor on the cycling loads at which the whole ligament of the straight crack yields."""
        return collapse_factor(part, self.plane, *self._straight_section(part.cracks[0], np.asarray(a, float)))

    def limit_factor_at(self, part: "Part", tips: Any) -> np.ndarray:
        """`limit_factor` for a crack that may have turned, with its tip at each of these complex points."""
        factors = [
            collapse_factor(part, self.plane, *self.section(part.cracks[0], tip)) for tip in np.ravel(tips).tolist()
        ]
        return np.reshape(factors, np.shape(tips))


def force_of(load: Load) -> float:
    return load.force if isinstance(load.force, float) else 0.0


def pressure_of(load: Load) -> float:
    return load.crack_pressure or 0.0


def rectangle(left: float, right: float, bottom: float, top: float) -> list[Point]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def end_loads(left: float, right: float, length: float, tension: float, bending: float, shear: float) -> list[Load]:
    """Tractions on the ends y = ±length/2 whose resultants at y = 0 are those of the three nominal stresses.

    `bending` pulls the left edge. The couple of the shear forces is taken out at the ends.
    """
    loads = []
    for side in (1, -1):
        y, edge = side * length / 2, bending - side * 3 * shear * length / (right - left)
        first, last = (side * shear, side * (tension + edge)), (side * shear, side * (tension - edge))
        loads.append(Load(along=((left, y), (right, y)), traction=first, traction_end=last if edge else None))
    return loads
