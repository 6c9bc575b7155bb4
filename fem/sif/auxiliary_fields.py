"""The interaction integral's three auxiliary fields: unit K_I, unit K_II, and a force at the tip (Michell) for T."""

import math
from typing import NamedTuple

import numpy as np

from ..elasticity import PlaneElasticity


class AuxiliaryFields(NamedTuple):
    """Derivatives of the displacement u_x + i u_y, and of σ_xx + σ_yy. The first axis runs over the three fields."""

    du_dx: np.ndarray
    du_dy: np.ndarray
    dtrace_dx: np.ndarray


def auxiliary_fields(z: np.ndarray, elasticity: PlaneElasticity) -> AuxiliaryFields:
    """The fields at the points `z` of the tip's frame, from Muskhelishvili's potentials φ' = a z^p and ψ' = b z^p."""
    unit_k = 1 / math.sqrt(8 * math.pi)
    unit_force = 1 / (4 * math.pi)
    by_field = (3,) + (1,) * np.ndim(z)
    p = np.reshape([-0.5, -0.5, -1], by_field)
    a = np.reshape([unit_k, -1j * unit_k, -unit_force], by_field)
    b = np.reshape([unit_k / 2, 1.5j * unit_k, unit_force], by_field)
    inverse_root = 1 / np.sqrt(z)
    z_to_p = np.array([inverse_root, inverse_root, 1 / z])

    # The derivatives of 2 μ u = κ φ - z conj(φ') - conj(ψ), by z and by its conjugate.
    du_dz = (elasticity.kappa * a * z_to_p - np.conj(a * z_to_p)) / (2 * elasticity.mu)
    du_dconjugate = -np.conj(z_to_p * (a * p * np.conj(z) / z + b)) / (2 * elasticity.mu)
    return AuxiliaryFields(
        du_dx=du_dz + du_dconjugate,
        du_dy=1j * (du_dz - du_dconjugate),
        dtrace_dx=4 * (a * p * z_to_p / z).real,
    )
