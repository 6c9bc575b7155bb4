"""Growth by a model with a memory, which is handed K in short intervals over which it is linear."""

import math

import numpy as np

from ...model.errors import AnalysisError
from ..interaction.interface import Advance, Interval, Stepper
from ..sources.interface import GrowthLimit
from .fatigue_crack import ENDLESS, FatigueCrack, k_extremes

SECANT = 2 / 3
"""Slopes across this share of an interval leave no mean error in a K that curves evenly."""
NEAR_FRACTURE = 10
"""Intervals are this many times shorter once the highest peak would break the part, since lower ones soon will."""
MOST_INTERVALS = 1_000_000


def step_through(crack: FatigueCrack, stepper: Stepper) -> GrowthLimit | None:
    """Hand intervals to the stepper until a step is to be kept or a limit is met."""
    for _ in range(MOST_INTERVALS):
        interval, limit = next_interval(crack, stepper)
        if limit:
            return limit
        advance = stepper.advance(interval)
        limit = apply_advance(crack, advance)
        if limit:
            return limit
        is_due = (crack.lengths >= crack.next_step * (1 - 1e-12)).any()
        if is_due:
            crack.count_step()
        if is_due or advance.record:
            return None
    raise AnalysisError(ENDLESS)


def next_interval(crack: FatigueCrack, stepper: Stepper) -> tuple[Interval, GrowthLimit | None]:
    """The interval that starts at the crack, cut short at the nearest limit, and any limit that has been met."""
    source, lengths = crack.source, crack.lengths
    peak, valley = crack.fatigue.extreme_factors
    reach = crack.length_scales() * stepper.interval_size / crack.growth.refine
    offsets = SECANT * reach
    # The crack as it is, and then with each point advanced in turn.
    states = crack.state[:, None] + np.column_stack([0 * lengths, source.jacobian(crack.state) * offsets])
    k, steady = source.k(states)
    size_limits = crack.size_limits(states)
    strength_limits = crack.strength_limits(states, k_extremes(k, steady, peak, valley)[0], peak)
    if any(limit.margin[0] <= 0 for limit in strength_limits):
        reach = reach / NEAR_FRACTURE
    for limit in size_limits + strength_limits:
        reach = _short_of(limit, reach, offsets, lengths)
    lowest_factor, highest_factor = _breaking_factors(crack, k[:, 0], steady[:, 0])
    interval = Interval(
        lengths=lengths,
        k=k[:, 0],
        k_slope=(k[:, 1:] - k[:, :1]) / offsets,
        steady=steady[:, 0],
        steady_slope=(steady[:, 1:] - steady[:, :1]) / offsets,
        ligaments=source.ligaments(states[:, :1])[:, 0],
        ends=np.minimum(lengths + reach, np.maximum(crack.next_step, lengths * (1 + 1e-10))),
        highest_factor=highest_factor,
        lowest_factor=lowest_factor,
    )
    return interval, next((limit for limit in size_limits if not limit.margin[0] > 0), None)


def apply_advance(crack: FatigueCrack, advance: Advance) -> GrowthLimit | None:
    """Move the crack as far as a stepper went, and return the limit that the stepper met."""
    crack.move(advance.lengths, advance.cycles)
    if not advance.stop:
        return None
    fracture = crack.broken_by(*crack.fatigue.extreme_factors) if advance.stop == "fracture" else None
    return fracture or GrowthLimit(advance.stop, advance.reason)


def _short_of(limit: GrowthLimit, reach: np.ndarray, offsets: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Each point's reach, cut so that all of them together go no further than the limit."""
    margin = limit.margin[0]
    if not 0 < margin < math.inf:
        return reach
    falls = np.maximum(margin - limit.margin[1:], 0) / offsets
    if not falls.any():
        return reach
    distance = np.maximum(margin / falls.sum(), 1e-10 * lengths)
    return np.where(falls > 0, np.minimum(reach, distance), reach)


def _breaking_factors(crack: FatigueCrack, k: np.ndarray, steady: np.ndarray) -> tuple[float, float]:
    """The lowest and the highest load factor that the part bears now."""
    lowest = ((crack.toughness - steady[k < 0]) / k[k < 0]).max(initial=-math.inf)
    highest = ((crack.toughness - steady[k > 0]) / k[k > 0]).min(initial=math.inf)
    collapse = crack.collapse_factor(crack.state[:, None])
    if collapse is not None:
        highest = min(highest, collapse[0])
    return float(lowest), float(highest)
