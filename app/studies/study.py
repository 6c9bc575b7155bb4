"""Many runs of one case, as the user describes them: sweeps, listed rows and scatter."""

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from dataclasses import field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.errors import InputError
from ...model.fields import Checked, Parser, declare, description, many, shown, text, under, whole
from ..case import Case
from .sampling import distribution, draw

if TYPE_CHECKING:
    from .result import StudyResult

MAX_RUNS = 100_000


def _case(value: Any) -> Any:
    if isinstance(value, Case) or callable(value):
        return value
    raise InputError("", f"expected a Case or a function that returns one, not {shown(value)}")


def dotted(table: Mapping[Any, Any], is_value: Callable[[Any], bool], start: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads a dotted key with no quotes as nested tables."""
    for key, value in table.items():
        if isinstance(value, Mapping) and value and not is_value(value):
            yield from dotted(value, is_value, f"{start}{key}.")
        else:
            yield start + text(key), value


def _keyed(parse: Parser, is_value: Callable[[Any], bool] = lambda table: False) -> Parser:
    def parse_table(table: Any) -> dict[str, Any]:
        if not isinstance(table, Mapping) or not table:
            raise InputError("", f"expected a table of dotted keys, not {shown(table)}")
        parsed = {}
        for key, value in dotted(table, is_value):
            with under(key):
                if key in parsed:
                    raise InputError("", "is given twice")
                parsed[key] = parse(value)
        return parsed

    return parse_table


def _native(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _list_of(parse: Parser) -> Parser:
    def parse_list(value: Any) -> tuple:
        value = _native(value) if isinstance(value, np.ndarray) and not value.ndim else value
        if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
            count = len(value) if isinstance(value, Sized) else 0
            value = list(itertools.islice(value, MAX_RUNS + 1)) if count <= MAX_RUNS else []
            _check_count(max(count, len(value)))
        return many(parse, 1, MAX_RUNS)(value)

    return parse_list


def _rows(value: Any) -> tuple[dict[str, Any], ...]:
    records = value.to_dict("records") if hasattr(value, "columns") else value  # a pandas DataFrame
    return _list_of(lambda row: {} if row == {} else _keyed(_native, lambda table: True)(row))(records)


def _is_distribution(table: Mapping[Any, Any]) -> bool:
    return not all(isinstance(item, Mapping) or hasattr(item, "ppf") for item in table.values())


def _check_count(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError("", f"makes {runs:,} runs, and the limit is {MAX_RUNS:,}; split the study")


@description
class Study(Checked):
    """Runs `case` for each of the `rows`, each combination of `vary`, and each of the `samples` drawn from `scatter`.

    Keys are dotted, as in "crack.a". If `case` is a function that returns a `Case`, they are its arguments.
    `tip`, counted from 1, is the one whose K and end the table gives.
    """

    case: Case | Callable[..., Case] = field(kw_only=False, metadata={"parse": _case})
    vary: Mapping[str, Iterable[Any]] | None = declare(_keyed(_list_of(_native)), default=None)
    rows: Iterable[Mapping[str, Any]] | None = declare(_rows, default=None)
    scatter: Mapping[str, Any] | None = declare(_keyed(distribution, _is_distribution), default=None)
    samples: int | None = declare(whole(1, MAX_RUNS), default=None)
    seed: int | None = declare(whole(0, 2**53), default=None)
    tip: int | None = declare(whole(1, 10**6), default=None)

    def check(self) -> None:
        if not (self.vary or self.rows or self.scatter):
            raise InputError("vary", "is missing: give vary, rows or scatter")
        if self.scatter and self.samples is None:
            raise InputError("samples", "is missing: say how many to draw")
        for key in ("samples", "seed"):
            if not self.scatter and getattr(self, key) is not None:
                raise InputError(key, "applies only with scatter")
        lists = [tuple(values) for values in (self.rows or [{}], *(self.vary or {}).values())]
        _check_count(math.prod(map(len, lists)) * (self.samples or 1))
        for row_keys in dict.fromkeys(map(tuple, lists[0])):
            self._check_keys([*row_keys, *(self.vary or ()), *(self.scatter or ())])

    def _check_keys(self, keys: list[str]) -> None:
        for key in keys:
            if keys.count(key) > 1:
                raise InputError(key, "is set by more than one of rows, vary and scatter")
        if callable(self.case):
            try:
                inspect.signature(self.case).bind(**dict.fromkeys(keys))
            except TypeError as error:
                raise InputError("case", f"the function can't be called with {', '.join(keys)}: {error}") from None

    @classmethod
    def read(cls, path: str | Path) -> "Study":
        """The study in a case file that has a `[study]` table."""
        from ..case_file import read_toml
        from .command import build_study

        return build_study(read_toml(path), Path(path))

    def parameters(self) -> list[dict[str, Any]]:
        """Each run's values, in the order of the results. Every combination gets the same samples."""
        vary = self.vary or {}
        combinations = [dict(zip(vary, values)) for values in itertools.product(*vary.values())]
        samples = draw(self.scatter, self.samples or 0, self.seed or 0) if self.scatter else [{}]
        return [{**row, **both, **sample} for row in self.rows or [{}] for both in combinations for sample in samples]

    def run(
        self, out: str | Path | None = None, *, jobs: int | None = None, executor: Any = None, scheduler: Any = None
    ) -> "StudyResult":
        """Do every run, on `jobs` processes here, on an `executor` or Dask client, or at a Dask `scheduler`'s address.

        With `out`, each run is saved in that folder as it finishes, and those already there aren't done again.
        """
        from ..running import warn_in_python
        from .execution.runner import run_all

        result = run_all(self, out, jobs, executor, scheduler, warn_in_python)
        for warning in result.warnings:
            warn_in_python(warning)
        return result
