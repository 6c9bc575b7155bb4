"""The one reader of tables: histories, K tables, growth rates and measured crack lengths."""

import math
import re
import unicodedata
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from .. import units
from ..errors import InputError
from ..fields import shown
from .cells import read_rows
from .header import find_body, find_header
from .numerals import to_floats

_TIME = re.compile(r"t|s|secs?|seconds|date|.*(time|zeit|temps|tiempo).*")


@dataclass(frozen=True)
class Table:
    """Columns of numbers, with nan for an empty cell. A column with no header has "" for its name and unit."""

    file: str
    names: tuple[str, ...]
    units: tuple[str, ...]
    columns: tuple[tuple[float, ...], ...]
    lines: tuple[int, ...]

    def error(self, cause: str, row: int | None = None) -> InputError:
        return InputError("" if row is None else f"line {self.lines[row]}", cause, self.file)

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the table has, whatever its letter case and spacing."""
        for name in names:
            found = [index for index, own in enumerate(self.names) if own and _plain(own) == _plain(name)]
            if len(found) > 1:
                raise self.error(f"has {len(found)} columns named '{name}'; keep one")
            if found:
                return found[0]
        return None

    def column(self, index: int, kind: str = "", unit: str = "", *, gaps: bool = False) -> tuple[float, ...]:
        """A column in our own unit of that `kind`. `unit` is what the user has said elsewhere that it is in."""
        label = f"column {shown(self.names[index]) if self.names[index] else index + 1}"
        own = self.units[index] if kind else ""
        try:
            sizes = [units.factor(written, kind) for written in (own, unit) if written] or [1.0]
        except InputError as error:
            raise self.error(f"{label}: {error.cause}") from None
        if not math.isclose(sizes[0], sizes[-1]):
            raise self.error(f"{label} is in {own}, but is said to be in {unit}")
        values = self.columns[index]
        if not gaps and math.isnan(sum(values)):
            raise self.error(f"{label} is empty", next(row for row, x in enumerate(values) if math.isnan(x)))
        return values if sizes[0] == 1 else tuple(value * sizes[0] for value in values)


def read_table(path: str | Path, *, numeric_header: bool = False, one_column: bool = False) -> Table:
    """The numbers of a text file or workbook. Columns of labels or dates are left out.

    With `numeric_header`, a first row that lacks its first cell is the header. With `one_column`, "0,5" may be a half.
    """
    try:
        rows, comments, delimiter = read_rows(path, one_column)
        above, body, used = find_body(rows, delimiter, numeric_header)
        lines = tuple(number for number, _ in body)
        names, their_units = find_header(above, [row for row in comments if row[0] < lines[0]], body, used, delimiter)
        columns = to_floats([[cells[index] for _, cells in body] for index in used], lines, delimiter)
        return Table(str(path), names, their_units, tuple(columns), lines)
    except InputError as error:
        raise InputError(error.key, error.cause, error.file or str(path)) from None


def read_history(path: str | Path) -> tuple[float, ...]:
    """The load factors of a file, in order: its one column, or the one beside a column of times."""
    table = read_table(path, one_column=True)
    if len(table.lines) == 1 and not any(table.names):
        return tuple(column[0] for column in table.columns)
    left = list(range(len(table.columns)))
    for index in left[:]:
        if len(left) > 1 and _is_time(table, index):
            left.remove(index)
    if len(left) > 1:
        listed = ", ".join(shown(table.names[i]) if table.names[i] else f"column {i + 1}" for i in left[:6])
        raise table.error(f"could be read with any of {listed} as the loads; keep one column, and the time if you like")
    if _plain(table.names[left[0]]) in ("t", "time"):
        raise table.error("has times, but no column of numbers for the loads")
    values = table.column(left[0])
    return tuple(value / 100 for value in values) if table.units[left[0]] == "%" else values


def number_in(name: str) -> float | None:
    """The one number in a column's name, such as 0.1 in "R = 0,1"."""
    found = re.findall(r"[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:[eE][-+]?\d+)?", name)
    return float(found[0].replace(",", ".")) if len(found) == 1 else None


def _is_time(table: Table, index: int) -> bool:
    """Whether a column only orders the rows. The peaks or counts of a table of blocks must not pass for that."""
    name, steps = _plain(table.names[index]), [after - before for before, after in pairwise(table.columns[index])]
    if _TIME.fullmatch(name) or table.units[index].lower() in ("s", "sec", "ms", "min", "h"):
        for row, step in enumerate(steps, 1):
            if step < 0:
                raise table.error(f"the time in column {index + 1} goes backwards", row)
        return True
    if name or index:
        return set(steps) == {1} and not re.search("max|min|peak|amp|range|mean|load|stress|force|factor|count", name)
    return all(step > 0 for step in steps)


def _plain(name: str) -> str:
    name = unicodedata.normalize("NFKC", name).lower().replace("δ", "d").replace("∆", "d").replace("delta", "d")
    return re.sub(r"[\W_]", "", name)
