"""A source's K beside FEM's, and their difference."""

from typing import Any

from matplotlib.figure import Figure

from ..output.plots.figures import COLOURS, new_figure, plain_text
from .comparison import Row, curves


def comparison_figure(source: str, rows: list[Row]) -> Figure:
    lines, shapes = curves(rows), list(dict.fromkeys(row.series for row in rows))
    size = 9.0, 3.6 + 0.2 * (len(lines) // 4)
    figure, (left, right) = new_figure(f"{source} (lines) beside FEM (circles)", columns=2, size=size)
    for curve in lines:
        x, first = [row.x for row in curve], curve[0]
        style: dict[str, Any] = {
            "color": (*COLOURS, "#999999")[shapes.index(first.series) % (len(COLOURS) + 1)],
            "linestyle": "-" if first.quantity == rows[0].quantity else "--",
        }
        left.plot(x, [row.K for row in curve], marker="+" if len(x) == 1 else "", **style)
        left.plot(x, [row.K_fem for row in curve], "o", color=style["color"], markerfacecolor="none", markersize=5)
        label = plain_text(", ".join(filter(None, (first.series, first.label))))
        right.plot(x, [row.difference for row in curve], marker=".", label=label, **style)
    right.axhline(0, color="0.3", linewidth=0.8)
    if 0 < 30 * min(min(row.K, row.K_fem) for row in rows) < max(row.K for row in rows):
        left.set_yscale("log")
    xlabel = "a (mm)" if rows[0].ratio == "a" else rows[0].ratio
    left.set(xlabel=xlabel, ylabel="K (MPa√m)")
    right.set(xlabel=xlabel, ylabel="difference from FEM (%)")
    figure.legend(loc="outside lower center", ncols=4, fontsize=8, frameon=False)
    return figure
