"""A file's columns of numbers, which record how they are used, so that every result can say how its files were read."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .. import units
from ..errors import InputError
from ..fields import short_repr
from .headings import Heading, Meaning, likeness, normalised, understand
from .remarks import Statement

HOW_TO_NAME = "name the columns with `file` and `columns` (--column in fit and verify)"

_OUR_UNITS = {"length": "mm", "stress intensity": "MPa√m"}
_NO_UNIT = re.compile(r"|1|none|nd|(dimension|unit)less|nondim\w*|normali[sz]ed|factor|mmmm|inin", re.I)
_MOST_LISTED = 6
_ROUNDING = 0.01
"""Columns whose ratio varies by less than this say the same, as a and a/W do when they are rounded."""


class Reading(NamedTuple):
    """How a file was read, in one line, and the reasons to doubt that."""

    note: str
    warnings: tuple[str, ...] = ()
    stated: tuple[tuple[str, str, str], ...] = ()
    """A kind of quantity whose unit is still open, a remark's unit for it, and the warning if the two differ."""

    def in_units(self, used: Mapping[str, str]) -> "Reading":
        """The same, once the unit is known for each of these kinds of quantity."""
        doubts = [
            warning
            for kind, unit, warning in self.stated
            if kind in used and not math.isclose(_size_of(unit, kind), units.factor(used[kind], kind))
        ]
        still_open = tuple(stated for stated in self.stated if stated[0] not in used)
        return Reading(self.note, tuple(dict.fromkeys([*self.warnings, *doubts])), still_open)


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
    is_in_percent: bool = False
    """Whether its heading or its cells say so."""

    def __str__(self) -> str:
        return short_repr(self.text) if self.text else f"column {self.number}"

    @property
    def has_unit(self) -> bool:
        """Whether its heading gives anything but a way of saying that it has no unit."""
        return not _NO_UNIT.fullmatch(re.sub(r"[-–—\s./_#]", "", self.heading.unit))

    @property
    def counts_up(self) -> bool:
        """Whether it rises by one in every row, as row numbers do."""
        return len(self.values) > 1 and bool((np.diff(self.values) == 1).all())

    @property
    def is_ambiguous(self) -> bool:
        """Whether its meaning rests on a name that often means something else, or its cycles could be row numbers."""
        meaning = self.heading.meaning
        if self.named or not meaning:
            return False
        has_weak_name = re.fullmatch(meaning.ambiguous, normalised(self.heading.name))
        return bool(has_weak_name) or (meaning.kind == "cycles" and self.counts_up)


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
    statements: list[Statement] = field(default_factory=list)
    uses: dict[Column, str] = field(default_factory=dict)
    kinds: dict[Column, str] = field(default_factory=dict)
    """The kind of quantity, or "load", in each used column that a unit or a scale could be meant for."""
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
        return sorted(found, key=lambda own: (own.is_ambiguous, meanings.index(own.heading.meaning), own.heading.rank))

    def choose(self, candidates: Sequence[Column]) -> Column | None:
        """The first of them, with a warning if another could be meant and says something else."""
        if not candidates:
            return None
        chosen, *others = candidates
        if any(other.heading == chosen.heading for other in others):
            raise self.error(f"has several columns named {chosen}; keep one, or {HOW_TO_NAME}")
        rivals = [other for other in others if not _restates(other, chosen)]
        rivals += [other for other in self.columns if other not in self.uses and _could_replace(other, chosen)]
        if rivals:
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
        meaning, unit = column.heading.meaning, self.unit_of(column)
        assert meaning
        self.kinds[column] = meaning.kind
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
        unit = "inches" if units.canonical_name(unit) == "in" else unit or _OUR_UNITS.get(meaning.kind, "")
        return size * self.as_written(column, f"{use} in {unit}" if unit else use, gaps=gaps)

    def unit_of(self, column: Column) -> str:
        """The unit in its heading, if any. A quantity that needs one can't be said to have none."""
        unit, meaning = column.heading.unit, column.heading.meaning
        if unit and not column.has_unit and meaning and meaning.kind not in ("", "cycles"):
            cause = f"{column} is said to have no unit, but {meaning.label} is a {meaning.kind}"
            raise self.error(f"{cause}; give its unit or its true name in the header, or {HOW_TO_NAME}")
        return unit if column.has_unit else ""

    def scale_of(self, column: Column) -> float:
        """The power of ten in its heading. Nobody counts cycles in thousandths, so theirs is clear either way."""
        heading = column.heading
        if heading.meaning and heading.meaning.kind == "cycles":
            return max(heading.scale, 1 / heading.scale)
        if not heading.scale_is_clear:
            cause = f"{column} could be multiplied or divided by {heading.scale:g}"
            raise self.error(f"{cause}; put the scale with the unit, as in 'a (1e-3 m)', or {HOW_TO_NAME}")
        return heading.scale

    def reading(self, default_units: Mapping[str, str] = _OUR_UNITS) -> Reading:
        """What has been used so far, and what hasn't. `default_units` are those of the columns that give none."""
        by_use: dict[str, list[Column]] = {}
        for column in self.columns:
            by_use.setdefault(self.uses.get(column, ""), []).append(column)
        unused = by_use.pop("", [])
        parts = [f"{listed(columns)} as {use}" for use, columns in by_use.items()]
        parts += [f"not used: {listed(unused)}"] if unused else []
        rows = f"{len(self.lines):,} rows" if len(self.lines) > 1 else "1 row"
        name, warnings, stated = Path(self.file).name, list(self.warnings), []
        for statement in self.statements:
            if columns := [column for column in self.kinds if self._may_be_for(statement, column)]:
                taken = " and ".join(dict.fromkeys(self.uses[column] for column in columns))
                warning = (
                    f"{name}: line {statement.line}, {short_repr(statement.text)}, names {short_repr(statement.said)}, "
                    f"which is not applied: {listed(columns)} is taken as {taken}. "
                    f"Give the unit or scale in the header, or {HOW_TO_NAME}."
                )
                kind = self.kinds[columns[0]]
                if statement.kind in units.UNITS and kind in units.UNITS:
                    stated.append((kind, statement.said, warning))
                else:
                    warnings.append(warning)
        return Reading(f"Read {name}, {rows}: {'; '.join(parts)}.", tuple(warnings), tuple(stated)).in_units(
            default_units
        )

    def _may_be_for(self, statement: Statement, column: Column) -> bool:
        """Whether a remark could say something about a used column that no heading has said."""
        heading, kind = column.heading, self.kinds[column]
        label = heading.meaning.label if heading.meaning else ""
        if statement.kind == "scale":
            applied = {abs(math.log10(own.heading.scale)) for own in self.kinds} - {0}
            is_for_kind = kind == "cycles" or "cyc" not in statement.said.lower()
            return is_for_kind and not column.named and abs(math.log10(statement.scale)) not in applied
        if statement.kind == "2a":
            return label == "a" and not column.named and not re.search("half|semi|^a|a$", normalised(heading.name))
        if statement.kind == "%":
            is_settled = column.has_unit or column.is_in_percent or (column.named and heading.unit)
            return not is_settled and (kind == "load" or label.endswith("/W"))
        if heading.unit or kind == "cycles":
            return False
        if statement.kind == kind or statement.is_measure:
            return statement.kind == kind
        if kind == "load":
            return statement.kind in ("stress", "force", "moment") or not (column.text or statement.kind == "cycles")
        # Part of a unit, as in "da/dN (m)" and "Units: mm, MPa", counts if no remark gives the whole.
        is_part = (kind, statement.kind) in (("growth rate", "length"), ("stress intensity", "stress"))
        is_about_it = re.search(r"unit|k\b|da/?dn|rate", statement.text, re.I)
        return bool(is_part and is_about_it) and all(other.kind != kind for other in self.statements)


