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
    channels: np.ndarray
    """The name of the channel that scales each."""
    free_motions: np.ndarray
    """A column for each rigid motion that no support stops."""
    redundant: bool
    """Whether a point support's reaction depends on the body's stiffness."""

    def check_balance(
        self, forces: np.ndarray, space: CubicSpace, thickness: float, weights: np.ndarray, name: str
    ) -> None:
        """Refuse the load state with these weights on the cases' complex `forces`, if nothing balances it."""
        work = weights @ forces.view(float) @ self.free_motions
        if np.abs(work).max(initial=0) <= MAX_IMBALANCE * np.abs(weights) @ np.abs(forces).sum(axis=1) / 2:
            return
        total = weights @ forces * thickness
        force = format_point(np.round(total.sum(), 6))
        moment = round(cross(space.z, total).sum(), 6)
        raise InputError(
            "support",
            f"the body is free to move: the {name} leave a force of {force} N and a moment of {moment:.6g} N mm about "
            "the origin. Balance them, or add a support that resists them",
        )

    def balanced(self, forces: np.ndarray) -> np.ndarray:
        """Each load case's force on each unknown, less what would otherwise act on the datum unknowns.

        The loaded nodes take that up, alike in every case, so that it cancels in a load state that is in balance.
        """
        components = forces.view(float)
        corrections = self.free_motions * np.abs(forces).sum(axis=0).repeat(2)[:, None]
        amounts = np.linalg.lstsq(self.free_motions.T @ corrections, self.free_motions.T @ components.T)[0]
        return components - (corrections @ amounts).T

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
    prescribed: dict[int, tuple[float, str]] = {}
    fixed_on_edges: set[int] = set()
    for number, (support, where) in enumerate(zip(supports, layout.supports), 1):
        if where.point is None:
            nodes = np.unique(space.edge_nodes(edges_on(space.mesh, where)))
        else:
            nodes = nodes_at(space.mesh, where.point)[:1]
        for axis in map("xy".index, support.fix):
            unknowns = unknowns_of(nodes)[:, axis].tolist()
            displacement = support.displacement[axis]
            motion = displacement, (support.channel or "") if displacement else ""
            for unknown in unknowns:
                if prescribed.setdefault(unknown, motion) != motion:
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
        displacements=np.array([displacement for displacement, _ in prescribed.values()]),
        channels=np.array([channel for _, channel in prescribed.values()], str),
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
