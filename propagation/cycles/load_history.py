"""One pass of a part's load states in time order, whether `R`, blocks, a history or channels gave them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from ...model.contact.cases import ContactCases
from ...model.fields import match_name
from ...model.load_cases import LoadCases, LoadStates, channels_of, pin_holes
from ...model.loads import Load, Support
from ...model.part import Part
from .fatigue import Fatigue
from .spectra import Block, ChannelHistory, block_levels

WRITTEN_PER_BLOCK = 5
"""Two cycles at each end of a block can pair with its neighbours', so a fifth stands for all between them."""
PROPORTIONAL = 1e-9
"""Rows lie on one line if they stray from it by less than this share of their range: rounding only."""
SEARCH_DIRECTIONS = 1024
"""Among more rows than this, the extreme ones are sought in so many directions. K between two is about 0.1% more."""
SEARCH_CHUNK = 8192
"""Rows are searched so many at a time, to bound the memory."""


class LoadHistory:
    """Loads vary linearly from row to row, and from the last row back to the first.

    Attributes:
        factors: a row for each instant, and a column for each channel.
        weights: the same rows, as weights of the load cases.
        repeats: how many cycles each row stands for. Only blocks have more than one.
        states: the few rows among which any K has its extremes.
        is_one_history: whether all the channels rise and fall together.
    """

    def __init__(
        self,
        fatigue: Fatigue,
        loads: Sequence[Load],
        supports: Sequence[Support] = (),
        holes: Sequence[complex | None] = (),
        in_contact: Part | None = None,
    ) -> None:
        factors, repeats = _rows(fatigue, channels_of(loads, supports))
        extreme_factors = factors[extreme_rows(factors)]
        self.is_one_history = len(extreme_factors) <= 2
        if in_contact:
            cases: LoadCases = ContactCases(in_contact, _all_states(extreme_factors, fatigue), factors)
        else:
            cases = LoadCases(loads, supports, holes, _all_states(extreme_factors, fatigue) if holes else None)
        self.factors, source_rows = cases.with_pin_reversals(factors)
        self.repeats = repeats[source_rows]
        if not cases.is_linear:
            extreme_factors = self.factors[
                np.union1d(extreme_rows(cases.weights(self.factors)), extreme_rows(self.factors))
            ]
        self.states = LoadStates.at(cases, extreme_factors)

    @classmethod
    def on_mesh(cls, fatigue: Fatigue, part: Part) -> Self:
        """For a 2D finite-element model, which knows how its pins bear and where it has contact."""
        plate = part.expanded
        return cls(fatigue, plate.loads, plate.supports, pin_holes(plate), plate if plate.has_contact else None)

    @cached_property
    def weights(self) -> np.ndarray:
        return self.states.cases.weights(self.factors)

    @property
    def is_one_cycle(self) -> bool:
        """Whether a pass is a single cycle of K, at every point."""
        return len(self.factors) == 2


def extreme_rows(rows: np.ndarray) -> np.ndarray:
    """The indices of the rows at which some weighted sum of the columns is greatest."""
    if len(rows) <= 2:
        return np.arange(len(rows))
    ranges = np.ptp(rows, axis=0)
    # Each column is scaled by its own range, since channels may be in any units.
    centred = (rows - rows.mean(axis=0)) / np.where(ranges > PROPORTIONAL * np.abs(rows).max(axis=0), ranges, np.inf)
    _, spreads, axes = np.linalg.svd(np.linalg.qr(centred, mode="r"), full_matrices=False)
    varies = spreads > PROPORTIONAL * spreads[0]
    varies[0] = True
    scaled = centred @ (axes[varies].T / np.maximum(spreads[varies], np.finfo(float).tiny))
    if scaled.shape[1] == 1:
        return np.unique([scaled.argmin(), scaled.argmax()])
    if len(rows) <= SEARCH_DIRECTIONS:
        return np.sort(np.unique(rows, axis=0, return_index=True)[1])
    directions = np.random.default_rng(0).normal(size=(SEARCH_DIRECTIONS, scaled.shape[1])).astype(np.float32)
    candidates = np.concatenate([scaled.argmin(axis=0), scaled.argmax(axis=0)])
    for start in range(0, len(rows), SEARCH_CHUNK):
        tried = np.r_[candidates, start : min(start + SEARCH_CHUNK, len(rows))]
        candidates = np.unique(tried[(directions @ scaled[tried].T.astype(np.float32)).argmax(axis=1)])
    return candidates


def _rows(fatigue: Fatigue, channels: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The channels' factors at each instant, and how many cycles each instant stands for."""
    if fatigue.uses_strip_yield:  # it follows the loads themselves, so every cycle is written out
        fatigue = fatigue.with_blocks_as_history()
    if fatigue.blocks:
        levels, repeats = _block_rows(fatigue.blocks)
        return levels[:, None], repeats
    history = fatigue.history
    if isinstance(history, ChannelHistory):
        factors = np.column_stack([history[match_name(channel, history, "history")] for channel in channels])
    else:
        factors = np.array(history or (fatigue.R, 1.0))[:, None]
    return factors, np.ones(len(factors), np.int64)


def _block_rows(blocks: Sequence[Block]) -> tuple[np.ndarray, np.ndarray]:
    levels = block_levels(blocks, WRITTEN_PER_BLOCK)
    repeats = np.ones(len(levels), np.int64)
    start = 0
    for block in blocks:
        if block.cycles > WRITTEN_PER_BLOCK:
            middle = start + 2 * (WRITTEN_PER_BLOCK // 2)
            repeats[middle : middle + 2] = block.cycles - (WRITTEN_PER_BLOCK - 1)
        start += 2 * min(block.cycles, WRITTEN_PER_BLOCK)
    return levels, repeats


def _all_states(extremes: np.ndarray, fatigue: Fatigue) -> np.ndarray:
    """With those of the overloads, and those in which a stress field is shown."""
    scales = {1.0, *(overload.ratio for overload in fatigue.overloads)}
    scales |= {overload.valley for overload in fatigue.overloads if overload.valley is not None}
    shown = np.sign(extremes) if extremes.shape[1] == 1 else extremes
    return np.vstack([*(scale * extremes for scale in scales), shown, np.ones((1, extremes.shape[1]))])
