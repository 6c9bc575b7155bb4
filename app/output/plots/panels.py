"""A figure's panels for a whole body and for a close-up of it, sized to the body's shape."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .box import Box
from .figures import new_figure

# Sizes are in inches, and all are chosen by eye to fit the report's page.
_ASPECT_RATIO_LIMITS = (0.3, 8)
_STACK_ABOVE_ASPECT_RATIO = 3
"""A body that is wider than this has its close-up below it, not beside it."""
_STACKED_WIDTH, _STACKED_CLOSE_UP_HEIGHT = 7.0, 3.2
_MIN_FRAME = 0.02
"""The frame that marks the close-up stays visible: at least this share of the body's size."""


def body_panels(title: str, whole: Box, close_up: Box | None, legend_height: float = 0.0) -> tuple[Figure, list[Axes]]:
    """A figure with axes for the whole body, followed by those for the close-up if there is one."""
    aspect_ratio = float(np.clip(whole.width / whole.height, *_ASPECT_RATIO_LIMITS))
    if close_up is None:
        height = min(5.6, 7.6 / aspect_ratio)
        width = max(height * aspect_ratio + 1.2, 5.5)
        figure, axes = new_figure(title, size=(width, height + 1.1 + legend_height))
        _set_view(axes, whole)
        return figure, [axes]

    if aspect_ratio > _STACK_ABOVE_ASPECT_RATIO:
        heights = [_STACKED_WIDTH / aspect_ratio, _STACKED_CLOSE_UP_HEIGHT]
        size = (_STACKED_WIDTH + 1, sum(heights) + 1.6 + legend_height)
        figure, (whole_axes, close_axes) = new_figure(title, 2, 1, size, height_ratios=heights)
        close_up = close_up.with_aspect_ratio(_STACKED_WIDTH / _STACKED_CLOSE_UP_HEIGHT)
    else:
        height = min(4.6, 9.6 / (aspect_ratio + 1))
        size = (height * (aspect_ratio + 1) + 1.8, height + 1.1 + legend_height)
        figure, (whole_axes, close_axes) = new_figure(title, 1, 2, size, width_ratios=[aspect_ratio, 1])
        close_up = close_up.with_aspect_ratio(1.0)
    _set_view(whole_axes, whole)
    _set_view(close_axes, close_up)
    close_axes.spines[:].set_visible(True)
    _draw_frame(whole_axes, close_up.at_least(_MIN_FRAME * whole.size))
    return figure, [whole_axes, close_axes]


def set_limits(axes: Axes, box: Box) -> None:
    """Show just `box`, to scale."""
    axes.set(xlim=(box.low.real, box.high.real), ylim=(box.low.imag, box.high.imag), aspect="equal")


def view_of(axes: Axes) -> Box:
    return Box.around(np.array(axes.get_xlim()) + 1j * np.array(axes.get_ylim()))


def _set_view(axes: Axes, box: Box) -> None:
    set_limits(axes, box)
    axes.set(xlabel="x (mm)", ylabel="y (mm)")
    is_narrow = box.width <= 0.6 * box.height
    axes.locator_params(nbins=3 if is_narrow else 6, axis="x")
    axes.grid(False)


def _draw_frame(axes: Axes, box: Box) -> None:
    corner = (box.low.real, box.low.imag)
    axes.add_patch(Rectangle(corner, box.width, box.height, fill=False, linewidth=0.8, edgecolor="#b3261e", zorder=5))
