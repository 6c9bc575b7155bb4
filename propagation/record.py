"""What an analysis reports: its steps, its warnings and why it ended."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np


@dataclass(frozen=True)
class Tip:
    """A tip of a 2D crack, with K in MPa√m at the peak load. K is None once it has reached a boundary."""

    x: float
    y: float
    KI: float | None = None
    KII: float | None = None
    T: float | None = None
    """The T-stress in MPa."""
    KI_interaction: float | None = None
    KII_interaction: float | None = None
    KI_extrapolation: float | None = None
    KII_extrapolation: float | None = None
    KI_steady: float | None = None
    KII_steady: float | None = None
    """The part of K that comes from steady loads, if there are any."""
    direction: float | None = None
    """Degrees from the x axis to the crack's direction at the tip."""
    grown: float = 0.0
    """The length of the path so far, in mm."""
    clearance: float | None = None
    """The distance to the nearest edge, hole or other crack, in mm."""
    closed: bool = False
    error: float | None = None
    """K's estimated relative error, where a tolerance was asked for."""


TIED = 0.002
"""Tips whose K differ by less than this share are alike: twice the default mesh's error."""


def first_highest(values: Sequence[float]) -> int:
    """The index of the highest value. Of several that are alike the first is taken, so that rounding never chooses."""
    highest = max(values)
    return next(index for index, value in enumerate(values) if value >= highest - TIED * abs(highest))


@dataclass(frozen=True)
class FrontPoint:
    """A point on the front of a surface crack: x runs along the surface and y into the depth."""

    phi: float | None
    x: float
    y: float
    KI: float
    KI_extrapolation: float | None = None


class Field(Protocol):
    """A finite-element solution, as arrays with a row for each node or element."""

    @property
    def nodes(self) -> np.ndarray: ...
    @property
    def elements(self) -> np.ndarray: ...
    @property
    def cell_type(self) -> str:
        """meshio's name for the elements, whose node order they follow."""

    @property
    def displacements(self) -> np.ndarray: ...
    @property
    def stress(self) -> np.ndarray:
        """xx, yy, xy in 2D; xx, yy, zz, xy, yz, xz in 3D."""

    @property
    def von_mises(self) -> np.ndarray: ...


@dataclass(frozen=True, kw_only=True)
class Step:
    """The crack at one moment: `tips` in 2D, `front` for a surface crack. What doesn't apply is None."""

    cycles: float | None = None
    a: float | None = None
    c: float | None = None
    tips: tuple[Tip, ...] = ()
    front: tuple[FrontPoint, ...] = ()
    rate: float | None = None
    """da/dN in mm a cycle, at the fastest tip or the deepest point; `delta_K` is the range there."""
    delta_K: float | None = None
    delta_K_effective: float | None = None
    opening: float | None = None
    consuming: float | None = None
    unknowns: int | None = None
    field: Field | None = field(default=None, repr=False, compare=False)
    """The mesh and its solution. A result drops it, so that memory doesn't grow with the steps."""


@dataclass
class Log:
    """What an analysis has to say beside the steps that it yields."""

    stop: str = ""
    reason: str = ""
    warnings: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    """Further results, as plain lists, numbers and text."""
    progress: float | None = None
    """How much is done, from 0 to 1, if that can be told."""
    _topics: set[str] = field(default_factory=set, repr=False)

    def warn(self, message: str, topic: str = "") -> None:
        """Keep the first warning on each topic, so that a long run doesn't repeat itself."""
        if (topic or message) not in self._topics:
            self._topics.add(topic or message)
            self.warnings.append(message)

    def end(self, stop: str, reason: str) -> None:
        self.stop, self.reason = stop, reason
