"""Curves of the growth: K against crack size, crack size against cycles, and the rate against ΔK."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ..result_data import ResultData
from .figures import new_figure

Table = dict[str, np.ndarray]


def k_figure(result: ResultData) -> Figure:
    """K_II has a panel of its own: along a smooth path it is too small to see beside K_I."""
    table = result.table()
    mixed = "KII" in table and (np.abs(table["KII"]) > 3e-3 * np.abs(table["KI"])).any()
    ratios = [2.2, 1] if mixed else [1]
    size = (6.4, 5.2 if mixed else 4.4)
    figure, grid = new_figure(result.title, len(ratios), 1, size, sharex=True, squeeze=False, height_ratios=ratios)
    opening, sliding = grid[0, 0], grid[-1, 0]
    by_size = "a" in table and len(result.input.get("crack", ())) <= 1
    across = "a" if by_size else "grown"
    for name, label in (("KI_deepest", "deepest point"), ("KI_surface", "at the surface")):
        if name in table:
            _curve(opening, table["a"], table[name], label)
    for label, tip in _tips(table):
        _curve(opening, tip[across], tip["KI"], label)
        if mixed:
            _curve(sliding, tip[across], tip["KII"], "")
    opening.set_ylabel(r"$K_\mathrm{I}$ at the peak load (MPa√m)")
    if mixed:
        sliding.set_ylabel(r"$K_\mathrm{II}$ (MPa√m)")
    sliding.set_xlabel(_size_label(result) if by_size else "Distance along the path (mm)")
    _scale_k(opening, np.concatenate([line.get_ydata() for line in opening.lines]))
    if mixed and opening.get_yscale() == "log":
        sliding.set_yscale("symlog", linthresh=0.1 * opening.dataLim.ymin)
    toughness = result.input.get("material", {}).get("toughness")
    if toughness and toughness < 2 * opening.dataLim.ymax:
        opening.axhline(toughness, color="0.35", linestyle="--", linewidth=1, label="toughness")
        opening.set_ylim(top=max(opening.get_ylim()[1], 1.05 * toughness))
    _legend(opening)
    return figure


def life_figure(result: ResultData) -> Figure:
    table = result.table()
    figure, axes = new_figure(result.title)
    if "a" in table and len(result.input.get("crack", ())) <= 1:
        first = next(iter(_tips(table)), ("", table))[1]
        two = "c" in table and np.isfinite(table["c"]).all() and table["c"].max() < 10 * table["a"].max()
        _curve(axes, first["cycles"], first["a"], "depth, a" if two else "")
        if two:
            _curve(axes, table["cycles"], table["c"], "other semi-axis, c")
        axes.set_ylabel("Crack size (mm)" if two else _size_label(result))
        for overload in result.input.get("fatigue", {}).get("overload", []):
            if isinstance(overload, dict) and overload["at_a"] <= table["a"].max():
                axes.axhline(overload["at_a"], color="0.35", linestyle=":", linewidth=1, label="overload")
    else:
        for label, tip in _tips(table):
            _curve(axes, tip["cycles"], tip["grown"], label)
        axes.set_ylabel("Distance along the path (mm)")
    axes.set_xlabel("Cycles, N")
    axes.set_xlim(left=0)
    axes.ticklabel_format(axis="x", scilimits=(-3, 5), useMathText=True)
    _legend(axes)
    return figure


def rate_figure(result: ResultData) -> Figure:
    steps = [step for step in result.steps if has_rate(step)]
    figure, axes = new_figure(result.title)
    rates = [step.rate for step in steps]
    effective = np.array([step.delta_K_effective or np.nan for step in steps])
    nominal = np.array([step.delta_K for step in steps], float)
    both = np.nansum(np.abs(effective / nominal - 1)) > 1e-6
    _curve(axes, nominal, rates, "ΔK" if both else "")
    if both:
        _curve(axes, np.where(effective > 0, effective, np.nan), rates, "effective ΔK")
    axes.set(xscale="log", yscale="log", xlabel="ΔK (MPa√m)", ylabel="da/dN (mm/cycle)")
    _plain_log_ticks(axes.xaxis, *axes.get_xlim())
    axes.grid(which="minor", axis="y", color="0.96", linewidth=0.5)
    _legend(axes)
    return figure


def has_rate(step: Any) -> bool:
    return all(value is not None and 0 < value < np.inf for value in (step.rate, step.delta_K))


def _size_label(result: ResultData) -> str:
    return "Crack depth, a (mm)" if result.steps[0].front else "Crack size, a (mm)"


def _tips(table: Table) -> list[tuple[str, Table]]:
    numbers = np.unique(table.get("tip", []))
    rows = {number: {name: column[table["tip"] == number] for name, column in table.items()} for number in numbers}
    return [(f"tip {number}" if 1 < len(numbers) <= 12 else "", tip) for number, tip in rows.items()]


def _curve(axes: Axes, x: Any, y: Any, label: str) -> None:
    """Every second curve is dashed, since twin tips lie on top of each other."""
    marker, style = "o" if len(x) <= 60 else "", "--" if len(axes.lines) % 2 else "-"
    axes.plot(x, y, marker=marker, markersize=2.8, linewidth=1.4, linestyle=style, label=label)


def _scale_k(axes: Axes, k: np.ndarray) -> None:
    """Logarithmic where K's rise at a boundary would flatten all the rest."""
    low, high = np.nanmin(k), np.nanmax(k)
    if low > 0 and high > 6 * np.nanmedian(k):
        axes.set_yscale("log")
        _plain_log_ticks(axes.yaxis, low, high)
    elif low > 0:
        axes.set_ylim(0, 1.06 * high)


def _plain_log_ticks(axis: Any, low: float, high: float) -> None:
    marks = (1, 1.5, 2, 3, 4, 5, 7) if high < 12 * low else (1, 2, 5) if high < 1000 * low else (1,)
    axis.set_major_locator(LogLocator(subs=marks))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _legend(axes: Axes) -> None:
    entries = {label: handle for handle, label in zip(*axes.get_legend_handles_labels())}
    if entries:
        axes.legend(entries.values(), entries, frameon=False, fontsize=9)
