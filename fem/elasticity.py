"""Hooke's law: isotropic in plane stress, plane strain, axisymmetry and 3D, or orthotropic in plane stress.

Every elastic constant that is derived from E and ν is derived here. Axisymmetry uses the 3D law, in r, z and θ.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..model.material import Material, expansions, first_axis, is_orthotropic
from .orthotropy import Orthotropy


def shear_modulus(E: float, nu: float) -> float:
    return E / (2 * (1 + nu))


def plane_strain_modulus(material: Material) -> float:
    """The effective modulus E' = E / (1 - ν²)."""
    return material.E / (1 - material.nu**2)


def k_from_energy_release_rate(material: Material, G: float) -> float:
    """Irwin's K = √(G E') in plane strain, in MPa√mm."""
    return np.sqrt(G * material.E / (1 - material.nu**2))


def lame_constants(material: Material) -> tuple[float, float]:
    """λ and μ in three dimensions."""
    E, nu = material.E, material.nu
    return E * nu / ((1 + nu) * (1 - 2 * nu)), shear_modulus(E, nu)


def stress_tensor(material: Material, gradient: np.ndarray) -> np.ndarray:
    """σ = λ tr(ε) I + 2 μ ε, from 3 by 3 displacement gradients in the last two axes."""
    lam, mu = lame_constants(material)
    dilatation = np.einsum("...ii", gradient)[..., None, None]
    return lam * dilatation * np.eye(3) + mu * (gradient + gradient.swapaxes(-1, -2))


def axial_surface_stress(material: Material, axial_strain: float, radial_displacement: float, radius: float) -> float:
    """The axial stress where an axisymmetric body's free surface is parallel to its axis. The hoop strain is u / r."""
    return plane_strain_modulus(material) * (axial_strain + material.nu * radial_displacement / radius)


def energy_density(material: Material, xx: np.ndarray, yy: np.ndarray, zz: np.ndarray, xy: np.ndarray) -> np.ndarray:
    """The strain energy per volume, in MPa, of a stress that has no shear out of the plane."""
    if is_orthotropic(material):
        stress = np.array([xx, yy, xy])
        return np.einsum("i...,ij,j...", stress, PlaneElasticity.of(material, "stress").compliance, stress) / 2
    squares = xx**2 + yy**2 + zz**2 + 2 * xy**2
    return ((1 + material.nu) * squares - material.nu * (xx + yy + zz) ** 2) / (2 * material.E)


def out_of_plane_stress(material: Material, xx: np.ndarray, yy: np.ndarray, temperature: np.ndarray) -> np.ndarray:
    """σ_zz in plane strain."""
    thermal_strain = (material.expansion or 0.0) * temperature
    return material.nu * (xx + yy) - material.E * thermal_strain


