"""Where the loads on and near a plate's edges vary faster than its elements' stress can."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from ...meshing.plane.plate_mesh import PlateMesh
from ...model.geometry.segments import cross
from ...model.load_functions import function_values
from ...model.piecewise import ROUNDING
from ..elasticity import PlaneElasticity
from ..plane.loads.edge_functions import TRACTION
from ..plane.loads.edge_loads import edge_forces
from ..plane.loads.face_quadrature import Cuts, FaceQuadrature, cuts_at_rows, cuts_for_function, edge_positions
from ..plane.loads.loading import Loading
from ..plane.loads.profile_tables import ProfileTable
from ..plane.lookup import edges_on
from ..plane.quadrature import EdgeQuadrature, line_rule

CORNER = np.radians(20)
"""An edge that turns by more has a corner. Less may be a polygon that stands for a curve."""
LAYERS = 2
"""Of elements under an edge, which must follow a temperature function. Errors deeper down even out."""
JUST_INSIDE = np.array([1e-6, 1 - 1e-6])
"""The places along a side that stand for its ends."""
_SIDES = [[0, 3, 1], [1, 4, 2], [2, 5, 0]]


class Misfits(NamedTuple):
    """Sides of elements: the middle and the chord of each, and the stress that it misses, in MPa."""

    z: np.ndarray
    chord: np.ndarray
    stress: np.ndarray
    strains: np.ndarray
    """Whether the load strains the mesh. A residual stress doesn't, and only needs nodes at which it is read."""

    @classmethod
    def joined(cls, groups: Iterable["Misfits"]) -> Self:
        empty = np.zeros(0, complex), np.zeros(0, complex), np.zeros(0), np.zeros(0, bool)
        return cls(*map(np.concatenate, zip(empty, *groups)))

    @property
    def length(self) -> np.ndarray:
        return np.abs(self.chord)

    def where(self, chosen: np.ndarray) -> Self:
        return type(self)(*(column[chosen] for column in self))


def edge_tangents(nodes: np.ndarray) -> np.ndarray:
    """The unit tangent at each [edge, node], for edges whose three nodes are at `nodes`."""
    slopes = np.array([[-3, 4, -1], [-1, 0, 1], [1, -4, 3]])
    return np.sign((nodes - nodes[:, :1]) @ slopes.T)


def jumps_in_traction(mesh: PlateMesh, loading: Loading, share: float) -> Misfits:
    """The nodes at which the traction jumps by this share of its largest, and the shorter side at each."""
    edges = mesh.boundary_edges
    nodes = mesh.z[edges]
    traction = _tractions_at_ends(mesh, loading)
    tangents = edge_tangents(nodes)
    _, before, after = np.intersect1d(edges[:, 2], edges[:, 0], return_indices=True)
    turn = tangents[after, 0] / tangents[before, 2]
    arriving, leaving = traction[before, 1], traction[after, 0]
    jump = np.minimum(np.abs(leaving - arriving), np.abs(leaving - arriving * turn))  # a pressure turns with its edge
    # At an outer corner, one stress gives both tractions only if t₁·n₂ = t₂·n₁.
    mismatch = np.abs(cross(arriving, tangents[after, 0]) - cross(leaving, tangents[before, 2]))
    jump = np.where(np.angle(turn) > CORNER, mismatch, jump)
    length = np.abs(nodes[:, 2] - nodes[:, 0])
    jumps = Misfits(nodes[after, 0], np.minimum(length[before], length[after]), jump, np.ones(len(jump), bool))
    return jumps.where((jump > share * np.abs(traction).max()) & (np.angle(turn) > -CORNER))


