"""Pictures of a surface crack: its fronts on the cross-section, K along them, and how its shape changes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from ....model.bodies.kinds import parse_body
from ....model.bodies.solids import RoundBar
from ....propagation.record import Step
from ..result_data import ResultData
from .figures import default_style, new_figure

# All chosen by eye.
_MAX_FRONTS = 7
_HALF_FRONT_POINTS = 60
_LOG_SCALE_RATIO = 20
"""K's axis is logarithmic once its highest value is this many times its lowest."""


@default_style()
def figures(result: ResultData) -> dict[str, Figure]:
    """The pictures that apply, by name. They need the body, so a result without its input has none."""
    if not result.input:
        return {}
    body = parse_body(result.input["body"])
    shown = _evenly_spaced_steps(result.steps)
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(shown)))
    by_name = {
        "fronts": _fronts_figure(body, shown, colours),
        "k-along-front": _k_along_front_figure(body, shown, colours),
    }
    if len(result.steps) > 1:
        by_name["aspect-ratio"] = _aspect_ratio_figure(body, result.steps)
    return by_name


def _evenly_spaced_steps(steps: Sequence[Step]) -> list[Step]:
    """The first and last steps, and a few between them that are evenly spaced in depth."""
    depths = np.array([step.a for step in steps])
    targets = np.linspace(depths[0], depths[-1], _MAX_FRONTS)[1:-1]
    nearest = np.abs(depths[:, None] - targets).argmin(axis=0)
    return [steps[index] for index in sorted({0, *nearest.tolist(), len(steps) - 1})]


def _label(step: Step) -> str:
    size = f"a = {step.a:.3g} mm"
    return size if step.cycles is None else f"{size}, N = {step.cycles:,.0f}"


def _depth_inside(body: Any, step: Step) -> float:
    """The crack's depth, kept just inside the body: a crack that has cut through has no front."""
    return min(step.a or 0, body.depth * (1 - 1e-9))


def _fronts_figure(body: Any, steps: Sequence[Step], colours: np.ndarray) -> Figure:
    figure, axes = new_figure("Crack fronts on the cross-section")
    style: dict[str, Any] = {"facecolor": "0.94", "edgecolor": "0.3"}
    if isinstance(body, RoundBar):
        if body.notch_depth:
            axes.add_patch(Circle((0, body.depth / 2), body.diameter / 2, fill=False, edgecolor="0.6", linestyle="--"))
        axes.add_patch(Circle((0, body.depth / 2), body.depth / 2, **style))
    else:
        axes.add_patch(Rectangle((-body.width / 2, 0), body.width, body.thickness, **style))
        half_view = min(max(1.25 * (steps[-1].c or 0), body.thickness), 0.52 * body.width)
        axes.set_xlim(-half_view, half_view)
        figure.set_figheight(1.9 + 5.6 * body.thickness / (2 * max(half_view, body.thickness)))
    for step, colour in zip(steps, colours):
        x, y = body.front_points(_depth_inside(body, step), step.c, np.linspace(0, 1, _HALF_FRONT_POINTS))
        axes.plot(np.r_[-x, x[::-1]], np.r_[y, y[::-1]], color=colour, label=_label(step))
    axes.set(xlabel="x (mm)", ylabel="depth (mm)", aspect="equal")
    axes.invert_yaxis()
    axes.grid(False)
    if isinstance(body, RoundBar):
        figure.legend(loc="outside right center", fontsize=8, frameon=False)
    else:
        figure.legend(loc="outside lower center", ncols=3, fontsize=8, frameon=False)
    return figure


def _k_along_front_figure(body: Any, steps: Sequence[Step], colours: np.ndarray) -> Figure:
    figure, axes = new_figure("K along the front")
    for step, colour in zip(steps, colours):
        positions = _positions_along_front(body, step)
        # A formula that gives only the ends says nothing of what lies between.
        style = "-" if len(positions) > 2 else "o"
        axes.plot(positions, [point.KI for point in step.front], style, color=colour, label=_label(step))
        if len(steps) == 1 and step.front[0].KI_extrapolation is not None:
            values = [point.KI_extrapolation for point in step.front]
            axes.plot(positions, values, ":", color="0.4", label="by displacement extrapolation")
    if isinstance(body, RoundBar):
        axes.set(xlabel="x over the front's half width (0: deepest point, 1: surface)", xlim=(-0.02, 1.02))
    else:
        axes.set(xlabel="φ in degrees (0: surface, 90: deepest point)", xticks=np.arange(0, 91, 15))
    K = [point.KI for step in steps for point in step.front]
    if min(K) > 0 and max(K) > _LOG_SCALE_RATIO * min(K):
        axes.set_yscale("log")
    else:
        axes.axhline(0, color="0.3", linewidth=0.6)
    axes.set_ylabel("$K_I$ (MPa√m)")
    figure.legend(loc="outside lower center", ncols=3, fontsize=8, frameon=False)
    return figure


def _positions_along_front(body: Any, step: Step) -> Sequence[float | None]:
    """For a bar, x over the front's half width; for a plate, the ellipse's angle φ."""
    if isinstance(body, RoundBar):
        half_width = body.surface_point(_depth_inside(body, step), step.c or 0)[0]
        return [point.x / half_width for point in step.front]
    return [point.phi for point in step.front]


def _aspect_ratio_figure(body: Any, steps: Sequence[Step]) -> Figure:
    figure, axes = new_figure("Shape of the crack")
    a, c = np.array([(step.a, step.c) for step in steps]).T
    axes.plot(a / body.depth, a / c, marker="o", markevery=[0])
    axes.set(xlabel="a/D" if isinstance(body, RoundBar) else "a/t", ylabel="a/c", xlim=(0, 1))
    axes.set_ylim(-0.02, max(1.0, 1.05 * (a / c).max()))
    return figure
