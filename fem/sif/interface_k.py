"""The complex K of a tip on an interface, in MPa√mm and for a length of 1 mm, by both methods."""

import math

import numpy as np

from ...meshing.plane.plate_mesh import RosetteMesh
from ...meshing.plane.rosette import Rosette
from ..elasticity import PlaneElasticity
from ..plane.loads.face_quadrature import Cuts, FaceQuadrature
from ..plane.loads.loading import Loading
from ..plane.quadrature import TriangleQuadrature
from ..plane.space import DisplacementSpace
from .auxiliary_fields import auxiliary_fields
from .displacement_extrapolation import extrapolated_to_tip
from .interaction_integral import JUST_BEHIND, QUADRATURE_ORDER, InteractionResult, domain_weight
from .interface_fields import Interface

FACE_CUTS = Cuts(np.zeros(15, int), np.r_[0.75, 0.5 ** np.arange(1, 15)])
"""They close in on the tip, where r^(iε) turns ever faster. The last piece holds 1e-4 of the faces' term."""


def interface_extrapolation(
    space: DisplacementSpace, rosette_mesh: RosetteMesh, u: np.ndarray, interface: Interface
) -> complex:
    return extrapolated_to_tip(space, rosette_mesh, u, lambda r, jump: 1j * jump.conj() / interface.jump(r))


def interface_integral(
    space: DisplacementSpace, rosette_mesh: RosetteMesh, u: np.ndarray, interface: Interface, loading: Loading
) -> InteractionResult:
    """The interaction integral of Matos, McMeeking, Charalambides and Drory (1989). T is the mean of the two sides'."""
    rosette = rosette_mesh.rosette
    sections = [loading.sections[region] for region in rosette_mesh.regions]
    thinner = min(section.thickness_ratio for section in sections)
    heights = [section.thickness_ratio / thinner for section in sections]
    local_u = _without_rotation(space, rosette_mesh, u) / rosette.direction
    integrals = np.zeros(3)
    typical_stress = 0.0
    for side, law, region, height in zip((1, -1), (interface.left, interface.right), rosette_mesh.regions, heights):
        elements = rosette_mesh.elements[space.mesh.regions[rosette_mesh.elements] == region]
        nodes = space.element_nodes[elements]
        local_z = (space.mesh.z[space.mesh.elements[elements]] - rosette.centre) / rosette.direction
        points = TriangleQuadrature(local_z, QUADRATURE_ORDER, space.element)
        z = rosette.centre + rosette.direction * points.z
        du_dx, du_dy = points.derivatives(local_u[nodes])
        thermal_strain = law.expansion * loading.temperature(space.z[nodes])
        stress = law.stress(du_dx, du_dy, thermal_strain @ points.shape_values)
        aux_du_dx, aux_du_dy = _auxiliary_gradients(points.z, interface, side, law)
        aux_stress = law.stress(aux_du_dx, aux_du_dy)
        q, grad_q = domain_weight(rosette, points.z)

        mutual_energy = _along(stress, 1, aux_du_dx) + _along(stress, 1j, aux_du_dy)
        integrand = _along(stress, grad_q, aux_du_dx) + _along(aux_stress, grad_q, du_dx) - mutual_energy * grad_q.real
        integrand += q * (aux_stress[0] + aux_stress[1]) * points.derivatives(thermal_strain + 0j)[0].real
        body_force = height * loading.body_force(z, region) / rosette.direction
        integrand -= q * (body_force.conj() * aux_du_dx).real
        integrals += (integrand * points.dx).sum(axis=(1, 2))
        # The force at the tip also works against the free expansion there.
        integrals[2] -= law.E * law.expansion * loading.temperature(np.array([rosette.centre]))[0] / 2
        typical_stress += math.sqrt(np.average((stress**2).sum(axis=0), weights=points.dx)) / 2

    K, T = interface.modulus / 2 * complex(*integrals[:2]), integrals[2]
    if loading.has_face_traction:
        face_k, face_t = _face_terms(rosette, interface, loading)
        K, T = K + face_k, T + face_t
    return InteractionResult(K.real, K.imag, float(T), typical_stress * math.sqrt(rosette.radius))


def _without_rotation(space: DisplacementSpace, rosette_mesh: RosetteMesh, u: np.ndarray) -> np.ndarray:
    """Less the rosette's mean rotation, which would add only the quadrature's error."""
    nodes = space.element_nodes[rosette_mesh.elements].ravel()
    arms = space.z - space.z[nodes].mean()
    return u - 1j * arms * np.vdot(arms[nodes], u[nodes]).imag / np.vdot(arms[nodes], arms[nodes]).real


def _auxiliary_gradients(z: np.ndarray, interface: Interface, side: int, law: PlaneElasticity) -> list[np.ndarray]:
    """For K = 1, for K = i, and for a force at the tip, which strains both sides alike when each takes E / 2."""
    of_force = auxiliary_fields(z, law)
    return [
        np.concatenate([of_k, law.E * gradient[2:]])
        for of_k, gradient in zip(interface.gradients(z, side), (of_force.du_dx, of_force.du_dy))
    ]


def _along(stress: np.ndarray, normal: np.ndarray | complex, vector: np.ndarray) -> np.ndarray:
    """σ_ij n_j v_i."""
    xx, yy, xy = stress
    return (xx * normal.real + xy * normal.imag) * vector.real + (xy * normal.real + yy * normal.imag) * vector.imag


def _face_terms(rosette: Rosette, interface: Interface, loading: Loading) -> tuple[complex, float]:
    """What the faces' equal and opposite tractions add to K and to T."""
    centre, direction, R = rosette.centre, rosette.direction, rosette.radius
    face = centre - direction * R * np.array([[0, 0.25, 1]])  # so that r = R t²
    points = FaceQuadrature(face, [FACE_CUTS, *loading.face_cuts(face)])
    opening_and_sliding = 1j * np.conj(loading.face_traction(points.z, -1j * direction) / direction)
    t = np.where(points.dt > 0, points.t, 1.0)  # two cuts at the tip leave a piece of no length there
    r, dr = R * t**2, 2 * R * t * points.dt
    jump_slope = interface.jump(r) * (0.5 + 1j * interface.epsilon) / r
    K = interface.modulus / 2 * (opening_and_sliding * jump_slope.conj() * (1 - t**4) ** 2 * dr).sum()

    just_behind = np.array([centre - direction * R * JUST_BEHIND])
    at_tip = loading.face_traction(just_behind, -1j * direction)[0] / direction
    residual_along_crack = loading.residual_traction(just_behind, direction)[0] / direction
    return complex(K), residual_along_crack.real - at_tip.imag
