"""A cracked part under load: all that K depends on."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from .bodies.body import Body, parse_body
from .bodies.plate import Specimen
from .crack import Crack
from .fields import Checked, declare, description, many
from .loads import Load, Support
from .material import Material

if TYPE_CHECKING:
    from .geometry.layout import Layout


@description
class Part(Checked):
    material: Material = declare(Material.parse)
    body: Body = declare(parse_body)
    cracks: tuple[Crack, ...] = declare(many(Crack.parse, at_most=200), default=(), key="crack")
    loads: tuple[Load, ...] = declare(many(Load.parse, at_most=1000), default=(), key="load")
    supports: tuple[Support, ...] = declare(many(Support.parse, at_most=1000), default=(), key="support")

    def check(self) -> None:
        self.body.check_part(self)

    @cached_property
    def expanded(self) -> "Part":
        """A specimen as the plate that it stands for; any other part as it is."""
        return self.body.expand(self) if isinstance(self.body, Specimen) else self

    @cached_property
    def layout(self) -> "Layout":
        """For a plate or a specimen: where everything is."""
        from .geometry.placing import lay_out

        if self.expanded is self:
            return lay_out(self)
        return replace(self.expanded.layout, warnings=())  # a specimen's points aren't typed, so none is in doubt
