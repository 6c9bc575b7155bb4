"""A substructure: elements that are factorised once, and condensed onto the unknowns that they share with the rest."""

import numpy as np

from ..linalg.assembly import MatrixEntries, assemble_lower_triangle, equation_numbers
from ..linalg.cholesky import factorise, schur_complement
from .condensation import CondensedElements


class Substructure:
    """Elements that come back at every step of growth, perhaps rotated.

    Each mesh numbers its unknowns afresh, so the substructure has numbers of its own. Its methods take the present
    mesh's `unknowns` [element, unknown], and the `rotation` from its own frame to the mesh's, as a unit complex number.
    """

    def __init__(self, elements: CondensedElements, unknowns: np.ndarray, shared: np.ndarray, free: np.ndarray) -> None:
        """`shared` and `free` mark the mesh's unknowns that other elements use, and those that are not fixed."""
        self._elements = elements
        in_mesh, self._first_use, local_unknowns = np.unique(unknowns, return_index=True, return_inverse=True)
        self._local_unknowns = local_unknowns.reshape(unknowns.shape)

        solved = free[in_mesh]
        solved[self._local_unknowns[:, elements.inside]] = False
        self._inner = np.flatnonzero(solved & ~shared[in_mesh])
        self._interface = np.flatnonzero(solved & shared[in_mesh])

        order = np.append(self._inner, self._interface)
        equations = equation_numbers(order, len(in_mesh))
        lower = assemble_lower_triangle(elements.matrix_entries(equations[self._local_unknowns]), len(order))
        split = len(self._inner)
        self._solve_inner = factorise(lower[:split, :split])
        self._coupling = lower[split:, :split].tocsr()
        self._interface_stiffness = schur_complement(lower, split)
        self._rows, self._columns = np.tril_indices(len(self._interface))

    def matrix_entries(self, equations: np.ndarray, rotation: complex) -> MatrixEntries:
        """The terms to assemble, where `equations` has the equation number of each element's unknowns."""
        stiffness = self._interface_stiffness
        if rotation != 1:
            stiffness = _rotate(_rotate(stiffness, rotation).T, rotation)
        interface = equations.ravel()[self._first_use[self._interface]]
        return MatrixEntries(stiffness[self._rows, self._columns], interface[self._rows], interface[self._columns])

    def condense_forces(
        self, forces: np.ndarray, prescribed: np.ndarray, unknowns: np.ndarray, rotation: complex
    ) -> None:
        """Add to `forces` what the prescribed displacements and the forces on the inner unknowns put on the others."""
        in_mesh = unknowns.ravel()[self._first_use]
        local_forces = _rotate(forces[in_mesh], rotation.conjugate())
        self._elements.condense_forces(local_forces, prescribed[in_mesh], self._local_unknowns)
        if local_forces[self._inner].any():
            local_forces[self._interface] -= self._coupling @ self._solve_inner(local_forces[self._inner])
        forces[in_mesh] = _rotate(local_forces, rotation)

    def recover_displacements(self, u: np.ndarray, forces: np.ndarray, unknowns: np.ndarray, rotation: complex) -> None:
        """Fill in `u` within the substructure, from its values on the interface."""
        in_mesh = unknowns.ravel()[self._first_use]
        local_u = _rotate(u[in_mesh], rotation.conjugate())
        local_forces = _rotate(forces[in_mesh], rotation.conjugate())
        inner_forces = local_forces[self._inner] - self._coupling.T @ local_u[self._interface]
        local_u[self._inner] = self._solve_inner(inner_forces)
        self._elements.recover_displacements(local_u, local_forces, self._local_unknowns)
        u[in_mesh] = _rotate(local_u, rotation)


def _rotate(vectors: np.ndarray, rotation: complex) -> np.ndarray:
    """Columns of alternating x and y components, rotated anticlockwise."""
    if rotation == 1:
        return vectors
    cos, sin = rotation.real, rotation.imag
    pairs = vectors.reshape(-1, 2, vectors.shape[1])
    return ([[cos, -sin], [sin, cos]] @ pairs).reshape(vectors.shape)
