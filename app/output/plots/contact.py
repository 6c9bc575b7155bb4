"""A picture of the contact pressure on a plate's crack faces and pinned holes."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..fields import FieldArrays
from ..polylines import to_complex
from ..result_data import ResultData
from .box import Box
from .figures import default_style
from .panels import body_panels

_HALF_EDGES = [[0, 3], [3, 1], [1, 4], [4, 2], [2, 5], [5, 0]]
# All chosen by eye.
_FREE_COLOUR = "0.6"
_MARGIN = 1.8
"""The close-up's span over that of all that touches."""
_SHARE_IN_SCALE = 0.98
"""Of the length that touches. The pressure is unbounded at a sharp corner, so the scale is cut off."""
_COLOUR_BAR_INCHES = 0.9


@default_style()
def pressure_figure(result: ResultData, field: FieldArrays) -> Figure:
    """The plate's edges and faces, coloured where they touch, and a close-up of that."""
    assert field.contact_pressure is not None
    pieces, uses = np.unique(np.sort(field.elements[:, _HALF_EDGES].reshape(-1, 2)), axis=0, return_counts=True)
    pieces = pieces[uses == 1]
    at_ends = field.contact_pressure[pieces]
    touches = at_ends.min(axis=1) > 0 if at_ends.min(axis=1).any() else at_ends.any(axis=1)
    touching, pressure = pieces[touches], at_ends[touches].mean(axis=1)
    z = to_complex(field.nodes)
    lengths = np.abs(np.diff(z[touching])).ravel()
    top = np.quantile(pressure, _SHARE_IN_SCALE, weights=lengths, method="inverted_cdf")

    zone = Box.around(z[touching].ravel())
    close_up = Box.centred((zone.low + zone.high) / 2, _MARGIN * zone.size, _MARGIN * zone.size)
    figure, panels = body_panels(result.title, Box.around(z).padded(0.02), close_up)
    figure.set_figwidth(figure.get_figwidth() + _COLOUR_BAR_INCHES)
    for axes, width in zip(panels, (2.5, 5)):
        axes.add_collection(LineCollection(list(field.nodes[pieces]), colors=_FREE_COLOUR, linewidths=0.9))
        colours = LineCollection(list(field.nodes[touching]), array=pressure, cmap="plasma", linewidths=width)
        colours.set(clim=(0, top), capstyle="round")
        axes.add_collection(colours)
    panels[0].set_title(f"Step {field.step}" if len(result.steps) > 1 else "", fontsize=10)
    panels[1].set_title("Where it touches", fontsize=10)
    figure.colorbar(colours, ax=panels, extend="max", shrink=0.75, aspect=28, label="contact pressure (MPa)")
    return figure
