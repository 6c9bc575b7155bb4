"""Matplotlib figures in one style, which neither depends on the user's settings nor changes them.

Matplotlib reads its global settings both when an artist is made and when it is drawn. So each function that builds a
figure is decorated with `@default_style()`, and the figure from `new_figure` draws and saves itself in that style too.
"""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ..terminal import one_line

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#444444")
"""After Okabe and Ito: distinct to colour-blind readers."""

_TITLE_LETTERS_PER_INCH = 10
"""About what fits at the title's font size."""

_STYLE_LOCK = threading.RLock()
"""Without it, two threads that draw at once would each put back the other's settings."""


@contextmanager
def default_style() -> Iterator[None]:
    """Matplotlib's own default settings, with the user's put back afterwards. Also a decorator: `@default_style()`."""
    with _STYLE_LOCK:
        # This one stays the user's: `PdfPages` embeds the fonts after we have drawn, and the two must agree.
        font_embedding = {"pdf.fonttype": matplotlib.rcParams["pdf.fonttype"]}
        with matplotlib.style.context(["default", font_embedding]):
            yield


class StyledFigure(Figure):
    """A figure that keeps our style whoever draws or saves it, and that Jupyter shows with no backend set up."""

    @default_style()
    def draw(self, renderer: RendererBase) -> None:
        super().draw(renderer)

    @default_style()
    def get_tightbbox(self, *args: Any, **kwargs: Any) -> Any:
        return super().get_tightbbox(*args, **kwargs)

    @default_style()
    def savefig(self, *args: Any, **kwargs: Any) -> None:
        super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        return png_bytes(self, dpi=100)


@default_style()
def new_figure(
    title: str = "", rows: int = 1, columns: int = 1, size: tuple[float, float] = (6.4, 4.4), **options: Any
) -> tuple[Figure, Any]:
    """A figure, `size` inches large, and its axes as `Figure.subplots` gives them. It is unknown to pyplot."""
    layout = ConstrainedLayoutEngine(h_pad=0.08, w_pad=0.08)
    figure = StyledFigure(figsize=size, dpi=150, layout=layout, facecolor="white")
    grid = figure.subplots(rows, columns, **options)
    for axes in figure.axes:
        axes.set_prop_cycle(color=COLOURS)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.9", linewidth=0.6)
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=9)
    if title:
        lines = textwrap.wrap(one_line(title), int(_TITLE_LETTERS_PER_INCH * size[0]), max_lines=2, placeholder=" …")
        figure.suptitle("\n".join(lines), fontsize=11, parse_math=False)
    return figure, grid


def literal_label(text: str) -> str:
    """The user's text as a literal label: `$x$` stays as typed, and a legend keeps a leading underscore."""
    label = one_line(text).replace("$", r"\$")
    return f" {label}" if label.startswith("_") else label


def set_decimal_ticks(axis: Axis, multiples: tuple[float, ...]) -> None:
    """Label a logarithmic axis at these multiples of each power of ten, as 20 rather than 2×10¹."""
    axis.set_major_locator(LogLocator(subs=multiples))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


@default_style()
def png_bytes(figure: Figure, dpi: int = 150) -> bytes:
    """The figure as a PNG file. A letter that the font lacks is drawn as a box, with no warning."""
    data = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(data, format="png", dpi=dpi)
    return data.getvalue()
