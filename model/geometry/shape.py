"""A plate without its cracks, loads and supports."""

from dataclasses import dataclass

from ..annotations import Point
from .boundary import Boundary

OUTLINE = "outline"
"""The name of the whole outline, unless the user has given it to something else."""


@dataclass(frozen=True)
class PlateShape:
    """A plate's edges, and the names by which loads and supports may refer to its holes and points."""

    boundary: Boundary
    hole_names: tuple[str, ...]
    """In the order of the boundary's holes, with "" for one that has no name."""
    named_points: tuple[tuple[str, Point], ...]
    is_drawn: bool
    """Whether it was read from a drawing, whose coordinates are rounded."""
    warnings: tuple[str, ...]
    """What was left out in reading the drawing."""

    def named_curves(self) -> dict[str, list[int]]:
        """The indices of the boundary's curves that each name of an edge or a hole stands for."""
        curves: dict[str, list[int]] = {}
        loop_names = ("", *self.hole_names)
        for index, (curve, loop) in enumerate(zip(self.boundary.curves, self.boundary.loop_of)):
            for name in {*curve.names, loop_names[loop]} - {""}:
                curves.setdefault(name, []).append(index)
        if not any(name.lower() == OUTLINE for name in curves):
            curves[OUTLINE] = list(range(len(self.boundary.loops[0].curves)))
        return curves
