"""Measured crack sizes against cycles, and the growth rates that ASTM E647 (Appendix X1) takes from them."""

import re
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ...model.errors import InputError
from ...model.tables.headings import SIZE, WHOLE_LENGTH, Meaning, likeness
from ...model.tables.reader import TableKind, read_table, table_file
from ...model.tables.table import HOW_TO_NAME, Column, Reading, Table, listed

GrowthData = str | PathLike[str] | Mapping[str, Any] | Iterable[ArrayLike]
"""A table's file, the keys `file` and `columns`, or the arrays (a, N)."""

RateMethod = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
"""Sizes and the rates da/dN there, from the readings a and N."""

POLYNOMIAL_READINGS = 7
"""The readings in each parabola of ASTM E647's seven-point incremental polynomial."""

FEWEST_PLAIN_CYCLES = 1000
"""Counts that stay below this, and aren't whole, look like thousands or millions. A rule of thumb."""

_SIZE, _WHOLE_LENGTH = (meaning._replace(is_numbered=True) for meaning in (SIZE, WHOLE_LENGTH))
_CYCLES = Meaning(
    "N",
    "n n?(n|no|num|number|total|elapsed|load)?(of)?cycles?(n|no|number|count)?",
    "cycles",
    True,
    like=r"^n(?![a-z])|(number of )?cycle",
)
_SPECIMEN = Meaning("specimen", "(specimen|test|sample|coupon)(id|no|name|number)? id")
_KIND = TableKind((_SIZE, _WHOLE_LENGTH, _CYCLES, _SPECIMEN), labels=_SPECIMEN)


class Readings(NamedTuple):
    """One specimen's crack sizes in mm and its cycles, in time order."""

    a: np.ndarray
    N: np.ndarray


def read_specimens(data: Any) -> tuple[list[Readings], Reading | None]:
    """Each specimen's readings, and how their file was read. Of arrays (a, N), either may have a column for each."""
    if file := table_file(data):
        table = read_table(file, _KIND)
        return _specimens_in(table), table.reading()
    try:
        a, N = (np.asarray(values, float) for values in data)
        a, N = np.broadcast_arrays(a.reshape(len(a), -1), N.reshape(len(N), -1))
    except (TypeError, ValueError):
        raise InputError("data", "expected a file's name, or sizes and cycles (a, N) of the same length") from None
    rows = np.arange(len(a))
    return [_checked_readings(sizes, cycles, rows, None) for sizes, cycles in zip(a.T, N.T)], None


def _specimens_in(table: Table) -> list[Readings]:
    """A specimen has its own column of a, of N or of both, or its own name in a column 'specimen'."""
    size_columns = _columns_of(table, _SIZE, _WHOLE_LENGTH)
    cycle_columns = _columns_of(table, _CYCLES)
    fewer, more = sorted((len(size_columns), len(cycle_columns)))
    can_be_paired = fewer == 1 or 0 < fewer == more
    if not can_be_paired:
        raise table.lacks("a header with a column a (or 2a) and a column N, or several of either, as N_1 and N_2")
    for columns in (size_columns, cycle_columns):
        if fewer == 1 and len({column.heading.specimen for column in columns}) < len(columns):
            table.warn(f"{listed(columns)} are taken as a specimen each; if only one is meant, {HOW_TO_NAME}")
    sizes = [_sizes_in(table, column) for column in size_columns]
    cycles = [_cycles_in(table, column) for column in cycle_columns]
    row_groups = _rows_by_specimen(table)
    return [
        _checked_readings(a[rows], N[rows], rows, table)
        for a, N in zip(*np.broadcast_arrays(sizes, cycles))
        for rows in row_groups
    ]


def _columns_of(table: Table, *meanings: Meaning) -> list[Column]:
    """One for each specimen, in the file's order. A heading that only starts like these meanings is a last resort."""
    known = table.meaning(*meanings)
    if not known:
        unsure = [own for own in table.columns if (hint := likeness(own.heading, meanings[0])) and not hint.start()]
        for column in unsure:
            is_whole_length = re.search(r"^2|2\s*a(?![a-z])", column.heading.name, re.I)
            column.heading = column.heading._replace(meaning=meanings[-1 if is_whole_length else 0])
        if unsure:
            labels = " or ".join(sorted({column.heading.meaning.label for column in unsure if column.heading.meaning}))
            table.warn(f"{listed(unsure)}: not understood whole, and taken as {labels}; to be sure, {HOW_TO_NAME}")
        return unsure
    chosen = []
    for specimen in dict.fromkeys(column.heading.specimen for column in known):
        candidates = [column for column in known if column.heading.specimen == specimen]
        namesakes = [column for column in candidates if column.heading == candidates[0].heading]
        table.choose([candidates[0], *(column for column in candidates if column not in namesakes)])
        chosen += namesakes
    return sorted(chosen, key=lambda column: column.number)


def _sizes_in(table: Table, column: Column) -> np.ndarray:
    values = table.take(column, gaps=True)
    return values / 2 if column.heading.meaning == _WHOLE_LENGTH else values


def _cycles_in(table: Table, column: Column) -> np.ndarray:
    cycles = table.take(column, gaps=True)
    if (cycles % 1 > 0).any() and np.nanmax(cycles) < FEWEST_PLAIN_CYCLES:
        doubt = f"{column} is taken as single cycles, but they are few and not whole"
        table.warn(f"{doubt}; if they are thousands, head it 'N x 1000', or {HOW_TO_NAME}")
    return cycles


def _rows_by_specimen(table: Table) -> list[np.ndarray]:
    """A column that differs in every row names the readings, and not the specimens."""
    rows = len(table.lines)
    column = table.choose([own for own in table.meaning(_SPECIMEN) if len(np.unique(own.values)) < rows])
    numbers = np.zeros(rows) if column is None else table.take(column)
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
        cause = "the cycles must rise from row to row (name the specimens in a column 'specimen')"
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
