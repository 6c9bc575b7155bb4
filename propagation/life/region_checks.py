"""The assumptions of a life that a plate's regions can break."""

from dataclasses import replace

from ...model.material import Material, least_toughness
from ..record import Step
from ..tip_regions import sides_of
from .fatigue_crack import FatigueCrack

CROSSING_SHARE = 0.02
"""The share of a life that may be spent in the steps across borders, where the cycles can be a third or more off."""


def check_crossings(crack: FatigueCrack, crossing_cycles: float) -> None:
    if crossing_cycles > CROSSING_SHARE * crack.cycles:
        crack.log.warn(
            f"{crossing_cycles / crack.cycles:.0%} of the life is spent in stepping across borders, where K has no "
            "meaning. It depends on that step's length, and may not converge: compare a higher growth.refine."
        )


def check_regions(crack: FatigueCrack, step: Step) -> None:
    """Of the regions that the tips of this step are in."""
    part, log = crack.part, crack.log
    if not part.regions:
        return
    if any(material.yield_stress for material in part.materials):
        log.warn("The limit load of a plate with regions isn't known, so net-section yield isn't checked.")
    has_toughness = any(map(least_toughness, part.materials))
    for number in {number for tip in step.tips if tip.KI is not None for number in sides_of(part, tip)}:
        material = part.materials[number]
        name = f"region[{number}]" if number else "the plate's own material"
        if has_toughness and least_toughness(material) is None:
            log.warn(f"A tip is in {name}, which has no toughness, so fracture isn't checked there.")
        if number and part.regions[number - 1].law is None and _kind(material) != _kind(part.material):
            log.warn(
                f"A tip is in {name}, whose material isn't the plate's, and it grows by the plate's law. "
                f"Give {name}.law the constants of its own material."
            )


def _kind(material: Material) -> Material:
    """A toughness may differ with the thickness alone."""
    return replace(material, toughness=None, toughness1=None, toughness2=None)
