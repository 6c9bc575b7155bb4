"""A study's response, which is each run's life or else its first K: against what was varied, and as a distribution."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...output.plots.figures import COLOURS, literal_label, new_figure
from ...output.terminal import evenly_spaced_indices
from ..percentiles import sorted_groups
from ..record import StudyRecord, combination_table, has_scattered_lives
from ..tables import Columns, output_table, parameter_table
from .labels import is_numeric, legend_label, tick_label

# More than these would not be readable.
_MAX_PANELS = 6
_MAX_PANELS_IN_ROW = 3
_MAX_POINTS = 2000
_MAX_DISTRIBUTIONS = 50


def response_figure(study: StudyRecord) -> Figure | None:
    """A panel for each key that varies. Runs that differ in that key alone are joined."""
    outputs = output_table(study.runs, study.tip)
    is_life = "life" in outputs
    responses = np.array(outputs.get("life" if is_life else "KI", []), float)
    parameters = {key: column for key, column in parameter_table(study.runs).items() if len(set(column)) > 1}
    if not parameters or not np.isfinite(responses).any():
        return None
    keys = list(parameters)[:_MAX_PANELS]
    figure, grid = _panel_grid(study.title, len(keys))
    for key, axes in zip(keys, grid.flat):
        _draw_panel(axes, key, parameters, responses, is_scattered=bool(study.scatter))
    for axes in grid[:, 0]:
        axes.set_ylabel("life (cycles)" if is_life else "first $K_I$ (MPa√m)")
        axes.set_yscale("log" if is_life and _needs_log_scale(responses) else "linear")
    return figure


def life_distribution_figure(study: StudyRecord) -> Figure | None:
    """The cumulative distribution of each combination's lives. It stays below 100% if some cracks arrest."""
    if not has_scattered_lives(study):
        return None
    lives = output_table(study.runs)["life"]
    groups = sorted_groups(lives, study.samples)
    combinations = combination_table(study)
    figure, axes = new_figure(study.title)
    for row, group in enumerate(groups[:_MAX_DISTRIBUTIONS]):
        percent_ended = 100 * (np.arange(len(group)) + 0.5) / max(len(group), 1)
        label = legend_label({key: column[row] for key, column in combinations.items()})
        axes.plot(group, percent_ended, label=label)
    if 1 < len(groups) <= len(COLOURS):
        axes.legend(fontsize=8, frameon=False)
    axes.set(xlabel="life (cycles)", ylabel="runs that have ended (%)", ylim=(0, 100))
    axes.set_xscale("log" if _needs_log_scale(np.array(lives, float)) else "linear")
    axes.tick_params(which="minor", labelsize=9)
    return figure


def _panel_grid(title: str, count: int) -> tuple[Figure, Any]:
    rows = math.ceil(count / _MAX_PANELS_IN_ROW)
    columns = math.ceil(count / rows)
    inches = (max(6.0, 2.9 * columns + 0.8), 3 * rows + 0.8)
    figure, grid = new_figure(title, rows, columns, inches, sharey=True, squeeze=False)
    for axes in grid.flat[count:]:
        axes.remove()
    return figure, grid


def _draw_panel(axes: Axes, key: str, parameters: Columns, responses: np.ndarray, is_scattered: bool) -> None:
    has_scale = is_numeric(parameters[key])
    x = parameters[key] if has_scale else [tick_label(cell) for cell in parameters[key]]
    if is_scattered or len(responses) > _MAX_POINTS:
        indices = evenly_spaced_indices(len(responses), _MAX_POINTS)
        axes.plot([x[index] for index in indices], responses[indices], ".", markersize=3, alpha=0.5)
    else:
        others = {other: column for other, column in parameters.items() if other != key}
        _draw_series(axes, x, responses, others, has_scale)
    if not has_scale:
        axes.tick_params(axis="x", labelrotation=20)
    axes.set_xlabel(literal_label(key))
    axes.tick_params(which="minor", labelsize=9)


def _draw_series(axes: Axes, x: list, responses: np.ndarray, others: Columns, has_scale: bool) -> None:
    """A series for each combination of the `others`. Its points are joined if x `has_scale`."""
    series: dict[tuple, list[int]] = {}
    for index in np.flatnonzero(np.isfinite(responses)).tolist():
        other_values = tuple(column[index] for column in others.values())
        series.setdefault(other_values, []).append(index)
    has_legend = 1 < len(series) <= len(COLOURS)
    for other_values, indices in series.items():
        if has_scale:
            indices.sort(key=lambda index: x[index])
        label = legend_label(dict(zip(others, other_values)))
        style: dict[str, Any] = {"label": label} if has_legend else {"color": COLOURS[0]}
        axes.plot([x[index] for index in indices], responses[indices], "o-" if has_scale else "o", ms=4, **style)
    if has_legend:
        axes.legend(fontsize=7, frameon=False)


def _needs_log_scale(lives: np.ndarray) -> bool:
    """Whether the lives span more than a decade, and none is zero."""
    positive = lives[np.isfinite(lives) & (lives > 0)]
    if len(positive) == 0 or (lives == 0).any():
        return False
    return bool(positive.max() > 10 * positive.min())
