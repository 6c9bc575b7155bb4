"""Text and tables for the terminal."""

import numbers
import sys
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

from ...model.plain_text import printable

_EXPONENT_FROM = 1e13
"""A longer row of digits is harder to read than a power of ten."""


def one_line(text: str) -> str:
    """The user's text without the control characters that would steer a terminal."""
    return "".join(" " if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in text)


def cell_text(value: Any) -> str:
    """Five significant figures, or every digit of a large count; a dash for a gap."""
    if value is None or value != value:
        return "-"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return one_line(str(value))
    number = float(value) + 0.0  # no minus on a zero
    whole_from = 1e3 if number.is_integer() else 1e4  # from 1e4 on, five figures leave no decimals
    return f"{number:,.0f}" if whole_from <= abs(number) < _EXPONENT_FROM else f"{number:.5g}"


def evenly_spaced_indices(count: int, most: int) -> list[int]:
    """At most `most` evenly spaced indices below `count`, with the first and the last."""
    if count <= most:
        return list(range(count))
    return [round(i * (count - 1) / (most - 1)) for i in range(most)]


def row_count(columns: Mapping[str, Any]) -> int:
    return len(next(iter(columns.values()), ()))


def text_table(columns: Mapping[str, Any], most: int = 12) -> str:
    """Right-aligned columns for standard output, thinned to `most` rows. A heading's unit follows a line break."""
    rows = evenly_spaced_indices(row_count(columns), most)
    heading_height = max((heading.count("\n") + 1 for heading in columns), default=0)
    aligned_columns = []
    for heading, values in columns.items():
        cells = [one_line(line) for line in heading.split("\n")]
        cells += [""] * (heading_height - len(cells))
        cells += [cell_text(values[row]) for row in rows]
        cells = [printable(cell) for cell in cells]  # now, since spelling a symbol out widens its column
        width = max(map(len, cells))
        aligned_columns.append([cell.rjust(width) for cell in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*aligned_columns))


@contextmanager
def plain_text_streams() -> Iterator[None]:
    """Inside, standard output and standard error spell out the symbols that their encodings lack."""
    with redirect_stdout(_spelling_out(sys.stdout)), redirect_stderr(_spelling_out(sys.stderr)):
        yield


def _spelling_out(stream: TextIO | None) -> TextIO | None:
    """A program without a console has None for a stream."""
    return None if stream is None else cast(TextIO, _PlainTextStream(stream))


class _PlainTextStream:
    """A stream that passes what is written through `printable`."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(printable(text, self._stream))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
