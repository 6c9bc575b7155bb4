"""The numbers of a finished study: its runs, and the warnings, tables and JSON that follow from them."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

from ..output import stored
from ..output.description import describe
from . import run_warnings
from .percentiles import percentile_table
from .run import Run, stored_results
from .tables import Columns, all_steps_table, parameter_table, run_table

_STORED_FIELDS: dict[str, type] = {
    "title": str,
    "scatter": dict,
    "samples": int,
    "seed": int,
    "tip": int,
    "cautions": list,
    "input": dict,
    "versions": dict,
    "cross_check": dict,
}
"""The fields that the JSON holds beside the runs, in its order, with their types."""


@dataclass(frozen=True, kw_only=True, repr=False)
class StudyRecord:
    """What `output/` writes and draws. The user gets its subclass, `StudyResult`, which describes the fields."""

    runs: list[Run]
    title: str = ""
    scatter: dict[str, str] = field(default_factory=dict)
    samples: int = 1
    seed: int = 0
    input: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    cross_check: dict[str, Any] = field(default_factory=dict)
    tip: int | None = None
    cautions: list[str] = field(default_factory=list)
    resumed: int = field(default=0, compare=False)

    @cached_property
    def warnings(self) -> list[str]:
        """Failures, keys with no effect, and each kind of warning from any run, with a count and an example."""
        warnings = list(run_warnings.failure_warnings(self.runs, is_scattered=bool(self.scatter)))
        warnings += run_warnings.own_warnings(self.runs)
        warnings += self.cautions
        for key in run_warnings.keys_without_effect(self.runs):
            is_explained = bool(self.cautions) and key.lower().startswith("load")
            if not is_explained:
                warnings.append(f"{key} has no effect: runs that differ only in it give the same result.")
        if self.tip:
            warnings += run_warnings.missing_tip_warnings(self.runs, self.tip)
        if self.scatter:
            warnings += run_warnings.cut_short_warnings(self.runs)
        return warnings

    @cached_property
    def notes(self) -> list[str]:
        """How each table's file was read, in any run."""
        return list(dict.fromkeys(note for result in stored_results(self.runs) for note in result.get("notes", ())))

    def table(self, steps: bool = False) -> dict[str, list]:
        """Columns that pandas takes as they are: a row for each run, or with `steps` for each tip at each step."""
        return all_steps_table(self.runs) if steps else run_table(self.runs, self.tip)

    def percentiles(self, column: str = "life", at: float | Sequence[float] = (1, 5, 50, 95, 99)) -> dict[str, list]:
        """Percentiles of one of the table's columns, `at` these levels in percent.

        There is a row for each combination that was scattered. Without scatter, all the runs make one row.
        """
        if not self.scatter:
            return percentile_table(self.table(), column, at, len(self.runs))
        return combination_table(self) | percentile_table(self.table(), column, at, self.samples)

    def to_dict(self) -> dict[str, Any]:
        """The study as plain data, as `result.json` holds it."""
        document = {"format": stored.FORMAT, "warnings": self.warnings}
        document |= {"notes": self.notes} if self.notes else {}
        document |= {name: getattr(self, name) for name in _STORED_FIELDS if getattr(self, name) is not None}
        if has_scattered_lives(self):
            document["percentiles"] = stored.to_json_types(self.percentiles())
        document["runs"] = [_run_to_dict(run) for run in self.runs]
        return document

    def to_json(self) -> str:
        """The text of `result.json`, which `read_result` loads."""
        return json.dumps(self.to_dict(), allow_nan=False)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        runs = [_run_from_dict(run) for run in document["runs"]]
        fields = {name: convert(document[name]) for name, convert in _STORED_FIELDS.items() if name in document}
        return cls(runs=runs, **fields)


def has_scattered_lives(study: StudyRecord) -> bool:
    """Whether the study has a distribution of life to show."""
    if not study.scatter:
        return False
    return any(result["steps"][-1]["cycles"] is not None for result in stored_results(study.runs))


def combination_table(study: StudyRecord) -> Columns:
    """The keys that aren't scattered, in a row for each combination of them."""
    first_samples = study.runs[:: study.samples]
    return {key: column for key, column in parameter_table(first_samples).items() if key not in study.scatter}


def _run_to_dict(run: Run) -> dict[str, Any]:
    parameters = {
        key: stored.to_json_types(value) if type(value) is float else describe(value)
        for key, value in run.parameters.items()
    }
    return {"parameters": parameters} | run.outcome


def _run_from_dict(document: Mapping[str, Any]) -> Run:
    parameters = dict(document["parameters"])
    if "error" not in document:
        result = document["result"]
        if not ({"stop", "warnings"} <= result.keys() and result["steps"]):
            raise ValueError("a run has neither an error nor a whole result")
    return Run(parameters, {key: value for key, value in document.items() if key != "parameters"})
