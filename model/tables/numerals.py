"""Columns of written numbers as floats: what their points and commas mean."""

import math
import re
from collections.abc import Sequence, Set

from ..errors import InputError
from ..fields import LARGEST_NUMBER, short_repr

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


def to_floats(columns: Sequence[Sequence[str]], lines: Sequence[int], delimiter: str) -> list[tuple[float, ...]]:
    """An empty cell gives nan. The unambiguous numbers of a table settle how to read the others."""
    column_marks = [_decimal_marks(column) for column in columns]
    table_marks = frozenset().union(*column_marks)
    if not table_marks and delimiter != ";":  # semicolons are usual where the comma is the decimal mark
        table_marks = _POINT_ASSUMED
    return [_column_values(column, lines, marks, table_marks) for column, marks in zip(columns, column_marks)]


def _decimal_marks(cells: Sequence[str]) -> set[str]:
    """The decimal marks that these cells prove: 0.5 proves the point, and so does 1,000,000."""
    return {
        mark
        for mark, other in _OTHER_MARK.items()
        if any(
            _WITH_DECIMAL_MARK[mark].fullmatch(cell) and not _WITH_DECIMAL_MARK[other].fullmatch(cell)
            for cell in cells
            if mark in cell or cell.count(other) > 1
        )
    }


def _column_values(
    cells: Sequence[str], lines: Sequence[int], column_marks: Set[str], table_marks: Set[str]
) -> tuple[float, ...]:
    has_one_mark = len(column_marks) == 1
    (mark,) = column_marks if has_one_mark else {"."}
    if has_one_mark or table_marks == _POINT_ASSUMED:
        plain = _plain_values(cells, mark)
        if plain is not None:
            return plain
    if has_one_mark and any(_OTHER_MARK[mark] in cell and not _AMBIGUOUS.fullmatch(cell) for cell in cells):
        # The column groups its thousands, so 1,234 among 0.5s is no typing error.
        column_marks, table_marks = set(), column_marks
    values = {"": math.nan}
    for cell in dict.fromkeys(cells):
        if cell:
            try:
                values[cell] = _cell_value(cell, column_marks, table_marks)
            except InputError as error:
                raise InputError(f"line {lines[cells.index(cell)]}", error.cause) from None
    return tuple(map(values.__getitem__, cells))


def _plain_values(cells: Sequence[str], mark: str) -> tuple[float, ...] | None:
    """The whole column at once, if it has no gaps, groups or percentages. Most long columns have none."""
    if re.search(f"[^-+0-9eE{mark}]", "".join(cells)):
        return None
    try:
        values = tuple(map(float, "\n".join(cells).replace(mark, ".").split("\n")))
    except ValueError:
        return None
    return values if max(map(abs, values)) < LARGEST_NUMBER else None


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
