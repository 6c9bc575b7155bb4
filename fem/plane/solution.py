"""A solved plate: K at its tips, and its fields."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...meshing.plane.interior import xy
from ...meshing.plane.mesher import PlateMesh
from ...model.geometry.layout import End, Layout
from ...model.geometry.segments import cross
from ..sif.tip import Intensity
from .loading import Loading
from .restraint import Restraint
from .triangles import Elasticity, Points, Space


@dataclass(frozen=True)
class PlateSolution:
    layout: Layout
    space: Space
    restraint: Restraint
    law: Elasticity
    loading: Loading
    u: np.ndarray
    plane: str
    tips: dict[End, Intensity]
    steady: dict[End, Intensity]
    """The part of `tips` that comes from steady loads; empty if there are none."""
    warnings: dict[str, str] = field(default_factory=dict)
    """What a comparison with other meshes found, by topic."""
    cell_type = "triangle6"

    @property
    def mesh(self) -> PlateMesh:
        return self.space.mesh

    @property
    def unknowns(self) -> int:
        return 2 * len(self.u)

    @property
    def noise(self) -> float:
        """The K that rounding alone can give, in MPa√m."""
        return float(1e-10 * self.law.E * np.abs(self.u).max() / np.sqrt(np.abs(self.mesh.z - self.mesh.z[0]).max()))

    @property
    def nodes(self) -> np.ndarray:
        return xy(self.mesh.z)

    @property
    def elements(self) -> np.ndarray:
        return self.mesh.elements

    @property
    def displacements(self) -> np.ndarray:
        return xy(self.space.at_nodes(self.u))

    @cached_property
    def stress(self) -> np.ndarray:
        """Averaged at the nodes. A tip, where it is infinite, takes its neighbours' value."""
        z, elements = self.mesh.z, self.mesh.elements
        swelling = self.law.expansion * self.loading.temperature(z[elements])
        local = self.law.stress(*Points(z[elements], None).derivatives(self.u[self.space.knots]), swelling)
        for web in self.mesh.webs:
            core = web.elements[-web.rosette.sectors :]
            local[:, core, 0] = local[:, core, 3]
        count = np.bincount(elements.ravel())
        return np.transpose([np.bincount(elements.ravel(), component.ravel()) / count for component in local])

    @property
    def von_mises(self) -> np.ndarray:
        xx, yy, shear = self.stress.T
        zz, material = np.zeros_like(xx), self.loading.material
        if self.plane == "strain":
            swelling = (material.expansion or 0.0) * self.loading.temperature(self.mesh.z)
            zz = material.nu * (xx + yy) - material.E * swelling
        return np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * shear**2)

    def stress_at(self, points: Any) -> np.ndarray:
        """xx, yy and xy at each row [x, y], interpolated in the element that holds it or is nearest."""
        corners = self.mesh.z[self.mesh.elements[:, :3]]
        rows = []
        for z in np.atleast_2d(points) @ [1, 1j]:
            shares = cross(corners[:, [1, 2, 0]] - z, corners[:, [2, 0, 1]] - z)
            shares /= shares.sum(axis=1)[:, None]
            element = int(np.argmax(shares.min(axis=1)))
            L = shares[element]
            rows.append(np.r_[L * (2 * L - 1), 4 * L * L[[1, 2, 0]]] @ self.stress[self.mesh.elements[element]])
        return np.array(rows)
