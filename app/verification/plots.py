"""A source's K beside FEM's, and their difference."""

from typing import Any

from matplotlib.figure import Figure

from ..output.plots.figures import COLOURS, default_style, literal_label, new_figure
from .comparison import KComparison, curves

LOG_SCALE_SPAN = 30
"""K gets a logarithmic axis if its highest value is over this many times its lowest. Chosen by eye."""

LEGEND_COLUMNS = 4
SERIES_COLOURS = (*COLOURS, "#999999")


@default_style()
def comparison_figure(source: str, rows: list[KComparison]) -> Figure:
    """K on the left and the difference on the right. Each series has a colour, and a crack's second K is dashed."""
    all_curves = curves(rows)
    series = list(dict.fromkeys(row.series for row in rows))
    height = 3.6 + 0.2 * (len(all_curves) // LEGEND_COLUMNS)  # in inches, with room for the legend's rows
    title = f"{source} (lines) beside FEM (circles)"
    figure, (k_axes, difference_axes) = new_figure(title, columns=2, size=(9.0, height))

    for curve in all_curves:
        first = curve[0]
        x = [row.x for row in curve]
        colour = SERIES_COLOURS[series.index(first.series) % len(SERIES_COLOURS)]
        style: dict[str, Any] = {"color": colour, "linestyle": "-" if first.quantity == rows[0].quantity else "--"}
        label = literal_label(", ".join(filter(None, (first.series, first.label))))
        k_axes.plot(x, [row.K for row in curve], marker="+" if len(x) == 1 else "", **style)
        k_axes.plot(x, [row.K_fem for row in curve], "o", color=colour, markerfacecolor="none", markersize=5)
        difference_axes.plot(x, [row.difference for row in curve], marker=".", label=label, **style)
    difference_axes.axhline(0, color="0.3", linewidth=0.8)

    lowest = min(min(row.K, row.K_fem) for row in rows)
    highest = max(row.K for row in rows)
    if lowest > 0 and highest > LOG_SCALE_SPAN * lowest:
        k_axes.set_yscale("log")
    xlabel = "a (mm)" if rows[0].ratio == "a" else rows[0].ratio
    k_axes.set(xlabel=xlabel, ylabel="K (MPa√m)")
    difference_axes.set(xlabel=xlabel, ylabel="difference from FEM (%)")
    figure.legend(loc="outside lower center", ncols=LEGEND_COLUMNS, fontsize=8, frameon=False)
    return figure
