"""The reference triangles, from scikit-fem: quadratic in shape, with a quadratic or a cubic displacement.

The mesh's six nodes give an element's shape. A quadratic displacement is carried by the same six, and a cubic one by
ten: the corners, two on each edge and one inside. For the same cost, the cubic gives K several times as accurately.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from skfem import ElementTriP2, ElementTriP3


@dataclass(frozen=True, eq=False)
class Element:
    """A Lagrange triangle. Its nodes are the corners, then those on each edge in turn, then any inside."""

    reference: Any
    """scikit-fem's element."""
    refine: float
    """How much finer than the cubic's its mesh is made by default."""

    @property
    def points(self) -> np.ndarray:
        """A row of r and a row of s for the nodes."""
        return self.reference.doflocs.T

    @property
    def node_count(self) -> int:
        return len(self.reference.doflocs)

    @property
    def nodes_per_edge(self) -> int:
        """Without the corners."""
        return self.reference.facet_dofs

    @property
    def nodes_inside(self) -> int:
        return self.reference.interior_dofs

    @property
    def first_edge(self) -> list[int]:
        """The nodes in order along the edge where s = 0."""
        return [0, *range(3, 3 + self.nodes_per_edge), 1]

    @property
    def edge_unknowns(self) -> slice:
        """The unknowns on the edges, which other elements share."""
        return slice(2 * (self.node_count - self.nodes_inside))

    @property
    def inside_unknowns(self) -> slice:
        return slice(self.edge_unknowns.stop, None)


QUADRATIC = Element(ElementTriP2(), refine=2.0)  # by trial, this keeps K within 0.3% by both methods
CUBIC = Element(ElementTriP3(), refine=1.0)
ELEMENTS = {"quadratic": QUADRATIC, "cubic": CUBIC}


class ShapeFunctions(NamedTuple):
    """Values and derivatives [node, point], in the reference triangle's coordinates r and s."""

    values: np.ndarray
    d_dr: np.ndarray
    d_ds: np.ndarray


def shape_functions(element: Element, points: np.ndarray) -> ShapeFunctions:
    """Evaluate them at `points`, which has a row of r and a row of s."""
    values, gradients = zip(*(element.reference.lbasis(points, node) for node in range(element.node_count)))
    d_dr, d_ds = np.array(gradients).swapaxes(0, 1)
    return ShapeFunctions(np.array(values), d_dr, d_ds)
