"""The displacements and stresses of a 3D solution, in the form that result files take."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.material import Material
from ..elasticity import stress_tensor
from .elements import BRICK_NODES, gauss_rule, map_cells

# Where VTK's 27 nodes lie in a brick's 3 by 3 by 3 grid, as numbers in base 3: corners, edges, faces, middle.
_VTK_ORDER = [
    int(digits, 3)
    for group in (
        "000 200 220 020 002 202 222 022",
        "100 210 120 010 102 212 122 012 001 201 221 021",
        "011 211 101 121 110 112 111",
    )
    for digits in group.split()
]
# Where xx, yy, zz, xy, yz and xz lie in a tensor.
_TENSOR_ROWS = [0, 1, 2, 0, 1, 0]
_TENSOR_COLUMNS = [0, 1, 2, 1, 2, 2]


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
        """A row of nodes for each brick, in VTK's order."""
        return self.cells.reshape(-1, BRICK_NODES)[:, _VTK_ORDER]

    @cached_property
    def stress(self) -> np.ndarray:
        """A row of xx, yy, zz, xy, yz and xz for each node, averaged over its bricks."""
        cells = self.cells.reshape(-1, BRICK_NODES)
        grad_u = self.displacements[cells[:, None]].mT @ map_cells(self.nodes, cells).gradients
        at_points = stress_tensor(self.material, grad_u)[..., _TENSOR_ROWS, _TENSOR_COLUMNS]
        total = np.zeros((len(self.nodes), 6))
        np.add.at(total, cells, _gauss_points_to_nodes() @ at_points)
        return total / np.bincount(cells.ravel())[:, None]

    @property
    def von_mises(self) -> np.ndarray:
        """The equivalent stress at each node."""
        normal, shear = self.stress[:, :3], self.stress[:, 3:]
        differences = normal - np.roll(normal, 1, axis=1)
        return np.sqrt((differences**2 / 2 + 3 * shear**2).sum(axis=1))


def _gauss_points_to_nodes() -> np.ndarray:
    """The matrix [node, point] that fits a trilinear function to a brick's Gauss points, by least squares."""
    linear = np.array([[1, 0], [0.5, 0.5], [0, 1]])
    trilinear = np.kron(linear, np.kron(linear, linear))
    return trilinear @ np.linalg.pinv(gauss_rule(3).values @ trilinear)
