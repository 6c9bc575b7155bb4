"""One run of a study, as a worker does it. Its outcome goes back as JSON, in the form that `Run.outcome` describes."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...._version import __version__
from ....model.errors import AnalysisError, InputError, message_of
from ...case import Case
from ...result import Result
from ...running import quiet_run
from ...user_code.file_reads import ReadRecorder
from ...user_code.restore import CaseRestorer, RestoredCase
from ..keys import with_values
from .shared_paths import SharedPath

FILES_READ = "read"
"""The key under which an outcome lists the checksums of what the user's functions read. Only the journal keeps it."""

# Each worker process has one of each.
_READS = ReadRecorder(caller="crackfront.app.studies")
_RESTORER = CaseRestorer(_READS)


@dataclass(frozen=True)
class Task:
    """A run of the frozen `case`, with `values` set in it."""

    case: Case
    values: Mapping[str, Any]
    keeps_all_steps: bool
    """Otherwise the result has only its first and last steps."""
    keeps_input: bool
    """Whether the result holds its input, its sketch and the versions."""
    version: str
    """That of the crackfront that made the task. The worker's must be the same."""
    shared_path: SharedPath | None = None

    def __call__(self) -> str:
        """Do the run, and return its outcome."""
        if self.version != __version__:
            return failure_json(f"the worker has crackfront {__version__}, and the study {self.version}")
        module_warnings: list[str] = []
        try:
            case, module_warnings = self.restore()
            result = self._analyse(case)
            if module_warnings:
                result = replace(result, warnings=[*module_warnings, *result.warnings])
            return self.success_json(result, resumable=not module_warnings)
        except Exception as error:
            return failure_json(error, module_warnings)

    def restore(self) -> RestoredCase:
        """The case to run, and a warning for each of the user's modules that is not as the script has it."""
        case, warnings = _RESTORER.restore(self.case)
        if self.values:
            case = with_values(case, self.values)
        return RestoredCase(case, warnings)

    def success_json(self, result: Result, resumable: bool = True) -> str:
        """The outcome of a run that gave a result. Unless it is `resumable`, a resumed study does it again."""
        outcome: dict[str, Any] = {"result": result.to_dict()}
        if not self.keeps_all_steps:
            outcome["ends_only"] = True
        files_read = _READS.read_so_far()
        if not resumable:
            files_read["module"] = None  # no checksum equals None
        if files_read:
            outcome[FILES_READ] = files_read
        return json.dumps(outcome, allow_nan=False)

    def _analyse(self, case: Case) -> Result:
        if self.shared_path is not None:
            result = self.shared_path.run(case)
            return result if self.keeps_input else replace(result, input={}, sketch={}, versions={})
        result = quiet_run(case, self.keeps_input, ends_only=not self.keeps_all_steps)
        if not self.keeps_all_steps and len(result.steps) > 2:
            return replace(result, steps=(result.steps[0], result.steps[-1]))
        return result


def failure_json(error: Exception | str, remarks: Sequence[str] = ()) -> str:
    """The outcome of a failed run, with the steps that it got through and their warnings."""
    is_ours = isinstance(error, str | InputError | AnalysisError)
    cause = message_of(error) if is_ours else f"{type(error).__name__}: {error}"
    outcome: dict[str, Any] = {"error": "; ".join([cause, *remarks])}
    partial = getattr(error, "result", None)
    if isinstance(partial, Result) and (partial.steps or partial.warnings):
        outcome["partial"] = partial.to_dict()
    return json.dumps(outcome, allow_nan=False)
