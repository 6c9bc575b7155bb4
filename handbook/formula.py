"""A handbook formula: its K, its source, its valid range, and the parts on which it is checked against FEM."""

import math
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..model.bodies.specimen import Specimen
from ..model.errors import InputError
from ..model.fields import match_name
from ..model.loads import TIMING_KEYS, Load, is_uneven_on_faces
from ..model.part import Part
from ..model.plain_text import printable

KPair = tuple[np.ndarray, np.ndarray]
"""K in MPa√m: (K_I, K_II) in 2D; for a surface crack, at the deepest point and at the surface (NaN if not given)."""

ROUNDING = 1e-9
"""A ratio may pass the end of its range by this share, so that rounding in a/W raises no warning."""


class RangeWarning(UserWarning):
    """A formula was used outside its valid range."""


class CrackSizes(NamedTuple):
    """A crack's size `a` and a surface crack's half length `c`, in mm, which may be arrays. `angle` is in degrees."""

    a: Any
    c: Any = None
    angle: float = 0.0

    @classmethod
    def of(cls, part: Part, a: Any = None, c: Any = None) -> "CrackSizes":
        """The part's own crack, with any size that is given in its place."""
        crack = part.cracks[0]
        if a is None:
            a = crack.a
        if c is None:
            c = crack.c
        return cls(np.asarray(a, float), None if c is None else np.asarray(c, float), crack.angle or 0.0)


@dataclass(frozen=True)
class ValidRange:
    """The valid range of one ratio, such as a/W."""

    name: str
    low: float
    high: float
    ratio: Callable[[Any, CrackSizes], Any]
    """The ratio, from the body and the crack."""

    def __str__(self) -> str:
        if self.low == self.high:
            return f"{self.name} = {self.low:g}"
        if self.high == math.inf:
            return f"{self.name} ≥ {self.low:g}" if self.low else f"any {self.name}"
        if self.low:
            return f"{self.low:g} ≤ {self.name} ≤ {self.high:g}"
        return f"{self.name} ≤ {self.high:g}"

    def farthest_outside(self, values: Any) -> float | None:
        """The highest value if it is above the range, the lowest if it is below, and otherwise None."""
        lowest = highest = values
        if not isinstance(values, float):
            lowest = float(np.min(values, initial=math.inf))
            highest = float(np.max(values, initial=-math.inf))
        if highest > self.high * (1 + ROUNDING):
            return highest
        if lowest < self.low * (1 - ROUNDING):
            return lowest
        return None


