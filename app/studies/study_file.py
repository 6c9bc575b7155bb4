"""The two parts of a study's case file: the `[study]` table, and the case that the rest describes."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...model.errors import InputError
from ...model.fields import CASE_FOLDER, short_repr
from ..case import Case
from .cases import CaseSource, Parameters, first_case
from .keys import are_bare_numbers, parse_with_values
from .load_scaling import LOAD_FACTOR


def study_table(document: Mapping[str, Any]) -> Mapping[str, Any]:
    """The file's one `[study]` table, whatever the letter case of its name."""
    tables = [value for key, value in document.items() if key.lower() == "study"]
    if not tables:
        raise InputError("", "is missing")
    table = tables[0]
    if len(tables) > 1 or not isinstance(table, Mapping):
        raise InputError("", f"expected one table of keys, not {short_repr(table)}")
    if any(key.lower() == "case" for key in table):
        raise InputError("case", "unknown key 'case'; the study's case is the rest of this file")
    return table


def case_function(document: Mapping[str, Any], path: Path) -> Callable[..., Case]:
    """A function that parses the rest of the file at `path`, with a run's parameters set in it."""
    case_table = {key: value for key, value in document.items() if key.lower() != "study"}
    folder = path.absolute().parent

    def case(**parameters: Any) -> Case:
        token = CASE_FOLDER.set(folder)
        try:
            return parse_with_values(case_table, parameters)
        finally:
            CASE_FOLDER.reset(token)

    return case


def parse_once_if_possible(function: Callable[..., Case], rows: list[Parameters]) -> CaseSource:
    """One case for all the rows if they set only numbers, so that its files are read once. Otherwise the function."""
    if not all(are_bare_numbers(row.values()) for row in rows):
        return function
    with suppress(InputError):
        return function()
    # The file leaves out something that the study sets. Any row can fill it in, if all rows set the same keys.
    if all(row.keys() == rows[0].keys() for row in rows):
        unscaled_rows = [{key: value for key, value in row.items() if key != LOAD_FACTOR} for row in rows]
        return first_case(function, unscaled_rows)
    return function
