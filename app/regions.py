"""A case's regions: those that a drawing gives, and what can't be combined with them."""

from dataclasses import replace

from ..meshing.drawings.plate import read_bare_drawing
from ..model.bodies.plate import Plate
from ..model.errors import InputError
from ..model.fields import under_key
from ..model.geometry.curves import Loop
from ..model.part import Part
from ..model.region import Region
from ..model.settings import Sif
from ..propagation.cycles.fatigue import Fatigue


def with_drawn_outlines(part: Part) -> tuple[Region, ...]:
    """The regions, with the outline and the holes that each one's `layer` has in the plate's file."""
    return tuple(_as_drawn(region, part, f"region[{number}]") for number, region in enumerate(part.regions, 1))


def _as_drawn(region: Region, part: Part, key: str) -> Region:
    plate = part.body
    if region.layer is None or not isinstance(plate, Plate) or plate.file is None:
        if region.layer is not None and not isinstance(region.outline, Loop):
            raise InputError(f"{key}.layer", "applies only to a drawing, and the body has no `file`")
        return region
    if not isinstance(region.outline, Loop | None):
        raise InputError(f"{key}.outline", "can't be given with a layer, which draws the outline and the holes")
    try:
        drawn = read_bare_drawing(plate.file, [region.layer], plate.unit)
    except InputError as error:
        raise InputError(f"{key}.layer", f"{region.layer!r} can't be read as one region: {error.cause}") from None
    return replace(region, outline=drawn.outline, holes=drawn.holes)


def check_regions(part: Part, sif: Sif, fatigue: Fatigue | None) -> None:
    """Refuse what holds only in a plate of one material and one thickness."""
    if not part.regions:
        return
    if sif.source != "fem":
        raise InputError("region", "applies only with sif.source = 'fem': no other source of K knows of regions")
    if part.mesh.mesher == "gmsh":
        raise InputError("mesh.mesher", "'gmsh' doesn't follow the borders of regions; use 'graded'")
    if part.contact and any(part.layout.interface_under(tip) is not None for tip in part.layout.tips):
        raise InputError("contact", "isn't modelled for a tip on an interface, whose field it would change")
    for number, region in enumerate(part.regions, 1):
        with under_key(f"region[{number}].law"):
            if fatigue and fatigue.with_constants(region.law) is not fatigue and fatigue.interaction:
                raise InputError("", "can't be combined with fatigue.interaction, whose constants are for one law")
    if fatigue and fatigue.uses_strip_yield:
        raise InputError("fatigue.interaction", "strip yield assumes one material and one thickness, so no regions")
    if fatigue and fatigue.interaction and len({material.yield_stress for material in part.materials}) > 1:
        cause = "an overload's plastic zone isn't followed across a border, so all regions need the same yield stress"
        raise InputError("fatigue.interaction", cause)
