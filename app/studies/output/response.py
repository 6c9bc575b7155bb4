"""A study's answer, one number a run: against what was varied, and as a distribution."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from ...output.plots.figures import COLOURS, new_figure, plain_text
from ...output.terminal import cell_text, spread
from . import tables

if TYPE_CHECKING:
    from ..result import StudyResult

_MOST_PANELS = 6
_MOST_POINTS = 2000


def is_numeric(cells: Sequence[Any]) -> bool:
    return all(isinstance(cell, int | float) and math.isfinite(cell) for cell in cells)


def label(values: Mapping[str, str]) -> str:
    text = ", ".join(f"{key} = {value}" for key, value in values.items()) or "as given"
    return plain_text(textwrap.shorten(text, 64, placeholder=" …"))


def response(study: "StudyResult") -> Figure | None:
    """A panel for each key. Runs that differ in that key alone are joined."""
    outputs = tables.output_table(study.runs, study.tip)
    name = "life" if "life" in outputs else "KI"
    parameters = {key: cells for key, cells in tables.parameter_table(study.runs).items() if len(set(cells)) > 1}
    answers = np.array(outputs.get(name, []), float)
    if not parameters or not np.isfinite(answers).any():
        return None
    keys = list(parameters)[:_MOST_PANELS]
    rows = 1 + (len(keys) > 3)
    columns = math.ceil(len(keys) / rows)
    size = (max(6.0, 2.9 * columns + 0.8), 3 * rows + 0.8)
    figure, grid = new_figure(study.title, rows, columns, size, sharey=True, squeeze=False)
    for axes in grid.flat[len(keys) :]:
        axes.remove()
    for key, axes in zip(keys, grid.flat):
        x = parameters[key] if is_numeric(parameters[key]) else [_short(cell) for cell in parameters[key]]
        if study.scatter or len(answers) > _MOST_POINTS:
            chosen = spread(len(answers), _MOST_POINTS)
            axes.plot([x[i] for i in chosen], answers[chosen], ".", markersize=3, alpha=0.5)
        else:
            _joined(axes, x, answers, {other: cells for other, cells in parameters.items() if other != key})
        if isinstance(x[0], str):
            axes.tick_params(axis="x", labelrotation=20)
        axes.set_xlabel(plain_text(key))
        axes.tick_params(which="minor", labelsize=9)
    for axes in grid[:, 0]:
        axes.set_ylabel("life (cycles)" if name == "life" else "first $K_I$ (MPa√m)")
        axes.set_yscale("log" if name == "life" and _spans_decades(answers) else "linear")
    return figure


def _short(cell: Any) -> str:
    text = cell_text(cell)
    return plain_text(text if len(text) <= 40 else f"{text[:19]}…{text[-19:]}")


def _spans_decades(lives: np.ndarray) -> bool:
    finite = lives[np.isfinite(lives) & (lives > 0)]
    return bool(len(finite) and finite.max() > 10 * finite.min() and not (lives == 0).any())


def _joined(axes: Any, x: list, answers: np.ndarray, others: dict[str, list]) -> None:
    lines: dict[tuple, list[int]] = {}
    for index in np.flatnonzero(np.isfinite(answers)).tolist():
        lines.setdefault(tuple(cells[index] for cells in others.values()), []).append(index)
    named = 1 < len(lines) <= len(COLOURS)
    for values, members in lines.items():
        members = members if isinstance(x[0], str) else sorted(members, key=x.__getitem__)
        style = {"label": label(dict(zip(others, map(cell_text, values))))} if named else {"color": COLOURS[0]}
        axes.plot([x[i] for i in members], answers[members], "o" if isinstance(x[0], str) else "o-", ms=4, **style)
    if named:
        axes.legend(fontsize=7, frameon=False)


def life_distribution(study: "StudyResult") -> Figure | None:
    """A crack that arrests never ends, so its curve stays below 100 %."""
    if not tables.has_percentiles(study):
        return None
    lives = np.array(tables.output_table(study.runs)["life"], float).reshape(-1, study.samples)
    swept = {key: cells for key, cells in tables.parameter_table(study.runs).items() if key not in study.scatter}
    figure, axes = new_figure(study.title)
    for number, group in enumerate(lives[:50]):
        ordered = np.sort(group[~np.isnan(group)])
        name = label({key: cell_text(cells[number * study.samples]) for key, cells in swept.items()})
        axes.plot(ordered, 100 * (np.arange(len(ordered)) + 0.5) / max(len(ordered), 1), label=name)
    if 1 < len(lives) <= len(COLOURS):
        axes.legend(fontsize=8, frameon=False)
    axes.set(xlabel="life (cycles)", ylabel="runs that have ended (%)", ylim=(0, 100))
    axes.set_xscale("log" if _spans_decades(lives) else "linear")
    axes.tick_params(which="minor", labelsize=9)
    return figure
