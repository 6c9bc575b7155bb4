"""A plate with a welded attachment, and a surface crack at the weld's toe."""

import math

from .. import fields
from ..annotations import Number, OptionalNumber
from ..errors import InputError
from ..fields import choice, declare, description, number
from .solids import Solid, SurfaceCrackPlate


@description
class WeldJoint(Solid):
    """A transverse attachment that carries no load, on one face ("T") or on both ("cruciform").

    Each fillet reaches `leg` along the plate and rises at `weld_angle`. Without a `toe_radius` the toe is sharp.
    """

    kind = "weld-joint"
    load_keys = ("tension", "bending", "stress_profile", "residual_stress")

    joint: str = declare(choice("T", "cruciform"))
    width: Number = declare(fields.length)
    thickness: Number = declare(fields.length)
    attachment_thickness: Number = declare(fields.length)
    leg: Number = declare(fields.length)
    weld_angle: Number = declare(number("angle", at_least=10, at_most=80), default=45.0)
    toe_radius: OptionalNumber = declare(fields.length, default=None)

    def check(self) -> None:
        face = self.leg / math.cos(math.radians(self.weld_angle))
        if self.toe_setback > 0.9 * face:
            cause = f"{self.toe_radius:g} mm rounds off {self.toe_setback:.3g} mm of a weld face of {face:.3g} mm"
            raise InputError("toe_radius", cause)

    @property
    def depth(self) -> float:
        return self.thickness

    @property
    def footprint(self) -> float:
        """The attachment's length from toe to toe."""
        return self.attachment_thickness + 2 * self.leg

    @property
    def toe_setback(self) -> float:
        """How far from the sharp toe its rounding begins."""
        return (self.toe_radius or 0) * math.tan(math.radians(self.weld_angle) / 2)

    @property
    def plate(self) -> SurfaceCrackPlate:
        """The same plate without the attachment, long enough for its ends not to matter."""
        return SurfaceCrackPlate(width=self.width, length=2 * max(self.width, self.thickness), thickness=self.thickness)

    def check_crack(self, a: float, c: float) -> None:
        self.plate.check_crack(a, c)
