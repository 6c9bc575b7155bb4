"""Columns of written numbers as floats: what their points and commas mean."""

import io
import math
import re
from collections.abc import Sequence, Set

import numpy as np

from ..errors import InputError
from ..fields import LARGEST_NUMBER, short_repr
from .cells import MISSING

_OTHER_MARK = {".": ",", ",": "."}
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}%?")
"""1,234 and 1.234 are each a thousand times more in one country than in the next."""

_WITH_DECIMAL_MARK = {
    mark: re.compile(
        rf"[-+]? ?(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d+|(?=[{mark}]\d))([{mark}]\d*)?(?:[eEdD][-+]?\d+)?(?: ?%)?"
    )
    for mark, other in _OTHER_MARK.items()
}
"""For each decimal mark, the numbers that are written with it. The other mark may group their thousands."""
_TO_PYTHON = {mark: str.maketrans(mark + "dD", ".ee", other + " '%") for mark, other in _OTHER_MARK.items()}

_POINT_ASSUMED = frozenset({"assumed"})
"""In place of a table's decimal marks, when no number proves one and nothing suggests the comma."""


def to_floats(columns: Sequence[str], lines: Sequence[int], delimiter: str) -> list[np.ndarray]:
    """Each column is a text with a line for each cell. An empty or `MISSING` cell gives nan.

    The unambiguous numbers of a table settle how to read the others.
    """
    column_marks = [_decimal_marks(column) for column in columns]
    table_marks = frozenset().union(*column_marks)
    if not table_marks and delimiter != ";":  # semicolons are usual where the comma is the decimal mark
        table_marks = _POINT_ASSUMED
    return [_column_values(column, lines, marks, table_marks) for column, marks in zip(columns, column_marks)]


def _decimal_marks(column: str) -> set[str]:
    """The decimal marks that these cells prove: 0.5 proves the point, and so does 1,000,000."""
    marks = set()
    for mark, other in _OTHER_MARK.items():
        if mark in column or re.search(rf"\{other}\d{{3}}\{other}", column):
            cells = (found[0] for found in re.finditer(".+", column))
            fitting = filter(_WITH_DECIMAL_MARK[mark].fullmatch, cells)
            if not all(map(_WITH_DECIMAL_MARK[other].fullmatch, fitting)):
                marks.add(mark)
    return marks


def _column_values(column: str, lines: Sequence[int], column_marks: Set[str], table_marks: Set[str]) -> np.ndarray:
    has_one_mark = len(column_marks) == 1
    (mark,) = column_marks if has_one_mark else {"."}
    if has_one_mark or table_marks == _POINT_ASSUMED or not re.search("[.,]", column):
        plain = _plain_values(column, mark)
        if plain is not None:
            return plain
    cells = column.split("\n")
    if has_one_mark and any(_OTHER_MARK[mark] in cell and not _AMBIGUOUS.fullmatch(cell) for cell in cells):
        # The column groups its thousands, so 1,234 among 0.5s is no typing error.
        column_marks, table_marks = set(), column_marks
    values = dict.fromkeys(cells, math.nan)
    for cell in values:
        if cell and not MISSING.fullmatch(cell):
            try:
                values[cell] = _cell_value(cell, column_marks, table_marks)
            except InputError as error:
                raise InputError(f"line {lines[cells.index(cell)]}", error.cause) from None
    return np.fromiter(map(values.__getitem__, cells), float)


def _plain_values(column: str, mark: str) -> np.ndarray | None:
    """The whole column at once, if it has no gaps, groups or percentages. Most long columns have none."""
    if re.search(f"[^-+0-9eE\n{mark}]", column):
        return None
    try:
        values = np.fromiter(map(float, io.BytesIO(column.replace(mark, ".").encode() + b"\n")), float)
    except ValueError:
        return None
    return values if np.abs(values).max() < LARGEST_NUMBER else None


def _cell_value(cell: str, column_marks: Set[str], table_marks: Set[str]) -> float:
    mark = _decimal_mark_of(cell, column_marks, table_marks)
    value = float(cell.translate(_TO_PYTHON[mark]))
    if cell.endswith("%"):
        value /= 100
    if not abs(value) < LARGEST_NUMBER:
        raise InputError("", f"{short_repr(cell)} is not a number of a sensible size")
    return value


def _decimal_mark_of(cell: str, column_marks: Set[str], table_marks: Set[str]) -> str:
    """The mark that the cell itself shows, or else the one that its column or its table proves."""
    ambiguous = _AMBIGUOUS.fullmatch(cell)
    if not ambiguous:
        for mark, pattern in _WITH_DECIMAL_MARK.items():
            if pattern.fullmatch(cell):
                return mark
        raise InputError("", f"{short_repr(cell)} is not a number")
    written = ambiguous[1]
    is_assumed = table_marks == _POINT_ASSUMED
    if column_marks == {written} or (written == "." and is_assumed):
        return written
    if not column_marks and len(table_marks) == 1 and not is_assumed:
        (mark,) = table_marks
        return mark
    decimal, integer = cell.replace(",", "."), cell.replace(written, "")
    raise InputError("", f"'{cell}' is ambiguous, as it could be {decimal} or {integer}; write {decimal}0 or {integer}")
