"""What a tip takes from the region that it is in, or from the two that it lies between."""

import cmath
import math
from collections.abc import Iterable

from ..model.material import Material, least_toughness
from ..model.part import Part
from .record import Step, Tip


def sides_of(part: Part, tip: Tip) -> tuple[int, int]:
    """The regions to its left and its right, which differ only on an interface."""
    if not part.regions:
        return 0, 0
    return part.layout.sides(complex(tip.x, tip.y), cmath.rect(1, math.radians(tip.direction or 0.0)))


def crosses_border(part: Part, before: Step, after: Step) -> bool:
    """Whether some tip is in other regions at the one step than at the other."""
    pairs = zip(before.tips, after.tips)
    return any(new.KI is not None and sides_of(part, old) != sides_of(part, new) for old, new in pairs)


def toughness_at(part: Part, tip: Tip) -> float | None:
    return _least(least_toughness(material) for material in _materials_at(part, tip))


def yield_stress_at(part: Part, tip: Tip) -> float | None:
    return _least(material.yield_stress for material in _materials_at(part, tip))


def _materials_at(part: Part, tip: Tip) -> list[Material]:
    return [part.materials[number] for number in sides_of(part, tip)]


def _least(limits: Iterable[float | None]) -> float | None:
    return min(filter(None, limits), default=None)
