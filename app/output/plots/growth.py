"""Curves of the growth: K against crack size, crack size against cycles, and the rate against ΔK."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from ....propagation.record import Step
from ..result_data import ResultData
from ..tables import Columns
from .figures import default_style, new_figure, set_decimal_ticks

_PATH_LABEL = "Distance along the path (mm)"

# All chosen by eye.
_MIXED_MODE_RATIO = 3e-3
"""K_II is drawn once it passes this share of K_I. A smaller one is mostly the mesh's noise."""
_LOG_SCALE_RATIO = 6
"""K's axis is logarithmic once its highest value is this many times its median."""
_MAX_C_OVER_A = 10
"""A longer semi-axis c is left out of the life's plot, where it would flatten a."""
_MAX_LABELLED_TIPS = 12
_MAX_MARKED_POINTS = 60


class _TipRows(NamedTuple):
    label: str
    columns: Columns


@default_style()
def k_figure(result: ResultData) -> Figure:
    """K as the crack grows. K_II has a panel of its own: along a smooth path it is too small to see beside K_I."""
    table = result.table()
    is_mixed_mode = "KII" in table and (np.abs(table["KII"]) > _MIXED_MODE_RATIO * np.abs(table["KI"])).any()
    heights = [2.2, 1] if is_mixed_mode else [1]
    size = (6.4, 5.2 if is_mixed_mode else 4.4)
    figure, grid = new_figure(result.title, len(heights), 1, size, sharex=True, squeeze=False, height_ratios=heights)
    top_axes, bottom_axes = grid[0, 0], grid[-1, 0]
    x_name = "a" if _has_one_size(result, table) else "grown"

    for name, label in (("KI_deepest", "deepest point"), ("KI_surface", "at the surface")):
        if name in table:
            _draw_curve(top_axes, table["a"], table[name], label)
    for tip in _split_by_tip(table):
        _draw_curve(top_axes, tip.columns[x_name], tip.columns["KI"], tip.label)
        if is_mixed_mode:
            _draw_curve(bottom_axes, tip.columns[x_name], tip.columns["KII"])

    top_axes.set_ylabel(r"$K_\mathrm{I}$ at the peak load (MPa√m)")
    bottom_axes.set_xlabel(_size_label(result) if x_name == "a" else _PATH_LABEL)
    _choose_k_scale(top_axes)
    if is_mixed_mode:
        bottom_axes.set_ylabel(r"$K_\mathrm{II}$ (MPa√m)")
        if top_axes.get_yscale() == "log":
            bottom_axes.set_yscale("symlog", linthresh=0.1 * top_axes.dataLim.ymin)
    _draw_toughness(top_axes, result.input.get("material", {}).get("toughness"))
    _add_legend(top_axes)
    return figure


@default_style()
def life_figure(result: ResultData) -> Figure:
    """Crack size against cycles, or with several cracks the growth of each tip."""
    table = result.table()
    figure, axes = new_figure(result.title)
    if _has_one_size(result, table):
        _draw_sizes(axes, result, table)
    else:
        for tip in _split_by_tip(table):
            _draw_curve(axes, tip.columns["cycles"], tip.columns["grown"], tip.label)
        axes.set_ylabel(_PATH_LABEL)
    axes.set_xlabel("Cycles, N")
    axes.set_xlim(left=0)
    axes.ticklabel_format(axis="x", scilimits=(-3, 5), useMathText=True)
    _add_legend(axes)
    return figure


@default_style()
def rate_figure(result: ResultData) -> Figure:
    """da/dN against ΔK, and against the effective ΔK where that differs."""
    steps = [step for step in result.steps if has_rate(step)]
    rates = [step.rate for step in steps]
    nominal = np.array([step.delta_K for step in steps], float)
    effective = np.array([step.delta_K_effective or np.nan for step in steps])
    ranges_differ = np.nansum(np.abs(effective / nominal - 1)) > 1e-6

    figure, axes = new_figure(result.title)
    _draw_curve(axes, nominal, rates, "ΔK" if ranges_differ else "")
    if ranges_differ:
        _draw_curve(axes, np.where(effective > 0, effective, np.nan), rates, "effective ΔK")
    axes.set(xscale="log", yscale="log", xlabel="ΔK (MPa√m)", ylabel="da/dN (mm/cycle)")
    _set_log_ticks(axes.xaxis, *axes.get_xlim())
    axes.grid(which="minor", axis="y", color="0.96", linewidth=0.5)
    _add_legend(axes)
    return figure


