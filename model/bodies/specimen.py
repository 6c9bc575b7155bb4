"""What the specimens share: a straight crack of size `a`, a few loads, and a ligament that can collapse."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Protocol, TypeGuard

import numpy as np

from ..annotations import Number, Point
from ..crack import Crack
from ..errors import InputError
from ..fields import choice, declare, description, length, under_key
from ..geometry.outline import Corner, Hole
from ..geometry.wedges import wedge_at
from ..loads import TIMING_KEYS, Load, Support, is_uneven_on_faces
from ..material import Material
from .base import ParametricBody
from .ligament import ChannelFactors, Ligament, LigamentForces, collapse_factor
from .plate import Plate

GENERAL_LOADS = ("crack_pressure", "wedge_force", "residual_stress", "temperature")
"""A plate's loads that need no edge and no support, and so suit any specimen."""


@dataclass(frozen=True)
class TipLine:
    """The line of a tip, which lies at `origin + a * direction`. Its crack begins at `mouth`, or has a second tip."""

    origin: complex
    direction: complex
    mouth: complex | None = None

    def at(self, a: float) -> Point:
        """Where the tip is when the crack's size is `a`."""
        z = self.origin + a * self.direction
        return z.real, z.imag


class LimitLoadInputs(Protocol):
    """What a limit load depends on, besides the specimen's dimensions. A `Part` has it all."""

    @property
    def material(self) -> Material: ...
    @property
    def cracks(self) -> Sequence[Crack]: ...
    @property
    def loads(self) -> Sequence[Load]: ...


