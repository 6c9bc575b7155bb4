"""K from the user's own table or function, in the form that a `KCurve` evaluates."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...handbook.formula import KPair
from ...handbook.through_cracks import root_pi_a
from ...model.bodies.specimen import Specimen
from ...model.bodies.strips import Strip
from ...model.errors import AnalysisError, InputError
from ...model.fields import short_repr
from ...model.load_cases import channels_of
from ...model.loads import TIMING_KEYS, Load, is_uneven_on_faces
from ...model.part import Part
from ...model.piecewise import PiecewiseLinear
from ...model.profiles import STRAIGHTNESS
from ...model.tables.k_table import KTable

COARSE = 0.005
"""The relative uncertainty in an interpolated K above which a table is called coarse: about 1.5% in a life."""
SAMPLES_PER_ROW = 32
"""Enough to follow the bends of a K that changes tenfold from one row to the next."""
NEAR_ZERO = 1e-3
"""A value below this share of a column's largest is as good as zero."""


def require_one_load_case(part: Part) -> None:
    """The user's own K is that of all the loads together."""
    for index, load in enumerate(part.loads, 1):
        if load.is_steady:
            raise InputError(f"load[{index}]", "is steady, but your own K can't be split into steady and cycling parts")
    channels = channels_of(part.loads, part.supports)
    if len(channels) > 1:
        raise InputError("sif.source", f"your own K can't be split among the channels {', '.join(channels)}")


def call_function(function: Callable, *sizes: float, missing: float = 0.0) -> tuple[float, float]:
    """The one or two values of K that the user's function returns for a crack."""
    where = "your K function at " + ", ".join(f"{name} = {size:g} mm" for name, size in zip("ac", sizes))
    try:
        answer = function(*sizes)
    except Exception as error:
        raise AnalysisError(f"{where} raised {type(error).__name__}: {error}") from error
    values = list(answer) if np.iterable(answer) else [answer]
    numeric = all(np.ndim(value) == 0 and np.asarray(value).dtype.kind in "fiu" for value in values)
    if not (numeric and len(values) in (1, 2) and all(map(math.isfinite, values))):
        raise AnalysisError(f"{where} returned {short_repr(answer)}, not one or two finite numbers")
    second = float(values[1]) if len(values) == 2 else missing
    return float(values[0]), second


def from_function(function: Callable) -> Callable[[np.ndarray, Sequence[Load]], KPair]:
    """It is called with one size at a time, so that it may use `math` and `if`."""

    def evaluate(a: np.ndarray, loads: Sequence[Load]) -> KPair:
        both = np.array([call_function(function, size) for size in a.ravel().tolist()]).reshape(*a.shape, 2)
        return both[..., 0], both[..., 1]

    return evaluate


