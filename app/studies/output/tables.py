"""A study's runs as tidy columns, and their percentiles."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ....model.errors import InputError
from ....model.fields import many, match, number, text, under
from ....propagation.record import first_highest
from ...output.description import describe
from ...output.stored import step_of
from ...output.tables import step_table as single_table

if TYPE_CHECKING:
    from ..result import Run, StudyResult

ENDS_OF_LIFE = {"fracture", "final-size", "boundary", "arrest", "yield"}
UNITS = {"life": "cycles", "KI": "MPa√m", "KII": "MPa√m", "final_KI": "MPa√m"}
UNITS |= dict.fromkeys(("final_a", "final_c", "final_x", "final_y"), "mm")
_OUTPUTS = (
    *("stop", "life", "tip", "KI", "KII"),
    *("final_a", "final_c", "final_tip", "final_x", "final_y", "final_KI", "warnings", "error"),
)
_TWINS = 0.95
"""Paths within this share of the longest are alike: growth magnifies the mesh's error in K."""


def run_table(runs: Sequence["Run"], tip: int | None) -> dict[str, list]:
    return _beside(parameter_table(runs), output_table(runs, tip), list(range(1, len(runs) + 1)))


def output_table(runs: Sequence["Run"], tip: int | None = None) -> dict[str, list]:
    """Columns that no run fills are left out."""
    rows = [_outputs(run.outcome, tip) for run in runs]
    outputs = {name: [row.get(name) for row in rows] for name in _OUTPUTS}
    return {name: column for name, column in outputs.items() if any(value is not None for value in column)}


def step_table(runs: Sequence["Run"]) -> dict[str, list]:
    stored = [(n, run.outcome["result"]["steps"]) for n, run in enumerate(runs, 1) if run.error is None]
    places = [(number, index) for number, steps in stored for index in range(len(steps))]
    joined = single_table([step_of(step) for _, steps in stored for step in steps])
    columns = {name: column.tolist() for name, column in joined.items()}
    numbers = [places[row][0] for row in columns.get("step", ())]
    columns["step"] = [places[row][1] for row in columns.get("step", ())]
    parameters = {key: [column[n - 1] for n in numbers] for key, column in parameter_table(runs).items()}
    return _beside(parameters, columns, numbers)


def parameter_table(runs: Sequence["Run"]) -> dict[str, list]:
    keys = dict.fromkeys(key for run in runs for key in run.parameters)
    return {key: [_cell(run.parameters.get(key)) for run in runs] for key in keys}


def _cell(value: Any) -> Any:
    if type(value) is float or isinstance(value, int | str | None):
        return math.inf if value == "inf" else value
    plain = describe(value)
    return plain if isinstance(plain, str | float) else json.dumps(plain, ensure_ascii=False)


def _beside(parameters: dict[str, list], outputs: dict[str, list], numbers: list[int]) -> dict[str, list]:
    """A function's argument may share its name with an output, and then keeps it."""
    number_column, *others = (
        (f"result.{name}" if name in parameters else name, column)
        for name, column in ({"run": numbers} | outputs).items()
    )
    return dict([number_column, *parameters.items(), *others])


def warnings_of(outcome: Mapping[str, Any]) -> list[str]:
    """For a failed run, those from before it failed."""
    return list(outcome.get("result", outcome.get("partial", {})).get("warnings", ()))


def _outputs(outcome: Mapping[str, Any], tip: int | None) -> dict[str, Any]:
    row: dict[str, Any] = {"warnings": " ".join(warnings_of(outcome)) or None}
    if "result" not in outcome:
        return row | {"stop": "failed", "error": outcome["error"]}
    result = outcome["result"]
    first, last = result["steps"][0], result["steps"][-1]
    row |= {"stop": result["stop"]} | _k(first, tip)
    if last["cycles"] is not None:
        row["life"] = math.inf if result["stop"] == "arrest" else float(last["cycles"])
    if result["stop"] != "done":
        row |= {"final_a": last.get("a"), "final_c": last.get("c") and float(last["c"])}
        row["final_KI"] = _k(last, tip).get("KI")
        if "unknowns" in first:  # a formula's crack can only run straight
            row |= _end(last, tip)
    return row


def _tips(step: Mapping[str, Any], tip: int | None) -> dict[int, Mapping[str, Any]]:
    """The tips to choose from, by number."""
    return {number: each for number, each in enumerate(step.get("tips", ()), 1) if tip in (None, number)}


def _k(step: Mapping[str, Any], tip: int | None) -> dict[str, Any]:
    """K at the chosen tip, or else where K_I is highest."""
    if step.get("front") and tip is None:
        return {"KI": max(point["KI"] for point in step["front"])}
    tips = {number: each for number, each in _tips(step, tip).items() if each["KI"] is not None}
    if not tips:
        return {}
    number = list(tips)[first_highest([each["KI"] for each in tips.values()])]
    return {"tip": number if len(step["tips"]) > 1 else None, "KI": tips[number]["KI"], "KII": tips[number].get("KII")}


def _end(step: Mapping[str, Any], tip: int | None) -> dict[str, Any]:
    """Where the chosen tip's path ends, or else the longest."""
    if not (tips := _tips(step, tip)):
        return {}
    most = max(each["grown"] for each in tips.values())
    number = next(number for number, each in tips.items() if each["grown"] >= _TWINS * most)
    named = tip is None and len(tips) > 1
    return {"final_tip": number if named else None, "final_x": tips[number]["x"], "final_y": tips[number]["y"]}


def has_percentiles(study: "StudyResult") -> bool:
    results = (run.outcome["result"] for run in study.runs if run.error is None)
    return bool(study.scatter) and any(result["steps"][-1]["cycles"] is not None for result in results)


def percentile_table(study: "StudyResult", column: str, at: Sequence[float]) -> dict[str, list]:
    """Without scatter, all the runs are one group."""
    table, size = study.table(), study.samples if study.scatter else len(study.runs)
    with under("column"):
        column = match(text(column), table, "column")
        if any(isinstance(value, str) for value in table[column]):
            raise InputError("", f"'{column}' doesn't hold numbers")
    with under("at"):
        levels = many(number(above=0, below=100), 1)([at] if np.isscalar(at) else at)
    swept = {key: cells for key, cells in parameter_table(study.runs[::size]).items() if key not in study.scatter}
    values = np.array(table[column], dtype=float).reshape(-1, size)
    groups = [np.sort(group[~np.isnan(group)]) for group in values]
    found = {f"p{level:g}": [_percentile(group, level) for group in groups] for level in levels}
    return (swept if study.scatter else {}) | {"runs": [len(group) for group in groups]} | found


def _percentile(ordered: np.ndarray, level: float) -> float | None:
    """The k-th of n values stands at (k - 1/2) / n (Hazen). Past the first and the last, the sample can't tell."""
    place = round(len(ordered) * level / 100 - 0.5, 9)
    if not 0 <= place <= len(ordered) - 1:
        return None
    low, high = ordered[math.floor(place)], ordered[math.ceil(place)]
    return float(high if high == math.inf else low + place % 1 * (high - low))
