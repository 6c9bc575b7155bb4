"""Find the boundary of a mesh of 2D cells, as rings of edges."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.geometry.curves import cross
from .drawing import NOT_A_PLATE, format_point

MAX_ORDER = 10  # of the Lagrange elements that are recognised, which is as far as gmsh's go
SLOPED_AREA = 1e-3  # of a plate's plan that may lie in neither face; it allows for rounding in upright sides

Edge = tuple[int, int]
"""Its first and last node."""

InnerNodes = dict[Edge, list[int]]
"""The nodes within each edge, from its first node to its last. Each edge is listed both ways."""


class CellBlock(NamedTuple):
    """Cells of one of meshio's types, as a row of nodes each."""

    kind: str
    cells: np.ndarray

    @property
    def corner_count(self) -> int:
        """Of each cell, if they are 2D. It is 0 for any others, and for an empty block."""
        if not len(self.cells):
            return 0
        if "triangle" in self.kind.lower():
            return 3
        if "quad" in self.kind.lower():
            return 4
        return self.cells.shape[1] if self.kind == "polygon" else 0


def bottom_face(blocks: list[CellBlock], z: np.ndarray, height: np.ndarray, tolerance: float) -> list[CellBlock]:
    """All of a flat mesh, or the bottom face of a plate's skin, such as an STL file holds."""
    used_heights = np.concatenate([height[cells.ravel()] for _, cells in blocks])
    if np.ptp(used_heights) <= tolerance:
        return blocks

    def face_at(level: float) -> list[CellBlock]:
        is_level = np.abs(height - level) <= tolerance
        return [CellBlock(kind, cells[is_level[cells].all(axis=1)]) for kind, cells in blocks]

    def plan_area(face: list[CellBlock]) -> float:
        polygons = [z[block.cells[:, : block.corner_count]] for block in face if len(block.cells)]
        return sum(np.abs(cross(corners, np.roll(corners, -1, axis=1)).sum(axis=1)).sum() for corners in polygons) / 2

    bottom, top = face_at(used_heights.min()), face_at(used_heights.max())
    bottom_area = plan_area(bottom)
    sloped_area = abs(plan_area(blocks) - bottom_area - plan_area(top))
    if not bottom_area or sloped_area > SLOPED_AREA * bottom_area:
        raise InputError("", NOT_A_PLATE)
    return bottom


def boundary_edges(blocks: list[CellBlock]) -> InnerNodes:
    """The edges that only one cell has. A cell may be listed twice, for two groups."""
    inner: InnerNodes = {}
    uses: Counter[Edge] = Counter()
    seen = set()
    for block in blocks:
        corner_count = block.corner_count
        per_edge = _inner_nodes_per_edge(corner_count, block.cells.shape[1])
        for cell in block.cells.tolist():
            corners = cell[:corner_count]
            corner_set = frozenset(corners)
            if corner_set in seen or len(corner_set) < 3:
                continue
            seen.add(corner_set)
            for side, (a, b) in enumerate(zip(corners, corners[1:] + corners[:1])):
                if a == b:  # a collapsed side
                    continue
                first_inner = corner_count + side * per_edge
                between = cell[first_inner : first_inner + per_edge]
                edge = min(a, b), max(a, b)
                uses[edge] += 1
                inner[edge] = between if a < b else between[::-1]
    free = [edge for edge, count in uses.items() if count == 1]
    forwards = {edge: inner[edge] for edge in free}
    backwards = {(b, a): inner[a, b][::-1] for a, b in free}
    return forwards | backwards


def _inner_nodes_per_edge(corner_count: int, node_count: int) -> int:
    """A complete Lagrange element is known by its number of nodes. In any other, all nodes lie on the edges."""
    for order in range(1, MAX_ORDER + 1):
        complete = (order + 1) * (order + 2) // 2 if corner_count == 3 else (order + 1) ** 2
        if node_count == complete:
            return order - 1
    return max(node_count // max(corner_count, 1) - 1, 0)


def boundary_rings(edges: InnerNodes, z: np.ndarray) -> Iterator[list[Edge]]:
    """Each closed ring of edges, in order."""
    neighbours = defaultdict(list)
    for a, b in edges:
        neighbours[a].append(b)
    for node, others in neighbours.items():
        if len(others) != 2:
            cause = f"its boundary touches itself at {format_point(z[node])}; are the elements joined there?"
            raise InputError("", cause)
    while neighbours:
        start = next(iter(neighbours))
        previous, node = start, neighbours.pop(start)[0]
        ring = [(previous, node)]
        while node != start:
            one, other = neighbours.pop(node)
            following = other if one == previous else one
            ring.append((node, following))
            previous, node = node, following
        yield ring
