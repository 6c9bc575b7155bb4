"""A plate's finished mesh of six-node triangles, and how it is built from the straight ones."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.geometry.layout import PlateLayout
from . import checks
from .borders import check_rosette_regions, element_regions
from .errors import MeshFailure
from .far_field import FarField
from .intervals import CurveIntervals
from .linear_mesh import LinearMesh
from .rosette import Rosette
from .topology import HalfEdges, half_edge_nodes


@dataclass(frozen=True)
class RosetteMesh:
    """A rosette's part of the mesh."""

    rosette: Rosette
    elements: np.ndarray
    """The numbers of its elements, which end with those at the tip."""
    faces: np.ndarray
    """Its edges on the crack, from the outside in: those of the left face, then those of the right."""
    regions: tuple[int, int]
    """The regions to the left and to the right of the tip. They differ only on an interface."""


@dataclass(frozen=True)
class PlateMesh:
    """Edges are rows of first, middle and last node, with the material on their left."""

    z: np.ndarray
    """The nodes' positions."""
    elements: np.ndarray
    """Three corners anticlockwise, then the mid-side node that follows each."""
    boundary_edges: np.ndarray
    """The edges on the boundary."""
    boundary_intervals: CurveIntervals
    """Where each of those lies on the boundary's curves."""
    faces: np.ndarray
    """The edges of both faces of the cracks: `faces[1]` lies against `faces[0]`, and runs the other way."""
    rosettes: tuple[RosetteMesh, ...]
    """The rosettes, one for each tip."""
    far_field: FarField | None
    """If the mesh has a far field, its triangles are the first elements."""
    regions: np.ndarray
    """The number of each element's region, where 0 is the plate's own."""

    @cached_property
    def node_regions(self) -> np.ndarray:
        """The same for each node. One on a border belongs to the later region."""
        regions = np.zeros(len(self.z), int)
        for number in range(1, self.regions.max() + 1):
            regions[self.elements[self.regions == number]] = number
        return regions


class _FilledMesh(NamedTuple):
    """Straight triangles that fill the rosettes too. The lists have an entry for each rosette."""

    z: np.ndarray
    triangles: np.ndarray
    rosette_elements: list[np.ndarray]
    rosette_crack_ends: list[np.ndarray]
    """The two nodes of each edge on the crack, from the outside in."""
    rosette_ends_ahead: list[np.ndarray]
    """The same straight ahead of the tip, where an interface goes on."""


