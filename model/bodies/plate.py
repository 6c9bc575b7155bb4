"""A plate of any outline, and the specimens that stand for one."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from .. import fields
from ..annotations import Number, Point
from ..errors import InputError
from ..fields import choice, declare, description, length, many, text, under
from ..geometry.curves import Loop
from ..geometry.outline import Corner, Hole, loop_of, outline
from .body import Body, NamedBody

if TYPE_CHECKING:
    from ..part import Part

MAX_HOLES = 1000


@description
class Plate(Body):
    """An `outline` with `holes`, or a `file` that draws both (on `layer`, in `unit`)."""

    kind = "plate"
    outline: tuple[Corner, ...] | Loop | None = declare(outline, default=None)
    holes: tuple[Hole, ...] = declare(many(Hole.parse, at_most=MAX_HOLES), default=())
    thickness: Number = declare(length)
    plane: str = declare(choice("stress", "strain"), default="stress")
    file: Path | None = declare(fields.path, default=None)
    layer: tuple[str, ...] | None = declare(
        lambda value: many(text)([value] if isinstance(value, str) else value), default=None
    )
    unit: str | None = declare(text, default=None)
    places: tuple[tuple[str, Point], ...] = ()
    """The named points of a drawing."""
    warnings: tuple[str, ...] = ()
    """What was left out in reading a drawing."""

    def check(self) -> None:
        if self.outline is None and self.file is None:
            raise InputError("outline", "is missing; give an outline, or a file that draws it")
        if self.file is None:
            for key in sorted(self.given() & {"layer", "unit"}):
                raise InputError(key, "applies only to a drawing, and no file is given")
        elif not isinstance(self.outline, Loop):
            for key in sorted(self.given() & {"outline", "holes"}):
                raise InputError(key, "can't be given with a file, which draws the outline and the holes")

    @cached_property
    def loops(self) -> tuple[Loop, ...]:
        """The outline and then the holes, each with the material on its left."""
        assert self.outline is not None
        with under("outline"):
            return loop_of(self.outline).turned(True), *(hole.loop.turned(False) for hole in self.holes)

    def check_part(self, part: "Part") -> None:
        _ = part.layout


@description
class Specimen(NamedBody):
    """A plate described by a few dimensions."""

    plane: str = declare(choice("stress", "strain"), default="stress")

    def expand(self, part: "Part") -> "Part":
        """The same part on a `Plate`, with its cracks as points and its loads and supports by coordinates."""
        raise NotImplementedError
