"""Solve K u = f on a plate. What recurs from step to step is factorised once, and condensed onto the rest."""

import numpy as np
from scipy.sparse import coo_array, csc_array

from ...meshing.plane.mesher import PlateMesh
from ..linalg.cholesky import factorise, schur_complement
from .restraint import Restraint
from .triangles import Elasticity, Space, stiffness

_ROWS, _COLUMNS = np.tril_indices(18)


def _lower(values: np.ndarray, row: np.ndarray, column: np.ndarray, size: int) -> csc_array:
    """The lower triangle of a symmetric matrix, summed from one of each pair of entries. Index -1 is left out."""
    row, column = np.maximum(row, column), np.minimum(row, column)
    if not (kept := column >= 0).all():
        values, row, column = values[kept], row[kept], column[kept]
    # Passing through rows leaves each column sorted, in linear time.
    matrix = coo_array((values, (row, column)), shape=(size, size))
    matrix.has_canonical_format = True  # sum the duplicates only once they lie side by side
    lower = matrix.tocsr().tocsc()
    lower.sum_duplicates()
    return lower


class _Elements:
    """Element matrices without the two unknowns inside each, which no other element shares."""

    def __init__(self, z: np.ndarray, law: Elasticity) -> None:
        whole = stiffness(z, law)
        self.flexibility = np.linalg.inv(whole[:, 18:, 18:])
        self.response = self.flexibility @ whole[:, 18:, :18]
        self.matrices = whole[:, :18, :18] - whole[:, :18, 18:] @ self.response

    def entries(self, numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self.matrices[:, _ROWS, _COLUMNS].ravel(), numbers[:, _ROWS].ravel(), numbers[:, _COLUMNS].ravel()

    def pass_on(self, forces: np.ndarray, held: np.ndarray, unknowns: np.ndarray) -> None:
        """Add to `forces` what prescribed displacements and the inner unknowns' own forces put on the others."""
        outer, inner = unknowns[:, :18], unknowns[:, 18:]
        if held.any() or forces[inner].any():
            np.subtract.at(forces, outer, self.matrices @ held[outer] + self.response.swapaxes(1, 2) @ forces[inner])

    def recover(self, u: np.ndarray, forces: np.ndarray, unknowns: np.ndarray) -> None:
        u[unknowns[:, 18:]] = self.flexibility @ forces[unknowns[:, 18:]] - self.response @ u[unknowns[:, :18]]


def _turned(vectors: np.ndarray, turn: complex) -> np.ndarray:
    """Columns of x and y components, turned anticlockwise."""
    pairs = vectors.reshape(-1, 2, vectors.shape[1])
    return vectors if turn == 1 else ([[turn.real, -turn.imag], [turn.imag, turn.real]] @ pairs).reshape(vectors.shape)


class _Substructure:
    """Elements that come back at every step, with their stiffness as felt at the gates that they share with the rest.

    Steps number their unknowns afresh, so each is remembered by a place in the elements' own table.
    """

    def __init__(self, elements: _Elements, unknowns: np.ndarray, shared: np.ndarray, free: np.ndarray) -> None:
        self.elements = elements
        own, self.places, local = np.unique(unknowns, return_index=True, return_inverse=True)
        self.local, solved = local.reshape(unknowns.shape), free[own]
        solved[self.local[:, 18:]] = False
        self.inner, self.gates = np.flatnonzero(solved & ~shared[own]), np.flatnonzero(solved & shared[own])
        numbers, count = np.full(len(own), -1, np.int32), len(self.inner)
        numbers[np.append(self.inner, self.gates)] = np.arange(count + len(self.gates))
        lower = _lower(*elements.entries(numbers[self.local]), count + len(self.gates))
        self.solve, self.coupling = factorise(lower[:count, :count]), lower[count:, :count].tocsr()
        self.stiffness = schur_complement(lower, count)
        self.triangle = np.tril_indices(len(self.gates))

    def entries(self, numbers: np.ndarray, turn: complex) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        stiffness, gates = self.stiffness, numbers.ravel()[self.places[self.gates]]
        if turn != 1:
            stiffness = _turned(_turned(stiffness, turn).T, turn)
        return stiffness[self.triangle], gates[self.triangle[0]], gates[self.triangle[1]]

    def pass_on(self, forces: np.ndarray, held: np.ndarray, unknowns: np.ndarray, turn: complex) -> None:
        own = unknowns.ravel()[self.places]
        local = _turned(forces[own], turn.conjugate())
        self.elements.pass_on(local, held[own], self.local)
        if local[self.inner].any():
            local[self.gates] -= self.coupling @ self.solve(local[self.inner])
        forces[own] = _turned(local, turn)

    def recover(self, u: np.ndarray, forces: np.ndarray, unknowns: np.ndarray, turn: complex) -> None:
        own = unknowns.ravel()[self.places]
        local, on_local = _turned(u[own], turn.conjugate()), _turned(forces[own], turn.conjugate())
        local[self.inner] = self.solve(on_local[self.inner] - self.coupling.T @ local[self.gates])
        self.elements.recover(local, on_local, self.local)
        u[own] = _turned(local, turn)


class Equilibrium:
    def __init__(self, law: Elasticity) -> None:
        self.law = law
        self._kept: dict[object, _Substructure] = {}

    def solve(self, space: Space, forces: np.ndarray, held: np.ndarray, restraint: Restraint) -> np.ndarray:
        """A column of displacements for each of `forces`. `held` has those that the supports prescribe."""
        mesh, unknowns = space.mesh, (2 * space.knots[:, :, None] + [0, 1]).reshape(-1, 20)
        recurring = _recurring(mesh)
        fresh = np.ones(len(mesh.elements), bool)
        for _, chosen, _ in recurring:
            fresh[chosen] = False
        free, shared = np.ones(len(forces), bool), np.zeros(len(forces), bool)
        shared[unknowns[fresh, :18]] = True
        # The pins must be the same at every step that shares the far field, and so are chosen in it.
        pinned = mesh.elements[recurring[0][1]] if recurring else mesh.elements
        free[restraint.fixed] = free[restraint.pins(pinned[:, :3].ravel())] = False
        self._kept = {key: self._kept[key] for key, _, _ in recurring if key in self._kept}
        for key, chosen, turn in recurring:
            if key not in self._kept:
                elements = _Elements(mesh.z[mesh.elements[chosen]] / turn, self.law)
                self._kept[key] = _Substructure(elements, unknowns[chosen], shared, free)

        solved = np.flatnonzero(shared & free)
        numbers = np.full(len(free), -1, np.int32)
        numbers[solved] = np.arange(len(solved))
        forces, u, rest = forces.copy(), held.copy(), _Elements(mesh.z[mesh.elements[fresh]], self.law)
        rest.pass_on(forces, held, unknowns[fresh])
        entries = [rest.entries(numbers[unknowns[fresh]])]
        for key, chosen, turn in recurring:
            self._kept[key].pass_on(forces, held, unknowns[chosen], turn)
            entries.append(self._kept[key].entries(numbers[unknowns[chosen]], turn))
        values, row, column = map(np.concatenate, zip(*entries))
        u[solved] = factorise(_lower(values, row, column, len(solved)))(forces[solved])
        rest.recover(u, forces, unknowns[fresh])
        for key, chosen, turn in recurring:
            self._kept[key].recover(u, forces, unknowns[chosen], turn)
        return u


def _recurring(mesh: PlateMesh) -> list[tuple[object, slice, complex]]:
    """The far field, then the rosettes: what each is known by, its elements, and how it is turned.

    In two dimensions a rosette's stiffness doesn't depend on its size, so one serves every tip and step.
    """
    if mesh.far is None:
        return []
    rosettes = [("rosette", slice(web.elements[0], web.elements[-1] + 1), web.rosette.direction) for web in mesh.webs]
    return [(mesh.far, slice(len(mesh.far.skeleton.triangles)), 1), *rosettes]
