"""One K for a tip in mixed mode, and one cycle of it among several load states.

K is K_I + i K_II, or real where there is no shear. Arrays of it have a first axis for the load states.
"""

from typing import Any, NamedTuple

import numpy as np


def equivalent(KI: Any, KII: Any, form: str) -> Any:
    """Tanaka's (K_I⁴ + 8 K_II⁴)^¼, the energy form √(K_I² + K_II²), or Erdogan and Sih's largest tangential stress.

    It is negative where the load mainly presses the crack shut. Where shear outweighs that, the shear alone counts.
    """
    if not np.count_nonzero(KII):
        return KI
    shut = np.abs(KII) < -KI
    opening = np.where(shut, -KI, np.maximum(KI, 0.0))
    if form == "tanaka":
        size = np.sqrt(np.sqrt(np.square(opening**2) + 8 * np.square(KII**2)))
    elif form == "energy":
        size = np.hypot(opening, KII)
    else:
        half_kink = np.arctan2(2 * np.abs(KII), opening + np.sqrt(opening**2 + 8 * KII**2))
        size = np.cos(half_kink) ** 2 * (opening * np.cos(half_kink) + 3 * np.abs(KII) * np.sin(half_kink))
    return np.where(shut, -size, size)


def in_states(weights: np.ndarray, case_k: np.ndarray) -> np.ndarray:
    """K in each load state, from a row of weights for each, and from the K of the load cases."""
    return (weights @ case_k.reshape(len(case_k), -1)).reshape(len(weights), *case_k.shape[1:])


class MajorCycle(NamedTuple):
    """The largest cycle at each point: its equivalent K, and K in the load states at its two ends."""

    k_max: np.ndarray
    k_min: np.ndarray
    at_peak: np.ndarray
    at_valley: np.ndarray


def major_cycle(K: np.ndarray, form: str) -> MajorCycle:
    """From the state with the highest equivalent K to the one furthest from it, in the plane of K_I and K_II.

    The range is the equivalent of ΔK_I and ΔK_II, as Tanaka (1974) has it.
    """
    if not np.iscomplexobj(K):
        highest, lowest = K.max(axis=0), K.min(axis=0)
        return MajorCycle(highest, lowest, highest, lowest)
    sizes = equivalent(K.real, K.imag, form)
    at_peak = in_chosen_states(K, sizes.argmax(axis=0))
    at_valley = in_chosen_states(K, np.abs(K - at_peak).argmax(axis=0))
    change = at_peak - at_valley
    k_max = sizes.max(axis=0)
    return MajorCycle(k_max, k_max - equivalent(np.abs(change.real), change.imag, form), at_peak, at_valley)


def level_of(K: np.ndarray, cycle: MajorCycle) -> np.ndarray:
    """How far K is along the major cycle, from 0 at its valley to 1 at its peak. Other cycles are counted on this."""
    return along_cycle(K - cycle.at_valley, cycle)


def along_cycle(change: np.ndarray, cycle: MajorCycle) -> np.ndarray:
    """A change of K, projected on the major cycle's, and as a share of that. It is zero where nothing cycles."""
    chord = cycle.at_peak - cycle.at_valley
    return (change / np.where(chord == 0, np.inf, chord)).real


def in_chosen_states(K: np.ndarray, states: np.ndarray) -> np.ndarray:
    """K at each point, in the load state that is chosen for it."""
    return np.take_along_axis(K, states[None], axis=0)[0]
