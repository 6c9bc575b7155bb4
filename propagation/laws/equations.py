"""Crack growth laws: da/dN in mm a cycle, from a cycle's highest and lowest K in MPa√m.

Each formula is written once and without branches, so that it takes NumPy arrays here and compiles for scalars in
`compiled`. The limits of 1e-12 in them keep a denominator from reaching zero.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

TINY = 1e-30
"""Stands for zero where zero can't be divided by. A growth rate below it counts as none."""
MAX_RATE = 1e6
"""The cap on a table's or a user's da/dN, in mm a cycle. It is past any real rate, and keeps sums finite."""
LONG_CRACK = 1e30
"""Stands for an infinite length, in mm, for which NASGRO's a / (a + a0) would have no value."""

# The kinds of law. They are plain integers so that a packed law can hold them.
POWER, FORMAN, NASGRO, SAMPLED = range(4)

# Where each part of a law starts in `Law.packed`.
KIND_AT, THRESHOLD_AT, FLOOR_AT, CONSTANTS_AT = range(4)
SAMPLES_AT = 16


class SampleAxis(NamedTuple):
    """The evenly spaced values at which a table or a user's law is sampled for the compiled loop."""

    first: float
    spacing: float
    size: int

    def values(self) -> np.ndarray:
        return self.first + self.spacing * np.arange(self.size)


LOG_RANGE_AXIS = SampleAxis(first=-9.0, spacing=0.01, size=1701)
"""ln ΔK: every 1%, from about 0.0001 to 3000 MPa√m."""
LOG_RATIO_AXIS = SampleAxis(first=-7.0, spacing=0.025, size=441)
"""ln(1 - R): every 2.5%, from about R = 0.999 down to R = -54."""


class NasgroConstants(NamedTuple):
    """The constants of `nasgro`, in the order in which a `Law` holds them."""

    C: float
    n: float
    p: float
    q: float
    Kc: float
    A0: float
    A1: float
    DK0: float
    Cth_plus: float
    Cth_minus: float
    a0: float


def counted_range(k_max: Any, k_min: Any, floor: float) -> Any:
    """ΔK above `floor`: zero to ignore the compressive part (ASTM E647), or minus infinity to count it."""
    return np.maximum(k_max - np.maximum(k_min, floor), 0.0)


def power_law(delta_K: Any, k_max: Any, C: float, range_exponent: float, peak_exponent: float) -> Any:
    """C ΔK^α K_max^β: Paris and Erdogan (1963), Walker (1970) and Boljanović and Maksimović's two-parameter law."""
    return C * delta_K**range_exponent * k_max**peak_exponent


def forman(delta_K: Any, k_max: Any, C: float, m: float, Kc: float) -> Any:
    """C ΔK^m / ((1 - R) Kc - ΔK), for K_max below Kc. Forman, Kearney and Engle (1967)."""
    return C * delta_K ** (m - 1) * k_max / np.maximum(Kc - k_max, 1e-12 * Kc)


def closure_constants(alpha: float, stress_over_flow: float) -> tuple[float, float]:
    """A0 and A1 of Newman's (1984) opening function, for constraints from 1 to 3."""
    A0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * math.cos(math.pi * stress_over_flow / 2) ** (1 / alpha)
    A1 = (0.415 - 0.071 * alpha) * stress_over_flow
    return A0, A1


def opening_ratio(R: Any, A0: float, A1: float) -> Any:
    """K_open / K_max by Newman (1984), for R from -2 to 1."""
    A3 = 2 * A0 + A1 - 1
    A2 = 1 - A0 - A1 - A3
    positive_R = np.maximum(R, 0.0)
    return np.maximum(R, A0 + A1 * R + positive_R**2 * (A2 + A3 * positive_R))


def nasgro(delta_K: Any, k_max: Any, a: Any, constants: Any) -> Any:
    """Forman and Mettu's NASGRO equation, with the threshold `DK0` at R = 0. A ratio below -2 counts as -2."""
    C, n, p, q, Kc, A0, A1, DK0, Cth_plus, Cth_minus, a0 = constants
    R = np.minimum(np.maximum(1 - delta_K / k_max, -2.0), 1 - 1e-12)
    U = (1 - opening_ratio(R, A0, A1)) / (1 - R)  # Elber's ΔK_eff / ΔK
    fanning = 1 + Cth_plus * np.maximum(R, 0.0) + Cth_minus * np.minimum(R, 0.0)
    threshold = DK0 * np.sqrt(a / (a + a0)) * ((1 - A0) / U) ** fanning
    above_threshold = 1 - threshold / ((1 - R) * k_max)
    threshold_term = (above_threshold > 0) * np.maximum(above_threshold, TINY) ** p
    fracture_term = np.maximum(1 - k_max / Kc, 1e-12) ** q
    return C * (U * (1 - R) * k_max) ** n * threshold_term / fracture_term


@dataclass(frozen=True)
class Law:
    """A growth law in our own units: mm a cycle and MPa√m."""

    kind: int
    constants: tuple[float, ...] = ()
    """The constants of the kind's formula, in the order of its arguments."""
    threshold: float = 0.0
    floor: float = 0.0
    """The K below which a cycle's range isn't counted: see `counted_range`."""
    Kc: float = math.inf
    function: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None
    """da/dN from ΔK and R, for a `SAMPLED` law: a table, or the user's own."""

    def __call__(self, k_max: Any, k_min: Any, a: Any = math.inf) -> np.ndarray:
        """da/dN. A cycle that never opens the crack, or whose range isn't above the threshold, gives zero."""
        delta_K = counted_range(k_max, k_min, self.floor)
        grows = (delta_K > self.threshold) & (k_max > 0)
        # The other cycles get values that are safe in every formula, and their rates are zeroed at the end.
        delta_K = np.where(grows, delta_K, 1.0)
        k_max = np.where(grows, k_max, 1.0)
        if self.kind == POWER:
            rate = power_law(delta_K, k_max, *self.constants)
        elif self.kind == FORMAN:
            rate = forman(delta_K, k_max, *self.constants)
        elif self.kind == NASGRO:
            rate = nasgro(delta_K, k_max, np.minimum(a, LONG_CRACK), self.constants)
        else:
            assert self.function is not None
            R = 1 - delta_K[grows] / k_max[grows]
            rate = np.zeros(grows.shape)
            rate[grows] = self.function(delta_K[grows], R)
        return grows * rate

    @property
    def threshold_at_zero_R(self) -> float:
        """The threshold at R = 0."""
        if self.kind == NASGRO:
            return max(self.threshold, NasgroConstants(*self.constants).DK0)
        return self.threshold

    @cached_property
    def packed(self) -> np.ndarray:
        """The law as one array, for `compiled.growth_rate`. A `SAMPLED` one ends with ln da/dN on the two axes."""
        head = np.zeros(SAMPLES_AT)
        head[KIND_AT] = self.kind
        head[THRESHOLD_AT] = self.threshold
        head[FLOOR_AT] = self.floor
        head[CONSTANTS_AT : CONSTANTS_AT + len(self.constants)] = self.constants
        if self.function is None:
            return head
        delta_K, one_minus_R = np.exp(np.meshgrid(LOG_RANGE_AXIS.values(), LOG_RATIO_AXIS.values(), indexing="ij"))
        with np.errstate(all="ignore"):
            rates = self.function(delta_K.ravel(), 1 - one_minus_R.ravel())
        log_rates = np.log(np.clip(rates, TINY**2, MAX_RATE))
        return np.concatenate([head, log_rates])
