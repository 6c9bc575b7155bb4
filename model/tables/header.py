"""Which rows of a table are titles, header and data, and which columns hold numbers."""

import re

from .. import units
from ..errors import InputError
from ..fields import shown
from .cells import NUMBER, Row

MAX_COLUMNS = 2000

_SPOILT = re.compile(r"(?=.*\d)[-+.,\dOolIeE ]+|[-+]?(nan|inf|infinity)|#.*|n/?a|[-+]?[\d.,]+ ?[a-z]{1,3}", re.I)
_HEDGE = r"about|approx(imately)?|around|roughly|nearly|circa|ca|max|min|peak|valley|x"
_SPOILT_FIRST = re.compile(
    rf"(\W|_|{_HEDGE})*\d+([.,/]\d+)?(e[-+]?\d+)?(\W|_|{_HEDGE})*|[-+]?\d+[.,]\d+ +\W*[a-z]+\W*", re.I
)
"""A number with a mark or a word of doubt, such as "about 0.5" or "0.5?". "Rig 2" and "R = 0.1" are titles."""
_DATE = re.compile(r"\d+([-./])\d+\1\d+.*")
_BRACKETED = r"(?:\((?:[^()]|\([^()]*\))*+\)|\[[^\]]*+\])"

Header = tuple[tuple[str, ...], tuple[str, ...]]
"""The columns' names and their units."""


def find_body(rows: list[Row], delimiter: str, numeric_header: bool) -> tuple[list[Row], list[Row], list[int]]:
    """The rows above the data, those of the data padded to one width, and the columns of numbers."""
    used = _number_columns(rows)
    start = _first_data_row(rows, used, delimiter)
    if numeric_header and start + 1 < len(rows) and not _is_headed(rows, start, used):
        first, second = rows[start][1], rows[start + 1][1]
        start += not "".join(first[used[0] : used[0] + 1]) or (delimiter == " " and len(first) < len(second))
    above, body = rows[:start], rows[start:]
    if delimiter == ",":
        _refuse_decimal_commas(above[-1:], body)
    width = used[-1] + 1
    for number, cells in body:
        if len(cells) != width:
            if any(map(NUMBER.fullmatch, cells[width:])) or (delimiter == " " and len(cells) < width):
                raise InputError(f"line {number}", f"has {len(cells)} cells, where other lines have {width}")
            cells += [""] * (width - len(cells))
    return above, body, used


