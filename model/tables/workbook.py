"""An .xlsx workbook as rows of cells."""

import io
import re
import warnings
import zipfile
from decimal import Decimal
from typing import Any

import openpyxl

from ..errors import InputError
from .cells import MAX_CELLS, MAX_ROWS, NUMBER, PLAIN_CHARACTERS, CellGrid, TableRow, too_many_cells

MAX_UNPACKED_BYTES = 100_000_000

SEARCHED_ROWS = 999
"""How far down a sheet we look for numbers. It is far more than any block of titles."""


def read_workbook(data: bytes) -> CellGrid:
    """The cells of the one visible sheet that holds numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other things that we don't read
            sheets = _visible_sheets(data)
    except InputError:
        raise
    except Exception as error:  # a damaged file raises anything, from zipfile, the XML parser or openpyxl
        raise InputError("", f"can't be read as an .xlsx workbook ({str(error)[:80]})") from None
    filled = [name for name, rows in sheets.items() if _has_numbers(rows)]
    if len(filled) > 1:
        raise InputError("", f"has numbers on the sheets {', '.join(map(repr, filled))}; keep one, or hide the others")
    rows = sheets[filled[0]] if filled else max(sheets.values(), key=len, default=[])
    return CellGrid(rows, comments=[], delimiter="sheet", texts={})


def _visible_sheets(data: bytes) -> dict[str, list[TableRow]]:
    unpacked_bytes = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
    if unpacked_bytes > MAX_UNPACKED_BYTES:
        raise InputError("", f"unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB")
    values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulae = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=False)
    visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    return {sheet.title: _sheet_rows(sheet, formulae[sheet.title]) for sheet in visible}


def _has_numbers(rows: list[TableRow]) -> bool:
    """One row with a number may be just a note."""
    return sum(any(map(NUMBER.fullmatch, cells)) for _, cells in rows[:SEARCHED_ROWS]) > 1


def _sheet_rows(values: Any, formulae: Any) -> list[TableRow]:
    """The rows that aren't empty, from the same sheet read for its saved values and for its formulae."""
    values.reset_dimensions()  # some programs state a wrong size
    formulae.reset_dimensions()
    rows = []
    cell_count = 0
    for number, (saved, typed) in enumerate(zip(values.rows, formulae.values), 1):
        cell_count += len(saved) + 1
        if cell_count > MAX_CELLS or number > MAX_ROWS:
            raise too_many_cells()
        if any(_lacks_saved_value(cell.value, formula) for cell, formula in zip(saved, typed)):
            raise InputError(f"line {number}", "has a formula with no saved value; open the workbook and save it again")
        cells = [_cell_text(cell) for cell in saved]
        if any(cells):
            rows.append((number, cells))
    return rows


def _lacks_saved_value(value: object, formula: object) -> bool:
    """A formula that can give "" may be empty on purpose."""
    return value is None and formula is not None and '""' not in str(formula)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) in (int, float) and cell.number_format.endswith(("0%", "0 %")):
        return f"{Decimal(repr(value)).scaleb(2):f}e0%"  # as it is shown, or a heading's % would divide it again
    if isinstance(value, float):
        looks_like_thousands = re.search(r"\.\d{3}$", repr(value))
        return f"{value!r}e0" if looks_like_thousands else repr(value)
    return str(value).translate(PLAIN_CHARACTERS).replace("\n", " ").strip()
