"""The stress along a solved plate's edges, and which parts of them it can't be read on."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.load_cases import LoadStates
from ..plane.lookup import edges_on
from ..plane.solution import PlateSolution
from .load_misfits import CORNER, edge_tangents

NEAR_POINT_FORCE = 0.03
"""The stress within this share of the plate's size of a point force or support is unreal, and is left out."""
SQUARE = 0.01
"""A crack runs square to the edge if the stress along the edge is within this share of the principal one."""
MOST_SLANT = np.radians(60)
"""A crack can't enter at more than this from the edge's normal. Pure shear on the edge needs 45°."""
NOTCH = np.radians(60)
"""An edge that turns into the material by this much is a notch."""


class EdgeNodes(NamedTuple):
    """Three nodes for each boundary edge, in order round each loop. So a corner is there once for each of its edges."""

    node: np.ndarray
    z: np.ndarray
    tangent: np.ndarray
    loop: np.ndarray
    turn: np.ndarray
    """From each to the next in its loop, in radians. It is positive at an outer corner."""

    @classmethod
    def of(cls, solution: PlateSolution) -> "EdgeNodes":
        mesh = solution.mesh
        intervals = mesh.boundary_intervals
        order = np.lexsort((intervals.first, intervals.curve))
        edges = mesh.boundary_edges[order]
        loop = solution.layout.boundary.loop_of[intervals.curve[order]].repeat(3)
        tangent = edge_tangents(mesh.z[edges]).ravel()
        following = np.concatenate([np.roll(tangent[loop == one], -1) for one in np.unique(loop)])
        return cls(edges.ravel(), mesh.z[edges].ravel(), tangent, loop, np.angle(following / tangent))

    @property
    def ends_at_corner(self) -> np.ndarray:
        return self.turn > CORNER


class EdgeStress(NamedTuple):
    """The highest of any load state at each of the `EdgeNodes`, in MPa."""

    principal: np.ndarray
    opening: np.ndarray
    """The stress across a crack that starts there: the principal one, unless that crack would lie along the edge."""
    slant: np.ndarray
    """That crack's angle from the edge's normal, in radians."""
    largest: float
    """Of either sign, anywhere."""


def edge_stress(solution: PlateSolution, states: LoadStates, edges: EdgeNodes) -> EdgeStress:
    xx, yy, xy = np.einsum("sc,ckn->ksn", states.weights, list(_stress_by_case(solution, edges)))
    mean = (xx + yy) / 2
    deviator = ((xx - yy) / 2 + 1j * xy) / edges.tangent**2
    principal, along = mean + np.abs(deviator), mean + deviator.real
    slant = np.angle(deviator) / 2
    can_enter = np.abs(slant) < MOST_SLANT
    opening = np.where(can_enter, principal, along)
    slant = np.where(can_enter & (along < (1 - SQUARE) * principal), slant, 0)
    worst = opening.argmax(axis=0), np.arange(len(edges.z))
    largest = float((np.abs(mean) + np.abs(deviator)).max())
    return EdgeStress(principal.max(axis=0), opening[worst], slant[worst], largest)


def _stress_by_case(solution: PlateSolution, edges: EdgeNodes) -> Iterator[np.ndarray]:
    """With the residual stress, which the solution leaves out since it acts on cracks alone."""
    for loading, weights in zip(solution.case_loadings, np.eye(len(solution.case_u))):
        on_x, on_y = loading.residual_traction(edges.z, 1 + 0j), loading.residual_traction(edges.z, 1j)
        yield solution.stress_under(weights)[edges.node].T + np.array([on_x.real, on_y.imag, on_x.imag])


def is_held(solution: PlateSolution, edges: EdgeNodes) -> np.ndarray:
    held = [edges_on(solution.mesh, where).ravel() for where in solution.layout.held_places if where.spans]
    return np.isin(edges.node, np.concatenate([[], *held]))


def round_point_forces(solution: PlateSolution, edges: EdgeNodes) -> Iterator[tuple[complex, np.ndarray, np.ndarray]]:
    """Each point force or support, which nodes are near it, and which of those are left out: all but other holes'."""
    boundary = solution.layout.boundary
    for point in solution.layout.load_and_support_points:
        is_near = np.abs(edges.z - point) < NEAR_POINT_FORCE * boundary.size
        on_edge = boundary.point_on_edge(point)
        own_loop = boundary.loop_of[on_edge.curve] if on_edge else 0
        yield point, is_near, is_near & np.isin(edges.loop, [0, own_loop])


def has_notch(edges: EdgeNodes, chosen: np.ndarray) -> bool:
    return bool(np.minimum(edges.turn[chosen], 0).sum() < -NOTCH)
