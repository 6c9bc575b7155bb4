"""The picture of a bare drawing: the part as it was read, with its names and the lines that may be cracks."""

import textwrap
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....model.geometry.shape import PlateShape
from ..polylines import to_complex, to_rows
from ..shape_facts import Facts, area_in_words, size_in_words
from ..terminal import one_line
from .box import Box
from .figures import COLOURS, default_style, literal_label
from .geometry import CRACK_COLOUR, EDGE_COLOUR, add_legend, draw_sketch
from .panels import body_panels

# Chosen by eye.
_MAX_NUMBERED_HOLES = 30
_MAX_LABELLED_POINTS = 12
_MAX_POINTS_OF_NAME = 200
_ROOM_FOR_NUMBER = 0.04  # a smaller hole, over the body's size, has its number beside it
_EDGE_WIDTHS = (2.4, 5.0)  # in points: an edge's only or last name, and one that lies under another
_CAPTION_LETTERS_PER_INCH = 13
_CAPTION_LINE_HEIGHT = 0.17  # inches


@default_style()
def drawing_figure(title: str, shape: PlateShape, facts: Facts) -> Figure:
    """The part, under a caption with its size, area and unit, and what was left out."""
    body = Box.around(to_complex(facts["bounds"]))
    figure, (axes,) = body_panels(title, body.padded(0.06), None, legend_height=0.6)
    draw_sketch(axes, {"loops": [to_rows(loop.polygon) for loop in shape.boundary.loops], "cracks": []})
    colours = cycle(COLOURS[:-1])  # the last is too like a plain edge
    _draw_named_edges(axes, shape, colours)
    _draw_named_points(axes, facts, colours)
    for line in facts["lines"]:
        z = to_complex(line["points"])
        label = literal_label(f'possible crack "{line["name"]}"')
        axes.plot(z.real, z.imag, color=CRACK_COLOUR, linewidth=1.4, dashes=(3, 1.5), label=label, zorder=4)
    if len(facts["holes"]) <= _MAX_NUMBERED_HOLES:
        _number_holes(axes, facts, body.size)
    _add_caption(figure, axes, facts)
    if axes.get_legend_handles_labels()[0]:
        add_legend(figure, axes)
    return figure


def _draw_named_edges(axes: Axes, shape: PlateShape, colours: Iterator[str]) -> None:
    """Names with many edges come first, and are wider where a later name would hide them."""
    named = sorted(shape.named_curves().items(), key=lambda item: (-len(item[1]), item[0]))
    last_name = {index: name for name, indices in named for index in indices}
    for name, indices in named:
        curves = [shape.boundary.curves[index] for index in indices]
        gap = complex(np.nan, np.nan)
        z = np.concatenate([np.append(curve.at(curve.samples), gap) for curve in curves])
        is_covered = any(last_name[index] != name for index in indices)
        label = literal_label(f'edge "{name}"')
        axes.plot(z.real, z.imag, color=next(colours), linewidth=_EDGE_WIDTHS[is_covered], label=label)


def _draw_named_points(axes: Axes, facts: Facts, colours: Iterator[str]) -> None:
    for name, points in facts["points"].items():
        z = to_complex(points[:_MAX_POINTS_OF_NAME])
        label = literal_label(f'point "{name}"' if len(points) == 1 else f'{len(points)} points "{name}"')
        axes.plot(z.real, z.imag, "o", color=next(colours), markeredgecolor="white", label=label, zorder=5)
        if len(points) == 1 and len(facts["points"]) <= _MAX_LABELLED_POINTS:
            axes.annotate(literal_label(name), points[0], (5, 5), textcoords="offset points", fontsize=8)


def _number_holes(axes: Axes, facts: Facts, body_size: float) -> None:
    """As the text numbers them."""
    for number, hole in enumerate(facts["holes"], 1):
        box = Box.around(to_complex(hole["bounds"]))
        fits = min(box.width, box.height) > _ROOM_FOR_NUMBER * body_size
        z, offset = (box.centre, (0, 0)) if fits else (box.high, (5, 4))
        style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center", "fontsize": 8}
        axes.annotate(str(number), (z.real, z.imag), offset, color=EDGE_COLOUR, **style)


def _add_caption(figure: Figure, axes: Axes, facts: Facts) -> None:
    sentences = [f"{size_in_words(facts['bounds'])}, area {area_in_words(facts['area'])}", f"Unit: {facts['unit']}"]
    if facts["left_out"]:
        sentences.append(f"Left out: {'; '.join(facts['left_out'])}")
    width = int(_CAPTION_LETTERS_PER_INCH * figure.get_figwidth()) - 8  # less the y axis's labels
    lines = [line for text in sentences for line in textwrap.wrap(one_line(text), width, max_lines=3, placeholder=" …")]
    figure.set_figheight(figure.get_figheight() + _CAPTION_LINE_HEIGHT * len(lines))
    axes.set_title("\n".join(lines), fontsize=9, color=EDGE_COLOUR, parse_math=False)
