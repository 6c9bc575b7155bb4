"""Pictures of strip-yield closure: the two stresses, the effective range, and the bars themselves."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..result_data import ResultData
from ..tables import Columns
from .figures import COLOURS, default_style, new_figure, set_decimal_ticks

_CLOSE_UP_ZONES = 1.5
"""The close-up starts this many plastic zones behind the tip. Chosen by eye."""
_MICRONS_PER_MM = 1e3


@default_style()
def figures(result: ResultData) -> dict[str, Figure]:
    """The pictures that apply, by name."""
    steps = [step for step in result.steps if step.opening is not None]
    if not steps:
        return {}
    names = ("a", "opening", "consuming", "rate", "delta_K", "delta_K_effective")
    columns = {name: np.array([getattr(step, name) for step in steps], float) for name in names}
    by_name = {"closure": _closure_figure(columns)}
    if (columns["rate"] > 0).any():
        by_name["effective-range"] = _rate_figure(columns)
    if "strip_yield" in result.details:
        bars = {name: np.array(values) for name, values in result.details["strip_yield"].items()}
        by_name["strip"] = _bars_figure(bars)
    return by_name


def _closure_figure(columns: Columns) -> Figure:
    figure, axes = new_figure("Consuming and opening stresses")
    for name in ("consuming", "opening"):
        axes.plot(columns["a"], columns[name], ".-", markersize=3, label=name)
    axes.axhline(1, color="0.4", linestyle=":", label="peak")
    axes.set(xlabel="Crack length a (mm)", ylabel="Stress / peak stress")
    axes.legend()
    return figure


def _rate_figure(columns: Columns) -> Figure:
    figure, axes = new_figure("Growth rate against the nominal and the effective range")
    grows = columns["rate"] > 0
    for name, label in (("delta_K", "nominal ΔK"), ("delta_K_effective", "effective ΔK")):
        axes.loglog(columns[name][grows], columns["rate"][grows], ".-", markersize=3, label=label)
    set_decimal_ticks(axes.xaxis, (1, 2, 5))
    axes.set(xlabel="Range of K (MPa√m)", ylabel="da/dN (mm/cycle)")
    axes.legend()
    return figure


def _bars_figure(bars: Columns) -> Figure:
    """The whole crack, and beside it the tip, where the valley's contact and reversed yielding are."""
    a = float(bars["a"])
    plastic_zone = bars["edges"][-1] - a
    figure, grid = new_figure(f"The strip at a = {a:.4g} mm", 2, 2, (8.4, 5.6), sharex="col")
    _draw_bars(grid[0, 0], grid[1, 0], bars, start=0)
    _draw_bars(grid[0, 1], grid[1, 1], bars, start=max(a - _CLOSE_UP_ZONES * plastic_zone, 0))
    grid[0, 0].set(ylabel="Opening of one face (µm)", title="Whole crack")
    grid[0, 1].set(title="Near the tip")
    grid[1, 0].set(ylabel="Bar stress (MPa)")
    grid[0, 0].legend(fontsize=8)
    return figure


def _draw_bars(opening_axes: Axes, stress_axes: Axes, bars: Columns, start: float) -> None:
    """The opening and the bars' stresses at the peak and the valley, from `start` to the end of the plastic zone."""
    edges = bars["edges"]
    in_view = edges[1:] > start
    centres = ((edges[1:] + edges[:-1]) / 2)[in_view]
    lengths = _MICRONS_PER_MM * bars["lengths"][in_view]
    opening_axes.fill_between(centres, lengths, color="0.85", label="bars at the valley")
    for load, colour in zip(("peak", "valley"), COLOURS):
        opening_axes.plot(centres, _MICRONS_PER_MM * bars[f"{load}_opening"][in_view], color=colour, label=load)
        stress_axes.stairs(bars[f"{load}_stress"], edges, baseline=None, color=colour, linewidth=1.4)
    for axes in (opening_axes, stress_axes):
        axes.axvline(float(bars["a"]), color="0.4", linestyle=":", label="tip")
    end = edges[-1] + 0.03 * (edges[-1] - start)
    stress_axes.set(xlim=(start, end), xlabel="Distance along the crack (mm)")
