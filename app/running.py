"""Run a case: step by step, or to its end."""

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..model.errors import AnalysisError, InputError, message_of
from ..model.plain_text import printable
from ..propagation.record import Field, Step
from .analysis import analyse
from .case import Case
from .output.description import describe, versions
from .output.fields import FieldArrays, is_worth_picturing, read_pictured_field
from .output.journal import Journal
from .output.progress import progress_bar
from .output.run_folder import RunFolder
from .output.sketch import sketch
from .output.stored import to_json_types
from .readings import readings_of
from .result import Result
from .verification.cross_check import cross_check

Listener = Callable[[str], None]


def run(case: Case, out: str | Path | None = None) -> Result:
    """Analyse a case to its end.

    Warnings are raised as Python warnings too. A failure or Ctrl-C carries the steps so far as its `result`.

    Args:
        case: the `Case`.
        out: a results folder to fill, or in which to resume a run that was cut short. Default: no files are written.

    Returns:
        The `Result`, with lengths in mm and K in MPa√m.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.EdgeCrack(width=100, thickness=5),
        ...     cracks=[cf.Crack(a=50)],
        ...     loads=[cf.Load(tension=100)],
        ... )
        >>> round(cf.run(case).steps[0].tips[0].KI)
        112
    """
    return run_with_listeners(case, out, on_warning=warn_at_caller, on_note=warn_at_caller)


def steps(case: Case) -> "Steps":
    """Step the growth yourself. Each step is solved when it is asked for.

    Args:
        case: the `Case`.

    Returns:
        An iterator of `Step`, each with its mesh and solution in `field` if it has one. The iterator also has
        `warnings`, `result()` for the steps so far, and `stop` and `reason` once the steps have run out.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.EdgeCrack(width=100, thickness=5),
        ...     cracks=[cf.Crack(a=20)],
        ...     loads=[cf.Load(tension=50)],
        ...     sif=cf.Sif(source="handbook"),
        ...     growth=cf.Growth(increment=5, final_a=60),
        ... )
        >>> for step in cf.steps(case):
        ...     if step.tips[0].KI > 30:
        ...         break
        >>> step.a
        35.0
    """
    return Steps(case, warn_at_caller, keep_field=True)


def quiet_run(case: Case, described: bool = True, done: Sequence[Step] = (), ends_only: bool = False) -> Result:
    """For one run among many: no files, progress or Python warnings, and no input or sketch unless `described`."""
    growth = Steps(case, None, Journal(done=list(done)), ends_only=ends_only)
    for _ in growth:
        pass
    return growth.result() if described else growth._result_without_case()


def run_with_listeners(case: Case, out: str | Path | None, on_warning: Listener | None, on_note: Listener) -> Result:
    """`run`, telling `on_warning` each warning and `on_note` what becomes of an unfinished run in `out`.

    With neither `on_warning` nor `out`, as for `--json`, nothing will be drawn and so no field is kept.
    """
    _check_is_case(case)
    folder = None if out is None else RunFolder(out)
    journal = folder.start(_fingerprint(case), on_note) if folder else Journal()
    growth = Steps(case, on_warning, journal, keep_field=bool(folder or on_warning))
    is_saving = False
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
            is_saving = True
            return _finish_folder(folder, replace(growth.result(), cross_check=check))
    except BaseException as error:
        result = growth._end_with_error(error)
        if folder and result.steps and not is_saving:
            with suppress(Exception):  # the journal has the steps, and the first error is the one to tell
                _finish_folder(folder, result)
        raise


class _KeptField(NamedTuple):
    step: int
    field: Field


