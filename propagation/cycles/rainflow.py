"""Rainflow counting by ASTM E1049, with the cycles kept in time order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError


class Cycles(NamedTuple):
    """Counted cycles in the order of their peaks. `counts` are 1 or 0.5; `place` is the peak's index."""

    peak: np.ndarray
    valley: np.ndarray
    counts: np.ndarray
    place: np.ndarray


def turning_points(history: np.ndarray, repeats: bool) -> np.ndarray:
    """The indices of the peaks and valleys. A history that is applied once also turns at both its ends."""
    moved = np.flatnonzero(np.diff(history, prepend=np.nan))
    if repeats and len(moved) > 1 and history[moved[-1]] == history[0]:
        moved = moved[:-1]
    levels = history[moved]
    turns = (levels > np.roll(levels, 1)) == (levels > np.roll(levels, -1))
    if not repeats:
        turns[[0, -1]] = True
    return moved[turns] if len(moved) > 1 else moved[:0]


def rainflow(history: Sequence[float] | np.ndarray, repeats: bool = False) -> Cycles:
    """Count a history's cycles: once, with half cycles (E1049, 5.4.4), or as a block that repeats (5.4.5)."""
    try:
        values = np.asarray(history, dtype=float)
    except (TypeError, ValueError):
        raise InputError("history", "must be a list of numbers") from None
    if values.ndim != 1 or not len(values) or not np.isfinite(values).all():
        raise InputError("history", "must be a list of finite numbers, and not an empty one")
    places = turning_points(values, repeats)
    if repeats and len(places):
        first = int(np.argmax(values[places]))
        places = np.concatenate([places[first:], places[: first + 1]])
    starts, ends, counts = _pair(values[places].tolist(), repeats)
    one, other = places[starts], places[ends]
    peaks, valleys = np.where(values[one] > values[other], (one, other), (other, one))
    order = np.lexsort((valleys, peaks))
    return Cycles(values[peaks[order]], values[valleys[order]], np.array(counts)[order], peaks[order])


def _pair(levels: list[float], repeats: bool) -> tuple[list[int], list[int], list[float]]:
    starts: list[int] = []
    ends: list[int] = []
    counts: list[float] = []
    stack: list[int] = []
    for index, level in enumerate(levels):
        while len(stack) > 1 and abs(level - levels[stack[-1]]) >= abs(levels[stack[-1]] - levels[stack[-2]]):
            starts.append(stack[-2])
            ends.append(stack[-1])
            half = len(stack) == 2 and not repeats
            counts.append(0.5 if half else 1.0)
            stack[-2:] = stack[-1:] if half else []
        stack.append(index)
    return starts + stack[:-1], ends + stack[1:], counts + [0.5] * (len(stack) - 1)
