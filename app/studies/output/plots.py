"""A study's pictures: its runs laid over one another, and its answer against what was varied."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from ...output.plots.figures import COLOURS, new_figure, plain_text
from ...output.plots.geometry import draw_sketch, paths
from ...output.terminal import cell_text, spread
from ...result import Result
from . import tables
from .response import is_numeric, label, life_distribution, response

if TYPE_CHECKING:
    from ..result import StudyResult

MOST_CURVES = 200
CAPTIONS = {
    "life": "The share of the runs that have ended after a number of cycles.",
    "response": "Each run's answer against what was varied.",
    "paths": f"The crack paths of up to {MOST_CURVES} runs. Where the body varies, its outlines are overlaid.",
    "growth": "Crack size against cycles, for the runs that keep all their steps.",
    "K": "K at the peak load as the crack grows, at the most loaded tip or point of the front.",
    "shape": "The crack's shape as it grows.",
    "front": "K along the first front.",
}

Curves = Callable[[Result], list[tuple[Any, Any]]]


def figures(study: "StudyResult") -> dict[str, Figure]:
    found = {"life": life_distribution(study), "paths": None, "response": response(study)}
    whole = [i for i, run in enumerate(study.runs) if run.error is None and not run.outcome.get("ends_only")]
    shown = {whole[i]: result for i in spread(len(whole), MOST_CURVES) if (result := study.runs[whole[i]].result)}
    grown = {index: result for index, result in shown.items() if len(result.steps) > 1}
    by_size = all(result.steps[0].a is not None for result in grown.values())
    size_label = "a (mm)" if by_size else "growth (mm)"

    def sizes(result: Result) -> list:
        return [step.a if by_size else max(tip.grown for tip in step.tips) for step in result.steps]

    def overlay(runs: dict[int, Result], curves: Curves, x: str, y: str) -> Figure | None:
        return _overlay(study, runs, curves, x, y) if runs else None

    meshed = {i: result for i, result in grown.items() if result.steps[0].tips and _has_own_path(result)}
    lives = {i: result for i, result in grown.items() if result.steps[0].cycles is not None}
    fronts = {i: result for i, result in shown.items() if result.steps[0].front}
    found["paths"] = _paths(study, meshed) if meshed else None
    found["growth"] = overlay(lives, lambda r: [([step.cycles for step in r.steps], sizes(r))], "cycles", size_label)
    found["K"] = overlay(grown, lambda r: [(sizes(r), _largest_k(r))], size_label, "$K_I$ (MPa√m)")
    found["shape"] = overlay({i: r for i, r in fronts.items() if i in grown}, _shape, "a (mm)", "a/c")
    found["front"] = overlay({i: r for i, r in fronts.items() if i not in grown}, _front, "x (mm)", "$K_I$ (MPa√m)")
    return {name: figure for name, figure in found.items() if figure is not None}


def _has_own_path(result: Result) -> bool:
    """A formula's crack can only run straight."""
    return result.steps[0].unknowns is not None


def _largest_k(result: Result) -> list[float]:
    return [
        max((point.KI for point in step.tips or step.front if point.KI is not None), default=np.nan)
        for step in result.steps
    ]


def _shape(result: Result) -> list[tuple[Any, Any]]:
    a, c = np.array([(step.a, step.c) for step in result.steps]).T
    return [(a, a / c)]


def _front(result: Result) -> list[tuple[Any, Any]]:
    x, k = np.array(sorted((point.x, point.KI) for point in result.steps[0].front)).T
    return [(x, k)]


def _paths(study: "StudyResult", runs: dict[int, Result]) -> Figure:
    figure = _overlay(study, runs, lambda r: [(path.real, path.imag) for path in paths(r)], "x (mm)", "y (mm)")
    axes = figure.axes[0]
    box = axes.dataLim.frozen().padded(0.25 * max(axes.dataLim.size))
    bodies = {repr(result.input.get("body")): result.sketch for result in runs.values() if result.sketch}
    for sketch in bodies.values() if len(bodies) <= 12 else ():
        drawn = set(axes.get_children())
        draw_sketch(axes, sketch | {"cracks": []}, loads=False)
        for artist in set(axes.get_children()) - drawn:
            artist.set(alpha=1 / len(bodies) ** 0.7, zorder=1)
    spare = (1.25 * box.height - box.width) / 2  # the view is about as wide as the figure
    wider, taller = max(spare, 0), max(-spare / 1.25, 0)
    axes.set(xlim=(box.x0 - wider, box.x1 + wider), ylim=(box.y0 - taller, box.y1 + taller))
    axes.set_aspect("equal", adjustable="box")
    return figure


def _overlay(study: "StudyResult", runs: dict[int, Result], curves: Curves, x: str, y: str) -> Figure:
    """A few runs get a legend. More are coloured by the first number that varies."""
    figure, axes = new_figure(study.title, size=(7.2, 4.8))
    parameters = tables.parameter_table([study.runs[index] for index in runs])
    key = next((key for key, cells in parameters.items() if is_numeric(cells) and len(set(cells)) > 1), None)
    few = len(runs) <= len(COLOURS) and not study.scatter
    colours: Any = COLOURS if few else COLOURS[:1] * len(runs)
    if key is not None and not few:
        scale = ScalarMappable(Normalize(min(parameters[key]), max(parameters[key])), colormaps["viridis"])
        colours = scale.to_rgba(np.array(parameters[key], float))
        figure.colorbar(scale, ax=axes, label=plain_text(key))
    for row, (result, colour) in enumerate(zip(runs.values(), colours)):
        name = label({key: cell_text(cells[row]) for key, cells in parameters.items() if cells[row] is not None})
        for number, (xs, ys) in enumerate(curves(result)):
            style = {"linewidth": 1.6 if few else 0.9, "alpha": 1 if few else 0.75, "marker": "o" * (len(xs) < 3)}
            style["linestyle"] = "-" if len(xs) > 2 else ":"  # two points say nothing of what lies between
            axes.plot(xs, ys, color=colour, label=None if number else name, zorder=3, **style)
    if few:
        figure.legend(loc="outside lower center", ncols=2, fontsize=8, frameon=False)
    axes.set(xlabel=x, ylabel=y)
    return figure
