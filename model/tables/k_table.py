"""The user's table of K, or of the geometry factor, against crack size."""

from collections.abc import Iterable, Mapping
from dataclasses import field
from itertools import pairwise
from typing import Any, Self, TypeAlias

from .. import units
from ..annotations import Parsed, Quantity
from ..errors import InputError
from ..fields import Checked, declare, description, list_of, number, short_repr, text
from .headings import SIZE, WHOLE_LENGTH, Meaning
from .reader import TableKind, read_table, table_file
from .table import HOW_TO_NAME, Reading, Table

_SIZE_RATIO = Meaning("a/W", "aw aoverw(idth)?")
_WHOLE_RATIO = Meaning("2a/W", "2aw 2aoverw(idth)?")
_KI = Meaning("KI", "ki k1 k kmax sif k[i1]max (sif|stressintensity(factor)?)(k[i1]?)?", "stress intensity")
_KII = Meaning("KII", "kii k2 kiimax", "stress intensity")
_FACTOR = Meaning(
    "F",
    "f y beta β factor (geometry|geometric|shape|beta|correction)factor([fyβ]|beta)? ([fyβ]|beta)2?aw",
    ambiguous="f|y|factor",
)

_FIELDS = {
    SIZE: ("a", 1.0),
    WHOLE_LENGTH: ("a", 0.5),
    _SIZE_RATIO: ("a_over_width", 1.0),
    _WHOLE_RATIO: ("a_over_width", 0.5),
    _KI: ("KI", 1.0),
    _KII: ("KII", 1.0),
    _FACTOR: ("factor", 1.0),
}
"""The field that each kind of column fills, and its size in that field's terms."""
_DEFAULT_ORDER = ("a", "KI", "KII")
"""The columns of a table that has no header."""

_Column: TypeAlias = Parsed[tuple[float, ...] | None, Iterable[Quantity] | None]


@description
class KTable(Checked):
    """Sizes (`a` or `a_over_width`) with either `KI` and `KII` under the case's loads, or the F of K = F σ √(πa)."""

    a: _Column = declare(list_of(number("length", at_least=0), 2), default=None)
    a_over_width: _Column = declare(list_of(number(at_least=0), 2), default=None)
    KI: _Column = declare(list_of(number("stress intensity"), 2), default=None)
    KII: _Column = declare(list_of(number("stress intensity"), 2), default=None)
    factor: _Column = declare(list_of(number(), 2), default=None)
    name: str = declare(text, default="")
    reading: Reading | None = field(default=None, init=False, repr=False, compare=False)

    def check(self) -> None:
        if (self.a is None) == (self.a_over_width is None):
            raise InputError("", "needs one column of sizes: a or a_over_width")
        if (self.KI is None) == (self.factor is None) or (self.KII and self.factor):
            raise InputError("", "needs either KI, with KII or not, or factor")
        key = "a" if self.a else "a_over_width"
        sizes = getattr(self, key)
        for other in sorted(self.given() - {"name", "reading"}):
            if len(getattr(self, other)) != len(sizes):
                raise InputError(other, f"has {len(getattr(self, other))} entries, but {key} has {len(sizes)}")
        if any(after <= before for before, after in pairwise(sizes)):
            raise InputError(key, "must rise from each entry to the next")
        if self.KI and sizes[0] == 0 and len(sizes) < 3:
            raise InputError(key, "needs two sizes above zero")

    @classmethod
    def parse(cls, value: Any) -> Self:
        """From a file's path, a table of columns, or rows of a, K_I and optionally K_II."""
        if file := table_file(value):
            return cls._from_table(read_table(file, TableKind(tuple(_FIELDS))))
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
        columns = _take_columns(table)
        order = _rows_by_size(table, list(columns.values()))
        sorted_columns = {key: [column[row] for row in order] for key, column in columns.items()}
        try:
            k_table = super().parse({**sorted_columns, "name": table.file})
        except InputError as error:
            raise table.error(str(error)) from None
        object.__setattr__(k_table, "reading", table.reading())
        return k_table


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


def _take_columns(table: Table) -> dict[str, list[float]]:
    """The values of each field, the sizes first."""
    if not table.has_header:
        _name_by_order(table)
    size = table.choose(table.meaning(SIZE, WHOLE_LENGTH, _SIZE_RATIO, _WHOLE_RATIO))
    # "F (kN)" and "y (mm)" are a force and a place, unless the user says otherwise.
    others = [own for own in table.meaning(_FACTOR) if units.kind_of(own.heading.unit) and not own.named]
    opening = table.choose([column for column in table.meaning(_KI, _FACTOR) if column not in others])
    if not size:
        raise table.lacks("a column named a, 2a, a/W or 2a/W")
    if not opening:
        raise table.lacks("a column named K or KI (at the peak load), or F, Y or beta")
    columns = {}
    for column in filter(None, (size, opening, table.choose(table.meaning(_KII)))):
        assert column.heading.meaning
        key, scale = _FIELDS[column.heading.meaning]
        columns[key] = (scale * table.take(column)).tolist()
    return columns


def _name_by_order(table: Table) -> None:
    if len(table.columns) not in (2, 3):
        cause = f"has no header, so it needs the columns a, KI and perhaps KII, not {len(table.columns)}"
        raise table.error(f"{cause}; or {HOW_TO_NAME}")
    for column, meaning in zip(table.columns, (SIZE, _KI, _KII)):
        column.heading = column.heading._replace(meaning=meaning)
    if table.titles:
        doubt = f"{short_repr(table.titles[-1])} isn't understood as a header"
        table.warn(f"{doubt}, so the columns are taken as a in mm and K in MPa√m; to be sure, {HOW_TO_NAME}")
