"""Rows along the ramps of a history that repeats. With contact, K may turn between a ramp's ends."""

import numpy as np

from ..load_cases import with_rows_between

ROUNDING = 1e-9
"""As a share of a channel's range."""


def levels_passed(factors: np.ndarray, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each ramp of one channel, the first of the rising `levels` that lies between its ends, and how many do."""
    start, end = factors[:, 0], np.roll(factors[:, 0], -1)
    margin = ROUNDING * np.ptp(start)
    first = np.searchsorted(levels, np.minimum(start, end) + margin, side="right")
    return first, np.maximum(np.searchsorted(levels, np.maximum(start, end) - margin) - first, 0)


def with_rows_at_levels(factors: np.ndarray, rows: np.ndarray, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One channel's factors and their source rows, with one more wherever a ramp passes one of the `levels`."""
    first, counts = levels_passed(factors, levels)
    at, place = _ramps_and_places(counts)
    start, end = factors[at, 0], np.roll(factors[:, 0], -1)[at]
    passed = levels[first[at] + np.where(end > start, place, counts[at] - 1 - place)]
    return np.insert(factors, at + 1, passed[:, None], axis=0), np.insert(rows, at + 1, rows[at])


def with_ramps_divided(
    factors: np.ndarray, rows: np.ndarray, divisions: int, is_linear: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """With each ramp in equal parts, over which no channel moves more than its range over `divisions`.

    The ramps along which K `is_linear` are left whole.
    """
    parts = np.ceil(divisions * np.abs(ramp_changes(factors)).max(axis=1) - ROUNDING).astype(int)
    at, place = _ramps_and_places(np.where(is_linear, 0, np.maximum(parts - 1, 0)))
    return with_rows_between(factors, rows, at, (place + 1) / parts[at])


def ramp_changes(factors: np.ndarray) -> np.ndarray:
    """From each row to the next, as a share of each channel's range."""
    ranges = np.ptp(factors, axis=0)
    return (np.roll(factors, -1, axis=0) - factors) / np.where(ranges > 0, ranges, np.inf)


def missed_turn(factors: np.ndarray, values: np.ndarray) -> float:
    """How far a value of each row may pass those of two rows of a ramp, if it keeps its slopes on either side."""
    changes = ramp_changes(factors)
    lengths = np.linalg.norm(changes, axis=1)
    moves = lengths > ROUNDING
    lengths = lengths[moves]
    directions = changes[moves] / lengths[:, None]
    slopes = (np.roll(values, -1) - values)[moves] / lengths
    before, after = np.roll(slopes, 1), np.roll(slopes, -1)
    goes_on = (directions * np.roll(directions, 1, axis=0)).sum(axis=1) > 0
    turns = goes_on & np.roll(goes_on, -1) & (before * after < 0)
    share = np.clip((slopes - after)[turns] / (before - after)[turns], 0, 1)
    misses = np.minimum(np.abs(before[turns]) * share, np.abs(after[turns]) * (1 - share)) * lengths[turns]
    return float(misses.max(initial=0.0))


def _ramps_and_places(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """With so many new rows on each ramp: each one's ramp, and its place on it from 0."""
    at = np.repeat(np.arange(len(counts)), counts)
    return at, np.arange(len(at)) - (np.cumsum(counts) - counts)[at]
