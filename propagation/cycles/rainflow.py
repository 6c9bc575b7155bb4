"""Rainflow counting by ASTM E1049, with the cycles kept in time order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError

# A sweep over arrays costs about as much as the loop does for a hundred reversals, plus a fiftieth of them.
FEW_REVERSALS = 100
WORTHWHILE_SHARE = 0.02


class Cycles(NamedTuple):
    """Counted cycles, in the order of their peaks.

    Attributes:
        peak: each cycle's highest value, in the history's unit.
        valley: its lowest value.
        counts: 1 for a whole cycle and 0.5 for a half.
        place: the index of its peak in the history.
    """

    peak: np.ndarray
    valley: np.ndarray
    counts: np.ndarray
    place: np.ndarray


def rainflow(history: Sequence[float] | np.ndarray, repeats: bool = False) -> Cycles:
    """Count the cycles of a load history by the rainflow method of ASTM E1049.

    Args:
        history: the loads in time order, in any one unit. Values between peaks and valleys are ignored.
        repeats: whether the history is a block that repeats, which has only whole cycles (E1049, 5.4.5).
            Default: it is applied once, which leaves half cycles (5.4.4).

    Returns:
        Four arrays with an entry for each cycle, in the order of the peaks: `peak`, `valley`, `counts` (1 or 0.5)
        and `place` (the peak's index in the history).

    Example:
        >>> import crackfront as cf
        >>> cycles = cf.rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2], repeats=True)
        >>> (cycles.peak - cycles.valley).tolist()
        [3.0, 9.0, 4.0, 7.0]
    """
    try:
        values = np.asarray(history, dtype=float)
    except (TypeError, ValueError):
        raise InputError("history", "must be a list of numbers") from None
    if values.ndim != 1 or not len(values) or not np.isfinite(values).all():
        raise InputError("history", "must be a list of finite numbers, and not an empty one")
    peaks, valleys, counts = cycle_rows(values, repeats)
    return Cycles(values[peaks], values[valleys], counts, peaks)


def cycle_rows(values: np.ndarray, repeats: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The index of each cycle's peak and of its valley, and its count, in the order of the peaks."""
    reversals = turning_points(values, repeats)
    if repeats and len(reversals):
        # Starting and ending at the highest peak closes every cycle.
        highest = int(np.argmax(values[reversals]))
        reversals = np.concatenate([reversals[highest:], reversals[: highest + 1]])
    inner_starts, inner_ends, reversals = _take_inner_cycles(values, reversals)
    first_reversals, second_reversals, outer_counts = _pair_reversals(values[reversals].tolist(), repeats)
    starts = np.r_[inner_starts, reversals[first_reversals]]
    ends = np.r_[inner_ends, reversals[second_reversals]]
    counts = np.r_[np.ones(len(inner_starts)), outer_counts]
    starts_at_peak = values[starts] > values[ends]
    peaks = np.where(starts_at_peak, starts, ends)
    valleys = np.where(starts_at_peak, ends, starts)
    order = np.lexsort((valleys, peaks))
    return peaks[order], valleys[order], counts[order]


def turning_points(history: np.ndarray, repeats: bool) -> np.ndarray:
    """The indices of the peaks and valleys. A history that is applied once also turns at both its ends."""
    changes = np.flatnonzero(np.diff(history, prepend=np.nan))  # A level that is held counts once.
    if repeats and len(changes) > 1 and history[changes[-1]] == history[0]:
        changes = changes[:-1]
    if len(changes) < 2:
        return changes[:0]
    levels = history[changes]
    above_previous = levels > np.roll(levels, 1)
    above_next = levels > np.roll(levels, -1)
    turns = above_previous == above_next
    if not repeats:
        turns[[0, -1]] = True
    return changes[turns]


def _take_inner_cycles(values: np.ndarray, reversals: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The starts and ends of ranges that lie within both their neighbours, and the reversals that are left.

    The three-point rule would count just these, but here they go many at a time, for as long as that pays.
    """
    starts, ends = [reversals[:0]], [reversals[:0]]
    while len(reversals) > FEW_REVERSALS:
        ranges = np.abs(np.diff(values[reversals]))
        inner = 1 + np.flatnonzero((ranges[:-2] > ranges[1:-1]) & (ranges[2:] >= ranges[1:-1]))
        if len(inner) < WORTHWHILE_SHARE * len(reversals):
            break
        starts.append(reversals[inner])
        ends.append(reversals[inner + 1])
        reversals = np.delete(reversals, np.r_[inner, inner + 1])
    return np.concatenate(starts), np.concatenate(ends), reversals


def _pair_reversals(levels: list[float], repeats: bool) -> tuple[list[int], list[int], list[float]]:
    """The standard's three-point rule: the indices at which each cycle's range starts and ends, and its count."""
    starts: list[int] = []
    ends: list[int] = []
    counts: list[float] = []
    stack: list[int] = []
    for index, level in enumerate(levels):
        while len(stack) > 1:
            start, end = stack[-2], stack[-1]
            latest_range = abs(level - levels[end])
            previous_range = abs(levels[end] - levels[start])
            if latest_range < previous_range:
                break
            starts.append(start)
            ends.append(end)
            if len(stack) == 2 and not repeats:  # The range holds the history's starting point.
                counts.append(0.5)
                del stack[0]
            else:
                counts.append(1.0)
                del stack[-2:]
        stack.append(index)
    # Each range that is left over is a half cycle.
    starts += stack[:-1]
    ends += stack[1:]
    counts += [0.5] * (len(stack) - 1)
    return starts, ends, counts
