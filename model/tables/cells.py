"""A table file as rows of cells: the delimiter of a text file, or the sheet of a workbook."""

import csv
import io
import re
import warnings
from itertools import pairwise
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..text import decode, read_bytes

MAX_CELLS = 4_000_000
MAX_UNPACKED_BYTES = 100_000_000

Row = tuple[int, list[str]]
"""A line's number and its cells."""

NUMBER = re.compile(r"[-+]? ?[.,]?\d(?:[\d.,']| (?=\d{3}))*+(?:[eEdD][-+]?\d+)?(?: ?%)?")
"""Loosely: what the points and commas mean is settled later, for the whole table."""

_TYPOGRAPHY = str.maketrans("−–’\u00a0\u2009\u202f\u3000", "--'    ", "\u200b")
_RULE = re.compile(r"[-=_*|+:,;\s]{3,}")
_COMMENT = re.compile(r"(?:^|(?<=[\s\d]))(?:#(?!N/A|[A-Z/0]+[!?]|##)|//)|^[%!]")


def read_rows(path: str | Path, one_column: bool) -> tuple[list[Row], list[Row], str]:
    """The rows that aren't empty, the comments, and the delimiter. `one_column` says that one column would do."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _sheet_rows(data), [], "sheet"
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("", "is an old or encrypted Excel file; save it as .xlsx or .csv")
    text = decode(data, str(path)).translate(_TYPOGRAPHY)
    if text.count("\n") + max(map(text.count, ",;\t")) // 2 > MAX_CELLS:
        raise _too_many()
    lines, comments = [], []
    commented = any(mark in text for mark in ("#", "//", "%", "!"))
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip(" ")
        if commented and (mark := _COMMENT.search(line)):
            comments.append((number, line[mark.end() :].strip(" #")))
            line = line[: mark.start()]
        if line.strip(' \t\f,;|"') and not (line[:1] in "-=_*|+" and _RULE.fullmatch(line)):
            lines.append((number, line))
    delimiter = _delimiter(lines, one_column)
    rows = [(number, split(line, delimiter)) for number, line in lines]
    if sum(len(cells) for _, cells in rows) > MAX_CELLS:
        raise _too_many()
    return rows, [(number, split(line, delimiter)) for number, line in comments[:1000] if line], delimiter


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells. The delimiter " " is any run of blanks, and "" stands for a single column."""
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter or "\x1f", skipinitialspace=True))
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(None if delimiter == " " else delimiter) if delimiter else [line]
    return list(map(str.strip, cells))


def _too_many() -> InputError:
    return InputError("", f"has more cells than the limit of {MAX_CELLS:,}")


def _delimiter(lines: list[tuple[int, str]], one_column: bool) -> str:
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0][1])):  # Excel's own mark
        return declared[1].replace('"', "")
    # Titles hold any punctuation, so only the lines of numbers have a say.
    sample = lines[:200] + lines[200 :: len(lines) // 800 + 1]
    numeric = [line for _, line in sample if re.fullmatch(r'[-+\d.,;|\s"eEdD%\']+', line) and re.search(r"\d", line)]
    if 2 * len(numeric) < len(sample[10:]) or not numeric:  # rows with labels or dates
        numeric = [line for _, line in sample[len(sample) // 2 :]]
    numeric = [re.sub(r'"[^"]*"', "1", line) for line in numeric]
    for delimiter in ";|\t":
        if 2 * sum(delimiter in line for line in numeric) > len(numeric):
            return delimiter
    spaced = [re.search(r"[^,\s]\s+[^,\s]", line) for line in numeric]
    if not any("," in line for line in numeric):
        if 2 * sum(map(bool, spaced)) > len(numeric):
            return " "
        return "," if any('",' in line for _, line in sample) else ""
    if all(spaced) and all(NUMBER.fullmatch(cell) for line in numeric for cell in line.split()[1:]):
        commas = [cell for line in numeric for cell in line.split() if "," in cell]
        if all(re.fullmatch(r"[-+]?(\d+,\d+([eE][-+]?\d+)?|\d{1,3}([.,]\d{3})+([.,]\d+)?)", cell) for cell in commas):
            return " "
    if one_column and all(re.fullmatch(r"[-+]?(\d+|\d*,\d+)([eE][-+]?\d+)?( ?%)?", line) for line in numeric):
        return _pairs_or_decimals(numeric, lines)
    return ","


def _pairs_or_decimals(numeric: list[str], lines: list[tuple[int, str]]) -> str:
    """Whether lines such as "0,5" are one column with decimal commas, or a time and a value."""
    if not all(re.fullmatch(r"[-+]?\d+,(0|[1-9]\d*)", line) for line in numeric):
        return ""
    first = next(index for index, (_, line) in enumerate(lines) if re.search(r"\d,\d|\d\"", line))
    times = [float(line.partition(",")[0]) for line in numeric]
    if any(after <= before for before, after in pairwise(times)):
        above = lines[first - 1][1] if first else ""
        return "," if re.fullmatch(r"[^,]+,[^,\s][^,]*", above) else ""  # "max,min" is a header; "Block, left" a title
    if len(times) > 3 or (first and lines[first - 1][1].count(",") == 1):
        return ","
    number, line = lines[first]
    raise InputError(f"line {number}", f"'{line[:40]}' could be one number or two; write decimals with a point")


def _sheet_rows(data: bytes) -> list[Row]:
    """The one visible sheet that holds numbers."""
    import zipfile

    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other things that we don't read
            if sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED_BYTES:
                raise InputError("", f"unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB")
            values, formulae = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
            )
            sheets = {
                sheet.title: _cells(sheet, formulae[sheet.title])
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception as error:  # a damaged file raises anything, from zipfile, the XML parser or openpyxl
        raise InputError("", f"can't be read as an .xlsx workbook ({str(error)[:80]})") from None
    filled = [name for name, rows in sheets.items() if sum(any(map(NUMBER.fullmatch, c)) for _, c in rows[:999]) > 1]
    if len(filled) > 1:
        raise InputError("", f"has numbers on the sheets {', '.join(map(repr, filled))}; keep one, or hide the others")
    return sheets[filled[0]] if filled else max(sheets.values(), key=len, default=[])


def _cells(values: Any, formulae: Any) -> list[Row]:
    rows, count = [], 0
    values.reset_dimensions()  # some programs state a wrong size
    formulae.reset_dimensions()
    for number, (row, typed) in enumerate(zip(values.values, formulae.values), 1):
        count += len(row) + 1
        if count > MAX_CELLS:
            raise _too_many()
        if any(
            value is None and formula is not None and '""' not in str(formula) for value, formula in zip(row, typed)
        ):
            raise InputError(f"line {number}", "has a formula with no saved value; open the workbook and save it again")
        cells = [_cell(value) for value in row]
        if any(cells):
            rows.append((number, cells))
    return rows


def _cell(value: object) -> str:
    if isinstance(value, float):
        return repr(value) + ("e0" if re.search(r"\.\d{3}$", repr(value)) else "")  # never taken for thousands
    return "" if value is None else str(value).translate(_TYPOGRAPHY).strip()
