"""Pictures of the body: the case as it was described, and the cracks' paths."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from ..result_data import ResultData
from ..sketch import points
from .figures import COLOURS, new_figure, plain_text
from .views import Box, tip_tracks

MATERIAL, EDGE, CRACK, PATH, SUPPORT = "#e9edf2", "#39424e", "#111111", COLOURS[1], "#6b7684"
_LOAD_COLOURS = (COLOURS[0], COLOURS[2], COLOURS[3], COLOURS[4], COLOURS[5])
_ARROW = 0.09
"""The longest arrow, as a share of the body's size."""


def paths(result: ResultData) -> list[np.ndarray]:
    return tip_tracks(result.steps)


def draw_sketch(axes: Axes, sketch: Mapping[str, Any], loads: bool = True) -> None:
    """The body and its first cracks, to scale. What is drawn is labelled for a legend."""
    axes.set(aspect="equal", xlabel="x (mm)", ylabel="y (mm)")
    axes.grid(False)
    if not sketch:
        return
    loops = [points([*loop, loop[0]]) for loop in sketch["loops"]]
    body = Path.make_compound_path(*(Path(np.c_[z.real, z.imag], closed=True) for z in loops))
    axes.add_patch(PathPatch(body, facecolor=MATERIAL, edgecolor=EDGE, linewidth=1))
    for crack in map(points, sketch["cracks"]):
        axes.plot(crack.real, crack.imag, color=CRACK, linewidth=1.6, solid_capstyle="butt", label="first crack")
    if loads:
        size = Box.around(loops[0]).size
        _draw_loads(axes, sketch.get("loads", []), size)
        for support in sketch.get("supports", []):
            _draw_support(axes, support, size)
    axes.autoscale_view()


def case_figure(title: str, sketch: Mapping[str, Any]) -> Figure:
    """The body with its cracks, loads and supports."""
    if "side" in sketch:
        return _solid_figure(title, sketch)
    return _plate_figure(title, sketch, [], [points(crack) for crack in sketch["cracks"]], legend_of_loads=True)


def path_figure(result: ResultData) -> Figure:
    tracks = paths(result)
    cracks = [points(crack) for crack in result.sketch.get("cracks", [])]
    return _plate_figure(result.title, result.sketch, tracks, cracks + tracks, legend_of_loads=False)


def whole_and_close(title: str, whole: Box, close: Box | None, extra: float = 0.0) -> tuple[Figure, Sequence[Axes]]:
    """Axes for the whole body, and beside or below them those for a close-up. `extra` inches are kept for a key."""
    shape = float(np.clip(whole.width / whole.height, 0.3, 8))
    if close is None:
        height = min(5.6, 7.6 / shape)
        figure, only = new_figure(title, size=(max(height * shape + 1.2, 5.5), height + 1.1 + extra))
        grid = [only]
    elif shape > 3:
        heights = [7.0 / shape, 3.2]
        figure, grid = new_figure(title, 2, 1, (8, sum(heights) + 1.6 + extra), height_ratios=heights)
        close = close.shaped(7.0 / 3.2)
    else:
        height = min(4.6, 9.6 / (shape + 1))
        size = (height * (shape + 1) + 1.8, height + 1.1 + extra)
        figure, grid = new_figure(title, 1, 2, size, width_ratios=[shape, 1])
        close = close.shaped(1.0)
    for axes, box in zip(grid, (whole, close)):
        assert box is not None
        axes.set(xlim=(box.low.real, box.high.real), ylim=(box.low.imag, box.high.imag), aspect="equal")
        axes.set(xlabel="x (mm)", ylabel="y (mm)")
        axes.locator_params(nbins=6 if box.width > 0.6 * box.height else 3, axis="x")
        axes.grid(False)
    if close is not None:
        grid[1].spines[:].set_visible(True)
        frame = close.at_least(0.02 * whole.size)
        corner = (frame.low.real, frame.low.imag)
        grid[0].add_patch(Rectangle(corner, frame.width, frame.height, fill=False, lw=0.8, ec="#b3261e", zorder=5))
    return figure, list(grid)


def _plate_figure(
    title: str, sketch: Mapping[str, Any], tracks: list[np.ndarray], cracked: list[np.ndarray], legend_of_loads: bool
) -> Figure:
    focus = Box.around(np.concatenate(cracked))
    body = Box.around(points(sketch["loops"][0])) if sketch else focus
    marks = [points(item["at"]) for item in (*sketch.get("loads", ()), *sketch.get("supports", ()))]
    arrows = [end for _, *ends in _arrows(sketch.get("loads", []), body.size) for end in ends]
    whole = Box.around(np.concatenate([[body.low, body.high], *marks, *arrows])).padded(0.04)
    small = focus.size < (0.16 if tracks else 0.04) * body.size
    close = focus.padded(0.2 if tracks else 0.6) if small else None
    figure, grid = whole_and_close(title, whole, close, extra=0.6 if legend_of_loads else 0.3)
    for axes in grid:
        draw_sketch(axes, sketch, loads=axes is grid[0])
        for number, track in enumerate(tracks, 1):
            dots = "." if axes is grid[-1] and len(track) <= 15 else ""
            axes.plot(track.real, track.imag, color=PATH, linewidth=1.6, marker=dots, markersize=5, label="path")
            if axes is grid[-1] and 1 < len(tracks) <= 12:
                _name_end(axes, track, str(number))
    _legend(figure, grid[0], None if legend_of_loads else ("first crack", "path"))
    return figure


