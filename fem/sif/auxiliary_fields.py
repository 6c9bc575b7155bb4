"""The interaction integral's three auxiliary fields: unit K_I, unit K_II, and a force at the tip (Michell) for T."""

import math
from typing import NamedTuple

import numpy as np

from ..elasticity import OrthotropicElasticity, PlaneElasticity


class AuxiliaryFields(NamedTuple):
    """Derivatives of the displacement u_x + i u_y, and of σ_xx + σ_yy. The first axis runs over the three fields.

    In an orthotropic material, the stresses in that trace are weighted by the free thermal strain.
    """

    du_dx: np.ndarray
    du_dy: np.ndarray
    dtrace_dx: np.ndarray


def auxiliary_fields(z: np.ndarray, elasticity: PlaneElasticity) -> AuxiliaryFields:
    """The fields at the points `z` of the tip's frame, from Muskhelishvili's potentials φ' = a z^p and ψ' = b z^p."""
    if isinstance(elasticity, OrthotropicElasticity):
        return _orthotropic_fields(z, elasticity)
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


def _orthotropic_fields(z: np.ndarray, elasticity: OrthotropicElasticity) -> AuxiliaryFields:
    """The same from Lekhnitskii's functions of x + μ y (Sih, Paris and Irwin 1965)."""
    law = elasticity.orthotropy
    stretched = z.real[..., None] + z.imag[..., None] * law.roots
    opening, sliding = law.root_shares.T
    inverse_root = 1 / np.sqrt(2 * math.pi * stretched)
    functions = np.array([opening * inverse_root, sliding * inverse_root, sliding / (2j * math.pi * stretched)])
    powers = np.reshape([-0.5, -0.5, -1], (3,) + (1,) * stretched.ndim)

    def total(values: np.ndarray, factors: np.ndarray) -> np.ndarray:
        return (values[..., 0] * factors[0] + values[..., 1] * factors[1]).real

    u_x, u_y = law.root_displacements
    return AuxiliaryFields(
        du_dx=total(functions, u_x) + 1j * total(functions, u_y),
        du_dy=total(functions, u_x * law.roots) + 1j * total(functions, u_y * law.roots),
        dtrace_dx=total(powers * functions / stretched, elasticity.free_strain @ law.root_stresses),
    )
