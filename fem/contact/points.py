"""The points at which contact is enforced: pairs of nodes on the cracks' faces, and the nodes of pinned holes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...model.geometry.boundary import Boundary
from ..plane.quadrature import EdgeQuadrature
from ..plane.space import DisplacementSpace

SHARP_KINK = np.radians(20)
"""At a sharper kink, each side keeps its own normal. A milder one stands for a curve, and takes their mean."""
RIGID = -1
"""In place of the opposite node, where that is a pin."""


class Pin(NamedTuple):
    """A rigid, frictionless pin, which is free to move."""

    centre: complex
    clearance: float
    """The hole's diameter less the pin's."""


@dataclass(frozen=True)
class ContactPoints:
    """An entry for each point. A force f_n + i f_t acts on its node times the normal, and against the opposite node."""

    nodes: np.ndarray
    opposite: np.ndarray
    normals: np.ndarray
    """Unit vectors into the node's own material."""
    lengths: np.ndarray
    """Each point's share of its edges."""

    def __len__(self) -> int:
        return len(self.nodes)

    def movements(self, node_count: int, direction: complex = 1) -> sparse.csr_array:
        """The matrix from the unknowns to each point's parting along its normal, or with 1j to its sliding."""
        along = self.normals * direction
        is_pair = self.opposite != RIGID
        rows = np.r_[np.arange(len(self)), np.flatnonzero(is_pair)]
        nodes = np.r_[self.nodes, self.opposite[is_pair]]
        values = np.r_[along, -along[is_pair]]
        entries = np.r_[values.real, values.imag], (np.tile(rows, 2), np.r_[2 * nodes, 2 * nodes + 1])
        return sparse.csr_array(entries, shape=(len(self), 2 * node_count))


def joined(groups: list[ContactPoints]) -> ContactPoints:
    columns = zip(*((group.nodes, group.opposite, group.normals, group.lengths) for group in groups))
    return ContactPoints(*map(np.concatenate, columns))


def face_points(space: DisplacementSpace, faces: np.ndarray) -> ContactPoints:
    """Of these edges of the two faces. A tip is one node, and so no point."""
    left, right = space.edge_nodes(faces[0]).ravel(), space.edge_nodes(faces[1])[:, ::-1].ravel()
    inward = -_outward_shares(space, faces[0]).ravel()
    inward = np.where(left < right, inward, -inward)[left != right]
    pairs = np.sort(np.c_[left, right], axis=1)[left != right]

    _, pair = np.unique(pairs, axis=0, return_inverse=True)
    mean = _sums(pair.ravel(), np.sign(inward))[pair.ravel()]
    turn = np.angle(inward * mean.conj())
    side = np.sign(turn).astype(int) * (np.abs(turn) > SHARP_KINK / 2)
    keys, point = np.unique(np.c_[pairs, side], axis=0, return_inverse=True)
    total = _sums(point.ravel(), inward)
    return ContactPoints(keys[:, 0], keys[:, 1], np.sign(total), np.abs(total))


def hole_points(space: DisplacementSpace, boundary: Boundary, centre: complex) -> ContactPoints:
    """All round the hole with this centre. The lips of a crack's mouth are a point each."""
    loop = boundary.loop_of[boundary.nearest(centre).curve]
    edges = space.mesh.boundary_edges[boundary.loop_of[space.mesh.boundary_intervals.curve] == loop]
    nodes, point = np.unique(space.edge_nodes(edges), return_inverse=True)
    lengths = np.bincount(point.ravel(), np.abs(_outward_shares(space, edges)).ravel())
    return ContactPoints(nodes, np.full(len(nodes), RIGID), np.sign(space.z[nodes] - centre), lengths)


def _outward_shares(space: DisplacementSpace, edges: np.ndarray) -> np.ndarray:
    """∫ N n ds for each [edge, node]."""
    points = EdgeQuadrature(space.mesh.z[edges], element=space.element)
    return points.normal @ points.shape_values.T


def _sums(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(groups, values.real) + 1j * np.bincount(groups, values.imag)
