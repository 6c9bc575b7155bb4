"""A plate's mesh of straight triangles, before its cracks are opened and its rosettes filled."""

from dataclasses import dataclass, field

import numpy as np

from ...model.geometry.layout import PlateLayout
from .edges import divide_into_edges
from .errors import MAX_NODES, too_large_error
from .interior import interior_points
from .intervals import CurveIntervals
from .pieces import Pieces
from .size_field import SizeField
from .slits import match_slit_faces, straightened_middles
from .triangulation import bisect_long_sides, smooth_nodes, triangulate


@dataclass(frozen=True)
class LinearMesh:
    """Three-node triangles on the nodes `z`, which may cover only part of the plate. By default there are none."""

    z: np.ndarray = field(default_factory=lambda: np.zeros(0, complex))
    triangles: np.ndarray = field(default_factory=lambda: np.zeros((0, 3), np.int64))
    edges: CurveIntervals = field(default_factory=CurveIntervals.empty)
    """The edges on the boundary, the cracks and the borders."""
    edge_ends: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    """The two nodes of each of those edges."""
    edge_middles: np.ndarray = field(default_factory=lambda: np.zeros(0, complex))
    """The point on the curve where each one's mid-side node will be."""
    interface: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    """Pairs of nodes with material on their left that is not meshed yet."""
    rosette_rings: tuple[np.ndarray, ...] = ()
    """The nodes round each rosette."""
    point_nodes: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))
    """The nodes of the point loads and supports in the part that was meshed last."""

    @property
    def interface_nodes(self) -> np.ndarray:
        """In rising order."""
        return np.unique(self.interface)


def complete_mesh(
    kept: LinearMesh, layout: PlateLayout, pieces: Pieces, size_field: SizeField, axis: complex
) -> LinearMesh:
    """Add to `kept` a mesh of the rest of the plate, which holds these pieces of curve."""
    curves = layout.curves
    first_crack = len(layout.boundary.curves)
    edges, piece_of_edge, size_field = divide_into_edges(pieces.intervals, curves, first_crack, size_field)
    edges, piece_of_edge = match_slit_faces(edges, piece_of_edge, curves, first_crack)
    start, middle, end = edges.points(curves)
    middle = straightened_middles(start, middle, end, layout.boundary.size)
    edge_ends, starts_at_new_node = _number_edge_ends(pieces, piece_of_edge)
    fixed_points = np.append(pieces.z, start[starts_at_new_node])

    interface_start, interface_end = kept.z[kept.interface.T]
    interface_points = [interface_start, (interface_start + interface_end) / 2, interface_end]
    edge_points = np.hstack([[start, middle, end], interface_points])
    z = np.append(fixed_points, interior_points(size_field, edge_points, fixed_points[pieces.point_nodes], axis))
    if len(kept.z) + len(z) + sum(len(rosette.points) for rosette in size_field.rosettes) > MAX_NODES:
        raise too_large_error()

    shared = kept.interface_nodes  # these are the first nodes of `z`
    on_boundary = edges.curve < first_crack
    round_rosettes = [np.c_[ring, np.roll(ring, 1)] for ring in pieces.rosette_rings]
    bounding_edges = np.concatenate([np.searchsorted(shared, kept.interface), edge_ends[on_boundary], *round_rosettes])
    triangles = triangulate(z, bounding_edges, edge_ends[~on_boundary], axis)
    z = smooth_nodes(z, triangles, first_free=len(fixed_points))
    if size_field.max_side:
        z, triangles = bisect_long_sides(z, triangles, edge_ends, size_field.max_side)

    renumbered = np.append(shared, len(kept.z) + np.arange(len(z) - len(shared)))
    return LinearMesh(
        z=np.concatenate([kept.z, z[len(shared) :]]),
        triangles=np.concatenate([kept.triangles, renumbered[triangles]]),
        edges=kept.edges + edges,
        edge_ends=np.concatenate([kept.edge_ends, renumbered[edge_ends]]),
        edge_middles=np.concatenate([kept.edge_middles, middle]),
        rosette_rings=tuple(renumbered[ring] for ring in pieces.rosette_rings),
        point_nodes=renumbered[pieces.point_nodes],
    )


def _number_edge_ends(pieces: Pieces, piece_of_edge: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two nodes of each edge, and whether its first is a new one, inside its piece."""
    is_new = np.append(False, piece_of_edge[1:] == piece_of_edge[:-1])
    first = np.where(is_new, len(pieces.z) + np.cumsum(is_new) - 1, pieces.ends[piece_of_edge, 0])
    last = np.where(np.roll(is_new, -1), np.roll(first, -1), pieces.ends[piece_of_edge, 1])
    return np.c_[first, last], is_new
