"""Hooke's law for an isotropic material: plane stress, plane strain, axisymmetry and 3D.

Every elastic constant that is derived from E and ν is derived here. Axisymmetry uses the 3D law, in r, z and θ.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..model.material import Material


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
    def of(cls, material: Material, plane: str) -> Self:
        """The law for a `plane` of "stress" or "strain"."""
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

    def stress(self, du_dx: np.ndarray, du_dy: np.ndarray, thermal_strain: np.ndarray | float = 0.0) -> np.ndarray:
        """σ_xx, σ_yy and σ_xy, from the derivatives of the displacement u_x + i u_y."""
        strain_xx = du_dx.real - thermal_strain
        strain_yy = du_dy.imag - thermal_strain
        shear_strain = du_dx.imag + du_dy.real
        dilatational = self.lam * (strain_xx + strain_yy)
        return np.array(
            [dilatational + 2 * self.mu * strain_xx, dilatational + 2 * self.mu * strain_yy, self.mu * shear_strain]
        )

    def thermal_pressure(self, temperature: np.ndarray) -> np.ndarray:
        """The pressure in the plane that would keep heated material from expanding."""
        return 2 * (self.lam + self.mu) * self.expansion * temperature
