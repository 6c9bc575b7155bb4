"""Retardation inside an overload's plastic zone, whose boundary lies `ahead` mm in front of the tip.

K is in MPa√m. Like the laws, the formulae have no branches, so that they serve both NumPy and the compiled loop.
"""

from typing import Any

import numpy as np

from ..laws.equations import TINY


def zone(k: Any, yield_stress: float) -> Any:
    """Irwin's plane-stress plastic zone (K / σ_ys)² / π, in mm."""
    return (1e3 / (np.pi * yield_stress**2)) * np.maximum(k, 0.0) ** 2


def wheeler(own_zone: Any, ahead: Any, p: float) -> Any:
    """The factor on the rate, by Wheeler (1972)."""
    return np.minimum(own_zone / np.maximum(ahead, TINY), 1.0) ** p


def willenborg(k_max: Any, k_min: Any, ahead: Any, yield_stress: float, shutoff: float, threshold: float) -> Any:
    """The effective K_max and K_min, by Willenborg's model as Gallagher (1974) generalised it."""
    needed = yield_stress * np.sqrt(1e-3 * np.pi * np.maximum(ahead, 0.0))
    share = np.maximum(1 - threshold / np.maximum(k_max, TINY), 0.0) / (shutoff - 1)
    drop = share * np.maximum(needed - k_max, 0.0)
    return np.maximum(k_max - drop, 0.0), np.maximum(k_min - drop, np.minimum(k_min, 0.0))
