"""Supports, and the rigid motions that they leave free."""

from dataclasses import dataclass

import numpy as np

from ...model.errors import InputError
from ...model.geometry.layout import Layout
from ...model.geometry.segments import cross, place
from ...model.loads import Support
from .loading import edges_on, nodes_at
from .triangles import Space

IMBALANCE = 3e-4
"""What is left of loads that count as balanced, as a share of their sum: the rounding of typed figures."""


@dataclass(frozen=True)
class Restraint:
    fixed: np.ndarray
    values: np.ndarray
    free_motions: np.ndarray
    """A column for each rigid motion that no support stops."""
    redundant: bool
    """Whether a point support's reaction depends on the body's stiffness."""

    def balanced(self, forces: np.ndarray, space: Space, thickness: float, what: str) -> np.ndarray:
        """The forces without their rounding error, which would otherwise act on the nodes that are pinned."""
        work = self.free_motions.T @ forces.view(float)
        if np.abs(work).max(initial=0) > IMBALANCE * np.abs(forces).sum() / 2:
            force, moment = forces.sum() * thickness, cross(space.z, forces).sum() * thickness
            raise InputError(
                "support",
                f"the body is free to move: the {what} leave a force of {place(np.round(force, 6))} N and a moment of "
                f"{round(moment, 6):.6g} N mm about the origin. Balance them, or add a support that resists them",
            )
        # The loads themselves take up the correction, in proportion to their size.
        weighted = self.free_motions * np.abs(forces).repeat(2)[:, None]
        return forces.view(float) - weighted @ np.linalg.lstsq(self.free_motions.T @ weighted, work)[0]

    def without_drift(self, u: np.ndarray) -> np.ndarray:
        """With no free motion on average, whichever nodes were pinned."""
        motions = self.free_motions
        return u - motions @ np.linalg.solve(motions.T @ motions, motions.T @ u)

    def pins(self, candidates: np.ndarray) -> np.ndarray:
        """Unknowns of these nodes which, once fixed, stop the free motions and carry no load."""
        unknowns = (2 * candidates[:, None] + [0, 1]).ravel()
        motions, chosen = self.free_motions[unknowns], []
        for _ in range(motions.shape[1]):
            chosen.append(int(np.argmax((motions**2).sum(axis=1))))
            stopped = motions[chosen[-1]] / np.linalg.norm(motions[chosen[-1]])
            motions = motions - np.outer(motions @ stopped, stopped)
        return unknowns[chosen]


def restrain(space: Space, layout: Layout, supports: tuple[Support, ...]) -> Restraint:
    mesh = space.mesh
    held: dict[int, float] = {}
    on_edges: set[int] = set()
    for index, (support, where) in enumerate(zip(supports, layout.supports), 1):
        nodes = (
            nodes_at(mesh, where.point)[:1]
            if where.point is not None
            else np.unique(space.of_edges(edges_on(mesh, where)))
        )
        for axis in map("xy".index, support.fix):
            unknowns = (2 * nodes + axis).tolist()
            if any(held.setdefault(i, support.displacement[axis]) != support.displacement[axis] for i in unknowns):
                raise InputError(f"support[{index}]", "shares a point with a support that has another displacement")
            on_edges.update(unknowns if where.point is None else ())
    fixed = np.array(list(held), int)
    turning = 1j * (space.z - layout.boundary.loops[0].polygon.mean()) / (layout.boundary.size / 2)
    motions = np.array([np.ones_like(turning), np.full_like(turning, 1j), turning]).view(float).T

    def unstopped(unknowns: np.ndarray) -> np.ndarray:
        strength, axes = np.linalg.eigh(motions[unknowns].T @ motions[unknowns])
        return axes[:, strength < 1e-10 * max(len(unknowns), 1)]

    free = unstopped(fixed)
    stopped_by_points = unstopped(np.array(list(on_edges), int)).shape[1] - free.shape[1]
    return Restraint(
        fixed, np.array(list(held.values())), motions @ free, len(held) - len(on_edges) > stopped_by_points
    )
