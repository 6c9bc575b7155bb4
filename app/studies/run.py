"""One finished run of a study."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...model.plain_text import printable
from ..result import Result


@dataclass(frozen=True, repr=False)
class Run:
    """One run's `parameters`, and either its `result` or its `error`."""

    parameters: dict[str, Any]
    outcome: dict[str, Any]
    """The run as it is stored. Most of a large study's runs are only ever seen in its table, and need no objects.

    It has a "result", with "ends_only" if that keeps only its first and last steps.
    Or it has an "error", with a "partial" result if the run got anywhere.
    """

    @property
    def error(self) -> str | None:
        """Why the run failed, if it did."""
        return self.outcome.get("error")

    @cached_property
    def result(self) -> Result | None:
        """The run's result, unless it failed."""
        return Result.from_dict(self.outcome["result"]) if "result" in self.outcome else None

    def __repr__(self) -> str:
        return printable(f"<Run {self.parameters}: {self.error or self.outcome['result']['stop']}>")


def count_failed(runs: Iterable[Run]) -> int:
    return sum(run.error is not None for run in runs)


def stored_results(runs: Iterable[Run]) -> list[dict[str, Any]]:
    """The results, as they are stored, of the runs that didn't fail."""
    return [run.outcome["result"] for run in runs if run.error is None]


def warnings_of(run: Run) -> list[str]:
    """A run's own warnings. For a failed run, those from before it failed."""
    result = run.outcome.get("result", run.outcome.get("partial", {}))
    return list(result.get("warnings", ()))
