"""What an analysis reports: its steps, its warnings and why it ended."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from ..model.annotations import MaybeNone


@dataclass(frozen=True)
class Tip:
    """A tip of a 2D crack, with K in the load state that opens it most. K is None once the tip has reached a boundary.

    Attributes:
        x, y: where it is, in mm.
        KI, KII: by the case's method, in MPa√m. K_II is signed in the frame whose x axis points out of the tip.
        T: the T-stress, in MPa.
        KI_interaction, KII_interaction, KI_extrapolation, KII_extrapolation: K by each finite-element method.
        KI_steady, KII_steady: the part of K that comes from steady loads, if there are any.
        direction: the angle from the x axis to the crack's direction at the tip, in degrees.
        grown: the length of its path so far, in mm.
        clearance: the distance to the nearest edge, hole or other crack, in mm.
        closed: whether K_I is negative.
        error: K's estimated relative error, where a tolerance was asked for.
        G: the energy release rate, in N/mm.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E=70000, nu=0.3),
        ...     body=cf.EdgeCrack(width=100, thickness=5),
        ...     cracks=[cf.Crack(a=50)],
        ...     loads=[cf.Load(tension=100)],
        ...     sif=cf.Sif(source="handbook"),
        ... )
        >>> tip = cf.run(case).steps[0].tips[0]
        >>> tip.x, round(tip.KI)
        (50.0, 112)
    """

    x: float
    y: float
    KI: float | MaybeNone = None
    KII: float | MaybeNone = None
    T: float | MaybeNone = None
    KI_interaction: float | MaybeNone = None
    KII_interaction: float | MaybeNone = None
    KI_extrapolation: float | MaybeNone = None
    KII_extrapolation: float | MaybeNone = None
    KI_steady: float | MaybeNone = None
    KII_steady: float | MaybeNone = None
    direction: float | MaybeNone = None
    grown: float = 0.0
    clearance: float | MaybeNone = None
    closed: bool = False
    error: float | MaybeNone = None
    G: float | MaybeNone = None


TIED = 0.002
"""Tips whose K differ by less than this share are alike: twice the default mesh's error."""


def first_highest(values: Sequence[float]) -> int:
    """The index of the highest value. Of several that are alike the first is taken, so that rounding never chooses."""
    highest = max(values)
    return next(index for index, value in enumerate(values) if value >= highest - TIED * abs(highest))


@dataclass(frozen=True)
class FrontPoint:
    """A point on the front of a surface crack: x runs along the surface and y into the depth."""

    phi: float | MaybeNone
    x: float
    y: float
    KI: float
    KI_extrapolation: float | MaybeNone = None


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
    """The crack at one moment. What doesn't apply is None, or empty.

    Attributes:
        cycles: the cycles since the first step.
        passes: the passes of the history since then, where it has several channels.
        a, c: the crack's sizes, in mm. On a plate, `a` is the first crack's length, or half of it with two tips.
        tips: each `Tip` of a 2D crack, always in the same order.
        front: a surface crack's points, with `phi` in degrees, `x` and `y` in mm, and `KI` in MPa√m.
        rate: da/dN in mm a cycle, at the fastest tip or the deepest point.
        delta_K, delta_K_effective: the range of K there, and the part of it that strip yield counts, in MPa√m.
        opening, consuming: strip yield's loads, as fractions of the peak.
        energy: on the 2D mesh, the strain energy, in N mm.
        mouth_opening: on the 2D mesh, how far the first crack's faces part at its mouth or its middle, in mm.
        critical_factor: with a toughness, the factor on the loads that aren't steady at which K first reaches it.
        hot_spot_stress, hot_spot_x, hot_spot_y: with no crack, the edges' highest principal stress, in MPa and mm.
        unknowns: the size of the finite-element problem.
        field: the mesh and its solution, while stepping. A result drops it, so that memory doesn't grow.
        load_case_k: K of each load case on that mesh, by which a run resumes. A result drops it too.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E=70000, nu=0.3),
        ...     body=cf.EdgeCrack(width=100, thickness=5),
        ...     cracks=[cf.Crack(a=10)],
        ...     loads=[cf.Load(tension=100)],
        ...     sif=cf.Sif(source="handbook"),
        ...     growth=cf.Growth(increment=5, final_a=20),
        ... )
        >>> [step.a for step in cf.steps(case)]
        [10.0, 15.0, 20.0]
    """

    cycles: float | MaybeNone = None
    passes: float | MaybeNone = None
    a: float | MaybeNone = None
    c: float | MaybeNone = None
    tips: tuple[Tip, ...] = ()
    front: tuple[FrontPoint, ...] = ()
    rate: float | MaybeNone = None
    delta_K: float | MaybeNone = None
    delta_K_effective: float | MaybeNone = None
    opening: float | MaybeNone = None
    consuming: float | MaybeNone = None
    energy: float | MaybeNone = None
    mouth_opening: float | MaybeNone = None
    critical_factor: float | MaybeNone = None
    hot_spot_stress: float | MaybeNone = None
    hot_spot_x: float | MaybeNone = None
    hot_spot_y: float | MaybeNone = None
    unknowns: int | MaybeNone = None
    load_case_k: np.ndarray | None = field(default=None, repr=False, compare=False)
    field: Field | MaybeNone = field(default=None, repr=False, compare=False)


def has_broken_through(step: Step) -> bool:
    """Whether every tip of a 2D crack has reached a boundary."""
    return bool(step.tips) and all(tip.KI is None for tip in step.tips)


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
