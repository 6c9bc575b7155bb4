"""Measured crack sizes against cycles, and the growth rates that ASTM E647 (Appendix X1) takes from them."""

import re
from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ...model.errors import InputError
from ...model.fields import path
from ...model.tables.reader import Table, read_table

GrowthData = str | PathLike[str] | Iterable[ArrayLike]
"""A table's file, or the arrays (a, N)."""

RateMethod = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
"""Sizes and the rates da/dN there, from the readings a and N."""

POLYNOMIAL_READINGS = 7
"""The readings in each parabola of ASTM E647's seven-point incremental polynomial."""

_SIZE_HEADER = re.compile(r"(2\s*)?a(?![a-z/])|(half[ _-])?(crack|length|size|depth)", re.IGNORECASE)
_CYCLES_HEADER = re.compile(r"n(?![a-z])|k?cycle|number of cycles", re.IGNORECASE)


class Readings(NamedTuple):
    """One specimen's crack sizes in mm and its cycles, in time order."""

    a: np.ndarray
    N: np.ndarray


def read_specimens(data: GrowthData) -> list[Readings]:
    """Each specimen's readings, from a file or from arrays (a, N). Either array may have a column for each specimen."""
    if isinstance(data, str | PathLike):
        return _specimens_in(read_table(path(Path(data))))
    try:
        a, N = (np.asarray(values, float) for values in data)
        a, N = np.broadcast_arrays(a.reshape(len(a), -1), N.reshape(len(N), -1))
    except (TypeError, ValueError):
        raise InputError("data", "expected a file's name, or sizes and cycles (a, N) of the same length") from None
    rows = np.arange(len(a))
    return [_checked_readings(sizes, cycles, rows, None) for sizes, cycles in zip(a.T, N.T)]


def _specimens_in(table: Table) -> list[Readings]:
    """A specimen has its own column of a, of N or of both, or its own number in a column 'specimen'."""
    size_columns = [index for index, name in enumerate(table.names) if _SIZE_HEADER.match(name)]
    cycle_columns = [index for index, name in enumerate(table.names) if _CYCLES_HEADER.match(name)]
    fewer, more = sorted((len(size_columns), len(cycle_columns)))
    can_be_paired = fewer == 1 or 0 < fewer == more
    if not can_be_paired:
        raise table.error("needs a header with a column a (or 2a) and a column N, or several of either: N_1, N_2")
    sizes = [_sizes_in(table, column) for column in size_columns]
    cycles = [_cycles_in(table, column) for column in cycle_columns]
    row_groups = _rows_by_specimen(table)
    return [
        _checked_readings(a[rows], N[rows], rows, table)
        for a, N in zip(*np.broadcast_arrays(sizes, cycles))
        for rows in row_groups
    ]


def _sizes_in(table: Table, column: int) -> np.ndarray:
    values = np.array(table.column(column, "length", gaps=True))
    is_whole_length = table.names[column].startswith("2")
    return values / 2 if is_whole_length else values


def _cycles_in(table: Table, column: int) -> np.ndarray:
    values = np.array(table.column(column, "cycles", gaps=True))
    is_kilocycles = table.names[column].startswith(("k", "K"))
    return values * 1e3 if is_kilocycles else values


def _rows_by_specimen(table: Table) -> list[np.ndarray]:
    column = table.find("specimen", "test", "id")
    numbers = np.zeros(len(table.lines)) if column is None else np.array(table.column(column))
    return [np.flatnonzero(numbers == number) for number in np.unique(numbers)]


def _checked_readings(a: np.ndarray, N: np.ndarray, rows: np.ndarray, table: Table | None) -> Readings:
    """The readings without their blanks. `rows` are their places in the table or the arrays, for an error to name."""

    def error_at(row: int, cause: str) -> InputError:
        return table.error(cause, int(row)) if table else InputError(f"data, row {row + 1}", cause)

    filled = ~np.isnan(a + N)
    a, N, rows = a[filled], N[filled], rows[filled]
    impossible = rows[(a <= 0) | ~np.isfinite(a + N)]
    if len(impossible):
        raise error_at(impossible[0], "a crack size must be finite and above zero")
    out_of_order = rows[1:][np.diff(N) <= 0]
    if len(out_of_order):
        cause = "the cycles must rise from row to row (number the specimens in a column 'specimen')"
        raise error_at(out_of_order[0], cause)
    return Readings(a, N)


def secant_rates(a: np.ndarray, N: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean size and the slope between neighbouring readings."""
    return (a[1:] + a[:-1]) / 2, np.diff(a) / np.diff(N)


def polynomial_rates(a: np.ndarray, N: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The size and slope, at the middle reading, of a parabola in N fitted to each seven readings."""
    if len(a) < POLYNOMIAL_READINGS:
        return np.empty(0), np.empty(0)
    sizes = sliding_window_view(a, POLYNOMIAL_READINGS)
    cycles = sliding_window_view(N, POLYNOMIAL_READINGS)
    middle = cycles[:, POLYNOMIAL_READINGS // 2, None]
    span = cycles[:, -1:] - cycles[:, :1]
    scaled_cycles = (cycles - middle) / span
    powers = scaled_cycles[..., None] ** np.arange(3)
    coefficients = (np.linalg.pinv(powers) @ sizes[..., None])[..., 0]
    return coefficients[:, 0], coefficients[:, 1] / span[:, 0]


RATE_METHODS: dict[str, RateMethod] = {"secant": secant_rates, "polynomial": polynomial_rates}
