"""The units and scales that a file states outside its header: in titles, comments and lines of keys and values.

They are never applied, since only a reader of the language can tell which column they are for. They draw a warning.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .. import units
from .headings import PERCENT, understand

_MOST_CHARACTERS = 20_000
"""Far above any real file's remarks, and few enough to keep the search quick on any input."""
_MOST_WORDS = 4
"""In one unit, such as "MPa sqrt (m)"."""

_WORD = re.compile(r"\d[\d./]*|[^\s\d,;:=()\[\]_][^\s,;:=()\[\]_]*")
_ALSO_WORDS = ("in", "m", "n", "mn", "mil", "bar", "pa")
"""Units that are words or symbols too, as in "in air", "M(T)" and "round bar"."""
_BEFORE_UNIT = re.compile(r"(\bin|\bunits?\b.*|[\d,;:=(\[_])\s*$", re.I)
_SCALE = re.compile(
    r"(?<![\d.])(?<!\d )((?<![a-z])[x×*]|\b(in|by|units of|multiples of) |[(\[]|(?<=[a-z])/) ?"
    r"(10 ?(\^|\*\*|(?=[⁻²³⁴-⁹]))|1e|1[, ]?000)[-−+⁻\d²³⁴-⁹]*+(?! ?(?!cyc|inch)[a-z]{4}| ?hz)"
    r"|\b(thousands|millions|(k|kilo|mega)-?cycles?)\b"
    r"|\b(scale|scal(e|ing) factor|multiplier)\s*[:=,;\t]\s*(?!1([.,]0*)?(?![\d.,e]))\d[\d.e-]*",
    re.I,
)
"""A power of ten after a sign, a word for one, or a stated factor. "In 1000 flights" and "100 x 1000" are none."""
_WHOLE_LENGTH = re.compile(r"(?<![\w.-])2a(?![\w/]|\s*[=:]?\s*\d)")
"""But not a value of it, as in "notch 2a = 10 mm"."""


class Statement(NamedTuple):
    line: int
    text: str
    """The whole line."""
    said: str
    """The unit or scale, as it is written."""
    kind: str
    """As in `units.UNITS`, or "%", "scale" or "2a"."""
    is_measure: bool = False
    """Whether it follows a number, as in "W = 4 in", and so only hints at the columns' unit."""

    @property
    def scale(self) -> float:
        return understand(f"({self.said.lstrip('([')})").scale


def statements_in(remarks: Sequence[tuple[int, str]]) -> list[Statement]:
    """From the lines' numbers and texts. What several lines say counts only in the first."""
    first: dict[tuple[str, bool], Statement] = {}
    for statement in _all_statements(remarks):
        first.setdefault((statement.said, statement.is_measure), statement)
    return list(first.values())


def _all_statements(remarks: Sequence[tuple[int, str]]) -> Iterator[Statement]:
    room = _MOST_CHARACTERS
    for line, text in remarks:
        text = re.sub(r'"([^"]*)"', r"\1", text[:room])
        room -= len(text)
        if PERCENT.search(text) or re.search(r"100 ?% ?(=|is\b)", text):
            yield Statement(line, text, "%", "%")
        for kind, pattern in (("scale", _SCALE), ("2a", _WHOLE_LENGTH)):
            yield from (Statement(line, text, found[0], kind) for found in pattern.finditer(text))
        yield from _units_in(line, text)


def _units_in(line: int, text: str) -> Iterator[Statement]:
    """The longest run of words that is a unit wins, so that the m of "MPa m^0.5" is no length."""
    words = list(_WORD.finditer(text))
    end = 0
    for index, first in enumerate(words):
        for last in reversed(words[index : index + _MOST_WORDS] if first.start() >= end else []):
            said = text[first.start() : last.end()].rstrip(".")
            kind = units.kind_of(said)
            before, after = text[: first.start()][-40:], text[last.end() :]
            if not kind or (kind == "moment" and last is not first) or _is_only_a_word(said, before, after):
                continue
            said += ")" * (said.count("(") - said.count(")"))
            yield Statement(line, text, said, kind, is_measure=before.rstrip()[-1:].isdigit())
            end = last.end()
            break


def _is_only_a_word(said: str, before: str, after: str) -> bool:
    if said.lower() not in _ALSO_WORDS:
        return False
    is_preposition = said.lower() == "in" and re.match(r" +(?!and\b)[^\s,;)\]]", after)
    return bool(is_preposition or re.match(r" ?=|\(", after) or not _BEFORE_UNIT.search(before))