def listed(columns: Iterable[Column]) -> str:
    names = list(map(str, columns))
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def _size_of(unit: str, kind: str) -> float:
    """Unlike `units.factor`, this refuses no spelling: a remark is never an error."""
    return units.UNITS[kind].get(units.canonical_name(unit), math.nan)


def _could_replace(other: Column, chosen: Column) -> bool:
    """Whether a heading that isn't understood is like the chosen one's meaning, or the choice was a weak one."""
    meaning = chosen.heading.meaning
    if not meaning or chosen.named or other.heading.meaning or not other.text:
        return False
    is_like = likeness(other.heading, meaning) and units.kind_of(other.heading.unit) in ("", meaning.kind)
    return bool(is_like) or (chosen.is_ambiguous and not other.counts_up)


def _restates(other: Column, chosen: Column) -> bool:
    """Whether a column is the chosen one in other terms: as 2a, as a/W, or in another unit."""
    terms = [(column.heading.meaning, column.heading.unit, column.heading.scale) for column in (other, chosen)]
    with np.errstate(all="ignore"):
        ratio = np.nansum(other.values) / np.nansum(chosen.values) if terms[0] != terms[1] else 1.0
        return np.allclose(other.values, ratio * chosen.values, rtol=_ROUNDING, equal_nan=True)
