"""Draw the curves of many runs on one pair of axes."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.transforms import BboxBase

from ...output.plots.figures import COLOURS, literal_label, new_figure
from ...output.plots.geometry import draw_sketch, result_tip_paths
from ...result import Result
from ..record import StudyRecord
from ..tables import Columns, parameter_table
from .labels import is_numeric, legend_label

# These are matters of appearance only.
_FIGURE_INCHES = (7.2, 4.8)
_PATH_MARGIN = 0.25
"""The margin round the paths, as a share of their larger extent."""
_VIEW_ASPECT = 1.25
"""The width of the paths' view over its height, so that it about fills the figure."""
_MAX_OUTLINES = 12
"""If the runs have more bodies than this, none is drawn."""
_OUTLINE_FADING = 0.7
"""Each of n outlines has an opacity of 1 / n to this power."""


class PlotLine(NamedTuple):
    x: Any
    y: Any


def overlay_figure(
    study: StudyRecord,
    results: dict[int, Result],
    lines_of: Callable[[Result], list[PlotLine]],
    x_label: str,
    y_label: str,
) -> Figure | None:
    """The lines of these results, which are by run index. A few get a legend, and more a colour bar."""
    if not results:
        return None
    figure, axes = new_figure(study.title, size=_FIGURE_INCHES)
    parameters = parameter_table([study.runs[index] for index in results])
    has_legend = len(results) <= len(COLOURS) and not study.scatter
    colours = COLOURS if has_legend else _colour_by_parameter(figure, axes, parameters, len(results))
    for row, (result, colour) in enumerate(zip(results.values(), colours)):
        label = legend_label({key: column[row] for key, column in parameters.items() if column[row] is not None})
        for number, line in enumerate(lines_of(result)):
            has_only_ends = len(line.x) <= 2  # two points say nothing of what lies between
            axes.plot(
                line.x,
                line.y,
                color=colour,
                label=label if number == 0 else None,
                linewidth=1.6 if has_legend else 0.9,
                alpha=1 if has_legend else 0.75,
                marker="o" if has_only_ends else "",
                linestyle=":" if has_only_ends else "-",
                zorder=3,
            )
    if has_legend:
        figure.legend(loc="outside lower center", ncols=2, fontsize=8, frameon=False)
    axes.set(xlabel=x_label, ylabel=y_label)
    return figure


def paths_figure(study: StudyRecord, results: dict[int, Result]) -> Figure | None:
    """The crack paths, to scale, over the outlines of their bodies."""
    figure = overlay_figure(study, results, _path_lines, "x (mm)", "y (mm)")
    if figure is None:
        return None
    axes = figure.axes[0]
    round_paths = axes.dataLim.frozen().padded(_PATH_MARGIN * max(axes.dataLim.size))
    _draw_outlines(axes, results.values())
    _set_view(axes, round_paths)
    return figure


def _colour_by_parameter(figure: Figure, axes: Axes, parameters: Columns, count: int) -> Any:
    """A colour for each run, by the first number that varies, with its colour bar. Without one, all are alike."""
    for key, column in parameters.items():
        if is_numeric(column) and len(set(column)) > 1:
            scale = ScalarMappable(Normalize(min(column), max(column)), colormaps["viridis"])
            colours = scale.to_rgba(np.array(column, float))
            figure.colorbar(scale, ax=axes, label=literal_label(key))
            return colours
    return [COLOURS[0]] * count


def _path_lines(result: Result) -> list[PlotLine]:
    return [PlotLine(path.real, path.imag) for path in result_tip_paths(result)]


def _draw_outlines(axes: Axes, results: Iterable[Result]) -> None:
    sketch_by_body = {repr(result.input.get("body")): result.sketch for result in results if result.sketch}
    if len(sketch_by_body) > _MAX_OUTLINES:
        return
    for sketch in sketch_by_body.values():
        earlier_artists = set(axes.get_children())
        draw_sketch(axes, sketch | {"cracks": []}, loads=False)
        for artist in set(axes.get_children()) - earlier_artists:
            artist.set(alpha=1 / len(sketch_by_body) ** _OUTLINE_FADING, zorder=1)


def _set_view(axes: Axes, box: BboxBase) -> None:
    """Show the box, made wider or taller to reach `_VIEW_ASPECT`."""
    missing_half_width = (_VIEW_ASPECT * box.height - box.width) / 2
    pad_x = max(missing_half_width, 0)
    pad_y = max(-missing_half_width / _VIEW_ASPECT, 0)
    axes.set(xlim=(box.x0 - pad_x, box.x1 + pad_x), ylim=(box.y0 - pad_y, box.y1 + pad_y))
    axes.set_aspect("equal", adjustable="box")
