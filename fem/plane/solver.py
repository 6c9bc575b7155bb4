"""Solve a cracked plate: mesh, supports, loads, displacements, and K at each tip."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...meshing.plane.mesher import PlateMesher
from ...model.bodies.plate import Plate
from ...model.contact.cases import states_as_written
from ...model.geometry.layout import CrackEnd, PlateLayout
from ...model.geometry.locations import locate
from ...model.load_cases import LoadStates
from ...model.loads import Load
from ...model.mesh import Mesh
from ...model.part import Part
from ..contact.solver import with_contact
from ..elasticity import OrthotropicElasticity, PlaneElasticity
from ..sections import Sections
from ..sif.tip import TipIntensity, tip_intensity
from .element import ELEMENTS
from .equilibrium import EquilibriumSolver, FactorisedPlate
from .loads.loading import Loading
from .restraint import Restraint, apply_supports
from .solution import PlateSolution
from .space import DisplacementSpace

LOCKING_NU = 0.8
"""Above this effective ν / (1 - ν), which is ν = 0.44, plane strain nearly keeps the volume and elements lock."""
LOCKING_REFINEMENT = 1.5
"""How much finer the mesh is then made. More removes more of the locking error, and takes longer."""
DISTORTION_AT_DEFAULT = 2.8
"""The most distortion at which the default mesh keeps an orthotropic K to 0.1%, by trial. Past it, it is refined."""
MOST_ORTHOTROPIC_REFINEMENT = 4.0
"""For the sake of time. Beyond it the two methods part, and so give a warning."""


class PlateSolver:
    """Solves one part, with its cracks as each layout has them. A load case costs one more right-hand side.

    Attributes:
        states: the load states that are wanted: by default, that of the loads as written.
        loading: all the part's loads, as written.
        case_loadings: those of each load case.
    """

    def __init__(
        self, part: Part, refine: float = 1.0, states: LoadStates | None = None, mesh: Mesh | None = None
    ) -> None:
        """`mesh` stands in for the part's own."""
        mesh = mesh or part.mesh
        self.element = ELEMENTS[mesh.element]
        self.sections = Sections.of(part)
        self.part = part = part.expanded
        self.refine = refine
        assert isinstance(part.body, Plate)
        self.plate = part.body
        self.elasticity = PlaneElasticity.of(part.material, self.plate.plane)
        self.states = states or states_as_written(part)
        self._locations = {id(load): where for load, where in zip(part.loads, part.layout.loads)}
        self.loading = self._loading_of(part.loads)
        self.case_loadings = [self._loading_of(case.loads) for case in self.states.cases.cases]
        extra_refinement = max(_refinement_for(section.elasticity) for section in self.sections)
        self.mesher = PlateMesher(refine * extra_refinement * self.element.refine, mesh)
        self._equilibrium = EquilibriumSolver(self.sections)
        self._is_touching = False

    def solve(self, layout: PlateLayout, stride: float = 0.0) -> PlateSolution:
        """The solution for the loads as written. `stride` is how far the tips are expected to move at each step."""
        layout = layout.whole
        if self._is_touching:  # contact's compliance is found much sooner on a mesh with no far field
            stride = 0.0
        space = DisplacementSpace(self.mesher.mesh(self._with_pin_cases(layout), stride), self.element)
        restraint = apply_supports(space, layout, self.part.supports)
        forces = self._nodal_forces(space, restraint)
        plate = self._equilibrium.factorise(space, restraint)
        u = self._displacements(plate, restraint, forces)
        linear = PlateSolution(
            layout=layout,
            space=space,
            restraint=restraint,
            elasticity=self.elasticity,
            plane=self.plate.plane,
            loading=self.loading,
            cases=self.states.cases,
            case_loadings=self.case_loadings,
            case_forces=forces,
            case_u=u,
            case_tips=[self._k_at_tips(space, *case) for case in zip(u, self.case_loadings)],
            factors=np.ones(len(self.states.cases.channels)),
        )
        if not self.part.has_contact:
            return linear
        solution = with_contact(linear, plate, self.part.contact)
        self._is_touching = bool(solution.contact and solution.contact.case_pressures.any())
        return solution

    def _loading_of(self, loads: tuple[Load, ...]) -> Loading:
        paths = [crack.points for crack in self.part.layout.cracks]
        places = tuple(self._locations.get(id(load)) or locate(load, self.plate.shape(), paths) for load in loads)
        return Loading(loads, places, self.sections, self.plate.thickness)

    def _with_pin_cases(self, layout: PlateLayout) -> PlateLayout:
        """The mesh needs a node wherever a pin's bearing ends, in each direction that its force takes."""
        if not self.states.cases.has_turning_pins:
            return layout
        return replace(layout, loads=tuple(place for loading in self.case_loadings for place in loading.places))

    def _nodal_forces(self, space: DisplacementSpace, restraint: Restraint) -> np.ndarray:
        """The force on each [load case, unknown]."""
        external = np.array([loading.external_forces(space) for loading in self.case_loadings])
        for weights, name in self._states_to_balance():
            restraint.check_balance(external, space, self.plate.thickness, weights, name)
        internal = np.array([loading.self_balanced_forces(space, self.elasticity) for loading in self.case_loadings])
        return restraint.balanced(external) + internal.view(float)

    def _states_to_balance(self) -> Iterator[tuple[np.ndarray, str]]:
        """The weights of each, and its name for a message."""
        cases = self.states.cases
        if len(cases.channels) <= 1 or len(self.states.factors) == 1:
            yield cases.weights(np.ones((1, len(cases.channels))))[0], "loads"
        else:
            for factors, weights in zip(self.states.factors, self.states.weights):
                at = ", ".join(f"{name} = {factor:g}" for name, factor in zip(cases.channels, factors))
                yield weights, f"loads at {at}"
        if cases.has_steady_loads:
            yield self.states.steady_weights, "steady loads"

    def _displacements(self, plate: FactorisedPlate, restraint: Restraint, forces: np.ndarray) -> np.ndarray:
        """Complex displacements [load case, node]. Those that the supports prescribe go with their channels."""
        prescribed = restraint.constraints.prescribed(self.states.cases.channels, forces.T.shape)
        u = plate.solve(forces.T, prescribed)
        u = restraint.without_rigid_motion(u)
        return np.ascontiguousarray(u.T).view(complex)

    def _k_at_tips(self, space: DisplacementSpace, u: np.ndarray, loading: Loading) -> dict[CrackEnd, TipIntensity]:
        return {
            rosette_mesh.rosette.tip: tip_intensity(space, rosette_mesh, u, loading)
            for rosette_mesh in space.mesh.rosettes
        }


def _refinement_for(elasticity: PlaneElasticity) -> float:
    """How much finer a mesh must be for this material than for an ordinary one."""
    if isinstance(elasticity, OrthotropicElasticity):
        return min(max(elasticity.orthotropy.distortion / DISTORTION_AT_DEFAULT, 1.0), MOST_ORTHOTROPIC_REFINEMENT)
    return LOCKING_REFINEMENT if elasticity.nu > LOCKING_NU else 1.0


def solve_plate(part: Part, refine: float = 1.0) -> PlateSolution:
    """Solve a part once, with its cracks as they were given."""
    return PlateSolver(part, refine).solve(part.layout)
