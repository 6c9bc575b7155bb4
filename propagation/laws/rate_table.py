"""Measured growth rates against ΔK, at one stress ratio or several."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np

from ...model import units
from ...model.errors import InputError
from ...model.fields import many, number, path, shown
from ...model.tables.reader import Table, number_in, read_table

Row = tuple[float, float, float]
_RATE = ("da/dN", "dadN", "rate", "growth rate")
_RANGE = ("delta K", "dK", "range", "K range")


@dataclass(frozen=True)
class RateTable:
    """Rows of R, ΔK and da/dN, in the units that the law states. `written` are the units that a file's header gave.

    Each R's curve is straight between its points on log axes. Between the ratios, ln ΔK at equal rate is straight in
    ln(1 - R), as in Walker's law: Harter's T-method.
    """

    rows: tuple[Row, ...]
    written: tuple[tuple[str, str], ...] = ()

    @classmethod
    def parse(cls, value: Any) -> Self:
        """From a file's path, or from rows."""
        if isinstance(value, cls):
            return value
        if isinstance(value, str | PathLike):
            table = read_table(path(Path(value)), numeric_header=True)
            rows, places, written = _rows_of(table)
            if fault := _fault(rows):
                raise table.error(fault[1], places[fault[0]] if places else None)
            return cls(tuple(sorted(set(rows))), written)
        if not isinstance(value, Iterable):
            raise InputError("", f"expected a file's name or rows of [R, delta_K, rate], not {shown(value)}")
        rows = list(many(many(number(), 3, 3), 2)(value))
        if fault := _fault(rows):
            raise InputError(f"[{fault[0] + 1}]", fault[1])
        return cls(tuple(sorted(set(rows))))

    def check_units(self, rate_unit: str, k_unit: str) -> None:
        stated = {"growth rate": ("rate_unit", rate_unit), "stress intensity": ("k_unit", k_unit)}
        for kind, unit in self.written:
            key, said = stated[kind]
            if not math.isclose(units.factor(unit, kind), units.factor(said, kind)):
                raise InputError(key, f"is {said}, but the table's header says {unit}")

    @cached_property
    def ratios(self) -> list[float]:
        return sorted({row[0] for row in self.rows})

    @cached_property
    def _grid(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """ln da/dN at every level that any curve has, each curve's ln ΔK there, and each curve's own span of levels."""
        rows = np.array(self.rows)
        curves = [np.log(rows[rows[:, 0] == R, 1:]).T for R in self.ratios]
        levels = np.unique(np.log(rows[:, 2]))
        ranges = [_straight(levels, rates, ranges) for ranges, rates in curves]
        return levels, np.array(ranges), np.array([rates[[0, -1]] for _, rates in curves])

    def _place(self, R: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The curves on either side of each ratio, and the second one's weight."""
        place = np.interp(
            -np.log1p(-np.minimum(R, 1 - 1e-15)), -np.log1p(-np.array(self.ratios)), range(len(self.ratios))
        )
        low = place.astype(int)
        return low, np.minimum(low + 1, len(self.ratios) - 1), place - low

    def __call__(self, delta_K: np.ndarray, R: np.ndarray) -> np.ndarray:
        """A curve's end slopes go on. Past the ratios the nearest curve holds, less extra compression."""
        levels, ranges, _ = self._grid
        low, high, weight = self._place(R)
        wanted = np.log(delta_K * np.where(min(self.ratios[0], 0) > R, (1 - min(self.ratios[0], 0)) / (1 - R), 1.0))

        def at(level: np.ndarray) -> np.ndarray:
            return (1 - weight) * ranges[low, level] + weight * ranges[high, level]

        below, above = np.zeros(len(wanted), int), np.full(len(wanted), len(levels) - 1)
        while (above - below > 1).any():
            middle = np.maximum((below + above) // 2, below + (above - below > 1))
            beyond = (at(middle) <= wanted) | (middle == below)
            below, above = np.where(beyond, middle, below), np.where(beyond, above, middle)
        share = (wanted - at(below)) / np.maximum(at(above) - at(below), 1e-12)
        return np.exp(np.minimum(levels[below] + share * (levels[above] - levels[below]), 30.0))

    def outside(self, rates: np.ndarray, R: np.ndarray) -> dict[str, np.ndarray]:
        """Which cycles lie outside the table, by the way in which they do."""
        low, high, weight = self._place(R)
        spans = (1 - weight[:, None]) * self._grid[2][low] + weight[:, None] * self._grid[2][high]
        first, last = self.ratios[0], self.ratios[-1]
        covered = f"{first:g} to {last:g}" if last > first else f"only {first:g}"
        return {
            "ΔK is below the da/dN table, whose first slope is extended": np.log(rates) < spans[:, 0] - 1e-9,
            "ΔK is above the da/dN table, whose last slope is extended": np.log(rates) > spans[:, 1] + 1e-9,
            f"R is outside the da/dN table ({covered}), so the nearest curve is used": (first - 0.01 > R)
            | (last + 0.01 < R),
        }


def _straight(x: np.ndarray, known_x: np.ndarray, known_y: np.ndarray) -> np.ndarray:
    index = np.clip(np.searchsorted(known_x, x) - 1, 0, len(known_x) - 2)
    return known_y[index] + (x - known_x[index]) * np.diff(known_y)[index] / np.diff(known_x)[index]


def _fault(rows: list[Row]) -> tuple[int, str] | None:
    """The first row that can't be part of a table, and why."""
    curves: dict[float, dict[Row, int]] = {}
    for index, (R, delta, rate) in enumerate(rows):
        if not (R < 1 and delta > 0 and rate > 0):
            return index, f"R must be below 1, and ΔK and da/dN above 0, not {R:g}, {delta:g} and {rate:g}"
        curves.setdefault(R, {})[R, delta, rate] = index
    for R, curve in curves.items():
        if len(curve) < 2:
            return next(iter(curve.values())), f"R = {R:g} needs at least two points"
        for before, after in pairwise(sorted(curve)):
            if not (after[1] > before[1] and after[2] > before[2]):
                return curve[after], f"da/dN must rise with ΔK, but at R = {R:g} it doesn't at ΔK = {after[1]:g}"
    return None if rows else (0, "holds no rates")


def _rows_of(table: Table) -> tuple[list[Row], list[int], tuple[tuple[str, str], ...]]:
    """The rows of a file, the place of each in it, and the header's units.

    It has the columns R, ΔK and da/dN; or da/dN, then ΔK under each R; or ΔK, then da/dN under each R.
    """
    ratio, delta, rate = table.find("R", "ratio", "stress ratio"), table.find(*_RANGE), table.find(*_RATE)
    ratios = [number_in(name) for name in table.names[1:]]
    curves: list[tuple[Iterable, int, int]]
    if ratio is not None and delta is not None and rate is not None:
        curves = [(table.column(ratio), delta, rate)]
    elif ratios and None not in ratios:
        first, others = table.columns[0], [value for column in table.columns[1:] for value in column]
        by_range = delta == 0 or (rate != 0 and np.nanmedian(first) > np.nanmedian(others))
        curves = [([R] * len(first), *((0, i) if by_range else (i, 0))) for i, R in enumerate(ratios, 1)]
    else:
        raise table.error("needs the columns R, delta_K and da/dN, or da/dN and then a column of ΔK under each R")
    rows, places, written = [], [], set()
    for each_ratio, delta, rate in curves:
        written |= {("stress intensity", table.units[delta]), ("growth rate", table.units[rate])}
        for place, row in enumerate(zip(each_ratio, table.columns[delta], table.columns[rate])):
            if not math.isnan(sum(row)):
                rows.append(row)
                places.append(place)
    return rows, places, tuple(sorted(pair for pair in written if pair[1]))
