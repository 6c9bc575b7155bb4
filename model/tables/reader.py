"""The one reader of tables: histories, K tables, growth rates and measured crack lengths."""

import math
import re
import unicodedata
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from .. import units
from ..errors import InputError
from ..fields import short_repr
from ..text import decode, read_bytes
from .cells import CellGrid
from .data_rows import find_data
from .delimited import split_text
from .header import find_header
from .numerals import to_floats

# The first bytes of a file.
_XLSX_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"

_TIME_NAME = re.compile(r"t|s|secs?|seconds|date|.*(time|zeit|temps|tiempo).*")
_TIME_UNITS = ("s", "sec", "ms", "min", "h")
_LOAD_NAME = re.compile("max|min|peak|amp|range|mean|load|stress|force|factor|count")


@dataclass(frozen=True)
class Table:
    """Columns of numbers, with nan for an empty cell. A column with no header has "" for its name and unit."""

    file: str
    names: tuple[str, ...]
    units: tuple[str, ...]
    columns: tuple[tuple[float, ...], ...]
    lines: tuple[int, ...]
    """Each row's line number in the file."""

    def error(self, cause: str, row: int | None = None) -> InputError:
        """An error about this file, or about the line of one row."""
        return InputError("" if row is None else f"line {self.lines[row]}", cause, self.file)

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the table has, whatever its letter case and spacing."""
        for name in names:
            found = [index for index, own in enumerate(self.names) if own and _normalised(own) == _normalised(name)]
            if len(found) > 1:
                raise self.error(f"has {len(found)} columns named '{name}'; keep one")
            if found:
                return found[0]
        return None

    def column(self, index: int, kind: str = "", unit: str = "", *, gaps: bool = False) -> tuple[float, ...]:
        """A column in our own unit of that `kind`. `unit` is what the user has said elsewhere that it is in.

        An empty cell is an error, unless `gaps` allows it.
        """
        label = f"column {short_repr(self.names[index]) if self.names[index] else index + 1}"
        header_unit = self.units[index] if kind else ""
        try:
            sizes = [units.factor(written, kind) for written in (header_unit, unit) if written] or [1.0]
        except InputError as error:
            raise self.error(f"{label}: {error.cause}") from None
        if not math.isclose(sizes[0], sizes[-1]):
            raise self.error(f"{label} is in {header_unit}, but is said to be in {unit}")
        values = self.columns[index]
        if not gaps and math.isnan(sum(values)):
            first_gap = next(row for row, value in enumerate(values) if math.isnan(value))
            raise self.error(f"{label} is empty", first_gap)
        return values if sizes[0] == 1 else tuple(value * sizes[0] for value in values)


def read_table(path: str | Path, *, numeric_header: bool = False, one_column: bool = False) -> Table:
    """The numbers of a text file or workbook. Columns of labels or dates are left out.

    With `numeric_header`, a first row that lacks its first cell is the header. With `one_column`, "0,5" may be a half.
    """
    try:
        grid = _read_cells(path, one_column)
        data = find_data(grid.rows, grid.delimiter, numeric_header)
        header = find_header(data, grid.comments, grid.delimiter)
        lines = tuple(number for number, _ in data.rows)
        written = [[cells[index] for _, cells in data.rows] for index in data.columns]
        columns = to_floats(written, lines, grid.delimiter)
        return Table(str(path), header.names, header.units, tuple(columns), lines)
    except InputError as error:
        raise InputError(error.key, error.cause, error.file or str(path)) from None


def _read_cells(path: str | Path, one_column: bool) -> CellGrid:
    content = read_bytes(path)
    if content.startswith(_XLSX_SIGNATURE):
        from .workbook import read_workbook  # loads openpyxl

        return read_workbook(content)
    if content.startswith(_XLS_SIGNATURE):
        raise InputError("", "is an old or encrypted Excel file; save it as .xlsx or .csv")
    return split_text(decode(content, str(path)), one_column)


def read_history(path: str | Path) -> tuple[float, ...]:
    """The load factors of a file, in order: its one column, or the one beside a column of times."""
    table = read_table(path, one_column=True)
    if len(table.lines) == 1 and not any(table.names):  # written along a row
        return tuple(column[0] for column in table.columns)
    index = _load_column(table)
    values = table.column(index)
    return tuple(value / 100 for value in values) if table.units[index] == "%" else values


def _load_column(table: Table) -> int:
    """The one column that is left when those of times are set aside."""
    candidates = list(range(len(table.columns)))
    for index in range(len(table.columns)):
        if len(candidates) > 1 and _is_time(table, index):
            candidates.remove(index)
    if len(candidates) > 1:
        listed = ", ".join(short_repr(table.names[i]) if table.names[i] else f"column {i + 1}" for i in candidates[:6])
        raise table.error(f"could be read with any of {listed} as the loads; keep one column, and the time if you like")
    (index,) = candidates
    if _normalised(table.names[index]) in ("t", "time"):
        raise table.error("has times, but no column of numbers for the loads")
    return index


def number_in(name: str) -> float | None:
    """The one number in a column's name, such as 0.1 in "R = 0,1"."""
    found = re.findall(r"[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:[eE][-+]?\d+)?", name)
    return float(found[0].replace(",", ".")) if len(found) == 1 else None


def _is_time(table: Table, index: int) -> bool:
    """Whether a column only orders the rows. The peaks or counts of a table of blocks must not pass for that."""
    name = _normalised(table.names[index])
    steps = [after - before for before, after in pairwise(table.columns[index])]
    if _TIME_NAME.fullmatch(name) or table.units[index].lower() in _TIME_UNITS:
        for row, step in enumerate(steps, 1):
            if step < 0:
                raise table.error(f"the time in column {index + 1} goes backwards", row)
        return True
    if index == 0 and not name:
        return all(step > 0 for step in steps)
    counts_rows = set(steps) == {1}
    return counts_rows and not _LOAD_NAME.search(name)


def _normalised(name: str) -> str:
    """A column's name in lower case, without punctuation, and with any delta as d."""
    name = unicodedata.normalize("NFKC", name).lower().replace("δ", "d").replace("∆", "d").replace("delta", "d")
    return re.sub(r"[\W_]", "", name)
