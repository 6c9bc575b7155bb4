"""Warnings for a retardation model that does more, or less, than its user would think."""

import numpy as np

from ..interaction.retardation import plastic_zone_size, willenborg
from ..sources.equivalent import MajorCycle
from .fatigue_crack import FatigueCrack

MUCH_OF_DELAY = 0.25
"""The share of Wheeler's delay that may be owed to the cyclic zone alone, without a warning."""
LONG_DELAY = 0.5
"""That part is also much if it is worth growing by this share of the crack's length, which takes much of a life."""
UNFELT = 1e-6
"""A smaller change in the rate is rounding."""


def check_overload(crack: FatigueCrack, usual: MajorCycle, zones: np.ndarray) -> None:
    """`zones` are those that an overload has just left amid constant amplitude, or zero where it left none."""
    interaction = crack.fatigue.interaction
    assert interaction is not None
    if not zones.any():
        return
    if interaction.model == "willenborg":
        check_willenborg(crack, usual.k_max, usual.k_min, zones)
    elif crack.fatigue.uses_cyclic_zone and interaction.p:
        point = int(zones.argmax())
        _check_cyclic_zone(crack, usual.k_max[point, 0], usual.k_min[point, 0], zones[point], interaction.p)


def check_willenborg(crack: FatigueCrack, k_max: np.ndarray, k_min: np.ndarray, zones: np.ndarray) -> None:
    """The model lowers K_max and K_min alike. For cycles (points, m) inside these zones, does the law notice?"""
    assert crack.fatigue.interaction is not None
    yield_stress = crack.part.material.yield_stress or 0.0
    shutoff = crack.fatigue.interaction.shutoff or 0.0
    lowered_max, lowered_min = willenborg(
        k_max, k_min, zones[:, None], yield_stress, shutoff, crack.laws[0].threshold_at_zero_R
    )
    lengths = np.broadcast_to(crack.lengths[:, None], k_max.shape)
    plain = crack.unretarded_rates(k_max, k_min, lengths)
    retarded = crack.unretarded_rates(lowered_max, lowered_min, lengths)
    is_lowered = (lowered_max < k_max * (1 - UNFELT)) & (plain > 0)
    if is_lowered.any() and np.abs(retarded - plain).sum() <= UNFELT * plain.sum():
        message = (
            f"At a = {crack.a:.4g} mm Willenborg's model retards nothing: it lowers only the stress ratio there, "
            "which this law doesn't feel. Use a law that does, such as Walker's, Forman's or NASGRO."
        )
        crack.log.warn(message, "willenborg unfelt")


def _check_cyclic_zone(crack: FatigueCrack, k_max: float, k_min: float, overload_zone: float, p: float) -> None:
    """With the cyclic zone, the other cycles would be retarded even inside their own peak's zone."""
    yield_stress = crack.part.material.yield_stress or 0.0
    cyclic_zone = plastic_zone_size((k_max - k_min) / 2, yield_stress)
    peak_zone = plastic_zone_size(k_max, yield_stress)
    if not 0 < cyclic_zone < peak_zone:
        return
    remaining = _delay(peak_zone / cyclic_zone, p)
    share = remaining / _delay(overload_zone / cyclic_zone, p)
    if share > MUCH_OF_DELAY or remaining * cyclic_zone > LONG_DELAY * crack.lengths.min():
        message = (
            f"Of Wheeler's delay after the overload at a = {crack.a:.4g} mm, {share:.1%} would remain if the "
            f"overload vanished: as many cycles as {remaining * cyclic_zone:.3g} mm of growth takes. This form "
            "compares the overload's zone with the cyclic one, so the life may be far too long. For Wheeler's own "
            "form, set fatigue.interaction.zone = 'peak'."
        )
        crack.log.warn(message, "cyclic zone")


def _delay(zone_ratio: float, p: float) -> float:
    """∫ (x^p - 1) dx from 1 to the ratio: the cycles added, in units of those that cross the cyclic zone."""
    return (zone_ratio ** (p + 1) - 1) / (p + 1) - (zone_ratio - 1)
