"""Signorini's and Coulomb's conditions at some points, solved by active sets on the points' compliance.

Each iteration takes every point as open, stuck or sliding, solves for the forces, and changes the points at which
that guess breaks a condition. If their count stops falling, only the first is changed, which ends any cycle without
friction (block principal pivoting: Júdice and Pires 1994).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.errors import AnalysisError

TOLERANCE = 1e-9
"""An overlap or a slip below this share of the largest movement is rounding, and so is a force that gives no more."""
SOFTENING = 1e-11
"""Added to each point's compliance, over the largest. It shares a force between points that hold the same nodes."""
PIN_SPRING = 1e-9
"""Times the stiffness of the softest point. It keeps a pin with no force from drifting in its clearance."""
PATIENCE = 8
"""The iterations that may pass without fewer broken conditions, before the points are changed one at a time."""
MOST_ITERATIONS = 2000
NOT_SETTLED = (
    "the contact didn't settle: its points keep opening and closing, or sticking and sliding. "
    "Try another sif.refine, or less friction"
)


class ContactState(NamedTuple):
    """An entry for each point."""

    is_shut: np.ndarray
    sliding: np.ndarray
    """The sign of the friction force where a point slides, and otherwise 0."""
    forces: np.ndarray
    """Normal + i tangential."""


@dataclass(frozen=True)
class ContactProblem:
    """The movements are all points' gaps, and then the slips of the first few, which have friction."""

    compliance: np.ndarray
    """Each movement under a unit force along each."""
    pin_normals: np.ndarray
    """How much each gap closes as each pin moves in x and in y, [point, 2 * pin]."""
    friction: float

    def solve(self, free_movements: np.ndarray, pin_forces: np.ndarray) -> ContactState:
        """`free_movements` are those with no contact forces. `pin_forces` has x and y for each pin."""
        count = len(self.pin_normals)
        flexibility = self.compliance.diagonal()[:count] + SOFTENING * self.compliance.max()
        is_rough = np.arange(count) < len(self.compliance) - count
        free_gaps = free_movements[:count]
        size = np.abs(free_movements).max() + np.abs(pin_forces).max(initial=0) * flexibility.max()
        tolerance = TOLERANCE * size

        is_shut = np.where(self.pin_normals.any(axis=1), self.pin_normals @ pin_forces > 0, free_gaps < -tolerance)
        sliding = np.zeros(count)
        fewest, patience = count + 1, PATIENCE
        for _ in range(MOST_ITERATIONS):
            forces, movements = self._trial(is_shut, sliding, free_movements, pin_forces)
            pressing, shear, gaps, slips = forces.real, forces.imag, movements.real, movements.imag
            closes = ~is_shut & (gaps < -tolerance)
            opens = is_shut & (pressing * flexibility < -tolerance)
            is_held = is_shut & ~opens & is_rough
            excess = (np.abs(shear) - self.friction * pressing) * flexibility
            slides = is_held & (sliding == 0) & (excess > tolerance)
            sticks = is_held & (sliding * slips > tolerance)
            changes = closes | opens | slides | sticks
            if not changes.any():
                return ContactState(is_shut, sliding, forces)

            patience = PATIENCE if changes.sum() < fewest else patience - 1
            fewest = min(fewest, int(changes.sum()))
            if patience < 0:
                changes[changes.argmax() + 1 :] = False
            lands_sliding = closes & (np.abs(slips) > -self.friction * gaps)
            new_sliding = np.sign(shear) * slides - np.sign(slips) * lands_sliding
            sliding = np.where(changes, new_sliding, sliding)
            is_shut = is_shut ^ (changes & (closes | opens))
        raise AnalysisError(NOT_SETTLED)

    def _trial(
        self, is_shut: np.ndarray, sliding: np.ndarray, free_movements: np.ndarray, pin_forces: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each point's force and movement, as normal + i tangential, if the guess holds."""
        count, compliance = len(is_shut), self.compliance
        rough = len(compliance) - count
        shut = np.flatnonzero(is_shut)
        held = np.r_[shut, count + np.flatnonzero((is_shut & (sliding == 0))[:rough])]
        # A sliding point's friction follows its normal force, and so adds to that force's column.
        columns = compliance[:, held]
        slipping = np.flatnonzero(sliding[shut])
        columns[:, slipping] += self.friction * sliding[shut[slipping]] * compliance[:, count + shut[slipping]]

        scale = compliance.max()
        normals = np.zeros((len(held), len(pin_forces)))
        normals[: len(shut)] = self.pin_normals[shut]
        on_points = columns[held] / scale + SOFTENING * np.eye(len(held))
        system = np.block([[on_points, -normals], [normals.T, PIN_SPRING * np.eye(len(pin_forces))]])
        try:
            solution = np.linalg.solve(system, np.r_[-free_movements[held] / scale, pin_forces])
        except np.linalg.LinAlgError:
            raise AnalysisError(NOT_SETTLED) from None
        held_forces, pin_movements = solution[: len(held)], scale * solution[len(held) :]

        forces, movements = np.zeros((2, 2 * count))
        forces[held] = held_forces
        forces[count:] += self.friction * sliding * forces[:count]
        movements[: count + rough] = free_movements + columns @ held_forces
        movements[:count] -= self.pin_normals @ pin_movements
        return forces[:count] + 1j * forces[count:], movements[:count] + 1j * movements[count:]
