"""Smooth K along the front of a swept 3D mesh, and interpolate it to the positions where it is reported.

A position s runs from 0 at the surface to 1 at the deepest point.
"""

import numpy as np

from ...meshing.solid.mesher import SolidMesh
from ..solid.elements import gauss_rule

FRONT_POSITIONS = np.linspace(0, 1, 37)
"""The positions where K is reported: 2.5° apart in a plate."""
SURFACE_LAYER = 1 / 18
"""K has no limit at the surface, so a mean over this much of the front stands for it there: 5° in a plate."""
SURFACE_SAMPLES = 50
"""The points of the midpoint rule that takes that mean."""


def swept_area_matrix(mesh: SolidMesh) -> np.ndarray:
    """The new crack area as each front node advances (rows), weighted by each node's shape function (columns)."""
    values, gradients, weights = gauss_rule(1)
    edges = np.arange(0, len(mesh.s) - 1, 2)[:, None] + np.arange(3)
    tangent = gradients[..., 0] @ mesh.by_section(mesh.nodes)[edges, 0]
    area_rate = np.cross(mesh.advance[edges, 0][:, None], tangent[:, :, None])[..., 2]
    by_edge = np.einsum("q,qi,eqi,qj->eij", weights, values, area_rate, values)
    area = np.zeros((len(mesh.s), len(mesh.s)))
    np.add.at(area, (edges[:, :, None], edges[:, None]), by_edge)
    return area


def fit_along_front(mesh: SolidMesh, integrals: np.ndarray) -> np.ndarray:
    """Values [load, position] of the spline that has these integrals [front node, load] over the swept areas.

    A quadratic spline can't follow the zigzag between corner and mid-side nodes that quadratic elements give.
    """
    basis = _spline_basis(mesh.s)
    coefficients = np.linalg.solve(basis.T @ swept_area_matrix(mesh) @ basis, basis.T @ integrals)
    return _at_reported_positions(mesh.s, basis @ coefficients)


def _spline_basis(s: np.ndarray) -> np.ndarray:
    """Quadratic B-splines [front node, control point], with a knot at each corner node. All are level at s = 1."""
    lengths = np.diff(s[::2])
    edge_count = len(lengths)
    control = np.eye(edge_count + 1)
    fraction = (lengths[:-1] / (lengths[:-1] + lengths[1:]))[:, None]
    at_inner_corners = (1 - fraction) * control[1:-1] + fraction * control[2:]
    at_corners = np.vstack([control[0], at_inner_corners, control[-1]])
    basis = np.empty((len(s), edge_count + 1))
    basis[::2] = at_corners
    basis[1::2] = (at_corners[:-1] + 2 * control[1:] + at_corners[1:]) / 4
    return basis


def _at_reported_positions(s: np.ndarray, nodal: np.ndarray) -> np.ndarray:
    """Values [load, position]. The surface point takes a mean, with a weight that falls to zero across its layer."""
    depth = (np.arange(SURFACE_SAMPLES) + 0.5) / SURFACE_SAMPLES
    values = _interpolate(s, nodal, np.r_[SURFACE_LAYER * depth, FRONT_POSITIONS[1:]])
    at_surface = np.average(values[:SURFACE_SAMPLES], axis=0, weights=1 - depth)
    return np.vstack([at_surface, values[SURFACE_SAMPLES:]]).T


def _interpolate(s: np.ndarray, nodal: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Quadratic interpolation within each edge of the front."""
    first = 2 * np.searchsorted(s[2:-1:2], positions)
    middle, last = first + 1, first + 2
    t = ((positions - s[first]) / (s[last] - s[first]))[:, None]
    return (1 - t) * (1 - 2 * t) * nodal[first] + 4 * t * (1 - t) * nodal[middle] + t * (2 * t - 1) * nodal[last]
