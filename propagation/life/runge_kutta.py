"""Constant amplitude for a crack with several sizes, which grow together by Runge-Kutta steps.

The variable is the sum of the points' advances. The unknown y holds the state, the lengths, and then the cycles.
"""

import math
from collections.abc import Callable

import numpy as np

from ...model.errors import AnalysisError
from ..laws.equations import TINY
from ..sources.interface import GrowthLimit
from .events import Event, first_event
from .fatigue_crack import ENDLESS, STEP_SPACING, FatigueCrack

MOST_BEND = 5e-3
"""How far the slopes may stray from a straight line across a step. Chosen by trial, against finer steps."""
LOW_ERROR = 0.2
"""The bend goes as the square of the step, so below this share of the most the step can be doubled."""
SHORTEST_STEP = 0.01
"""As a share of the longest. It takes the crack across a jump in the rate."""
EVENT_SCALE = 30.0
"""The crack's length in steps, roughly, to which limits are located."""
MOST_STEPS = 200_000
STEP_DUE = "due"


def integrate_several_sizes(crack: FatigueCrack) -> GrowthLimit | None:
    """Grow the crack up to its next kept step or limit."""
    n = len(crack.lengths)
    refine = crack.growth.refine

    def slope(y: np.ndarray) -> np.ndarray | None:
        """None where the crack has stopped."""
        rates = crack.rates_at(y[:n], y[n:-1])
        total = rates.sum()
        if not total > TINY:
            return None
        return np.concatenate([crack.source.jacobian(y[:n]) @ rates, rates, [1.0]]) / total

    def limits_at(y: np.ndarray) -> list[GrowthLimit]:
        _, limits = crack.rates_and_limits(y[:n], y[n:-1])
        if crack.growth.increment:
            limits.append(GrowthLimit(STEP_DUE, "", (crack.next_step[:, None] - y[n:-1]).min(axis=0)))
        return limits

    def event_along(curve: Callable[[np.ndarray], np.ndarray]) -> Event | None:
        ends = np.array([0.0, 1.0])
        return first_event(lambda t: limits_at(curve(t)), ends, limits_at(curve(ends)), EVENT_SCALE)

    y = np.concatenate([crack.state, crack.lengths, [crack.cycles]])
    event = first_event(limits_at, np.zeros(1), limits_at(y[:, None]), 1.0)
    if event:
        return event.limit
    first_slope = slope(y)
    size = 1.0
    for _ in range(MOST_STEPS):
        assert first_slope is not None
        reach = np.minimum(STEP_SPACING / refine * crack.length_scales(), crack.smooth_reach())
        h = size / (first_slope[n:-1] / reach).max()
        change, error = _runge_kutta_step(slope, y, first_slope, h, n)
        if error > 1 and size > SHORTEST_STEP:
            size /= 2
            continue
        last_slope = slope(y + change)
        end_slope = first_slope if last_slope is None or error > 1 else last_slope
        curve = _hermite_curve(y, change, h * first_slope, h * end_slope)
        event = event_along(curve)
        y = curve(np.array([event.at]))[:, 0] if event else y + change
        crack.state, crack.lengths, crack.cycles = y[:n], y[n:-1], float(y[-1])
        if event and event.limit.stop != STEP_DUE:
            return event.limit
        if event or _is_near_step(crack):
            crack.count_step()
            return None
        first_slope = last_slope
        if error < LOW_ERROR:
            size = min(2 * size, 1.0)
    raise AnalysisError(ENDLESS)


def _is_near_step(crack: FatigueCrack) -> bool:
    """Without an increment, a step is kept wherever the crack comes within a tenth of a spacing of it."""
    near = crack.next_step * (1 - 0.1 * STEP_SPACING / crack.growth.refine)
    return not crack.growth.increment and bool((crack.lengths >= near).any())


def _runge_kutta_step(slope: Callable, y: np.ndarray, first: np.ndarray, h: float, n: int) -> tuple[np.ndarray, float]:
    """The classical step, and how sharply the slopes bend across it: above 1 is too much."""
    stages = [first]
    for share in (0.5, 0.5, 1.0):
        stage = slope(y + share * h * stages[-1])
        if stage is None:
            return h * first, math.inf
        stages.append(stage)
    k1, k2, k3, k4 = stages
    bend = np.abs(k1 - k2 - k3 + k4) + np.abs(k2 - k3)
    error = max(bend[n:-1].max(), bend[-1] / k2[-1]) / MOST_BEND
    return h / 6 * (k1 + 2 * k2 + 2 * k3 + k4), error


def _hermite_curve(y: np.ndarray, change: np.ndarray, first: np.ndarray, last: np.ndarray) -> Callable:
    """The cubic across a step, from 0 to 1, with these slopes at its ends."""
    coefficients = np.column_stack([y, first, 3 * change - 2 * first - last, first + last - 2 * change])
    return lambda t: coefficients @ t ** np.arange(4)[:, None]
