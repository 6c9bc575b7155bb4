"""A plate's loads: their values at any point, and their nodal forces for unit thickness."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ....meshing.plane.plate_mesh import PlateMesh
from ....model.geometry.locations import Location
from ....model.geometry.wedges import Wedge
from ....model.load_functions import function_values
from ....model.loads import Load
from ....model.piecewise import PiecewiseLinear
from ...elasticity import PlaneElasticity
from ...sections import Sections
from ..lookup import edges_on, nodes_at
from ..projection import project
from ..quadrature import EdgeQuadrature, TriangleQuadrature
from ..space import DisplacementSpace
from .crack_faces import CrackPressure, wedged_nodes
from .edge_functions import add_traction
from .edge_loads import edge_forces, force_per_thickness
from .face_quadrature import Cuts, FaceQuadrature, cuts_at_rows, cuts_for_function
from .profile_tables import ProfileTable, layered_field

TONNES_PER_MM3 = 1e-12
"""One kg/m³ in the unit of density that goes with N and mm."""
LINE_SAMPLES = 2001
"""The first samples of a function along a line. More find a narrower band."""


@dataclass(frozen=True)
class Loading:
    """Loads that act together, and where each of them acts."""

    loads: tuple[Load, ...]
    places: tuple[Location, ...]
    sections: Sections
    thickness: float
    thermal_stresses: tuple[ProfileTable, ...] = ()
    """What `without_layers` leaves of the tables of temperature. They act as residual stresses."""

    def has(self, *keys: str) -> bool:
        """Whether any load sets one of these keys."""
        return any(getattr(load, key) is not None for load in self.loads for key in keys)

    @cached_property
    def has_profile(self) -> bool:
        """Whether a residual stress, a temperature or the faces' pressure varies from place to place."""
        return bool(self.stress_tables or self._temperature_tables or self.pressure.tables or self.has_function)

    @cached_property
    def pressure(self) -> CrackPressure:
        return CrackPressure(self.loads)

    @cached_property
    def has_face_traction(self) -> bool:
        return self.has("crack_pressure", "residual_stress") or bool(self.thermal_stresses)

    @cached_property
    def has_temperature_function(self) -> bool:
        """Whether the mesh samples a temperature: a function, or a table whose exact field isn't known."""
        is_sampled_table = bool(self._temperature_tables) and len(self.sections) > 1
        return is_sampled_table or any(callable(load.temperature) for load in self.loads)

    @cached_property
    def stress_tables(self) -> list[ProfileTable]:
        return [*self._tables_of("residual_stress"), *self.thermal_stresses]

    @cached_property
    def _temperature_tables(self) -> list[ProfileTable]:
        return self._tables_of("temperature")

    @cached_property
    def has_function(self) -> bool:
        has_stress_function = any(callable(load.residual_stress) for load in self.loads)
        return self.has_temperature_function or has_stress_function or bool(self.pressure.functions)

    @cached_property
    def wedges(self) -> list[tuple[Wedge, complex]]:
        """Each wedge, and its force on the left face for unit thickness."""
        return [
            (where.wedge, load.wedge_force / self.thickness * where.wedge.opening)
            for load, where in zip(self.loads, self.places)
            if where.wedge and load.wedge_force
        ]

    def _tables_of(self, key: str) -> list[ProfileTable]:
        return [ProfileTable.of(load, rows) for load in self.loads if isinstance(rows := getattr(load, key), tuple)]

    def without_layers(
        self, space: DisplacementSpace, elasticity: PlaneElasticity
    ) -> tuple["Loading", np.ndarray | float]:
        """What the mesh must solve for, and the exact displacement that the tables of temperature add to that.

        So no element has to follow a layer, however thin: the mesh only frees the edges and faces of its stress.
        That displacement is exact only in a plate without regions.
        """
        if not self._temperature_tables or len(self.sections) > 1:
            return self, 0.0
        stresses, u = zip(*(layered_field(table, space.z, elasticity) for table in self._temperature_tables))
        kept = [index for index, load in enumerate(self.loads) if not isinstance(load.temperature, tuple)]
        loads, places = tuple(self.loads[index] for index in kept), tuple(self.places[index] for index in kept)
        return replace(self, loads=loads, places=places, thermal_stresses=stresses), sum(u)

    def external_forces(self, space: DisplacementSpace) -> np.ndarray:
        """Nodal forces of the external loads, which need each other or a support to be in balance."""
        mesh = space.mesh
        forces = np.zeros(len(space.z), complex)
        for load, where in zip(self.loads, self.places):
            if callable(load.traction):
                edges = edges_on(mesh, where)
                add_traction(forces, space, edges, load.traction, self.thickness_ratios(mesh, edges))
            elif where.spans:
                edges = edges_on(mesh, where)
                points = EdgeQuadrature(mesh.z[edges], element=space.element)
                at_points = edge_forces(load, where, points, self.thickness, self.thickness_ratios(mesh, edges))
                np.add.at(forces, space.edge_nodes(edges), at_points @ points.shape_values.T)
            elif where.point is not None and not where.wedge:
                nodes = nodes_at(mesh, where.point)
                forces[nodes] += force_per_thickness(load, self.thickness) / len(nodes)
        if self.has("body_force", "rotation"):
            inside = TriangleQuadrature(mesh.z[mesh.elements], element=space.element)
            regions = mesh.regions[:, None]
            at_points = self.body_force(inside.z, regions) * self.sections.thickness_ratios[regions] * inside.dx
            np.add.at(forces, space.element_nodes, at_points @ inside.shape_values.T)
        return forces

    def self_balanced_forces(self, space: DisplacementSpace, elasticity: PlaneElasticity) -> np.ndarray:
        """Nodal forces of the loads on the cracks' faces, and of thermal strain."""
        mesh = space.mesh
        forces = np.zeros(len(space.z), complex)
        for wedge, force in self.wedges:
            forces[list(wedged_nodes(mesh, wedge))] += force, -force
        rest, layered_u = self.without_layers(space, elasticity)
        if rest.has_face_traction and mesh.faces.size:
            # The faces of a crack along a step in thickness load each other over the thinner's height.
            ratios = np.tile(self.thickness_ratios(mesh, mesh.faces).min(axis=0), 2)
            rest._add_tractions(forces, space, mesh.faces.reshape(-1, 3), ratios)
        if rest.thermal_stresses:
            replace(rest, loads=(), places=())._add_tractions(
                forces, space, mesh.boundary_edges, np.ones(len(mesh.boundary_edges))
            )
        if self.has("temperature"):
            nodes = mesh.z[mesh.elements]
            inside = TriangleQuadrature(nodes, element=space.element)
            # With the forces that hold the mesh in the layers' displacement, the solution is the whole displacement.
            layered_gradients = inside.derivatives(np.broadcast_to(layered_u, forces.shape)[space.element_nodes])
            temperature = np.zeros(inside.dx.shape)
            if rest.has("temperature"):
                temperature = project(rest.temperature, nodes).values @ inside.cubic_values
            volumes = inside.dx * self.sections.thickness_ratios[mesh.regions, None]
            # Heating loads the mesh with the stress that cooling would leave in it, if it were held.
            xx, yy, xy = self.sections.stress(mesh.regions, *layered_gradients, -temperature) * volumes
            gradients = inside.gradients
            at_points = gradients.real * (xx + 1j * xy)[:, None] + gradients.imag * (xy + 1j * yy)[:, None]
            np.add.at(forces, space.element_nodes, at_points.sum(axis=2))
        return forces

    def thickness_ratios(self, mesh: PlateMesh, edges: np.ndarray) -> np.ndarray:
        """Of the material behind each of these free edges."""
        return self.sections.thickness_ratios[mesh.node_regions[edges[..., 1]]]

    def _add_tractions(
        self, forces: np.ndarray, space: DisplacementSpace, edges: np.ndarray, thickness_ratios: np.ndarray
    ) -> None:
        nodes = space.mesh.z[edges]
        points = FaceQuadrature(nodes, self.face_cuts(nodes))
        at_points = self.face_traction(points.z, points.normal) * thickness_ratios[points.edge, None]
        np.add.at(forces, space.edge_nodes(edges)[points.edge], points.nodal_forces(at_points, space.element))

    def body_force(self, z: np.ndarray, regions: np.ndarray | int) -> np.ndarray:
        """The force per volume at the points `z` of these regions, with the centrifugal force."""
        total = np.zeros(z.shape, complex)
        for load in self.loads:
            if load.body_force is not None:
                total += complex(*load.body_force)
            if load.rotation is not None:
                assert isinstance(load.at, tuple)
                density = TONNES_PER_MM3 * self.sections.densities[regions]
                radians_per_second = load.rotation * math.pi / 30
                total += density * radians_per_second**2 * (z - complex(*load.at))
        return total

    def temperature(self, z: np.ndarray) -> np.ndarray:
        """The change of temperature at the points `z`."""
        total = np.zeros(z.shape)
        for table in self._temperature_tables:
            total += table.at(z)
        for load in self.loads:
            if callable(load.temperature):
                total += _temperature_by(load.temperature, z)
            elif isinstance(load.temperature, float):
                total += load.temperature
        return total

    def face_cuts(self, nodes: np.ndarray) -> list[Cuts]:
        """Where to cut the edges whose three nodes are at `nodes`, for the traction to be smooth on each piece."""
        cuts = [cuts_at_rows(table.coordinate(nodes), table.profile.x) for table in self.stress_tables]
        for load in self.loads:
            if callable(load.residual_stress):
                cuts.append(cuts_for_function(nodes, partial(_residual_stress_by, load.residual_stress)))
        return cuts + self.pressure.cuts(nodes)

    def uneven_face_forces(self, crack: int, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The wedges and the varying pressure on the left face of the crack with these points: where, and how hard."""
        wedged = np.reshape([(wedge.z, force) for wedge, force in self.wedges if wedge.crack == crack], (-1, 2)).T
        z, forces = np.c_[wedged, np.array(self.pressure.on_left_face(points))] if self.pressure.varies else wedged
        return z, forces

    def stress_along(
        self, origin: complex, direction: complex, low: float, high: float, elasticity: PlaneElasticity
    ) -> PiecewiseLinear:
        """The profiles' stress across a line, against the distance along it.

        A temperature θ counts as a residual stress of -E α θ, which is right but for a part that is smooth. A
        pressure on the faces counts as the stress that it equals by superposition.
        """

        def stress(distance: np.ndarray) -> np.ndarray:
            z = origin + distance * direction
            per_degree = elasticity.in_frame(direction).layer_stress
            traction = self.residual_traction(z, 1j * direction)
            for table in self._temperature_tables:
                traction += elasticity.in_frame(table.direction).layer_stress * table.traction(z, 1j * direction)
            by_functions = [_temperature_by(load.temperature, z) for load in self.loads if callable(load.temperature)]
            pressure = self.pressure.varying_part(z, are_on_faces=False)
            return (traction / direction).imag + per_degree * sum(by_functions) + pressure

        distances = [np.array([low, high])]
        for table in self.stress_tables + self._temperature_tables + self.pressure.tables:
            if cosine := (direction / table.direction).real:
                distances.append((table.profile.x - table.coordinate(np.array(origin))) / cosine)
        x = np.unique(np.clip(np.concatenate(distances), low, high))
        if self.has_function:
            samples = np.linspace([low, max(low, -high)], high, LINE_SAMPLES)  # closer near the origin
            return PiecewiseLinear.sampled(stress, np.union1d(x, samples))
        return PiecewiseLinear(x, stress(x))

    def residual_traction(self, z: np.ndarray, normal: np.ndarray | complex) -> np.ndarray:
        """The residual stress's traction across `normal`, in the uncracked plate."""
        total = np.zeros(z.shape, complex)
        for table in self.stress_tables:
            total += table.traction(z, normal)
        for load in self.loads:
            if callable(load.residual_stress):
                xx, yy, xy = _residual_stress_by(load.residual_stress, z)
                total += xx * normal.real + xy * normal.imag + 1j * (xy * normal.real + yy * normal.imag)
        return total

    def face_traction(self, z: np.ndarray, normal: np.ndarray | complex) -> np.ndarray:
        """The traction on a crack's face. By superposition, residual stress acts there alone: the crack releases it."""
        pressure = self.pressure.uniform + self.pressure.varying_part(z)
        return -pressure * normal - self.residual_traction(z, normal)


def _temperature_by(function: Callable, z: np.ndarray) -> np.ndarray:
    return function_values(function, z, "load.temperature")[0]


def _residual_stress_by(function: Callable, z: np.ndarray) -> np.ndarray:
    return function_values(function, z, "load.residual_stress", components=3)
