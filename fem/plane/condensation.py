"""Static condensation of the node inside each triangle, which no other element shares."""

import numpy as np

from ..elasticity import PlaneElasticity
from ..linalg.assembly import MatrixEntries
from .element import EDGE_UNKNOWNS
from .stiffness import element_stiffness

EDGE = slice(None, EDGE_UNKNOWNS)
INSIDE = slice(EDGE_UNKNOWNS, None)
_ROWS, _COLUMNS = np.tril_indices(EDGE_UNKNOWNS)


class CondensedElements:
    """Element matrices on the unknowns of the edges alone, for elements whose six nodes are at `nodes`.

    In each method, `unknowns` has a row for each element. Forces and displacements have a column for each loading.
    """

    def __init__(self, nodes: np.ndarray, elasticity: PlaneElasticity) -> None:
        stiffness = element_stiffness(nodes, elasticity)
        self._flexibility = np.linalg.inv(stiffness[:, INSIDE, INSIDE])
        self._coupling = self._flexibility @ stiffness[:, INSIDE, EDGE]
        self._matrices = stiffness[:, EDGE, EDGE] - stiffness[:, EDGE, INSIDE] @ self._coupling

    def matrix_entries(self, equations: np.ndarray) -> MatrixEntries:
        """The terms to assemble, where `equations` has the equation number of each element's unknowns."""
        values = self._matrices[:, _ROWS, _COLUMNS]
        return MatrixEntries(values.ravel(), equations[:, _ROWS].ravel(), equations[:, _COLUMNS].ravel())

    def condense_forces(self, forces: np.ndarray, prescribed: np.ndarray, unknowns: np.ndarray) -> None:
        """Add to `forces` what the prescribed displacements and the forces inside the elements put on their edges."""
        edge, inside = unknowns[:, EDGE], unknowns[:, INSIDE]
        if prescribed.any() or forces[inside].any():
            reactions = self._matrices @ prescribed[edge] + self._coupling.mT @ forces[inside]
            np.subtract.at(forces, edge, reactions)

    def recover_displacements(self, u: np.ndarray, forces: np.ndarray, unknowns: np.ndarray) -> None:
        """Fill in `u` inside the elements, from its values on their edges."""
        edge, inside = unknowns[:, EDGE], unknowns[:, INSIDE]
        u[inside] = self._flexibility @ forces[inside] - self._coupling @ u[edge]
