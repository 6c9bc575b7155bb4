"""Short strokes along axis 1 of a plate's orthotropic materials, for its sketch."""

import numpy as np

from ...model.material import first_axis, is_orthotropic
from ...model.part import Part
from .polylines import to_rows

STROKES = 150
"""About how many would fill the box round the body, chosen by eye."""
STROKE_LENGTH = 0.6
"""Over their spacing."""


def axis_strokes(part: Part) -> list[list[list[float]]]:
    """A line on each point of a grid that lies in an orthotropic material."""
    layout = part.layout
    outline = layout.boundary.loops[0].polygon
    width, height = np.ptp(outline.real), np.ptp(outline.imag)
    spacing = max(np.sqrt(width * height / STROKES), max(width, height) / STROKES)
    x, y = (_middles(side.min(), side.max(), spacing) for side in (outline.real, outline.imag))
    strokes = []
    for z in filter(layout.boundary.contains, (x + 1j * y[:, None]).ravel().tolist()):
        material = part.materials[layout.sides(z, 1)[0]]
        if is_orthotropic(material):
            ends = z + STROKE_LENGTH * spacing * first_axis(material) * np.array([-0.5, 0.5])
            strokes.append(to_rows(ends, layout.boundary.size))
    return strokes


def _middles(low: float, high: float, spacing: float) -> np.ndarray:
    count = max(round((high - low) / spacing), 1)
    return low + (high - low) * (np.arange(count) + 0.5) / count
