"""The section across a crack front: a web round the tip, set in a grid.

u runs from the crack face (negative) to the ligament, and v away from the crack's plane. The web fills the box
|u| < 1, v < TALL. Beyond it each column and layer is one unit wide, to be stretched to the body.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from types import ModuleType

import numpy as np

from ..session import gmsh_model

TALL = math.sqrt(3)
"""With this height, the box's three sides each span 60 degrees."""
SECTORS = 2
RINGS = 3
TIP_RADIUS = 0.06
GROWTH = 2.6
"""The ratio of one column's or layer's distance from the tip to that of the one before."""

QUADRATIC = {"Mesh.ElementOrder": 2, "Mesh.SecondOrderLinear": 1, "Mesh.SecondOrderIncomplete": 0}

Corner = tuple[float, float]


@dataclass(frozen=True)
class Section:
    """Node 0 is the tip. `cells` holds a 3 by 3 grid of nodes for each element."""

    u: np.ndarray
    v: np.ndarray
    cells: np.ndarray
    quarter: np.ndarray
    """The quarter-point nodes."""
    rim: np.ndarray
    """For each quarter-point node, the node at the end of its spoke."""

    @property
    def distance(self) -> np.ndarray:
        """0 at the tip and 1 on the web's box."""
        return np.maximum(abs(self.u), self.v / TALL).round(9)

    @property
    def weight(self) -> np.ndarray:
        """The share of a virtual crack advance that each node takes: all in the tip elements, none on the box."""
        inner = self.distance[self.rim].max()
        return np.clip((1 - self.distance) / (1 - inner), 0, 1)

    @property
    def face(self) -> np.ndarray:
        """The elements' corners on the crack face in the web, without the tip."""
        on_face = np.flatnonzero((self.v < 1e-9) & (self.u < 0) & (self.distance <= 1))
        return np.intersect1d(on_face, self.cells[:, ::2, ::2])

    def with_quarter_points(self, nodes: np.ndarray) -> np.ndarray:
        """Straighten the tip elements' spokes in `nodes` [..., node, axis], which a curved mapping bends."""
        nodes[..., self.quarter, :] = 0.75 * nodes[..., :1, :] + 0.25 * nodes[..., self.rim, :]
        return nodes

    def stretch(self, behind: np.ndarray, ahead: np.ndarray, above: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """u and v with the grid's lines moved to these distances from the tip, which start on the box."""
        columns = np.r_[-1 - np.arange(len(behind))[::-1], 1 + np.arange(len(ahead))]
        layers = np.r_[0, TALL + np.arange(len(above))]
        return np.interp(self.u, columns, np.r_[-behind[::-1], ahead]), np.interp(self.v, layers, np.r_[0, above])


def grid_lines(start: float, ends: float | np.ndarray, refine: float, largest: float = math.inf) -> np.ndarray:
    """Distances from `start` to each of `ends`, equally many, growing by GROWTH to a spacing of about `largest`."""
    distance = np.geomspace(start, np.max(ends), 200)
    steps = np.hypot(np.diff(np.log(distance)) / math.log(GROWTH), np.diff(distance) / largest)
    count = np.r_[0, np.cumsum(steps)]
    lines = np.linspace(0, np.interp(ends, distance, count), math.ceil(refine * count[-1]) + 1)
    return np.interp(lines, count, distance).T


@lru_cache(maxsize=64)
def mesh_section(behind: int, ahead: int, above: int, refine: float) -> Section:
    """A section with this many columns behind and ahead of the web, and layers above it."""
    with gmsh_model(QUADRATIC) as gmsh:
        arcs = _draw_blocks(gmsh.model.geo, behind, ahead, above, refine)
        gmsh.model.mesh.generate(2)
        points, cells, used = read_quadrilaterals(gmsh)
        edges = np.concatenate([gmsh.model.mesh.getElementsByType(8, arc)[1] for arc in arcs]).reshape(-1, 3)

    # Each edge of the web's hole becomes an element that is collapsed on the tip.
    rim, spokes = np.unique(np.searchsorted(used, edges[:, [0, 2, 1]]), return_inverse=True)
    first = 1 + len(rim)
    wedges = np.stack([np.zeros_like(spokes), 1 + spokes, first + rim[spokes]], axis=1)
    u, v = np.vstack([[0, 0], points[rim] / 4, points]).T
    return Section(u, v, np.vstack([wedges, first + cells]), np.arange(1, first), first + rim)


def read_quadrilaterals(gmsh: ModuleType) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The nodes' coordinates, the cells as 3 by 3 grids of nodes, and the nodes' tags, which are sorted."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    quadrilaterals = gmsh.model.mesh.getElementsByType(10)[1].reshape(-1, 9)
    used, cells = np.unique(quadrilaterals[:, [[0, 7, 3], [4, 8, 6], [1, 5, 2]]], return_inverse=True)
    return coordinates.reshape(-1, 3)[np.argsort(tags)[np.searchsorted(np.sort(tags), used)], :2], cells, used


def _draw_blocks(geo: ModuleType, behind: int, ahead: int, above: int, refine: float) -> list[int]:
    """Draw transfinite blocks, all anticlockwise, and return the arcs of the hole at the tip."""
    sectors, rings, radius = math.ceil(SECTORS * refine), math.ceil(RINGS * refine), TIP_RADIUS / refine
    curves: dict[tuple[Corner, Corner], int] = {}
    point = cache(lambda corner: geo.addPoint(*corner, 0))

    def join(start: Corner, end: Corner, count: int, growth: float = 1, arc: bool = False) -> int:
        if (start, end) not in curves:
            ends = point(start), point(end)
            curve = geo.addCircleArc(ends[0], point((0, 0)), ends[1]) if arc else geo.addLine(*ends)
            geo.mesh.setTransfiniteCurve(curve, count + 1, "Progression", growth)
            curves[start, end], curves[end, start] = curve, -curve
        return curves[start, end]

    def block(corners: list[Corner], counts: tuple[int, int]) -> None:
        sides = [join(*ends, counts[side % 2]) for side, ends in enumerate(pairwise([*corners, corners[0]]))]
        surface = geo.addPlaneSurface([geo.addCurveLoop(sides)])
        geo.mesh.setTransfiniteSurface(surface)
        geo.mesh.setRecombine(2, surface)

    box: list[Corner] = [(1, 0), (1, TALL), (-1, TALL), (-1, 0)]
    hole = [(radius * u / math.hypot(u, v), radius * v / math.hypot(u, v)) for u, v in box]
    arcs = [join(start, end, sectors, arc=True) for start, end in pairwise(hole)]
    for inner, outer in zip(hole, box):
        join(inner, outer, rings, radius ** (-1 / rings))
    for side in range(3):
        block([hole[side], box[side], box[side + 1], hole[side + 1]], (rings, sectors))
    for left, right, columns in ((-1 - behind, -1, behind), (-1, 1, sectors), (1, 1 + ahead, ahead)):
        for low, high, layers in ((0, TALL, sectors), (TALL, TALL + above, above)):
            if (left, low) != (-1, 0):
                block([(left, low), (right, low), (right, high), (left, high)], (columns, layers))
    geo.synchronize()
    return arcs
