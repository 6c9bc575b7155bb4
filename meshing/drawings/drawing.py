"""What the readers of all kinds of drawing hand on, and the rules that they share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...model.errors import InputError
from ...model.fields import match_name
from ...model.geometry.curves import Curve

MAX_CURVES = 20_000  # far more than a plate needs; it bounds the time spent on a wrong file
MAX_COORDINATE = 1e12  # beyond any part in any unit, so a larger number means a damaged file

NOT_A_PLATE = "is neither flat nor a plate of one thickness that lies parallel to a coordinate plane"


@dataclass
class Drawing:
    """Loose curves, in the file's own unit."""

    curves: list[Curve] = field(default_factory=list)
    """Those that bound the part."""
    markers: list[Curve] = field(default_factory=list)
    """Other curves, which only give their names to the edges that they lie on."""
    possible_holes: list[Curve] = field(default_factory=list)
    """The markers that are left out only for being dashed or hidden, so that a contour of them may be a hole."""
    places: list[tuple[str, complex]] = field(default_factory=list)
    """Named points."""
    lines: list[tuple[str, Sequence[complex]]] = field(default_factory=list)
    """Named polylines that may be cracks, whole or as loose segments. A mesh's unjoined faces are named `SEAMS`.

    Those that lie on the boundary or outside the part are dropped later.
    """
    cut_layers: set[str] = field(default_factory=set)
    """The names of the `lines` that are drawn like edges, so that leaving them out needs a warning."""
    left_out: list[str] = field(default_factory=list)
    """What the file holds besides the part, in a few words each, such as "3 dimensions"."""
    warnings: list[str] = field(default_factory=list)
    """What was left out or chosen, and could change the answer. Every run repeats these."""
    mm_per_unit: float | None = None
    """None if the file doesn't say."""
    may_be_in_inches: bool = False
    """Whether files of its kind often are, without saying so."""
    hint: str = ""
    """Ends a message about the contours."""


def match_layers(layers: Iterable[str], present: Iterable[str], what: str) -> set[str]:
    """The layers or groups that the user means, among those `present`. A message calls each `what`."""
    names = sorted(set(present))
    return {match_name(layer, names, what) for layer in layers}


def thickness_axis(points: np.ndarray) -> int:
    """The axis along which 3D points spread least. In a tie it is the last, so z for a flat part."""
    if not np.abs(points).max() < MAX_COORDINATE:
        raise InputError("", "has coordinates that are not finite numbers of a sensible size")
    spread = np.ptp(points, axis=0)
    return 2 - int(np.argmin(spread[::-1]))


def seen_along(points: np.ndarray, axis: int) -> np.ndarray:
    """3D points seen along an axis. The other two, in order, become x and y."""
    x, y = np.delete(points, axis, axis=1).T
    return x + 1j * y


def format_drawn_point(z: complex) -> str:
    """A point of a drawing, for a message. Adding zero clears the sign of -0."""
    return f"({round(z.real, 6) + 0:.6g}, {round(z.imag, 6) + 0:.6g})"
