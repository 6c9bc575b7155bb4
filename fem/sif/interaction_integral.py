"""K_I, K_II and the T-stress by the interaction integral (Yau, Wang and Corten 1980), over a tip's rosette.

Everything is worked in the tip's frame: x along the crack, out of the tip, and y to its left. Dividing a complex
vector by the rosette's direction brings it into that frame.
"""

import math
from typing import NamedTuple

import numpy as np

from ...meshing.plane.plate_mesh import RosetteMesh
from ...meshing.plane.rosette import Rosette
from ..elasticity import PlaneElasticity
from ..plane.loading import Loading
from ..plane.projection import project
from ..plane.quadrature import TriangleQuadrature, line_rule
from ..plane.space import CubicSpace
from .auxiliary_fields import AuxiliaryFields, auxiliary_fields

QUADRATURE_ORDER = 7
"""One above the stiffness's, since the auxiliary fields are not polynomials."""
FACE_INTERVALS = 100
"""Gauss rules along the rosette's crack face. More follow a sharper profile of residual stress, and take longer."""


class InteractionResult(NamedTuple):
    """K in MPa√mm, and T in MPa."""

    KI: float
    KII: float
    T: float
    k_scale: float
    """E times the root mean square of the displacement's gradient, times the root of the rosette's radius."""


class _Deformation(NamedTuple):
    """The solved field at each [element, point]."""

    du_dx: np.ndarray
    du_dy: np.ndarray
    thermal_strain: np.ndarray


def interaction_integral(
    space: CubicSpace, rosette_mesh: RosetteMesh, u: np.ndarray, elasticity: PlaneElasticity, loading: Loading
) -> InteractionResult:
    """The integral in its domain form, with terms for temperature, body force and tractions on the faces."""
    rosette = rosette_mesh.rosette
    nodes = space.mesh.z[space.mesh.elements[rosette_mesh.elements]]
    points = TriangleQuadrature((nodes - rosette.centre) / rosette.direction, QUADRATURE_ORDER, space.element)
    z = points.z
    local_u = u[space.cubic_nodes[rosette_mesh.elements]] / rosette.direction
    actual = _deformation(rosette, nodes, points, local_u, elasticity, loading)
    auxiliary = auxiliary_fields(z, elasticity)
    q, grad_q = _weight(rosette, z)

    integrand = _integrand(actual, auxiliary, q, grad_q, elasticity)
    if loading.has("body_force", "rotation"):
        body_force = loading.body_force(rosette.centre + rosette.direction * z)
        integrand -= q * (np.conj(body_force / rosette.direction) * auxiliary.du_dx).real
    # The three integrals are 2 K_I / E, 2 K_II / E and T / E.
    KI, KII, T = elasticity.E * (integrand * points.dx).sum(axis=(1, 2)) / [2, 2, 1]
    if loading.has("crack_pressure", "residual_stress"):
        KI, KII, T = _add_face_tractions(KI, KII, T, rosette, loading)

    squared_gradient = np.abs(actual.du_dx) ** 2 + np.abs(actual.du_dy) ** 2
    typical_strain = math.sqrt(np.average(squared_gradient, weights=points.dx))
    k_scale = elasticity.E * typical_strain * math.sqrt(rosette.radius)
    return InteractionResult(float(KI), float(KII), float(T), k_scale)


def _weight(rosette: Rosette, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The weight q = (1 - r²/R²)², and its gradient as dq/dx + i dq/dy.

    r is measured square to each sector's outer edge, so that q is smooth within every element.
    """
    sector = np.floor(np.angle(-z) / rosette.sector_angle)  # counted from the crack
    R = rosette.radius * math.cos(rosette.sector_angle / 2)
    grad_ratio = -np.exp(1j * rosette.sector_angle * (sector + 0.5)) / R
    ratio = (z * grad_ratio.conj()).real
    return (1 - ratio**2) ** 2, -4 * (1 - ratio**2) * ratio * grad_ratio


def _deformation(
    rosette: Rosette,
    nodes: np.ndarray,
    points: TriangleQuadrature,
    local_u: np.ndarray,
    elasticity: PlaneElasticity,
    loading: Loading,
) -> _Deformation:
    """The field less its mean rotation and the tip's free expansion, which would add only the quadrature's error."""
    du_dx, du_dy = points.derivatives(local_u)
    tip_temperature = loading.temperature(np.array([rosette.centre]))
    mean_curl = np.average(du_dx.imag - du_dy.real, weights=points.dx)
    stress_free_gradient = 1j * mean_curl / 2 + elasticity.expansion * tip_temperature
    thermal_strain = np.zeros(points.dx.shape)
    if loading.has("temperature"):
        temperature = project(loading.temperature, nodes).values @ points.cubic_values
        thermal_strain = elasticity.expansion * (temperature - tip_temperature)
    return _Deformation(du_dx - stress_free_gradient, du_dy - 1j * stress_free_gradient, thermal_strain)


def _integrand(
    actual: _Deformation, auxiliary: AuxiliaryFields, q: np.ndarray, grad_q: np.ndarray, elasticity: PlaneElasticity
) -> np.ndarray:
    """(σ_ij ∂u'_i/∂x + σ'_ij ∂u_i/∂x - σ_ik ε'_ik δ_xj) ∂q/∂x_j and the thermal term; ' marks an auxiliary field."""
    du_dx, aux_du_dx, aux_du_dy = actual.du_dx, auxiliary.du_dx, auxiliary.du_dy
    xx, yy, xy = elasticity.stress(du_dx, actual.du_dy, actual.thermal_strain)
    aux_xx, aux_yy, aux_xy = elasticity.stress(aux_du_dx, aux_du_dy)
    mutual_energy = xx * aux_du_dx.real + yy * aux_du_dy.imag + xy * (aux_du_dx.imag + aux_du_dy.real)
    flux_x = xx * aux_du_dx.real + xy * aux_du_dx.imag + aux_xx * du_dx.real + aux_xy * du_dx.imag - mutual_energy
    flux_y = xy * aux_du_dx.real + yy * aux_du_dx.imag + aux_xy * du_dx.real + aux_yy * du_dx.imag
    integrand = flux_x * grad_q.real + flux_y * grad_q.imag
    # The thermal term q σ'_kk α ∂θ/∂x, integrated by parts.
    integrand -= actual.thermal_strain * ((aux_xx + aux_yy) * grad_q.real + q * auxiliary.dtrace_dx)
    return integrand


def _add_face_tractions(
    KI: float, KII: float, T: float, rosette: Rosette, loading: Loading
) -> tuple[float, float, float]:
    """K_I, K_II and T with the terms of the crack's faces, which carry opposite tractions."""
    centre, direction, R = rosette.centre, rosette.direction, rosette.radius
    # Bueckner's weight 1/√r is integrated in t = √(r / R), where it is smooth.
    t, weights = line_rule(FACE_INTERVALS)
    r = R * t**2
    tractions = loading.face_traction(centre - direction * np.r_[r, 0], -1j * direction) / direction
    on_face, at_tip = tractions[:-1], tractions[-1]
    q = (1 - (r / R) ** 2) ** 2
    face_k = math.sqrt(8 * R / math.pi) * (on_face * q) @ weights
    residual_along_crack = loading.residual_traction(np.array([centre]), direction)[0] / direction
    return KI + face_k.imag, KII + face_k.real, T - at_tip.imag + residual_along_crack.real