class Steps(Iterator[Step]):
    """The steps of a case, each solved when it is asked for."""

    def __init__(
        self,
        case: Case,
        listener: Listener | None,
        journal: Journal | None = None,
        keep_field: bool = False,
        ends_only: bool = False,
    ) -> None:
        """`listener` is told each warning. With `keep_field`, the result has a field for its pictures."""
        _check_is_case(case)
        self._case = case
        self._listener = listener
        self._journal = journal or Journal()
        self._keep_field = keep_field
        self._ends_only = ends_only
        self._analysis: Iterator[Step] | None = None
        self._has_ended = False
        self._steps: list[Step] = []
        self._kept_field: _KeptField | None = None
        self._warnings_told = 0
        self._readings = readings_of(case)

    @property
    def stop(self) -> str:
        """Why the run ended, as a word. It is empty until the steps have run out."""
        return self._journal.stop

    @property
    def reason(self) -> str:
        """Why the run ended, as a sentence. It is empty until the steps have run out."""
        return self._journal.reason

    @property
    def warnings(self) -> list[str]:
        """The warnings so far."""
        return [warning for reading in self._readings for warning in reading.warnings] + self._journal.warnings

    def result(self) -> Result:
        """The steps so far, as a `Result`."""
        case = self._case
        return replace(self._result_without_case(), input=describe(case), sketch=sketch(case), versions=versions())

    def __next__(self) -> Step:
        try:
            step = self._solve_step()
        except StopIteration:
            self._release_analysis()
            raise
        except BaseException as error:
            self._end_with_error(error)
            raise
        else:
            self._record(step)
            return step
        finally:
            self._tell_new_warnings()

    def _solve_step(self) -> Step:
        if self._has_ended:
            raise StopIteration
        if self._analysis is None:
            self._analysis = analyse(self._case, self._journal, self._journal.done, self._ends_only)
        step = next(self._analysis)
        _check_no_nan(step)
        return step

    def _record(self, step: Step) -> None:
        """Steps are kept without their fields, so that memory doesn't grow with the meshes."""
        if step.field is not None and self._keep_field and is_worth_picturing(step):
            self._kept_field = _KeptField(len(self._steps), step.field)
        if step.field is not None or step.load_case_k is not None:
            step = replace(step, field=None, load_case_k=None)
        self._steps.append(step)

    def _tell_new_warnings(self) -> None:
        if self._listener is None:
            return
        for message in self.warnings[self._warnings_told :]:
            self._warnings_told += 1  # first, since the listener raises if warnings are errors
            self._listener(message)

    def _release_analysis(self) -> None:
        self._has_ended = True
        self._analysis = None

    def _result_without_case(self) -> Result:
        kept = self._kept_field
        return Result(
            steps=tuple(self._steps),
            stop=self.stop or "unfinished",
            reason=self.reason if self.stop else "The script stopped asking for steps.",
            warnings=self.warnings,
            notes=[reading.note for reading in self._readings],
            details=to_json_types(self._journal.details),
            title=self._case.title,
            field=FieldArrays.from_field(kept.step, kept.field) if kept else None,
        )

    def _end_with_error(self, error: BaseException) -> Result:
        """Leave the steps so far on the error. If the analysis is still under way, this is its end."""
        if not self._has_ended:
            self._release_analysis()
            if isinstance(error, AnalysisError | InputError):
                self._journal.end("failed", message_of(error))
            elif isinstance(error, Exception):
                self._journal.end("failed", f"{type(error).__name__}: {error}")
            else:
                self._journal.end("interrupted", "The run was interrupted.")
        if self._steps and not hasattr(error, "result"):
            error.add_note(f"The {len(self._steps)} steps so far are in this error's `result`.")
        result = self.result()
        error.result = result  # type: ignore[attr-defined]
        return result


def warn_at_caller(message: str) -> None:
    """Raise a `UserWarning` that points at the user's own line. With no registry, it is repeated for a second case."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("crackfront."):
        frame = frame.f_back
    module = frame.f_globals.get("__name__", "__main__")
    text = printable(message, sys.stderr)
    warnings.warn_explicit(text, UserWarning, frame.f_code.co_filename, frame.f_lineno, module)


def _check_is_case(case: Case) -> None:
    if not isinstance(case, Case):
        raise InputError("case", f"expected a Case, not a {type(case).__name__}; read_case(path) reads a file")


def _check_no_nan(step: Step) -> None:
    """Stored as null, a K that is not a number would pass for a tip that has reached a boundary."""
    numbers = [step.cycles, step.a, step.c, *(point.KI for point in step.front)]
    numbers += [number for tip in step.tips for number in (tip.x, tip.y, tip.KI, tip.KII)]
    if any(number != number for number in numbers):
        raise AnalysisError("a step's size, K or cycle count came out as not-a-number")


def _fingerprint(case: Case) -> str:
    from .user_code.freeze import current_fingerprint  # loads cloudpickle

    return current_fingerprint(case)


def _cross_check(case: Case, first: Step) -> dict[str, Any]:
    try:
        return cross_check(case, first) or {}
    except AnalysisError as error:
        return {"note": f"The finite-element side of the check failed: {message_of(error)}", "columns": {}}


def _finish_folder(folder: RunFolder, result: Result) -> Result:
    """The steps of a resumed run came without their fields, so one is read back for the pictures."""
    if result.field is None:
        result = replace(result, field=read_pictured_field(folder.path, result.steps))
    folder.finish(result, result.figures)
    return result
