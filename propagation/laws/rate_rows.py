"""The rows of a table of growth rates: reading them from a file, and checking that they make rising curves."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.tables.headings import Meaning, normalised, understand
from ...model.tables.reader import TableFile, TableKind, read_table
from ...model.tables.table import HOW_TO_NAME, Column, Reading, Table

_RATIO = Meaning("R", "r ratio stressratio (stress|load|r)ratior?")
_RANGE = Meaning("ΔK", "dk range krange dk[i1] (sif|stressintensity(factor)?)range(dk)?", "stress intensity")
_RATE = Meaning("da/dN", "dadn rate growthrate (crack)?growthrate(dadn)?", "growth rate")
_KIND = TableKind((_RATIO, _RANGE, _RATE), numeric_header=True, free_names=True)

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_STATED_RATIO = re.compile(rf"(?:(?:\bat |@ ?)?(?<![a-z])R[ _]?=? ?|^)({_NUMBER})", re.I)

RateRow = tuple[float, float, float]
"""R, ΔK and da/dN."""
HeaderUnits = tuple[tuple[str, str], ...]
"""Each kind of quantity with a unit that a file's header gave for it."""


class BadRow(NamedTuple):
    position: int
    cause: str


class _Curves(NamedTuple):
    """The columns of ΔK and da/dN, and the stress ratio of each of their rows."""

    ratios: np.ndarray
    ranges: Column
    rates: Column


def read_rate_rows(file: TableFile) -> tuple[list[RateRow], HeaderUnits, Reading]:
    """The checked rows of a file, its header's units, and how it was read."""
    table = read_table(file, _KIND)
    rows: list[RateRow] = []
    file_rows: list[int] = []
    header_units = set()
    for ratios, *columns in _find_curves(table):
        values = [ratios.tolist()]
        for column, meaning in zip(columns, (_RANGE, _RATE)):
            unit, scale = table.unit_of(column), table.scale_of(column)
            table.kinds[column] = meaning.kind
            header_units.add((meaning.kind, unit))
            use = meaning.label + (f" times {scale:g}" if scale != 1 else "") + " in " + (unit or "the law's unit")
            values.append((scale * table.as_written(column, use, gaps=True)).tolist())
        for file_row, row in enumerate(zip(*values)):
            has_empty_cell = math.isnan(sum(row))
            if not has_empty_cell:
                rows.append(row)
                file_rows.append(file_row)
    if bad := first_bad_row(rows):
        raise table.error(bad.cause, file_rows[bad.position] if file_rows else None)
    return rows, tuple(sorted((kind, unit) for kind, unit in header_units if unit)), table.reading(default_units={})


def _find_curves(table: Table) -> list[_Curves]:
    """A file has the columns R, ΔK and da/dN; or da/dN, then ΔK under each R; or ΔK, then da/dN under each R."""
    named = [column for column in table.columns if column.named]
    is_named_by_ratio = any(not column.heading.meaning for column in named)
    if not is_named_by_ratio and all(table.meaning(meaning) for meaning in _KIND.meanings):
        ratio, ranges, rates = (table.choose(table.meaning(meaning)) for meaning in _KIND.meanings)
        assert ratio and ranges and rates
        return [_Curves(table.take(ratio), ranges, rates)]

    candidates = [column for column in named if not column.heading.meaning] or table.columns[1:]
    ratios = {column: _ratio_over(table, column) for column in candidates}
    shared = next((column for column in table.meaning(_RANGE, _RATE) if column not in ratios), table.columns[0])
    if not ratios or None in ratios.values() or shared in ratios:
        raise table.lacks("the columns R, delta_K and da/dN, or one of those two and the other under each 'R=0.1'")
    if shared.heading.meaning in (_RANGE, _RATE):
        shares_range = shared.heading.meaning == _RANGE
    else:  # in the usual units ΔK is a far larger number than da/dN
        shares_range = bool(np.nanmedian(shared.values) > np.nanmedian([column.values for column in ratios]))
        if normalised(shared.heading.name) not in ("", "r"):
            table.warn(f"{shared} is taken as {'ΔK' if shares_range else 'da/dN'}; to be sure, {HOW_TO_NAME}")
    curves = []
    for column, R in ratios.items():
        ranges, rates = (shared, column) if shares_range else (column, shared)
        curves.append(_Curves(np.full(len(table.lines), R), ranges, rates))
    return curves


def _ratio_over(table: Table, column: Column) -> float | None:
    """The stress ratio in a heading such as "da/dN (m/cycle), R = 0,1". The rest of it becomes the heading."""
    text = column.named or column.text
    if stated := _STATED_RATIO.search(text):
        rest = re.sub(r"[(\[]\s*[)\]]", "", text.replace(stated[0], "", 1)).strip(" ,_")
        heading = understand(rest, _KIND.meanings)
        if heading.unit or heading.scale != 1 or not column.named:
            column.heading = heading
        if heading.meaning or not heading.name:
            return float(stated[1].replace(",", "."))
    numbers = [stated[1]] if stated else re.findall(_NUMBER, column.heading.name)
    if len(numbers) != 1:
        return None
    table.warn(f"{column} isn't understood whole, and is taken as the curve at R = {numbers[0]}")
    return float(numbers[0].replace(",", "."))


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
