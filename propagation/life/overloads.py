"""A declared overload: one larger cycle, in the sense that opens the crack most."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..cycles.spectra import Overload
from ..interaction.interface import Stepper
from ..interaction.retardation import plastic_zone_size
from ..record import first_highest
from ..sources.equivalent import MajorCycle, in_states, major_cycle
from ..sources.interface import GrowthLimit
from .checks import check_plastic_zone
from .cycle_by_cycle import apply_advance, next_interval
from .fatigue_crack import ARREST, FatigueCrack
from .interaction_checks import check_overload

HIGHER = 1 + 1e-9
"""An overload's K_max must pass the other cycles' by more than rounding to leave a zone."""


class OverloadCycle(NamedTuple):
    """The overload and the largest other cycle at each point, and the load state that it is `ratio` times."""

    own: MajorCycle
    usual: MajorCycle
    state: int
    ratio: float


def apply_overload(crack: FatigueCrack, stepper: Stepper | None, overload: Overload) -> GrowthLimit | None:
    """Apply it where the crack is now. Return the limit that it brings the crack to, if any."""
    cycle = _overload_cycle(crack, overload)
    limit = _broken_by(crack, cycle)
    if limit:
        cause = f"The overload of {overload.ratio:g} times the peak broke the part."
        return replace(limit, reason=f"{limit.reason} {cause}")
    check_plastic_zone(crack, cycle.own.k_max[:, 0])
    if stepper is None:
        _apply_amid_constant_amplitude(crack, cycle)
    else:
        limit = _apply_by_stepper(crack, stepper, cycle)
    if limit is None and _shuts_off(crack, cycle) and crack.size_reached() is None:
        return GrowthLimit("arrest", ARREST)
    return limit


def _overload_cycle(crack: FatigueCrack, overload: Overload) -> OverloadCycle:
    loading = crack.source.loading
    case_k = crack.source.k(crack.state[:, None])
    K = in_states(loading.weights, case_k)
    usual = major_cycle(K, crack.fatigue.equivalent)
    leading = first_highest(usual.k_max[:, 0].tolist())
    peak_state = int(np.abs(K[:, leading, 0] - usual.at_peak[leading, 0]).argmin())
    peak = loading.factors[peak_state]
    if overload.valley is not None:
        valley = overload.valley * peak
    elif crack.history.is_one_history:  # the other end of the load's range, even if a pin's K is least on the way
        valley = loading.factors[np.abs(loading.factors - peak).sum(axis=1).argmax()]
    else:
        valley = loading.factors[np.abs(K[:, leading, 0] - usual.at_valley[leading, 0]).argmin()]
    factors, _ = loading.cases.with_pin_reversals(np.array([valley, overload.ratio * peak]))
    own = major_cycle(in_states(loading.cases.weights(factors), case_k), crack.fatigue.equivalent)
    return OverloadCycle(own, usual, peak_state, overload.ratio)


def _broken_by(crack: FatigueCrack, cycle: OverloadCycle) -> GrowthLimit | None:
    collapse = crack.collapse_factors(crack.state[:, None])
    reserve = None if collapse is None else collapse[cycle.state] / cycle.ratio
    return next((limit for limit in crack.limits_of(cycle.own.k_max, reserve) if limit.margin[0] <= 0), None)


def _apply_amid_constant_amplitude(crack: FatigueCrack, cycle: OverloadCycle) -> None:
    """It grows the crack unretarded. Where its peak is above the others, it leaves a zone that retards them."""
    k_max, k_min = cycle.own.k_max, cycle.own.k_min
    if crack.fatigue.interaction:
        is_higher = k_max[:, 0] > HIGHER * cycle.usual.k_max[:, 0]
        zones = plastic_zone_size(k_max[:, 0], crack.part.material.yield_stress or 0.0) * is_higher
        crack.zone_boundaries = np.maximum(crack.zone_boundaries, crack.lengths + zones)
        check_overload(crack, cycle.usual, zones)
    growth = crack.unretarded_rates(k_max, k_min, crack.lengths[:, None])[:, 0]
    crack.move(crack.lengths + growth, 1.0)


def _apply_by_stepper(crack: FatigueCrack, stepper: Stepper, cycle: OverloadCycle) -> GrowthLimit | None:
    interval = next_interval(crack, stepper)[0]
    k_range = np.where(interval.k_range > 0, interval.k_range, np.inf)
    peaks, valleys = ((k[:, 0] - interval.k_min) / k_range for k in (cycle.own.k_max, cycle.own.k_min))
    endless = replace(interval, ends=interval.ends + np.inf)
    return apply_advance(crack, stepper.overload(endless, peaks, valleys))


def _shuts_off(crack: FatigueCrack, cycle: OverloadCycle) -> bool:
    """Judged on K before the overload, whose own growth would take the tip just clear of an exact shut-off."""
    interaction = crack.fatigue.interaction
    if interaction is None or not interaction.shutoff or crack.laws[0].floor != 0:
        return False
    return bool((cycle.own.k_max >= interaction.shutoff * cycle.usual.k_max * (1 - 1e-12)).all())