def _number_columns(rows: list[Row]) -> list[int]:
    """Titles can hold numbers too, so the rows with least text decide."""
    sample = [cells for _, cells in rows[-200:] + rows[: -200 : len(rows) // 200 + 1]]
    if max(map(len, sample), default=0) > MAX_COLUMNS:
        raise InputError("", f"has more columns than the limit of {MAX_COLUMNS}")
    for number, cells in rows[-1:]:
        for cell in cells:
            if (found := re.fullmatch(r"[-+]?[\d.,]+ ?([^\W\d].+)", cell[:99])) and units.kind_of(found[1]):
                raise InputError(f"line {number}", f"{shown(cell)} is not a number; a unit goes in the header")
    kinds = [[(1 if NUMBER.fullmatch(cell) else -1) if cell else 0 for cell in cells] for cells in sample]
    kinds = [kind for kind in kinds if 1 in kind]
    if not kinds:
        raise InputError("", "holds no numbers")
    fewest = min(kind.count(-1) for kind in kinds)
    return sorted({i for kind in kinds if kind.count(-1) == fewest for i, mark in enumerate(kind) if mark == 1})


def _first_data_row(rows: list[Row], used: list[int], delimiter: str) -> int:
    def parted(cells: list[str]) -> tuple[list[str], list[str]]:
        own = [cells[i] for i in used if i < len(cells) and cells[i]]
        return own, [cell for cell in own if not NUMBER.fullmatch(cell)]

    for start, (number, cells) in enumerate(rows):
        own, words = parted(cells)
        if own and not words:
            if len(own) == len(used) or not any(parted(below)[1] for _, below in rows[start + 1 : start + 2]):
                return start
        elif len(own) == len(used) and len(cells) <= len(rows[-1][1]):  # a first row with a slip is no title
            spoilt = all(_SPOILT.fullmatch(word[:99]) and not _DATE.fullmatch(word) for word in words)
            if len(used) == 1 and start + 1 < len(rows) and not parted(rows[start + 1][1])[1]:
                spoilt = spoilt or bool(_SPOILT_FIRST.fullmatch(words[0][:99]))
            headed = len(words) < len(used) and _is_headed(rows, start, used)
            if spoilt or (delimiter != " " and (headed or NUMBER.fullmatch(own[0]))):
                raise InputError(f"line {number}", f"{shown(words[0])} is not a number")
    raise InputError("", "holds no row of numbers")


def _is_headed(rows: list[Row], index: int, used: list[int]) -> bool:
    """Whether the row above gives each column its own name, so that this one can only be data."""
    cells = rows[index - 1][1] if index else []
    names = {cells[i] for i in used if i < len(cells) and cells[i] and not NUMBER.fullmatch(cells[i])}
    return len(names) == len(used) and len(cells) <= len(rows[-1][1])


def _refuse_decimal_commas(above: list[Row], body: list[Row]) -> None:
    """Between commas, 1,5 falls into two cells. It shows in lines with more cells than others, or than the header."""
    if any("." in cell for _, cells in body for cell in cells):
        return
    fewest = min(len(cells) for _, cells in [row for row in above if len(row[1]) > 1] + body)
    for number, cells in body:
        if any(cells[fewest:]):
            cause = f"has {len(cells)} cells, but another line has {fewest}"
            raise InputError(f"line {number}", f"{cause}; a comma could be a decimal mark, so use points or semicolons")


def find_header(above: list[Row], comments: list[Row], body: list[Row], used: list[int], delimiter: str) -> Header:
    """From the row above the data, or the two if units have their own; or else from a comment, as NumPy writes it."""
    for rows in (above, comments):
        found = [_aligned(cells, used, body[0][1], delimiter) for _, cells in rows[-2:]]
        if not found or found[-1] is None:
            continue
        if len(found) == 2 and found[0] and _are_units(found[-1]):
            names, beside = zip(*map(_name_and_unit, found[0]))
            return names, tuple(unit or _unbracketed(cell) for unit, cell in zip(beside, found[-1]))
        names, their_units = zip(*map(_name_and_unit, found[-1]))
        if rows is above or all(len(name.split()) <= 2 for name in names):
            return names, their_units
    return ("",) * len(used), ("",) * len(used)


def _aligned(cells: list[str], used: list[int], first: list[str], delimiter: str) -> list[str] | None:
    """A row's cells over the used columns, or None if it is a title."""
    filled = [cell for cell in cells if cell]
    if len(filled) == len(used) and not any(cell for i, cell in enumerate(first) if i not in used):
        return filled
    if delimiter == " " or (len(filled) == 1 and delimiter == "\t"):
        line = re.sub(" ?= ?", "=", " ".join(filled)[:20_000])
        cells = re.findall(rf"{_BRACKETED}|[^\s(\[]+(?: ?{_BRACKETED})?", line)
        if len(cells) == len(used) - 1 and all(NUMBER.fullmatch(cell.rpartition("=")[2]) for cell in cells):
            return ["", *cells]
        if len(cells) == len(used):
            return cells
        if len(cells) != len(first):
            if delimiter == " " and len(cells) > len(used) and any(map(units.kind_of, cells[1:])):
                return _with_units_joined(cells, len(used))
            return None
    over = [cells[index] if index < len(cells) else "" for index in used]
    return over if any(over[1:]) or (len(used) == 1 and over[0]) else None


def _with_units_joined(words: list[str], count: int) -> list[str] | None:
    """The header "a in  K ksi√in", where only blanks part the columns."""
    cells = words[:1]
    for word in words[1:]:
        cells[-1:] = [f"{cells[-1]} {word}"] if units.kind_of(word) else [cells[-1], word]
    return cells if len(cells) == count else None


def _are_units(cells: list[str]) -> bool:
    known = all(re.fullmatch(r"\(.*\)|\[.*\]|[-s%]?", cell) or units.kind_of(cell) for cell in cells)
    return known and any(cells)


def _unbracketed(unit: str) -> str:
    return (unit[1:-1] if re.fullmatch(_BRACKETED, unit) else unit).strip(" -")


def _name_and_unit(cell: str) -> tuple[str, str]:
    """From "a (mm)", "a [mm]", "a_mm", "a / mm" or "a in mm"."""
    cell = cell[:200]
    for joint in re.finditer(r"\s+in\s+|\s*[_/,]\s*|\s+", cell):
        name, rest = cell[: joint.start()], cell[joint.end() :]
        is_unit = rest[:1] not in "([" and rest.upper() != "N" and units.kind_of(rest)  # N counts cycles, in "da/d N"
        if name and is_unit and not re.search(r"[(\[]", name):
            return name, rest
    found = re.fullmatch(rf"(.*?)\s*({_BRACKETED})", cell)
    return (found[1], _unbracketed(found[2])) if found and "=" not in found[2] else (cell, "")
