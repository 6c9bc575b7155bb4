"""Growth by a model with a memory, which is handed K in short intervals over which it is linear."""

import math

import numpy as np

from ...model.errors import AnalysisError
from ..interaction.interface import Advance, Interval, Stepper
from ..record import first_highest
from ..sources.equivalent import MajorCycle, along_cycle, in_states, level_of, major_cycle
from ..sources.interface import GrowthLimit
from .fatigue_crack import ENDLESS, FatigueCrack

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
        crack.passes += advance.cycles / stepper.counter.counted.size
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
    reach = crack.length_scales() * stepper.interval_size / crack.growth.refine
    reach = np.minimum(reach, crack.smooth_reach())
    offsets = SECANT * reach
    # The crack as it is, and then with each point advanced in turn.
    states = crack.state[:, None] + np.column_stack([0 * lengths, source.jacobian(crack.state) * offsets])
    case_k, cycle = crack.cycle_at(states)
    reserves = crack.reserves(states, case_k)
    size_limits = crack.size_limits(states)
    strength_limits = crack.limits_of(cycle.k_max, reserves)
    if any(limit.margin[0] <= 0 for limit in strength_limits):
        reach = reach / NEAR_FRACTURE
    for limit in size_limits + strength_limits:
        reach = _short_of(limit, reach, offsets, lengths)
    k_range = cycle.k_max - cycle.k_min
    here = MajorCycle(*(values[:, 0] for values in cycle))
    _count_cycles(crack, stepper, case_k, reach / offsets)
    interval = Interval(
        lengths=lengths,
        k_range=k_range[:, 0],
        k_range_slope=(k_range[:, 1:] - k_range[:, :1]) / offsets,
        k_min=here.k_min,
        k_min_slope=(cycle.k_min[:, 1:] - cycle.k_min[:, :1]) / offsets,
        ligaments=source.ligaments(states[:, :1])[:, 0],
        ends=np.minimum(lengths + reach, np.maximum(crack.next_step, lengths * (1 + 1e-10))),
        breaking_levels=_breaking_levels(crack, case_k[:, :, 0], here, reserves),
    )
    return interval, next((limit for limit in size_limits if not limit.margin[0] > 0), None)


def apply_advance(crack: FatigueCrack, advance: Advance) -> GrowthLimit | None:
    """Move the crack as far as a stepper went, and return the limit that the stepper met."""
    crack.move(advance.lengths, advance.cycles)
    if not advance.stop:
        return None
    fracture = crack.fracture() if advance.stop == "fracture" else None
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


def _count_cycles(crack: FatigueCrack, stepper: Stepper, case_k: np.ndarray, reach: np.ndarray) -> None:
    """With the load cases' shares in the middle of the interval. `reach` is its length over each point's offset."""
    changes = case_k[:, :, 1:] - case_k[:, :, :1]
    midway = case_k[:, :, 0] + changes @ reach / 2
    cycle = major_cycle(in_states(crack.source.loading.weights, midway), crack.fatigue.equivalent)
    offsets = level_of(np.zeros(len(reach)), cycle)
    leading = first_highest(cycle.k_max.tolist())
    stepper.position = stepper.counter.update(along_cycle(midway, cycle), offsets, leading, stepper.position)


def _breaking_levels(
    crack: FatigueCrack, case_k: np.ndarray, cycle: MajorCycle, reserves: np.ndarray | None
) -> np.ndarray:
    """At each point, the level of the least peak that breaks the part now."""
    k_range = cycle.k_max - cycle.k_min
    levels = np.divide(crack.toughnesses - cycle.k_min, k_range, out=np.full(len(k_range), math.inf), where=k_range > 0)
    if reserves is None or reserves[:, 0].min() > 1:
        return levels
    loading = crack.source.loading
    weakest = int(reserves[:, 0].argmin())
    at_collapse = loading.cases.weights(reserves[weakest, 0] * loading.factors[[weakest]])
    K = in_states(at_collapse, case_k)[0]
    point = int(K.real.argmax())
    levels[point] = min(levels[point], level_of(K, cycle)[point], 1 - 1e-9)
    return levels
