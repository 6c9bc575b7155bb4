"""Static condensation of the node inside a cubic triangle, which no other element shares. A quadratic one has none."""

import numpy as np

from ..linalg.assembly import MatrixEntries
from ..sections import Sections
from .element import Element
from .stiffness import plate_stiffness


class CondensedElements:
    """Element matrices on the unknowns of the edges alone, for elements whose six nodes are at `nodes`.

    In each method, `unknowns` has a row for each element. Forces and displacements have a column for each loading.
    """

    def __init__(self, nodes: np.ndarray, element: Element, sections: Sections, regions: np.ndarray) -> None:
        self.edge = edge = element.edge_unknowns
        self.inside = inside = element.inside_unknowns
        stiffness = plate_stiffness(nodes, element, sections, regions)
        self._flexibility = np.linalg.inv(stiffness[:, inside, inside])
        self._coupling = self._flexibility @ stiffness[:, inside, edge]
        self._matrices = stiffness[:, edge, edge] - stiffness[:, edge, inside] @ self._coupling

    def matrix_entries(self, equations: np.ndarray) -> MatrixEntries:
        """The terms to assemble, where `equations` has the equation number of each element's unknowns."""
        rows, columns = np.tril_indices(self._matrices.shape[1])
        values = self._matrices[:, rows, columns]
        return MatrixEntries(values.ravel(), equations[:, rows].ravel(), equations[:, columns].ravel())

    def condense_forces(self, forces: np.ndarray, prescribed: np.ndarray, unknowns: np.ndarray) -> None:
        """Add to `forces` what the prescribed displacements and the forces inside the elements put on their edges."""
        edge, inside = unknowns[:, self.edge], unknowns[:, self.inside]
        if prescribed.any() or forces[inside].any():
            reactions = self._matrices @ prescribed[edge] + self._coupling.mT @ forces[inside]
            np.subtract.at(forces, edge, reactions)

    def recover_displacements(self, u: np.ndarray, forces: np.ndarray, unknowns: np.ndarray) -> None:
        """Fill in `u` inside the elements, from its values on their edges."""
        edge, inside = unknowns[:, self.edge], unknowns[:, self.inside]
        u[inside] = self._flexibility @ forces[inside] - self._coupling @ u[edge]
