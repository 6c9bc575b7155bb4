"""Where a table's data starts below its titles and header, and which columns hold numbers."""

import re
from array import array
from collections.abc import Sequence
from typing import NamedTuple

from .. import units
from ..errors import InputError
from ..fields import short_repr
from .cells import LONGEST_CELL, MAX_CELLS, MISSING, NUMBER, TableRow, too_many_cells

MAX_COLUMNS = 2000

SAMPLED_ROWS = 200
"""Columns are judged on so many last rows, and about as many spread over the rest, so that long files stay quick."""

CELLS_AT_ONCE = MAX_COLUMNS
"""Only so many cells are held as separate strings, which take much room and keep the garbage collector busy."""

_MISTYPED = re.compile(r"(?=.*\d)[-+.,\dOolIeE ]+|true|false|#.*|[-+]?[\d.,]+ ?[a-z]{1,3}", re.I)
"""What was meant as a number: one with O for 0 or l for 1, a truth value, or a number with a unit."""
_QUALIFIER = r"about|approx(imately)?|around|roughly|nearly|circa|ca|max|min|peak|valley|x"
_QUALIFIED_NUMBER = re.compile(
    rf"(\W|_|{_QUALIFIER})*\d+([.,/]\d+)?(e[-+]?\d+)?(\W|_|{_QUALIFIER})*|[-+]?\d+[.,]\d+ +\W*[a-z]+\W*", re.I
)
"""A number with a mark or a word of doubt, such as "about 0.5" or "0.5?". "Rig 2" and "R = 0.1" are titles."""
_NUMBER_AND_WORD = re.compile(r"[-+]?[\d.,]+ ?([^\W\d].+)")
_DATE = re.compile(r"\d+([-./])\d+\1\d+.*")


class DataRows(NamedTuple):
    """The rows above the data, and the data column by column."""

    above: list[TableRow]
    first_row: list[str]
    lines: Sequence[int]
    texts: list[str]
    """Each column's cells, a line for each."""
    columns: list[int]
    """The indices of the columns of numbers."""


def find_data(rows: Sequence[TableRow], delimiter: str, numeric_header: bool) -> DataRows:
    """Part the data from what is above it. With `numeric_header`, a first row without its first cell is a header."""
    columns = _numeric_columns(rows)
    start = _first_data_row(rows, columns, delimiter)
    if numeric_header and _is_numeric_header(rows, start, columns, delimiter):
        start += 1
    above, data = list(rows[max(start - SAMPLED_ROWS, 0) : start]), rows[start:]
    if delimiter == ",":
        _refuse_decimal_commas(above[-1:], data)
    needed = columns[-1] + 1
    width = min(max(needed, len(data[0][1])), MAX_COLUMNS)
    if len(data) * needed > MAX_CELLS:
        raise too_many_cells()
    lines = array("l")
    pieces: list[list[str]] = [[] for _ in range(width)]
    step = CELLS_AT_ONCE // width
    for first in range(0, len(data), step):
        chunk = list(data[first : first + step])
        for number, cells in chunk:
            lines.append(number)
            if len(cells) != needed:
                has_extra_number = any(map(NUMBER.fullmatch, cells[needed:]))
                has_unplaced_gap = delimiter == " " and len(cells) < needed  # blanks don't show which cell is missing
                if has_extra_number or has_unplaced_gap:
                    raise InputError(f"line {number}", f"has {len(cells)} cells, where other lines have {needed}")
            if len(cells) < width:
                cells += [""] * (width - len(cells))
        for piece, column in zip(pieces, zip(*(cells for _, cells in chunk))):
            piece.append("\n".join(column))
    texts = ["\n".join(pieces.pop(0)) for _ in range(width)]
    return DataRows(above, data[0][1], lines, texts, columns)


