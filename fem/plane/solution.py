"""A solved plate: K at its tips, and its displacements and stresses."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from skfem import Basis

from ...meshing.plane.coordinates import xy
from ...meshing.plane.plate_mesh import PlateMesh
from ...model.geometry.layout import CrackEnd, PlateLayout
from ...model.geometry.segments import cross
from ...model.load_cases import LoadCases
from ...model.material import first_axis, is_orthotropic
from ..elasticity import PlaneElasticity, out_of_plane_stress
from ..sections import Sections
from ..sif.tip import TipIntensity
from .loads.loading import Loading
from .quadrature import TriangleQuadrature
from .restraint import Restraint
from .skfem_basis import to_skfem
from .space import DisplacementSpace

DISPLACEMENT_ROUNDING = 1e-10
"""The share of the largest displacement that a solve may lose to rounding. A larger one hides more true small K."""
_NEXT_CORNER = [1, 2, 0]
_PREVIOUS_CORNER = [2, 0, 1]


class ContactFields(NamedTuple):
    case_pressures: np.ndarray
    """At each [load case, node], in MPa."""
    has_faces: bool
    """Whether the cracks' faces are in contact, and not only pins."""
    is_smooth: bool
    """False if, close to some tip, the faces are partly open or partly stuck."""


@dataclass(frozen=True)
class PlateSolution:
    """The solution on one mesh. Its fields are reported at the mesh's nodes, in mm and MPa."""

    layout: PlateLayout
    space: DisplacementSpace
    restraint: Restraint
    elasticity: PlaneElasticity
    """The plate's own. `sections` has each region's."""
    plane: str
    loading: Loading
    """All the loads, as written."""
    cases: LoadCases
    case_loadings: list[Loading]
    case_forces: np.ndarray
    """The force on each [load case, unknown], for unit thickness."""
    case_u: np.ndarray
    """The displacement u_x + i u_y of each [load case, node of the space]."""
    case_tips: list[dict[CrackEnd, TipIntensity]]
    factors: np.ndarray
    """The channels' factors in the load state that `u`, `tips` and the fields are for."""
    warnings: dict[str, str] = field(default_factory=dict)
    """What a comparison with other meshes found, by topic."""
    contact: ContactFields | None = None
    cell_type = "triangle6"

    def at(self, factors: np.ndarray) -> "PlateSolution":
        """The solution in another load state."""
        return replace(self, factors=factors)

    @cached_property
    def weights(self) -> np.ndarray:
        return self.cases.weights(self.factors[None])[0]

    @cached_property
    def u(self) -> np.ndarray:
        return self.weights @ self.case_u

    @cached_property
    def tips(self) -> dict[CrackEnd, TipIntensity]:
        return {end: _weighted_sum(self.weights, [tips[end] for tips in self.case_tips]) for end in self.case_tips[0]}

    def temperature(self, z: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
        weights = self.weights if weights is None else weights
        return np.tensordot(weights, [loading.temperature(z) for loading in self.case_loadings], 1)

    @property
    def mesh(self) -> PlateMesh:
        return self.space.mesh

    @property
    def sections(self) -> Sections:
        return self.loading.sections

    @property
    def unknowns(self) -> int:
        return 2 * len(self.u)

    @property
    def rounding_k(self) -> float:
        """The K that rounding alone can give, in MPa√m."""
        return float(np.abs(self.weights) @ self.case_rounding_k)

    @cached_property
    def case_rounding_k(self) -> np.ndarray:
        size = np.abs(self.mesh.z - self.mesh.z[0]).max()
        return DISPLACEMENT_ROUNDING * self.elasticity.E * np.abs(self.case_u).max(axis=1) / np.sqrt(size)

    @property
    def nodes(self) -> np.ndarray:
        """A row of x and y for each node."""
        return xy(self.mesh.z)

    @property
    def elements(self) -> np.ndarray:
        """A row of six nodes for each triangle, the corners first."""
        return self.mesh.elements

    @property
    def regions(self) -> np.ndarray:
        """The number of each element's region, where 0 is the plate's own."""
        return self.mesh.regions

    @property
    def material_axes(self) -> np.ndarray:
        """A row of x and y for each element: the unit vector along its material's axis 1, or zero in isotropy."""
        axes = [first_axis(section.material) * is_orthotropic(section.material) for section in self.sections]
        return xy(np.array(axes)[self.mesh.regions])

    @property
    def displacements(self) -> np.ndarray:
        """A row of u_x and u_y for each node."""
        return xy(self.space.at_mesh_nodes(self.u))

    @property
    def contact_pressure(self) -> np.ndarray | None:
        """At each node, and zero where nothing touches. None if contact isn't modelled."""
        if self.contact is None:
            return None
        edges = np.r_[self.mesh.boundary_edges, self.mesh.faces.reshape(-1, 3)]
        everywhere = self.space.at_mesh_nodes(self.weights @ self.contact.case_pressures)
        pressure = np.zeros(len(everywhere))
        pressure[edges] = np.maximum(everywhere[edges], 0.0)
        return pressure

    @cached_property
    def stress(self) -> np.ndarray:
        """A row of xx, yy and xy for each node, averaged over its elements.

        A tip, where the stress is infinite, takes its neighbours' value. A border takes the later region's.
        """
        return self.stress_under(self.weights)

    def stress_under(self, weights: np.ndarray) -> np.ndarray:
        """The same for any weights of the load cases. The layers of a table of temperature add their exact stress."""
        rests, layered_u = zip(*(case.without_layers(self.space, self.elasticity) for case in self.case_loadings))
        rest_u = np.array([u - layered for u, layered in zip(self.case_u, layered_u)])
        stress = replace(self, case_loadings=list(rests), case_u=rest_u)._mesh_stress(weights)
        for weight, rest in zip(weights, rests):
            for table in rest.thermal_stresses:
                on_x, on_y = table.traction(self.mesh.z, 1 + 0j), table.traction(self.mesh.z, 1j)
                stress += weight * np.c_[on_x.real, on_y.imag, on_x.imag]
        return stress

    def _mesh_stress(self, weights: np.ndarray) -> np.ndarray:
        elements = self.mesh.elements
        nodes = self.mesh.z[elements]
        at_nodes = TriangleQuadrature(nodes, order=None, element=self.space.element)
        du_dx, du_dy = at_nodes.derivatives((weights @ self.case_u)[self.space.element_nodes])
        by_element = self.sections.stress(self.mesh.regions, du_dx, du_dy, self.temperature(nodes, weights))
        tip, quarter_point = 0, 3
        for rosette_mesh in self.mesh.rosettes:
            at_tip = rosette_mesh.elements[-rosette_mesh.rosette.sectors :]
            by_element[:, at_tip, tip] = by_element[:, at_tip, quarter_point]
        counts = self.mesh.regions[:, None] == self.mesh.node_regions[elements]
        count = np.bincount(elements[counts])
        return np.transpose([np.bincount(elements[counts], component[counts]) / count for component in by_element])

    @property
    def von_mises(self) -> np.ndarray:
        """The equivalent stress at each node."""
        xx, yy, shear = self.stress.T
        zz = self.out_of_plane_stress(self.mesh.node_regions, xx, yy, self.temperature(self.mesh.z))
        return np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * shear**2)

    def out_of_plane_stress(
        self, regions: np.ndarray, xx: np.ndarray, yy: np.ndarray, temperature: np.ndarray
    ) -> np.ndarray:
        """`regions` has the region of each row of the others."""
        zz = np.zeros_like(xx)
        if self.plane == "strain":
            for section, own in self.sections.groups(regions):
                zz[own] = out_of_plane_stress(section.material, xx[own], yy[own], temperature[own])
        return zz

    def to_skfem(self) -> tuple[Basis, np.ndarray]:
        """A scikit-fem `Basis` on these elements, and the displacement's vector on it, in scikit-fem's numbering."""
        return to_skfem(self.space, self.u)

    def stress_at(self, points: ArrayLike) -> np.ndarray:
        """xx, yy and xy at each row [x, y], interpolated in the element that holds it or is nearest."""
        corners = self.mesh.z[self.mesh.elements[:, :3]]
        rows = []
        for z in np.atleast_2d(points) @ [1, 1j]:
            area_coordinates = cross(corners[:, _NEXT_CORNER] - z, corners[:, _PREVIOUS_CORNER] - z)
            area_coordinates /= area_coordinates.sum(axis=1)[:, None]
            element = int(np.argmax(area_coordinates.min(axis=1)))
            L = area_coordinates[element]
            shape_values = np.r_[L * (2 * L - 1), 4 * L * L[_NEXT_CORNER]]
            rows.append(shape_values @ self.stress[self.mesh.elements[element]])
        return np.array(rows)


def _weighted_sum(weights: np.ndarray, tips: list[TipIntensity]) -> TipIntensity:
    """The mesh's errors don't cancel, so their scales add."""
    return TipIntensity(
        interaction=complex(weights @ [tip.interaction for tip in tips]),
        extrapolation=complex(weights @ [tip.extrapolation for tip in tips]),
        T=float(weights @ [tip.T for tip in tips]),
        scale=float(np.abs(weights) @ [tip.scale for tip in tips]),
    )
