"""A plate of any outline, typed or drawn."""

from collections.abc import Iterable
from dataclasses import field
from functools import cached_property
from pathlib import Path
from typing import Any

from .. import fields
from ..annotations import Number, OneOrMany, Parsed, Point
from ..drawn import DrawingChoice, DrawingRecord
from ..errors import InputError
from ..fields import choice, declare, description, length, list_of, text, under_key
from ..geometry.boundary import Boundary
from ..geometry.curves import Loop
from ..geometry.outline import Hole, OptionalOutline, outline_loop, parse_outline
from ..geometry.shape import PlateShape
from .base import Body

MAX_HOLES = 1000


def _layers(value: Any) -> tuple[str, ...]:
    return list_of(text)([value] if isinstance(value, str) else value)


@description
class Plate(Body):
    """A flat plate of any shape: an `outline` with `holes`, or a `file` that draws both.

    Its cracks are given by their `points`, and its loads and supports by where they act.

    Args:
        outline: the corners in order, either way round. Each is `[x, y]` in mm, or a `Corner`. For a disc, it is
            `{"center": [x, y], "radius": r}`.
        holes: a list of `Hole`s. None by default.
        thickness: in mm.
        plane: "stress" (the default) or "strain".
        file: the path of a drawing or a mesh, in place of `outline` and `holes`.
        layer: with `file`, the layer, physical surface or element set that is the part, or a list of them. Optional.
        unit: with `file`, its unit of length, such as "in". By default, the file's own, or else mm.
        places: the drawing's named points. Filled in when it is read; don't pass it.
        warnings: what was left out of the drawing. Filled in when it is read; don't pass it.
        drawing: how the file was read, and its lines that may be cracks. Filled in when it is read; don't pass it.

    Example:
        >>> import crackfront as cf
        >>> plate = cf.Plate(
        ...     outline=[[0, 0], [100, 0], [100, 60], [0, 60]],
        ...     holes=[cf.Hole(center=[50, 30], radius=8)],
        ...     thickness=5,
        ... )
        >>> plate.plane
        'stress'
    """

    kind = "plate"
    outline: OptionalOutline = declare(parse_outline, default=None)
    holes: Parsed[tuple[Hole, ...], OneOrMany[Hole]] = declare(list_of(Hole.parse, at_most=MAX_HOLES), default=())
    thickness: Number = declare(length)
    plane: str = declare(choice("stress", "strain"), default="stress")
    file: Parsed[Path | None, str | Path | None] = declare(fields.path, default=None)
    layer: Parsed[tuple[str, ...] | None, str | Iterable[str] | None] = declare(_layers, default=None)
    unit: str | None = declare(text, default=None)
    places: tuple[tuple[str, Point], ...] = ()
    warnings: tuple[str, ...] = ()
    drawing: DrawingRecord | None = field(default=None, repr=False)

    def check(self) -> None:
        if self.outline is None and self.file is None:
            raise InputError("outline", "is missing; give an outline, or a file that draws it")
        drawing_keys = self.given() & {"layer", "unit"}
        if self.file is None and drawing_keys:
            raise InputError(min(drawing_keys), "applies only to a drawing, and no file is given")
        shape_keys = self.given() & {"outline", "holes"}
        is_unread_drawing = self.file is not None and not isinstance(self.outline, Loop)
        if is_unread_drawing and shape_keys:
            raise InputError(min(shape_keys), "can't be given with a file, which draws the outline and the holes")

    @property
    def drawing_choice(self) -> DrawingChoice:
        return self.file, self.layer, self.unit

    @property
    def is_unread(self) -> bool:
        """Whether its file is still to be read, or a copy has another `file`, `layer` or `unit` than was read."""
        if self.drawing is None:
            return self.outline is None
        return self.outline is None or (self.file is not None and self.drawing.choice != self.drawing_choice)

    @cached_property
    def loops(self) -> tuple[Loop, ...]:
        """The outline and then the holes, each with the material on its left."""
        assert self.outline is not None
        with under_key("outline"):
            outer = outline_loop(self.outline).oriented(anticlockwise=True)
        return outer, *(hole.loop.oriented(anticlockwise=False) for hole in self.holes)

    def shape(self) -> PlateShape:
        """The plate's edges and their names. Edges that cross, and holes outside the material, are refused."""
        boundary = Boundary(self.loops)
        boundary.check()
        return PlateShape(
            boundary,
            hole_names=tuple(hole.name for hole in self.holes),
            named_points=self.places,
            is_drawn=self.file is not None,
            warnings=self.warnings,
        )
