"""Pictures of the body: the case as it was described, and the cracks' paths."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from ..polylines import mirror_images, tip_paths, to_complex
from ..result_data import ResultData
from .box import Box
from .figures import COLOURS, default_style, new_figure
from .load_symbols import draw_loads, draw_support, load_arrows
from .panels import body_panels

BODY_COLOUR = "#e9edf2"
EDGE_COLOUR = "#39424e"
CRACK_COLOUR = "#111111"
PATH_COLOUR = COLOURS[1]
REGION_COLOURS = ("#c5d8ec", "#f0e2bd", "#cfe5cb", "#e3d2e8")

# Chosen by eye. Cracks, or cracks with their paths, get a close-up if they span less than this share of the body.
_SMALL_CRACKS = 0.04
_SMALL_PATHS = 0.16
# More than these would crowd the picture.
_MAX_DOTTED_STEPS = 15
_MAX_NUMBERED_TIPS = 12
_MAX_LEGEND_ENTRIES = 8


def result_tip_paths(result: ResultData) -> list[np.ndarray]:
    """The path of each tip, as complex points."""
    return tip_paths(result.steps)


def draw_sketch(axes: Axes, sketch: Mapping[str, Any], loads: bool = True) -> None:
    """The body and its first cracks, to scale. What is drawn is labelled for a legend."""
    axes.set(aspect="equal", xlabel="x (mm)", ylabel="y (mm)")
    axes.grid(False)
    if not sketch:
        return
    loops = [to_complex([*loop, loop[0]]) for loop in sketch["loops"]]
    patch = axes.add_patch(PathPatch(_shape(loops), facecolor=BODY_COLOUR, edgecolor=EDGE_COLOUR, linewidth=1))
    _draw_regions(axes, sketch, patch)
    if sketch.get("axes"):
        strokes = LineCollection(
            sketch["axes"], color=EDGE_COLOUR, alpha=0.35, linewidth=0.7, label="material's axis 1"
        )
        axes.add_collection(strokes, autolim=False).set_clip_path(patch)
    if "mirrors" in sketch:
        _draw_mirrors(axes, sketch["mirrors"], patch)
    for crack in map(to_complex, sketch["cracks"]):
        axes.plot(crack.real, crack.imag, color=CRACK_COLOUR, linewidth=1.6, solid_capstyle="butt", label="first crack")
    if loads:
        body_size = Box.around(loops[0]).size
        draw_loads(axes, sketch.get("loads", []), body_size)
        for support in sketch.get("supports", []):
            draw_support(axes, support, body_size)
    axes.autoscale_view()


def _shape(loops: Sequence[np.ndarray]) -> Path:
    return Path.make_compound_path(*(Path(np.c_[z.real, z.imag], closed=True) for z in loops))


def _draw_regions(axes: Axes, sketch: Mapping[str, Any], body: Patch) -> None:
    """Each is clipped to the body, and isn't counted in the view. On a mirrored model, its images are drawn too."""
    for region, colour in zip(sketch.get("regions", []), cycle(REGION_COLOURS)):
        loops = [to_complex([*loop, loop[0]]) for loop in region["loops"]]
        images = [mirror_images([loop], sketch) for loop in loops]
        for own in (loops, *zip(*images)):
            patch = PathPatch(_shape(own), facecolor=colour, edgecolor=EDGE_COLOUR, linewidth=0.6)
            patch.set_label(region["label"])
            axes.add_artist(patch).set_clip_path(body)


def _draw_mirrors(axes: Axes, mirrors: Mapping[str, Any], body: Patch) -> None:
    """The modelled part is darker than its images."""
    outline = to_complex(mirrors["modelled"])
    (modelled,) = axes.fill(outline.real, outline.imag, color=EDGE_COLOUR, alpha=0.12, linewidth=0, label="modelled")
    modelled.set_clip_path(body)
    for line in map(to_complex, mirrors["planes"]):
        axes.plot(line.real, line.imag, color=EDGE_COLOUR, linewidth=0.8, linestyle="-.", label="mirror plane")


@default_style()
def case_figure(title: str, sketch: Mapping[str, Any]) -> Figure:
    """The body with its cracks, loads and supports."""
    if "side" in sketch:
        return _solid_figure(title, sketch)
    body = Box.around(to_complex(sketch["loops"][0]))
    cracks = Box.around(np.concatenate([to_complex(crack) for crack in sketch["cracks"]])) if sketch["cracks"] else body
    close_up = cracks.padded(0.6) if cracks.size < _SMALL_CRACKS * body.size else None
    figure, panels = body_panels(title, _with_symbols(body, sketch), close_up, legend_height=0.6)
    for axes in panels:
        draw_sketch(axes, sketch, loads=axes is panels[0])
    add_legend(figure, panels[0])
    return figure


