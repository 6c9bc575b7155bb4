"""Bookkeeping on triangles. Side 3 e + k of element e runs from its corner k to the next, anticlockwise."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components


class Sides:
    def __init__(self, triangles: np.ndarray) -> None:
        self.start, self.end = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
        keys = (self.start << 32) + self.end
        self._order = np.argsort(keys)
        self._keys = keys[self._order]
        self.twin = self.find(self.end, self.start)

    def find(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The side from each start to each end, or -1."""
        keys = (start << 32) + end
        index = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return np.where(self._keys[index] == keys, self._order[index], -1)

    def cut(self, sides: np.ndarray) -> None:
        """Part the elements on each hand of these sides."""
        twins = self.twin[sides]
        self.twin[twins[twins >= 0]] = self.twin[sides] = -1

    def regions(self) -> np.ndarray:
        """A label for each element, shared by those that are joined."""
        own = np.arange(len(self.twin))
        return _components((np.where(self.twin < 0, own, self.twin) // 3).reshape(-1, 3))

    def quadratic(self) -> np.ndarray:
        """Six node numbers for each element. Elements share a node only where they are joined round it."""
        own = np.arange(len(self.twin))
        joined = self.twin >= 0
        around = np.tile(own, (2, 1))  # the corner at the same node in the next element, and in the one before
        around[0, joined] = following(self.twin[joined])
        around[1, around[0, joined]] = own[joined]
        corners = _components(around.T)
        leads = ~joined | (own < self.twin)
        middles = (corners.max() + np.cumsum(leads))[np.where(leads, own, self.twin)]
        return np.c_[corners.reshape(-1, 3), middles.reshape(-1, 3)]


def following(side: np.ndarray) -> np.ndarray:
    return side + np.where(side % 3 == 2, -2, 1)


def side_nodes(elements: np.ndarray, side: np.ndarray) -> np.ndarray:
    """The first, middle and last node of each side."""
    element, k = np.divmod(side, 3)
    return elements[element[:, None], np.array([k, k + 3, (k + 1) % 3]).T]


def _components(neighbours: np.ndarray) -> np.ndarray:
    """Every link must be listed both ways, which spares SciPy a transpose."""
    count, each = neighbours.shape
    links = (np.ones(count * each), neighbours.astype(np.int32).ravel(), np.arange(count + 1, dtype=np.int32) * each)
    return connected_components(csr_array(links, shape=(count, count)), connection="strong")[1].astype(np.int64)