@dataclass(frozen=True, kw_only=True)
class Formula:
    """A closed-form K for one kind of body. Call it with a case, and optionally with arrays of crack sizes.

    Attributes:
        kind: the kind of body that it is for.
        name: its name among that kind's formulae.
        source: who published it.
    """

    kind: str
    name: str
    source: str
    limits: tuple[ValidRange, ...] = field(repr=False)
    """Its valid ranges. For a through crack, the first is that of the crack's size."""
    loads: tuple[str, ...] = field(repr=False)
    """The keys of a load that it can take."""
    k_of_load: Callable[[Any, CrackSizes, Load], KPair] = field(repr=False)
    """K from the body, the crack and one load."""
    sweep: Callable[[int], Iterable[Part]] = field(repr=False)
    """The parts on which `verify` checks it, from the number of sizes wanted for each of its loads and shapes."""
    factors: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict, repr=False)
    """Its geometry factors by name, where they are functions of the first limit's ratio alone."""
    suits: Callable[[Part], bool] = field(default=lambda part: True, repr=False)
    """Whether it may be the default for this part."""
    caveat: str = field(default="", repr=False)
    """A warning for the runs and calls that use it."""
    needs_caveat: Callable[[Part], bool] = field(default=lambda part: True, repr=False)
    """Whether the caveat applies to this part."""

    @property
    def full_name(self) -> str:
        """The name with its kind, such as "centre-crack/secant"."""
        return f"{self.kind}/{self.name}"

    @property
    def valid(self) -> str:
        """The valid ranges, as text."""
        return ", ".join(map(str, self.limits))

    def __str__(self) -> str:
        return printable(f"{self.full_name}\n    {self.source}\n    {self.valid}")

    def __call__(self, case: Part, a: ArrayLike | None = None, c: ArrayLike | None = None) -> KPair:
        """K under all the case's loads, with a `RangeWarning` outside the valid range, and any caveat as a warning.

        Args:
            case: the body, crack and loads.
            a: the crack's size, or several, in mm. By default the case's.
            c: a surface crack's half length, or several, in mm. By default the case's.

        Returns:
            K_I and K_II, or for a surface crack K at the deepest point and at the surface, in MPa√m.
        """
        self.check_part(case)
        body: Any = case.body
        sizes = CrackSizes.of(case, a, c)
        largest = body.largest_a(case.cracks[0]) if isinstance(body, Specimen) else body.depth
        if not np.all((sizes.a >= 0) & (sizes.a < largest)):
            raise InputError("a", f"must be between 0 and {largest:g} mm for the crack to fit")
        for message in self.range_warnings(case.body, sizes).values():
            warnings.warn(printable(message, sys.stderr), RangeWarning, stacklevel=2)
        if self.caveat and self.needs_caveat(case):
            warnings.warn(printable(self.caveat, sys.stderr), stacklevel=2)
        return self.total_k(case.body, sizes, case.loads)

    def factor(self, ratio: ArrayLike, which: str = "") -> np.ndarray:
        """The geometry factor F of K = F σ √(πa), with a `RangeWarning` outside the valid range.

        Args:
            ratio: one or more values of the first ratio in `valid`, such as a/W.
            which: a load, such as "bending", or "KI" or "KII". By default the formula's first.
        """
        if not self.factors:
            raise InputError("", f"{self.full_name} depends on more than one ratio; call it with a case")
        name = match_name(which, self.factors, "factor") if which else next(iter(self.factors))
        ratios = np.asarray(ratio, float)
        size_range = self.limits[0]
        outlier = size_range.farthest_outside(ratios)
        if outlier is not None:
            message = self._range_message(size_range, outlier)
            warnings.warn(printable(message, sys.stderr), RangeWarning, stacklevel=2)
        return self.factors[name](ratios)

    def total_k(self, body: Any, sizes: CrackSizes, loads: Iterable[Load]) -> KPair:
        """The sum of K over `loads`, with no check of the range."""
        first = second = np.zeros(np.shape(sizes.a))
        for load in loads:
            load_first, load_second = self.k_of_load(body, sizes, load)
            first, second = first + load_first, second + load_second
        return first, second

    def range_warnings(self, body: Any, sizes: CrackSizes) -> dict[str, str]:
        """A message for each ratio that leaves its range, by the ratio's name."""
        messages = {}
        for limit in self.limits:
            outlier = limit.farthest_outside(limit.ratio(body, sizes))
            if outlier is not None:
                messages[limit.name] = self._range_message(limit, outlier)
        return messages

    def check_part(self, part: Part) -> None:
        """Raise an `InputError` if the part has a body or a load that the formula can't take."""
        if part.body.kind != self.kind:
            raise InputError("sif.formula", f"{self.full_name} is for the kind {self.kind}, not {part.body.kind}")
        for index, load in enumerate(part.loads, 1):
            if load.grip:
                cause = f"the formula {self.full_name} is for ends that are free to turn and deform; use source = 'fem'"
                raise InputError(f"load[{index}].grip", cause)
            unsupported = load.given() - TIMING_KEYS - set(self.loads)
            if unsupported:
                cause = f"the formula {self.full_name} takes only {', '.join(self.loads)}; source = 'fem' takes more"
                raise InputError(f"load[{index}].{min(unsupported - {'at'} or unsupported)}", cause)
            if is_uneven_on_faces(load):
                cause = f"the formula {self.full_name} takes only a uniform pressure; source = 'fem' takes any"
                raise InputError(f"load[{index}].crack_pressure", cause)

    def _range_message(self, limit: ValidRange, value: float) -> str:
        return f"The formula {self.full_name} holds for {limit}, but is used at {limit.name} = {value:.4g}."
