"""Copy a case with a few new values, and parse only those: a quick run takes less time than parsing its whole case."""

import dataclasses
from collections import defaultdict
from typing import Any

from ...model.fields import Checked, key_of

KeyPath = tuple[str | int, ...]
"""The keys, and the indices counted from 0, that lead to a value in a case."""

_FIELDS_BY_CLASS: dict[type, dict[str, dataclasses.Field]] = {}


def copy_with(original: Any, changes: list[tuple[KeyPath, Any]]) -> Any:
    """A checked copy of a case or a part of one, with each value at the end of its path.

    It raises `LookupError` for a path that has an index, or a key that isn't spelt exactly.
    """
    if type(original) is tuple:  # as in "crack.a", which is the first crack's
        return copy_with(original[0], changes), *original[1:]
    if not isinstance(original, Checked):
        raise LookupError
    fields = fields_by_key(original)
    state = {field.name: getattr(original, field.name) for field in fields.values()}
    nested_changes = defaultdict(list)
    for path, value in changes:
        field = fields[str(path[0])]
        if len(path) > 1:
            nested_changes[field.name].append((path[1:], value))
        else:
            state[field.name] = field.metadata["parse"](value)
    for name, nested in nested_changes.items():
        state[name] = copy_with(state[name], nested)
    copy = object.__new__(type(original))
    vars(copy).update(state)
    copy.check()
    return copy


def fields_by_key(instance: Checked) -> dict[str, dataclasses.Field]:
    """The fields that the object is made from, by their keys in a case file."""
    cls = type(instance)
    if cls not in _FIELDS_BY_CLASS:
        _FIELDS_BY_CLASS[cls] = {key_of(field): field for field in dataclasses.fields(instance) if field.init}
    return _FIELDS_BY_CLASS[cls]
