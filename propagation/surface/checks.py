"""Warnings for a surface crack that is closed, unstable or yielding."""

from typing import Any

import numpy as np

from ...model.bodies.net_section import NetSection
from ...model.part import Part
from ..interaction.retardation import plastic_zone_size
from ..record import Log, Step

ABOVE_TOUGHNESS = 1.001
"""A life ends at the toughness itself, which is no cause for a warning."""
LARGEST_PLASTIC_ZONE = 0.25
"""As a share of the depth or the ligament: a rule of thumb for small-scale yielding."""


def check_front(part: Part, step: Step, log: Log) -> None:
    K = [point.KI for point in step.front]
    if min(K) < 0:
        message = (
            f"At a = {step.a:.4g} mm K is negative on the front: the crack is closed there. Contact of its faces "
            "isn't modelled, and would change K along the rest of the front."
        )
        log.warn(message, "closed")
    toughness = part.material.toughness
    if toughness and max(K) > ABOVE_TOUGHNESS * toughness:
        message = (
            f"At a = {step.a:.4g} mm K reaches {max(K):.4g} MPa√m on the front, above the toughness of {toughness:g}."
        )
        log.warn(message, "toughness")


def check_yield(part: Part, step: Step, log: Log) -> None:
    body: Any = part.body
    yield_stress = part.material.yield_stress
    if not yield_stress:
        return
    assert step.a
    section = NetSection(body, yield_stress, part.loads, ())
    if section.limit_factor(np.array([step.a]), np.array([step.c]))[0, 0] < 1:
        log.warn("The loads are above the ligament's plastic limit load: the section yields.")
    plastic_zone = plastic_zone_size(max(0.0, *(point.KI for point in step.front)), yield_stress)
    size = min(step.a, body.depth - step.a)
    if plastic_zone > LARGEST_PLASTIC_ZONE * size:
        log.warn(
            f"The plastic zone is too large for linear elasticity: it is {plastic_zone:.3g} mm, over a quarter of the "
            f"crack's depth or of the ligament ({size:.3g} mm)."
        )
