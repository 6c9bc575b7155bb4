"""The reference triangle, from scikit-fem: quadratic in shape, with a cubic displacement.

For the same cost, K is several times as accurate as with a quadratic displacement. The mesh's six nodes give an
element's shape, and ten cubic nodes carry its displacement: the corners, two on each edge and one inside.
"""

from typing import Any, NamedTuple

import numpy as np
from skfem import ElementTriP2, ElementTriP3

QUADRATIC = ElementTriP2()
CUBIC = ElementTriP3()

CUBIC_NODES = 10
ELEMENT_UNKNOWNS = 2 * CUBIC_NODES
EDGE_UNKNOWNS = ELEMENT_UNKNOWNS - 2
"""An element's first unknowns, which lie on its edges. The last two belong to the node inside it."""


class ShapeFunctions(NamedTuple):
    """Values and derivatives [node, point], in the reference triangle's coordinates r and s."""

    values: np.ndarray
    d_dr: np.ndarray
    d_ds: np.ndarray


def shape_functions(element: Any, points: np.ndarray) -> ShapeFunctions:
    """Evaluate QUADRATIC or CUBIC at `points`, which has a row of r and a row of s."""
    values, gradients = zip(*(element.lbasis(points, node) for node in range(len(element.doflocs))))
    d_dr, d_ds = np.array(gradients).swapaxes(0, 1)
    return ShapeFunctions(np.array(values), d_dr, d_ds)
