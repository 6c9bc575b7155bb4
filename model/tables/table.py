"""A file's columns of numbers, which record how they are used, so that every result can say how its files were read."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .. import units
from ..errors import InputError
from ..fields import short_repr
from .headings import Heading, Meaning, normalised, understand

HOW_TO_NAME = "name the columns with `file` and `columns` (--column in fit and verify)"

_OUR_UNITS = {"length": "mm", "stress intensity": "MPa√m"}
_NO_UNIT = re.compile(r"|1|none|nd|(dimension|unit)less|nondim\w*|normali[sz]ed|factor|mmmm|inin")
_MOST_LISTED = 6
_ROUNDING = 0.01
"""Columns whose ratio varies by less than this say the same, as a and a/W do when they are rounded."""


class Reading(NamedTuple):
    """How a file was read, in one line, and the reasons to doubt that."""

    note: str
    warnings: tuple[str, ...] = ()


@dataclass(eq=False)
class Column:
    number: int
    """Its place in the file, from 1."""
    text: str
    """Its heading as the file has it, or ""."""
    heading: Heading
    values: np.ndarray
    """As they are written, with nan for an empty cell."""
    named: str = ""
    """The heading that the user gave it instead."""
    fault: InputError | None = None
    """A cell such as #N/A, which matters only if the column is used."""

    def __str__(self) -> str:
        return short_repr(self.text) if self.text else f"column {self.number}"

    @property
    def has_unit(self) -> bool:
        """Whether its heading gives anything but a way of saying that it has no unit."""
        return self.heading.unit == "%" or not _NO_UNIT.fullmatch(normalised(self.heading.unit))


@dataclass(eq=False)
class Table:
    file: str
    columns: list[Column]
    lines: Sequence[int]
    """Each row's line number in the file."""
    titles: list[str]
    """The text above the data, if none of it is a header."""
    without_numbers: list[Column] = field(default_factory=list)
    """The columns that hold only words, or nothing."""
    uses: dict[Column, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def error(self, cause: str, row: int | None = None) -> InputError:
        """An error about this file, or about the line of one row."""
        return InputError("" if row is None else f"line {self.lines[row]}", cause, self.file)

    def lacks(self, wanted: str) -> InputError:
        return self.error(f"needs {wanted}, but has {listed(self.columns)}; change the header, or {HOW_TO_NAME}")

    def warn(self, doubt: str) -> None:
        self.warnings.append(f"{Path(self.file).name}: {doubt}.")

    @property
    def has_header(self) -> bool:
        return any(column.text or column.named for column in self.columns)

    def called(self, name: str | int, by_number: bool = True) -> Column:
        """The column with this heading, whatever its letter case, spacing or unit; or else with this number."""
        written = str(name)
        wanted = normalised(written)
        for found in (
            [column for column in self.columns if (column.named or column.text) == name],
            [column for column in self.columns if by_number and str(column.number) == written],
            [column for column in self.columns if wanted and normalised(column.named or column.text) == wanted],
            [col for col in self.columns if wanted and normalised(understand(col.named or col.text).name) == wanted],
        ):
            if len(found) > 1:
                numbers = ", ".join(str(column.number) for column in found[:_MOST_LISTED])
                raise self.error(f"has {len(found)} columns named {short_repr(name)}; choose one by number: {numbers}")
            if found:
                return found[0]
        raise self.error(f"has no column of numbers {short_repr(name)}; it has {listed(self.columns)}")

    def meaning(self, *meanings: Meaning) -> list[Column]:
        """The columns with any of these meanings, the likeliest first. Any that the user named displace the others."""
        found = [column for column in self.columns if column.heading.meaning in meanings]
        found = [column for column in found if column.named] or found
        return sorted(found, key=lambda column: (meanings.index(column.heading.meaning), column.heading.rank))

    def choose(self, candidates: Sequence[Column]) -> Column | None:
        """The first of them, with a warning if another could be meant and says something else."""
        if not candidates:
            return None
        chosen, *others = candidates
        if any(other.heading == chosen.heading for other in others):
            raise self.error(f"has several columns named {chosen}; keep one, or {HOW_TO_NAME}")
        if rivals := [other for other in others if not _restates(other, chosen)]:
            self.warn(f"{chosen} is used, though {listed(rivals)} could be meant; to choose, {HOW_TO_NAME}")
        return chosen

    def as_written(self, column: Column, use: str, *, gaps: bool = False) -> np.ndarray:
        """The column's numbers, noted as serving for `use`. An empty cell is an error, unless `gaps` allows it."""
        if column.fault:
            raise InputError(column.fault.key, column.fault.cause, self.file)
        is_empty = np.isnan(column.values)
        if not gaps and is_empty.any():
            raise self.error(f"{column} has an empty cell", int(is_empty.argmax()))
        self.uses[column] = use
        return column.values

    def take(self, column: Column, *, gaps: bool = False) -> np.ndarray:
        """A column that has a meaning, in our own unit."""
        meaning, unit = column.heading.meaning, column.heading.unit if column.has_unit else ""
        assert meaning
        size = self.scale_of(column)
        use = meaning.label + (f" times {size:g}" if size != 1 else "")
        if unit == "%" and not meaning.kind:
            size /= 100
        elif unit and not meaning.kind and not units.kind_of(unit):
            self.warn(f"{short_repr(unit)} in the heading {column} isn't understood; it is read as {meaning.label}")
        elif unit:
            try:
                size *= units.factor(unit, meaning.kind)
            except InputError as error:
                raise self.error(f"{column}: {error.cause}; change the header, or {HOW_TO_NAME}") from None
        unit = "inches" if unit == "in" else unit or _OUR_UNITS.get(meaning.kind, "")
        return size * self.as_written(column, f"{use} in {unit}" if unit else use, gaps=gaps)

    def scale_of(self, column: Column) -> float:
        """The power of ten in its heading. Nobody counts cycles in thousandths, so theirs is clear either way."""
        heading = column.heading
        if heading.meaning and heading.meaning.kind == "cycles":
            return max(heading.scale, 1 / heading.scale)
        if not heading.scale_is_clear:
            cause = f"{column} could be multiplied or divided by {heading.scale:g}"
            raise self.error(f"{cause}; put the scale with the unit, as in 'a (1e-3 m)', or {HOW_TO_NAME}")
        return heading.scale

    def reading(self) -> Reading:
        """What has been used so far, and what hasn't."""
        by_use: dict[str, list[Column]] = {}
        for column in self.columns:
            by_use.setdefault(self.uses.get(column, ""), []).append(column)
        unused = by_use.pop("", [])
        parts = [f"{listed(columns)} as {use}" for use, columns in by_use.items()]
        parts += [f"not used: {listed(unused)}"] if unused else []
        rows = f"{len(self.lines):,} rows" if len(self.lines) > 1 else "1 row"
        return Reading(f"Read {Path(self.file).name}, {rows}: {'; '.join(parts)}.", tuple(self.warnings))


def listed(columns: Iterable[Column]) -> str:
    names = list(map(str, columns))
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def _restates(other: Column, chosen: Column) -> bool:
    """Whether a column is the chosen one in other terms: as 2a, as a/W, or in another unit."""
    terms = [(column.heading.meaning, column.heading.unit, column.heading.scale) for column in (other, chosen)]
    with np.errstate(all="ignore"):
        ratio = np.nansum(other.values) / np.nansum(chosen.values) if terms[0] != terms[1] else 1.0
        return np.allclose(other.values, ratio * chosen.values, rtol=_ROUNDING, equal_nan=True)
