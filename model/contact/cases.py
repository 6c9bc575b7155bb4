"""Load cases for a part with contact, whose K is not linear in the loads.

Contact is solved in a few load states. What it adds to the linear solution in each is one more load case, whose weight
is 1 in that state, and falls to 0 in the states next to it.
"""

import numpy as np

from ..errors import InputError
from ..load_cases import LoadCase, LoadCases, LoadStates, channels_of, pin_holes, with_rows_between
from ..part import Part

LEVELS = 33
"""A history with more levels is solved at so many. Where faces part between two, K errs by under 1% of its range."""
MAX_STATES = 100
"""Of several channels, each of which is solved at every step."""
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
    """

    def __init__(self, part: Part, factors: np.ndarray, history: np.ndarray | None = None) -> None:
        super().__init__(part.loads, part.supports, pin_holes(part), factors)
        rows = factors if history is None else self.with_pin_reversals(history)[0]
        is_one_ray = is_scalable(part) and len(self.channels) == 1
        if is_one_ray:
            signs = np.sign(np.r_[rows, factors])
            self.solved_factors = np.unique(signs[signs != 0])[:, None]
        else:
            asked = factors if history is None and is_scalable(part) else np.r_[factors, 0 * factors[:1]]
            self.solved_factors = self._states_to_solve(asked, rows)
        self._is_one_ray = is_one_ray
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

    def with_pin_reversals(self, factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """With a row too wherever a channel changes its sign, since faces part or meet there and K may be least."""
        factors, rows = super().with_pin_reversals(factors)
        for channel in range(len(self.channels)):
            now = _rounded(factors)[:, channel]
            at = np.flatnonzero(now * np.roll(now, -1) < 0)
            first, following = factors[at, channel], np.roll(factors[:, channel], -1)[at]
            factors, rows = with_rows_between(factors, rows, at, first / (first - following))
        return factors, rows

    def _states_to_solve(self, asked: np.ndarray, rows: np.ndarray) -> np.ndarray:
        if not self.channels:
            return asked[:1]
        if len(self.channels) == 1 and len(_distinct(rows)) > LEVELS:
            evenly = np.linspace(rows.min(axis=0), rows.max(axis=0), LEVELS)
            rows = self.with_pin_reversals(evenly)[0]
        states = _distinct(np.r_[asked, rows])
        if len(self.channels) > 1 and len(states) > MAX_STATES:
            raise InputError(
                "fatigue.history",
                f"has {len(states):,} different load states. With contact and several channels each is solved at "
                f"every step, and the limit is {MAX_STATES}: round the loads to fewer levels",
            )
        return states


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