def _name_end(axes: Axes, track: np.ndarray, name: str) -> None:
    end, ahead = track[-1], 8 * np.exp(1j * (np.angle(track[-1] - track[len(track) // 2]) + 0.6))
    style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center", "fontsize": 9}
    axes.annotate(name, (end.real, end.imag), (ahead.real, ahead.imag), color=PATH, **style)


def _solid_figure(title: str, sketch: Mapping[str, Any]) -> Figure:
    shapes = [Box.around(points(view["loops"][0])) for view in (sketch["side"], sketch)]
    heights = [float(np.clip(7 * box.height / box.width, 1.0, 2.8)) for box in shapes]
    figure, (side, section) = new_figure(title, 2, 1, (8, sum(heights) + 2.4), height_ratios=heights)
    for axes, view, name in ((side, sketch["side"], "From the side"), (section, sketch, "The cracked section")):
        draw_sketch(axes, view)
        axes.margins(0.04, 0.15)
        axes.invert_yaxis()
        axes.set_title(name, fontsize=10)
        axes.set_ylabel("depth (mm)")
    side.set_xlabel("along the load (mm)")
    front, outline = points(sketch["cracks"][0]), points(sketch["loops"][0])
    surface = outline[(outline.imag <= front[0].imag) & (np.abs(outline.real) <= front[-1].real)]
    face = np.r_[front, np.sort(surface)[::-1]]
    section.fill(face.real, face.imag, color=PATH, alpha=0.5, linewidth=0)
    _legend(figure, side, None)
    return figure


def _legend(figure: Figure, axes: Axes, only: Sequence[str] | None) -> None:
    entries = {label: handle for handle, label in zip(*axes.get_legend_handles_labels()) if not only or label in only}
    if len(entries) > 8:
        entries = dict(list(entries.items())[:7]) | {f"and {len(entries) - 7} more": Line2D([], [], linestyle="")}
    columns = int(np.clip(figure.get_figwidth() * 13 // (max(map(len, entries), default=0) + 6), 1, 4))
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False, fontsize=9)


def _arrows(loads: Sequence[Mapping[str, Any]], size: float) -> list[tuple[Mapping[str, Any], np.ndarray, np.ndarray]]:
    """Each load with its arrows' tails and heads, outside the body. Forces share one scale, and stresses another."""
    largest: dict[str, float] = {}
    for load in loads:
        largest[load["kind"]] = np.abs(points(load["arrows"])).max(initial=largest.get(load["kind"], 0.0))
    found = []
    for load in loads:
        at, outward, arrows = (points(load[key]) for key in ("at", "outward", "arrows"))
        strength = np.abs(arrows).max(initial=0)
        if strength:
            arrows *= size * _ARROW * max(strength / largest[load["kind"]], 0.4) / strength
        inward = (arrows * outward.conj()).real
        sliding = np.abs(inward) < 0.1 * np.abs(arrows) * np.abs(outward)
        if len(at) > 1 and sliding.all():  # arrows along an edge would otherwise run into each other
            arrows *= 0.8 * np.abs(np.diff(at)).min() / np.abs(arrows).max()
            at = at + 0.012 * size * outward - arrows / 2
        tails = np.where((inward < 0) & ~sliding, at - arrows, at)
        shown = np.abs(arrows) > 1e-3 * size
        found.append((load, tails[shown], (tails + arrows)[shown]))
    return found


def _draw_loads(axes: Axes, loads: Sequence[Mapping[str, Any]], size: float) -> None:
    for index, (load, tails, heads) in enumerate(_arrows(loads, size)):
        colour = _LOAD_COLOURS[index % len(_LOAD_COLOURS)]
        style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 8, "lw": 1}
        for tail, head in zip(tails, heads):
            axes.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=style)
            axes.update_datalim([(tail.real, tail.imag), (head.real, head.imag)])
        mark = r"$\rightarrow$" if len(tails) else ""
        axes.plot([], [], linestyle="", marker=mark, markersize=12, color=colour, label=plain_text(load["label"]))


def _draw_support(axes: Axes, support: Mapping[str, Any], size: float) -> None:
    """Triangles with their apex on the body: filled where both directions are held, else open and along the one."""
    fix = support["fix"]
    style: dict[str, Any] = {"facecolor": SUPPORT if fix == "xy" else "white", "edgecolor": SUPPORT, "linewidth": 0.9}
    for at, outward in zip(points(support["at"]), points(support["outward"])):
        axis = {"x": 1, "y": 1j}.get(fix, outward or 1j)
        away = axis if (outward / axis).real > 0.1 else -axis
        corners = at + 0.022 * size * away * np.array([0, 1 + 0.55j, 1 - 0.55j])
        axes.fill(corners.real, corners.imag, zorder=3, **style)
    mark = ">" if fix == "x" else "^"
    axes.plot([], [], mark, color=SUPPORT, markerfacecolor=style["facecolor"], label=support["label"])
