"""Signs that the steps of a path on the mesh don't serve the life that is integrated along them."""

import numpy as np

from ...model.contact.cases import ContactCases
from ...model.contact.ramps import missed_turn
from ..record import Log, Step
from ..sources.equivalent import level_of, major_cycle
from ..sources.path_segment import CrackPath
from ..sources.stations import tip_values
from .fatigue_crack import FatigueCrack
from .mode_checks import SAMPLED_ROWS

# Chosen by trial: beyond these bounds, lives on a fixed increment were some percent from those on adaptive steps.
NOTABLE_KINK = np.radians(10)
LONG_FIRST_STEP = 0.25
"""As a share of the crack's first length."""
LONG_SLOW_FIRST_STEP = 0.1
"""The same, for a first step that holds most of the life."""
LAG_OF_LENGTH = 0.03
LAG_OF_STEP = 0.1
NO_K = 5e-3
"""A K below this share of a tip's largest is the mesh's error."""
MISSED_TURN = 0.02
"""As a share of K's range. By Paris's law with m = 3, it is 6% of the life."""
LEAST_RANGE = 0.1
"""A tip whose range is below this share of the largest hardly grows."""


def check_contact(crack: FatigueCrack, path: CrackPath, step: Step) -> None:
    """What contact may hide from the life at a solved step."""
    cases = crack.history.states.cases
    if not isinstance(cases, ContactCases):
        return
    case_k = path.evaluator.states.case_k(step)
    # Some laws and interaction models are fitted to the negative K of faces that may overlap.
    counts_compression = crack.fatigue.interaction or any(law.floor != 0 for law in crack.laws)
    if path.part.contact and counts_compression and _has_shut_tip(crack, cases, case_k):
        path.log.warn(
            "With contact, a shut crack's K is zero rather than negative. This law or interaction model then misses "
            "the harm that compression does, so the life may be too long. Compare with no [contact] table."
        )
    if not cases.follows_ramps and cases.added_by_contact(crack.history.states.weights, case_k).any():
        path.log.warn(
            "The history has too many ramps for contact to be followed closely along each. If K turns within a "
            "ramp, the life may be too long. Compare with a shorter history."
        )
    if (missed := _missed_share_of_range(crack, case_k)) > MISSED_TURN:
        message = (
            f"At a = {step.a:.4g} mm K turns sharply between two of the loads at which contact is solved. Its range "
            f"may be {missed:.0%} more, so the life may be too long. Give a history with more rows along that ramp."
        )
        path.log.warn(message, "missed turn")


def _has_shut_tip(crack: FatigueCrack, cases: ContactCases, case_k: np.ndarray) -> bool:
    """Whether contact cancels some tip's K_I in a state of the history, or in an overload's valley."""
    factors = crack.history.states.factors
    scales = {1.0, *(overload.valley for overload in crack.fatigue.overloads if overload.valley is not None)}
    weights = cases.weights(np.vstack([scale * factors for scale in scales]))
    K, added = weights @ case_k, cases.added_by_contact(weights, case_k)
    error = NO_K * np.abs(np.r_[K, added]).max(axis=0)
    return bool(((K.real < error) & (np.abs(added.real) > error)).any())


def _missed_share_of_range(crack: FatigueCrack, case_k: np.ndarray) -> float:
    """The most by which a growing tip's K may turn between two rows."""
    history = crack.history
    cycle = major_cycle(history.states.weights @ case_k, crack.fatigue.equivalent)
    ranges = cycle.k_max - cycle.k_min
    levels = level_of(history.weights[:SAMPLED_ROWS] @ case_k, cycle)
    growing = levels.T[(ranges > LEAST_RANGE * ranges.max()) & (cycle.k_max > 0)]
    return max((missed_turn(history.factors[:SAMPLED_ROWS], own) for own in growing), default=0.0)


def check_first_step(path: CrackPath, first_step: Step, holds_most_cycles: bool, log: Log) -> None:
    """A path bends most just after its first kink, and one long chord misses that."""
    long_share = LONG_SLOW_FIRST_STEP if holds_most_cycles else LONG_FIRST_STEP
    is_long = tip_values(first_step, "grown") > long_share * path.first_lengths
    if (is_long & (np.abs(path.kinks) > NOTABLE_KINK)).any():
        log.warn(
            "The first step is too long to follow the crack's kink, so the life may be off. "
            "Leave growth.increment out, or shorten it."
        )


def check_lag(crack: FatigueCrack, path: CrackPath, before: Step, after: Step) -> None:
    """The mesh's tips should be where their own rates have taken them."""
    lengths = path.lengths(after)
    behind = crack.lengths - lengths
    lag = np.abs(behind) - abs(behind.sum())  # What the last cycle added past the step's end is no error.
    advance = (lengths - path.lengths(before)).sum()
    if (lag > np.maximum(LAG_OF_LENGTH * lengths, LAG_OF_STEP * advance)).any():
        message = (
            f"At a = {after.a:.4g} mm a tip is {lag.max():.2g} mm from where its own rate would put it, so the "
            "life may be off. Leave growth.increment out, shorten it, or raise growth.refine."
        )
        crack.log.warn(message, "tips' shares")
