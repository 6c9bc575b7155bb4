"""Columns of written numbers as floats: what their points and commas mean."""

import contextlib
import math
import re
from collections.abc import Sequence

from ..errors import InputError
from ..fields import shown

_OTHER = {".": ",", ",": "."}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}%?")
"""1,234 and 1.234 are each a thousand times more in one country than in the next."""

_WRITTEN = {
    mark: re.compile(
        rf"[-+]? ?(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d+|(?=[{mark}]\d))([{mark}]\d*)?(?:[eEdD][-+]?\d+)?(?: ?%)?"
    )
    for mark, other in _OTHER.items()
}


def to_floats(columns: Sequence[Sequence[str]], lines: Sequence[int], delimiter: str) -> list[tuple[float, ...]]:
    """An empty cell gives nan. The unambiguous numbers of a table settle how to read the others."""
    marks = [_decimal_marks(column) for column in columns]
    everywhere = set().union(*marks) or (set() if delimiter == ";" else {"default"})
    return [_column(column, lines, own, everywhere) for column, own in zip(columns, marks)]


def _decimal_marks(cells: Sequence[str]) -> set[str]:
    """The decimal marks that these cells prove: 0.5 proves the point, and so does 1,000,000."""
    return {
        mark
        for mark, other in _OTHER.items()
        if any(
            _WRITTEN[mark].fullmatch(cell) and not _WRITTEN[other].fullmatch(cell)
            for cell in cells
            if mark in cell or cell.count(other) > 1
        )
    }


def _column(cells: Sequence[str], lines: Sequence[int], own: set[str], everywhere: set[str]) -> tuple[float, ...]:
    (mark,) = own if len(own) == 1 else "."
    if (own == {mark} or everywhere == {"default"}) and not re.search(f"[^-+0-9eE{mark}]", "".join(cells)):
        with contextlib.suppress(ValueError):  # most long columns are plain, and are read at once
            plain = tuple(map(float, "\n".join(cells).replace(mark, ".").split("\n")))
            if max(map(abs, plain)) < 1e30:
                return plain
    values = {"": math.nan}
    if len(own) == 1 and any(_OTHER[mark] in cell and not _EITHER.fullmatch(cell) for cell in cells):
        own, everywhere = set(), own  # the column groups its thousands, so 1,234 among 0.5s is no slip
    for cell in dict.fromkeys(cells):
        if cell:
            try:
                values[cell] = _number(cell, own, everywhere)
            except InputError as error:
                raise InputError(f"line {lines[cells.index(cell)]}", error.cause) from None
    return tuple(map(values.__getitem__, cells))


def _number(cell: str, own: set[str], everywhere: set[str]) -> float:
    if either := _EITHER.fullmatch(cell):
        sign = either[1]
        if own == {sign} or (sign == "." and everywhere == {"default"}):
            mark = sign
        elif not own and len(everywhere) == 1 and everywhere != {"default"}:
            (mark,) = everywhere
        else:
            decimal, whole = cell.replace(",", "."), cell.replace(sign, "")
            raise InputError(
                "", f"'{cell}' is ambiguous, as it could be {decimal} or {whole}; write {decimal}0 or {whole}"
            )
    else:
        mark = "." if _WRITTEN["."].fullmatch(cell) else ","
        if mark == "," and not _WRITTEN[","].fullmatch(cell):
            raise InputError("", f"{shown(cell)} is not a number")
    value = float(cell.translate(_PLAIN[mark])) / (100 if cell[-1] == "%" else 1)
    if not abs(value) < 1e30:
        raise InputError("", f"{shown(cell)} is not a number of a sensible size")
    return value


_PLAIN = {mark: str.maketrans(mark + "dD", ".ee", other + " '%") for mark, other in _OTHER.items()}
