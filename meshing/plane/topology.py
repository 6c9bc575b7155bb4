"""Which triangles are neighbours, and the node numbers that follow from that."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components


class HalfEdges:
    """The sides of triangles. Half-edge 3 e + k runs from corner k of triangle e to its next, anticlockwise.

    Each runs from the node `start` to the node `end`. Its `twin` is the neighbour's half-edge against it, or -1.
    """

    def __init__(self, triangles: np.ndarray) -> None:
        self.start = triangles.ravel()
        self.end = triangles[:, [1, 2, 0]].ravel()
        keys = _pair_keys(self.start, self.end)
        self._order = np.argsort(keys)
        self._sorted_keys = keys[self._order]
        self.twin = self.find(self.end, self.start)

    def find(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The half-edge from each start to each end, or -1."""
        keys = _pair_keys(start, end)
        index = np.minimum(np.searchsorted(self._sorted_keys, keys), len(self._sorted_keys) - 1)
        return np.where(self._sorted_keys[index] == keys, self._order[index], -1)

    def cut(self, half_edges: np.ndarray) -> None:
        """Part the triangles on each side of these half-edges."""
        twins = self.twin[half_edges]
        self.twin[twins[twins >= 0]] = -1
        self.twin[half_edges] = -1

    def regions(self) -> np.ndarray:
        """A label for each triangle, shared by those that are joined."""
        itself = np.arange(len(self.twin))
        neighbours = np.where(self.twin < 0, itself, self.twin) // 3
        return _components(neighbours.reshape(-1, 3))

    def quadratic_elements(self) -> np.ndarray:
        """Six node numbers for each triangle. Triangles share a node only where they are joined round it."""
        itself = np.arange(len(self.twin))
        is_joined = self.twin >= 0

        # A corner has the number of the half-edge that starts there. Link it to its neighbours round the same node.
        next_corner, previous_corner = itself.copy(), itself.copy()
        next_corner[is_joined] = _next_in_triangle(self.twin[is_joined])
        previous_corner[next_corner[is_joined]] = itself[is_joined]
        corners = _components(np.c_[next_corner, previous_corner])

        # Of two twins, the first numbers their mid-side node.
        is_first = ~is_joined | (itself < self.twin)
        new_numbers = corners.max() + np.cumsum(is_first)
        middles = new_numbers[np.where(is_first, itself, self.twin)]
        return np.c_[corners.reshape(-1, 3), middles.reshape(-1, 3)]


def half_edge_nodes(elements: np.ndarray, half_edges: np.ndarray) -> np.ndarray:
    """The first, middle and last node of each half-edge, in six-node `elements`."""
    element, corner = np.divmod(half_edges, 3)
    return elements[element[:, None], np.array([corner, corner + 3, (corner + 1) % 3]).T]


def _pair_keys(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    return (start << 32) + end


def _next_in_triangle(half_edges: np.ndarray) -> np.ndarray:
    return half_edges + np.where(half_edges % 3 == 2, -2, 1)


def _components(neighbours: np.ndarray) -> np.ndarray:
    """A label for each row, shared by linked rows. Links are listed both ways, which spares SciPy a transpose."""
    count, per_row = neighbours.shape
    columns = neighbours.astype(np.int32).ravel()
    row_starts = np.arange(count + 1, dtype=np.int32) * per_row
    links = csr_array((np.ones(count * per_row), columns, row_starts), shape=(count, count))
    _, labels = connected_components(links, connection="strong")
    return labels.astype(np.int64)
