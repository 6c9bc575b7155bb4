"""Matplotlib figures in one style, made without pyplot so that the user's own state is left alone."""

import io
import textwrap
import warnings
from typing import Any

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ..terminal import one_line

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#444444")
"""After Okabe and Ito: distinct to colour-blind readers."""


class Picture(Figure):
    """A figure that Jupyter shows, with no backend to set up."""

    def _repr_png_(self) -> bytes:
        return png(self, dpi=100)


def new_figure(
    title: str = "", rows: int = 1, columns: int = 1, size: tuple[float, float] = (6.4, 4.4), **options: Any
) -> tuple[Figure, Any]:
    """A figure, `size` inches large, and its axes as `Figure.subplots` gives them."""
    figure = Picture(figsize=size, dpi=150, layout=ConstrainedLayoutEngine(h_pad=0.08, w_pad=0.08), facecolor="white")
    grid = figure.subplots(rows, columns, **options)
    for axes in figure.axes:
        axes.set_prop_cycle(color=COLOURS)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.9", linewidth=0.6)
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=9)
    if title:
        lines = textwrap.wrap(one_line(title), int(10 * size[0]), max_lines=2, placeholder=" …")
        figure.suptitle("\n".join(lines), fontsize=11, parse_math=False, usetex=False)
    return figure, grid


def plain_text(text: str) -> str:
    """The user's text as a label: `$x$` stays as typed, and a legend keeps a leading underscore."""
    label = one_line(text).replace("$", r"\$")
    return f" {label}" if label.startswith("_") else label


def png(figure: Figure, dpi: int = 150) -> bytes:
    data = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(data, format="png", dpi=dpi)
    return data.getvalue()
