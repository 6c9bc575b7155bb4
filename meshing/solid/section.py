"""The section across a crack front: a rosette round the tip, set in a grid.

u runs from the crack face (negative) to the ligament, and v away from the crack's plane. The rosette fills the box
|u| < 1, v < BOX_HEIGHT. Beyond it each column and layer is one unit wide, to be stretched to the body.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from types import ModuleType

import numpy as np

from ..session import gmsh_model
from .quadrilaterals import NINE_NODE_OPTIONS, read_quadrilaterals

BOX_HEIGHT = math.sqrt(3)
"""With this height, the box's three sides each span 60 degrees."""

# Chosen by trial, at refine = 1: they trade the error in K against the number of elements.
SECTORS_PER_SIDE = 2  # of the box
RINGS = 3  # round the tip elements
TIP_RADIUS = 0.06  # the tip elements' length, over the box's half width

ADVANCE_STEP = 1e-4
"""Of a central difference, over the box's half width: small against the body's curvature, large against rounding."""

_DECIMALS = 9  # gmsh places nodes well within this, so rounding to it makes those of one grid line equal
_GMSH_LINE_3 = 8  # the element type

Vertex = tuple[float, float]


@dataclass(frozen=True)
class FrontSection:
    """A mesh of nine-node quadrilaterals, with nodes at (`u`, `v`). Node 0 is the tip."""

    u: np.ndarray
    v: np.ndarray
    cells: np.ndarray
    """A 3 by 3 grid of nodes for each element."""
    quarter_nodes: np.ndarray
    spoke_ends: np.ndarray
    """For each quarter-point node, the node at the outer end of its line from the tip."""

    @property
    def box_distance(self) -> np.ndarray:
        """Each node's distance from the tip: 0 there, and 1 on the rosette's box."""
        return np.maximum(abs(self.u), self.v / BOX_HEIGHT).round(_DECIMALS)

    @property
    def advance_weight(self) -> np.ndarray:
        """The share of a virtual crack advance that each node takes: all in the tip elements, none on the box."""
        inner = self.box_distance[self.spoke_ends].max()
        return np.clip((1 - self.box_distance) / (1 - inner), 0, 1)

    @property
    def face_corners(self) -> np.ndarray:
        """The elements' corners on the crack face in the rosette, without the tip."""
        in_plane = self.v < 10.0**-_DECIMALS
        on_face = np.flatnonzero(in_plane & (self.u < 0) & (self.box_distance <= 1))
        return np.intersect1d(on_face, self.cells[:, ::2, ::2])

    def stretch(self, behind: np.ndarray, ahead: np.ndarray, above: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """u and v with the grid's lines moved to these distances from the tip, which start on the box."""
        columns = np.r_[-1 - np.arange(len(behind))[::-1], 1 + np.arange(len(ahead))]
        layers = np.r_[0, BOX_HEIGHT + np.arange(len(above))]
        u = np.interp(self.u, columns, np.r_[-behind[::-1], ahead])
        v = np.interp(self.v, layers, np.r_[0, above])
        return u, v

    def map_to_body(
        self, position: Callable[[np.ndarray], np.ndarray], u: np.ndarray, half_width: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The nodes in the body, and how each moves as the crack advances by one unit of the stretched `u`.

        `position` takes that u to coordinates [..., node, axis]. `half_width` is the stretched box's.
        """

        def nodes_after(advance: float) -> np.ndarray:
            nodes = position(u + advance * self.advance_weight)
            # A curved mapping bends the tip elements' spokes, which must be straight.
            nodes[..., self.quarter_nodes, :] = 0.75 * nodes[..., :1, :] + 0.25 * nodes[..., self.spoke_ends, :]
            return nodes

        step = ADVANCE_STEP * half_width
        return nodes_after(0), (nodes_after(step) - nodes_after(-step)) / (2 * step)


@lru_cache(maxsize=64)
def mesh_section(behind: int, ahead: int, above: int, refine: float) -> FrontSection:
    """A section with this many columns behind and ahead of the rosette, and layers above it."""
    with gmsh_model(NINE_NODE_OPTIONS) as gmsh:
        arcs = _draw_blocks(gmsh.model.geo, behind, ahead, above, refine)
        gmsh.model.mesh.generate(2)
        blocks, tags = read_quadrilaterals(gmsh)
        arc_tags = np.concatenate([gmsh.model.mesh.getElementsByType(_GMSH_LINE_3, arc)[1] for arc in arcs])

    # Each edge of the hole at the tip becomes an element that is collapsed on the tip.
    hole_edges = np.searchsorted(tags, arc_tags.reshape(-1, 3)[:, [0, 2, 1]])  # gmsh lists the middle last
    hole_nodes, spokes = np.unique(hole_edges, return_inverse=True)
    offset = 1 + len(hole_nodes)  # the tip and the quarter-point nodes come before the blocks' nodes
    tip_cells = np.stack([np.zeros_like(spokes), 1 + spokes, offset + hole_nodes[spokes]], axis=1)
    u, v = np.vstack([[0, 0], blocks.nodes[hole_nodes] / 4, blocks.nodes]).T
    cells = np.vstack([tip_cells, offset + blocks.cells])
    return FrontSection(u, v, cells, quarter_nodes=np.arange(1, offset), spoke_ends=offset + hole_nodes)


def _draw_blocks(geo: ModuleType, behind: int, ahead: int, above: int, refine: float) -> list[int]:
    """Draw transfinite blocks, all anticlockwise, and return the arcs of the hole at the tip."""
    sectors = math.ceil(SECTORS_PER_SIDE * refine)
    rings = math.ceil(RINGS * refine)
    radius = TIP_RADIUS / refine
    curves: dict[tuple[Vertex, Vertex], int] = {}

    @cache
    def point(vertex: Vertex) -> int:
        return geo.addPoint(*vertex, 0)

    def curve(start: Vertex, end: Vertex, elements: int, progression: float = 1, is_arc: bool = False) -> int:
        """The curve between two vertices, which is drawn when it is first asked for."""
        if (start, end) not in curves:
            first, last = point(start), point(end)
            tag = geo.addCircleArc(first, point((0, 0)), last) if is_arc else geo.addLine(first, last)
            geo.mesh.setTransfiniteCurve(tag, elements + 1, "Progression", progression)
            curves[start, end] = tag
            curves[end, start] = -tag
        return curves[start, end]

    def block(vertices: list[Vertex], elements: tuple[int, int]) -> None:
        sides = [curve(*ends, elements[side % 2]) for side, ends in enumerate(pairwise([*vertices, vertices[0]]))]
        surface = geo.addPlaneSurface([geo.addCurveLoop(sides)])
        geo.mesh.setTransfiniteSurface(surface)
        geo.mesh.setRecombine(2, surface)

    box: list[Vertex] = [(1, 0), (1, BOX_HEIGHT), (-1, BOX_HEIGHT), (-1, 0)]
    hole = [(radius * u / math.hypot(u, v), radius * v / math.hypot(u, v)) for u, v in box]
    arcs = [curve(start, end, sectors, is_arc=True) for start, end in pairwise(hole)]
    for inner, outer in zip(hole, box):
        curve(inner, outer, rings, progression=radius ** (-1 / rings))
    for side in range(3):
        block([hole[side], box[side], box[side + 1], hole[side + 1]], (rings, sectors))

    for left, right, columns in ((-1 - behind, -1, behind), (-1, 1, sectors), (1, 1 + ahead, ahead)):
        for low, high, layers in ((0, BOX_HEIGHT, sectors), (BOX_HEIGHT, BOX_HEIGHT + above, above)):
            is_rosette = (left, low) == (-1, 0)
            if not is_rosette:
                block([(left, low), (right, low), (right, high), (left, high)], (columns, layers))
    geo.synchronize()
    return arcs