@dataclass(frozen=True)
class PlaneElasticity:
    """Hooke's law in plane stress. Plane strain is the same law with the effective constants that `of` gives it."""

    E: float
    nu: float
    expansion: float

    @classmethod
    def of(cls, material: Material, plane: str) -> "PlaneElasticity":
        """The law for a `plane` of "stress" or "strain"."""
        if is_orthotropic(material):
            return _orthotropic_elasticity(material)
        nu = material.nu
        expansion = material.expansion or 0.0
        if plane == "strain":
            return cls(plane_strain_modulus(material), nu / (1 - nu), expansion * (1 + nu))
        return cls(material.E, nu, expansion)

    @property
    def mu(self) -> float:
        """The shear modulus."""
        return shear_modulus(self.E, self.nu)

    @property
    def lam(self) -> float:
        """Lamé's first constant, in the plane."""
        return self.E * self.nu / (1 - self.nu**2)

    @property
    def kappa(self) -> float:
        """Kolosov's constant."""
        return (3 - self.nu) / (1 + self.nu)

    @property
    def stiffness(self) -> np.ndarray:
        """Takes the strains xx, yy and twice xy to the stresses."""
        lam, mu = self.lam, self.mu
        return np.array([[lam + 2 * mu, lam, 0], [lam, lam + 2 * mu, 0], [0, 0, mu]])

    @property
    def compliance(self) -> np.ndarray:
        return np.array([[1, -self.nu, 0], [-self.nu, 1, 0], [0, 0, 2 + 2 * self.nu]]) / self.E

    @property
    def free_strain(self) -> np.ndarray:
        """The three strains of free expansion, for a unit of `expansion` times the temperature."""
        return np.array([1.0, 1.0, 0.0])

    @property
    def layer_stress(self) -> float:
        """σ_yy for each degree, in a heated layer along y that can't lengthen."""
        return -self.expansion * self.free_strain[1] / self.compliance[1, 1]

    @property
    def tip_compliance(self) -> np.ndarray:
        """H of a crack along x: G = K·H K, and its faces open and slide by 8 H K √(r / 2π), with K = (K_I, K_II)."""
        return np.eye(2) / self.E

    @property
    def face_stress_shares(self) -> tuple[float, float]:
        """How much the σ_yy and σ_xy on a crack's faces count, beside T, in the work of a force at its tip."""
        return -1.0, 0.0

    def in_frame(self, direction: complex) -> Self:
        """The law in the frame whose x axis is along this unit vector."""
        return self

    def stress(self, du_dx: np.ndarray, du_dy: np.ndarray, thermal_strain: np.ndarray | float = 0.0) -> np.ndarray:
        """σ_xx, σ_yy and σ_xy, from the derivatives of the displacement u_x + i u_y."""
        strain_xx = du_dx.real - thermal_strain
        strain_yy = du_dy.imag - thermal_strain
        shear_strain = du_dx.imag + du_dy.real
        dilatational = self.lam * (strain_xx + strain_yy)
        return np.array(
            [dilatational + 2 * self.mu * strain_xx, dilatational + 2 * self.mu * strain_yy, self.mu * shear_strain]
        )


@dataclass(frozen=True)
class OrthotropicElasticity(PlaneElasticity):
    """Hooke's law of an orthotropic plate. Its `E`, `nu` and `expansion` are only typical values, for scales."""

    orthotropy: Orthotropy
    expansion_shares: tuple[float, float]
    """Along the material's axes, over `expansion`."""

    @property
    def mu(self) -> float:
        raise TypeError("an orthotropic material has no isotropic constants")

    lam = kappa = mu

    @cached_property
    def stiffness(self) -> np.ndarray:
        return np.linalg.inv(self.compliance)

    @property
    def compliance(self) -> np.ndarray:
        return self.orthotropy.compliance

    @property
    def free_strain(self) -> np.ndarray:
        return self.orthotropy.strain_rotation[:, :2] @ self.expansion_shares

    @property
    def tip_compliance(self) -> np.ndarray:
        return self.orthotropy.tip_compliance

    @property
    def face_stress_shares(self) -> tuple[float, float]:
        roots = self.orthotropy.roots
        return roots.prod().real, roots.sum().real

    def in_frame(self, direction: complex) -> Self:
        return replace(self, orthotropy=replace(self.orthotropy, axis=self.orthotropy.axis / direction))

    def stress(self, du_dx: np.ndarray, du_dy: np.ndarray, thermal_strain: np.ndarray | float = 0.0) -> np.ndarray:
        total = du_dx.real, du_dy.imag, du_dx.imag + du_dy.real
        elastic = [strain - free * thermal_strain for strain, free in zip(total, self.free_strain)]
        return np.tensordot(self.stiffness, np.array(elastic), 1)


def _orthotropic_elasticity(material: Material) -> OrthotropicElasticity:
    orthotropy = Orthotropy(material.E1, material.E2, material.G12, material.nu12, first_axis(material))
    first, second = expansions(material)
    expansion = max(first, second, key=abs)
    return OrthotropicElasticity(
        E=float(np.linalg.det(orthotropy.tip_compliance) ** -0.5),
        nu=material.nu12 * (material.E2 / material.E1) ** 0.5,
        expansion=expansion,
        orthotropy=orthotropy,
        expansion_shares=(first / expansion, second / expansion) if expansion else (1.0, 1.0),
    )
