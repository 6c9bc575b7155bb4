"""The field at the tip of a crack that lies between two isotropic materials (Rice 1988).

Side 1 is on the left of the tip, where y > 0. Ahead of it σ_yy + i σ_xy = K r^(iε) / √(2πr), with r in mm.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ...model.errors import InputError
from ...model.material import is_orthotropic
from ..elasticity import PlaneElasticity
from ..sections import Section


@dataclass(frozen=True)
class Interface:
    """Each side's law. The stress is that over the thinner side's height, so a thicker side counts as stiffer."""

    left: PlaneElasticity
    right: PlaneElasticity

    @classmethod
    def between(cls, left: Section, right: Section) -> Self:
        if is_orthotropic(left.material) or is_orthotropic(right.material):
            raise InputError(
                "region",
                "a tip lies along a border that has an orthotropic side, where its K isn't known. Move the crack to "
                "one side of the border",
            )
        thinner = min(left.thickness_ratio, right.thickness_ratio)
        laws = ((side.elasticity, side.thickness_ratio / thinner) for side in (left, right))
        return cls(*(PlaneElasticity(law.E * height, law.nu, law.expansion) for law, height in laws))

    @cached_property
    def epsilon(self) -> float:
        """The oscillation index ε."""
        one, two = self.left, self.right
        return math.log((one.kappa / one.mu + 1 / two.mu) / (two.kappa / two.mu + 1 / one.mu)) / math.tau

    @cached_property
    def modulus(self) -> float:
        """E* cosh² πε, which is |K|² / G."""
        return 2 / (1 / self.left.E + 1 / self.right.E) * math.cosh(math.pi * self.epsilon) ** 2

    def jump(self, r: np.ndarray) -> np.ndarray:
        """The faces' opening plus i times their sliding, at a distance r behind the tip, for K = 1."""
        epsilon = self.epsilon
        factor = 8 * math.cosh(math.pi * epsilon) / self.modulus / (1 + 2j * epsilon)
        return factor * np.sqrt(r / math.tau) * r ** (1j * epsilon)

    def gradients(self, z: np.ndarray, side: int) -> tuple[np.ndarray, np.ndarray]:
        """du/dx and du/dy at the points `z` on the left (`side` 1) or the right (-1), for K = 1 and for K = i."""
        law, epsilon = self.left if side > 0 else self.right, self.epsilon
        K = np.reshape([1, 1j], (2,) + (1,) * z.ndim) / (math.sqrt(8 * math.pi) * math.cosh(math.pi * epsilon))
        power = -0.5 - 1j * epsilon
        dphi = math.exp(-side * math.pi * epsilon) * K.conj() * z**power
        domega = math.exp(side * math.pi * epsilon) * K * z ** power.conjugate()

        # The derivatives of 2 μ u = κ φ - (z - conj z) conj(φ') - conj(Ω), by z and by its conjugate.
        du_dz = (law.kappa * dphi - dphi.conj()) / (2 * law.mu)
        du_dconjugate = np.conj(dphi + (z - z.conj()) * power * dphi / z - domega) / (2 * law.mu)
        return du_dz + du_dconjugate, 1j * (du_dz - du_dconjugate)
