"""The user's choices for a plate's mesh and its elements."""

from dataclasses import replace

from .annotations import OptionalNumber, Parsed, Quantity
from .errors import InputError
from .fields import Checked, choice, declare, description, flag, length, whole_number

MIN_SPOKES = 4
MAX_SPOKES = 256
TIP_REFINEMENT_POWER = 3
"""The tip's elements shrink by this power of a refinement, so that their error falls as fast as the others'."""


@description
class Mesh(Checked):
    """The elements of a 2D finite-element model. What is left out is chosen for you, and follows `Sif`'s `refine`.

    Args:
        element: "cubic" (the default), or "quadratic", the classical six-node triangle.
        quarter_point: whether the mid-side nodes beside a tip move to the quarter points. Default: True.
        spokes: how many triangles meet at a tip, 4 to 256. Optional.
        tip_size: their radial length, in mm. Optional.
        size: the longest side of any element, in mm. Optional.
        mesher: "graded" (the default), or "gmsh", which has gmsh mesh the geometry from size fields.

    Example:
        >>> import crackfront as cf
        >>> cf.Mesh(element="quadratic", spokes=8, tip_size="0.5 mm").tip_size
        0.5
    """

    element: str = declare(choice("cubic", "quadratic"), default="cubic")
    quarter_point: bool = declare(flag, default=True)
    spokes: Parsed[int | None, Quantity | None] = declare(whole_number(MIN_SPOKES, MAX_SPOKES), default=None)
    tip_size: OptionalNumber = declare(length, default=None)
    size: OptionalNumber = declare(length, default=None)
    mesher: str = declare(choice("graded", "gmsh"), default="graded")

    def check(self) -> None:
        """Raise an `InputError` if the fields don't fit together."""
        if self.tip_size and self.size and self.tip_size > self.size:
            raise InputError("tip_size", f"{self.tip_size:g} mm is above the largest element, size = {self.size:g} mm")


def refined_mesh(mesh: Mesh, factor: float) -> Mesh:
    """With the sizes that were given made finer, as this factor on `sif.refine` makes those that were left out."""
    spokes, tip_size, size = mesh.spokes, mesh.tip_size, mesh.size
    if spokes:
        spokes += 2 * round(spokes * (factor - 1) / 2)  # an even number keeps the rosette symmetric
        spokes = min(max(spokes, MIN_SPOKES), MAX_SPOKES)
    if size:
        size /= factor
    if tip_size:
        tip_size /= factor**TIP_REFINEMENT_POWER
        tip_size = min(tip_size, size or tip_size)
    return replace(mesh, spokes=spokes, tip_size=tip_size, size=size)
