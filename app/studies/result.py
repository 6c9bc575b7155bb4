"""What a study leaves: its runs, as objects, as one table and as pictures."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from ..output import stored
from ..output.description import describe
from ..result import RESULT_FILE, Result
from . import cautions
from .output import tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REPORT = "report.html"
FILES = (RESULT_FILE, "runs.csv", "steps.csv", REPORT)
_ABOUT = {"title": str, "scatter": dict, "samples": int, "seed": int, "tip": int, "cautions": list}
_ABOUT |= dict.fromkeys(("input", "versions", "cross_check"), dict)


@dataclass(frozen=True, repr=False)
class Run:
    """One run's `parameters`, and either its `result` or its `error`."""

    parameters: dict[str, Any]
    outcome: dict[str, Any]
    """As stored. Most of a large study's runs are only ever seen in its table, and need no objects."""

    @property
    def error(self) -> str | None:
        return self.outcome.get("error")

    @cached_property
    def result(self) -> Result | None:
        return Result.from_dict(self.outcome["result"]) if "result" in self.outcome else None

    def __repr__(self) -> str:
        return f"<Run {self.parameters}: {self.error or self.outcome['result']['stop']}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class StudyResult:
    """The runs in the study's order: the `samples` of each combination follow one another. See docs/studies.md."""

    runs: list[Run]
    title: str = ""
    scatter: dict[str, str] = field(default_factory=dict)
    samples: int = 1
    seed: int = 0
    input: dict[str, Any] = field(default_factory=dict)
    """The first run's case."""
    versions: dict[str, str] = field(default_factory=dict)
    cross_check: dict[str, Any] = field(default_factory=dict)
    """Of the first run that gave a result, where a results folder was written."""
    tip: int | None = None
    """The tip that the table is about, if the study chose one."""
    cautions: list[str] = field(default_factory=list)
    """Those of the `warnings` that the runs alone don't show."""
    resumed: int = field(default=0, compare=False)
    """How many runs were taken from the results folder."""

    @cached_property
    def warnings(self) -> list[str]:
        """What went wrong in any run, with an example of each."""
        found, count = [], len(self.runs)
        failed = [(number, run.error) for number, run in enumerate(self.runs, 1) if run.error is not None]
        if failed:
            bias = " The percentiles leave them out, and so may be biased." if self.scatter else ""
            found.append(f"{len(failed)} of {count} runs failed. Run {failed[0][0]}: {failed[0][1].rstrip('.')}.{bias}")
        results = [(number, run.outcome["result"]) for number, run in enumerate(self.runs, 1) if run.error is None]
        for runs in cautions.by_kind(tables.warnings_of(run.outcome) for run in self.runs):
            found.append(f"{len(runs)} of {count} runs warn like run {min(runs) + 1}: {runs[min(runs)]}")
        found += self.cautions
        for key in cautions.idle_keys(self.runs):
            if not (self.cautions and key.lower().startswith("load")):
                found.append(f"{key} has no effect: runs that differ only in it give the same result.")
        if self.tip and (lacking := sum(len(result["steps"][0].get("tips", ())) < self.tip for _, result in results)):
            found.append(f"{lacking} of {count} runs have no tip {self.tip}, so the table has no K for them.")
        if self.scatter:
            stops = Counter(result["stop"] for _, result in results if result["steps"][-1]["cycles"] is not None)
            for stop in stops.keys() - tables.ENDS_OF_LIFE:
                found.append(
                    f"{stops[stop]} of {count} lives were cut short by '{stop}', so the percentiles are lower bounds."
                )
        return found

    def table(self, steps: bool = False) -> dict[str, list]:
        """Columns that pandas takes as they are: a row for each run, or with `steps` for each tip at each step."""
        return tables.step_table(self.runs) if steps else tables.run_table(self.runs, self.tip)

    def percentiles(self, column: str = "life", at: Sequence[float] = (1, 5, 50, 95, 99)) -> dict[str, list]:
        """Percentiles of one of the table's columns, in a row for each combination that was scattered."""
        return tables.percentile_table(self, column, at)

    def figures(self) -> "dict[str, Figure]":
        """The overlay plots that apply, by name."""
        from .output.plots import figures

        return figures(self)

    def save(self, folder: str | Path) -> Path:
        """Write the JSON, the tables, the pictures and the report, and return the report's path."""
        from .output.report import save

        return save(self, folder)

    def to_dict(self) -> dict[str, Any]:
        runs = [{"parameters": _stored(run.parameters)} | run.outcome for run in self.runs]
        about = {name: getattr(self, name) for name in _ABOUT if getattr(self, name) is not None}
        lives = {"percentiles": stored.plain(self.percentiles())} if tables.has_percentiles(self) else {}
        return {"format": stored.FORMAT, "warnings": self.warnings} | about | lives | {"runs": runs}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        runs = [Run(dict(run["parameters"]), _outcome(run)) for run in document["runs"]]
        return cls(runs=runs, **{name: kind(document[name]) for name, kind in _ABOUT.items() if name in document})

    def __str__(self) -> str:
        from .output.summary import summary

        return summary(self)

    def __repr__(self) -> str:
        failed = sum(run.error is not None for run in self.runs)
        return f"<StudyResult {self.title!r}: {len(self.runs)} runs, {failed} failed>"

    def _repr_html_(self) -> str:
        from .output.report import notebook_html

        return notebook_html(self)


def _stored(parameters: dict[str, Any]) -> dict[str, Any]:
    return {key: stored.plain(value) if type(value) is float else describe(value) for key, value in parameters.items()}


def _outcome(run: Mapping[str, Any]) -> dict[str, Any]:
    if "error" not in run and not ({"stop", "warnings"} <= run["result"].keys() and run["result"]["steps"]):
        raise ValueError("a run has neither an error nor a whole result")
    return {key: value for key, value in run.items() if key != "parameters"}