def _tractions_at_ends(mesh: PlateMesh, loading: Loading) -> np.ndarray:
    """The sum of the loads at each [boundary edge, end]."""
    t, _ = line_rule()
    to_ends = np.vander([0, 1], len(t)) @ np.linalg.inv(np.vander(t))
    total = np.zeros((len(mesh.z), 2), complex)
    for load, where in zip(loading.loads, loading.places):
        if not where.spans or where.grip:
            continue
        edges = edges_on(mesh, where)
        if callable(load.traction):
            x, y = _values(load.traction, TRACTION, 2, edge_positions(mesh.z[edges], JUST_INSIDE))
            total[edges[:, 1]] += x + 1j * y
        elif load.pin is None:  # a pin's pressure falls to zero at its ends
            points = EdgeQuadrature(mesh.z[edges])
            ratios = loading.thickness_ratios(mesh, edges)
            areas = np.abs(points.normal) * ratios[:, None]
            traction = edge_forces(load, where, points, loading.thickness, ratios) / areas
            total[edges[:, 1]] += traction @ to_ends.T
    return total[mesh.boundary_edges[:, 1]]


def misfits_of_profiles(
    mesh: PlateMesh, loading: Loading, elasticity: PlaneElasticity, share: float
) -> Iterator[Misfits]:
    """For each table and function, the sides on which a parabola misses it by this share of its range."""
    boundary = mesh.z[mesh.boundary_edges]
    per_degree = elasticity.E * elasticity.expansion
    for load, where in zip(loading.loads, loading.places):
        if callable(load.traction):
            traction = partial(_values, load.traction, TRACTION, 2)
            nodes = mesh.z[edges_on(mesh, where)]
            yield _misfits(traction, nodes, cuts_for_function(nodes, traction), share)
        for key, components, scale in (("residual_stress", 3, 1.0), ("temperature", 1, abs(per_degree))):
            profile, nodes = getattr(load, key), boundary
            if callable(profile):
                function = partial(_values, profile, f"load.{key}", components)
                cuts = cuts_for_function(boundary, function)
                if key == "temperature":
                    nodes = np.r_[boundary, _sides_under_edges(mesh)]
            elif isinstance(profile, tuple):
                table = ProfileTable.of(load, profile)
                function = partial(_table_values, table)
                cuts = cuts_at_rows(table.coordinate(boundary), table.profile.x)
            else:
                continue
            found = _misfits(function, nodes, cuts, share)
            yield found._replace(stress=scale * found.stress, strains=found.strains & (key == "temperature"))


def _misfits(function: Callable[[np.ndarray], np.ndarray], nodes: np.ndarray, cuts: Cuts, share: float) -> Misfits:
    points = FaceQuadrature(nodes, [cuts])
    values, at_nodes = function(points.z), function(nodes)
    fitted = np.array([edge_positions(component[points.edge], points.t) for component in at_nodes])
    missed = np.zeros(len(nodes))
    np.maximum.at(missed, points.edge, np.abs(values - fitted).max(axis=(0, 2)))
    spread = np.ptp(np.c_[values.reshape(len(values), -1), at_nodes.reshape(len(values), -1)], axis=1).max()
    sides = Misfits(nodes[:, 1], nodes[:, 2] - nodes[:, 0], missed, np.ones(len(nodes), bool))
    return sides.where(missed > share * spread + 100 * ROUNDING * np.abs(values).max())


def _sides_under_edges(mesh: PlateMesh) -> np.ndarray:
    """The three nodes' positions, for the inner sides of the elements near the boundary."""
    near = mesh.boundary_edges
    for _ in range(LAYERS):
        near = mesh.elements[np.isin(mesh.elements, near).any(axis=1)]
    sides = near[:, _SIDES].reshape(-1, 3)
    sides = sides[np.unique(sides[:, 1], return_index=True)[1]]
    return mesh.z[sides[~np.isin(sides[:, 1], mesh.boundary_edges)]]


def _values(function: Callable, key: str, components: int, z: np.ndarray) -> np.ndarray:
    """A function may have no value at a node, as at the end of a punch. That is a jump."""
    values = function_values(function, z, key, components=components, needs_all=False)
    return np.nan_to_num(values, posinf=0, neginf=0)


def _table_values(table: ProfileTable, z: np.ndarray) -> np.ndarray:
    return table.at(z)[None]
