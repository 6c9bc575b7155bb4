"""One K for a tip in mixed mode."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..record import Tip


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


def split(total: tuple[Any, Any], steady: tuple[Any, Any], peak: float, form: str) -> tuple[Any, Any]:
    """The equivalent cyclic and steady K, from the (K_I, K_II) of all the loads as given and of the steady ones.

    The cyclic K sets the range. The steady K is whatever makes the sum right at the load factor `peak`.
    """
    KI, KII = total[0] - steady[0], total[1] - steady[1]
    cyclic = equivalent(KI, KII, form)
    return cyclic, equivalent(peak * KI + steady[0], peak * KII + steady[1], form) - peak * cyclic


def at_factor(tips: tuple[Tip, ...], factor: float) -> tuple[Tip, ...]:
    """The tips with their cyclic loads multiplied by `factor`."""
    return tips if factor == 1 else tuple(_scaled(tip, factor) for tip in tips)


def _scaled(tip: Tip, factor: float) -> Tip:
    if tip.KI is None:
        return tip
    scales_whole = tip.T is not None and tip.KI_steady is None  # the steady part of T isn't kept
    changes: dict[str, Any] = {"T": (tip.T or 0.0) * factor if scales_whole else None}
    for mode in ("KI", "KII"):
        steady = getattr(tip, f"{mode}_steady") or 0.0
        for name in (mode, f"{mode}_interaction", f"{mode}_extrapolation"):
            value = getattr(tip, name)
            if value is not None:
                changes[name] = steady + factor * (value - steady)
    return replace(tip, **changes, closed=changes["KI"] < 0)
