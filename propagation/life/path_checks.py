"""Signs that the steps of a path on the mesh don't serve the life that is integrated along them."""

import numpy as np

from ..record import Log, Step
from ..sources.path_segment import CrackPath
from ..sources.stations import tip_values
from .fatigue_crack import FatigueCrack

# Chosen by trial: beyond these bounds, lives on a fixed increment were some percent from those on adaptive steps.
NOTABLE_KINK = np.radians(10)
LONG_FIRST_STEP = 0.25
"""As a share of the crack's first length."""
LONG_SLOW_FIRST_STEP = 0.1
"""The same, for a first step that holds most of the life."""
LAG_OF_LENGTH = 0.03
LAG_OF_STEP = 0.1


def check_contact(crack: FatigueCrack, path: CrackPath) -> None:
    """Some laws and interaction models are fitted to the negative K of faces that may overlap."""
    counts_compression = crack.fatigue.interaction or any(law.floor != 0 for law in crack.laws)
    if path.part.contact and counts_compression and crack.history.factors.min() < 0:
        path.log.warn(
            "With contact, a shut crack's K is zero rather than negative. This law or interaction model then misses "
            "the harm that compression does, so the life may be too long. Compare with no [contact] table."
        )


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
