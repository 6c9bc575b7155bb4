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
from ..plane.loads.face_quadrature import Cuts, FaceQuadrature
from ..plane.loads.loading import Loading
from ..plane.projection import project
from ..plane.quadrature import TriangleQuadrature
from ..plane.space import DisplacementSpace
from .auxiliary_fields import AuxiliaryFields, auxiliary_fields

QUADRATURE_ORDER = 7
"""One above the stiffness's, since the auxiliary fields are not polynomials."""
FACE_CUTS = Cuts(np.zeros(3, int), np.arange(1, 4) / 4)
"""Four Gauss rules along the rosette's face integrate the weight q to rounding."""
JUST_BEHIND = 1e-9
"""T takes the faces' traction this share of the rosette's radius from the tip, since a pressure may end right there."""

# The thermal term has cells of its own, which close in on the tip, since it weighs a temperature as r^-1.5.
CELL_RATIO = 1.5
"""Of one ring's radius to the next. A cubic then follows that weight to about 1e-4."""
CELL_RINGS = 40
"""They leave out a ten-millionth of the radius, which holds 0.03% of the term for a jump at the tip itself."""


class InteractionResult(NamedTuple):
    """K in MPa√mm, and T in MPa."""

    KI: float
    KII: float
    T: float
    k_scale: float
    """E times the root mean square of the displacement's gradient, times the root of the rosette's radius."""


class _Deformation(NamedTuple):
    """A field at each [element, point]."""

    du_dx: np.ndarray
    du_dy: np.ndarray
    thermal_strain: np.ndarray | float = 0.0


def interaction_integral(
    space: DisplacementSpace, rosette_mesh: RosetteMesh, u: np.ndarray, elasticity: PlaneElasticity, loading: Loading
) -> InteractionResult:
    """The integral in its domain form, with terms for temperature, body force and tractions on the faces."""
    rosette = rosette_mesh.rosette
    loading, layered_u = loading.without_layers(space, elasticity)
    elasticity = elasticity.in_frame(rosette.direction)
    nodes = space.mesh.z[space.mesh.elements[rosette_mesh.elements]]
    points = TriangleQuadrature((nodes - rosette.centre) / rosette.direction, QUADRATURE_ORDER, space.element)
    z = points.z
    local_u = (u - layered_u)[space.element_nodes[rosette_mesh.elements]] / rosette.direction
    actual = _deformation(rosette, points, local_u, elasticity, loading)
    auxiliary = auxiliary_fields(z, elasticity)
    q, grad_q = domain_weight(rosette, z)

    integrand = _integrand(actual, auxiliary, q, grad_q, elasticity)
    if loading.has("body_force", "rotation"):
        body_force = loading.body_force(rosette.centre + rosette.direction * z, rosette_mesh.regions[0])
        integrand -= q * (np.conj(body_force / rosette.direction) * auxiliary.du_dx).real
    # The three integrals are 2 H (K_I, K_II) and S_11 T. In isotropy, H and S_11 are both 1 / E.
    integrals = (integrand * points.dx).sum(axis=(1, 2))
    if loading.has_temperature_function:
        integrals += _thermal_term(rosette, elasticity, loading)
    KI, KII = np.linalg.solve(2 * elasticity.tip_compliance, integrals[:2])
    T = integrals[2] / elasticity.compliance[0, 0]
    if loading.has_face_traction:
        KI, KII, T = _add_face_tractions(KI, KII, T, rosette, elasticity, loading)

    squared_gradient = np.abs(actual.du_dx) ** 2 + np.abs(actual.du_dy) ** 2
    typical_strain = math.sqrt(np.average(squared_gradient, weights=points.dx))
    k_scale = elasticity.E * typical_strain * math.sqrt(rosette.radius)
    return InteractionResult(float(KI), float(KII), float(T), k_scale)


