"""The compliance of an orthotropic plate in any frame, and Lekhnitskii's (1963) complex form of its fields.

Stresses and strains are in the order xx, yy, xy, with the engineering shear strain. Any field is the real part of a sum
over two roots μ, each with a function of x + μ y.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

LEAST_ROOT_GAP = 1e-5
"""Equal roots, as in isotropy, are parted by this share. That errs by its square, and rounding by 1e-16 over it."""


@dataclass(frozen=True)
class Orthotropy:
    """Plane stress, with the material's axis 1 along the unit vector `axis`."""

    E1: float
    E2: float
    G12: float
    nu12: float
    axis: complex

    @cached_property
    def strain_rotation(self) -> np.ndarray:
        """Takes strains from the material's axes to x and y."""
        c, s = self.axis.real, self.axis.imag
        return np.array([[c * c, s * s, -c * s], [s * s, c * c, c * s], [2 * c * s, -2 * c * s, c * c - s * s]])

    @cached_property
    def compliance(self) -> np.ndarray:
        S12 = -self.nu12 / self.E1
        in_own_axes = np.array([[1 / self.E1, S12, 0], [S12, 1 / self.E2, 0], [0, 0, 1 / self.G12]])
        return self.strain_rotation @ in_own_axes @ self.strain_rotation.T

    @cached_property
    def roots(self) -> np.ndarray:
        """The two μ above the real axis. They have a closed form in the material's axes, and are turned from there."""
        product = -math.sqrt(self.E1 / self.E2)
        total = 1j * math.sqrt(self.E1 / self.G12 - 2 * self.nu12 - 2 * product)
        gap = cmath.sqrt(total**2 - 4 * product)
        if abs(gap) < LEAST_ROOT_GAP * abs(total):
            gap = LEAST_ROOT_GAP * total
        mu = np.array([total + gap, total - gap]) / 2
        return (mu * self.axis.real + self.axis.imag) / (self.axis.real - mu * self.axis.imag)

    @property
    def distortion(self) -> float:
        """How far x + μ y draws a circle out: the most that a field is crowded into some directions. 1 in isotropy."""
        eccentricity = float(np.abs((self.roots - 1j) / (self.roots + 1j)).max())
        return (1 + eccentricity) / (1 - eccentricity)

    @cached_property
    def root_stresses(self) -> np.ndarray:
        """Each [stress, root], for a unit value of the root's function."""
        return np.array([self.roots**2, np.ones(2), -self.roots])

    @cached_property
    def root_displacements(self) -> np.ndarray:
        """u_x and u_y of each root, for a unit value of that function's integral."""
        xx, yy, _ = self.compliance @ self.root_stresses
        return np.array([xx, yy / self.roots])

    @cached_property
    def root_shares(self) -> np.ndarray:
        """Each [root, mode]: the factors that give a unit σ_yy, and a unit σ_xy, on the x axis."""
        return np.linalg.inv(self.root_stresses[1:])

    @cached_property
    def tip_compliance(self) -> np.ndarray:
        """H of a crack along x, by which G = K·H K (Sih, Paris and Irwin 1965)."""
        return -(self.root_displacements[::-1] @ self.root_shares).imag / 2

    def tangential_stress(self, KI: float, KII: float, angle: np.ndarray) -> np.ndarray:
        """σ_θθ √(2π r) round the tip of a crack along x."""
        stretched = np.cos(angle)[:, None] + np.sin(angle)[:, None] * self.roots
        return (stretched**1.5 @ self.root_shares @ [KI, KII]).real
