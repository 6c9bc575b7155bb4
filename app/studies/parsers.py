"""The parsers of a study's fields: its case, and its tables of dotted keys."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from typing import Any

import numpy as np

from ...model.errors import InputError
from ...model.fields import Parser, list_of, short_repr, text, under_key
from ..case import Case
from .cases import CaseSource, Parameters
from .sampling import parse_distribution

MAX_RUNS = 100_000
"""Every run's task and outcome are held in memory."""

TableTest = Callable[[Mapping[Any, Any]], bool]
"""Tells a table that is one key's value from a table that holds the rest of some dotted keys."""


def parse_case(value: Any) -> CaseSource:
    if isinstance(value, Case) or callable(value):
        return value
    raise InputError("", f"expected a Case or a function that returns one, not {short_repr(value)}")


def parse_vary(table: Any) -> dict[str, tuple]:
    return _parse_dotted(table, lambda values: _parse_list(values, _from_numpy))


def parse_rows(value: Any) -> tuple[Parameters, ...]:
    is_data_frame = hasattr(value, "columns")
    return _parse_list(value.to_dict("records") if is_data_frame else value, _parse_row)


def parse_scatter(table: Any) -> dict[str, Any]:
    return _parse_dotted(table, parse_distribution, _is_distribution_table)


def check_run_count(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError("", f"makes {runs:,} runs, and the limit is {MAX_RUNS:,}; split the study")


def dotted_items(
    table: Mapping[Any, Any], is_value: TableTest | None = None, prefix: str = ""
) -> Iterator[tuple[str, Any]]:
    """The items of nested tables, under dotted keys. TOML makes such tables of a dotted key that has no quotes."""
    for key, value in table.items():
        is_table = isinstance(value, Mapping) and len(value) > 0
        if is_table and not (is_value and is_value(value)):
            yield from dotted_items(value, is_value, f"{prefix}{key}.")
        else:
            yield prefix + text(key), value


def _parse_dotted(table: Any, parse_value: Parser, is_value: TableTest | None = None) -> dict[str, Any]:
    if not isinstance(table, Mapping) or not table:
        raise InputError("", f"expected a table of dotted keys, not {short_repr(table)}")
    parsed = {}
    for key, value in dotted_items(table, is_value):
        with under_key(key):
            if key in parsed:
                raise InputError("", "is given twice")
            parsed[key] = parse_value(value)
    return parsed


def _parse_row(row: Any) -> Parameters:
    """An empty row is the case as it stands. A table in a row is one key's value."""
    return {} if row == {} else _parse_dotted(row, _from_numpy, is_value=lambda table: True)


def _parse_list(value: Any, parse_item: Parser) -> tuple:
    """A list, an array or any other iterable. One that is too long, or endless, is refused without being read."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        if isinstance(value, Sized):
            check_run_count(len(value))
        value = list(itertools.islice(value, MAX_RUNS + 1))
        check_run_count(len(value))
    return list_of(parse_item, 1, MAX_RUNS)(value)


def _from_numpy(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _is_distribution_table(table: Mapping[Any, Any]) -> bool:
    """A distribution's table holds its name and parameters, where any other holds tables or distributions."""
    return not all(isinstance(item, Mapping) or hasattr(item, "ppf") for item in table.values())
