"""What the contact forces on the faces add to K and T at a tip."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...meshing.plane.plate_mesh import RosetteMesh
from ...model.units import ROOT_MM
from ..elasticity import PlaneElasticity
from ..plane.quadrature import EdgeQuadrature
from ..plane.space import DisplacementSpace
from ..sif.tip import TipIntensity

MESH_ERROR = 5e-3
"""A K that contact cancels to within this share of the parts that make it up is zero. Sound meshes leave about 1e-3."""


class TipContact(NamedTuple):
    """The state of the faces in a rosette."""

    is_shut: bool
    is_stuck: bool
    """Both are at the tip itself."""
    is_uniform: bool
    """Whether all the points are in the tip's state, so that the faces' jump is smooth."""


def face_nodes(space: DisplacementSpace, rosette_mesh: RosetteMesh) -> np.ndarray:
    """The nodes of each edge of the face on the tip's left, from the outside in."""
    return space.edge_nodes(rosette_mesh.faces[0])


def with_face_forces(
    tip: TipIntensity,
    space: DisplacementSpace,
    rosette_mesh: RosetteMesh,
    forces: np.ndarray,
    elasticity: PlaneElasticity,
) -> TipIntensity:
    """Add the interaction integral's term for the faces, from each node's force over the tip's thickness.

    The traction is that which has these nodal forces. The tip's own node and the rosette's last have no force that
    belongs to this stretch alone, so the traction there is taken as their neighbours'.
    """
    rosette = rosette_mesh.rosette
    edges = face_nodes(space, rosette_mesh)
    nodes = np.r_[edges[:, :-1].ravel(), edges[-1, -1]]
    if not forces[nodes[1:-1]].any():
        return tip
    points = EdgeQuadrature(space.mesh.z[rosette_mesh.faces[0]], element=space.element)
    ds = np.abs(points.normal).ravel()
    shapes = np.zeros((len(nodes), *points.z.shape))
    for edge in range(len(edges)):
        first = edge * (edges.shape[1] - 1)
        shapes[first : first + edges.shape[1], edge] = points.shape_values
    shapes = shapes.reshape(len(nodes), -1)
    traction_shapes = shapes[1:-1].copy()
    traction_shapes[[0, -1]] += shapes[[0, -1]]
    at_nodes = np.linalg.solve((shapes[1:-1] * ds) @ traction_shapes.T, forces[nodes[1:-1]] / rosette.direction)
    traction = at_nodes @ traction_shapes

    r = np.abs(points.z - rosette.centre).ravel()
    q = (1 - (r / rosette.radius) ** 2) ** 2
    bueckner = np.sqrt(2 / (math.pi * r)) * q * ds
    # Without quarter points, Gauss's rule misses some of the weight's singularity, all of which lies at the tip.
    whole_weight = math.sqrt(8 * rosette.radius / math.pi) * 32 / 45
    at_tip = at_nodes[-1]
    face_k = ROOT_MM * (traction @ bueckner + at_tip * (whole_weight - bueckner.sum()))
    normal_share, shear_share = elasticity.in_frame(rosette.direction).face_stress_shares
    T = tip.T + normal_share * at_tip.imag + shear_share * at_tip.real
    return replace(tip, interaction=tip.interaction + complex(face_k.imag, face_k.real), T=T)


def cancelling_exactly(added: TipIntensity, linear: TipIntensity, contact: TipContact) -> TipIntensity:
    """Faces that are shut at a tip leave it no K_I, and if they stick no K_II: what the sum has is the mesh's error."""
    error = MESH_ERROR * (linear.scale + added.scale)

    def cancelled(own: complex, other: complex) -> complex:
        total = own + other
        opening = -other.real if contact.is_shut and abs(total.real) < error else own.real
        sliding = -other.imag if contact.is_stuck and abs(total.imag) < error else own.imag
        return complex(opening, sliding)

    interaction = cancelled(added.interaction, linear.interaction)
    extrapolation = cancelled(added.extrapolation, linear.extrapolation)
    return replace(added, interaction=interaction, extrapolation=extrapolation)
