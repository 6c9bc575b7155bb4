"""Choose the pictures that apply to a study, and the runs and curves that each shows."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from ...output.plots.figures import default_style
from ...output.terminal import evenly_spaced_indices
from ...result import Result
from ..record import StudyRecord
from .overlays import PlotLine, overlay_figure, paths_figure
from .response import life_distribution_figure, response_figure

_MAX_OVERLAID_RUNS = 200
"""More would only fill the picture, and each needs its `Result` built."""
_K_LABEL = "$K_I$ (MPa√m)"

CAPTIONS = {
    "life": "The share of the runs that have ended after a number of cycles.",
    "response": "Each run's answer against what was varied.",
    "paths": f"The crack paths of up to {_MAX_OVERLAID_RUNS} runs. Where the body varies, its outlines are overlaid.",
    "growth": "Crack size against cycles, for the runs that keep all their steps.",
    "K": "K at the peak load as the crack grows, at the most loaded tip or point of the front.",
    "shape": "The crack's shape as it grows.",
    "front": "K along the first front.",
}


@default_style()
def study_figures(study: StudyRecord) -> dict[str, Figure]:
    """The figures that have something to show, by their names in `CAPTIONS`."""
    results = _results_to_overlay(study)
    grown = {index: result for index, result in results.items() if len(result.steps) > 1}
    with_paths = {index: result for index, result in grown.items() if _has_meshed_path(result)}
    with_lives = {index: result for index, result in grown.items() if result.steps[0].cycles is not None}
    fronts = {index: result for index, result in results.items() if result.steps[0].front}
    grown_fronts = {index: result for index, result in fronts.items() if index in grown}
    static_fronts = {index: result for index, result in fronts.items() if index not in grown}

    all_have_a = all(result.steps[0].a is not None for result in grown.values())
    size_label = "a (mm)" if all_have_a else "growth (mm)"
    figures = {
        "life": life_distribution_figure(study),
        "paths": paths_figure(study, with_paths),
        "response": response_figure(study),
        "growth": overlay_figure(study, with_lives, partial(_size_by_cycles, use_a=all_have_a), "cycles", size_label),
        "K": overlay_figure(study, grown, partial(_k_by_size, use_a=all_have_a), size_label, _K_LABEL),
        "shape": overlay_figure(study, grown_fronts, _aspect_ratio_by_depth, "a (mm)", "a/c"),
        "front": overlay_figure(study, static_fronts, _k_along_front, "x (mm)", _K_LABEL),
    }
    return {name: figure for name, figure in figures.items() if figure is not None}


def _results_to_overlay(study: StudyRecord) -> dict[int, Result]:
    """An even spread of the runs that keep all their steps, by index."""
    indices = [index for index, run in enumerate(study.runs) if run.error is None and not run.outcome.get("ends_only")]
    chosen = [indices[place] for place in evenly_spaced_indices(len(indices), _MAX_OVERLAID_RUNS)]
    return {index: result for index in chosen if (result := study.runs[index].result)}


def _has_meshed_path(result: Result) -> bool:
    """A formula's crack can only run straight, so its path isn't drawn."""
    first = result.steps[0]
    return bool(first.tips) and first.unknowns is not None


def _sizes(result: Result, use_a: bool) -> list:
    """At each step, the crack's size a, or else the growth of the tip that has grown most."""
    if use_a:
        return [step.a for step in result.steps]
    return [max(tip.grown for tip in step.tips) for step in result.steps]


def _size_by_cycles(result: Result, use_a: bool) -> list[PlotLine]:
    return [PlotLine([step.cycles for step in result.steps], _sizes(result, use_a))]


def _k_by_size(result: Result, use_a: bool) -> list[PlotLine]:
    highest_k = []
    for step in result.steps:
        points = step.tips or step.front
        highest_k.append(max((point.KI for point in points if point.KI is not None), default=np.nan))
    return [PlotLine(_sizes(result, use_a), highest_k)]


def _aspect_ratio_by_depth(result: Result) -> list[PlotLine]:
    a, c = np.array([(step.a, step.c) for step in result.steps]).T
    return [PlotLine(a, a / c)]


def _k_along_front(result: Result) -> list[PlotLine]:
    x, k = np.array(sorted((point.x, point.KI) for point in result.steps[0].front)).T
    return [PlotLine(x, k)]
