"""Make the case of a run, and find the mistakes that make a whole study bad input before any run starts."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ...model.bodies.solids import SurfaceCrackBody
from ...model.errors import InputError
from ...model.fields import short_repr
from ..case import Case
from .keys import with_values

CaseSource = Case | Callable[..., Case]
"""A case in which a run's parameters are set, or a function that takes them and returns the case."""
Parameters = dict[str, Any]
"""One run's values, by the study's keys."""

_MAX_TRIAL_ROWS = 200
"""At most this many evenly spread rows are tried for a valid case, so that a large, bad study is refused quickly."""


def make_case(source: CaseSource, parameters: Parameters) -> Case:
    if isinstance(source, Case):
        return with_values(source, parameters)
    case = source(**parameters)
    if not isinstance(case, Case):
        raise InputError("case", f"the function must return a Case, not {short_repr(case)}")
    return case


def first_case(source: CaseSource, rows: list[Parameters]) -> Case:
    """The first valid case that is found. Every set of keys among the rows is tried.

    A value that doesn't fit fails only its own run. An unknown key raises, and so does finding no valid case.
    """
    rows_by_keys: dict[tuple[str, ...], list[Parameters]] = {}
    for row in rows:
        rows_by_keys.setdefault(tuple(row), []).append(row)
    cases, errors = [], []
    for group in rows_by_keys.values():
        stride = len(group) // _MAX_TRIAL_ROWS + 1
        for row in group[::stride]:
            try:
                cases.append(make_case(source, row))
                break
            except Exception as error:
                if isinstance(error, InputError) and error.cause.startswith("unknown key"):
                    raise
                errors.append(error)
    if not cases:
        raise errors[0]
    return cases[0]


def check_tip(source: CaseSource, rows: list[Parameters], tip: int | None) -> None:
    """Refuse a `tip` that no run has. One that only some runs lack leaves gaps in the table."""
    if tip is None:
        return
    most_tips = 0
    for row in rows:
        with suppress(Exception):  # such a run fails by itself
            case = make_case(source, row)
            if not isinstance(case.body, SurfaceCrackBody):
                most_tips = max(most_tips, len(case.layout.tips))
        if most_tips >= tip:
            return
    if most_tips == 0:
        raise InputError("study.tip", f"is {tip}, but a surface crack has no tips")
    noun = "tips" if most_tips > 1 else "tip"
    raise InputError("study.tip", f"is {tip}, but no run has more than {most_tips} {noun}")
