"""Set dotted keys, such as "crack.a" or "body.holes[2].radius", in a case or in a case file's table."""

import dataclasses
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from ...model.bodies.base import Body
from ...model.drawn import as_typed
from ...model.errors import InputError
from ...model.fields import Checked, match_name, under_key
from ..case import Case
from .copying import KeyPath, copy_with, fields_by_key
from .load_scaling import LOAD_FACTOR, with_load_factor

_MAX_KEY_LENGTH = 200
"""Far longer than any real key. It bounds the depth of `_set_in`."""
_KEYS_FROM_DRAWING = ("outline", "holes", "places", "warnings", "drawing")
"""A table can't hold all of these, so a body that becomes one is read from its drawing again."""


def with_values(case: Case, values: Mapping[str, Any]) -> Case:
    """A checked copy of the case, with these keys set. `LOAD_FACTOR` may be one of them."""
    if all(type(value) in (int, float) for value in values.values()):
        with suppress(InputError, LookupError):  # parsing the whole case, below, says what is wrong
            changes = [(_key_path(key), value) for key, value in values.items() if key != LOAD_FACTOR]
            return with_load_factor(copy_with(case, changes), values)
    return parse_with_values(case, values)


def parse_with_values(base: Case | Mapping[str, Any], values: Mapping[str, Any]) -> Case:
    """Set the keys in a case or its table, and parse it. All are set first, since one may fit only with another."""
    for key, value in values.items():
        if key != LOAD_FACTOR:
            with under_key(key):
                base = _set_in(base, _key_path(key), value)
    return with_load_factor(Case.parse(base), values)


def are_bare_numbers(values: Iterable[Any]) -> bool:
    """Whether these are all bare numbers or lists of them, which name no file."""
    for value in values:
        is_number = type(value) in (int, float)
        if not (is_number or (type(value) in (list, tuple) and are_bare_numbers(value))):
            return False
    return True


@cache
def _key_path(key: str) -> KeyPath:
    """("load", 1, "force") for "load[2].force"."""
    part = r"\w+(\[[1-9]\d*\])*"
    if len(key) > _MAX_KEY_LENGTH or not re.fullmatch(rf"{part}(\.{part})*", key):
        raise InputError("", "is not a key such as 'crack.a' or 'load[2].force'; lists count from 1")
    return tuple(int(index) - 1 if index else name for index, name in re.findall(r"\[(\d+)\]|(\w+)", key))


def _set_in(parent: Any, path: KeyPath, value: Any) -> Any:
    """A copy of `parent` with `value` at the end of `path`. Objects on the way become tables, to be parsed again."""
    if not path:
        return value
    if isinstance(parent, list | tuple):
        return _set_in_list(parent, path, value)
    head = path[0]
    if head == 0 and (parent is None or isinstance(parent, Mapping)):  # a lone table stands for a list of one
        return _set_in_list([parent or {}], path, value)
    if isinstance(head, int):
        raise InputError("", "goes into a value that has no entries")
    if not (parent is None or isinstance(parent, Mapping | Checked)):
        raise InputError("", "goes into a value that has no keys")
    table = _KeyTable.of(parent)
    key = table.resolve(head)
    if table.fields and table.get("drawing") is not None:
        if key in _KEYS_FROM_DRAWING:
            raise InputError("", "is read from the body's file, so it can't be set")
        for outdated in _KEYS_FROM_DRAWING:
            table.pop(outdated, None)
    if key == "crack" and isinstance(table.get(key), tuple) and path[-1] == "drawn":
        table[key] = as_typed(table[key])  # or else only the first of a name's lines would be replaced
    table[key] = _set_in(table.get(key), path[1:], value)
    return table


def _set_in_list(parent: Iterable[Any], path: KeyPath, value: Any) -> list[Any]:
    """A path that doesn't start with an index goes into the first entry."""
    items = list(parent) or [{}]
    if isinstance(path[0], int):
        index, rest = path[0], path[1:]
    else:
        index, rest = 0, path
    if index >= len(items):
        raise InputError("", f"the list has {len(items)} entries, not {index + 1}")
    items[index] = _set_in(items[index], rest, value)
    return items


class _KeyTable(dict):
    """A table of keys that remembers the fields of the object it came from, if any."""

    fields: Mapping[str, dataclasses.Field] | None = None

    @classmethod
    def of(cls, source: Checked | Mapping[str, Any] | None) -> "_KeyTable":
        """A copy of a table, or the table of an object's fields that differ from their defaults."""
        if not isinstance(source, Checked):
            table = cls(source or {})
            table.fields = getattr(source, "fields", None)
            return table
        table = cls()
        table.fields = fields_by_key(source)
        for key, field in table.fields.items():
            value = getattr(source, field.name)
            if value is not field.default and value != field.default:
                table[key] = value
        if isinstance(source, Body):
            table["kind"] = source.kind
        return table

    def resolve(self, written: str) -> str:
        """The key that `written` means here. One that is unknown stays as it is, for the parser to name."""
        known = self.fields or self
        try:
            return written if written in known else match_name(written, known, "key")
        except InputError:
            return written
