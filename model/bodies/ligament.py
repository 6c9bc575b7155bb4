"""The plastic limit load of a ligament of rectangular section."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..loads import Load

if TYPE_CHECKING:
    from ..part import Part

Forces = tuple[Any, Any, Any]
"""On a ligament, per mm of thickness: the normal force, the shear force and the moment about its middle."""
Section = tuple[Any, Callable[[Load], Forces]]
"""A ligament's width in mm, and the forces that a load puts on it."""


def collapse_factor(part: "Part", plane: str, b: Any, forces_of: Callable[[Load], Forces]) -> np.ndarray:
    """The factor on the cycling loads at which a ligament `b` wide yields right across; inf with no yield stress.

    A lower bound: blocks of tension and compression with uniform shear, by von Mises, without the notch's
    constraint. Residual and thermal stresses relax before collapse, so they don't count.
    """
    b, yield_stress = np.maximum(b, 1e-12), part.material.yield_stress
    if yield_stress is None:
        return np.full(b.shape, math.inf)
    cycling, steady = (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
    for load in part.loads:
        forces = forces_of(load)
        if load.is_steady:
            steady = _combined(steady, 1, forces)
        else:
            cycling = _combined(cycling, 1, forces)

    def stress(forces: Forces) -> np.ndarray:
        normal, shear, moment = forces[0] / b, forces[1] / b, 2 * abs(forces[2]) / b**2
        return yield_measure(moment + np.hypot(moment, normal), shear, plane)

    return factor_at_yield(yield_stress, stress, cycling, steady if any(x.is_steady for x in part.loads) else None)


def yield_measure(block: Any, shear: Any, plane: str) -> np.ndarray:
    """The von Mises stress of a block of tension or compression, with shear."""
    return np.hypot(block * (math.sqrt(0.75) if plane == "strain" else 1), math.sqrt(3) * shear)


def factor_at_yield(
    yield_stress: float, stress: Callable[[Forces], np.ndarray], cycling: Forces, steady: Forces | None
) -> np.ndarray:
    """The factor on the cycling forces at which, with the steady ones, their `stress` reaches yield."""
    per_factor = stress(cycling) + 1e-100
    if steady is None:
        return yield_stress / per_factor
    # The stress is a norm of the forces, which bounds the root from above.
    low, high = 0 * per_factor, (yield_stress + stress(steady)) / per_factor
    for _ in range(50):
        middle = (low + high) / 2
        holds = stress(_combined(steady, middle, cycling)) < yield_stress
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    return np.where(stress(steady) < yield_stress, high, 0.0)


def _combined(first: Forces, factor: Any, second: Forces) -> Forces:
    return first[0] + factor * second[0], first[1] + factor * second[1], first[2] + factor * second[2]
