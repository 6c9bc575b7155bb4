"""The bodies in which an orthotropic material can be used."""

import cmath
import math
from collections.abc import Iterable, Sequence

from .bodies.base import Body
from .bodies.solids import SurfaceCrackBody
from .errors import InputError
from .material import Material, first_axis, is_orthotropic

ALIGNED = 1e-4
"""In radians: how far a material's axis may be from a mirror plane, for the rounding of what was typed."""


def check_orthotropic_body(body: Body) -> None:
    """Four constants describe only plane stress."""
    if isinstance(body, SurfaceCrackBody):
        raise InputError("material", f"an orthotropic material applies only to 2D models, and a {body.kind} is 3D")
    if vars(body)["plane"] == "strain":
        raise InputError(
            "body.plane",
            "an orthotropic material needs plane = 'stress', since its constants through the thickness aren't known. "
            "For plane strain, give the reduced constants of the manual's page on orthotropy",
        )


def check_mirrored_axes(materials: Sequence[Material], planes: Iterable[complex]) -> None:
    """`materials` are by the regions' numbers, and `planes` are the directions of the mirror planes."""
    for plane in planes:
        for number, material in enumerate(materials):
            offset = math.remainder(cmath.phase(first_axis(material) / plane), math.pi / 2)
            if is_orthotropic(material) and abs(offset) > ALIGNED:
                raise InputError(
                    f"region[{number}].material.angle" if number else "material.angle",
                    f"the material's axes are {abs(math.degrees(offset)):.3g} degrees off a mirror plane, so the "
                    "plate isn't symmetric about it. Model the whole plate",
                )