def domain_weight(rosette: Rosette, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The weight q = (1 - r²/R²)², and its gradient as dq/dx + i dq/dy.

    r is measured square to each sector's outer edge, so that q is smooth within every element.
    """
    sector = np.floor(np.angle(-z) / rosette.sector_angle)  # counted from the crack
    R = rosette.radius * math.cos(rosette.sector_angle / 2)
    grad_ratio = -np.exp(1j * rosette.sector_angle * (sector + 0.5)) / R
    ratio = (z * grad_ratio.conj()).real
    return (1 - ratio**2) ** 2, -4 * (1 - ratio**2) * ratio * grad_ratio


def _deformation(
    rosette: Rosette, points: TriangleQuadrature, local_u: np.ndarray, elasticity: PlaneElasticity, loading: Loading
) -> _Deformation:
    """The field less its mean rotation and the tip's free expansion, which would add only the quadrature's error."""
    du_dx, du_dy = points.derivatives(local_u)
    tip_temperature = loading.temperature(np.array([rosette.centre]))
    mean_curl = np.average(du_dx.imag - du_dy.real, weights=points.dx)
    xx, yy, shear = elasticity.expansion * tip_temperature * elasticity.free_strain
    return _Deformation(du_dx - xx - 0.5j * (shear + mean_curl), du_dy - 1j * yy - 0.5 * (shear - mean_curl))


def _thermal_term(rosette: Rosette, elasticity: PlaneElasticity, loading: Loading) -> np.ndarray:
    """What the temperature, less the tip's own, adds to the three integrals."""
    ring = (rosette.ring(rosette.radius) - rosette.centre) / rosette.direction
    ring = np.column_stack([ring, (ring + np.roll(ring, -1)) / 2]).ravel()
    outer = np.outer(CELL_RATIO ** -np.arange(CELL_RINGS), ring)
    following = np.roll(outer, -1, axis=1)
    triangles = [(outer, following, following / CELL_RATIO), (outer, following / CELL_RATIO, outer / CELL_RATIO)]
    corners = np.moveaxis(np.array(triangles), 1, -1).reshape(-1, 3)
    nodes = np.c_[corners, (corners + corners[:, [1, 2, 0]]) / 2]
    points = TriangleQuadrature(nodes, QUADRATURE_ORDER)
    z = points.z

    temperature = project(loading.temperature, rosette.centre + rosette.direction * nodes).values
    difference = (temperature - loading.temperature(np.array([rosette.centre]))) @ points.shape_values
    at_rest = np.zeros(z.shape, complex)
    heated = _Deformation(at_rest, at_rest, elasticity.expansion * difference)
    integrand = _integrand(heated, auxiliary_fields(z, elasticity), *domain_weight(rosette, z), elasticity)
    return (integrand * points.dx).sum(axis=(1, 2))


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
    free_xx, free_yy, free_shear = elasticity.free_strain
    aux_trace = free_xx * aux_xx + free_yy * aux_yy + free_shear * aux_xy
    integrand -= actual.thermal_strain * (aux_trace * grad_q.real + q * auxiliary.dtrace_dx)
    return integrand


def _add_face_tractions(
    KI: float, KII: float, T: float, rosette: Rosette, elasticity: PlaneElasticity, loading: Loading
) -> tuple[float, float, float]:
    """K_I, K_II and T with the terms of the crack's faces, which carry opposite tractions."""
    centre, direction, R = rosette.centre, rosette.direction, rosette.radius
    # Bueckner's weight 1/√r is integrated in t = √(r / R), where it is smooth.
    face = centre - direction * R * np.array([[0, 0.25, 1]])
    points = FaceQuadrature(face, [FACE_CUTS, *loading.face_cuts(face)])
    on_face = loading.face_traction(points.z, -1j * direction) / direction
    just_behind = np.array([centre - direction * R * JUST_BEHIND])
    at_tip = loading.face_traction(just_behind, -1j * direction)[0] / direction
    q = (1 - points.t**4) ** 2
    face_k = math.sqrt(8 * R / math.pi) * (on_face * q * points.dt).sum()
    residual_along_crack = loading.residual_traction(just_behind, direction)[0] / direction
    normal_share, shear_share = elasticity.face_stress_shares
    T += normal_share * at_tip.imag + shear_share * at_tip.real
    return KI + face_k.imag, KII + face_k.real, T + residual_along_crack.real
