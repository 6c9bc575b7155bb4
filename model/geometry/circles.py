"""Whether a hole is round, however it was drawn: as a circle, as arcs, as a spline or as many short lines."""

from typing import NamedTuple

import numpy as np

from .curves import Loop

OUT_OF_ROUND = 0.03
"""The spread of a round hole's radii, over their mean. It is a judgement: a polygon of 13 sides passes."""


class Circle(NamedTuple):
    centre: complex
    radius: float


def fitted_circle(loop: Loop) -> Circle | None:
    """The circle that the loop follows, or None if it isn't round."""
    rim = np.r_[loop.polygon, loop.middles]
    centre = _fitted_centre(rim)
    radii = np.abs(rim - centre)
    if np.ptp(radii) > OUT_OF_ROUND * radii.mean():
        return None
    return Circle(complex(centre), float(radii.mean()))


def _fitted_centre(points: np.ndarray) -> complex:
    """The centre of the least-squares circle, from |z|² = 2 x x₀ + 2 y y₀ + constant."""
    z = points - points[0]
    x, y, _ = np.linalg.lstsq(np.c_[2 * z.real, 2 * z.imag, np.ones(len(z))], np.abs(z) ** 2)[0]
    return points[0] + complex(x, y)
