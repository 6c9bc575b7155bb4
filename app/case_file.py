"""Case files: TOML as people type it, made into a `Case`."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.fields import CASE_FOLDER, short_repr
from ..model.text import read_text
from .case import Case

# Far above any real case, and low enough for a file that isn't one to be refused quickly.
MAX_BYTES = 2_000_000
MAX_NESTING = 16
_MAX_SINGLE_REPAIRS = 20
"""Each repair parses the file again, so after this many all the remaining lines are repaired at once."""
_MAX_CAUSE_LENGTH = 80
_MAX_HINTED_LENGTH = 300
"""Only so much of a line is searched for a hint, which bounds the patterns' time."""

_KEY_PART = r"""(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')"""
_TOO_MANY_DOTS = re.compile(rf"(?m)(?:^|[\[{{,])[ \t]*+(?:{_KEY_PART}[ \t]*+\.[ \t]*+){{{MAX_NESTING}}}")
_STRING_OR_KEYWORD = re.compile(r"""("[^"]*"|'[^']*')|(?<=[=\[,\s])(true|false|inf)\b(?!\s*=)""", re.IGNORECASE)

# What word processors and web pages put in place of the keyboard's characters.
_TYPOGRAPHY = str.maketrans("“”„‘’−–\u00a0\u2009\u202f\u3000", '"""\'\'--    ', "\u200b")

# For a line that TOML refuses: the first pattern that is found gives the advice.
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
    """Read a case file.

    Args:
        path: a TOML file with the tables of a `Case`. Files that it names are found from its own folder.

    Returns:
        The `Case`. A mistake raises an `InputError` that names the file, the key or line, and the cause.

    Example:
        >>> import crackfront as cf
        >>> from importlib.resources import files
        >>> case = cf.read_case(str(files("crackfront.examples") / "sen-overload.toml"))
        >>> case.body.kind
        'sen'
    """
    return build_case(read_toml(path), path)


def build_case(table: Mapping[str, Any], path: str | Path) -> Case:
    """The case of a table that came from the file at `path`."""
    with in_case_file(path):
        if has_study(table):
            raise InputError("study", "makes this file many cases, where one is needed")
        return Case.parse(table)


def has_study(table: Mapping[str, Any]) -> bool:
    return any(str(key).lower() == "study" for key in table)


@contextmanager
def in_case_file(path: str | Path) -> Iterator[None]:
    """Inside, relative paths start from this case file's folder, and errors carry its name."""
    token = CASE_FOLDER.set(Path(path).parent)
    try:
        yield
    except InputError as error:
        inner = error.under("") if error.file != str(path) else error
        raise InputError(inner.key, inner.cause, str(path)) from None
    finally:
        CASE_FOLDER.reset(token)


def read_toml(path: str | Path) -> dict[str, Any]:
    """The tables of a case file, before any key is checked."""
    text = read_text(path, MAX_BYTES)
    with in_case_file(path):
        table = _parse_toml(text)
        if not table:
            raise InputError("", "is empty; `crackfront new` writes a case to start from")
        return table


def _parse_toml(text: str) -> dict[str, Any]:
    too_deep = InputError("", f"is nested deeper than the limit of {MAX_NESTING} levels")
    if _TOO_MANY_DOTS.search(text):  # tomllib's time grows with the square of a dotted key's length
        raise too_deep
    try:
        table = _parse_with_repairs(text.split("\n"))
    except RecursionError:
        raise too_deep from None
    if _is_deeper_than(table, MAX_NESTING):
        raise too_deep
    return table


def _parse_with_repairs(lines: list[str]) -> dict[str, Any]:
    """Lines that TOML refuses only for their typography or letter case are repaired; valid text is never touched."""
    repairs = 0
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except ValueError as error:
            cause, _, position = str(error).partition(" (at ")
        line_number = re.match(r"line (\d+)", position)
        if not line_number:
            raise InputError("end of file" if position else "", f"is not valid TOML: {cause[:_MAX_CAUSE_LENGTH]}")
        repairs += 1
        start = int(line_number[1]) - 1
        end = len(lines) if repairs >= _MAX_SINGLE_REPAIRS else start + 1
        repaired = [_repair_line(line) for line in lines[start:end]]
        if repaired == lines[start:end]:
            raise InputError(f"line {start + 1}", _explain_line(lines[start], cause))
        lines[start:end] = repaired


def _repair_line(line: str) -> str:
    """With the keyboard's quotes, dashes and spaces, and with true, false and inf in lower case outside strings."""

    def lower_keyword(found: re.Match[str]) -> str:
        string, keyword = found.groups()
        return keyword.lower() if keyword else string

    return _STRING_OR_KEYWORD.sub(lower_keyword, line.translate(_TYPOGRAPHY))


def _explain_line(line: str, cause: str) -> str:
    """Why TOML refuses a line: our advice if we know the mistake, and else tomllib's `cause`."""
    if re.match("Cannot (overwrite|declare|mutate|redefine)|Duplicate", cause):
        return f"{short_repr(line.strip())} sets a key or table that is already set"
    hints = (hint for pattern, hint in _HINTS.items() if re.search(pattern, line[:_MAX_HINTED_LENGTH]))
    advice = next(hints, cause[:1].lower() + cause[1:_MAX_CAUSE_LENGTH])
    return f"{short_repr(line.strip())} is not valid TOML: {advice}"


def _is_deeper_than(value: Any, levels: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    items = value.values() if isinstance(value, dict) else value
    return levels == 0 or any(_is_deeper_than(item, levels - 1) for item in items)
