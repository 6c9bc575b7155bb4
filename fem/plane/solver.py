"""Solve a cracked plate: mesh, supports, loads, displacements, and K at each tip."""

from collections.abc import Callable

import numpy as np

from ...meshing.plane.mesher import PlateMesher
from ...model.bodies.plate import Plate
from ...model.geometry.layout import CrackEnd, PlateLayout
from ...model.loads import Load
from ...model.part import Part
from ..elasticity import PlaneElasticity
from ..sif.tip import TipIntensity, tip_intensity
from .equilibrium import EquilibriumSolver
from .loading import Loading
from .restraint import Restraint, apply_supports
from .solution import PlateSolution
from .space import CubicSpace

LOCKING_NU = 0.8
"""Above this effective ν / (1 - ν), which is ν = 0.44, plane strain nearly keeps the volume and elements lock."""
LOCKING_REFINEMENT = 1.5
"""How much finer the mesh is then made. More removes more of the locking error, and takes longer."""


class PlateSolver:
    """Solves one part, with its cracks as each layout has them.

    Attributes:
        loading: all the part's loads.
        steady: those of them that don't cycle.
    """

    def __init__(self, part: Part, refine: float = 1.0) -> None:
        self.part = part.expanded
        self.refine = refine
        assert isinstance(self.part.body, Plate)
        self.plate = self.part.body
        self.elasticity = PlaneElasticity.of(part.material, self.plate.plane)
        self.loading = self._select_loads(lambda load: True)
        self.steady_loading = self._select_loads(lambda load: load.is_steady)
        extra_refinement = LOCKING_REFINEMENT if self.elasticity.nu > LOCKING_NU else 1.0
        self.mesher = PlateMesher(refine * extra_refinement)
        self._equilibrium = EquilibriumSolver(self.elasticity)

    def solve(self, layout: PlateLayout, stride: float = 0.0) -> PlateSolution:
        """`stride` is how far the tips are expected to move at each step from now on."""
        mesh = self.mesher.mesh(layout, stride)
        space = CubicSpace(mesh)
        restraint = apply_supports(space, layout, self.part.supports)
        forces = [self._nodal_forces(space, restraint, self.loading, "loads")]
        if self.steady_loading.loads:
            forces.append(self._nodal_forces(space, restraint, self.steady_loading, "steady loads"))
        u = self._displacements(space, restraint, forces)
        tips = self._k_at_tips(space, u[0], self.loading)
        steady_tips = self._k_at_tips(space, u[1], self.steady_loading) if self.steady_loading.loads else {}
        return PlateSolution(
            layout, space, restraint, self.elasticity, self.loading, u[0], self.plate.plane, tips, steady_tips
        )

    def _select_loads(self, wanted: Callable[[Load], bool]) -> Loading:
        chosen = [index for index, load in enumerate(self.part.loads) if wanted(load)]
        loads = tuple(self.part.loads[index] for index in chosen)
        places = tuple(self.part.layout.loads[index] for index in chosen)
        return Loading(loads, places, self.part.material, self.plate.thickness)

    def _nodal_forces(self, space: CubicSpace, restraint: Restraint, loading: Loading, loads_name: str) -> np.ndarray:
        """The force on each unknown."""
        external = restraint.balance(loading.external_forces(space), space, self.plate.thickness, loads_name)
        return external + loading.self_balanced_forces(space, self.elasticity).view(float)

    def _displacements(self, space: CubicSpace, restraint: Restraint, forces: list[np.ndarray]) -> np.ndarray:
        """Complex displacements [loading, cubic node]. Those that the supports prescribe go with the first loading."""
        force_columns = np.transpose(forces)
        prescribed = np.zeros(force_columns.shape)
        prescribed[restraint.fixed, 0] = restraint.displacements
        u = self._equilibrium.solve(space, force_columns, prescribed, restraint)
        u = restraint.without_rigid_motion(u)
        return np.ascontiguousarray(u.T).view(complex)

    def _k_at_tips(self, space: CubicSpace, u: np.ndarray, loading: Loading) -> dict[CrackEnd, TipIntensity]:
        return {
            rosette_mesh.rosette.tip: tip_intensity(space, rosette_mesh, u, self.elasticity, loading)
            for rosette_mesh in space.mesh.rosettes
        }


def solve_plate(part: Part, refine: float = 1.0) -> PlateSolution:
    """Solve a part once, with its cracks as they were given."""
    return PlateSolver(part, refine).solve(part.layout)
