"""Steps as columns of numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...propagation.record import FrontPoint, Step, Tip
from .stored import scalar_fields

Columns = dict[str, np.ndarray]

_LEADING_COLUMNS = ("step", "tip", "cycles", "a", "c", "x", "y", "KI", "KII", "KI_deepest", "KI_surface")
_UNITS = {"T": "MPa", "rate": "mm/cycle", "fastest_rate": "mm/cycle", "direction": "deg", "phi": "deg"}
_UNITS |= dict.fromkeys(("a", "c", "x", "y", "grown", "clearance", "mouth_opening", "hot_spot_x", "hot_spot_y"), "mm")
_UNITS |= {"G": "N/mm", "energy": "N*mm", "hot_spot_stress": "MPa"}
_WHOLE_CYCLES_FROM = 100
"""From here on, rounding to whole cycles changes a count by at most half a percent."""


def step_table(steps: Sequence[Step]) -> Columns:
    """A row for each tip at each step. A surface crack has one a step, with K at its front's middle and end."""
    rows = []
    for index, step in enumerate(steps):
        row = {"step": index} | vars(step) | _k_at_ends(step.front)
        if step.tips:
            rows += [row | {"tip": number} | vars(tip) for number, tip in enumerate(step.tips, 1)]
        else:
            rows.append(row)
    return _columns(rows, (*_LEADING_COLUMNS, *scalar_fields(Tip), *scalar_fields(Step)))


def front_table(steps: Sequence[Step]) -> Columns:
    """A row for each point of each front."""
    rows = [{"step": index} | vars(point) for index, step in enumerate(steps) for point in step.front]
    return _columns(rows, ("step", *scalar_fields(FrontPoint)))


def short_table(steps: Sequence[Step]) -> Columns:
    """The columns that a reader looks at first, rounded for reading."""
    table = _rounded_for_reading(step_table(steps))
    names = [*_LEADING_COLUMNS, "rate"]
    names += ["passes", "opening"] if "cycles" in table else ["T", "error", "critical_factor"]
    names += ["hot_spot_stress", "hot_spot_x", "hot_spot_y"]
    table = {name: table[name] for name in names if name in table}

    # `a` is the first crack's size, and any tip but the first may be another crack's.
    tip_count = len(steps[0].tips) if steps else 0
    if tip_count < 2:
        table.pop("tip", None)
        return table
    if tip_count > 2:
        table.pop("a", None)
    elif "a" in table:
        table["a"] = np.where(table["tip"] == 1, table["a"], np.nan)
    return {"fastest_rate" if name == "rate" else name: column for name, column in table.items()}


def with_units(table: Mapping[str, Any], form: str = "{}\n{}", ascii_only: bool = False) -> dict[str, Any]:
    """The same columns, each headed by its name and its unit in `form`."""
    k_unit = "MPa*m^0.5" if ascii_only else "MPa√m"

    def heading(name: str) -> str:
        unit = k_unit if name.startswith(("K", "delta_K")) else _UNITS.get(name)
        return form.format(name, unit) if unit else name

    return {heading(name): column for name, column in table.items()}


def _k_at_ends(front: Sequence[FrontPoint]) -> dict[str, float]:
    """K at the deepest point and, if the front has a second point, at the surface."""
    from_middle = sorted(front, key=lambda point: abs(point.x))
    values = {}
    if from_middle:
        values["KI_deepest"] = from_middle[0].KI
    if len(from_middle) > 1:
        values["KI_surface"] = from_middle[-1].KI
    return values


def _rounded_for_reading(table: Columns) -> Columns:
    rounded = dict(table)
    for name, scale in (("KII", "KI"), ("x", "a"), ("y", "a")):
        if name in table and scale in table:
            rounded[name] = _round_to_scale(table[name], table[scale])
    if "cycles" in table:
        cycles = table["cycles"]
        rounded["cycles"] = np.where(cycles >= _WHOLE_CYCLES_FROM, np.round(cycles), cycles)
    return rounded


def _round_to_scale(values: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """Rounded at the fifth figure of `scale`: a K_II of 4e-12 beside a K_I of 100 would only distract."""
    exponent = np.floor(np.log10(np.fmax(np.abs(scale), 1e-30)))
    unit = 10 ** (exponent - 4)
    return np.round(values / unit) * unit


def _columns(rows: list[dict[str, Any]], names: Sequence[str]) -> Columns:
    """A gap is not-a-number, and a column of nothing else is left out."""
    columns = {name: [row.get(name) for row in rows] for name in names}
    return {
        name: np.array(column, dtype=float if None in column else None)
        for name, column in columns.items()
        if any(value is not None for value in column)
    }
