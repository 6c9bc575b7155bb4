"""The rows of a table of growth rates: reading them from a file, and checking that they make rising curves."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...model.tables.reader import Table, number_in, read_table

RATIO_HEADERS = ("R", "ratio", "stress ratio")
RANGE_HEADERS = ("delta K", "dK", "range", "K range")
RATE_HEADERS = ("da/dN", "dadN", "rate", "growth rate")

RateRow = tuple[float, float, float]
"""R, ΔK and da/dN."""
HeaderUnits = tuple[tuple[str, str], ...]
"""Each kind of quantity with a unit that a file's header gave for it."""


class BadRow(NamedTuple):
    position: int
    cause: str


class _CurveColumns(NamedTuple):
    """Where a file holds ΔK and da/dN, and the stress ratio of each of their rows."""

    ratios: Iterable
    range_column: int
    rate_column: int


def read_rate_rows(file: Path) -> tuple[list[RateRow], HeaderUnits]:
    """The checked rows of a file, and its header's units."""
    table = read_table(file, numeric_header=True)
    rows: list[RateRow] = []
    file_rows: list[int] = []
    header_units = set()
    for ratios, range_column, rate_column in _find_columns(table):
        header_units.add(("stress intensity", table.units[range_column]))
        header_units.add(("growth rate", table.units[rate_column]))
        for file_row, row in enumerate(zip(ratios, table.columns[range_column], table.columns[rate_column])):
            has_empty_cell = math.isnan(sum(row))
            if not has_empty_cell:
                rows.append(row)
                file_rows.append(file_row)
    if bad := first_bad_row(rows):
        raise table.error(bad.cause, file_rows[bad.position] if file_rows else None)
    return rows, tuple(sorted((kind, unit) for kind, unit in header_units if unit))


def _find_columns(table: Table) -> list[_CurveColumns]:
    """A file has the columns R, ΔK and da/dN; or da/dN, then ΔK under each R; or ΔK, then da/dN under each R."""
    ratio_column = table.find(*RATIO_HEADERS)
    range_column = table.find(*RANGE_HEADERS)
    rate_column = table.find(*RATE_HEADERS)
    if ratio_column is not None and range_column is not None and rate_column is not None:
        return [_CurveColumns(table.column(ratio_column), range_column, rate_column)]

    ratios = [number_in(name) for name in table.names[1:]]
    if not ratios or None in ratios:
        raise table.error("needs the columns R, delta_K and da/dN, or da/dN and then a column of ΔK under each R")
    first = table.columns[0]
    if 0 in (range_column, rate_column):
        first_is_range = range_column == 0
    else:
        # The header doesn't say, but in the usual units ΔK is a far larger number than da/dN.
        others = [value for column in table.columns[1:] for value in column]
        first_is_range = bool(np.nanmedian(first) > np.nanmedian(others))
    if first_is_range:
        return [_CurveColumns([R] * len(first), 0, column) for column, R in enumerate(ratios, 1)]
    return [_CurveColumns([R] * len(first), column, 0) for column, R in enumerate(ratios, 1)]


def first_bad_row(rows: Sequence[RateRow]) -> BadRow | None:
    """The first row that can't be part of a table, and why."""
    if not rows:
        return BadRow(0, "holds no rates")
    # For each R, the position of each point (ΔK, da/dN) among the rows.
    curves: dict[float, dict[tuple[float, float], int]] = {}
    for position, (R, delta_K, rate) in enumerate(rows):
        if not (R < 1 and delta_K > 0 and rate > 0):
            cause = f"R must be below 1, and ΔK and da/dN above 0, not {R:g}, {delta_K:g} and {rate:g}"
            return BadRow(position, cause)
        curves.setdefault(R, {})[delta_K, rate] = position
    for R, positions in curves.items():
        if len(positions) < 2:
            return BadRow(min(positions.values()), f"R = {R:g} needs at least two points")
        for (last_delta_K, last_rate), (delta_K, rate) in pairwise(sorted(positions)):
            if not (delta_K > last_delta_K and rate > last_rate):
                cause = f"da/dN must rise with ΔK, but at R = {R:g} it doesn't at ΔK = {delta_K:g}"
                return BadRow(positions[delta_K, rate], cause)
    return None
