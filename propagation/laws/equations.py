"""Crack growth laws: da/dN in mm a cycle, from a cycle's highest and lowest K in MPa√m.

Each formula is written once and without branches, so that it takes NumPy arrays here and compiles for scalars in
`compiled_laws`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

TINY = 1e-30
POWER, FORMAN, NASGRO, SAMPLED = range(4)
HEAD = 16
"""A packed law is its kind, its threshold, its `floor` and its constants, and from here on any samples."""
RANGES = (-9.0, 0.01, 1701)
RATIOS = (-7.0, 0.025, 441)
"""The first value, the spacing and the count of the samples, in ln ΔK and in ln(1 - R)."""


def counted_range(k_max: Any, k_min: Any, floor: float) -> Any:
    """ΔK above `floor`: zero to ignore the compressive part (ASTM E647), or minus infinity to count it."""
    return np.maximum(k_max - np.maximum(k_min, floor), 0.0)


def power(delta: Any, k_max: Any, C: float, on_range: float, on_peak: float) -> Any:
    """C ΔK^α K_max^β: Paris and Erdogan (1963), Walker (1970) and Boljanović and Maksimović's two-parameter law."""
    return C * delta**on_range * k_max**on_peak


def forman(delta: Any, k_max: Any, C: float, m: float, Kc: float) -> Any:
    """C ΔK^m / ((1 - R) Kc - ΔK), for K_max below Kc. Forman, Kearney and Engle (1967)."""
    return C * delta ** (m - 1) * k_max / np.maximum(Kc - k_max, 1e-12 * Kc)


def closure_constants(alpha: float, stress_over_flow: float) -> tuple[float, float]:
    """A0 and A1 of Newman's (1984) opening function, for constraints from 1 to 3."""
    a0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * math.cos(math.pi * stress_over_flow / 2) ** (1 / alpha)
    return a0, (0.415 - 0.071 * alpha) * stress_over_flow


def opening_ratio(R: Any, A0: float, A1: float) -> Any:
    """K_open / K_max by Newman (1984), for R from -2 to 1."""
    A3 = 2 * A0 + A1 - 1
    positive = np.maximum(R, 0.0)
    return np.maximum(R, A0 + A1 * R + positive**2 * (1 - A0 - A1 - A3 + A3 * positive))


def nasgro(delta: Any, k_max: Any, a: Any, constants: Any) -> Any:
    """Forman and Mettu's NASGRO equation, with the threshold `DK0` at R = 0. A ratio below -2 counts as -2."""
    C, n, p, q, Kc, A0, A1, DK0, Cth_plus, Cth_minus, a0 = constants
    R = np.minimum(np.maximum(1 - delta / k_max, -2.0), 1 - 1e-12)
    open_part = (1 - opening_ratio(R, A0, A1)) / (1 - R)
    fanning = 1 + Cth_plus * np.maximum(R, 0.0) + Cth_minus * np.minimum(R, 0.0)
    threshold = DK0 * np.sqrt(a / (a + a0)) * ((1 - A0) / open_part) ** fanning
    excess = 1 - threshold / ((1 - R) * k_max)
    slow = (excess > 0) * np.maximum(excess, TINY) ** p
    return C * (open_part * (1 - R) * k_max) ** n * slow / np.maximum(1 - k_max / Kc, 1e-12) ** q


@dataclass(frozen=True)
class Law:
    """A law in our own units. A `SAMPLED` one is any `function` of ΔK and R."""

    kind: int
    constants: tuple[float, ...] = ()
    threshold: float = 0.0
    floor: float = 0.0
    Kc: float = math.inf
    function: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None

    def __call__(self, k_max: Any, k_min: Any, a: Any = math.inf) -> np.ndarray:
        """da/dN. A cycle that never opens the crack, or whose range isn't above the threshold, gives zero."""
        delta = counted_range(k_max, k_min, self.floor)
        grows = (delta > self.threshold) & (k_max > 0)
        delta, k_max = np.where(grows, delta, 1.0), np.where(grows, k_max, 1.0)
        if self.kind == POWER:
            rate = power(delta, k_max, *self.constants)
        elif self.kind == FORMAN:
            rate = forman(delta, k_max, *self.constants)
        elif self.kind == NASGRO:
            rate = nasgro(delta, k_max, np.minimum(a, 1e30), self.constants)
        else:
            assert self.function is not None
            rate = np.zeros(grows.shape)
            rate[grows] = self.function(delta[grows], 1 - delta[grows] / k_max[grows])
        return grows * rate

    @property
    def lowest(self) -> float:
        """The threshold at R = 0."""
        return max(self.threshold, self.constants[7] if self.kind == NASGRO else 0.0)

    @cached_property
    def packed(self) -> np.ndarray:
        """The law as one array, for `compiled_laws.rate`."""
        head = np.zeros(HEAD)
        head[: 3 + len(self.constants)] = self.kind, self.threshold, self.floor, *self.constants
        if self.function is None:
            return head
        axes = [first + spacing * np.arange(count) for first, spacing, count in (RANGES, RATIOS)]
        ranges, ratios = np.exp(np.meshgrid(*axes, indexing="ij"))
        with np.errstate(all="ignore"):
            rates = self.function(ranges.ravel(), 1 - ratios.ravel())
        return np.concatenate([head, np.log(np.clip(rates, TINY**2, 1e6))])
