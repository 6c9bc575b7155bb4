"""One run of a study, as a worker does it."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ...._version import __version__
from ....model.bodies.solids import Solid
from ....model.errors import AnalysisError, InputError
from ....propagation.record import Step
from ...case import Case
from ...output.stored import plain
from ...result import Result
from ...running import quiet_run
from ...user_code import snapshot as user_code
from ...user_code import watch
from ..keys import is_proportional, with_values
from .journal import READ
from .reuse import SolvedPath


@dataclass(frozen=True)
class Task:
    """The frozen `case` with `values` set in it. A run that isn't `whole` keeps only its first and last steps."""

    case: Case
    values: Mapping[str, Any]
    whole: bool
    described: bool
    version: str
    path: SolvedPath | None = None

    def __call__(self) -> str:
        """The run's "result" or "error", as JSON."""
        if self.version != __version__:
            return failure(f"the worker has crackfront {__version__}, and the study {self.version}")
        unlike: list[str] = []
        try:
            case, unlike = self.made()
            result = self._result(case)
            return self.answer(replace(result, warnings=[*unlike, *result.warnings]) if unlike else result, not unlike)
        except Exception as error:
            return failure(error, unlike)

    def made(self) -> tuple[Case, list[str]]:
        """The case to run, and a warning for each of the user's modules that is not as the script has it."""
        case, unlike = user_code.restored(self.case)
        return with_values(case, self.values) if self.values else case, unlike

    def answer(self, result: Result, repeatable: bool = True) -> str:
        outcome: dict[str, Any] = {"result": result.to_dict()} | ({} if self.whole else {"ends_only": True})
        if read := watch.read_so_far() | ({} if repeatable else {"module": None}):
            outcome[READ] = read
        return json.dumps(outcome, allow_nan=False)

    def cross_check(self, first: Step) -> dict[str, Any]:
        from ...verification.verify import cross_check

        return plain(cross_check(self.made()[0], first) or {})

    def _result(self, case: Case) -> Result:
        if self.path is not None:
            result = self.path.follow(case)
            return result if self.described else replace(result, input={}, sketch={}, versions={})
        result = quiet_run(case, self.described, ends_only=not self.whole)
        return (
            result
            if self.whole or len(result.steps) < 3
            else replace(result, steps=(result.steps[0], result.steps[-1]))
        )


def is_plain_life(case: Case) -> bool:
    """Whether it is a 2D life by a formula, under constant amplitude and a built-in law, for `many_lives`."""
    fatigue = case.fatigue
    return (
        fatigue is not None
        and fatigue.R is not None
        and not (fatigue.overloads or fatigue.interaction or fatigue.table or callable(fatigue.law))
        and case.sif.source == "handbook"
        and not isinstance(case.body, Solid)
        and (case.growth is None or case.growth.max_steps is None)
        and is_proportional(case)
    )


def do_together(tasks: Sequence[Task]) -> list[str]:
    """The answers of tasks that aren't `whole`. Each that can't be done with the others is done alone."""
    from . import many_lives

    cases = {}
    for index, task in enumerate(tasks):
        with suppress(InputError):
            if task.version == __version__ and is_plain_life(case := task.made()[0]):
                cases[index] = case
    indices = list(cases)
    found = {indices[number]: result for number, result in many_lives.results(list(cases.values()))}
    return [task.answer(found[index]) if index in found else task() for index, task in enumerate(tasks)]


def failure(error: Exception | str, remarks: Sequence[str] = ()) -> str:
    """A failed run as JSON, with the steps that it got through and their warnings."""
    expected = isinstance(error, str | InputError | AnalysisError)
    cause = str(error) if expected else f"{type(error).__name__}: {error}"
    outcome: dict[str, Any] = {"error": "; ".join([cause, *remarks])}
    if isinstance(partial := getattr(error, "result", None), Result) and (partial.steps or partial.warnings):
        outcome["partial"] = partial.to_dict()
    return json.dumps(outcome, allow_nan=False)
