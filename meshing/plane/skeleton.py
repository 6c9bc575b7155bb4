"""A plate's mesh of straight triangles, before its cracks are opened and its rosettes filled."""

from dataclasses import dataclass, field

import numpy as np

from ...model.geometry.layout import PlateLayout
from .edges import Edges, divide
from .interior import interior_points
from .pieces import Pieces
from .sizing import MAX_NODES, Sizing, too_large
from .triangulation import smoothed, triangulate


@dataclass(frozen=True)
class Skeleton:
    """`edges` are those on the boundary and the cracks. Each joins the nodes `ends`, by way of the point `middle`."""

    z: np.ndarray = field(default_factory=lambda: np.zeros(0, complex))
    triangles: np.ndarray = field(default_factory=lambda: np.zeros((0, 3), np.int64))
    edges: Edges = field(default_factory=lambda: Edges(np.zeros(0, int), np.zeros(0), np.zeros(0)))
    ends: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    middle: np.ndarray = field(default_factory=lambda: np.zeros(0, complex))
    walls: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    """Pairs of nodes with material on their left that is not meshed yet."""
    rings: tuple[np.ndarray, ...] = ()
    """The nodes round each rosette."""
    point_nodes: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))
    """The nodes of the point loads and supports in the part that was meshed last."""

    @property
    def border(self) -> np.ndarray:
        """The nodes of the `walls`, in rising order."""
        return np.unique(self.walls)


def filled(known: Skeleton, layout: PlateLayout, pieces: Pieces, sizing: Sizing, axis: complex) -> Skeleton:
    """Mesh the rest of the plate, which holds these pieces of curve."""
    boundary = layout.boundary
    curves = [*boundary.curves, *layout.cracks]
    edges, piece, sizing = divide(pieces.edges, curves, len(boundary.curves), sizing)
    start, middle, end = edges.points(curves)
    ends, is_new = _chained(pieces, piece)
    z = np.append(pieces.z, start[is_new])

    border = known.border
    on_rim = edges.curve < len(boundary.curves)
    round_rosettes = [np.c_[ring, np.roll(ring, 1)] for ring in pieces.rings]
    walls = np.concatenate([np.searchsorted(border, known.walls), ends[on_rim], *round_rosettes])

    wall_start, wall_end = known.z[known.walls.T]
    every = np.hstack([[start, middle, end], [wall_start, (wall_start + wall_end) / 2, wall_end]])
    fixed = len(z)
    z = np.append(z, interior_points(sizing, every, z[pieces.point_nodes], axis))
    if len(known.z) + len(z) + sum(len(web.points) for web in sizing.rosettes) > MAX_NODES:
        raise too_large()
    triangles = triangulate(z, walls, ends[~on_rim], axis)
    z = smoothed(z, triangles, fixed)

    number = np.append(border, len(known.z) + np.arange(len(z) - len(border)))
    return Skeleton(
        np.concatenate([known.z, z[len(border) :]]),
        np.concatenate([known.triangles, number[triangles]]),
        known.edges + edges,
        np.concatenate([known.ends, number[ends]]),
        np.concatenate([known.middle, middle]),
        rings=tuple(number[ring] for ring in pieces.rings),
        point_nodes=number[pieces.point_nodes],
    )


def _chained(pieces: Pieces, piece: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two nodes of each edge, given the `piece` that it lies in, and whether its first node is a new one."""
    is_new = np.append(False, piece[1:] == piece[:-1])
    first = np.where(is_new, len(pieces.z) + np.cumsum(is_new) - 1, pieces.ends[piece, 0])
    last = np.where(np.roll(is_new, -1), np.roll(first, -1), pieces.ends[piece, 1])
    return np.c_[first, last], is_new
