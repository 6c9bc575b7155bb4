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

FOLDER: ContextVar[Path] = ContextVar("folder", default=Path())
"""What relative paths start from: the case file's folder while that file is being read."""


@contextmanager
def under(key: str) -> Iterator[None]:
    """Put `key` in front of the key of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise error.under(key) from None


def declare(parse: Parser, *, default: Any = MISSING, key: str = "") -> Any:
    """A dataclass field with its parser. `key` is its name in a case file, where that differs."""
    return dataclasses.field(default=default, metadata={"parse": parse, "key": key})


def key_of(field: dataclasses.Field) -> str:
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
            if "parse" in field.metadata and not (value is None and field.default is None):
                with under(key_of(field)):
                    object.__setattr__(self, field.name, field.metadata["parse"](value))
        self.check()

    def check(self) -> None:
        """Raise an `InputError` if the fields don't fit together."""

    def given(self) -> set[str]:
        """The fields that differ from their defaults."""
        return {field.name for field in dataclasses.fields(self) if getattr(self, field.name) != field.default}

    @classmethod
    def parse(cls, value: Any) -> Self:
        """The object itself, or one built from a table of its keys."""
        if isinstance(value, cls):
            return value
        if not isinstance(value, Mapping):
            raise InputError("", f"expected a table of keys, not {shown(value)}")
        fields = {key_of(field): field for field in dataclasses.fields(cls) if "parse" in field.metadata}
        arguments = {}
        for written, item in value.items():
            with under(str(written)):
                name = fields[match(str(written), fields, "key")].name
                if name in arguments:
                    raise InputError("", "is given twice")
            arguments[name] = item
        for key, field in fields.items():
            if field.name not in arguments and field.default is MISSING and field.default_factory is MISSING:
                raise InputError(key, "is missing")
        return cls(**arguments)


def shown(value: Any) -> str:
    """A user's value, cut short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def match(written: str, names: Iterable[str], what: str) -> str:
    """The one of `names` that the user means, whatever the letter case, hyphens or spelling of "centre"."""

    def plain(name: str) -> str:
        return name.strip().lower().replace("_", "-").replace(" ", "-").replace("center", "centre")

    names = list(names)
    found = [written] if written in names else [name for name in names if plain(name) == plain(written)]
    if len(found) == 1:
        return found[0]
    by_plain = {plain(name): name for name in names}
    close = found or [by_plain[name] for name in difflib.get_close_matches(plain(written)[:100], by_plain, 1)]
    hint = f"did you mean {' or '.join(map(repr, close))}?" if close else f"choose from: {', '.join(names) or 'none'}"
    raise InputError("", f"unknown {what} {shown(written)}; {hint}")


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
            raise InputError("", f"expected a number, not {shown(value)}")
        if infinite and value == math.inf:
            return math.inf
        if not -1e30 < value < 1e30:  # type: ignore[operator]
            raise InputError("", f"must be a finite number of a sensible size, not {shown(value)}")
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


def whole(at_least: int, at_most: int) -> Parser:
    def parse(value: Any) -> int:
        x = number(at_least=at_least, at_most=at_most)(value)
        if not x.is_integer():
            raise InputError("", f"must be a whole number, not {x:g}")
        return int(x)

    return parse


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError("", f"expected text in quotes, not {shown(value)}")
    return value


def flag(value: Any) -> bool:
    return value if isinstance(value, bool) else choice("true", "false")(value) == "true"


def choice(*names: str) -> Parser:
    return lambda value: match(text(value), names, "choice")


def or_callable(parse: Parser) -> Parser:
    """What `parse` takes, or the user's own function."""
    return lambda value: value if callable(value) else parse(value)


def path(value: Any) -> Path:
    return (FOLDER.get() / (value if isinstance(value, Path) else text(value))).absolute()


def many(parse: Parser, at_least: int = 0, at_most: int = 100_000) -> Parser:
    """A list, as a tuple. A lone table or object stands for a list of one. Messages count from 1."""

    def parse_all(value: Any) -> tuple:
        if isinstance(value, Mapping | Checked):
            value = [value]
        if isinstance(value, str) or not isinstance(value, Iterable):
            raise InputError("", f"expected a list, not {shown(value)}")
        items = list(value)
        if not at_least <= len(items) <= at_most:
            bound = "" if at_least == at_most else "at least " if len(items) < at_least else "at most "
            raise InputError("", f"needs {bound}{min(max(len(items), at_least), at_most)} entries, not {len(items)}")
        parsed = []
        for index, item in enumerate(items, 1):
            with under(f"[{index}]"):
                parsed.append(parse(item))
        return tuple(parsed)

    return parse_all


def pair(kind: str, **limits: Any) -> Parser:
    return many(number(kind, **limits), 2, 2)


point = pair("length")
