"""What the readers of all kinds of drawing hand on, and the rules that they share."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ...model.errors import InputError
from ...model.fields import match_name
from ...model.geometry.curves import Curve

MAX_CURVES = 20_000

NOT_A_PLATE = "is neither flat nor a plate of one thickness that lies parallel to a coordinate plane"


@dataclass
class Drawn:
    """Loose curves in the drawing's own unit, which is `scale` mm. `markers` only name the edges that they lie on."""

    curves: list[Curve] = field(default_factory=list)
    markers: list[Curve] = field(default_factory=list)
    doubtful: list[Curve] = field(default_factory=list)
    """The markers that only their looks keep out of the part, so that a contour of them may be meant as a hole."""
    places: list[tuple[str, complex]] = field(default_factory=list)
    scale: float = 1.0
    hint: str = ""
    """Ends a message about the contours."""


def chosen(layers: Iterable[str], present: Iterable[str], what: str) -> set[str]:
    """The layers or groups that the user means."""
    names = sorted(set(present))
    return {match_name(layer, names, what) for layer in layers}


def thin_axis(points: np.ndarray) -> int:
    """The axis through a flat part's or a plate's thickness. The other two, in order, become x and y."""
    if not np.abs(points).max() < 1e12:
        raise InputError("", "has coordinates that are not finite numbers of a sensible size")
    return 2 - int(np.argmin(np.ptp(points, axis=0)[::-1]))


def flattened(points: np.ndarray, axis: int) -> np.ndarray:
    x, y = np.delete(points, axis, axis=1).T
    return x + 1j * y
