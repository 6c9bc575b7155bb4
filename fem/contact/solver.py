"""Add contact to a plate's linear solution, with no new factorisation of the plate."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ...meshing.plane.plate_mesh import RosetteMesh
from ...model.contact.cases import ContactCases
from ...model.contact.settings import Contact
from ...model.errors import AnalysisError
from ...model.geometry.layout import CrackEnd
from ...model.geometry.segments import format_point
from ..plane.equilibrium import FactorisedPlate
from ..plane.loads.loading import Loading
from ..plane.solution import ContactFields, PlateSolution
from ..sif.tip import TipIntensity, tip_intensity
from .active_set import ContactProblem, ContactState
from .points import RIGID, Pin, face_points, hole_points, joined
from .tips import TipContact, cancelling_exactly, face_nodes, with_face_forces

MAX_MOVEMENTS = 6000
"""Gaps and slips. Their compliance is a dense matrix, which is then 300 MB."""
NOTABLE_FRICTION = 0.01
"""Friction forces below this share of the normal ones don't matter, whichever way the loads came."""
PATH_DEPENDENT = (
    "Friction is solved as if each load state were reached from no load, with the faces' contact the same all the "
    "way. These loads come another way, and friction remembers that, so K_II and its range may be off. "
    "Compare with contact.friction = 0."
)


def with_contact(linear: PlateSolution, plate: FactorisedPlate, contact: Contact | None) -> PlateSolution:
    """The solution with its last load cases, which `linear` leaves empty, filled with what contact adds."""
    return _ContactSolver(linear, plate, contact).solution()


