"""Case files: TOML as people type it, made into a `Case`."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.fields import FOLDER, shown
from ..model.text import read_text
from .case import Case

MAX_BYTES = 2_000_000
MAX_NESTING = 16
_MAX_REPAIRS = 20

# What word processors and web pages put in place of the keyboard's characters.
_TYPOGRAPHY = str.maketrans("“”„‘’−–\u00a0\u2009\u202f\u3000", '"""\'\'--    ', "\u200b")

_HINTS = {
    r"=\s*[-+]?\d+,\d": "write decimals with a point, and no separator between thousands",
    r"[=\[,]\s*[-+]?\.\d|\d\.(?!\d)\s*($|[,\]#eE])": "a decimal point needs a digit on each side, as in 0.5 or 5.0",
    r'"[^"]*\\': "write a path with / or in 'single quotes', which keep backslashes",
    r"=\s*[-+]?[\d.]+([eE][-+]?\d+)?\s*(?![eE][-+]?\d)[A-Za-zµ°]": 'a number with a unit needs quotes, as in "1.5 in"',
    r"=\s*(?!true|false|inf)[A-Za-z]": 'text needs quotes, as in "paris"',
    r"^\s*[\w-]+\s*:": "write key = value",
    r"^\s*(//|%|;|!)": "a comment starts with #",
}


def read_case(path: str | Path) -> Case:
    """The case that a TOML file describes."""
    return build_case(read_toml(path), path)


def build_case(table: Mapping[str, Any], path: str | Path) -> Case:
    """The case of a table that came from the file at `path`."""
    with reading(path):
        if any(str(key).lower() == "study" for key in table):
            raise InputError("study", "makes this file many cases, where one is needed")
        return Case.parse(table)


@contextmanager
def reading(path: str | Path) -> Iterator[None]:
    """Inside, relative paths start from this case file's folder, and errors carry its name."""
    token = FOLDER.set(Path(path).parent)
    try:
        yield
    except InputError as error:
        inner = error.under("") if error.file != str(path) else error
        raise InputError(inner.key, inner.cause, str(path)) from None
    finally:
        FOLDER.reset(token)


def read_toml(path: str | Path) -> dict[str, Any]:
    text = read_text(path, MAX_BYTES)
    with reading(path):
        table = _parse(text)
        if not table:
            raise InputError("", "is empty; `crackfront new` writes a case to start from")
        return table


def _parse(text: str) -> dict[str, Any]:
    """Lines that TOML refuses only for their typography or letter case are repaired; valid text is never touched."""
    too_deep = InputError("", f"is nested deeper than the limit of {MAX_NESTING} levels")
    part = r"""(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')"""
    if re.search(rf"(?m)(?:^|[\[{{,])[ \t]*+(?:{part}[ \t]*+\.[ \t]*+){{{MAX_NESTING}}}", text):
        raise too_deep  # tomllib's time grows with the square of a dotted key's length
    lines = text.split("\n")
    for repairs in range(1, MAX_BYTES):
        try:
            table = tomllib.loads("\n".join(lines))
            break
        except RecursionError:
            raise too_deep from None
        except ValueError as error:
            cause, _, place = str(error).partition(" (at ")
            found = re.match(r"line (\d+)", place)
            if not found:
                raise InputError("end of file" if place else "", f"is not valid TOML: {cause[:80]}") from None
            index = int(found[1]) - 1
            last = len(lines) if repairs >= _MAX_REPAIRS else index + 1
            repaired = [_repaired(line) for line in lines[index:last]]
            if repaired == lines[index:last]:
                raise InputError(f"line {index + 1}", _explained(cause, lines[index])) from None
            lines[index:last] = repaired
    if _too_deep(table, MAX_NESTING):
        raise too_deep
    return table


def _repaired(line: str) -> str:
    words = r"""("[^"]*"|'[^']*')|(?<=[=\[,\s])(true|false|inf)\b(?!\s*=)"""
    return re.sub(words, lambda word: word[1] or word[2].lower(), line.translate(_TYPOGRAPHY), flags=re.IGNORECASE)


def _explained(cause: str, line: str) -> str:
    if re.match("Cannot (overwrite|declare|mutate|redefine)|Duplicate", cause):
        return f"{shown(line.strip())} sets a key or table that is already set"
    hint = next((hint for pattern, hint in _HINTS.items() if re.search(pattern, line[:300])), "")
    return f"{shown(line.strip())} is not valid TOML: {hint or cause[:1].lower() + cause[1:80]}"


def _too_deep(value: Any, levels: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    items = value.values() if isinstance(value, dict) else value
    return levels == 0 or any(_too_deep(item, levels - 1) for item in items)
