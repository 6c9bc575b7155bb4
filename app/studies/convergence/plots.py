"""The picture of a convergence study."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ...output.plots.figures import COLOURS, default_style, new_figure
from ...output.plots.geometry import result_tip_paths
from .record import ConvergenceRecord, Estimate

# More than these would not be readable.
_MAX_PANELS = 6
_MAX_PANELS_IN_ROW = 3

# A log axis can't show a change of zero, so changes are drawn no lower than the larger of these.
_FLOOR_SHARE_OF_ERROR = 1e-5
_ABSOLUTE_FLOOR = 1e-14


@default_style()
def convergence_figure(convergence: ConvergenceRecord) -> Figure:
    """Each answer's change from level to level, and the paths. Of many tips, the first few are shown."""
    has_paths = any(estimate.quantity.is_path for estimate in convergence.estimates.values())
    path_panels = 1 if has_paths else 0
    names = sorted(convergence.estimates, key=_tip_number)[: _MAX_PANELS - path_panels]
    panels = max(len(names) + path_panels, 1)
    rows = math.ceil(panels / _MAX_PANELS_IN_ROW)
    columns = math.ceil(panels / rows)
    inches = (max(3.5 * columns, 5.2), 3.2 * rows + 0.4)
    figure, grid = new_figure(convergence.title, rows, columns, inches, squeeze=False)
    for name, axes in zip(names, grid.flat):
        _draw_changes(axes, convergence, convergence.estimates[name])
    if has_paths:
        _draw_paths(grid.flat[len(names)], convergence)
    for axes in grid.flat[panels:]:
        axes.remove()
    return figure


def _tip_number(name: str) -> int:
    """The tip that an estimate's name ends in, or 0."""
    return int(name.partition(" of tip ")[2] or 0)


def _draw_changes(axes: Axes, convergence: ConvergenceRecord, estimate: Estimate) -> None:
    """Both axes are logarithmic, so the slope is the order."""
    quantity = estimate.quantity
    in_percent = quantity.unit != "mm" and quantity.scale > 0
    to_axis_unit = 100 / quantity.scale if in_percent else 1.0
    floor = max(_FLOOR_SHARE_OF_ERROR * estimate.error * to_axis_unit, _ABSOLUTE_FLOOR)
    drawn_factors = []
    for (name, order), colour in zip(estimate.orders.items(), COLOURS):
        series = convergence.series[name]
        changes = np.diff(quantity.values[series.result_indices], axis=0)
        heights = np.maximum(np.abs(changes).max(axis=1) * to_axis_unit, floor)
        label = f"{name}, order {order:.1f}" if order else f"{name}, no steady order"
        axes.loglog(series.factors[1:], heights, "o-", color=colour, markersize=4, label=label)
        drawn_factors += series.factors[1:]
    bar = max(estimate.error * to_axis_unit, 10 * floor)
    axes.loglog([1, max(drawn_factors)], [bar, bar], "--", color="0.4", linewidth=1, label="error bar")

    ticks = sorted({round(factor, 2) for factor in drawn_factors})
    axes.set_xticks(ticks, [f"{tick:.2g}" for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.tick_params(which="minor", labelsize=9)
    unit = "%" if in_percent else quantity.unit
    axes.set(xlabel="times as fine", ylabel=f"change in {quantity.name} ({unit})")
    axes.legend(fontsize=8, frameon=False)


def _draw_paths(axes: Axes, convergence: ConvergenceRecord) -> None:
    for number, path in enumerate(result_tip_paths(convergence.results[0])):
        label = "as given" if number == 0 else None
        axes.plot(path.real, path.imag, ".-", color=COLOURS[0], markersize=3, label=label)
    extrapolated = [estimate.value for estimate in convergence.estimates.values() if estimate.quantity.is_path]
    for number, points in enumerate(extrapolated):
        label = "extrapolated" if number == 0 else None
        axes.plot(*points.T, color=COLOURS[1], linewidth=1, label=label)
    axes.set(xlabel="x (mm)", ylabel="y (mm)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(fontsize=8, frameon=False)
