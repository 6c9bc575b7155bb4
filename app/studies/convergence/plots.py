"""The picture of a convergence study."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ...output.plots.figures import COLOURS, new_figure
from ...output.plots.geometry import paths

if TYPE_CHECKING:
    from .estimates import Convergence, Estimate

_MOST_PANELS = 6


def figure(found: "Convergence") -> Figure:
    """Each answer's change from level to level, and the paths. Of many tips, the first few are shown."""
    with_paths = any(estimate.quantity.stations is not None for estimate in found.estimates.values())
    names = sorted(found.estimates, key=lambda name: int(name.partition(" of tip ")[2] or 0))
    names = names[: _MOST_PANELS - with_paths]
    count = max(len(names) + with_paths, 1)
    rows, columns = (1, count) if count <= 3 else (2, (count + 1) // 2)
    picture, grid = new_figure(found.title, rows, columns, (max(3.5 * columns, 5.2), 3.2 * rows + 0.4), squeeze=False)
    for name, axes in zip(names, grid.flat):
        _changes(axes, found, found.estimates[name])
    if with_paths:
        _paths(grid.flat[len(names)], found)
    for axes in grid.flat[count:]:
        axes.remove()
    return picture


def _changes(axes: Any, found: "Convergence", estimate: "Estimate") -> None:
    """On these axes the slope is the order."""
    quantity = estimate.quantity
    relative = quantity.unit != "mm" and quantity.scale > 0
    size = 100 / quantity.scale if relative else 1.0
    floor = max(1e-5 * estimate.error * size, 1e-14)
    for (name, order), colour in zip(estimate.orders.items(), COLOURS):
        series = found.series[name]
        changes = np.abs(np.diff(quantity.values[series.runs], axis=0)).max(axis=1) * size
        label = f"{name}, order {order:.1f}" if order else f"{name}, no steady order"
        axes.loglog(series.factors[1:], np.maximum(changes, floor), "o-", color=colour, markersize=4, label=label)
    ends = [1, max(found.series[name].factors[-1] for name in estimate.orders)]
    axes.loglog(ends, [max(estimate.error * size, 10 * floor)] * 2, "--", color="0.4", linewidth=1, label="error bar")
    ticks = {round(factor, 2) for name in estimate.orders for factor in found.series[name].factors[1:]}
    axes.set_xticks(sorted(ticks), [f"{tick:.2g}" for tick in sorted(ticks)])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.tick_params(which="minor", labelsize=9)
    axes.set(xlabel="times as fine", ylabel=f"change in {quantity.name} ({'%' if relative else quantity.unit})")
    axes.legend(fontsize=8, frameon=False)


def _paths(axes: Any, found: "Convergence") -> None:
    for number, path in enumerate(paths(found.results[0])):
        axes.plot(path.real, path.imag, ".-", color=COLOURS[0], markersize=3, label=None if number else "as given")
    limits = [estimate.value for estimate in found.estimates.values() if estimate.quantity.stations is not None]
    for number, points in enumerate(limits):
        axes.plot(*points.T, color=COLOURS[1], linewidth=1, label=None if number else "extrapolated")
    axes.set(xlabel="x (mm)", ylabel="y (mm)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(fontsize=8, frameon=False)
