"""A cracked part under load: all that K depends on."""

from dataclasses import replace
from functools import cached_property

from .annotations import Keys, OneOrMany, Parsed
from .bodies.base import Body, NamedBody
from .bodies.body import parse_body
from .bodies.coupon import Coupon
from .bodies.plate import Plate
from .crack import Crack
from .fields import Checked, declare, description, many, under
from .geometry.layout import Layout
from .geometry.placing import lay_out
from .loads import Load, Support
from .material import Material

MAX_CRACKS = 200
MAX_LOADS = 1000
MAX_SUPPORTS = 1000


@description
class Part(Checked):
    """A body of one material, with its cracks, loads and supports."""

    material: Parsed[Material, Material | Keys] = declare(Material.parse)
    body: Parsed[Body, Body | Keys] = declare(parse_body)
    cracks: Parsed[tuple[Crack, ...], OneOrMany[Crack]] = declare(
        many(Crack.parse, at_most=MAX_CRACKS), default=(), key="crack"
    )
    loads: Parsed[tuple[Load, ...], OneOrMany[Load]] = declare(
        many(Load.parse, at_most=MAX_LOADS), default=(), key="load"
    )
    supports: Parsed[tuple[Support, ...], OneOrMany[Support]] = declare(
        many(Support.parse, at_most=MAX_SUPPORTS), default=(), key="support"
    )

    def check(self) -> None:
        if isinstance(self.body, NamedBody):
            self.body.check_fit(self.cracks, self.loads, self.supports)
        else:
            _ = self.layout  # laying a plate out refuses whatever doesn't fit

    @cached_property
    def expanded(self) -> "Part":
        """A specimen as the `Plate` that it stands for, with everything by coordinates. Any other part as it is."""
        specimen = self.body
        if not isinstance(specimen, Coupon):
            return self
        loads = specimen.plate_loads(self.loads)
        return Part(
            material=self.material,
            body=specimen.as_plate(),
            cracks=specimen.plate_cracks(self.cracks[0]),
            loads=loads,
            supports=specimen.plate_supports(),
        )

    @cached_property
    def layout(self) -> Layout:
        """Where the edges, cracks, loads and supports of a plate or a specimen are."""
        if isinstance(self.body, Coupon):
            return replace(self.expanded.layout, warnings=())  # its points aren't typed, so none is in doubt
        assert isinstance(self.body, Plate)
        with under("body"):
            shape = self.body.shape()
        return lay_out(shape, self.material, self.cracks, self.loads, self.supports)
