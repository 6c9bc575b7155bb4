"""Rows of text cells: the form that text files and workbooks are both read into."""

import re
from typing import NamedTuple

from ..errors import InputError

MAX_CELLS = 4_000_000

LONGEST_CELL = 99
"""The characters of a cell that a pattern looks at, so that matching is quick on any input."""

NUMBER = re.compile(r"[-+]? ?[.,]?\d(?:[\d.,']| (?=\d{3}))*+(?:[eEdD][-+]?\d+)?(?: ?%)?")
"""What may be a number. The meaning of its points and commas is settled later, for the whole table."""

PLAIN_CHARACTERS = str.maketrans("−–’\u00a0\u2009\u202f\u3000", "--'    ", "\u200b")
"""Replaces a word processor's minus signs, apostrophes and spaces."""

TableRow = tuple[int, list[str]]
"""A line's number and its cells. It is a plain tuple because a history can have millions."""


class CellGrid(NamedTuple):
    """A file's rows that aren't empty, its comments split in the same way, and what parted the cells."""

    rows: list[TableRow]
    comments: list[TableRow]
    delimiter: str
    """A character, " " for any run of blanks, "" for a single column, or "sheet" for a workbook."""


def too_many_cells() -> InputError:
    return InputError("", f"has more cells than the limit of {MAX_CELLS:,}")
