"""Number the nodes that carry the displacement, on a mesh of six-node triangles."""

from functools import cache

import numpy as np

from ...meshing.plane.plate_mesh import PlateMesh
from .element import QUADRATIC, Element, shape_functions

_EDGES = [[0, 3, 1], [1, 4, 2], [0, 5, 2]]
"""The first, middle and last node of a triangle's edges, in the directions that scikit-fem gives them."""


def unknowns_of(nodes: np.ndarray) -> np.ndarray:
    """The x and y unknowns of each node, in a new last axis: node n has unknowns 2 n and 2 n + 1."""
    return 2 * nodes[..., None] + [0, 1]


class DisplacementSpace:
    """The finite element space of the displacement.

    A corner keeps its number in the mesh. Of an edge's nodes, the one nearest the lower-numbered corner takes the
    mid-side node's number. Any others on the edges come next, and then any inside the elements. So the nodes of
    quadratic elements are the mesh's own.

    Attributes:
        element_nodes: the nodes of each element.
        z: the position of each node.
    """

    def __init__(self, mesh: PlateMesh, element: Element) -> None:
        self.mesh = mesh
        self.element = element
        mid_sides = np.flatnonzero(np.bincount(mesh.elements[:, 3:].ravel()))
        added = _numbers_from(len(mesh.z), len(mid_sides), element.nodes_per_edge - 1)
        self._on_edge = np.zeros((len(mesh.z), element.nodes_per_edge), int)
        self._on_edge[mid_sides] = np.c_[mid_sides, added]
        self._inside = _numbers_from(len(mesh.z) + added.size, len(mesh.elements), element.nodes_inside)
        self.element_nodes = self.nodes_of(mesh.elements)

        corners = mesh.elements[:, :3]
        self.z = np.empty(len(mesh.z) + added.size + self._inside.size, complex)
        self.z[self.element_nodes[:, 3:]] = mesh.z[mesh.elements] @ _interpolation(QUADRATIC, element)[:, 3:]
        self.z[corners] = mesh.z[corners]

    def nodes_of(self, elements: np.ndarray) -> np.ndarray:
        """The nodes of all the mesh's elements, each of which may have its corners in any order."""
        on_edges = self.edge_nodes(elements[:, _EDGES])[..., 1:-1].reshape(len(elements), -1)
        return np.c_[elements[:, :3], on_edges, self._inside]

    def edge_nodes(self, edges: np.ndarray) -> np.ndarray:
        """The nodes in order along each edge, which is given as a row of its first, middle and last mesh node."""
        first, last = edges[..., :1], edges[..., 2:]
        between = self._on_edge[edges[..., 1]]
        return np.concatenate([first, np.where(first < last, between, between[..., ::-1]), last], axis=-1)

    def at_mesh_nodes(self, field: np.ndarray) -> np.ndarray:
        """Interpolate a field from these nodes to the mesh's own."""
        values = np.empty(len(self.mesh.z), field.dtype)
        values[self.mesh.elements] = field[self.element_nodes] @ _interpolation(self.element, QUADRATIC)
        return values


def _numbers_from(first: int, rows: int, columns: int) -> np.ndarray:
    return first + np.arange(rows * columns).reshape(rows, columns)


@cache
def _interpolation(source: Element, target: Element) -> np.ndarray:
    """The matrix from values at one element's nodes to those at another's."""
    return shape_functions(source, target.points).values
