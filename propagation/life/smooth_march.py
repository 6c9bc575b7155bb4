"""Constant amplitude for a crack with several sizes, which grow together by Runge-Kutta steps."""

import math
from collections.abc import Callable

import numpy as np

from ...model.errors import AnalysisError
from ..laws.equations import TINY
from ..sources.source import End
from .fatigue_crack import SPACING, FatigueCrack
from .smooth_growth import locate


def march(crack: FatigueCrack) -> End | None:
    """Grow several sizes together, with the sum of their advances as the variable, up to the next step or end."""
    n, refine = len(crack.lengths), crack.growth.refine

    def slope(y: np.ndarray) -> np.ndarray | None:
        rates = crack.rates_at(y[:n], y[n:-1])
        total = rates.sum()
        return np.concatenate([crack.source.motion(y[:n]) @ rates, rates, [1.0]]) / total if total > TINY else None

    def ends_at(y: np.ndarray) -> list[End]:
        ends = crack.look(y[:n], y[n:-1])[1]
        return [*ends, End("due", "", (crack.due[:, None] - y[n:-1]).min(axis=0))] if crack.growth.increment else ends

    y = np.concatenate([crack.state, crack.lengths, [crack.cycles]])
    if found := locate(ends_at, np.zeros(1), ends_at(y[:, None]), 1.0):
        return found[1]
    first, size = slope(y), 1.0
    for _ in range(200_000):
        assert first is not None
        h = size * SPACING / refine / (first[n:-1] / crack.room()).max()
        change, error = _runge_kutta(slope, y, first, h, n)
        if error > 1 and size > 0.01:
            size /= 2
            continue
        last = slope(y + change)
        along = _hermite(y, change, h * first, h * first if last is None or error > 1 else h * last)
        t = np.array([0.0, 1.0])
        found = locate(lambda t, along=along: ends_at(along(t)), t, ends_at(along(t)), 30.0)  # type: ignore[misc]
        y, first = (along(np.array([found[0]]))[:, 0], None) if found else (y + change, last)
        crack.state, crack.lengths, crack.cycles = y[:n], y[n:-1], float(y[-1])
        if found and found[1].stop != "due":
            return found[1]
        if found or (not crack.growth.increment and (crack.lengths >= crack.due * (1 - 0.1 * SPACING / refine)).any()):
            crack.count_step()
            return None
        size = min(2 * size, 1.0) if error < 0.2 else size
    raise AnalysisError("The crack grows without end: give growth.final_a.")


def _runge_kutta(slope: Callable, y: np.ndarray, first: np.ndarray, h: float, n: int) -> tuple[np.ndarray, float]:
    """The classical step, and how sharply the slopes bend across it: above 1 is too much."""
    stages = [first]
    for share in (0.5, 0.5, 1.0):
        stage = slope(y + share * h * stages[-1])
        if stage is None:
            return h * first, math.inf
        stages.append(stage)
    k1, k2, k3, k4 = stages
    bend = np.abs(k1 - k2 - k3 + k4) + np.abs(k2 - k3)
    return h / 6 * (k1 + 2 * k2 + 2 * k3 + k4), max(bend[n:-1].max(), bend[-1] / k2[-1]) / 5e-3


def _hermite(y: np.ndarray, change: np.ndarray, first: np.ndarray, last: np.ndarray) -> Callable:
    powers = np.column_stack([y, first, 3 * change - 2 * first - last, first + last - 2 * change])
    return lambda t: powers @ t ** np.arange(4)[:, None]
