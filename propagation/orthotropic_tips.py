"""Where a tip in an orthotropic material turns and how hard it is driven, and what its results assume."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from ..fem.orthotropy import Orthotropy
from ..model.material import Material, is_orthotropic, least_toughness
from ..model.part import Part
from .criteria import driving_force, local_maximum
from .record import Log, Tip, first_highest
from .sources.opening_state import is_closed
from .tip_regions import sides_of

ANGLES = np.radians(np.linspace(150, -150, 601))
"""The kinks that are tried, from the left. They are a quarter of the sharpest material's peak apart."""
RIVAL = 0.99
"""A second peak above this share of the highest could win by a slight change of the case."""


class Peak(NamedTuple):
    """Where the tangential stress over the toughness is greatest (Saouma, Ayari and Leavell 1987)."""

    kink: float
    """In radians to the left."""
    driving_force: float
    """σ_θθ √(2π r) there, times the least toughness over that direction's. The crack runs when it reaches the least."""
    has_rival: bool


def orthotropic_material_at(part: Part, tip: Tip) -> Material | None:
    material = part.materials[sides_of(part, tip)[0]]
    return material if is_orthotropic(material) else None


def _law_at(material: Material, tip: Tip) -> Orthotropy:
    axis = cmath.rect(1, math.radians((material.angle or 0.0) - (tip.direction or 0.0)))
    return Orthotropy(material.E1, material.E2, material.G12, material.nu12, axis)


def faces_overlap(material: Material, tip: Tip, K: complex) -> bool:
    """Off the material's axes K_II opens or shuts the faces too, so the sign of K_I doesn't tell."""
    opening, sliding = _law_at(material, tip).tip_compliance @ [K.real, K.imag]
    return bool(is_closed(np.array(complex(opening, sliding))))


def tangential_peak(material: Material, tip: Tip, K: complex | None = None) -> Peak:
    """For the tip's own K_I + i K_II, or for another."""
    K = complex(tip.KI or 0.0, tip.KII or 0.0) if K is None else K
    law = _law_at(material, tip)
    axis = cmath.phase(law.axis)
    first, second = material.toughness1 or 1.0, material.toughness2 or 1.0

    def drive(angles: np.ndarray) -> np.ndarray:
        toughness = first * np.cos(angles - axis) ** 2 + second * np.sin(angles - axis) ** 2
        return law.tangential_stress(K.real, K.imag, angles) * min(first, second) / toughness

    values = drive(ANGLES)
    padded = np.r_[-np.inf, values, -np.inf]
    peaks = np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]))
    best = peaks[first_highest(values[peaks].tolist())]
    kink = local_maximum(drive, float(ANGLES[best]), reach=2 * (ANGLES[0] - ANGLES[1]))
    has_rival = np.count_nonzero(values[peaks] > RIVAL * values[best]) > 1
    return Peak(kink, float(drive(np.array([kink]))[0]), bool(has_rival))


def driving_force_at(part: Part, tip: Tip) -> float:
    """The K that is compared with the tip's least toughness, in a material of either kind."""
    if material := orthotropic_material_at(part, tip):
        return tangential_peak(material, tip).driving_force
    return driving_force(tip.KI or 0.0, tip.KII or 0.0)


def warn_of_isotropic_models(
    part: Part, log: Log, is_formula: bool, is_steered: bool = False, is_life: bool = False
) -> None:
    """Say which of the models that the case uses were made for isotropic materials."""
    for material in filter(is_orthotropic, part.materials):
        if is_formula:
            log.warn(
                "Formulae and weight functions are for isotropic materials. In an orthotropic one, K differs unless "
                "the crack is small beside the body, and K_II arises off the axes. Use sif.source = 'fem'."
            )
        if is_steered and material.toughness1 is None:
            log.warn(
                "The path takes the orthotropic material to be equally tough in every direction. A composite or wood "
                "tends to split along its fibres instead: give toughness1 and toughness2."
            )
        if is_life:
            log.warn(
                "The growth law and the equivalent K are the same in every direction of the orthotropic material. A "
                "tip with a negative K_I doesn't grow, though off the material's axes its faces may be open."
            )
        if is_life and material.toughness1:
            log.warn(f"The life ends at the lesser toughness, {least_toughness(material):g} MPa√m, in any direction.")
        if is_life and material.yield_stress:
            log.warn("Plastic zones and the limit load take the orthotropic material to yield as an isotropic one.")
