"""A solved surface crack: K along its front, for unit tension and unit bending."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from ...meshing.solid.mesher import SolidMesh
from ...model.material import Material
from .field import SolidField


@dataclass(frozen=True)
class SolidSolution:
    """K [load, position] is in MPa√m, per MPa of gross tension (row 0) and of gross bending (row 1)."""

    s: np.ndarray
    """The positions along the front, from 0 at the surface to 1 at the deepest point."""
    phi: np.ndarray | None
    """Their parametric angles in degrees; None on a straight front."""
    x: np.ndarray
    y: np.ndarray
    K: np.ndarray
    """By the domain integral."""
    K_extrapolation: np.ndarray
    """By displacement extrapolation, but for the surface point, which is the domain integral's."""
    warnings: dict[str, str]
    """Messages by their topic."""
    material: Material
    mesh: SolidMesh = dataclasses.field(repr=False)
    displacements: np.ndarray = dataclasses.field(repr=False)
    """[load, node, axis]"""

    @property
    def unknowns(self) -> int:
        return self.mesh.nodes.size

    def field(self, tension: float, bending: float) -> SolidField:
        """The displacements and stresses under these gross stresses, in MPa."""
        displacements = np.tensordot([tension, bending], self.displacements, 1)
        return SolidField(self.material, self.mesh.nodes, self.mesh.cells, displacements)
