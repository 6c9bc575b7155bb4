"""The load state that opens each tip most. A step reports the tip's K there, and the tip turns by it."""

import numpy as np

from ..record import TIED
from .equivalent import equivalent, in_chosen_states

CLOSED = 2e-3
"""K_I must be negative by this share of K, twice the mesh's error, so that pure sliding never counts as closed."""
NEARLY_AS_OPEN = 0.1
"""States within this share of the highest K have a part in the direction, or a tip would zigzag between two."""
SAME_MODE_MIX = np.radians(30)
"""But only if their K is within this angle of its, in the plane of K_I and K_II: beyond it, a real crack branches."""


def is_closed(K: np.ndarray) -> np.ndarray:
    return K.real < -CLOSED * np.abs(K)


def opening_states(K: np.ndarray) -> np.ndarray:
    """For K of shape (load states, points), the state with the highest tangential stress among those that open it.

    Of states that are alike, the one with more K_II is taken, so that neither rounding nor a load's sign chooses.
    A point that no state opens is given the one that loads it most.
    """
    if len(K) == 1:
        return np.zeros(K.shape[1], int)
    sizes = _opening_sizes(K)
    highest = sizes.max(axis=0)
    is_alike = sizes >= highest * (1 - TIED)
    most_open = np.where(is_alike, K.real + K.imag, -np.inf).argmax(axis=0)
    return np.where(highest > 0, most_open, np.abs(K).argmax(axis=0))


def steering_shares(K: np.ndarray) -> np.ndarray:
    """Each load state's share in each point's direction, in the shape of K."""
    states = opening_states(K)
    sizes = _opening_sizes(K)
    shortfall = 1 - sizes / np.maximum(sizes.max(axis=0), np.finfo(float).tiny)
    is_similar = np.abs(np.angle(K * np.conj(in_chosen_states(K, states)))) < SAME_MODE_MIX
    shares = np.maximum(1 - shortfall / NEARLY_AS_OPEN, 0) * is_similar
    shares[states, np.arange(len(states))] += np.finfo(float).eps  # so that a closed point has a state too
    return shares / shares.sum(axis=0)


def _opening_sizes(K: np.ndarray) -> np.ndarray:
    return np.where(is_closed(K), 0.0, equivalent(K.real, K.imag, "tangential-stress"))
