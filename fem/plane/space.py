"""Number the cubic nodes that carry the displacement, on a mesh of six-node triangles."""

import numpy as np

from ...meshing.plane.plate_mesh import PlateMesh
from .element import CUBIC, QUADRATIC, shape_functions

_EDGES = [[0, 3, 1], [1, 4, 2], [0, 5, 2]]
"""The first, middle and last node of a triangle's edges, in the directions that scikit-fem gives them."""
_QUADRATIC_AT_CUBIC_NODES = shape_functions(QUADRATIC, CUBIC.doflocs.T).values
_CUBIC_AT_MESH_NODES = shape_functions(CUBIC, QUADRATIC.doflocs.T).values


def unknowns_of(cubic_nodes: np.ndarray) -> np.ndarray:
    """The x and y unknowns of each node, in a new last axis: node n has unknowns 2 n and 2 n + 1."""
    return 2 * cubic_nodes[..., None] + [0, 1]


class CubicSpace:
    """The finite element space of the displacement.

    A corner keeps its number in the mesh. Of an edge's two cubic nodes, the one nearer the lower-numbered corner takes
    the mid-side node's number. The edges' second nodes come next, and then those inside the elements.

    Attributes:
        cubic_nodes: the ten nodes of each element.
        z: the position of each cubic node.
    """

    def __init__(self, mesh: PlateMesh) -> None:
        self.mesh = mesh
        elements = mesh.elements
        corners = elements[:, :3]
        is_mid_side = np.zeros(len(mesh.z), bool)
        is_mid_side[elements[:, 3:]] = True
        self._second_on_edge = len(mesh.z) - 1 + np.cumsum(is_mid_side)

        on_edges = self.edge_nodes(elements[:, _EDGES])[..., 1:3].reshape(-1, 6)
        inside = self._second_on_edge[-1] + 1 + np.arange(len(elements))
        self.cubic_nodes = np.c_[corners, on_edges, inside]

        self.z = np.empty(inside[-1] + 1, complex)
        self.z[self.cubic_nodes[:, 3:]] = mesh.z[elements] @ _QUADRATIC_AT_CUBIC_NODES[:, 3:]
        self.z[corners] = mesh.z[corners]

    def edge_nodes(self, edges: np.ndarray) -> np.ndarray:
        """The four cubic nodes along each edge, which is given as a row of its first, middle and last mesh node."""
        first, middle, last = np.moveaxis(edges, -1, 0)
        second = self._second_on_edge[middle]
        ascending = first < last
        near_first = np.where(ascending, middle, second)
        near_last = np.where(ascending, second, middle)
        return np.stack([first, near_first, near_last, last], axis=-1)

    def at_mesh_nodes(self, field: np.ndarray) -> np.ndarray:
        """Interpolate a field from the cubic nodes to the mesh's own."""
        values = np.empty(len(self.mesh.z), field.dtype)
        values[self.mesh.elements] = field[self.cubic_nodes] @ _CUBIC_AT_MESH_NODES
        return values