@default_style()
def path_figure(result: ResultData) -> Figure:
    """The body with the path of each tip."""
    sketch = result.sketch
    crack_paths = result_tip_paths(result)
    first_cracks = [to_complex(crack) for crack in sketch.get("cracks", [])]
    cracks = Box.around(np.concatenate(first_cracks + crack_paths))
    body = Box.around(to_complex(sketch["loops"][0])) if sketch else cracks
    close_up = cracks.padded(0.2) if cracks.size < _SMALL_PATHS * body.size else None
    figure, panels = body_panels(result.title, _with_symbols(body, sketch), close_up, legend_height=0.3)
    for axes in panels:
        draw_sketch(axes, sketch, loads=axes is panels[0])
        _draw_paths(axes, crack_paths, in_detail=axes is panels[-1])
        for image in mirror_images(crack_paths, sketch):
            axes.plot(image.real, image.imag, color=PATH_COLOUR, linewidth=1.6, alpha=0.4)
    add_legend(figure, panels[0], only=("first crack", "path", "mirror plane", "material's axis 1"))
    return figure


def _with_symbols(body: Box, sketch: Mapping[str, Any]) -> Box:
    """A view of the body that takes in its arrows and supports."""
    loads = sketch.get("loads", [])
    points = [np.array([body.low, body.high])]
    points += [to_complex(symbol["at"]) for symbol in (*loads, *sketch.get("supports", []))]
    for arrows in load_arrows(loads, body.size):
        points += [arrows.tails, arrows.heads]
    return Box.around(np.concatenate(points)).padded(0.04)


def _draw_paths(axes: Axes, crack_paths: Sequence[np.ndarray], in_detail: bool) -> None:
    """In detail, each step has a dot and each tip its number."""
    for number, path in enumerate(crack_paths, 1):
        marker = "." if in_detail and len(path) <= _MAX_DOTTED_STEPS else ""
        axes.plot(path.real, path.imag, color=PATH_COLOUR, linewidth=1.6, marker=marker, markersize=5, label="path")
        if in_detail and 1 < len(crack_paths) <= _MAX_NUMBERED_TIPS:
            _label_tip(axes, path, str(number))


def _label_tip(axes: Axes, path: np.ndarray, label: str) -> None:
    tip = path[-1]
    direction = np.angle(tip - path[len(path) // 2])
    offset = 8 * np.exp(1j * (direction + 0.6))  # in points: ahead of the tip, and to one side
    style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center", "fontsize": 9}
    axes.annotate(label, (tip.real, tip.imag), (offset.real, offset.imag), color=PATH_COLOUR, **style)


def _solid_figure(title: str, sketch: Mapping[str, Any]) -> Figure:
    views = {"From the side": sketch["side"], "The cracked section": sketch}
    boxes = [Box.around(to_complex(view["loops"][0])) for view in views.values()]
    heights = [float(np.clip(7 * box.height / box.width, 1.0, 2.8)) for box in boxes]  # in inches
    figure, (side, section) = new_figure(title, 2, 1, (8, sum(heights) + 2.4), height_ratios=heights)
    for axes, (caption, view) in zip((side, section), views.items()):
        draw_sketch(axes, view)
        axes.margins(0.04, 0.15)
        axes.invert_yaxis()
        axes.set_title(caption, fontsize=10)
        axes.set_ylabel("depth (mm)")
    side.set_xlabel("along the load (mm)")
    face = _crack_face(front=to_complex(sketch["cracks"][0]), outline=to_complex(sketch["loops"][0]))
    section.fill(face.real, face.imag, color=PATH_COLOUR, alpha=0.5, linewidth=0)
    add_legend(figure, side)
    return figure


def _crack_face(front: np.ndarray, outline: np.ndarray) -> np.ndarray:
    """The polygon between a front and the surface that the crack has cut."""
    is_cut = (outline.imag <= front[0].imag) & (np.abs(outline.real) <= front[-1].real)
    return np.r_[front, np.sort(outline[is_cut])[::-1]]


def add_legend(figure: Figure, axes: Axes, only: Sequence[str] = ()) -> None:
    """Below the figure, with each label once, in as many columns as fit."""
    entries = {label: handle for handle, label in zip(*axes.get_legend_handles_labels()) if not only or label in only}
    if len(entries) > _MAX_LEGEND_ENTRIES:
        kept = dict(list(entries.items())[: _MAX_LEGEND_ENTRIES - 1])
        entries = kept | {f"and {len(entries) - len(kept)} more": Line2D([], [], linestyle="")}
    letters_across = figure.get_figwidth() * 13  # to an inch, at this font size
    letters_per_entry = max(map(len, entries), default=0) + 6  # with its symbol
    columns = int(np.clip(letters_across // letters_per_entry, 1, 4))
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False, fontsize=9)