@description
class Specimen(ParametricBody):
    """A plate with a straight crack, described by a few dimensions. The methods that take `a` take an array too.

    A subclass gives `corners`, `applied_loads` and `ligament_forces`. The other methods assume an edge crack that runs
    along x from the origin, and no holes or supports.
    """

    limiting_dimension: ClassVar[str] = "width"
    """What limits the crack's size, for messages."""
    width_direction: ClassVar[Point] = (1.0, 0.0)
    """The direction in which a profile of stress or temperature runs from the origin."""

    plane: str = declare(choice("stress", "strain"), default="stress")
    width: Number = declare(length)
    thickness: Number = declare(length)

    def check_fit(self, cracks: Sequence[Crack], loads: Sequence[Load], supports: Sequence[Support]) -> None:
        unplaced = [load if load.wedge_force is None else replace(load, at=None) for load in loads]
        super().check_fit(cracks, unplaced, supports)
        for number, load in enumerate(unplaced, 1):
            given = load.given() - TIMING_KEYS
            general = given.intersection(GENERAL_LOADS)
            if general and len(given) > 1:
                raise InputError(f"load[{number}].{min(general)}", "needs a [[load]] of its own")
        a, largest = cracks[0].a, self.largest_a(cracks[0])
        if a is not None and a >= largest:
            cause = f"{a:g} mm doesn't fit: the {self.limiting_dimension} leaves room for less than {largest:g} mm"
            raise InputError("crack[1].a", cause)
        for number, load in enumerate(loads, 1):
            if load.wedge_force is not None:
                with under_key(f"load[{number}].at"):
                    self._check_wedge(load, cracks[0])

    def _check_wedge(self, load: Load, crack: Crack) -> None:
        if not isinstance(load.at, tuple):
            raise InputError("", "must give the point of the crack at which the wedge acts, [x, y]")
        paths = [np.array(one.points) @ [1, 1j] for one in self.plate_cracks(crack)]
        wedge_at(complex(*load.at), paths, self.as_plate().shape().boundary)

    # The shape, the crack and the loads.

    def corners(self) -> Sequence[Point | Corner]:
        """The corners of the outline."""
        raise NotImplementedError

    def holes(self) -> Sequence[Hole]:
        """The holes, if there are any."""
        return ()

    def tip_lines(self, crack: Crack) -> tuple[TipLine, ...]:
        """The line of each tip."""
        return (TipLine(0, 1, 0),)

    def largest_a(self, crack: Crack) -> float:
        """The size at which the straight crack reaches a boundary, in mm."""
        return self.width

    def applied_loads(self, load: Load) -> Sequence[Load]:
        """The tractions or point forces on the plate that stand for one of the specimen's own loads."""
        raise NotImplementedError

    def nominal_stress(self, load: Load) -> float:
        """The σ of K = F σ √(πa), in MPa."""
        if isinstance(load.force, float):
            return load.force / (self.width * self.thickness)
        return tension_of(load) + bending_of(load) + pressure_of(load)

    # The same specimen, as the user would describe it with a `Plate`.

    def as_plate(self) -> Plate:
        """The `Plate` of the same shape."""
        return Plate(outline=self.corners(), holes=self.holes(), thickness=self.thickness, plane=self.plane)

    def plate_cracks(self, crack: Crack) -> list[Crack]:
        """The crack by its points: one for each mouth, or else one between the two tips."""
        assert crack.a is not None
        lines = self.tip_lines(crack)
        from_mouths = [
            Crack(points=[(line.mouth.real, line.mouth.imag), line.at(crack.a)])
            for line in lines
            if line.mouth is not None
        ]
        if from_mouths:
            return from_mouths
        return [Crack(points=[line.at(crack.a) for line in lines])]

    def plate_loads(self, loads: Sequence[Load]) -> list[Load]:
        """The loads, each with the place where it acts."""
        placed = []
        for load in loads:
            if any(isinstance(getattr(load, key), tuple) for key in GENERAL_LOADS):
                placed.append(replace(load, along=((0.0, 0.0), self.width_direction)))
            elif load.given().intersection(GENERAL_LOADS):
                placed.append(load)
            else:
                timing: dict[str, Any] = {"steady": load.steady, "channel": load.channel}
                placed += [replace(applied, **timing) for applied in self.applied_loads(load)]
        return placed

    def plate_supports(self) -> Sequence[Support]:
        """The supports. A specimen whose loads balance has none."""
        return ()

    # The ligament and its limit load.

    def ligament_width(self, crack: Crack, a: Any) -> Any:
        """The uncracked width of the crack's section, in mm."""
        return self.width - a

    def ligament_forces(self, crack: Crack, load: Load, a: Any) -> LigamentForces:
        """What one load puts on the ligament of the straight crack."""
        raise NotImplementedError

    def equivalent_a(self, crack: Crack, tip: complex) -> float:
        """The size of the straight crack that leaves the same ligament as a tip at this point."""
        return max(((tip - line.origin) / line.direction).real for line in self.tip_lines(crack))

    def ligament_ahead(self, crack: Crack, tip: complex) -> Ligament:
        """The ligament ahead of a tip that may have left its line."""
        return self._straight_ligament(crack, self.equivalent_a(crack, complex(tip)))

    def _straight_ligament(self, crack: Crack, a: Any) -> Ligament:
        return Ligament(self.ligament_width(crack, a), lambda load: self.ligament_forces(crack, load, a))

    def limit_factor(self, part: LimitLoadInputs, a: Any, factors: ChannelFactors | None = None) -> np.ndarray:
        """The factor on the cyclic loads at which the whole ligament of the straight crack yields."""
        ligament = self._straight_ligament(part.cracks[0], np.asarray(a, float))
        return collapse_factor(ligament, part.loads, part.material.yield_stress, self.plane, factors)

    def limit_factor_at(self, part: LimitLoadInputs, tips: Any, factors: ChannelFactors | None = None) -> np.ndarray:
        """`limit_factor` for a crack that may have turned, with its tip at each of these complex points."""
        ligaments = [self.ligament_ahead(part.cracks[0], tip) for tip in np.ravel(tips).tolist()]
        yield_stress = part.material.yield_stress
        return np.hstack([collapse_factor(one, part.loads, yield_stress, self.plane, factors) for one in ligaments])


def has_own_limit_load(body: object, loads: Sequence[Load]) -> TypeGuard[Specimen]:
    """Whether the body is a specimen whose `ligament_forces` cover these loads. Any other counts as a plate."""
    return isinstance(body, Specimen) and not any(map(is_uneven_on_faces, loads))


def force_of(load: Load) -> float:
    """The load's force on a specimen in N, or zero."""
    return load.force if isinstance(load.force, float) else 0.0


def tension_of(load: Load) -> float:
    """The load's gross tension in MPa, or zero."""
    return load.tension or 0.0


def bending_of(load: Load) -> float:
    """The load's gross bending stress in MPa, or zero."""
    return load.bending or 0.0


def pressure_of(load: Load) -> float:
    """The load's pressure on the crack's faces in MPa, or zero. It must be uniform."""
    assert isinstance(load.crack_pressure, float | None)
    return load.crack_pressure or 0.0


def rectangle(left: float, right: float, bottom: float, top: float) -> list[Point]:
    """A rectangle's corners, anticlockwise."""
    return [(left, bottom), (right, bottom), (right, top), (left, top)]
