"""A study's runs as tidy columns. They are read from the stored outcomes, which is quicker than making objects."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from ...propagation.record import first_highest
from ..output.description import describe
from ..output.stored import parse_step
from ..output.tables import step_table
from .run import Run, warnings_of

Columns = dict[str, list]
"""A table, as lists of equal length by name. None is a gap."""
_Stored = Mapping[str, Any]
"""A step or a tip, as it is in the JSON."""

OUTPUT_UNITS = {
    "stop": "",
    "life": "cycles",
    "passes": "",
    "tip": "",
    "KI": "MPa√m",
    "KII": "MPa√m",
    "critical_factor": "",
    "hot_spot_stress": "MPa",
    "final_a": "mm",
    "final_c": "mm",
    "final_tip": "",
    "final_x": "mm",
    "final_y": "mm",
    "final_KI": "MPa√m",
    "warnings": "",
    "error": "",
}
"""The output columns, in their order."""
_EQUALLY_LONG = 0.95
"""A path that has this share of the longest counts as just as long, since growth magnifies the mesh's error in K."""


def run_table(runs: Sequence[Run], tip: int | None) -> Columns:
    """A row for each run: its number, its parameters and its outputs."""
    run_numbers = list(range(1, len(runs) + 1))
    return _join_columns(run_numbers, parameter_table(runs), output_table(runs, tip))


def parameter_table(runs: Sequence[Run]) -> Columns:
    keys = dict.fromkeys(key for run in runs for key in run.parameters)
    return {key: [_parameter_cell(run.parameters.get(key)) for run in runs] for key in keys}


def output_table(runs: Sequence[Run], tip: int | None = None) -> Columns:
    """A row for each run. Columns that no run fills are left out."""
    rows = [_output_row(run, tip) for run in runs]
    columns = {name: [row.get(name) for row in rows] for name in OUTPUT_UNITS}
    return {name: column for name, column in columns.items() if any(cell is not None for cell in column)}


def all_steps_table(runs: Sequence[Run]) -> Columns:
    """A row for each tip at each step of each run that gave a result."""
    steps, run_of_step, index_in_run = [], [], []
    for number, run in enumerate(runs, 1):
        if run.error is None:
            for index, step in enumerate(run.outcome["result"]["steps"]):
                steps.append(parse_step(step))
                run_of_step.append(number)
                index_in_run.append(index)
    outputs = {name: column.tolist() for name, column in step_table(steps).items()}
    step_of_row = outputs.get("step", [])  # counted through all the runs
    run_numbers = [run_of_step[step] for step in step_of_row]
    outputs["step"] = [index_in_run[step] for step in step_of_row]
    parameters = {key: [column[number - 1] for number in run_numbers] for key, column in parameter_table(runs).items()}
    return _join_columns(run_numbers, parameters, outputs)


def _parameter_cell(value: Any) -> Any:
    """A number, text or None. A list, a table or an object becomes text."""
    if type(value) is float or isinstance(value, int | str | None):
        return math.inf if value == "inf" else value  # as JSON stores it
    described = describe(value)
    return described if isinstance(described, str | float) else json.dumps(described, ensure_ascii=False)


def _join_columns(run_numbers: list[int], parameters: Columns, outputs: Columns) -> Columns:
    """A function's argument may share its name with an output. It keeps the name, and the output gets a prefix."""

    def free_name(name: str) -> str:
        return f"result.{name}" if name in parameters else name

    renamed_outputs = {free_name(name): column for name, column in outputs.items()}
    return {free_name("run"): run_numbers} | parameters | renamed_outputs


def _output_row(run: Run, tip: int | None) -> dict[str, Any]:
    row: dict[str, Any] = {"warnings": " ".join(warnings_of(run)) or None}
    if "result" not in run.outcome:
        return row | {"stop": "failed", "error": run.outcome["error"]}
    result = run.outcome["result"]
    first, last = result["steps"][0], result["steps"][-1]
    row["stop"] = result["stop"]
    row |= _k_cells(first, tip)
    row |= {name: first.get(name) for name in ("critical_factor", "hot_spot_stress")}
    if last.get("passes") is not None:
        row["passes"] = math.inf if result["stop"] == "arrest" else last["passes"]
    if last["cycles"] is not None:
        row["life"] = math.inf if result["stop"] == "arrest" else float(last["cycles"])
    if result["stop"] != "done":
        row["final_a"] = last.get("a")
        if last.get("c") is not None:
            row["final_c"] = float(last["c"])
        row["final_KI"] = _k_cells(last, tip).get("KI")
        if "unknowns" in first:  # a formula's crack can only run straight
            row |= _path_end_cells(last, tip)
    return row


def _candidate_tips(step: _Stored, chosen: int | None) -> dict[int, _Stored]:
    """The chosen tip, or else all of them, by number."""
    return {number: tip for number, tip in enumerate(step.get("tips", ()), 1) if chosen in (None, number)}


def _k_cells(step: _Stored, chosen: int | None) -> dict[str, Any]:
    """K at the chosen tip, or else where K_I is highest."""
    if step.get("front") and chosen is None:
        return {"KI": max(point["KI"] for point in step["front"])}
    tips = {number: tip for number, tip in _candidate_tips(step, chosen).items() if tip["KI"] is not None}
    if not tips:
        return {}
    highest = first_highest([tip["KI"] for tip in tips.values()])
    number, tip = list(tips.items())[highest]
    return {"tip": number if len(step["tips"]) > 1 else None, "KI": tip["KI"], "KII": tip.get("KII")}


def _path_end_cells(step: _Stored, chosen: int | None) -> dict[str, Any]:
    """Where the chosen tip's path ends, or else the longest."""
    tips = _candidate_tips(step, chosen)
    if not tips:
        return {}
    longest = max(tip["grown"] for tip in tips.values())
    number, tip = next((number, tip) for number, tip in tips.items() if tip["grown"] >= _EQUALLY_LONG * longest)
    return {"final_tip": number if len(tips) > 1 else None, "final_x": tip["x"], "final_y": tip["y"]}
