"""The names and units of a table's columns."""

import re
from typing import NamedTuple

from .. import units
from .cells import NUMBER, TableRow
from .data_rows import DataRows

# Limits in characters, far above any real header, that keep the patterns quick on any input.
_LONGEST_HEADER = 20_000
_LONGEST_NAME = 200

_BRACKETED = r"(?:\((?:[^()]|\([^()]*\))*+\)|\[[^\]]*+\])"
_NAME_UNIT_SEPARATOR = r"\s+in\s+|\s*[_/,]\s*|\s+"


class Header(NamedTuple):
    """The name and the unit of each column of numbers, with "" where there is none."""

    names: tuple[str, ...]
    units: tuple[str, ...]


def find_header(data: DataRows, comments: list[TableRow], delimiter: str) -> Header:
    """From the row above the data, or the two if units have their own; or else from a comment, as NumPy writes it."""
    first_line, _ = data.rows[0]
    comments_above = [(number, cells) for number, cells in comments if number < first_line]
    for rows in (data.above, comments_above):
        aligned = [_cells_over_columns(cells, data, delimiter) for _, cells in rows[-2:]]
        if not aligned or aligned[-1] is None:
            continue
        if len(aligned) == 2 and aligned[0] and _are_units(aligned[-1]):
            return _two_row_header(aligned[0], aligned[-1])
        header = _one_row_header(aligned[-1])
        is_prose = any(len(name.split()) > 2 for name in header.names)
        if rows is data.above or not is_prose:
            return header
    blank = ("",) * len(data.columns)
    return Header(blank, blank)


def _one_row_header(cells: list[str]) -> Header:
    return Header(*zip(*map(_name_and_unit, cells)))


def _two_row_header(name_cells: list[str], unit_cells: list[str]) -> Header:
    """A unit that is written beside a name wins over the one below it."""
    names, units_beside = _one_row_header(name_cells)
    return Header(names, tuple(unit or _unbracketed(cell) for unit, cell in zip(units_beside, unit_cells)))


def _cells_over_columns(cells: list[str], data: DataRows, delimiter: str) -> list[str] | None:
    """A row's cells over the columns of numbers, or None if it is a title."""
    count = len(data.columns)
    _, first_row = data.rows[0]
    filled = [cell for cell in cells if cell]
    has_labels = any(cell for index, cell in enumerate(first_row) if index not in data.columns)
    if len(filled) == count and not has_labels:
        return filled
    if delimiter == " " or (len(filled) == 1 and delimiter == "\t"):
        cells = _split_at_blanks(" ".join(filled))
        are_numbers = all(NUMBER.fullmatch(cell.rpartition("=")[2]) for cell in cells)  # such as "0.1" or "R=0.1"
        if len(cells) == count - 1 and are_numbers:
            return ["", *cells]
        if len(cells) == count:
            return cells
        if len(cells) != len(first_row):
            if delimiter == " " and len(cells) > count and any(map(units.kind_of, cells[1:])):
                return _with_units_joined(cells, count)
            return None
    over = [cells[index] if index < len(cells) else "" for index in data.columns]
    if count == 1:
        return over if over[0] else None
    return over if any(over[1:]) else None  # a title fills only the first cell


def _split_at_blanks(line: str) -> list[str]:
    """A header's words, keeping "R = 0.1" and "a (mm)" whole."""
    line = re.sub(" ?= ?", "=", line[:_LONGEST_HEADER])
    return re.findall(rf"{_BRACKETED}|[^\s(\[]+(?: ?{_BRACKETED})?", line)


def _with_units_joined(words: list[str], count: int) -> list[str] | None:
    """The cells of a header such as "a in  K ksi√in", where only blanks part the columns."""
    cells = words[:1]
    for word in words[1:]:
        if units.kind_of(word):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells if len(cells) == count else None


def _are_units(cells: list[str]) -> bool:
    known = all(re.fullmatch(r"\(.*\)|\[.*\]|[-s%]?", cell) or units.kind_of(cell) for cell in cells)
    return known and any(cells)


def _unbracketed(unit: str) -> str:
    return (unit[1:-1] if re.fullmatch(_BRACKETED, unit) else unit).strip(" -")


def _name_and_unit(cell: str) -> tuple[str, str]:
    """From "a (mm)", "a [mm]", "a_mm", "a / mm" or "a in mm"."""
    cell = cell[:_LONGEST_NAME]
    for separator in re.finditer(_NAME_UNIT_SEPARATOR, cell):
        name, rest = cell[: separator.start()], cell[separator.end() :]
        is_unit = rest[:1] not in "([" and rest.upper() != "N" and units.kind_of(rest)  # N counts cycles, in "da/d N"
        if name and is_unit and not re.search(r"[(\[]", name):
            return name, rest
    found = re.fullmatch(rf"(.*?)\s*({_BRACKETED})", cell)
    if found and "=" not in found[2]:
        return found[1], _unbracketed(found[2])
    return cell, ""
