"""Declared fields: how a case file's tables and a script's arguments become the same checked objects.

A parser takes what the user wrote and returns the clean value. It must also accept its own result, because
`dataclasses.replace` parses again.
"""

import dataclasses
import difflib
import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import MISSING
from pathlib import Path
from typing import Any, Self, TypeVar, dataclass_transform

from . import units
from .errors import InputError

Parser = Callable[[Any], Any]
Described = TypeVar("Described")

CASE_FOLDER: ContextVar[Path] = ContextVar("folder", default=Path())
"""What relative paths start from: the case file's folder while that file is being read."""

LARGEST_NUMBER = 1e30
"""Far above any real quantity, and small enough that products of a few stay finite."""
_LONGEST_REPR = 60  # characters of a user's value that a message quotes


@contextmanager
def under_key(key: str) -> Iterator[None]:
    """Put `key` in front of the key of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise error.under(key) from None


def declare(parse: Parser, *, default: Any = MISSING, key: str = "") -> Any:
    """A dataclass field with its parser. `key` is its name in a case file, where that differs."""
    return dataclasses.field(default=default, metadata={"parse": parse, "key": key})


def key_of(field: dataclasses.Field) -> str:
    """The field's name in a case file."""
    return field.metadata.get("key") or field.name


# Type checkers aren't told that it is frozen: mypy would then read an inherited field as the type that was written.
@dataclass_transform(kw_only_default=True, field_specifiers=(declare, dataclasses.field))
def description(cls: type[Described]) -> type[Described]:
    """Make a subclass of `Checked` a frozen dataclass that takes keywords."""
    return dataclasses.dataclass(frozen=True, kw_only=True)(cls)


@description
class Checked:
    """A frozen description whose declared fields are parsed, and then checked together, when it is made."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            is_left_out = value is None and field.default is None
            if "parse" in field.metadata and not is_left_out:
                with under_key(key_of(field)):
                    object.__setattr__(self, field.name, field.metadata["parse"](value))
        self.check()

    def check(self) -> None:
        """Raise an `InputError` if the fields don't fit together."""

    def given(self) -> set[str]:
        """The names of the fields that differ from their defaults."""
        return {field.name for field in dataclasses.fields(self) if getattr(self, field.name) != field.default}

    @classmethod
    def parse(cls, value: Any) -> Self:
        """The object itself, or one built from a table of its keys."""
        if isinstance(value, cls):
            return value
        if not isinstance(value, Mapping):
            raise InputError("", f"expected a table of keys, not {short_repr(value)}")
        fields = {key_of(field): field for field in dataclasses.fields(cls) if "parse" in field.metadata}
        arguments = {}
        for written, item in value.items():
            with under_key(str(written)):
                name = fields[match_name(str(written), fields, "key")].name
                if name in arguments:
                    raise InputError("", "is given twice")
            arguments[name] = item
        for key, field in fields.items():
            is_required = field.default is MISSING and field.default_factory is MISSING
            if is_required and field.name not in arguments:
                raise InputError(key, "is missing")
        return cls(**arguments)


def short_repr(value: Any) -> str:
    """A user's value, cut short enough for a message."""
    text = repr(value)
    return text if len(text) <= _LONGEST_REPR else text[: _LONGEST_REPR - 3] + "..."


def match_name(written: str, names: Iterable[str], what: str) -> str:
    """The one of `names` that the user means, whatever the letter case, hyphens or spelling of "centre"."""
    names = list(names)
    if written in names:
        return written
    wanted = _normalised(written)
    candidates = [name for name in names if _normalised(name) == wanted]
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        by_normalised = {_normalised(name): name for name in names}
        candidates = [by_normalised[name] for name in difflib.get_close_matches(wanted[:100], by_normalised, 1)]
    if candidates:
        hint = f"did you mean {' or '.join(map(repr, candidates))}?"
    else:
        hint = f"choose from: {', '.join(names) or 'none'}"
    raise InputError("", f"unknown {what} {short_repr(written)}; {hint}")


def _normalised(name: str) -> str:
    return name.strip().lower().replace("_", "-").replace(" ", "-").replace("center", "centre")


def number(
    kind: str = "",
    *,
    above: float = -math.inf,
    at_least: float = -math.inf,
    below: float = math.inf,
    at_most: float = math.inf,
    infinite: bool = False,
) -> Parser:
    """A quantity of a kind in `units.UNITS`: a bare number, or a string with its unit."""

    def parse(value: Any) -> float:
        if isinstance(value, str):
            value = units.convert(value, kind)
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise InputError("", f"expected a number, not {short_repr(value)}")
        if infinite and value == math.inf:
            return math.inf
        if not -LARGEST_NUMBER < value < LARGEST_NUMBER:  # type: ignore[operator]
            raise InputError("", f"must be a finite number of a sensible size, not {short_repr(value)}")
        x = float(value)
        for holds, words, limit in (
            (x > above, "above", above),
            (x >= at_least, "at least", at_least),
            (x < below, "below", below),
            (x <= at_most, "at most", at_most),
        ):
            if not holds:
                raise InputError("", f"must be {words} {limit:g}, not {x:g}")
        return x

    return parse


length = number("length", above=0)


def whole_number(at_least: int, at_most: int) -> Parser:
    """A whole number within these limits."""

    def parse(value: Any) -> int:
        x = number(at_least=at_least, at_most=at_most)(value)
        if not x.is_integer():
            raise InputError("", f"must be a whole number, not {x:g}")
        return int(x)

    return parse


def text(value: Any) -> str:
    """A string, as it is."""
    if not isinstance(value, str):
        raise InputError("", f"expected text in quotes, not {short_repr(value)}")
    return value


def flag(value: Any) -> bool:
    """True or false, also as a word."""
    return value if isinstance(value, bool) else choice("true", "false")(value) == "true"


def choice(*names: str) -> Parser:
    """One of `names`."""
    return lambda value: match_name(text(value), names, "choice")


def or_callable(parse: Parser) -> Parser:
    """What `parse` takes, or the user's own function."""
    return lambda value: value if callable(value) else parse(value)


def path(value: Any) -> Path:
    """An absolute path. A relative one starts from the case file's folder."""
    written = value if isinstance(value, Path) else text(value)
    return (CASE_FOLDER.get() / written).absolute()


def list_of(parse: Parser, at_least: int = 0, at_most: int = 100_000) -> Parser:
    """A list, as a tuple. A lone table or object stands for a list of one. Messages count from 1."""

    def parse_all(value: Any) -> tuple:
        if isinstance(value, Mapping | Checked):
            value = [value]
        if isinstance(value, str) or not isinstance(value, Iterable):
            raise InputError("", f"expected a list, not {short_repr(value)}")
        items = list(value)
        if not at_least <= len(items) <= at_most:
            raise InputError("", f"needs {_allowed_count(len(items), at_least, at_most)} entries, not {len(items)}")
        parsed = []
        for index, item in enumerate(items, 1):
            with under_key(f"[{index}]"):
                parsed.append(parse(item))
        return tuple(parsed)

    return parse_all


def _allowed_count(count: int, at_least: int, at_most: int) -> str:
    """The limit that `count` breaks, in words."""
    if at_least == at_most:
        return str(at_least)
    return f"at least {at_least}" if count < at_least else f"at most {at_most}"


def pair(kind: str, **limits: Any) -> Parser:
    """Two quantities of one kind, such as a point or a vector."""
    return list_of(number(kind, **limits), 2, 2)


point = pair("length")
