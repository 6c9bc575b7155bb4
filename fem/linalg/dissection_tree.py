"""Halve a mesh again and again, to find the order in which nested dissection eliminates its nodes."""

from dataclasses import dataclass

import numpy as np

MAX_LEAF_CELLS = 12
"""A subdomain with no more cells is assembled whole. Fewer means more merging, and more means larger dense matrices."""
CUT_SIXTHS = np.array([3, 2, 4])
"""The cuts that are tried along each axis, in sixths of the cells: the middle first, so that it wins a tie."""


@dataclass(frozen=True)
class Subdomain:
    """Some of the mesh's cells. A leaf of the tree has no halves."""

    cells: np.ndarray
    halves: tuple["Subdomain", ...]
    inner: np.ndarray
    """The nodes that it eliminates: those that no cell outside it uses, and that neither half has eliminated."""
    interface: np.ndarray
    """The nodes that it shares with the rest of the mesh."""


def dissect(cells: np.ndarray, centres: np.ndarray) -> list[Subdomain]:
    """Every subdomain, each after its halves, so that the whole mesh is last. Cuts follow the axes of `centres`."""
    cells_at_node = np.bincount(cells.ravel())
    subdomains: list[Subdomain] = []

    def add_subdomain(chosen: np.ndarray) -> Subdomain:
        nodes, local_cells = np.unique(cells[chosen], return_inverse=True)
        chosen_at_node = np.bincount(local_cells.ravel())
        enclosed = chosen_at_node == cells_at_node[nodes]
        inner = nodes[enclosed]
        halves: tuple[Subdomain, ...] = ()
        if len(chosen) > MAX_LEAF_CELLS:
            side = _best_cut(local_cells, chosen_at_node, centres[chosen])
            halves = (add_subdomain(chosen[side]), add_subdomain(chosen[~side]))
            inner = np.intersect1d(inner, halves[0].interface, assume_unique=True)
        subdomains.append(Subdomain(chosen, halves, inner, nodes[~enclosed]))
        return subdomains[-1]

    add_subdomain(np.arange(len(cells)))
    return subdomains


def _best_cut(cells: np.ndarray, cells_at_node: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """A mask of the cells on one side of the cut that has fewest nodes for the evenness of its halves."""

    def cost(side: np.ndarray) -> float:
        balance = np.count_nonzero(side) * np.count_nonzero(~side)
        if not balance:
            return np.inf
        on_side = np.bincount(cells[side].ravel(), minlength=len(cells_at_node))
        nodes_on_cut = np.count_nonzero(on_side % cells_at_node)  # some of their cells are on this side, but not all
        return nodes_on_cut / balance

    cuts = np.sort(centres, axis=0)[len(cells) * CUT_SIXTHS // 6, None]
    sides = np.vstack([centres < cuts, centres > cuts]).mT.reshape(-1, len(cells))
    return min(sides, key=cost)


def elimination_order(cells: np.ndarray, subdomains: list[Subdomain]) -> np.ndarray:
    """The nodes, subdomain by subdomain.

    Within one, nodes that lie between the same leaves stay together, so that matrices can be merged in long runs.
    """
    first_leaf, last_leaf, eliminated_by = np.zeros((3, cells.max() + 1), dtype=int)
    for index, subdomain in enumerate(subdomains):
        eliminated_by[subdomain.inner] = index
        if not subdomain.halves:
            nodes = subdomain.interface
            first_seen = nodes[last_leaf[nodes] == 0]
            first_leaf[first_seen] = index
            last_leaf[nodes] = index + 1
    return np.lexsort((last_leaf, first_leaf, eliminated_by))
