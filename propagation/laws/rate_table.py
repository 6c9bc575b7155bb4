"""Measured growth rates against ΔK, at one stress ratio or several."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from ...model import units
from ...model.errors import InputError
from ...model.fields import list_of, number, short_repr
from ...model.tables.reader import table_file
from ...model.tables.table import Reading
from .rate_rows import HeaderUnits, RateRow, first_bad_row, read_rate_rows

MAX_LOG_RATE = 30.0
"""The cap on ln da/dN far past a curve's end. It only keeps the exponential from overflowing."""
RATIO_TOLERANCE = 0.01
"""A stress ratio this near the table's counts as inside it, so that a rounded ratio draws no warning."""
LOG_RATE_TOLERANCE = 1e-9
"""Allows for rounding at a curve's first and last points."""


class _LogCurves(NamedTuple):
    """A table's curves on log axes, all resampled at the same rates."""

    rates: np.ndarray
    """ln da/dN at every point that any curve has, rising."""
    ranges: np.ndarray
    """ln ΔK at those rates, with a row for each curve."""
    rate_limits: np.ndarray
    """Each curve's own lowest and highest ln da/dN."""


@dataclass(frozen=True)
class RateTable:
    """Rows of R, ΔK and da/dN, in the units that the law states. `written` are the units that a file's header gave.

    Each R's curve is straight between its points on log axes. Between the ratios, ln ΔK at equal rate is straight in
    ln(1 - R), as in Walker's law: Harter's T-method.
    """

    rows: tuple[RateRow, ...]
    written: HeaderUnits = ()
    reading: Reading | None = field(default=None, init=False, repr=False, compare=False)

    @classmethod
    def parse(cls, value: Any) -> Self:
        """From a file's path, or from rows."""
        if isinstance(value, cls):
            return value
        if file := table_file(value):
            rows, header_units, reading = read_rate_rows(file)
            table = cls(tuple(sorted(set(rows))), header_units)
            object.__setattr__(table, "reading", reading)
            return table
        if not isinstance(value, Iterable):
            raise InputError("", f"expected a file's name or rows of [R, delta_K, rate], not {short_repr(value)}")
        parse_row = list_of(number(), at_least=3, at_most=3)
        rows = list(list_of(parse_row, at_least=2)(value))
        if bad := first_bad_row(rows):
            raise InputError(f"[{bad.position + 1}]", bad.cause)
        return cls(tuple(sorted(set(rows))))

    def check_units(self, rate_unit: str, k_unit: str) -> None:
        """Raise an `InputError` if the file's header contradicts the law's units."""
        stated = {"growth rate": ("rate_unit", rate_unit), "stress intensity": ("k_unit", k_unit)}
        for kind, header_unit in self.written:
            key, law_unit = stated[kind]
            if not math.isclose(units.factor(header_unit, kind), units.factor(law_unit, kind)):
                raise InputError(key, f"is {law_unit}, but the table's header says {header_unit}")

    @cached_property
    def ratios(self) -> list[float]:
        """The stress ratio of each curve, rising."""
        return sorted({R for R, _, _ in self.rows})

    def __call__(self, delta_K: np.ndarray, R: np.ndarray) -> np.ndarray:
        """da/dN. A curve's end slopes are extended, and past the table's ratios the nearest curve is used."""
        curves = self._curves
        low, high, weight = self._neighbouring_curves(R)
        # Compression beyond that of the lowest curve isn't counted.
        lowest_R = min(self.ratios[0], 0)
        counted_fraction = np.where(lowest_R > R, (1 - lowest_R) / (1 - R), 1.0)
        log_range = np.log(delta_K * counted_fraction)

        def log_range_at(rate_index: np.ndarray) -> np.ndarray:
            return (1 - weight) * curves.ranges[low, rate_index] + weight * curves.ranges[high, rate_index]

        # Bisect, for all cycles at once, for the two rates between which each cycle's ΔK lies.
        below = np.zeros(len(log_range), int)
        above = np.full(len(log_range), len(curves.rates) - 1)
        while (above - below > 1).any():
            middle = (below + above) // 2
            in_upper_half = (log_range_at(middle) <= log_range) | (middle == below)
            below = np.where(in_upper_half, middle, below)
            above = np.where(in_upper_half, above, middle)
        interval = np.maximum(log_range_at(above) - log_range_at(below), 1e-12)
        fraction = (log_range - log_range_at(below)) / interval
        log_rate = curves.rates[below] + fraction * (curves.rates[above] - curves.rates[below])
        return np.exp(np.minimum(log_rate, MAX_LOG_RATE))

    def outside(self, rates: np.ndarray, R: np.ndarray) -> dict[str, np.ndarray]:
        """For each way of lying outside the table, its description and a mask of the cycles that do."""
        low, high, weight = self._neighbouring_curves(R)
        limits = self._curves.rate_limits
        slowest, fastest = ((1 - weight[:, None]) * limits[low] + weight[:, None] * limits[high]).T
        too_slow = np.log(rates) < slowest - LOG_RATE_TOLERANCE
        too_fast = np.log(rates) > fastest + LOG_RATE_TOLERANCE
        first, last = self.ratios[0], self.ratios[-1]
        other_ratio = (first - RATIO_TOLERANCE > R) | (last + RATIO_TOLERANCE < R)
        covered = f"{first:g} to {last:g}" if last > first else f"only {first:g}"
        return {
            "ΔK is below the da/dN table, whose first slope is extended": too_slow,
            "ΔK is above the da/dN table, whose last slope is extended": too_fast,
            f"R is outside the da/dN table ({covered}), so the nearest curve is used": other_ratio,
        }

    @cached_property
    def _curves(self) -> _LogCurves:
        rows = np.array(self.rows)
        all_rates = np.unique(np.log(rows[:, 2]))
        ranges, rate_limits = [], []
        for R in self.ratios:
            own_ranges, own_rates = np.log(rows[rows[:, 0] == R, 1:]).T
            ranges.append(_interpolate_or_extend(all_rates, own_rates, own_ranges))
            rate_limits.append(own_rates[[0, -1]])
        return _LogCurves(all_rates, np.array(ranges), np.array(rate_limits))

    def _neighbouring_curves(self, R: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The indices of the curves on either side of each ratio, and the second one's weight."""
        count = len(self.ratios)
        wanted = -np.log1p(-np.minimum(R, 1 - 1e-15))
        tabulated = -np.log1p(-np.array(self.ratios))
        position = np.interp(wanted, tabulated, range(count))
        low = position.astype(int)
        high = np.minimum(low + 1, count - 1)
        return low, high, position - low


def _interpolate_or_extend(x: np.ndarray, known_x: np.ndarray, known_y: np.ndarray) -> np.ndarray:
    """Linear interpolation that, unlike `np.interp`, extends the first and last slopes."""
    index = np.clip(np.searchsorted(known_x, x) - 1, 0, len(known_x) - 2)
    return known_y[index] + (x - known_x[index]) * np.diff(known_y)[index] / np.diff(known_x)[index]
