"""Take nine-node quadrilaterals from gmsh."""

from types import ModuleType
from typing import NamedTuple

import numpy as np

NINE_NODE_OPTIONS = {"Mesh.ElementOrder": 2, "Mesh.SecondOrderLinear": 1, "Mesh.SecondOrderIncomplete": 0}

_GMSH_QUADRILATERAL_9 = 10  # the element type
_GMSH_NODES_AS_GRID = [[0, 7, 3], [4, 8, 6], [1, 5, 2]]


class QuadrilateralMesh(NamedTuple):
    nodes: np.ndarray
    cells: np.ndarray
    """A 3 by 3 grid of node numbers for each element."""


def read_quadrilaterals(gmsh: ModuleType) -> tuple[QuadrilateralMesh, np.ndarray]:
    """The current model's mesh, and gmsh's tag for each of its nodes, in rising order."""
    all_tags, coordinates, _ = gmsh.model.mesh.getNodes()
    cell_tags = gmsh.model.mesh.getElementsByType(_GMSH_QUADRILATERAL_9)[1].reshape(-1, 9)
    tags, cells = np.unique(cell_tags[:, _GMSH_NODES_AS_GRID], return_inverse=True)
    rows = np.argsort(all_tags)[np.searchsorted(np.sort(all_tags), tags)]
    return QuadrilateralMesh(coordinates.reshape(-1, 3)[rows, :2], cells), tags
