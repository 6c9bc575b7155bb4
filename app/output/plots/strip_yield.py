"""Pictures of strip-yield closure: the two stresses, the effective range, and the bars themselves."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ..result_data import ResultData
from .figures import COLOURS, new_figure


def figures(result: ResultData) -> dict[str, Figure]:
    steps = [step for step in result.steps if step.opening is not None]
    if not steps:
        return {}
    names = ("a", "opening", "consuming", "rate", "delta_K", "delta_K_effective")
    columns = {name: np.array([getattr(step, name) for step in steps], float) for name in names}
    found = {"closure": _closure(columns)}
    if (columns["rate"] > 0).any():
        found["effective-range"] = _rates(columns)
    if "strip_yield" in result.details:
        found["strip"] = _bars({name: np.array(values) for name, values in result.details["strip_yield"].items()})
    return found


def _closure(columns: dict[str, np.ndarray]) -> Figure:
    figure, axes = new_figure("Consuming and opening stresses")
    for name in ("consuming", "opening"):
        axes.plot(columns["a"], columns[name], ".-", markersize=3, label=name)
    axes.axhline(1, color="0.4", linestyle=":", label="peak")
    axes.set(xlabel="Crack length a (mm)", ylabel="Stress / peak stress")
    axes.legend()
    return figure


def _rates(columns: dict[str, np.ndarray]) -> Figure:
    figure, axes = new_figure("Growth rate against the nominal and the effective range")
    grows = columns["rate"] > 0
    for name, label in (("delta_K", "nominal ΔK"), ("delta_K_effective", "effective ΔK")):
        axes.loglog(columns[name][grows], columns["rate"][grows], ".-", markersize=3, label=label)
    axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set(xlabel="Range of K (MPa√m)", ylabel="da/dN (mm/cycle)")
    axes.legend()
    return figure


def _bars(bars: dict[str, Any]) -> Figure:
    """The whole crack, and beside it the tip, where the valley's contact and reversed yielding are."""
    edges, a = bars["edges"], float(bars["a"])
    middles, zone = (edges[1:] + edges[:-1]) / 2, edges[-1] - a
    figure, grid = new_figure(f"The strip at a = {a:.4g} mm", 2, 2, (8.4, 5.6), sharex="col")
    for (opening, stress), start in zip(grid.T, (0, max(a - 1.5 * zone, 0))):
        shown = edges[1:] > start
        opening.fill_between(middles[shown], 1e3 * bars["lengths"][shown], color="0.85", label="bars at the valley")
        for load, colour in zip(("peak", "valley"), COLOURS):
            opening.plot(middles[shown], 1e3 * bars[f"{load}_opening"][shown], color=colour, label=load)
            stress.stairs(bars[f"{load}_stress"], edges, baseline=None, color=colour, linewidth=1.4)
        for axes in (opening, stress):
            axes.axvline(a, color="0.4", linestyle=":", label="tip")
        stress.set(xlim=(start, edges[-1] + 0.03 * (edges[-1] - start)), xlabel="Distance along the crack (mm)")
    grid[0, 0].set(ylabel="Opening of one face (µm)", title="Whole crack")
    grid[0, 1].set(title="Near the tip")
    grid[1, 0].set(ylabel="Bar stress (MPa)")
    grid[0, 0].legend(fontsize=8)
    return figure