class _ContactSolver:
    """A pin's cosine pressure stays in the linear load cases, for statics. Contact takes it off again."""

    def __init__(self, linear: PlateSolution, plate: FactorisedPlate, contact: Contact | None) -> None:
        assert isinstance(linear.cases, ContactCases)
        self.linear, self.plate, self.cases = linear, plate, linear.cases
        self.space = space = linear.space
        self.friction = contact.friction if contact else 0.0
        self.pins = _pins_of(linear.loading)
        self.faces = face_points(space, space.mesh.faces if contact else space.mesh.faces[:, :0])
        self.holes = [hole_points(space, linear.layout.boundary, pin.centre) for pin in self.pins]
        self.points = joined([self.faces, *self.holes])
        parting = self.points.movements(len(space.z))
        slipping = self.faces.movements(len(space.z), 1j)
        self.movements = sparse.vstack([parting, slipping], format="csr") if self.friction else parting
        self.first_gaps = np.zeros(self.movements.shape[0])
        radial_gaps = np.repeat([pin.clearance / 2 for pin in self.pins], [len(hole) for hole in self.holes])
        self.first_gaps[len(self.faces) : len(self.points)] = radial_gaps

    def solution(self) -> PlateSolution:
        linear, count = self.linear, len(self.cases.solved_factors)
        weights = self.cases.weights(self.cases.solved_factors)
        cosines = np.einsum("sc,pcn->spn", weights, self._cosine_forces())
        without_cosines = -cosines.sum(axis=1).view(float)
        free_u = (weights @ linear.case_u).view(float) + self._displacements(without_cosines)
        pin_forces = cosines.sum(axis=2).view(float)
        states = [self._state(self.first_gaps + self.movements @ u, force) for u, force in zip(free_u, pin_forces)]

        on_points = np.array([np.r_[state.forces.real, state.forces.imag] for state in states])
        forces = on_points[:, : len(self.first_gaps)] @ self.movements + without_cosines
        forces = np.ascontiguousarray(forces)
        u = self._displacements(forces).view(complex)
        tips = [self._tips(*own) for own in zip(self.cases.solved_factors, states, u, forces.view(complex))]
        pressures = np.zeros(linear.case_u.shape)
        pressures[-count:] = [self._pressures(state) for state in states]
        is_smooth = all(self._at_tip(one, state).is_uniform for one in linear.mesh.rosettes for state in states)
        return replace(
            linear,
            case_forces=np.r_[linear.case_forces[:-count], forces],
            case_u=np.r_[linear.case_u[:-count], u],
            case_tips=linear.case_tips[:-count] + tips,
            contact=ContactFields(pressures, has_faces=bool(len(self.faces)), is_smooth=is_smooth),
            warnings=linear.warnings | self._warnings(states),
        )

    def _cosine_forces(self) -> np.ndarray:
        """Those that stand for the pins, [pin, load case, node]."""
        forces = np.zeros((len(self.pins), *self.linear.case_u.shape), complex)
        for index, pin in enumerate(self.pins):
            for case, loading in enumerate(self.linear.case_loadings):
                pairs = zip(loading.loads, loading.places)
                own = [(load, where) for load, where in pairs if load.pin is not None and where.point == pin.centre]
                if own:
                    loads, places = zip(*own)
                    forces[index, case] = replace(loading, loads=loads, places=places).external_forces(self.space)
        return forces

    def _displacements(self, forces: np.ndarray) -> np.ndarray:
        """A row for each row of forces."""
        if not forces.any():
            return np.zeros(forces.shape)
        u = self.plate.solve(forces.T, np.zeros(forces.T.shape))
        return np.ascontiguousarray(self.linear.restraint.without_rigid_motion(u).T)

    def _state(self, free_movements: np.ndarray, pin_forces: np.ndarray) -> ContactState:
        count = len(self.points)
        if not pin_forces.any() and (free_movements[:count] >= 0).all():
            return ContactState(np.zeros(count, bool), np.zeros(count), np.zeros(count, complex))
        return self._problem.solve(free_movements, pin_forces)

    @cached_property
    def _problem(self) -> ContactProblem:
        if len(self.first_gaps) > MAX_MOVEMENTS:
            count = f"{len(self.first_gaps):,} unknowns, and the limit is {MAX_MOVEMENTS:,}"
            raise AnalysisError(f"the contact has {count}: use a coarser mesh, or fewer cracks")
        pin_of = np.repeat(np.arange(-1, len(self.pins)), [len(group) for group in (self.faces, *self.holes)])
        pin_normals = ((pin_of[:, None] == np.arange(len(self.pins))) * self.points.normals[:, None]).view(float)
        return ContactProblem(self.plate.compliance(self.movements), pin_normals, self.friction)

    def _tips(
        self, factors: np.ndarray, state: ContactState, u: np.ndarray, forces: np.ndarray
    ) -> dict[CrackEnd, TipIntensity]:
        """What contact adds at each tip, in one state."""
        linear = self.linear
        if not u.any():
            return linear.case_tips[-1]
        without = linear.at(factors).tips
        tips = {}
        for rosette_mesh in linear.mesh.rosettes:
            end = rosette_mesh.rosette.tip
            added = tip_intensity(self.space, rosette_mesh, u, linear.case_loadings[-1])
            _check_one_region(rosette_mesh, forces[face_nodes(self.space, rosette_mesh).ravel()[1:]])
            section = linear.loading.sections[rosette_mesh.regions[0]]
            added = with_face_forces(
                added, self.space, rosette_mesh, forces / section.thickness_ratio, section.elasticity
            )
            tips[end] = cancelling_exactly(added, without[end], self._at_tip(rosette_mesh, state))
        return tips

    def _at_tip(self, rosette_mesh: RosetteMesh, state: ContactState) -> TipContact:
        nodes = face_nodes(self.space, rosette_mesh).ravel()[1:]
        own = np.flatnonzero(np.isin(self.faces.nodes, nodes) | np.isin(self.faces.opposite, nodes))
        if not len(own):
            return TipContact(is_shut=False, is_stuck=False, is_uniform=True)
        nearest = own[np.abs(self.space.z[self.faces.nodes[own]] - rosette_mesh.rosette.centre).argmin()]
        is_shut = bool(state.is_shut[nearest])
        is_uniform = (state.is_shut[own] == is_shut).all() and (state.sliding[own] == state.sliding[nearest]).all()
        return TipContact(is_shut, is_shut and self.friction > 0 and not state.sliding[nearest], bool(is_uniform))

    def _pressures(self, state: ContactState) -> np.ndarray:
        """At each node."""
        points = self.points
        pressures = np.zeros(len(self.space.z))
        at_points = state.forces.real / points.lengths
        is_pair = points.opposite != RIGID
        np.maximum.at(pressures, np.r_[points.nodes, points.opposite[is_pair]], np.r_[at_points, at_points[is_pair]])
        ratios = np.ones(len(pressures))
        ratios[self.space.element_nodes] = self.linear.loading.sections.thickness_ratios[self.space.mesh.regions, None]
        pressures /= ratios
        for rosette_mesh in self.space.mesh.rosettes:
            *_, beside_tip, tip = face_nodes(self.space, rosette_mesh)[-1]
            pressures[tip] = pressures[beside_tip]
        return pressures

    def _warnings(self, states: list[ContactState]) -> dict[str, str]:
        forces = np.array([state.forces[: len(self.faces)] for state in states])
        has_friction = (np.abs(forces.imag).sum(axis=1) > NOTABLE_FRICTION * np.abs(forces.real).sum(axis=1)).any()
        return {"friction": PATH_DEPENDENT} if has_friction and not self.cases.loads_from_zero else {}


def _check_one_region(rosette_mesh: RosetteMesh, face_forces: np.ndarray) -> None:
    left, right = rosette_mesh.regions
    if left != right and face_forces.any():
        raise AnalysisError(
            f"the faces touch just behind the tip at {format_point(rosette_mesh.rosette.centre)}, which is on an "
            "interface. The complex K is that of an open tip, and has no meaning there"
        )


def _pins_of(loading: Loading) -> list[Pin]:
    """Those that are in real contact, once each."""
    pairs = zip(loading.loads, loading.places)
    pins = [
        Pin(where.point, load.clearance)
        for load, where in pairs
        if load.clearance is not None and where.point is not None
    ]
    return list(dict.fromkeys(pins))
