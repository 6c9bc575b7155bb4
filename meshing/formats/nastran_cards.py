"""Split a Nastran deck's bulk data into cards, whether in small, large or free field."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .deck_text import DeckFiles, Line, missing_file, padded

SMALL_FIELD = 8  # characters; so are a line's first and last fields in large field
DATA_END = 72  # the column after which only a continuation's mark stands

_INCLUDE = re.compile(r"\s*INCLUDE\b\s*(.*)", re.IGNORECASE)
_BEGIN = re.compile(r"\s*BEGIN\b\s*(.*)", re.IGNORECASE)


@dataclass
class Card:
    name: str
    fields: list[str]
    """From the second field on, without the continuations' marks."""
    line: Line
    mark: str
    """That of the continuation which the last line asks for."""
    is_in_order: bool = True
    """Whether each continuation has the mark that the line before asked for."""


def read_cards(files: DeckFiles) -> list[Card]:
    cards: list[Card] = []
    for line in _bulk_lines(files):
        head, fields, mark = _split(line.text)
        if head.startswith("="):
            raise line.error("cards that repeat others with = are not read; use the sorted echo, from ECHO = PUNCH")
        if head and head[0] not in "+*":
            cards.append(Card(head.rstrip("* "), fields, line, mark))
        elif cards:
            card = cards[-1]
            card.is_in_order &= _may_continue(card.mark, head)
            card.fields += fields
            card.mark = mark
    return cards


def _may_continue(mark: str, head: str) -> bool:
    """A mark's first column doesn't count, and a blank mark matches any."""
    asked, given = mark.lstrip("+* "), head.lstrip("+* ")
    return not (asked and given) or given in (asked, asked[1:])


def _split(text: str) -> tuple[str, list[str], str]:
    """A line's first field, its data fields, and its last."""
    text = text.upper()
    if "," in text[:DATA_END]:
        head, *fields = map(str.strip, text.split(","))
        count = 4 if "*" in head else 8
        if len(fields) > count + 1 or (len(fields) > count and re.fullmatch(r"[+-]?\d*\.\d*|\d+", fields[-1])):
            return head, fields, ""  # a long line runs on without marks
        if fields[-1].startswith("+") and not re.match(r"\+[\d.]", fields[-1]):
            return head, padded(fields[:-1], count), fields[-1]
        return head, padded(fields, count), "".join(fields[count:])
    text = text.expandtabs(SMALL_FIELD)
    head = text[:SMALL_FIELD].strip()
    width = 2 * SMALL_FIELD if "*" in head else SMALL_FIELD
    fields = [text[start : start + width].strip() for start in range(SMALL_FIELD, DATA_END, width)]
    return head, fields, text[DATA_END : DATA_END + SMALL_FIELD].strip()


def _bulk_lines(files: DeckFiles) -> list[Line]:
    """Those after BEGIN BULK, or all if there is none."""
    lines: list[Line] = []
    missing = None
    has_begun = False
    for line, missing_name in _included_lines(files, (files.deck,)):
        if missing_name is not None:
            missing = missing or missing_file(missing_name, line)
        elif begin := _BEGIN.match(line.text):
            if has_begun or begin[1].strip().upper() not in ("BULK", "BULK DATA", ""):
                raise line.error("superelements and other further sections are not read; export the one part alone")
            lines, missing, has_begun = [], None, True  # what came before holds no geometry
        elif line.text.lstrip().upper().startswith("ENDDATA"):
            if line.file:
                files.warnings.append(f"ENDDATA in {line.file} ends the deck, so nothing after it is read.")
            break
        else:
            lines.append(line)
    if missing:
        raise missing
    return lines


def _included_lines(files: DeckFiles, parents: tuple[Path, ...]) -> Iterator[tuple[Line, str | None]]:
    """Each line without its comment, and with the file's name if it includes one that is missing."""
    lines = iter(files.lines(parents[-1]))
    for line in lines:
        text = line.text.partition("$")[0].rstrip()
        if include := _INCLUDE.match(text):
            name = include[1]
            while name.count("'") == 1 and (following := next(lines, None)):
                name += following.text.strip()
            name = name.split("'")[1] if "'" in name else name.strip('"')
            if path := files.find(name, line, parents):
                yield from _included_lines(files, (*parents, path))
            else:
                yield line, name
        elif text and not text.startswith(("#", "//")):  # OptiStruct's comments
            yield Line(text, line.number, line.file), None
