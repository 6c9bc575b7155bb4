"""A 3D solution in the form that result files take."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.material import Material
from .elements import hooke, map_cells, reference

# Where VTK's 27 nodes lie in a brick's 3 by 3 by 3 grid, as numbers in base 3: corners, edges, faces, middle.
_VTK_ORDER = [
    int(place, 3)
    for group in (
        "000 200 220 020 002 202 222 022",
        "100 210 120 010 102 212 122 012 001 201 221 021",
        "011 211 101 121 110 112 111",
    )
    for place in group.split()
]


@dataclass(frozen=True)
class SolidField:
    """The modelled quarter, x ≥ 0 and z ≥ 0. The crack lies in z = 0, and the loads act along z."""

    material: Material
    nodes: np.ndarray
    cells: np.ndarray
    displacements: np.ndarray
    cell_type = "hexahedron27"

    @property
    def elements(self) -> np.ndarray:
        return self.cells.reshape(-1, 27)[:, _VTK_ORDER]

    @cached_property
    def stress(self) -> np.ndarray:
        """xx, yy, zz, xy, yz, xz: a trilinear fit to each brick's Gauss points, averaged at the nodes."""
        cells = self.cells.reshape(-1, 27)
        gradients, _ = map_cells(self.nodes, cells)
        at_points = hooke(self.material, self.displacements[cells[:, None]].mT @ gradients)
        line = np.array([[1, 0], [0.5, 0.5], [0, 1]])
        trilinear = np.kron(line, np.kron(line, line))
        fit = trilinear @ np.linalg.pinv(reference(3)[0] @ trilinear)
        total = np.zeros((len(self.nodes), 6))
        np.add.at(total, cells, fit @ at_points[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]])
        return total / np.bincount(cells.ravel())[:, None]

    @property
    def von_mises(self) -> np.ndarray:
        normal, shear = self.stress[:, :3], self.stress[:, 3:]
        return np.sqrt(((normal - np.roll(normal, 1, axis=1)) ** 2 / 2 + 3 * shear**2).sum(axis=1))
