"""The shape of a catalogue entry: a formula with its source, its valid range and the cases that check it."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..model.bodies.coupon import Coupon
from ..model.errors import InputError
from ..model.fields import match
from ..model.loads import Load
from ..model.part import Part

Pair = tuple[np.ndarray, np.ndarray]
"""K in MPa√m: (K_I, K_II) in 2D; for a surface crack, at the deepest point and at the surface (NaN if not given)."""


class RangeWarning(UserWarning):
    """A formula was used outside its valid range."""


class Sizes(NamedTuple):
    """A crack whose sizes, in mm, may be arrays. `angle` is in degrees."""

    a: Any
    c: Any = None
    angle: float = 0.0

    @classmethod
    def of(cls, part: Part, a: Any = None, c: Any = None) -> "Sizes":
        """The part's own crack, with any size that is given in its place."""
        crack = part.cracks[0]
        a, c = crack.a if a is None else a, crack.c if c is None else c
        return cls(np.asarray(a, float), None if c is None else np.asarray(c, float), crack.angle or 0.0)


@dataclass(frozen=True)
class Limit:
    """The range of one ratio, which `of(body, sizes)` computes."""

    name: str
    low: float
    high: float
    of: Callable[[Any, Sizes], Any]

    def __str__(self) -> str:
        if self.low == self.high:
            return f"{self.name} = {self.low:g}"
        if self.high == math.inf:
            return f"{self.name} ≥ {self.low:g}" if self.low else f"any {self.name}"
        return f"{f'{self.low:g} ≤ ' if self.low else ''}{self.name} ≤ {self.high:g}"

    def worst(self, ratio: Any) -> float | None:
        """The value farthest outside the range, if any is."""
        low = high = ratio
        if not isinstance(ratio, float):
            low, high = float(np.min(ratio, initial=math.inf)), float(np.max(ratio, initial=-math.inf))
        return high if high > self.high * (1 + 1e-9) else low if low < self.low * (1 - 1e-9) else None


@dataclass(frozen=True, kw_only=True)
class Formula:
    """A closed-form K for one kind of body. Call it with a case, and optionally with arrays of crack sizes."""

    kind: str
    name: str
    source: str
    limits: tuple[Limit, ...] = field(repr=False)
    loads: tuple[str, ...] = field(repr=False)
    """The keys of a load that it can take."""
    per_load: Callable[[Any, Sizes, Load], Pair] = field(repr=False)
    """K from the body, the crack and one load."""
    sweep: Callable[[int], Iterable[Part]] = field(repr=False)
    """The parts that check it: about so many sizes over the range, for each of its loads and shapes."""
    factors: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict, repr=False)
    """Its geometry factors by name, where they are functions of the first limit's ratio alone."""
    suits: Callable[[Part], bool] = field(default=lambda part: True, repr=False)
    """Whether it may be the default for this part."""
    caveat: str = field(default="", repr=False)
    """A warning for the runs that use it."""
    needs_caveat: Callable[[Part], bool] = field(default=lambda part: True, repr=False)

    @property
    def full_name(self) -> str:
        return f"{self.kind}/{self.name}"

    @property
    def valid(self) -> str:
        return ", ".join(map(str, self.limits))

    def __call__(self, case: Part, a: Any = None, c: Any = None) -> Pair:
        """K under all the case's loads, with a `RangeWarning` outside the valid range."""
        self.check_part(case)
        body: Any = case.body
        sizes = Sizes.of(case, a, c)
        largest = body.largest_a(case.cracks[0]) if isinstance(body, Coupon) else body.depth
        if not np.all((sizes.a >= 0) & (sizes.a < largest)):
            raise InputError("a", f"must be between 0 and {largest:g} mm for the crack to fit")
        for message in self.outside(case.body, sizes).values():
            warnings.warn(message, RangeWarning, stacklevel=2)
        return self.total(case.body, sizes, case.loads)

    def factor(self, ratio: Any, which: str = "") -> np.ndarray:
        """The F of K = F σ √(πa), with a `RangeWarning` outside the valid range. `which` picks a load or mode."""
        if not self.factors:
            raise InputError("", f"{self.full_name} depends on more than one ratio; call it with a case")
        function = self.factors[match(which, self.factors, "factor") if which else next(iter(self.factors))]
        ratio = np.asarray(ratio, float)
        if (worst := self.limits[0].worst(ratio)) is not None:
            warnings.warn(self._complaint(self.limits[0], worst), RangeWarning, stacklevel=2)
        return function(ratio)

    def total(self, body: Any, sizes: Sizes, loads: Iterable[Load]) -> Pair:
        """K under `loads`, unchecked."""
        first = second = np.zeros(np.shape(sizes.a))
        for load in loads:
            one, two = self.per_load(body, sizes, load)
            first, second = first + one, second + two
        return first, second

    def outside(self, body: Any, sizes: Sizes) -> dict[str, str]:
        """A message for each ratio that leaves its range, by the ratio's name."""
        found = ((limit, limit.worst(limit.of(body, sizes))) for limit in self.limits)
        return {limit.name: self._complaint(limit, worst) for limit, worst in found if worst is not None}

    def check_part(self, part: Part) -> None:
        """Raise an `InputError` if the part has a body or a load that the formula can't take."""
        if part.body.kind != self.kind:
            raise InputError("sif.formula", f"{self.full_name} is for the kind {self.kind}, not {part.body.kind}")
        for index, load in enumerate(part.loads, 1):
            for key in sorted(load.given() - {"steady", *self.loads}):
                cause = f"the formula {self.full_name} takes only {', '.join(self.loads)}; source = 'fem' takes more"
                raise InputError(f"load[{index}].{key}", cause)

    def _complaint(self, limit: Limit, value: float) -> str:
        return f"The formula {self.full_name} holds for {limit}, but is used at {limit.name} = {value:.4g}."
