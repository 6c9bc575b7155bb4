"""A plate with a welded attachment, and a surface crack at the weld's toe."""

import math

from .. import fields
from ..annotations import Number, OptionalNumber
from ..errors import InputError
from ..fields import choice, declare, description, number
from .solids import SurfaceCrackBody, SurfaceCrackPlate

LARGEST_ROUNDED_FRACTION = 0.9
"""How much of the weld's face the toe's rounding may take. It is short of 1, so that some straight face is left."""


@description
class WeldJoint(SurfaceCrackBody):
    """A plate with a fillet-welded transverse attachment that carries no load, and a surface crack at a toe.

    The crack takes `a`, its depth, and `c`, half its length on the surface. The loads are `tension`, `bending`,
    `stress_profile` and `residual_stress`. It has no 3D mesh, so its case needs `Sif(source="handbook")`.

    Args:
        joint: "T" for an attachment on the cracked face, or "cruciform" for one on each.
        width: the plate's width, in mm.
        thickness: the plate's thickness, in mm.
        attachment_thickness: in mm.
        leg: how far each fillet reaches along the plate, in mm.
        weld_angle: between the fillet's face and the plate, in degrees. 10 to 80, and 45 by default.
        toe_radius: in mm. By default the toe is sharp.

    Example:
        >>> import crackfront as cf
        >>> joint = cf.WeldJoint(joint="T", width=100, thickness=12, attachment_thickness=10, leg=8)
        >>> joint.weld_angle
        45.0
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
        if self.toe_setback > LARGEST_ROUNDED_FRACTION * face:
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
