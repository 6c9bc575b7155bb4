"""The user's table of K, or of the geometry factor, against crack size."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias

from .. import fields
from ..annotations import Parsed, Quantity
from ..errors import InputError
from ..fields import Checked, declare, description, list_of, number, short_repr, text
from .reader import Table, read_table

# The headers that we know, by the field that they fill and their size in that field's terms.
_HEADERS = {
    ("a", 1.0): ("a", "crack size", "crack length", "size", "length", "depth", "crack depth", "half length"),
    ("a", 0.5): ("2a",),
    ("a_over_width", 1.0): ("a/W",),
    ("a_over_width", 0.5): ("2a/W",),
    ("KI", 1.0): ("KI", "K1", "K", "Kmax", "SIF"),
    ("KII", 1.0): ("KII", "K2"),
    ("factor", 1.0): ("F", "Y", "beta", "β", "factor", "geometry factor"),
}
_QUANTITY_KINDS = {"a": "length", "KI": "stress intensity", "KII": "stress intensity"}
_DEFAULT_ORDER = ("a", "KI", "KII")
"""The columns of a table that has no header."""

_Column: TypeAlias = Parsed[tuple[float, ...] | None, Iterable[Quantity] | None]


class _FileColumn(NamedTuple):
    """A column of the file, and the factor that turns it into a field."""

    position: int
    scale: float = 1.0


@description
class KTable(Checked):
    """Sizes (`a` or `a_over_width`) with either `KI` and `KII` under the case's loads, or the F of K = F σ √(πa)."""

    a: _Column = declare(list_of(number("length", at_least=0), 2), default=None)
    a_over_width: _Column = declare(list_of(number(at_least=0), 2), default=None)
    KI: _Column = declare(list_of(number("stress intensity"), 2), default=None)
    KII: _Column = declare(list_of(number("stress intensity"), 2), default=None)
    factor: _Column = declare(list_of(number(), 2), default=None)
    name: str = declare(text, default="")

    def check(self) -> None:
        if (self.a is None) == (self.a_over_width is None):
            raise InputError("", "needs one column of sizes: a or a_over_width")
        if (self.KI is None) == (self.factor is None) or (self.KII and self.factor):
            raise InputError("", "needs either KI, with KII or not, or factor")
        key = "a" if self.a else "a_over_width"
        sizes = getattr(self, key)
        for other in sorted(self.given() - {"name"}):
            if len(getattr(self, other)) != len(sizes):
                raise InputError(other, f"has {len(getattr(self, other))} entries, but {key} has {len(sizes)}")
        if any(after <= before for before, after in pairwise(sizes)):
            raise InputError(key, "must rise from each entry to the next")
        if self.KI and sizes[0] == 0 and len(sizes) < 3:
            raise InputError(key, "needs two sizes above zero")

    @classmethod
    def parse(cls, value: Any) -> Self:
        """From a file's path, a table of columns, or rows of a, K_I and optionally K_II."""
        if isinstance(value, str | PathLike):
            return cls._from_table(read_table(fields.path(Path(value))))
        if isinstance(value, cls | Mapping):
            return super().parse(value)
        if not isinstance(value, Iterable):
            raise InputError("", f"expected a file's name, columns or rows, not {short_repr(value)}")
        rows = list_of(list_of(lambda cell: cell, 2, 3), 2)(value)
        if len(set(map(len, rows))) > 1:
            raise InputError("", "has rows of different lengths")
        return super().parse(dict(zip(_DEFAULT_ORDER, zip(*rows))))

    @classmethod
    def _from_table(cls, table: Table) -> Self:
        columns = {
            field: [scale * value for value in table.column(position, _QUANTITY_KINDS.get(field, ""))]
            for field, (position, scale) in _find_columns(table).items()
        }
        order = _rows_by_size(table, list(columns.values()))
        sorted_columns = {field: [column[row] for row in order] for field, column in columns.items()}
        try:
            return super().parse({**sorted_columns, "name": table.file})
        except InputError as error:
            raise table.error(str(error)) from None


def _rows_by_size(table: Table, columns: list[list[float]]) -> list[int]:
    """The rows in rising order of the first column, which holds the sizes, without exact repeats."""
    sizes = columns[0]
    order = sorted(range(len(sizes)), key=sizes.__getitem__)
    if sizes[order[0]] < 0:
        raise table.error("has a negative crack size", order[0])
    distinct = order[:1]
    for before, row in pairwise(order):
        if sizes[before] != sizes[row]:
            distinct.append(row)
        elif any(column[before] != column[row] for column in columns):
            raise table.error(f"repeats the size of line {table.lines[before]} with another value", row)
    return distinct


def _find_columns(table: Table) -> dict[str, _FileColumn]:
    """The column that fills each field, the sizes first."""
    if not any(table.names):
        if len(table.columns) not in (2, 3):
            raise table.error(f"has no header, so it needs the columns a, KI and perhaps KII, not {len(table.columns)}")
        return {field: _FileColumn(position) for position, field in enumerate(_DEFAULT_ORDER[: len(table.columns)])}
    found: dict[str, _FileColumn] = {}
    for (field, scale), names in _HEADERS.items():
        position = table.find(*names)
        if position is not None:
            found.setdefault(field, _FileColumn(position, scale))
    for preferred, alternative, wanted in (
        ("a", "a_over_width", "a, 2a, a/W or 2a/W"),
        ("KI", "factor", "K or KI (at the peak load), or F, Y or beta"),
    ):
        if preferred in found:
            found.pop(alternative, None)
        elif alternative not in found:
            raise table.error(f"needs a column named {wanted}; it has {', '.join(map(short_repr, table.names[:8]))}")
    return found
