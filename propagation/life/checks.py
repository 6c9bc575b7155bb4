"""The assumptions of a fatigue life that a crack can outgrow."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ..interaction.retardation import zone
from ..record import Step

if TYPE_CHECKING:
    from .fatigue_crack import FatigueCrack


def check_step(crack: "FatigueCrack", step: Step, k: np.ndarray, steady: np.ndarray, k_max: np.ndarray) -> None:
    check_zone(crack, k_max)
    if crack.part.material.yield_stress and step.tips and (k < 0).all() and (k_max > np.maximum(steady, 0)).any():
        crack.log.warn(
            "Only negative factors open the crack, and net-section yield isn't checked for those. Write the loads "
            "in the sense that opens it."
        )
    if step.tips:
        _check_shear(crack, step)
    if crack.fatigue.table is not None:
        _check_table(crack, k, steady)


def check_zone(crack: "FatigueCrack", k_max: np.ndarray) -> None:
    """ASTM E647's size requirement (4/π)(K_max/σ_ys)², on the ligament and on the crack itself."""
    strength = crack.part.material.yield_stress
    if strength is None:
        return
    ligaments = crack.source.ligaments(crack.state[:, None])[:, 0]
    for k, length, ligament in zip(k_max.tolist(), crack.lengths.tolist(), ligaments.tolist()):
        size, name = min((length, "crack"), (ligament, "ligament"))
        if (own := zone(k, strength)) > size / 4:
            message = (
                f"The plastic zone is too large for linear elasticity: at a = {crack.a:.4g} mm it is {own:.3g} mm, "
                f"over a quarter of the {name} ({max(size, 0):.3g} mm). Real growth is likely to be faster there."
            )
            crack.log.warn(message, "plastic zone")


def _check_shear(crack: "FatigueCrack", step: Step) -> None:
    peak, valley = crack.fatigue.span
    for tip in step.tips:
        if tip.KI is None or not tip.KII or not peak:
            continue
        KI, KII = (tip.KI - (tip.KI_steady or 0)) / peak, (tip.KII - (tip.KII_steady or 0)) / peak
        lowest = min(peak * KI, valley * KI) + (tip.KI_steady or 0)
        if abs(KII) > 0.2 * abs(KI) and (lowest < -0.05 * abs(KII * peak) or peak * valley < 0):
            message = (
                "The crack slides while it is shut, or its shear reverses. The equivalent K treats that part of the "
                "cycle as compression, so the life may be too long."
            )
            crack.log.warn(message, "reversed shear")


def sample_cycles(crack: "FatigueCrack", k: np.ndarray, steady: np.ndarray) -> tuple[np.ndarray, ...]:
    """K_max and K_min at each point, and the counts, of up to 2000 cycles spread over a pass."""
    cycles = crack.fatigue.cycles
    chosen = np.linspace(0, len(cycles.peak) - 1, min(len(cycles.peak), 2000)).astype(int)
    pair = [factors[chosen] * k[:, None] + steady[:, None] for factors in (cycles.peak, cycles.valley)]
    return np.maximum(*pair), np.minimum(*pair), cycles.counts[chosen]


def _check_table(crack: "FatigueCrack", k: np.ndarray, steady: np.ndarray) -> None:
    k_max, k_min, counts = sample_cycles(crack, k, steady)
    law, fatigue = crack.laws[0], crack.fatigue
    rates = law(k_max, k_min)
    grows, growth = rates > 0, rates * counts
    assert fatigue.table is not None
    ratios = np.maximum(k_min[grows], law.floor) / k_max[grows]
    for name, outside in fatigue.table.outside(rates[grows] / fatigue.rate_size, ratios).items():
        if growth[grows][outside].sum() > 0.01 * growth.sum():
            crack.log.warn(f"At a = {crack.a:.4g} mm {name}.", name)


def check_ending(crack: "FatigueCrack") -> None:
    log = crack.log
    if log.stop == "boundary" and crack.toughness == math.inf:
        log.warn("No toughness was given, so the life runs to the boundary. The part would fracture sooner.")
    if crack.overloads and log.stop not in ("fracture", "arrest"):
        log.warn(f"The life ended before the overload at a = {crack.overloads[0].at_a:g} mm, which wasn't applied.")
