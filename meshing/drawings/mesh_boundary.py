"""Find the sides of a mesh's 2D cells that no other cell shares, and put edges in order as rings and paths."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...model.errors import InputError
from ..formats.record import CellBlock
from .drawing import format_drawn_point

MAX_ORDER = 10  # of the Lagrange elements that are recognised, which is as far as gmsh's go

Edge = tuple[int, int]
"""Its first and last node."""


class FreeSide(NamedTuple):
    nodes: list[int]
    """From one corner to the other, with those between."""
    patch: int
    """Cells that share a side are in one patch."""


def distinct_cells(blocks: list[CellBlock], place: np.ndarray) -> list[CellBlock]:
    """A cell may be listed twice, for two groups. `place` is the same for nodes that coincide."""
    seen = set()
    distinct = []
    for block in blocks:
        corners = block.cells[:, : block.corner_count]
        rows = []
        for row, (own, places) in enumerate(zip(corners.tolist(), place[corners].tolist())):
            # A cohesive element of no thickness is kept, since it joins its neighbours.
            if len(set(own)) >= 3 and (key := frozenset(places)) not in seen:
                seen.add(key)
                rows.append(row)
        if rows:
            distinct.append(CellBlock(block.kind, block.cells[rows]))
    return distinct


def free_sides(blocks: list[CellBlock]) -> list[FreeSide]:
    """Sides are shared by their nodes' numbers, and not by where they lie."""
    sides_by_block = [_sides(block) for block in blocks]
    ends = np.sort(np.concatenate([sides[:, [0, -1]] for sides in sides_by_block]), axis=1)
    middles = np.concatenate([_middles(sides) for sides in sides_by_block])
    corner_counts = np.concatenate([np.full(len(block.cells), block.corner_count) for block in blocks])
    cells = np.repeat(np.arange(len(corner_counts)), corner_counts)

    is_free = ends[:, 0] != ends[:, 1]  # else the side is collapsed
    order = np.flatnonzero(is_free)
    order = order[np.lexsort((middles[order], *ends[order].T))]
    one, other = order[:-1], order[1:]
    has_same_middle = (middles[one] == middles[other]) | (middles[one] < 0)
    is_shared = (ends[one] == ends[other]).all(axis=1) & has_same_middle
    one, other = one[is_shared], other[is_shared]
    is_free[one] = is_free[other] = False
    patches = linked_groups(len(corner_counts), np.c_[cells[one], cells[other]])[cells]

    free = []
    start = 0
    for sides in sides_by_block:
        rows = np.flatnonzero(is_free[start : start + len(sides)])
        for nodes, patch in zip(sides[rows].tolist(), patches[start + rows].tolist()):
            free.append(FreeSide(list(dict.fromkeys(nodes)), patch))
        start += len(sides)
    return free


def _sides(block: CellBlock) -> np.ndarray:
    """A row of nodes for each side of each cell."""
    count = block.corner_count
    inner = _inner_nodes_per_side(count, block.cells.shape[1]) if block.kind != "polygon" else 0
    columns = [[i, *range(count + i * inner, count + (i + 1) * inner), (i + 1) % count] for i in range(count)]
    return block.cells[:, columns].reshape(-1, inner + 2)


def _middles(sides: np.ndarray) -> np.ndarray:
    """One node within each side, the same from either end, or -1 if it has none."""
    if sides.shape[1] == 2:
        return np.full(len(sides), -1)
    return np.where(sides[:, 1] == sides[:, 0], -1, sides[:, 1:-1].min(axis=1))


def _inner_nodes_per_side(corner_count: int, node_count: int) -> int:
    """A complete Lagrange element is known by its number of nodes. In any other, all nodes lie on the sides."""
    for order in range(1, MAX_ORDER + 1):
        complete = (order + 1) * (order + 2) // 2 if corner_count == 3 else (order + 1) ** 2
        if node_count == complete:
            return order - 1
    return max(node_count // max(corner_count, 1) - 1, 0)


def linked_groups(count: int, links: np.ndarray | list[Edge]) -> np.ndarray:
    """For each of `count` things, the number of its group, where each link puts two in one group."""
    one, other = np.reshape(links, (-1, 2)).astype(int).T
    graph = coo_array((np.ones(len(one), dtype=bool), (one, other)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def neighbours_of(edges: Iterable[Edge]) -> dict[int, list[int]]:
    neighbours = defaultdict(list)
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    return dict(neighbours)


def boundary_rings(edges: Iterable[Edge], z: np.ndarray) -> list[list[int]]:
    """The nodes of each closed ring in order, with the first again at the end."""
    neighbours = neighbours_of(edges)
    for node, others in neighbours.items():
        if len(others) != 2:
            fix = "join the elements there side to side, and take out any that overlap"
            cause = f"its boundary touches itself at {format_drawn_point(z[node])}; {fix}"
            raise InputError("", cause)
    return list(paths(neighbours))


def paths(neighbours: dict[int, list[int]]) -> Iterator[list[int]]:
    """The nodes from each end or fork to the next, and then round each ring that is left."""
    walked: set[Edge] = set()
    for start in sorted(neighbours, key=lambda node: len(neighbours[node]) == 2):
        for second in neighbours[start]:
            if (start, second) in walked:
                continue
            path = [start, second]
            while path[-1] != start and len(neighbours[path[-1]]) == 2:
                one, other = neighbours[path[-1]]
                path.append(other if one == path[-2] else one)
            walked.update(pairwise(path), pairwise(reversed(path)))
            yield path
