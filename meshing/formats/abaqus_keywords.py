"""Split an Abaqus or CalculiX deck into keywords, each with its options and data lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...model.errors import InputError
from .abaqus_parameters import Parameters
from .deck_text import DeckFiles, Line, missing_file, padded, quoted, real, whole

_FIELD = re.compile(r'(?:^|,)((?:"[^"]*"|[^,])*)')
# A keyword's line that ends in a comma goes on only if options follow: many decks have a stray comma before the data.
_OPTIONS = re.compile(r"\s*([a-z][a-z ]*=|(generate|internal|unsorted|shift|pole|two ?step|singular)\s*(,|$))", re.I)
_TAKE_INPUT = {"NODE", "ELEMENT", "NSET", "ELSET"}
_END_OF_GEOMETRY = {"ENDASSEMBLY", "STEP"}


@dataclass
class Keyword:
    name: str
    """In capitals and without blanks, as are the options' names."""
    options: dict[str, str]
    line: Line
    """The line being read, for messages."""
    parameters: Parameters
    data: list[Line] = field(default_factory=list)

    def option(self, name: str, default: str | None = None) -> str:
        value = self.parameters.substitute(self.options.get(name, "")) or default
        if value is None:
            raise InputError("", f"*{self.name} needs {name}=")
        return value

    def rows(self) -> Iterator[list[str]]:
        """The fields of each data line. A trailing comma leaves a blank one."""
        for line in self.data:
            self.line = line
            yield _fields(self.parameters.substitute(line.text))

    def two_rows(self) -> list[list[str]]:
        """The first two, where one that is left out is empty."""
        return [*self.rows(), [], []][:2]

    def refuse_options(self, *names: str) -> None:
        for name in names:
            if name in self.options:
                raise not_read(f"*{self.name}, {name}")


def not_read(what: str) -> InputError:
    fix = "import the deck into Abaqus/CAE and write it out again, which lists every node and element"
    return InputError("", f"{what} is not read, and could change the part; {fix}")


def vectors(row: list[str], count: int) -> np.ndarray:
    """The first `count` points on a data line."""
    return np.array([real(text) for text in padded(row, 3 * count)]).reshape(count, 3)


def wholes(row: list[str], *defaults: int | None) -> list[int]:
    return [whole(text, default) for text, default in zip(padded(row, len(defaults)), defaults)]


def read_keywords(files: DeckFiles) -> list[Keyword]:
    keywords: list[Keyword] = []
    _read_file(files, (files.deck,), keywords, Parameters())
    for keyword in keywords:
        if keyword.name == "PARAMETER":  # they hold for the whole deck, wherever they stand
            for line in keyword.data:
                keyword.parameters.define(line.text)
    return keywords


def _read_file(files: DeckFiles, parents: tuple[Path, ...], keywords: list[Keyword], parameters: Parameters) -> None:
    """An included file stands in its line's place, so it may hold only data for the keyword before it."""
    for line in _joined_lines(files.lines(parents[-1])):
        if not line.text.startswith("*"):
            if keywords:
                keywords[-1].data.append(line)
            continue
        name, *options = _fields(line.text[1:])
        pairs = (option.partition("=") for option in options)
        keyword = Keyword(_squeezed(name), {_squeezed(key): value.strip() for key, _, value in pairs}, line, parameters)
        if keyword.name != "INCLUDE":
            keywords.append(keyword)
        if keyword.name == "INCLUDE" or (keyword.name in _TAKE_INPUT and "INPUT" in keyword.options):
            file_name = keyword.options.get("INPUT", "")
            if path := files.find(file_name, line, parents):
                _read_file(files, (*parents, path), keywords, parameters)
            elif any(earlier.name in _END_OF_GEOMETRY for earlier in keywords):
                files.warnings.append(f"{quoted(file_name)} is missing, but is included only after the geometry.")
            else:
                raise missing_file(file_name, line)


def _joined_lines(lines: list[Line]) -> list[Line]:
    """Without comments, and with each keyword's options on one line."""
    joined: list[Line] = []
    is_open = False
    for line in lines:
        text = line.text.strip()
        if text.startswith("**"):
            continue
        if is_open and _OPTIONS.match(text):
            joined[-1] = joined[-1]._replace(text=joined[-1].text + text)
        else:
            joined.append(Line(text, line.number, line.file))
        is_open = text.endswith(",") and joined[-1].text.startswith("*")
    return joined


def _fields(text: str) -> list[str]:
    if '"' in text:
        return [part.strip().replace('"', "") for part in _FIELD.findall(text)]
    return [part.strip() for part in text.split(",")]


def _squeezed(text: str) -> str:
    return "".join(text.split()).upper()
