"""The stresses in the bar elements: a linear system in which each stress is held between two limits."""

import math
from typing import NamedTuple

import numpy as np

from ....model.errors import AnalysisError

# A bar's state. At its lower limit it yields in compression. At its upper one it yields in tension or, in the wake,
# is out of contact. The signs are those of the gap that each state may leave.
AT_LOWER, ELASTIC, AT_UPPER = -1, 0, 1

BLOCK_PIVOTS = 15
"""The passes that change every wrong bar at once. A solution takes only a few, so more suggest that they cycle."""
MAX_PIVOTS = 5000
"""Far more passes than there are bars: a solution that needs more has failed."""
STRESS_TOLERANCE = 1e-9
"""A limit may be passed by this fraction of the range between the limits, to allow for rounding."""


class ContactSolution(NamedTuple):
    stress: np.ndarray
    state: np.ndarray


def solve_contact(
    compliance: np.ndarray, gap: np.ndarray, lower: np.ndarray, upper: np.ndarray, guess: np.ndarray, max_pivots: int
) -> ContactSolution:
    """The stresses between `lower` and `upper` that close `gap`, and each bar's state.

    `gap - compliance @ stress` is what is left open: zero between the limits, positive only at `upper` and negative
    only at `lower`. From the states in `guess`, every wrong bar is changed at once. That takes a few passes, but can
    cycle, so it gives way to a primal active-set method: one bar at a time, with the stresses kept within limits.
    """
    state = guess.copy()
    stress_tolerance = STRESS_TOLERANCE * float((upper - lower).max())
    gap_tolerance = stress_tolerance * np.abs(compliance.diagonal())
    feasible = None  # The active-set method's stresses, once it has taken over.
    for pivot in range(max_pivots):
        try:
            stress = _stresses_in_state(compliance, gap, lower, upper, state)
        except np.linalg.LinAlgError:
            break
        gap_left = gap - compliance @ stress
        if not math.isfinite(gap_left.sum()):
            break
        too_high = stress > upper + stress_tolerance
        too_low = stress < lower - stress_tolerance
        past_limit = (too_high | too_low).nonzero()[0]
        wrongly_at_limit = state * gap_left < -gap_tolerance
        if not len(past_limit) and not wrongly_at_limit.any():
            return ContactSolution(stress, state)

        if feasible is None:
            state[wrongly_at_limit] = ELASTIC
            state[too_high] = AT_UPPER
            state[too_low] = AT_LOWER
            if pivot >= BLOCK_PIVOTS:
                feasible = np.clip(stress, lower, upper)
        elif len(past_limit):
            # Move towards the new stresses until the first bar meets its limit, and hold it there.
            direction = stress - feasible
            to_limit = np.where(too_high, upper, lower) - feasible
            fractions = to_limit[past_limit] / direction[past_limit]
            blocking = past_limit[fractions.argmin()]
            feasible = feasible + fractions.min() * direction
            state[blocking] = AT_UPPER if too_high[blocking] else AT_LOWER
        else:
            # Release the bar whose gap is furthest on the wrong side.
            feasible = stress
            state[np.argmin(state * gap_left / gap_tolerance)] = ELASTIC
    raise AnalysisError("the strip-yield model's contact iteration did not converge")


def _stresses_in_state(
    compliance: np.ndarray, gap: np.ndarray, lower: np.ndarray, upper: np.ndarray, state: np.ndarray
) -> np.ndarray:
    """The stresses with which the elastic bars close their gaps, while the others stay at their limits."""
    elastic = (state == ELASTIC).nonzero()[0]
    stress = np.where(state == AT_UPPER, upper, lower)
    stress[elastic] = 0
    rows = compliance[elastic]
    stress[elastic] = np.linalg.solve(rows[:, elastic], gap[elastic] - rows @ stress)
    return stress
