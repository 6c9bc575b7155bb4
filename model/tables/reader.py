"""The one reader of tables: histories, K tables, growth rates and measured crack lengths."""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..fields import match_name, path, short_repr, text, under_key
from ..text import decode, read_bytes
from .cells import MISSING, CellGrid, TableRow
from .data_rows import DataRows, find_data
from .delimited import split_text
from .header import find_header
from .headings import Meaning, normalised, understand
from .numerals import to_floats
from .remarks import statements_in
from .table import Column, Table

MAX_BYTES = 128_000_000
"""Enough for a million rows of a time and three channels, with every digit that NumPy writes."""

# The first bytes of a file.
_XLSX_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


class TableFile(NamedTuple):
    """A file, with the headings that the user gives to some of its columns, by their own headings or numbers."""

    path: Path
    columns: tuple[tuple[str | int, str], ...] = ()


class TableKind(NamedTuple):
    """What a kind of table may hold."""

    meanings: Sequence[Meaning]
    numeric_header: bool = False
    """Whether a first row that lacks its first cell is the header."""
    one_column: bool = False
    """Whether one column would do, so that "0,5" may be a half."""
    free_names: bool = False
    """Whether the user may give a column a heading that has none of the `meanings`."""
    labels: Meaning | None = None
    """The meaning of a column that may hold names. Each name becomes a number."""


def table_file(value: Any) -> TableFile | None:
    """From a path, or from the keys `file` and `columns`. Anything else gives None."""
    if isinstance(value, TableFile):
        return value
    if isinstance(value, str | PathLike):
        return TableFile(path(Path(value)))
    items = value.items() if isinstance(value, Mapping) else ()
    if not any(str(key).lower() == "file" and isinstance(item, str | PathLike) for key, item in items):
        return None
    keys = {match_name(str(key), ("file", "columns"), "key"): item for key, item in items}
    with under_key("columns"):
        columns = keys.get("columns", {})
        if not isinstance(columns, Mapping):
            raise InputError("", f'expected a table such as {{ 1 = "a (in)", 3 = "K" }}, not {short_repr(columns)}')
        return TableFile(path(Path(keys["file"])), tuple((key, text(name)) for key, name in columns.items()))


def read_table(file: TableFile, kind: TableKind, names: Sequence[str] = ()) -> Table:
    """The numbers of a text file or workbook. `names` are further headings that the user expects it to have."""
    expected = {normalised(str(name)) for name in (*names, *dict(file.columns))}

    def recognise(written: str) -> str:
        heading = understand(written, kind.meanings)
        if named := expected & {normalised(written), normalised(heading.name)}:
            return min(named)
        return f"{heading.meaning.label} {heading.unit} {heading.scale}" if heading.meaning else ""

    try:
        grid = _read_cells(file.path, kind.one_column)
        data = find_data(grid.rows, grid.delimiter, kind.numeric_header)
        comments = grid.comments
        # The rows are let go, since a long file's take much room.
        grid = grid._replace(rows=data.above, comments=[row for row in comments if row[0] < data.lines[0]])
        header = find_header(grid, data, recognise)
    except InputError as error:
        raise InputError(error.key, error.cause, error.file or str(file.path)) from None
    titles = [] if header else [" ".join(filter(None, cells)) for _, cells in sorted(data.above + grid.comments)]
    written = [header.get(index, "") for index in range(max(len(data.texts), len(header)))]
    columns = [Column(index, own, understand(own, kind.meanings), np.empty(0)) for index, own in enumerate(written, 1)]
    table = Table(str(file.path), columns, data.lines, titles)
    table.statements = statements_in(_remarks(sorted(data.above + comments), grid, written))
    for column, name in [(table.called(key), name) for key, name in file.columns]:
        _rename(column, name, kind)
        if not (column.heading.meaning or kind.free_names):
            choices = ", ".join(meaning.label for meaning in kind.meanings)
            raise table.error(f"{column} is named as {short_repr(name)}, which isn't known here; choose from {choices}")
    try:
        table.columns = _with_values(columns, data, grid.delimiter, kind)
    except InputError as error:
        raise InputError(error.key, error.cause, table.file) from None
    table.without_numbers = [column for column in columns if not len(column.values)]
    return table


def _read_cells(file: Path, one_column: bool) -> CellGrid:
    content = read_bytes(file, MAX_BYTES)
    if content.startswith(_XLSX_SIGNATURE):
        from .workbook import read_workbook  # loads openpyxl

        return read_workbook(content)
    if content.startswith(_XLS_SIGNATURE):
        raise InputError("", "is an old or encrypted Excel file; save it as .xlsx or .csv")
    decoded = decode(content, str(file))
    del content
    return split_text(decoded, one_column)


def _remarks(rows: list[TableRow], grid: CellGrid, headings: list[str]) -> list[tuple[int, str]]:
    """The lines of text, by number, that say more than the headings do."""
    words = re.compile(r"\w+|%").findall
    in_header = set(words(" ".join(headings)))
    texts = [(number, grid.texts.get(number) or ", ".join(filter(None, cells))) for number, cells in rows]
    return [(number, text) for number, text in texts if not in_header.issuperset(words(text))]


def _rename(column: Column, name: str, kind: TableKind) -> None:
    """The file's own unit and scale stay, unless the user gives either."""
    own, heading = column.heading, understand(name, kind.meanings)
    if not heading.unit and heading.scale == 1:
        heading = heading._replace(unit=own.unit, scale=own.scale, scale_is_clear=own.scale_is_clear)
    column.named, column.heading = name, heading


def _with_values(columns: list[Column], data: DataRows, delimiter: str, kind: TableKind) -> list[Column]:
    """The columns of numbers, and any of the kind's labels. Others, such as dates and remarks, are left out."""
    numeric: dict[Column, str] = {}
    for index, (column, cells) in enumerate(zip(columns, data.texts)):
        if kind.labels and column.heading.meaning == kind.labels and re.search(r"[^\d\n]", cells):
            numbers: dict[str, int] = {}
            names = cells.split("\n")
            column.values = np.array([numbers.setdefault(name, len(numbers)) if name else np.nan for name in names])
        elif index in data.columns:
            column.is_in_percent = column.heading.unit == "%" or "%" in cells
            numeric[column] = re.sub(" ?%", "", cells) if column.heading.unit == "%" else cells
        elif column.named:
            raise InputError("", f"{column} is named as {short_repr(column.named)}, but isn't a column of numbers")
    for (column, cells), values in zip(numeric.items(), to_floats(list(numeric.values()), data.lines, delimiter)):
        column.values = values
        if np.isnan(values).any() and (missing := MISSING.search(cells)):
            line = data.lines[cells.count("\n", 0, missing.start())]
            column.fault = InputError(f"line {line}", f"{short_repr(missing[0])} is not a number")
    return [column for column in columns if len(column.values)]
