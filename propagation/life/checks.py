"""The assumptions of a fatigue life that a crack can outgrow."""

import math

import numpy as np

from ...model.fields import match_name
from ..cycles.counting import CountedPass
from ..cycles.spectra import ChannelHistory
from ..interaction.retardation import plastic_zone_size
from ..sources.equivalent import MajorCycle
from .fatigue_crack import FatigueCrack
from .interaction_checks import check_willenborg
from .mode_checks import check_modes

SAMPLED_CYCLES = 2000
"""A long pass is checked on this many of its cycles, to keep each step cheap."""
NOTABLE_GROWTH = 0.01
"""The share of the growth that may come from outside a table of rates without a warning."""


def check_step(crack: FatigueCrack, case_k: np.ndarray, cycle: MajorCycle, counted: CountedPass | None) -> None:
    """Warn of whatever doesn't hold at this step. A history comes with its `counted` cycles."""
    cycle = MajorCycle(*(values[:, 0] for values in cycle))
    check_plastic_zone(crack, cycle.k_max)
    check_modes(crack, case_k[:, :, 0], cycle)
    interaction = crack.fatigue.interaction
    has_willenborg = counted is not None and interaction is not None and interaction.model == "willenborg"
    if crack.fatigue.table is None and not has_willenborg:
        return
    k_max, k_min, counts = sample_cycles(counted, cycle.k_min, cycle.k_max - cycle.k_min)
    if crack.fatigue.table is not None:
        _check_table(crack, k_max, k_min, counts)
    if has_willenborg:
        own_zones = plastic_zone_size(cycle.k_max, crack.part.material.yield_stress or 0.0)
        check_willenborg(crack, k_max, k_min, np.maximum(crack.zone_boundaries - crack.lengths, own_zones))


def check_plastic_zone(crack: FatigueCrack, k_max: np.ndarray) -> None:
    """ASTM E647's size requirement (4/π)(K_max/σ_ys)², on the ligament and on the crack itself."""
    if not any(crack.yield_stresses):
        return
    ligaments = crack.source.ligaments(crack.state[:, None])[:, 0]
    rows = zip(k_max.tolist(), crack.lengths.tolist(), ligaments.tolist(), crack.yield_stresses)
    for k, length, ligament, yield_stress in rows:
        size, name = min((length, "crack"), (ligament, "ligament"))
        plastic_zone = plastic_zone_size(k, yield_stress) if yield_stress else -math.inf
        if plastic_zone > size / 4:
            message = (
                f"The plastic zone is too large for linear elasticity: at a = {crack.a:.4g} mm it is "
                f"{plastic_zone:.3g} mm, over a quarter of the {name} ({max(size, 0):.3g} mm). Real growth is likely "
                "to be faster there."
            )
            crack.log.warn(message, "plastic zone")


def check_ending(crack: FatigueCrack) -> None:
    log = crack.log
    if log.stop == "boundary" and crack.toughness == math.inf:
        log.warn("No toughness was given, so the life runs to the boundary. The part would fracture sooner.")
    if crack.overloads and log.stop not in ("fracture", "arrest"):
        log.warn(f"The life ended before the overload at a = {crack.overloads[0].at_a:g} mm, which wasn't applied.")
    if isinstance(crack.fatigue.history, ChannelHistory):
        used = {match_name(name, crack.fatigue.history, "history") for name in crack.source.loading.cases.channels}
        if unused := [name for name in crack.fatigue.history if name not in used]:
            log.warn(f"No load or support is in the channel {', '.join(unused)}, so that history has no effect.")


def sample_cycles(counted: CountedPass | None, k_min: np.ndarray, k_range: np.ndarray) -> tuple[np.ndarray, ...]:
    """K_max, K_min and the count of some cycles spread over a pass, with a row for each point."""
    if counted is None:
        return (k_min + k_range)[:, None], k_min[:, None], np.ones((len(k_min), 1))
    size = min(len(counted.points), SAMPLED_CYCLES)
    samples = np.zeros((3, len(k_min), size))
    for point in range(len(k_min)):
        peaks, valleys, counts = counted.of_point(point)
        chosen = np.linspace(0, len(peaks) - 1, min(len(peaks), size)).astype(int)
        k = k_min[point] + k_range[point] * np.array([peaks[chosen], valleys[chosen]])
        samples[:, point, : len(chosen)] = *k, counts[chosen]
    return tuple(samples)


def _check_table(crack: FatigueCrack, k_max: np.ndarray, k_min: np.ndarray, counts: np.ndarray) -> None:
    law, fatigue = crack.laws[0], crack.fatigue
    assert fatigue.table is not None
    rates = law(k_max, k_min)
    grows = rates > 0
    growth = rates * counts
    ratios = np.maximum(k_min[grows], law.floor) / k_max[grows]
    for name, outside in fatigue.table.outside(rates[grows] / fatigue.rate_scale, ratios).items():
        if growth[grows][outside].sum() > NOTABLE_GROWTH * growth.sum():
            crack.log.warn(f"At a = {crack.a:.4g} mm {name}.", name)
