"""Supports, and the rigid motions that they leave free."""

from dataclasses import dataclass

import numpy as np

from ...model.errors import InputError
from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import cross, format_point
from ...model.loads import Support
from .lookup import edges_on, nodes_at
from .space import CubicSpace, unknowns_of

MAX_IMBALANCE = 3e-4
"""What is left of loads that count as balanced, as a share of their sum: the rounding of typed figures."""
FREE_MOTION = 1e-10
"""A rigid motion of unit size is free if its mean square at the fixed unknowns is below this: zero but for rounding."""


@dataclass(frozen=True)
class Restraint:
    """What the supports do to one mesh."""

    fixed: np.ndarray
    """The unknowns whose displacements are prescribed."""
    displacements: np.ndarray
    """Their values."""
    free_motions: np.ndarray
    """A column for each rigid motion that no support stops."""
    redundant: bool
    """Whether a point support's reaction depends on the body's stiffness."""

    def balance(self, forces: np.ndarray, space: CubicSpace, thickness: float, loads_name: str) -> np.ndarray:
        """The force on each unknown, less the rounding error that would otherwise act on the datum unknowns.

        Complex nodal `forces` that are truly out of balance are refused, as the `loads_name`.
        """
        components = forces.view(float)
        work = self.free_motions.T @ components
        if np.abs(work).max(initial=0) > MAX_IMBALANCE * np.abs(forces).sum() / 2:
            force = forces.sum() * thickness
            moment = cross(space.z, forces).sum() * thickness
            raise InputError(
                "support",
                f"the body is free to move: the {loads_name} leave a force of "
                f"{format_point(np.round(force, 6))} N and a "
                f"moment of {round(moment, 6):.6g} N mm about the origin. Balance them, or add a support that resists "
                "them",
            )
        # The loads themselves take up the correction, in proportion to their size.
        corrections = self.free_motions * np.abs(forces).repeat(2)[:, None]
        amounts = np.linalg.lstsq(self.free_motions.T @ corrections, work)[0]
        return components - corrections @ amounts

    def without_rigid_motion(self, u: np.ndarray) -> np.ndarray:
        """The displacements with no free motion on average, whichever unknowns were the datum."""
        motions = self.free_motions
        return u - motions @ np.linalg.solve(motions.T @ motions, motions.T @ u)

    def datum_unknowns(self, candidate_nodes: np.ndarray) -> np.ndarray:
        """Unknowns of these nodes which, once fixed, stop the free motions and carry no load."""
        unknowns = unknowns_of(candidate_nodes).ravel()
        motions = self.free_motions[unknowns]
        chosen = []
        for _ in range(motions.shape[1]):
            most_mobile = int(np.argmax((motions**2).sum(axis=1)))
            chosen.append(most_mobile)
            stopped = motions[most_mobile] / np.linalg.norm(motions[most_mobile])
            motions = motions - np.outer(motions @ stopped, stopped)
        return unknowns[chosen]


def apply_supports(space: CubicSpace, layout: PlateLayout, supports: tuple[Support, ...]) -> Restraint:
    prescribed: dict[int, float] = {}
    fixed_on_edges: set[int] = set()
    for number, (support, where) in enumerate(zip(supports, layout.supports), 1):
        if where.point is None:
            nodes = np.unique(space.edge_nodes(edges_on(space.mesh, where)))
        else:
            nodes = nodes_at(space.mesh, where.point)[:1]
        for axis in map("xy".index, support.fix):
            unknowns = unknowns_of(nodes)[:, axis].tolist()
            displacement = support.displacement[axis]
            for unknown in unknowns:
                if prescribed.setdefault(unknown, displacement) != displacement:
                    cause = "shares a point with a support that has another displacement"
                    raise InputError(f"support[{number}]", cause)
            if where.point is None:
                fixed_on_edges.update(unknowns)

    fixed = np.array(list(prescribed), int)
    motions = _rigid_motions(space, layout)
    free = _free_combinations(motions, fixed)
    free_without_points = _free_combinations(motions, np.array(list(fixed_on_edges), int))
    stopped_by_points = free_without_points.shape[1] - free.shape[1]
    fixed_at_points = len(prescribed) - len(fixed_on_edges)
    return Restraint(
        fixed=fixed,
        displacements=np.array(list(prescribed.values())),
        free_motions=motions @ free,
        redundant=fixed_at_points > stopped_by_points,
    )


def _rigid_motions(space: CubicSpace, layout: PlateLayout) -> np.ndarray:
    """Columns of translation in x, translation in y and rotation, each of about unit size."""
    centre = layout.boundary.loops[0].polygon.mean()
    rotation = 1j * (space.z - centre) / (layout.boundary.size / 2)
    return np.array([np.ones_like(rotation), np.full_like(rotation, 1j), rotation]).view(float).T


def _free_combinations(motions: np.ndarray, fixed: np.ndarray) -> np.ndarray:
    """A column for each combination of the rigid motions that moves none of the `fixed` unknowns."""
    squared_movement, combinations = np.linalg.eigh(motions[fixed].T @ motions[fixed])
    return combinations[:, squared_movement < FREE_MOTION * max(len(fixed), 1)]
