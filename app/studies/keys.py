"""Set dotted keys, such as "crack.a" or "body.holes[2].radius", in a case or in a case file's table."""

import dataclasses
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from ...model.bodies.body import Body
from ...model.errors import InputError
from ...model.fields import Checked, key_of, match, number, under
from ...model.loads import Load
from ..case import Case

LOAD_FACTOR = "load_factor"
"""The one key that no case has: it multiplies every load that cycles."""

Trail = tuple[str | int, ...]

_MAGNITUDES = (
    *("force", "traction", "traction_end", "pressure", "crack_pressure", "body_force"),
    *("tension", "bending"),
)
_PLACES = {"at", "along", "pin", "angle", "steady"}
_DRAWING_KEYS = {"file", "layer", "unit"}


def changed(case: Case | Mapping[str, Any], values: Mapping[str, Any]) -> Any:
    """The case as a table with these values set. They are set together, since one may fit only with another."""
    for key, value in values.items():
        if key != LOAD_FACTOR:
            with under(key):
                case = _with(case, _trail(key), value)
    return case


def is_numbers(values: Iterable[Any]) -> bool:
    """Whether these are bare numbers or lists of them, which name no file."""
    return all(type(each) in (int, float) or (type(each) in (list, tuple) and is_numbers(each)) for each in values)


def with_values(case: Case, values: Mapping[str, Any]) -> Case:
    if all(type(value) in (int, float) for value in values.values()):
        with suppress(InputError, LookupError):  # the long way round says what is wrong
            numbers = [(_trail(key), value) for key, value in values.items() if key != LOAD_FACTOR]
            return with_load_factor(_renumbered(case, numbers), values)
    return with_load_factor(Case.parse(changed(case, values)), values)


def _renumbered(holder: Any, numbers: list[tuple[Trail, Any]]) -> Any:
    """A checked copy in which only the new numbers are parsed: a quick run takes less time than parsing its case."""
    if type(holder) is tuple:
        return _renumbered(holder[0], numbers), *holder[1:]
    if not isinstance(holder, Checked):
        raise LookupError
    fields, copy = _fields(holder), object.__new__(type(holder))
    state, deeper = {field.name: getattr(holder, field.name) for field in fields.values()}, defaultdict(list)
    for (head, *rest), value in numbers:
        if rest:
            deeper[fields[str(head)].name].append((tuple(rest), value))
        else:
            state[fields[str(head)].name] = fields[str(head)].metadata["parse"](value)
    vars(copy).update(state | {name: _renumbered(state[name], inner) for name, inner in deeper.items()})
    copy.check()
    return copy


def with_load_factor(case: Case, values: Mapping[str, Any]) -> Case:
    if LOAD_FACTOR not in values:
        return case
    with under(LOAD_FACTOR):
        factor = number(above=0)(values[LOAD_FACTOR])
        if not _scalable(case):
            raise InputError("", "scales forces and stresses only; vary this case's loads by their own keys")
    loads = tuple(load if load.is_steady else _scaled(load, factor) for load in case.loads)
    return _renumbered(case, [(("load",), loads)])


def is_proportional(case: Case) -> bool:
    """Whether K is in proportion to the level of `load_pattern`."""
    return _scalable(case) and not any(load.is_steady for load in case.loads)


def _scalable(case: Case) -> bool:
    """Whether all that cycles is a force or a stress."""
    return not any(any(support.displacement) for support in case.supports) and all(
        load.is_steady or load.given() <= {*_MAGNITUDES, *_PLACES} for load in case.loads
    )


def _magnitudes(load: Load) -> dict[str, Any]:
    return {key: value for key in _MAGNITUDES if (value := getattr(load, key)) is not None}


def load_pattern(case: Case) -> tuple[float, tuple]:
    """The size of the largest force or stress, and all else about them: the same for loads in proportion."""
    named = [_magnitudes(load) for load in case.loads]
    values = [x for each in named for value in each.values() for x in (value if isinstance(value, tuple) else (value,))]
    level = max(map(abs, values), default=0.0)
    places = [(load.at, load.along, load.pin, load.angle, *each) for load, each in zip(case.loads, named)]
    return level, (*places, *(round(value / (level or 1), 11) for value in values))


def _scaled(load: Load, factor: float) -> Load:
    values: dict[str, Any] = {
        key: tuple(factor * x for x in value) if isinstance(value, tuple) else factor * value
        for key, value in _magnitudes(load).items()
    }
    return _renumbered(load, [((key,), value) for key, value in values.items()])


@cache
def _trail(key: str) -> Trail:
    if len(key) > 200 or not re.fullmatch(r"\w+(\[[1-9]\d*\])*(\.\w+(\[[1-9]\d*\])*)*", key):
        raise InputError("", "is not a key such as 'crack.a' or 'load[2].force'; lists count from 1")
    return tuple(name or int(index) - 1 for index, name in re.findall(r"\[(\d+)\]|(\w+)", key))


def _with(holder: Any, trail: Trail, value: Any) -> Any:
    """A copy of `holder` with `value` at the end of `trail`. Objects on the way become tables, to be parsed again."""
    if not trail:
        return value
    head, rest = trail[0], trail[1:]
    if isinstance(holder, list | tuple):
        items = list(holder) or [{}]
        index, rest = (head, rest) if isinstance(head, int) else (0, trail)
        if index >= len(items):
            raise InputError("", f"the list has {len(items)} entries, not {index + 1}")
        items[index] = _with(items[index], rest, value)
        return items
    if head == 0 and (holder is None or isinstance(holder, Mapping)):  # a lone table stands for a list of one
        return _with([holder or {}], trail, value)
    if isinstance(head, int) or not (holder is None or isinstance(holder, Mapping | Checked)):
        raise InputError("", f"goes into a value that has no {'entries' if isinstance(head, int) else 'keys'}")
    table = _Table.of(holder)
    key = table.spelling(head)
    if key in _DRAWING_KEYS and table.fields and table.get("file") is not None:
        for drawn in ("outline", "holes", "places"):  # they came from the old drawing
            table.pop(drawn, None)
    table[key] = _with(table.get(key), rest, value)
    return table


class _Table(dict):
    """A table of keys that remembers the fields of the object it came from, if any."""

    fields: Mapping[str, dataclasses.Field] | None = None

    @classmethod
    def of(cls, holder: Any) -> "_Table":
        if isinstance(holder, Checked):
            values = ((key, getattr(holder, field.name), field.default) for key, field in _fields(holder).items())
            table = cls((key, value) for key, value, default in values if value is not default and value != default)
            if isinstance(holder, Body):
                table["kind"] = holder.kind
            table.fields = _fields(holder)
        else:
            table = cls(holder or {})
            table.fields = getattr(holder, "fields", None)
        return table

    def spelling(self, written: str) -> str:
        """The key that `written` means here. One that is unknown stays as it is, for the parser to name."""
        known = self.fields or self
        try:
            return written if written in known else match(written, known, "key")
        except InputError:
            return written


_FIELDS: dict[type, dict[str, dataclasses.Field]] = {}


def _fields(holder: Checked) -> dict[str, dataclasses.Field]:
    if type(holder) not in _FIELDS:
        _FIELDS[type(holder)] = {key_of(field): field for field in dataclasses.fields(holder) if field.init}
    return _FIELDS[type(holder)]