def has_rate(step: Step) -> bool:
    """Whether the step has a place on logarithmic axes of rate and ΔK."""
    return all(value is not None and 0 < value < np.inf for value in (step.rate, step.delta_K))


def _has_one_size(result: ResultData, table: Columns) -> bool:
    """`a` is the size of the first crack alone, so it won't do for several."""
    return "a" in table and len(result.input.get("crack", ())) <= 1


def _size_label(result: ResultData) -> str:
    return "Crack depth, a (mm)" if result.steps[0].front else "Crack size, a (mm)"


def _split_by_tip(table: Columns) -> list[_TipRows]:
    """Nothing, for a surface crack."""
    numbers = np.unique(table.get("tip", []))
    is_labelled = 1 < len(numbers) <= _MAX_LABELLED_TIPS
    tips = []
    for number in numbers:
        columns = {name: column[table["tip"] == number] for name, column in table.items()}
        tips.append(_TipRows(f"tip {number}" if is_labelled else "", columns))
    return tips


def _draw_sizes(axes: Axes, result: ResultData, table: Columns) -> None:
    """a against cycles, with a surface crack's c and the sizes at which overloads came."""
    tips = _split_by_tip(table)
    per_step = tips[0].columns if tips else table
    shows_c = "c" in table and np.isfinite(table["c"]).all() and table["c"].max() < _MAX_C_OVER_A * table["a"].max()
    _draw_curve(axes, per_step["cycles"], per_step["a"], "depth, a" if shows_c else "")
    if shows_c:
        _draw_curve(axes, table["cycles"], table["c"], "other semi-axis, c")
    axes.set_ylabel("Crack size (mm)" if shows_c else _size_label(result))
    for overload in result.input.get("fatigue", {}).get("overload", []):
        if isinstance(overload, dict) and overload["at_a"] <= table["a"].max():
            axes.axhline(overload["at_a"], color="0.35", linestyle=":", linewidth=1, label="overload")


def _draw_curve(axes: Axes, x: Any, y: Any, label: str = "") -> None:
    """Every second curve is dashed, since those of symmetric tips lie on top of each other."""
    marker = "o" if len(x) <= _MAX_MARKED_POINTS else ""
    linestyle = "--" if len(axes.lines) % 2 else "-"
    axes.plot(x, y, marker=marker, markersize=2.8, linewidth=1.4, linestyle=linestyle, label=label)


def _draw_toughness(axes: Axes, toughness: float | None) -> None:
    """Only if K comes within half of it: a line far above would flatten the curves."""
    if toughness and toughness < 2 * axes.dataLim.ymax:
        axes.axhline(toughness, color="0.35", linestyle="--", linewidth=1, label="toughness")
        axes.set_ylim(top=max(axes.get_ylim()[1], 1.05 * toughness))


def _choose_k_scale(axes: Axes) -> None:
    """Logarithmic where K's rise at a boundary would flatten all the rest, and else from zero."""
    K = np.concatenate([line.get_ydata() for line in axes.lines])
    low, high = np.nanmin(K), np.nanmax(K)
    if low > 0 and high > _LOG_SCALE_RATIO * np.nanmedian(K):
        axes.set_yscale("log")
        _set_log_ticks(axes.yaxis, low, high)
    elif low > 0:
        axes.set_ylim(0, 1.06 * high)


def _set_log_ticks(axis: Axis, low: float, high: float) -> None:
    """The more decades the axis spans, the fewer ticks each has."""
    if high < 12 * low:
        set_decimal_ticks(axis, (1, 1.5, 2, 3, 4, 5, 7))
    elif high < 1000 * low:
        set_decimal_ticks(axis, (1, 2, 5))
    else:
        set_decimal_ticks(axis, (1,))


def _add_legend(axes: Axes) -> None:
    """With each label once."""
    entries = {label: handle for handle, label in zip(*axes.get_legend_handles_labels())}
    if entries:
        axes.legend(entries.values(), entries, frameon=False, fontsize=9)
