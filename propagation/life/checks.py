"""The assumptions of a fatigue life that a crack can outgrow."""

import math

import numpy as np

from ..interaction.retardation import plastic_zone_size
from ..record import Step
from .fatigue_crack import FatigueCrack, k_extremes

NOTABLE_SHEAR = 0.2
"""K_II over K_I. At this ratio, shear adds 1% to the rate by Tanaka's K and Paris's law with m = 3."""
PRESSED_SHUT = 0.05
"""A K_I below minus this share of K_II is no rounding error."""
SAMPLED_CYCLES = 2000
"""A long pass is checked on this many of its cycles, to keep each step cheap."""
NOTABLE_GROWTH = 0.01
"""The share of the growth that may come from outside a table of rates without a warning."""


def check_step(crack: FatigueCrack, step: Step, k: np.ndarray, steady: np.ndarray) -> None:
    """Warn of whatever doesn't hold at this step."""
    k_max, _ = k_extremes(k, steady, *crack.fatigue.extreme_factors)
    check_plastic_zone(crack, k_max)
    opens_in_reverse = (k < 0).all() and (k_max > np.maximum(steady, 0)).any()
    if crack.part.material.yield_stress and step.tips and opens_in_reverse:
        crack.log.warn(
            "Only negative factors open the crack, and net-section yield isn't checked for those. Write the loads "
            "in the sense that opens it."
        )
    if step.tips:
        _check_shear(crack, step)
    if crack.fatigue.table is not None:
        _check_table(crack, k, steady)


def check_plastic_zone(crack: FatigueCrack, k_max: np.ndarray) -> None:
    """ASTM E647's size requirement (4/π)(K_max/σ_ys)², on the ligament and on the crack itself."""
    yield_stress = crack.part.material.yield_stress
    if yield_stress is None:
        return
    ligaments = crack.source.ligaments(crack.state[:, None])[:, 0]
    for k, length, ligament in zip(k_max.tolist(), crack.lengths.tolist(), ligaments.tolist()):
        size, name = min((length, "crack"), (ligament, "ligament"))
        plastic_zone = plastic_zone_size(k, yield_stress)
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


def sample_cycles(crack: FatigueCrack, k: np.ndarray, steady: np.ndarray) -> tuple[np.ndarray, ...]:
    """K_max and K_min at each point, and the counts, of some cycles spread over a pass."""
    cycles = crack.fatigue.cycles
    chosen = np.linspace(0, len(cycles.peak) - 1, min(len(cycles.peak), SAMPLED_CYCLES)).astype(int)
    k_max, k_min = k_extremes(k[:, None], steady[:, None], cycles.peak[chosen], cycles.valley[chosen])
    return k_max, k_min, cycles.counts[chosen]


def _check_shear(crack: FatigueCrack, step: Step) -> None:
    peak, valley = crack.fatigue.extreme_factors
    for tip in step.tips:
        if tip.KI is None or not tip.KII or not peak:
            continue
        KI_cyclic = (tip.KI - (tip.KI_steady or 0)) / peak
        KII_cyclic = (tip.KII - (tip.KII_steady or 0)) / peak
        least_open = min(peak * KI_cyclic, valley * KI_cyclic) + (tip.KI_steady or 0)
        is_shut = least_open < -PRESSED_SHUT * abs(KII_cyclic * peak)
        if abs(KII_cyclic) > NOTABLE_SHEAR * abs(KI_cyclic) and (is_shut or peak * valley < 0):
            message = (
                "The crack slides while it is shut, or its shear reverses. The equivalent K treats that part of the "
                "cycle as compression, so the life may be too long."
            )
            crack.log.warn(message, "reversed shear")


def _check_table(crack: FatigueCrack, k: np.ndarray, steady: np.ndarray) -> None:
    law, fatigue = crack.laws[0], crack.fatigue
    assert fatigue.table is not None
    k_max, k_min, counts = sample_cycles(crack, k, steady)
    rates = law(k_max, k_min)
    grows = rates > 0
    growth = rates * counts
    ratios = np.maximum(k_min[grows], law.floor) / k_max[grows]
    for name, outside in fatigue.table.outside(rates[grows] / fatigue.rate_scale, ratios).items():
        if growth[grows][outside].sum() > NOTABLE_GROWTH * growth.sum():
            crack.log.warn(f"At a = {crack.a:.4g} mm {name}.", name)
