"""Which of the lines above a table's data is its header, and which of its words stand over which column."""

import re
from collections.abc import Callable
from functools import cache
from itertools import combinations, islice, pairwise

from .. import units
from .cells import NUMBER, CellGrid, TableRow
from .data_rows import DataRows
from .headings import BRACKETED, TIME_UNITS, understand

# Limits, far above any real header, that keep the search quick on any input.
_LONGEST_HEADER = 20_000  # characters
_SEARCHED_LINES = 5
_TRIED_GROUPINGS = 500

Header = dict[int, str]
"""The headings, by their columns' indices."""
Recogniser = Callable[[str], str]
"""What a heading stands for in this kind of table, or "" if it isn't known."""


def find_header(grid: CellGrid, data: DataRows, recognise: Recogniser) -> Header:
    """From the row above the data, or the two if it runs over both; or else from a comment, as NumPy writes it."""
    recognise = cache(recognise)
    for rows in (data.above, grid.comments):
        aligned = [_over_columns(row, grid, data, recognise) for row in rows[-2:]]
        if not aligned or not aligned[-1]:
            continue
        header = aligned[-1]
        if len(aligned) == 2 and aligned[0] and (joined := _joined(aligned[0], header, data.columns, recognise)):
            return joined
        is_prose = any(len(understand(text).name.split()) > 2 and not recognise(text) for text in header.values())
        if rows is data.above or not is_prose:
            return header
    for row in sorted(data.above + grid.comments, reverse=True)[:_SEARCHED_LINES]:  # a remark may lie between
        header = _over_columns(row, grid, data, recognise)
        if header and all(map(recognise, header.values())):
            return header
    return {}


def _joined(upper: Header, lower: Header, columns: list[int], recognise: Recogniser) -> Header:
    """Two rows as one header, if the lower holds the units, or if the two give known and distinct headings."""
    if _are_units([lower.get(index, "") for index in columns], any(map(recognise, upper.values())), recognise):
        return {index: _with_unit(name, lower.get(index, "")) for index, name in upper.items()}
    both = {index: f"{name} {lower.get(index, '')}".strip() for index, name in upper.items() if name}
    meanings = set(map(recognise, both.values())) - {""}
    is_header = len(columns) > 1 and len(meanings) == len(both) and not any(map(NUMBER.fullmatch, upper.values()))
    return lower | both if is_header else {}


def _with_unit(name: str, below: str) -> str:
    """A unit that is written beside a name wins over the one below it."""
    if not below or understand(name).unit:
        return name
    return f"{name} {below}" if re.fullmatch(BRACKETED, below) else f"{name} ({below})"


def _over_columns(row: TableRow, grid: CellGrid, data: DataRows, recognise: Recogniser) -> Header:
    """A row's cells by column, or nothing if it is a title."""
    (number, cells), delimiter, count = row, grid.delimiter, len(data.columns)
    filled = [cell for cell in cells if cell]
    occupied = [index for index, cell in enumerate(data.first_row) if cell or index in data.columns]
    if len(filled) == count == len(occupied):
        return dict(zip(data.columns, filled))
    if delimiter == " " or (len(filled) == 1 and count > 1):
        set_off = re.split(r"\s{2,}|\t", grid.texts.get(number, "").strip())
        if len(set_off) == len(occupied) and any(map(recognise, set_off)):
            return dict(zip(occupied, set_off))
        words = _split_at_blanks(" ".join(filled))
        if grouped := _known_groups(words, len(occupied), recognise):
            return dict(zip(occupied, grouped))
        if delimiter not in (" ", "\t"):
            return {}
        are_numbers = all(NUMBER.fullmatch(word.rpartition("=")[2]) for word in words)  # such as "0.1" or "R=0.1"
        if len(words) == count - 1 and are_numbers:
            return dict(zip(data.columns[1:], words))
        for headings in (words, _with_units_joined(words)):
            for indices in (data.columns, occupied):
                if len(headings) == len(indices):
                    return dict(zip(indices, headings))
        return {}
    over = [cells[index] for index in data.columns if index < len(cells)]
    is_title = not any(over if count == 1 else over[1:])  # a title fills only the first cell
    return {} if is_title else dict(enumerate(cells))


def _split_at_blanks(line: str) -> list[str]:
    """A header's words, keeping "R = 0.1" and "a (mm)" whole."""
    line = re.sub(" ?= ?", "=", line[:_LONGEST_HEADER])
    return re.findall(rf"{BRACKETED}|[^\s(\[]+(?: ?{BRACKETED})?", line)


def _known_groups(words: list[str], count: int, recognise: Recogniser) -> list[str]:
    """The words of "Crack length Beta" as `count` known headings, if all the ways to group them agree."""
    groupings = {}
    for cuts in islice(combinations(range(1, len(words)), count - 1), _TRIED_GROUPINGS):
        headings = [" ".join(words[start:end]) for start, end in pairwise((0, *cuts, len(words)))]
        if all(map(recognise, headings)):
            groupings[tuple(map(recognise, headings))] = headings
    return groupings.popitem()[1] if len(groupings) == 1 else []


def _with_units_joined(words: list[str]) -> list[str]:
    """The headings of "a in  K ksi√in", where only blanks part the columns."""
    headings = words[:1]
    for word in words[1:]:
        if units.kind_of(word):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _are_units(cells: list[str], is_below_names: bool, recognise: Recogniser) -> bool:
    """Below known names a row of units may hold some that we don't know, such as "segments"."""

    def is_unit(cell: str) -> bool:
        is_time = cell != "S" and cell.lower() in TIME_UNITS  # S is a stress
        return is_time or bool(re.fullmatch(r"\(.*\)|\[.*\]|[-%]?|[x×] ?10.*", cell) or units.kind_of(cell))

    others = [cell for cell in cells if not is_unit(cell)]
    if not others:
        return any(cells)
    sure = [cell for cell in cells if is_unit(cell) and not re.fullmatch("|n|min|k?cycles?", cell, re.I)]  # or names
    return is_below_names and len(sure) > sum(bool(recognise(cell)) for cell in others)
