"""A cracked part under load: all that K depends on."""

from dataclasses import fields, replace
from functools import cached_property
from typing import Any

from .annotations import Keys, OneOrMany, Parsed
from .bodies.base import Body, ParametricBody
from .bodies.kinds import parse_body
from .bodies.plate import Plate
from .bodies.specimen import Specimen
from .contact.settings import Contact, check_clearances
from .crack import Crack
from .drawn import unused_cut_warnings
from .errors import InputError
from .fields import Checked, declare, description, list_of, under_key
from .geometry.layout import PlateLayout
from .geometry.placing import lay_out
from .geometry.shape import PlateShape
from .loads import Load, Support
from .material import Material, is_orthotropic
from .mesh import Mesh
from .mirroring.whole import WholeBody, whole_body
from .orthotropic_parts import check_mirrored_axes, check_orthotropic_body
from .region import MAX_REGIONS, Region, with_regions

MAX_CRACKS = 200
MAX_LOADS = 1000
MAX_SUPPORTS = 1000


@description
class Part(Checked):
    """A body with its materials, cracks, loads and supports, and the choices for its mesh."""

    material: Parsed[Material, Material | Keys] = declare(Material.parse)
    body: Parsed[Body, Body | Keys] = declare(parse_body)
    cracks: Parsed[tuple[Crack, ...], OneOrMany[Crack]] = declare(
        list_of(Crack.parse, at_most=MAX_CRACKS), default=(), key="crack"
    )
    loads: Parsed[tuple[Load, ...], OneOrMany[Load]] = declare(
        list_of(Load.parse, at_most=MAX_LOADS), default=(), key="load"
    )
    supports: Parsed[tuple[Support, ...], OneOrMany[Support]] = declare(
        list_of(Support.parse, at_most=MAX_SUPPORTS), default=(), key="support"
    )
    mesh: Parsed[Mesh, Mesh | Keys] = declare(Mesh.parse, default=Mesh())
    regions: Parsed[tuple[Region, ...], OneOrMany[Region]] = declare(
        list_of(Region.parse, at_most=MAX_REGIONS), default=(), key="region"
    )
    contact: Parsed[Contact | None, Contact | Keys | None] = declare(Contact.parse, default=None)

    def check(self) -> None:
        if self.regions and not isinstance(self.body, Plate):
            raise InputError("region", f"applies only to a body of kind 'plate', and this is a {self.body.kind}")
        has_orthotropy = any(map(is_orthotropic, self.materials))
        if has_orthotropy:
            check_orthotropic_body(self.body)
        if isinstance(self.body, ParametricBody):
            self.body.check_fit(self.cracks, self.loads, self.supports)
        else:
            _ = self.layout  # laying a plate out refuses whatever doesn't fit
        if has_orthotropy and isinstance(self.body, Plate) and (symmetry := self.layout.symmetry):
            check_mirrored_axes(self.materials, (plane.direction for plane in symmetry.planes))
        if any(load.clearance is not None for load in self.loads):
            check_clearances(self.expanded.loads, self.expanded.layout)

    @property
    def has_contact(self) -> bool:
        """Whether the cracks' faces, or some pin, are in real contact."""
        return self.contact is not None or any(load.clearance is not None for load in self.loads)

    @property
    def materials(self) -> tuple[Material, ...]:
        """By the regions' numbers, where 0 is the body's own."""
        return self.material, *(region.material or self.material for region in self.regions)

    @cached_property
    def expanded(self) -> "Part":
        """The whole `Plate` that a specimen, or a model with mirror planes, stands for. Any other part as it is.

        The regions of a mirrored model are left out: this part's own `layout` has them, with their images.
        """
        if whole := self._whole_body:
            return changed_part(
                self, regions=(), body=whole.plate, cracks=whole.cracks, loads=whole.loads, supports=whole.supports
            )
        specimen = self.body
        if not isinstance(specimen, Specimen):
            return self
        loads = specimen.plate_loads(self.loads)
        return changed_part(
            self,
            body=specimen.as_plate(),
            cracks=specimen.plate_cracks(self.cracks[0]),
            loads=loads,
            supports=specimen.plate_supports(),
        )

    @cached_property
    def layout(self) -> PlateLayout:
        """Where the edges, cracks, loads and supports of a plate or a specimen are."""
        if isinstance(self.body, Specimen):
            return replace(self.expanded.layout, warnings=())  # its points aren't typed, so none is in doubt
        if whole := self._whole_body:
            return with_regions(whole.with_symmetry(self.expanded.layout), self.regions, self.loads)
        layout = lay_out(self._shape(), self.material, self.cracks, self.loads, self.supports)
        return with_regions(layout, self.regions, self.loads)

    @cached_property
    def _whole_body(self) -> WholeBody | None:
        if not isinstance(self.body, Plate) or all(support.fix != "symmetry" for support in self.supports):
            return None
        try:
            shape = self._shape()
        except InputError as error:
            if "touches the outline" not in error.cause:
                raise
            raise InputError(
                error.key, f"{error.cause}; draw a hole on a mirror plane as a notch in the outline"
            ) from None
        return whole_body(self.body, shape, self.material, self.cracks, self.loads, self.supports)

    def _shape(self) -> PlateShape:
        assert isinstance(self.body, Plate)
        with under_key("body"):
            shape = self.body.shape()
        if self.body.drawing:
            shape = replace(shape, warnings=shape.warnings + unused_cut_warnings(self.cracks, self.body.drawing))
        return shape


def changed_part(part: Part, **changes: Any) -> Part:
    """A `Part` with these fields changed. Of a case it keeps the part alone, and so only that is checked."""
    return Part(**{field.name: getattr(part, field.name) for field in fields(Part)} | changes)
