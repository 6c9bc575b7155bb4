"""Find the mesh's edges and nodes where a load or a support acts."""

import numpy as np

from ...meshing.plane.plate_mesh import PlateMesh
from ...model.geometry.locations import Location


def edges_on(mesh: PlateMesh, where: Location) -> np.ndarray:
    """The boundary edges there, as rows of first, middle and last node."""
    edges = mesh.boundary_intervals
    middles = (edges.first + edges.last) / 2
    within = [(edges.curve == span.curve) & (span.first < middles) & (middles < span.last) for span in where.spans]
    return mesh.boundary_edges[np.any(within, axis=0)]


def nodes_at(mesh: PlateMesh, point: complex) -> np.ndarray:
    """The node at a point: two of them, if a crack has grown through it."""
    distance = np.abs(mesh.z - point)
    return np.flatnonzero(distance == distance.min())
