"""Assemble and solve K u = f on a plate. What recurs from step to step is kept, as substructures."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...meshing.plane.plate_mesh import PlateMesh
from ...model.material import is_orthotropic
from ..linalg.assembly import assemble_lower_triangle, concatenate_entries, equation_numbers
from ..sections import Sections
from .condensation import CondensedElements
from .restraint import Restraint
from .space import DisplacementSpace, unknowns_of
from .substructure import Substructure

LOADINGS_AT_ONCE = 64
"""More are solved no faster, and take more memory."""


class _RecurringPatch(NamedTuple):
    """Elements that a substructure stands for. Patches with the same `key` share one."""

    key: Hashable
    elements: slice
    rotation: complex


@dataclass(frozen=True)
class FactorisedPlate:
    """One mesh's stiffness: the new elements, the substructures with their unknowns and rotations, and their sum."""

    new_elements: CondensedElements
    new_unknowns: np.ndarray
    substructures: list[tuple[Substructure, np.ndarray, complex]]
    free: np.ndarray
    solved: np.ndarray
    """The unknowns of the global system."""
    solve_shared: Callable[[np.ndarray, np.ndarray], np.ndarray]
    shared_compliance: Callable[[sparse.csr_array], np.ndarray]

    def solve(self, forces: np.ndarray, prescribed: np.ndarray) -> np.ndarray:
        """Displacements [unknown, loading], for forces and prescribed displacements of that shape."""
        offsets = prescribed[self.solved]
        u = np.where(self.free[:, None], 0.0, prescribed)
        forces = forces.copy()
        self.new_elements.condense_forces(forces, u, self.new_unknowns)
        for substructure, unknowns, rotation in self.substructures:
            substructure.condense_forces(forces, u, unknowns, rotation)

        u[self.solved] = self.solve_shared(forces[self.solved], offsets)
        self.new_elements.recover_displacements(u, forces, self.new_unknowns)
        for substructure, unknowns, rotation in self.substructures:
            substructure.recover_displacements(u, forces, unknowns, rotation)
        return u

    def compliance(self, movements: sparse.csr_array) -> np.ndarray:
        """B K⁻¹ Bᵀ, where each row of B is a movement: a weighted sum of unknowns on elements' edges."""
        if not self.substructures:
            return self.shared_compliance(movements[:, self.solved])
        blocks = []
        for first in range(0, movements.shape[0], LOADINGS_AT_ONCE):
            forces = movements[first : first + LOADINGS_AT_ONCE].toarray().T
            blocks.append(movements @ self.solve(forces, np.zeros(forces.shape)))
        return np.hstack(blocks)


class EquilibriumSolver:
    """Solves one plate's meshes in turn, as its cracks grow."""

    def __init__(self, sections: Sections) -> None:
        self.sections = sections
        self._substructures: dict[Hashable, Substructure] = {}

    def factorise(self, space: DisplacementSpace, restraint: Restraint) -> FactorisedPlate:
        """The plate on this mesh, ready for any number of loadings."""
        mesh = space.mesh
        unknowns = unknowns_of(space.element_nodes).reshape(len(mesh.elements), -1)
        patches = _recurring_patches(mesh, self.sections)
        is_new = np.ones(len(mesh.elements), bool)
        for patch in patches:
            is_new[patch.elements] = False
        new_nodes = mesh.z[mesh.elements[is_new]]
        new_elements = CondensedElements(new_nodes, space.element, self.sections, mesh.regions[is_new])
        new_unknowns = unknowns[is_new]

        # The global system has the free unknowns on the edges of the new elements, and all that are tied together.
        shared = np.zeros(2 * len(space.z), bool)
        shared[new_unknowns[:, new_elements.edge]] = True
        shared[restraint.constraints.tied] = True
        free = _free_unknowns(space, restraint, patches)
        solved = np.flatnonzero(shared & free)
        equations = equation_numbers(solved, len(free))
        self._update_substructures(space, patches, unknowns, shared, free)

        placed = [(self._substructures[key], unknowns[elements], rotation) for key, elements, rotation in patches]
        entries = [new_elements.matrix_entries(equations[new_unknowns])]
        entries += [kept.matrix_entries(equations[own], rotation) for kept, own, rotation in placed]
        stiffness = assemble_lower_triangle(concatenate_entries(entries), len(solved))
        solve_shared = restraint.constraints.factorise(stiffness, equations)
        compliance = partial(restraint.constraints.compliance, stiffness, equations)
        return FactorisedPlate(new_elements, new_unknowns, placed, free, solved, solve_shared, compliance)

    def _update_substructures(
        self,
        space: DisplacementSpace,
        patches: list[_RecurringPatch],
        unknowns: np.ndarray,
        shared: np.ndarray,
        free: np.ndarray,
    ) -> None:
        """Drop the substructures that this mesh doesn't use, and build those that are missing."""
        in_use = {patch.key for patch in patches}
        self._substructures = {key: kept for key, kept in self._substructures.items() if key in in_use}
        for key, elements, rotation in patches:
            if key not in self._substructures:
                nodes = space.mesh.z[space.mesh.elements[elements]] / rotation
                condensed = CondensedElements(nodes, space.element, self.sections, space.mesh.regions[elements])
                self._substructures[key] = Substructure(condensed, unknowns[elements], shared, free)


def _recurring_patches(mesh: PlateMesh, sections: Sections) -> list[_RecurringPatch]:
    """The far field, then the rosettes. A mesh with no far field has none.

    In two dimensions a rosette's stiffness doesn't depend on its size, so one serves all that have its proportions
    and lie in the same regions. An orthotropic one's changes as it turns, so it is not kept.
    """
    if mesh.far_field is None:
        return []
    patches = [_RecurringPatch(mesh.far_field, slice(len(mesh.far_field.linear_mesh.triangles)), rotation=1)]
    for rosette_mesh in mesh.rosettes:
        if any(is_orthotropic(sections[region].material) for region in rosette_mesh.regions):
            continue
        elements = slice(rosette_mesh.elements[0], rosette_mesh.elements[-1] + 1)
        rosette = rosette_mesh.rosette
        patches.append(_RecurringPatch((rosette.pattern, rosette_mesh.regions), elements, rosette.direction))
    return patches


def _free_unknowns(space: DisplacementSpace, restraint: Restraint, patches: list[_RecurringPatch]) -> np.ndarray:
    """A mask of the unknowns that are fixed neither by a support nor as a datum against rigid motion."""
    candidates = space.mesh.elements
    if patches:
        # The datum must be the same at every step that shares the far field, and so is chosen in it.
        far_field = patches[0]
        candidates = candidates[far_field.elements]
    corners = candidates[:, :3].ravel()
    free = np.ones(2 * len(space.z), bool)
    free[restraint.constraints.fixed] = False
    free[restraint.datum_unknowns(corners)] = False
    return free