def _numeric_columns(rows: Sequence[TableRow]) -> list[int]:
    """The columns that hold numbers. Titles can hold numbers too, so the rows with least text decide."""
    spread = rows[: -SAMPLED_ROWS : len(rows) // SAMPLED_ROWS + 1]
    sample = [cells for _, cells in (*rows[-SAMPLED_ROWS:], *spread)]
    if max(map(len, sample), default=0) > MAX_COLUMNS:
        raise InputError("", f"has more columns than the limit of {MAX_COLUMNS}")
    if rows:
        _refuse_units_in_cells(rows[-1])
    by_word_count: dict[int, set[int]] = {}
    for cells in sample:
        numeric = {index for index, cell in enumerate(cells) if NUMBER.fullmatch(cell)}
        if numeric:
            word_count = sum(map(bool, cells)) - len(numeric)
            by_word_count.setdefault(word_count, set()).update(numeric)
    if not by_word_count:
        raise InputError("", "holds no numbers")
    return sorted(by_word_count[min(by_word_count)])


def _refuse_units_in_cells(row: TableRow) -> None:
    """A column of cells such as "5 mm" would otherwise be left out as labels."""
    number, cells = row
    for cell in cells:
        found = _NUMBER_AND_WORD.fullmatch(cell[:LONGEST_CELL])
        if found and units.kind_of(found[1]):
            raise InputError(f"line {number}", f"{short_repr(cell)} is not a number; a unit goes in the header")


def _first_data_row(rows: Sequence[TableRow], columns: list[int], delimiter: str) -> int:
    """The index of the first row of numbers. One with a typing error is refused, not skipped as a title."""
    for index, (number, cells) in enumerate(rows):
        filled = _filled_cells(cells, columns)
        words = _words(filled)
        is_full = len(filled) == len(columns)
        if filled and not words:
            if is_full or (any(map(NUMBER.fullmatch, filled)) and not _has_words_below(rows, index, columns)):
                return index
        elif is_full and _is_mistyped_data(rows, index, columns, delimiter):
            raise InputError(f"line {number}", f"{short_repr(words[0])} is not a number")
    raise InputError("", "holds no row of numbers")


def _is_mistyped_data(rows: Sequence[TableRow], index: int, columns: list[int], delimiter: str) -> bool:
    """Whether a row that fills every numeric column, some with words, was meant as data."""
    _, cells = rows[index]
    if len(cells) > len(rows[-1][1]):
        return False
    filled = _filled_cells(cells, columns)
    words = _words(filled)
    if all(_MISTYPED.fullmatch(word[:LONGEST_CELL]) and not _DATE.fullmatch(word) for word in words):
        return True
    tops_lone_column = len(columns) == 1 and index + 1 < len(rows) and not _has_words_below(rows, index, columns)
    if tops_lone_column and _QUALIFIED_NUMBER.fullmatch(words[0][:LONGEST_CELL]):
        return True
    if delimiter == " ":  # any title falls into cells, and some of them may be numbers
        return False
    is_below_header = len(words) < len(columns) and _has_header_above(rows, index, columns)
    return is_below_header or bool(NUMBER.fullmatch(filled[0]))


def _is_numeric_header(rows: Sequence[TableRow], index: int, columns: list[int], delimiter: str) -> bool:
    """Whether the first row of numbers lacks its first cell, as a row of stress ratios over growth rates does."""
    if index + 1 >= len(rows) or _has_header_above(rows, index, columns):
        return False
    cells, below = rows[index][1], rows[index + 1][1]
    if not _filled_cells(cells, columns[:1]):
        return True
    return delimiter == " " and len(cells) < len(below)


def _filled_cells(cells: list[str], columns: list[int]) -> list[str]:
    return [cells[column] for column in columns if column < len(cells) and cells[column]]


def _words(cells: list[str]) -> list[str]:
    return [cell for cell in cells if not (NUMBER.fullmatch(cell) or MISSING.fullmatch(cell))]


def _has_words_below(rows: Sequence[TableRow], index: int, columns: list[int]) -> bool:
    return index + 1 < len(rows) and bool(_words(_filled_cells(rows[index + 1][1], columns)))


def _has_header_above(rows: Sequence[TableRow], index: int, columns: list[int]) -> bool:
    """Whether the row above gives each column its own name, so that this one can only be data."""
    cells = rows[index - 1][1] if index else []
    names = set(_words(_filled_cells(cells, columns)))
    return len(names) == len(columns) and len(cells) <= len(rows[-1][1])


def _refuse_decimal_commas(above: list[TableRow], data: Sequence[TableRow]) -> None:
    """Between commas, 1,5 falls into two cells. It shows in lines with more cells than others, or than the header."""
    if any("." in cell for _, cells in data for cell in cells):
        return
    header = [(number, cells) for number, cells in above if len(cells) > 1]
    fewest = min(len(cells) for rows in (header, data) for _, cells in rows)
    for number, cells in data:
        if any(cells[fewest:]):
            cause = f"has {len(cells)} cells, but another line has {fewest}"
            raise InputError(f"line {number}", f"{cause}; a comma could be a decimal mark, so use points or semicolons")
