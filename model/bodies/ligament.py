"""The plastic limit load of a ligament of rectangular section."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..loads import Load

BISECTIONS = 50
"""Enough to bring a bracket down to about round-off."""
# Floors that keep a ligament of no width, or a load of no stress, from dividing by zero.
_LEAST_WIDTH = 1e-12
_LEAST_STRESS = 1e-100

Resultants = tuple[Any, Any, Any]
"""Two components of a force, and a moment. Each is a number or an array."""

ChannelFactors = Mapping[str, Any]
"""The factor on each channel, by its name: a number, or a column of them for several load states."""


def channel_factor(load: Load, factors: ChannelFactors | None) -> Any:
    """The factor on a load that cycles. With no `factors`, it is as written."""
    return 1 if factors is None else factors[load.channel or ""]


class LigamentForces(NamedTuple):
    """What a ligament carries, per mm of thickness. The moment is about its middle."""

    normal: Any
    shear: Any = 0.0
    moment: Any = 0.0


class Ligament(NamedTuple):
    """The uncracked material ahead of a crack: its width in mm, and the forces that a load puts on it."""

    width: Any
    forces: Callable[[Load], LigamentForces]


def collapse_factor(
    ligament: Ligament,
    loads: Sequence[Load],
    yield_stress: float | None,
    plane: str,
    factors: ChannelFactors | None = None,
) -> np.ndarray:
    """The factor on the cyclic loads, each times its channel's, at which the ligament yields; inf with no yield stress.

    A lower bound: blocks of tension and compression with uniform shear, by von Mises, without the notch's
    constraint. Residual and thermal stresses relax before collapse, so they don't count.
    """
    b = np.maximum(ligament.width, _LEAST_WIDTH)
    if yield_stress is None:
        return np.full(b.shape, math.inf)
    cyclic = steady = (0.0, 0.0, 0.0)
    for load in loads:
        if load.is_steady:
            steady = _add_scaled(steady, 1, ligament.forces(load))
        else:
            cyclic = _add_scaled(cyclic, channel_factor(load, factors), ligament.forces(load))

    def stress(forces: Resultants) -> np.ndarray:
        normal, shear, moment = forces
        n, v, m = normal / b, shear / b, 2 * abs(moment) / b**2
        return von_mises_stress(m + np.hypot(m, n), v, plane)

    has_steady = any(load.is_steady for load in loads)
    return factor_at_yield(yield_stress, stress, cyclic, steady if has_steady else None)


def von_mises_stress(normal: Any, shear: Any, plane: str) -> np.ndarray:
    """The von Mises stress of a block of tension or compression, with shear."""
    plane_factor = math.sqrt(0.75) if plane == "strain" else 1
    return np.hypot(normal * plane_factor, math.sqrt(3) * shear)


def factor_at_yield(
    yield_stress: float, stress: Callable[[Resultants], np.ndarray], cyclic: Resultants, steady: Resultants | None
) -> np.ndarray:
    """The factor on the cyclic forces at which, with the steady ones, their `stress` reaches yield."""
    cyclic_stress = stress(cyclic) + _LEAST_STRESS
    if steady is None:
        return yield_stress / cyclic_stress
    # The stress is a norm of the forces, which bounds the root from above.
    low, high = 0 * cyclic_stress, (yield_stress + stress(steady)) / cyclic_stress
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        holds = stress(_add_scaled(steady, middle, cyclic)) < yield_stress
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    return np.where(stress(steady) < yield_stress, high, 0.0)


def _add_scaled(first: Resultants, factor: Any, second: Resultants) -> Resultants:
    return first[0] + factor * second[0], first[1] + factor * second[1], first[2] + factor * second[2]
