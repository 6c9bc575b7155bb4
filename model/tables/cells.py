"""Rows of text cells: the form that text files and workbooks are both read into."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError

MAX_ROWS = 4_000_000
MAX_CELLS = 12_000_000

LONGEST_CELL = 99
"""The characters of a cell that a pattern looks at, so that matching is quick on any input."""

NUMBER = re.compile(r"[-+]? ?[.,]?\d(?:[\d.,']| (?=\d{3}))*+(?:[eEdD][-+]?\d+)?(?: ?%)?")
"""What may be a number. The meaning of its points and commas is settled later, for the whole table."""

MISSING = re.compile(r"[-+]?(nan|inf|infinity)|n/?a|#\S+", re.I)
"""What programs write in place of a number. It does no harm in a column that isn't used."""

PLAIN_CHARACTERS = str.maketrans("−–’\u00a0\u2009\u202f\u3000", "--'    ", "\u200b")
"""Replaces a word processor's minus signs, apostrophes and spaces."""

TableRow = tuple[int, list[str]]
"""A line's number and its cells. It is a plain tuple because a history can have millions."""


class CellGrid(NamedTuple):
    """A file's rows that aren't empty, its comments split in the same way, and what parted the cells."""

    rows: Sequence[TableRow]
    comments: list[TableRow]
    delimiter: str
    """A character, " " for any run of blanks, "" for a single column, or "sheet" for a workbook."""
    texts: dict[int, str]
    """The first lines and the comments as they were typed, by number, since a header may be set off by wide gaps."""


def too_many_cells() -> InputError:
    return InputError("", f"has more cells than the limit of {MAX_CELLS:,}, or more rows than {MAX_ROWS:,}")
