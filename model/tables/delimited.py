"""A text file as rows of cells: its comments, and which delimiter it uses."""

import csv
import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, repeat
from typing import Any

from ..errors import InputError
from .cells import MAX_CELLS, MAX_ROWS, NUMBER, PLAIN_CHARACTERS, CellGrid, TableRow, too_many_cells

# The delimiter is judged on a sample, so that a long file is as quick as a short one.
FIRST_LINES = 200
SPREAD_LINES = 800  # about so many more, evenly through the rest
TITLE_LINES = 10  # how many may be titles, before lines with text are taken for rows with labels
MAX_COMMENTS = 1000  # those kept, in case one is the header

_RULE = re.compile(r"[-=_*|+:,;\s]{3,}")
_COMMENT = re.compile(r"(?:^|(?<=[\s\d]))(?:#(?!N/A|[A-Z/0]+[!?]|##)|//)|^[%!]+|^#{20}")
"""The start of a comment. A spreadsheet's errors, such as #N/A, #DIV/0! and a short ####, are cells."""
_PERCENT_OR_COMMENT = re.compile(r"% ?(?:(?P<of>of\b.*)|[a-z]+(?: [a-z]+)?)", re.I)
"""A comment that could as well be a heading in per cent: "% of max load", or "% DLL" over a single column."""
_ONLY_NUMBERS = re.compile(r'[-+\d.,;|\s"eEdD%\']+')
_PARTED_BY_BLANKS = re.compile(r"[^,\s]\s+[^,\s]")
_NUMBER_WITH_COMMA = re.compile(r"[-+]?(\d+,\d+([eE][-+]?\d+)?|\d{1,3}([.,]\d{3})+([.,]\d+)?)")
_ONE_COMMA_DECIMAL = re.compile(r"[-+]?(\d+|\d*,\d+)([eE][-+]?\d+)?( ?%)?")
_TWO_INTEGERS = re.compile(r"[-+]?\d+,(0|[1-9]\d*)")


@dataclass(frozen=True)
class _Rows(Sequence[TableRow]):
    """Lines that are split when they are asked for, since millions of cells at once would fill the memory."""

    numbers: Sequence[int]
    lines: list[str]
    delimiter: str

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _Rows(self.numbers[index], self.lines[index], self.delimiter)
        return self.numbers[index], _split_line(self.lines[index], self.delimiter)

    def __iter__(self) -> Iterator[TableRow]:
        return zip(self.numbers, map(_split_line, self.lines, repeat(self.delimiter)))


def split_text(text: str, one_column: bool) -> CellGrid:
    """The cells of a text file. `one_column` says that a single column would do, so that "0,5" may be one number."""
    if text.count("\n") > MAX_ROWS or max(map(text.count, ",;\t")) > 2 * MAX_CELLS:  # roughly, before any slow work
        raise too_many_cells()
    numbers, lines, comments, in_percent = array("l"), [], [], []
    for number, line in enumerate(text.split("\n"), 1):
        line = (line if line.isascii() else line.translate(PLAIN_CHARACTERS)).strip(" ")
        if ("#" in line or "//" in line or line[:1] in "%!") and (mark := _COMMENT.search(line)):
            comments.append((number, line[mark.end() :].strip(" #")))
            if len(comments) <= MAX_COMMENTS and (found := _PERCENT_OR_COMMENT.fullmatch(line)):
                in_percent.append((number, found))
            line = line[: mark.start()]
        is_rule = line[:1] in "-=_*|+" and _RULE.fullmatch(line)
        if line.strip(' \t\f,;|"') and not is_rule:
            numbers.append(number)
            lines.append(line)
    delimiter = _find_delimiter(numbers, lines, one_column)
    comment_rows = [(number, _split_line(line, delimiter)) for number, line in comments[:MAX_COMMENTS] if line]
    texts = dict([*comments[:MAX_COMMENTS], *zip(numbers, lines[:FIRST_LINES])])
    texts |= {number: found[0] for number, found in in_percent if found["of"] or not delimiter}
    return CellGrid(_Rows(numbers, lines, delimiter), comment_rows, delimiter, texts)


def _split_line(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        try:
            # For a single column, csv is given a control character, which no text holds.
            cells = next(csv.reader([line], delimiter=delimiter or "\x1f", skipinitialspace=True))
        except csv.Error:
            cells = [line]
    elif delimiter == " ":
        return line.split()
    elif delimiter:
        cells = line.split(delimiter)
    else:
        cells = [line]
    has_blanks = line.split(maxsplit=1) != [line]
    return list(map(str.strip, cells)) if has_blanks else cells


def _find_delimiter(numbers: Sequence[int], lines: list[str], one_column: bool) -> str:
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0]) if lines else None  # Excel's own mark
    if declared:
        return declared[1].replace('"', "")
    spread = lines[FIRST_LINES :: len(lines) // SPREAD_LINES + 1]
    sample = lines[:FIRST_LINES] + spread
    data = _data_lines(sample)
    for delimiter in ";|\t":
        if 2 * sum(delimiter in line for line in data) > len(data):
            return delimiter
    has_blanks = [bool(_PARTED_BY_BLANKS.search(line)) for line in data]
    if not any("," in line for line in data):
        if 2 * sum(has_blanks) > len(data):
            return " "
        return "," if any('",' in line for line in sample) else ""
    if all(has_blanks) and _commas_are_within_numbers(data):
        return " "
    if one_column and all(map(_ONE_COMMA_DECIMAL.fullmatch, data)):
        return "," if _are_pairs(data, numbers, lines) else ""
    return ","


def _data_lines(sample: list[str]) -> list[str]:
    """The lines that show the delimiter, with quoted cells masked. Titles don't count: they hold any punctuation."""
    data = [line for line in sample if _ONLY_NUMBERS.fullmatch(line) and re.search(r"\d", line)]
    if not data or 2 * len(data) < len(sample[TITLE_LINES:]):  # rows with labels or dates
        data = sample[len(sample) // 2 :]
    return [re.sub(r'"[^"]*"', "1", line) for line in data]


def _commas_are_within_numbers(data: list[str]) -> bool:
    """Whether, with the lines split at blanks, every comma is a decimal mark or groups thousands."""
    if not all(NUMBER.fullmatch(cell) for line in data for cell in line.split()[1:]):
        return False
    return all(_NUMBER_WITH_COMMA.fullmatch(cell) for line in data for cell in line.split() if "," in cell)


def _are_pairs(data: list[str], numbers: Sequence[int], lines: list[str]) -> bool:
    """Whether lines such as "0,5" are two numbers, like a time and a value, rather than one with a decimal comma."""
    if not all(map(_TWO_INTEGERS.fullmatch, data)):
        return False
    first = next(index for index, line in enumerate(lines) if re.search(r"\d,\d|\d\"", line))
    above = lines[first - 1] if first else ""
    times = [float(line.partition(",")[0]) for line in data]
    if any(after <= before for before, after in pairwise(times)):
        return bool(re.fullmatch(r"[^,]+,[^,\s][^,]*", above))  # "max,min" is a header; "Block, left" a title
    if len(times) > 3 or above.count(",") == 1:  # a few numbers may rise by chance
        return True
    number, line = numbers[first], lines[first]
    raise InputError(f"line {number}", f"'{line[:40]}' could be one number or two; write decimals with a point")