class InterpolatedTable:
    """A table, interpolated as K/√(πa) by monotone cubics: of its logarithm, where it keeps one sign."""

    def __init__(self, table: KTable, part: Part) -> None:
        from scipy.interpolate import PchipInterpolator

        self.name = f"the table {Path(table.name).name}".strip()
        self._body = part.body
        self._per_stress = table.factor is not None
        if table.a is not None:
            self.sizes = np.array(table.a)
        elif isinstance(part.body, Specimen):
            self.sizes = np.array(table.a_over_width) * part.body.width
        else:
            raise InputError("sif.table", f"has a/W, but a {part.body.kind} has no width; give a")
        if self._per_stress:
            _check_nominal_stress(part)
            self._a = self.sizes
            self._values = [np.array(table.factor), np.zeros(len(self.sizes))]
        else:
            require_one_load_case(part)
            is_crack = self.sizes > 0
            self._a = self.sizes[is_crack]
            columns = [np.array(K) if K else np.zeros(len(self.sizes)) for K in (table.KI, table.KII)]
            self._values = [K[is_crack] / root_pi_a(self._a) for K in columns]
        self._curves = self._fit(PchipInterpolator)
        self.knees = self._knees()
        """The sizes at which K bends, which a life must not step over."""

    def _knees(self) -> np.ndarray:
        a = np.union1d(self._a, np.linspace(self._a[:-1], self._a[1:], SAMPLES_PER_ROW, endpoint=False))
        columns = [curve(a) for curve in self._curves]
        tolerance = STRAIGHTNESS * np.hypot(*columns)
        return a[np.union1d(*(PiecewiseLinear(a, column).knees(tolerance) for column in columns))]

    def __call__(self, a: np.ndarray, loads: Sequence[Load]) -> KPair:
        body, scale = self._body, root_pi_a(a)
        if self._per_stress and isinstance(body, Specimen):
            scale = scale * sum(map(body.nominal_stress, loads))
        # Only a first row of a = 0 takes the crack below the first real row, where F is near its limit.
        first, second = (curve(np.clip(a, self._a[0], self._a[-1])) * scale for curve in self._curves)
        return first, second

    def check_covers(self, a: float) -> None:
        first, last = self.sizes[[0, -1]]
        if not first * (1 - 1e-9) <= a <= last * (1 + 1e-9):
            raise InputError("sif.table", f"covers a = {first:g} to {last:g} mm, but the crack has a = {a:g} mm")

    def warning_between(self, first: float, last: float) -> str:
        """A warning if the rows are too far apart for growth between these sizes."""
        is_passed = (self.sizes[1:] > first) & (self.sizes[:-1] < last)
        uncertainties = self._uncertainties * is_passed
        worst = uncertainties.argmax()
        if uncertainties[worst] < COARSE:
            return ""
        between = f"between a = {self.sizes[worst]:g} and {self.sizes[worst + 1]:g} mm"
        return f"K from {self.name} is uncertain by about {uncertainties[worst]:.1%} {between}: add rows there."

    @cached_property
    def _uncertainties(self) -> np.ndarray:
        """For each interval between rows, how far another fair interpolant is from ours, relative to K."""
        from scipy.interpolate import CubicSpline

        middles = (self._a[1:] + self._a[:-1]) / 2
        ours = np.array([curve(middles) for curve in self._curves])
        if len(self._a) > 3:
            other = np.array([curve(middles) for curve in self._fit(CubicSpline)])
        else:
            other = np.array([np.interp(middles, self._a, values) for values in self._values])
        least = NEAR_ZERO * np.abs(self._values).max() + 1e-300
        uncertainties = np.hypot(*(other - ours)) / np.maximum(np.hypot(*ours), least)
        if len(self._a) == len(self.sizes):
            return uncertainties
        # From a row at a = 0 to the next, F is held constant, and misses its slope.
        first, second = np.hypot(*self._values)[:2]
        change = abs(second - first) / (first or math.inf)
        return np.r_[change * self._a[0] / (self._a[1] - self._a[0]), uncertainties]

    def _fit(self, interpolator: Any) -> list[Callable]:
        def fit(values: np.ndarray) -> Callable:
            sign = np.sign(values[0])
            if np.min(sign * values) > NEAR_ZERO * np.abs(values).max():
                curve = interpolator(self._a, np.log(sign * values))
                return lambda a: sign * np.exp(curve(a))
            return interpolator(self._a, values)

        return [fit(values) for values in self._values]


def _check_nominal_stress(part: Part) -> None:
    if not isinstance(part.body, Strip):
        cause = f"has a geometry factor, whose stress is ambiguous on a {part.body.kind}; give K instead"
        raise InputError("sif.table", cause)
    if any(map(is_uneven_on_faces, part.loads)):
        cause = "has a geometry factor, but a wedge force or a varying pressure has no nominal stress; give K instead"
        raise InputError("sif.table", cause)
    keys = {key for load in part.loads for key in load.given()} - TIMING_KEYS - {"angle"}
    angles = {load.angle for load in part.loads}
    if len(keys) > 1 or keys & {"residual_stress", "temperature"} or len(angles) > 1:
        raise InputError("sif.table", f"has one geometry factor, which can't serve loads of {', '.join(sorted(keys))}")