def build_plate_mesh(
    linear: LinearMesh, layout: PlateLayout, rosettes: tuple[Rosette, ...], far_field: FarField | None
) -> PlateMesh:
    """Fill the rosettes, open the cracks, put the mid-side nodes in their places, and check the result."""
    first_crack = len(layout.boundary.curves)
    on_boundary = linear.edges.curve < first_crack
    on_border = linear.edges.curve >= layout.first_border
    on_crack = ~on_boundary & ~on_border
    filled = _fill_rosettes(linear, rosettes)
    crack_ends = [linear.edge_ends[on_crack], *filled.rosette_crack_ends]
    half_edges = HalfEdges(filled.triangles)
    elements, boundary_edges, faces = _open_cracks(
        half_edges, linear.edge_ends[on_boundary], np.concatenate(crack_ends)
    )
    outer_faces, *rosette_faces = np.split(faces, np.cumsum([len(ends) for ends in crack_ends[:-1]], dtype=int), axis=1)

    z = np.empty(elements.max() + 1, complex)
    corners = filled.z[filled.triangles]
    z[elements] = np.c_[corners, (corners + corners[:, [1, 2, 0]]) / 2]
    z[boundary_edges[:, 1]] = linear.edge_middles[on_boundary]
    z[outer_faces[..., 1]] = linear.edge_middles[on_crack]
    border_edges = half_edge_nodes(elements, half_edges.find(*linear.edge_ends[on_border].T))
    z[border_edges[:, 1]] = linear.edge_middles[on_border]

    crack_of_edge = [linear.edges.curve[on_crack] - first_crack]
    for rosette, ends in zip(rosettes, filled.rosette_crack_ends):
        crack_index, _ = rosette.tip
        crack_of_edge.append(np.full(len(ends), crack_index))
    checks.check_unfolded(z[elements])
    checks.check_free_edges(z, elements, boundary_edges, faces)
    checks.check_cracks_open(z, faces, np.concatenate(crack_of_edge), layout)
    checks.check_area(z, elements, boundary_edges, layout)

    sides = [layout.sides(rosette.centre, rosette.direction) for rosette in rosettes]
    ahead = [ends for ends, (left, right) in zip(filled.rosette_ends_ahead, sides) if left != right]
    regions = element_regions(layout, z[elements], half_edges, np.concatenate([linear.edge_ends[on_border], *ahead]))
    if layout.regions:
        for rosette, own_sides, own in zip(rosettes, sides, filled.rosette_elements):
            check_rosette_regions(rosette, own_sides, z[elements[own]], regions[own])

    # This comes after the checks, since a quarter-point element's Jacobian is zero at the tip.
    rosette_meshes = tuple(map(RosetteMesh, rosettes, filled.rosette_elements, rosette_faces, sides))
    for rosette_mesh in rosette_meshes:
        if rosette_mesh.rosette.pattern.quarter_point:
            _move_to_quarter_points(z, elements, rosette_mesh)
    return PlateMesh(z, elements, boundary_edges, linear.edges[on_boundary], faces, rosette_meshes, far_field, regions)


def _fill_rosettes(linear: LinearMesh, rosettes: tuple[Rosette, ...]) -> _FilledMesh:
    z, triangles = linear.z, linear.triangles
    rosette_elements, crack_ends, ends_ahead = [], [], []
    for rosette, outer_ring in zip(rosettes, linear.rosette_rings):
        inner_points = rosette.points[rosette.sectors :]
        nodes = np.append(outer_ring, len(z) + np.arange(len(inner_points)))
        on_crack = nodes[:: rosette.sectors]  # each ring starts on the crack, and the tip comes last
        crack_ends.append(np.transpose([on_crack[:-1], on_crack[1:]]))
        ahead = np.append(nodes[rosette.sectors // 2 :: rosette.sectors], nodes[-1])
        ends_ahead.append(np.transpose([ahead[:-1], ahead[1:]]))
        rosette_elements.append(len(triangles) + np.arange(len(rosette.triangles)))
        z = np.append(z, inner_points)
        triangles = np.concatenate([triangles, nodes[rosette.triangles]])
    return _FilledMesh(z, triangles, rosette_elements, crack_ends, ends_ahead)


def _open_cracks(
    half_edges: HalfEdges, boundary_ends: np.ndarray, crack_ends: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Number the nodes anew, apart on each face of a crack. Gives the elements, the boundary's edges and the faces."""
    boundary = half_edges.find(*boundary_ends.T)
    left = half_edges.find(*crack_ends.T)
    right = half_edges.twin[left]
    if (left < 0).any() or (right < 0).any():
        raise MeshFailure("a crack lies outside the material")
    half_edges.cut(left)
    elements = half_edges.quadratic_elements()
    faces = np.array([half_edge_nodes(elements, left), half_edge_nodes(elements, right)])
    return elements, half_edge_nodes(elements, boundary), faces


def _move_to_quarter_points(z: np.ndarray, elements: np.ndarray, rosette_mesh: RosetteMesh) -> None:
    """Move the mid-side nodes next to a tip, which is the first corner of each element there."""
    tip = rosette_mesh.rosette.centre
    core = elements[rosette_mesh.elements[-rosette_mesh.rosette.sectors :]]
    z[core[:, [3, 5]]] = tip + (z[core[:, [1, 2]]] - tip) / 4
