"""Find where a growing crack first meets one of its limits."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..sources.interface import GrowthLimit

SUBDIVISION = np.linspace(0, 1, 129)
"""Asking a source about many states at once costs little more than asking about one."""
DISCONTINUOUS = ("arrest", "failed")
"""The stops whose margin jumps, so that it can't be interpolated."""
JUMP_BRACKET = 1e-10
SMOOTH_BRACKET = 3e-4
"""Linear interpolation across this share of the scale leaves an error of about 1e-8."""


class Event(NamedTuple):
    at: float
    limit: GrowthLimit


def first_event(
    limits_at: Callable[[np.ndarray], list[GrowthLimit]], t: np.ndarray, limits: list[GrowthLimit], scale: float
) -> Event | None:
    """The first of `limits`, which were found at the rising `t`, and where it is met, to about 1e-8 of `scale`."""
    while True:
        margins = np.array([limit.margin for limit in limits])
        is_met = ~(margins > 0)
        index = int(is_met.any(axis=0).argmax())
        met = np.flatnonzero(is_met[:, index]).tolist()
        if not met:
            return None
        low, high = float(t[index - 1]), float(t[index])
        smooth = [row for row in met if limits[row].stop not in DISCONTINUOUS]
        is_exact = smooth and not margins[met, index].any()
        if index == 0 or is_exact:
            return Event(high, limits[met[0]])
        if not smooth and high - low < JUMP_BRACKET * scale:
            return Event(low, limits[met[0]])
        if smooth and high - low < SMOOTH_BRACKET * scale:
            shares = {row: _share_to_zero(*margins[row, index - 1 : index + 1].tolist()) for row in smooth}
            first = min(smooth, key=shares.__getitem__)
            return Event(low + shares[first] * (high - low), limits[first])
        t = low + (high - low) * SUBDIVISION
        t[-1] = high
        limits = limits_at(t)


def _share_to_zero(before: float, after: float) -> float:
    return before / (before - after) if math.isfinite(before - after) else 1.0
