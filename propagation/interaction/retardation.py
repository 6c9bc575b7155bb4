"""Retardation inside an overload's plastic zone, whose boundary lies `to_boundary` mm ahead of the tip.

K is in MPa√m. Like the laws, the formulae have no branches, so that they serve both NumPy and the compiled loop.
"""

from typing import Any

import numpy as np

from ..laws.equations import TINY


def plastic_zone_size(k: Any, yield_stress: float) -> Any:
    """Irwin's plane-stress plastic zone (K / σ_ys)² / π, in mm."""
    return (1e3 / (np.pi * yield_stress**2)) * np.maximum(k, 0.0) ** 2


def wheeler(cycle_zone: Any, to_boundary: Any, p: float) -> Any:
    """The factor on the rate of a cycle whose own plastic zone is `cycle_zone`, by Wheeler (1972)."""
    return np.minimum(cycle_zone / np.maximum(to_boundary, TINY), 1.0) ** p


def willenborg(k_max: Any, k_min: Any, to_boundary: Any, yield_stress: float, shutoff: float, threshold: float) -> Any:
    """The effective K_max and K_min, by Willenborg's model as Gallagher (1974) generalised it."""
    # The K whose plastic zone would just reach the boundary.
    k_required = yield_stress * np.sqrt(1e-3 * np.pi * np.maximum(to_boundary, 0.0))
    phi = np.maximum(1 - threshold / np.maximum(k_max, TINY), 0.0) / (shutoff - 1)
    reduction = phi * np.maximum(k_required - k_max, 0.0)
    effective_max = np.maximum(k_max - reduction, 0.0)
    effective_min = np.maximum(k_min - reduction, np.minimum(k_min, 0.0))
    return effective_max, effective_min
