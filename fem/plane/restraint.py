"""Supports and grips, and the rigid motions that they leave free."""

from dataclasses import dataclass

import numpy as np

from ...model.errors import InputError
from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import cross, format_point
from ...model.loads import Support
from .space import DisplacementSpace, unknowns_of
from .supports.constraints import ConflictingConstraint, Constraints, Elimination, Terms
from .supports.holds import Hold, RigidEdge, displacement_along, holds_of, rigid_edges

MAX_IMBALANCE = 3e-4
"""What is left of loads that count as balanced, as a share of their sum: the rounding of typed figures."""
FREE_MOTION = 1e-10
"""A rigid motion of unit size is free if its mean square at the fixed unknowns is below this: zero but for rounding."""


@dataclass(frozen=True)
class Restraint:
    """What the supports and grips do to one mesh."""

    constraints: Constraints
    holds: list[Hold]
    grips: list[RigidEdge]
    free_motions: np.ndarray
    """A column for each rigid motion that no support stops."""
    redundant: bool
    """Whether a point support's reaction depends on the body's stiffness."""

    def check_balance(
        self, forces: np.ndarray, space: DisplacementSpace, thickness: float, weights: np.ndarray, name: str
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
        if len(self.constraints.tied):
            unknowns = unknowns[~np.isin(unknowns, self.constraints.tied)]
        motions = self.free_motions[unknowns]
        chosen = []
        for _ in range(motions.shape[1]):
            most_mobile = int(np.argmax((motions**2).sum(axis=1)))
            chosen.append(most_mobile)
            stopped = motions[most_mobile] / np.linalg.norm(motions[most_mobile])
            motions = motions - np.outer(motions @ stopped, stopped)
        return unknowns[chosen]


def apply_supports(space: DisplacementSpace, layout: PlateLayout, supports: tuple[Support, ...]) -> Restraint:
    """The restraint by the supports, and by the grips of the layout's loads."""
    elimination = Elimination()
    grips = rigid_edges(space, layout)
    for grip in grips:
        for equation in grip.equations(space.z):
            elimination.add(equation)

    # A point of a rigid edge is as stiff as the edge.
    holds = list(holds_of(space, layout, supports))
    is_firm = [not hold.is_point or any(hold.nodes[0] in grip.nodes for grip in grips) for hold in holds]
    firm_holds = [hold for hold, firm in zip(holds, is_firm) if firm]
    for hold in firm_holds:
        _impose(hold, elimination, space)
    fixed_at_points = sum(_impose(hold, elimination, space) for hold, firm in zip(holds, is_firm) if not firm)

    motions = _rigid_motions(space, layout)
    free = _free_combinations(motions, holds, grips)
    free_without_points = free if all(is_firm) else _free_combinations(motions, firm_holds, grips)
    stopped_by_points = free_without_points.shape[1] - free.shape[1]
    return Restraint(
        constraints=elimination.constraints(),
        holds=holds,
        grips=grips,
        free_motions=motions @ free,
        redundant=fixed_at_points > stopped_by_points,
    )


def _impose(hold: Hold, elimination: Elimination, space: DisplacementSpace) -> int:
    """Add the hold's constraints, and count those that are new."""
    at_first_node = displacement_along((0, hold.direction))
    is_left = np.ones(len(hold.nodes), bool)
    if len(at_first_node) == 1:
        ((axis, sense),) = at_first_node.items()
        is_left = elimination.prescribe(2 * hold.nodes + int(axis), hold.values / sense, hold.support.channel or "")
    count = int((~is_left).sum())
    for node, value in zip(hold.nodes[is_left].tolist(), hold.values[is_left].tolist()):
        terms: Terms = {2 * node + int(axis): share for axis, share in at_first_node.items()}
        try:
            count += elimination.add(terms, value, hold.support.channel or "")
        except ConflictingConstraint:
            where = format_point(space.z[node])
            cause = f"shares a point with a support that has another displacement, or is tied to it by a grip: {where}"
            raise InputError(f"support[{hold.number}]", cause) from None
    return count


def _rigid_motions(space: DisplacementSpace, layout: PlateLayout) -> np.ndarray:
    """Columns of translation in x, translation in y and rotation, each of about unit size."""
    centre = layout.boundary.loops[0].polygon.mean()
    rotation = 1j * (space.z - centre) / (layout.boundary.size / 2)
    return np.array([np.ones_like(rotation), np.full_like(rotation, 1j), rotation]).view(float).T


def _free_combinations(motions: np.ndarray, holds: list[Hold], grips: list[RigidEdge]) -> np.ndarray:
    """A column for each combination of the rigid motions that moves no hold, and turns no clamped grip."""
    movements = [[hold.direction.real, hold.direction.imag] @ motions[unknowns_of(hold.nodes)] for hold in holds]
    turns = np.tile([0.0, 0.0, 1.0], (sum(grip.is_clamped for grip in grips), 1))
    stopped = np.vstack([*movements, turns])
    squared_movement, combinations = np.linalg.eigh(stopped.T @ stopped)
    return combinations[:, squared_movement < FREE_MOTION * max(len(stopped), 1)]
