"""Tractions and displacements on the boundary, where a user's function of x and y gives them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ....model.load_functions import function_values, function_vectors
from ..space import DisplacementSpace
from .face_quadrature import Cuts, FaceQuadrature, cuts_for_function, edge_positions

TRACTION = "load.traction"
DISPLACEMENT = "support.displacement"

BESIDE_LIP = np.array([0.02, 0.04, 0.06, 0.08])
"""Shares of its edge from which a lip's value is extrapolated. The function's cut may miss the mouth by the first."""
TO_LIP = np.array([4, -6, 4, -1])
"""The weights that follow a cubic through those four points back to the lip."""


class Misfit(NamedTuple):
    """The middle of each held edge, and the integral along it of the displacement that its nodes miss, in mm²."""

    z: np.ndarray
    area: np.ndarray


def traction_cuts(function: Callable, nodes: np.ndarray) -> Cuts:
    """Where to cut the edges whose three nodes are at `nodes`, for the traction to be smooth on each piece."""
    return _cuts(function, nodes, TRACTION)


def add_traction(
    forces: np.ndarray, space: DisplacementSpace, edges: np.ndarray, function: Callable, thickness_ratios: np.ndarray
) -> None:
    """Add the nodal forces of a traction. No Gauss point lies on a mouth, so each lip has its own side's."""
    nodes = space.mesh.z[edges]
    points = FaceQuadrature(nodes, [traction_cuts(function, nodes)])
    at_points = function_vectors(function, points.z, TRACTION) * np.abs(points.normal)
    at_points = at_points * thickness_ratios[points.edge, None]
    np.add.at(forces, space.edge_nodes(edges)[points.edge], points.nodal_forces(at_points, space.element))


def displacements_at(space: DisplacementSpace, nodes: np.ndarray, edges: np.ndarray, function: Callable) -> np.ndarray:
    """The function's values at the rising `nodes` of these edges. A mouth's lips take the limits from their sides."""
    mesh = space.mesh
    both_ways = np.r_[edges, edges[:, ::-1]]
    from_lips = both_ways[np.isin(both_ways[:, 0], mesh.faces)]
    is_plain = ~np.isin(nodes, from_lips[:, 0])
    u = np.zeros(len(nodes), complex)
    u[is_plain] = function_vectors(function, space.z[nodes[is_plain]], DISPLACEMENT)
    if len(from_lips):
        beside = function_vectors(function, edge_positions(mesh.z[from_lips], BESIDE_LIP), DISPLACEMENT)
        u[np.searchsorted(nodes, from_lips[:, 0])] = beside @ TO_LIP
    return u


def displacement_misfit(
    space: DisplacementSpace, nodes: np.ndarray, edges: np.ndarray, function: Callable, u: np.ndarray
) -> Misfit:
    """How far the displacements `u` of the rising `nodes` fall short of the function, on these edges."""
    z = space.mesh.z[edges]
    points = FaceQuadrature(z, [_cuts(function, z, DISPLACEMENT)])
    on_edges = u[np.searchsorted(nodes, space.edge_nodes(edges))]
    ds = np.abs(points.normal)
    wanted = (function_vectors(function, points.z, DISPLACEMENT) * ds).sum(axis=1)
    interpolated = (points.nodal_forces(ds, space.element) * on_edges[points.edge]).sum(axis=1)
    area = np.zeros(len(edges), complex)
    np.add.at(area, points.edge, wanted - interpolated)
    return Misfit(z[:, 1], area)


def _cuts(function: Callable, nodes: np.ndarray, key: str) -> Cuts:
    return cuts_for_function(nodes, partial(function_values, function, key=key, components=2, needs_all=False))
