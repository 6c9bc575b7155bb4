"""Warnings for mixed-mode cycles that one equivalent K doesn't describe well."""

import numpy as np

from ..sources.equivalent import MajorCycle, in_states
from .fatigue_crack import FatigueCrack

NOTABLE_SHEAR = 0.2
"""K_II over K_I. At this ratio, shear adds 1% to the rate by Tanaka's K and Paris's law with m = 3."""
PRESSED_SHUT = 0.05
"""A K_I below minus this share of K_II is no rounding error."""
MOST_TURN = np.radians(20)
"""The angle, in the plane of K_I and K_II, between K at the peak and its range, up to which they are in proportion."""
CROSSWISE_DAMAGE = 0.02
"""The share of the damage, by the cube of the ranges, that may lie across the major cycle and so go uncounted."""
SAMPLED_ROWS = 20_000
"""A long pass is checked on its first so many rows and on its extremes, to keep each step cheap."""


def check_modes(crack: FatigueCrack, case_k: np.ndarray, cycle: MajorCycle) -> None:
    """`case_k` is (load cases, points), and `cycle` is for the same points."""
    if not np.iscomplexobj(case_k):
        return
    K = in_states(crack.source.loading.weights, case_k)
    in_time = in_states(crack.history.weights[:SAMPLED_ROWS], case_k)
    for point in np.flatnonzero(cycle.k_max > cycle.k_min):
        peak = cycle.at_peak[point]
        chord = peak - cycle.at_valley[point]
        if _slides_in_reverse(K[:, point], peak, chord):
            message = (
                "The crack slides while it is shut, or its shear reverses. The equivalent K treats that part of the "
                "cycle as compression, so the life may be too long."
            )
            crack.log.warn(message, "reversed shear")
        if cycle.k_max[point] > 0 and _is_far_from_proportional(K[:, point], in_time[:, point], peak, chord):
            message = (
                f"At a = {crack.a:.4g} mm the loading is far from proportional: the mix of K_I and K_II changes "
                "within a cycle. The crack turns by the most open state, and cycles are counted along the largest "
                "range. Tests scatter widely about any such rule, so the path and the life may be off either way."
            )
            crack.log.warn(message, "non-proportional")


def _slides_in_reverse(K: np.ndarray, peak: complex, chord: complex) -> bool:
    if abs(chord.imag) <= NOTABLE_SHEAR * abs(chord.real):
        return False
    is_shut = K.real.min() < -PRESSED_SHUT * abs(peak.imag)
    return bool(is_shut or min(K.imag.max(), -K.imag.min()) > PRESSED_SHUT * abs(chord.imag))


def _is_far_from_proportional(K: np.ndarray, in_time: np.ndarray, peak: complex, chord: complex) -> bool:
    """By the angle of the major cycle, by how far other states lie off it, and by the changes across it."""
    is_off_origin = abs((peak / chord).imag) > PRESSED_SHUT  # the angle of a peak near zero is only noise
    if is_off_origin and abs(np.angle(chord * np.conj(peak))) > MOST_TURN:
        return True
    is_open = K.real > 0
    if np.abs(((K[is_open] - peak) / chord).imag).max(initial=0) > NOTABLE_SHEAR:
        return True
    changes = (np.roll(in_time, -1) - in_time) / chord
    crosswise = np.abs(changes) ** 3 - np.abs(changes.real) ** 3
    return bool(crosswise[in_time.real > 0].sum() > CROSSWISE_DAMAGE * max((np.abs(changes) ** 3).sum(), 2))
