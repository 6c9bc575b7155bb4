"""Many runs of one case, as the user describes them: sweeps, listed rows and scatter."""

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import field, replace
from pathlib import Path
from typing import Any

from ...model.annotations import Keys, Parsed, Quantity
from ...model.errors import InputError
from ...model.fields import Checked, declare, description, under_key, whole_number
from ..case import Case
from ..case_file import in_case_file, read_toml
from ..running import warn_at_caller
from .cases import Parameters, first_case
from .execution.runner import ExpandedStudy, run_all
from .parsers import MAX_RUNS, check_run_count, dotted_items, parse_case, parse_rows, parse_scatter, parse_vary
from .result import StudyResult
from .sampling import describe_distribution, latin_hypercube
from .study_file import case_function, parse_once_if_possible, study_table

_MAX_SEED = 2**53
"""Numbers are parsed as floats, which hold every whole number up to this."""


@description
class Study(Checked):
    """Many runs of one case: each of the `rows`, with each combination of `vary`, with each sample of `scatter`.

    Keys are dotted, as in "crack.a" or "load[2].force", and lists count from 1. The key "load_factor" multiplies
    every force and stress that cycles. A value is whatever the case takes for its key, in the same units.
    Give at least one of `vary`, `rows` and `scatter`. A study has at most 100,000 runs.

    Args:
        case: a `Case`, or a function that returns one. The keys are then that function's arguments.
        vary: a list of values for each key. Every combination runs, and the last key changes fastest. Default: none.
        rows: a table of keys and values for each run, as a list or a pandas DataFrame. Default: none.
        scatter: a distribution for each key: one from scipy.stats, or a table such as
            `{"distribution": "normal", "mean": 60, "std": 5}`. Keys are drawn independently. Default: none.
        samples: how many samples of a Latin hypercube to draw. It is needed with `scatter`, and only then.
        seed: the same whole number gives the same samples. Default: 0.
        tip: the tip, counted from 1, whose K and end the result's table gives. Default: the tip with the
            highest K_I, and the end of the longest path.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.CentreCrack(width=1000, length=4000, thickness=2),
        ...     cracks=[cf.Crack(a=10)],
        ...     loads=[cf.Load(tension=100)],
        ...     sif=cf.Sif(source="handbook"),
        ... )
        >>> result = cf.Study(case, vary={"crack.a": [5, 20]}).run(jobs=1)
        >>> [round(k, 1) for k in result.table()["KI"]]
        [12.5, 25.1]
    """

    case: Case | Callable[..., Case] = field(kw_only=False, metadata={"parse": parse_case})
    vary: Parsed[dict[str, tuple[Any, ...]] | None, Mapping[str, Iterable[Any]] | None] = declare(
        parse_vary, default=None
    )
    rows: Parsed[tuple[Parameters, ...] | None, Iterable[Any] | None] = declare(parse_rows, default=None)
    scatter: Parsed[dict[str, Any] | None, Keys | None] = declare(parse_scatter, default=None)
    samples: Parsed[int | None, Quantity | None] = declare(whole_number(1, MAX_RUNS), default=None)
    seed: Parsed[int | None, Quantity | None] = declare(whole_number(0, _MAX_SEED), default=None)
    tip: Parsed[int | None, Quantity | None] = declare(whole_number(1, 10**6), default=None)

    def check(self) -> None:
        """Raise an `InputError` if the fields don't fit together."""
        if not (self.vary or self.rows or self.scatter):
            raise InputError("vary", "is missing: give vary, rows or scatter")
        if self.scatter and self.samples is None:
            raise InputError("samples", "is missing: say how many to draw")
        for key in ("samples", "seed"):
            if not self.scatter and getattr(self, key) is not None:
                raise InputError(key, "applies only with scatter")
        rows = self.rows or ({},)
        vary = self.vary or {}
        combinations = math.prod(map(len, vary.values()))
        check_run_count(len(rows) * combinations * (self.samples or 1))
        for row_keys in dict.fromkeys(tuple(row) for row in rows):
            self._check_keys([*row_keys, *vary, *(self.scatter or ())])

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
        """The study in the case file at `path`, which has a `[study]` table."""
        return build_study(read_toml(path), Path(path))

    def parameters(self) -> list[dict[str, Any]]:
        """Each run's values by key, in the order of the results. Every combination gets the same samples."""
        rows = self.rows or ({},)
        vary = self.vary or {}
        combinations = [dict(zip(vary, values)) for values in itertools.product(*vary.values())]
        samples = latin_hypercube(self.scatter, self.samples or 0, self.seed or 0) if self.scatter else [{}]
        return [
            row | combination | sample for row, combination, sample in itertools.product(rows, combinations, samples)
        ]

    def run(
        self, out: str | Path | None = None, *, jobs: int | None = None, executor: Any = None, scheduler: Any = None
    ) -> StudyResult:
        """Do every run, in worker processes. A run that fails stops no other, and is named in a warning.

        Args:
            out: a results folder. Each run is saved there as it finishes, and those already there aren't done again.
                Default: nothing is written.
            jobs: how many processes to use. Default: every core. With an executor or a scheduler, how many calls
                to keep in it.
            executor: a `concurrent.futures` executor or a Dask client, which is left open. Default: this machine.
            scheduler: the address of a Dask scheduler, in place of an executor. Default: none.

        Returns:
            The runs, with `table()`, `percentiles()`, `figures()` and `warnings`.
        """
        result = run_all(expand(self), out, jobs=jobs, executor=executor, scheduler=scheduler, notify=warn_at_caller)
        for warning in result.warnings:
            warn_at_caller(warning)
        return result


def expand(study: Study) -> ExpandedStudy:
    """The study as `run_all` takes it."""
    return ExpandedStudy(
        case=study.case,
        rows=study.parameters(),
        scatter={key: describe_distribution(distribution) for key, distribution in (study.scatter or {}).items()},
        samples=study.samples or 1,
        seed=study.seed or 0,
        tip=study.tip,
    )


def build_study(document: Mapping[str, Any], path: Path) -> Study:
    """The study of a document that came from the file at `path`."""
    function = case_function(document, path)
    with in_case_file(path):
        with under_key("study"):
            study = Study.parse({"case": function, **study_table(document)})
            if study.rows:  # a script's row may hold a whole table, but TOML makes one of any bare dotted key
                study = replace(study, rows=[dict(dotted_items(row)) for row in study.rows])
        rows = study.parameters()
        first_case(function, rows)  # raises here, where an error gets the file's name
        return replace(study, case=parse_once_if_possible(function, rows))
