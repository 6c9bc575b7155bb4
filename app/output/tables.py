"""Steps as columns of numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...propagation.record import FrontPoint, Step, Tip
from .stored import number_names

_UNITS = {"T": "MPa", "rate": "mm/cycle", "fastest_rate": "mm/cycle", "direction": "deg", "phi": "deg"}
_UNITS |= dict.fromkeys(("a", "c", "x", "y", "grown", "clearance"), "mm")


def step_table(steps: Sequence[Step]) -> dict[str, np.ndarray]:
    """A row for each tip at each step. A surface crack has one a step, with K at its front's middle and end."""
    rows = []
    for index, step in enumerate(steps):
        row = dict(vars(step))
        if step.front:
            by_offset = sorted(step.front, key=lambda point: abs(point.x))
            row |= {"KI_deepest": by_offset[0].KI, "KI_surface": by_offset[-1].KI if len(by_offset) > 1 else None}
        tips = [{"step": index, "tip": number} | row | vars(tip) for number, tip in enumerate(step.tips, 1)]
        rows += tips or [{"step": index} | row]
    first = ("step", "tip", "cycles", "a", "c", "x", "y", "KI", "KII", "KI_deepest", "KI_surface")
    return _columns(rows, (*first, *number_names(Tip), *number_names(Step)))


def front_table(steps: Sequence[Step]) -> dict[str, np.ndarray]:
    rows = [{"step": index} | vars(point) for index, step in enumerate(steps) for point in step.front]
    return _columns(rows, ("step", *number_names(FrontPoint)))


def short_table(steps: Sequence[Step]) -> dict[str, np.ndarray]:
    """The columns that a reader looks at first."""
    table = step_table(steps)
    names = ["step", "tip", "cycles", "a", "c", "x", "y", "KI", "KII", "KI_deepest", "KI_surface", "rate"]
    names += ["opening"] if "cycles" in table else ["T", "error"]
    tips = len(steps[0].tips) if steps else 0
    if tips != 2:
        names.remove("a" if tips > 2 else "tip")  # a is the first crack's alone
    for name, beside in (("KII", "KI"), ("x", "a"), ("y", "a")):
        if name in table and beside in table:
            table[name] = _to_the_figures_of(table[name], table[beside])
    if "cycles" in table:
        table["cycles"] = np.where(table["cycles"] >= 100, np.round(table["cycles"]), table["cycles"])
    if tips == 2 and "a" in table:
        table["a"] = np.where(table["tip"] == 1, table["a"], np.nan)  # the second tip may be another crack's
    return {"fastest_rate" if name == "rate" and tips > 1 else name: table[name] for name in names if name in table}


def with_units(table: Mapping[str, Any], form: str = "{}\n{}", ascii_only: bool = False) -> dict[str, Any]:
    """The same columns, each headed by its name and its unit in `form`."""
    k_unit = "MPa*m^0.5" if ascii_only else "MPa√m"
    units = {name: k_unit if name.startswith(("K", "delta_K")) else _UNITS.get(name) for name in table}
    return {form.format(name, units[name]) if units[name] else name: column for name, column in table.items()}


def _to_the_figures_of(values: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """Rounded at the fifth figure of `scale`: a K_II of 4e-12 beside a K_I of 100 would only distract."""
    unit = 10 ** (np.floor(np.log10(np.fmax(np.abs(scale), 1e-30))) - 4)
    return np.round(values / unit) * unit


def _columns(rows: list[dict[str, Any]], names: Sequence[str]) -> dict[str, np.ndarray]:
    """A gap is not-a-number, and a column of nothing else is left out."""
    columns = {name: [row.get(name) for row in rows] for name in names}
    return {
        name: np.array(column, float if None in column else None)
        for name, column in columns.items()
        if any(value is not None for value in column)
    }
