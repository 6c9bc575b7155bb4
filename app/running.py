"""Run a case: step by step, or to its end."""

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..model.errors import AnalysisError, InputError
from ..propagation.record import Field, Step
from .analysis import analyse
from .case import Case
from .output.description import describe, versions
from .output.fields import FieldArrays, is_worth_picturing, read_pictured_field
from .output.journal import Journal
from .output.run_folder import RunFolder
from .output.sketch import sketch
from .output.stored import plain
from .output.terminal import progress_bar
from .result import Result

Listener = Callable[[str], None]
_ENDED: Iterator[Step] = iter(())


def warn_in_python(message: str) -> None:
    """Point at the user's own line. With no registry, Python repeats the warning for a second case."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("crackfront."):
        frame = frame.f_back
    module = frame.f_globals.get("__name__", "__main__")
    warnings.warn_explicit(message, UserWarning, frame.f_code.co_filename, frame.f_lineno, module)


class Steps(Iterator[Step]):
    """The steps of a case, each solved when it is asked for. `stop` and `reason` are empty until the last is past."""

    def __init__(
        self,
        case: Case,
        listener: Listener | None,
        journal: Journal | None = None,
        pictured: bool = False,
        ends_only: bool = False,
    ) -> None:
        self._case, self._listener = _checked(case), listener
        self._log, self._with_picture, self._ends_only = journal or Journal(), pictured, ends_only
        self._analysis: Iterator[Step] | None = None
        self._steps: list[Step] = []
        self._pictured: tuple[int, Field] | None = None
        self._told = 0

    @property
    def stop(self) -> str:
        return self._log.stop

    @property
    def reason(self) -> str:
        return self._log.reason

    @property
    def warnings(self) -> list[str]:
        return list(self._log.warnings)

    def __next__(self) -> Step:
        try:
            self._analysis = self._analysis or analyse(self._case, self._log, self._log.done, self._ends_only)
            step = next(self._analysis)
            _check_numbers(step)
        except StopIteration:
            self._analysis = _ENDED
            raise
        except BaseException as error:
            self._abandon(error)
            raise
        else:
            if self._with_picture and step.field is not None and is_worth_picturing(step):
                self._pictured = len(self._steps), step.field
            self._steps.append(step if step.field is None else replace(step, field=None))
            return step
        finally:
            self._tell()

    def result(self) -> Result:
        """The steps so far."""
        return self._result(described=True)

    def _result(self, described: bool) -> Result:
        about: dict[str, Any] = {}
        if described:
            about = {"input": describe(self._case), "sketch": sketch(self._case), "versions": versions()}
        if self._pictured:
            about["field"] = FieldArrays.from_field(*self._pictured)
        return Result(
            steps=tuple(self._steps),
            stop=self.stop or "unfinished",
            reason=self.reason if self.stop else "The script stopped asking for steps.",
            warnings=self.warnings,
            details=plain(self._log.details),
            title=self._case.title,
            **about,
        )

    def _tell(self) -> None:
        while self._listener and self._told < len(self._log.warnings):
            self._told += 1
            self._listener(self._log.warnings[self._told - 1])

    def _abandon(self, error: BaseException) -> Result:
        """Leave the steps so far on the error. If the analysis is still under way, this is its end."""
        if self._analysis is not _ENDED:
            self._analysis = _ENDED
            if isinstance(error, Exception):
                ours = isinstance(error, AnalysisError | InputError)
                self._log.end("failed", str(error) if ours else f"{type(error).__name__}: {error}")
            else:
                self._log.end("interrupted", "The run was interrupted.")
        if self._steps and not hasattr(error, "result"):
            error.add_note(f"The {len(self._steps)} steps so far are in this error's `result`.")
        error.result = result = self.result()  # type: ignore[attr-defined]
        return result


def _checked(case: Case) -> Case:
    if not isinstance(case, Case):
        raise InputError("case", f"expected a Case, not a {type(case).__name__}; read_case(path) reads a file")
    return case


def _check_numbers(step: Step) -> None:
    """Stored as null, a K that is not a number would pass for a tip that has reached a boundary."""
    numbers = [step.cycles, step.a, step.c, *(point.KI for point in step.front)]
    numbers += [number for tip in step.tips for number in (tip.x, tip.y, tip.KI, tip.KII)]
    if any(number != number for number in numbers):
        raise AnalysisError("a step's size, K or cycle count came out as not-a-number")


def steps(case: Case) -> Steps:
    """Step the growth yourself. Each `Step` comes with its mesh and solution in `field`, if it has one."""
    return Steps(case, warn_in_python, pictured=True)


def quiet_run(case: Case, described: bool = True, done: Sequence[Step] = (), ends_only: bool = False) -> Result:
    """For one run among many: no files, progress or Python warnings, and no input or sketch unless `described`."""
    growth = Steps(case, None, Journal(done=list(done)), ends_only=ends_only)
    for _ in growth:
        pass
    return growth._result(described)


def run(case: Case, out: str | Path | None = None) -> Result:
    """Analyse a case to its end. With `out`, fill that results folder, or resume the run that was cut short there.

    Warnings are raised as Python warnings too. A failure or Ctrl-C carries the steps so far as its `result`.
    """
    return run_with(case, out, warn_in_python, warn_in_python)


def run_with(case: Case, out: str | Path | None, on_warning: Listener | None, on_note: Listener) -> Result:
    """`on_note` hears what becomes of an unfinished run in `out`. With no `on_warning` or `out`, nothing is drawn."""
    folder, journal = None, Journal()
    if out is not None:
        from .user_code.snapshot import current_identity

        _checked(case)
        folder = RunFolder(out)
        journal = folder.start(current_identity(case), on_note)
    growth = Steps(case, on_warning, journal, pictured=bool(folder or on_warning))
    saving = False
    try:
        with progress_bar(1.0) as progress:
            for index, step in enumerate(growth):
                if folder:
                    folder.add_step(index, step, journal)
                progress.show(journal.progress, f"step {index}")
            if folder is None:
                return growth.result()
            progress.show(None, "writing the results")
            check = _cross_check(case, growth._steps[0])
            saving = True
            return _finish(folder, replace(growth.result(), cross_check=check))
    except BaseException as error:
        result = growth._abandon(error)
        if folder and result.steps and not saving:
            with suppress(Exception):  # the journal has the steps, and the first error is the one to tell
                _finish(folder, result)
        raise


def _finish(folder: RunFolder, result: Result) -> Result:
    if result.field is None:
        result = replace(result, field=read_pictured_field(folder.folder.path, result.steps))
    folder.finish(result, result.figures)
    return result


def _cross_check(case: Case, first: Step) -> dict[str, Any]:
    from .verification.verify import cross_check

    try:
        return cross_check(case, first) or {}
    except AnalysisError as error:
        return {"note": f"The finite-element side of the check failed: {error}", "columns": {}}
