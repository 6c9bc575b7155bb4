"""Load cases for a part with contact, whose K is not linear in the loads.

Contact is solved in a few load states. What it adds to the linear solution in each is one more load case, whose weight
is 1 in that state, and falls to 0 in the states next to it.
"""

import numpy as np

from ..errors import InputError
from ..load_cases import LoadCase, LoadCases, LoadStates, channels_of, pin_holes, with_rows_between
from ..part import Part
from .ramps import levels_passed, with_ramps_divided, with_rows_at_levels

DIVISIONS = 32
"""Contact is solved at so many even steps of a channel's range. Where faces part within one, K errs by under 1%."""
FEWEST_DIVISIONS = 16
"""With fewer, K can turn and turn back unseen."""
MAX_OWN_LEVELS = 65
"""One channel's history is solved at its own levels too, if it has no more than these."""
MAX_STATES = 100
"""Of several channels, each of which is solved at every step."""
MAX_ADDED_ROWS = 500_000
"""Along one channel's ramps. Each has a weight for every solved level, so this bounds the memory."""
DECIMALS = 9
"""Factors that agree to so many decimals of their channel's largest are one."""


def is_scalable(part: Part) -> bool:
    """Whether K is in proportion to a positive factor on the loads: nothing stays as it is, and no pin has a gap."""
    return not any(load.is_steady or load.clearance for load in part.loads)


class ContactCases(LoadCases):
    """The linear load cases of a plate, and then one for each solved state.

    `factors` has a row for each state that will be asked for outside the `history`, whose rows are in time order.

    Attributes:
        solved_factors: a row of the channels' factors for each state in which contact is solved.
        loads_from_zero: whether each state is reached by raising all the loads together, as friction is solved.
        follows_ramps: False if the history is too long for enough rows to be put along its ramps.
    """

    def __init__(self, part: Part, factors: np.ndarray, history: np.ndarray | None = None) -> None:
        super().__init__(part.loads, part.supports, pin_holes(part), factors)
        self._is_scalable = is_scalable(part)
        self._is_one_ray = is_one_ray = self._is_scalable and len(self.channels) == 1
        self._divisions = 1
        self._ramp_levels = np.empty(0)
        self.follows_ramps = True
        rows = factors if history is None else self._with_sign_changes(history)[0]
        if is_one_ray:
            signs = np.sign(np.r_[rows, factors])
            self.solved_factors = np.unique(signs[signs != 0])[:, None]
        elif not self.channels:
            self.solved_factors = factors[:1]
        else:
            asked = factors if history is None and self._is_scalable else np.r_[factors, 0 * factors[:1]]
            if history is None:
                self.solved_factors = _distinct(asked)
            elif len(self.channels) == 1:
                self._choose_levels(asked, rows)
            else:
                self._choose_states(asked, rows)
        self.cases += [LoadCase((), None)] * len(self.solved_factors)
        if history is None:
            self.loads_from_zero = not any(load.clearance for load in part.loads)
        else:
            is_loaded = _rounded(rows).any(axis=1)
            self.loads_from_zero = is_one_ray and not (is_loaded & np.roll(is_loaded, 1)).any()

    @property
    def is_linear(self) -> bool:
        return False

    def weights(self, factors: np.ndarray) -> np.ndarray:
        return np.hstack([super().weights(factors), self._state_weights(factors)])

    def _state_weights(self, factors: np.ndarray) -> np.ndarray:
        solved = self.solved_factors
        if self._is_one_ray:
            return np.maximum(factors @ solved.T, 0.0)
        if len(self.channels) == 1:
            return np.transpose([np.interp(factors[:, 0], solved[:, 0], unit) for unit in np.eye(len(solved))])
        distances = [np.abs(factors - state).sum(axis=1) for state in solved]
        return np.eye(len(solved))[np.argmin(distances, axis=0)]

    def added_by_contact(self, weights: np.ndarray, case_k: np.ndarray) -> np.ndarray:
        """Contact's part of K, (rows of weights, tips)."""
        count = len(self.solved_factors)
        return weights[:, -count:] @ case_k[-count:]

    def with_pin_reversals(self, factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """With the solved states along each ramp too, since K may turn wherever a contact spreads or shrinks."""
        factors, rows = self._with_sign_changes(factors)
        if len(self.channels) == 1:
            return with_rows_at_levels(factors, rows, self._ramp_levels)
        return self._divided(factors, rows)

    def _divided(self, factors: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        is_unloaded = ~_rounded(factors).any(axis=1)
        is_linear = self._is_scalable & (is_unloaded | np.roll(is_unloaded, -1))
        return with_ramps_divided(factors, rows, self._divisions, is_linear)

    def _with_sign_changes(self, factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """With a row too wherever a channel changes its sign, since faces part or meet there and K may be least."""
        factors, rows = super().with_pin_reversals(factors)
        for channel in range(len(self.channels)):
            now = _rounded(factors)[:, channel]
            at = np.flatnonzero(now * np.roll(now, -1) < 0)
            first, following = factors[at, channel], np.roll(factors[:, channel], -1)[at]
            factors, rows = with_rows_between(factors, rows, at, first / (first - following))
        return factors, rows

    def _choose_levels(self, asked: np.ndarray, rows: np.ndarray) -> None:
        """Of one channel. A history that would grow too long is given rows at only some of them."""
        evenly = self._with_sign_changes(np.linspace(rows.min(axis=0), rows.max(axis=0), DIVISIONS + 1))[0]
        own = _distinct(rows)
        self.solved_factors = _distinct(np.r_[asked, evenly, own if len(own) <= MAX_OWN_LEVELS else own[:0]])
        self._ramp_levels = self.solved_factors[:, 0]
        while levels_passed(rows, self._ramp_levels)[1].sum() > MAX_ADDED_ROWS:
            self._ramp_levels = self._ramp_levels[1::2]
            self.follows_ramps = False

    def _choose_states(self, asked: np.ndarray, rows: np.ndarray) -> None:
        """Of several channels, with the ramps divided as finely as the limit allows."""
        count = len(_distinct(np.r_[asked, rows]))
        if count > MAX_STATES:
            raise InputError(
                "fatigue.history",
                f"has {count:,} different load states. With contact and several channels each is solved at "
                f"every step, and the limit is {MAX_STATES}: round the loads to fewer levels",
            )
        for divisions in (DIVISIONS >> halvings for halvings in range(DIVISIONS.bit_length())):
            self._divisions = divisions
            self.solved_factors = _distinct(np.r_[asked, self._divided(rows, np.arange(len(rows)))[0]])
            if len(self.solved_factors) <= MAX_STATES:
                break
        self.follows_ramps = self._divisions >= FEWEST_DIVISIONS


def states_as_written(part: Part) -> LoadStates:
    """The one state of a plate in which every factor is 1."""
    if not part.has_contact:
        return LoadStates.as_written(part.loads, part.supports, pin_holes(part))
    ones = np.ones((1, len(channels_of(part.loads, part.supports))))
    return LoadStates.at(ContactCases(part, ones), ones)


def _rounded(factors: np.ndarray) -> np.ndarray:
    largest = np.abs(factors).max(axis=0)
    return np.round(factors / np.where(largest > 0, largest, 1.0), DECIMALS) + 0.0


def _distinct(factors: np.ndarray) -> np.ndarray:
    """Rising, and without those that differ by rounding alone."""
    return factors[np.unique(_rounded(factors), axis=0, return_index=True)[1]]
