"""A whole analysis: the cracked part, and what to do with it."""

from typing import TYPE_CHECKING, Any

from ..model.bodies.plate import Plate
from ..model.errors import InputError
from ..model.fields import declare, description, text, under
from ..model.part import Part
from ..model.settings import Growth, Sif

if TYPE_CHECKING:
    from ..propagation.cycles.fatigue import Fatigue


def _fatigue(value: Any) -> "Fatigue":
    from ..propagation.cycles.fatigue import Fatigue

    return Fatigue.parse(value)


@description
class Case(Part):
    """With no `growth` and no `fatigue`, K is computed once."""

    title: str = declare(text, default="")
    sif: Sif = declare(Sif.parse, default=Sif())
    growth: Growth | None = declare(Growth.parse, default=None)
    fatigue: "Fatigue | None" = declare(_fatigue, default=None)

    def check(self) -> None:
        if isinstance(self.body, Plate) and self.body.outline is None:
            from ..meshing.drawings.plate import read_drawing

            with under("body"):
                object.__setattr__(self, "body", read_drawing(self.body))
        if not self.cracks:
            raise InputError("crack", "is missing")
        if not self.loads and not any(any(support.displacement) for support in self.supports):
            raise InputError("load", "is missing")
        super().check()
        a, final_a = self.cracks[0].a, self.growth and self.growth.final_a
        if a and final_a and final_a <= a:
            raise InputError("growth.final_a", f"{final_a:g} mm is not above the first size, a = {a:g} mm")
        if self.fatigue is not None:
            self.fatigue.check_part(self)
