"""The user's table of K, or of the geometry factor, against crack size."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any, Self

from .. import fields
from ..errors import InputError
from ..fields import Checked, declare, description, many, number, shown, text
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
_KINDS = {"a": "length", "KI": "stress intensity", "KII": "stress intensity"}


def _column(kind: str = "", **limits: float) -> Any:
    return declare(many(number(kind, **limits), 2), default=None)  # type: ignore[arg-type]


@description
class KTable(Checked):
    """Sizes (`a` or `a_over_width`) with either `KI` and `KII` under the case's loads, or the F of K = F σ √(πa)."""

    a: tuple[float, ...] | None = _column("length", at_least=0)
    a_over_width: tuple[float, ...] | None = _column(at_least=0)
    KI: tuple[float, ...] | None = _column("stress intensity")
    KII: tuple[float, ...] | None = _column("stress intensity")
    factor: tuple[float, ...] | None = _column()
    name: str = declare(text, default="")

    def check(self) -> None:
        if (self.a is None) == (self.a_over_width is None):
            raise InputError("", "needs one column of sizes: a or a_over_width")
        if (self.KI is None) == (self.factor is None) or (self.KII and self.factor):
            raise InputError("", "needs either KI, with KII or not, or factor")
        key, sizes = ("a", self.a) if self.a else ("a_over_width", self.a_over_width or ())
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
            return cls._read(read_table(fields.path(Path(value))))
        if isinstance(value, cls | Mapping):
            return super().parse(value)
        if not isinstance(value, Iterable):
            raise InputError("", f"expected a file's name, columns or rows, not {shown(value)}")
        rows = many(many(lambda cell: cell, 2, 3), 2)(value)
        if len(set(map(len, rows))) > 1:
            raise InputError("", "has rows of different lengths")
        return super().parse(dict(zip(("a", "KI", "KII"), zip(*rows))))

    @classmethod
    def _read(cls, table: Table) -> Self:
        columns = {
            field: [scale * value for value in table.column(index, _KINDS.get(field, ""))]
            for field, (index, scale) in _find_columns(table).items()
        }
        sizes = next(iter(columns.values()))
        order = sorted(range(len(sizes)), key=sizes.__getitem__)
        if sizes[order[0]] < 0:
            raise table.error("has a negative crack size", order[0])
        for before, row in pairwise(order[:]):
            if sizes[before] == sizes[row]:
                if any(column[before] != column[row] for column in columns.values()):
                    raise table.error(f"repeats the size of line {table.lines[before]} with another value", row)
                order.remove(row)
        try:
            return super().parse({key: [x[row] for row in order] for key, x in columns.items()} | {"name": table.file})
        except InputError as error:
            raise table.error(str(error)) from None


def _find_columns(table: Table) -> dict[str, tuple[int, float]]:
    """Each field's column and scale, the sizes first."""
    if not any(table.names):
        if len(table.columns) not in (2, 3):
            raise table.error(f"has no header, so it needs the columns a, KI and perhaps KII, not {len(table.columns)}")
        return {field: (index, 1.0) for index, field in enumerate(("a", "KI", "KII")[: len(table.columns)])}
    found: dict[str, tuple[int, float]] = {}
    for (field, scale), names in _HEADERS.items():
        if (index := table.find(*names)) is not None:
            found.setdefault(field, (index, scale))
    for kept, dropped in (("a", "a_over_width"), ("KI", "factor")):
        if kept not in found and dropped not in found:
            wanted = "a, 2a, a/W or 2a/W" if kept == "a" else "K or KI (at the peak load), or F, Y or beta"
            raise table.error(f"needs a column named {wanted}; it has {', '.join(map(shown, table.names[:8]))}")
        if kept in found:
            found.pop(dropped, None)
    return found
