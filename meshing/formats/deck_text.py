"""The lines, numbers and included files of a deck, whichever program it is for."""

import os
import re
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from ...model.errors import InputError
from ...model.text import decode, find_file, read_bytes

# Far more than a plate's deck needs. They bound the time spent on a wrong one.
MAX_BYTES = 100_000_000
MAX_FILES = 1000
MAX_DEPTH = 20
MAX_NUMBER = 1e30  # its powers can't overflow

_MAX_QUOTED = 40  # characters
_FORTRAN_NUMBER = re.compile(r"([+-]?(?:\d+\.\d*|\.\d+|\d+))(?:[DE]([+-]?\d+)|([+-]\d+))", re.IGNORECASE)


class Line(NamedTuple):
    text: str
    number: int
    file: str
    """The included file's name, or "" in the deck itself."""

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.file}, line {self.number}" if self.file else f"line {self.number}", cause)


class DeckFiles:
    """Opens a deck and the files that it includes, within limits on them all."""

    def __init__(self, deck: Path) -> None:
        self.deck = deck
        self.warnings: list[str] = []
        self._bytes = 0
        self._count = 0

    def lines(self, path: Path) -> list[Line]:
        """Those that aren't blank."""
        name = "" if path == self.deck else path.name
        try:
            data = read_bytes(path, MAX_BYTES)
            self._bytes += len(data)
            self._count += 1
            if self._bytes > MAX_BYTES or self._count > MAX_FILES:
                raise InputError("", f"takes the deck past the limit of {MAX_BYTES / 1e6:g} MB or {MAX_FILES:,} files")
            texts = decode(data, "").split("\n")
        except InputError as error:
            raise InputError(name, error.cause) from None
        return [Line(text, number, name) for number, text in enumerate(texts, 1) if text.strip()]

    def find(self, name: str, line: Line, parents: tuple[Path, ...]) -> Path | None:
        """The file that a line of the last of `parents` names. A solver looks in the deck's own folder."""
        path = self._first_file(self.deck.parent / name, parents[-1].parent / name)
        if path is None and (path := self._first_file(self.deck.parent / PureWindowsPath(name).name)):
            self.warnings.append(f"{quoted(name)} is not there, so {path.name} beside the deck is read in its place.")
        if path and (len(parents) > MAX_DEPTH or any(map(path.samefile, parents))):
            raise line.error(f"{quoted(name)} includes itself, or lies more than {MAX_DEPTH} files deep")
        return path

    @staticmethod
    def _first_file(*paths: Path) -> Path | None:
        return next((path for path in map(find_file, paths) if os.path.isfile(path)), None)


def missing_file(name: str, line: Line) -> InputError:
    return line.error(f"the included file {quoted(name)} is missing; put it beside the deck, or take the line out")


def real(text: str) -> float:
    """A number as Fortran reads it, such as 1.5D3 or 1.5-3. A blank is 0."""
    try:
        value = float(text or 0)
    except ValueError:
        match = _FORTRAN_NUMBER.fullmatch(text)
        if not match:
            raise InputError("", f"{quoted(text)} is not a number") from None
        value = float(f"{match[1]}e{match[2] or match[3]}")
    if not abs(value) < MAX_NUMBER:
        raise InputError("", f"{quoted(text)} is not a finite number of a sensible size")
    return value


def whole(text: str, default: int | None = None) -> int:
    """A whole number. A blank is `default`, if there is one."""
    if not text and default is not None:
        return default
    try:
        return int(text)
    except ValueError:
        value = real(text)
    if not text or not value.is_integer():
        raise InputError("", f"{quoted(text)} is not a whole number" if text else "a number is missing")
    return int(value)


def padded(fields: list[str], count: int) -> list[str]:
    """The first `count` fields, with blanks for those that are left off."""
    return (fields + [""] * count)[:count]


def quoted(text: str) -> str:
    return repr(text if len(text) <= _MAX_QUOTED else "..." + text[-_MAX_QUOTED:])
