"""The angle by which a crack kinks, in radians to the left of its direction."""

import math
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from ..model.errors import InputError
from ..model.fields import short_repr
from .record import Tip

_PI = math.pi
# Amestoy and Leblond (1992): K at the tip of a short kink over K before it, in powers of (angle / π)².
_F11 = (
    *(1, -3 * _PI**2 / 8, _PI**2 - 5 * _PI**4 / 128, _PI**2 / 9 - 11 * _PI**4 / 72 + 119 * _PI**6 / 15360),
    *(5.07790, -2.88312, -0.0925, 2.996, -4.059),
)
_F12 = (
    *(-3 * _PI / 2, 10 * _PI / 3 + _PI**3 / 16, -2 * _PI - 133 * _PI**3 / 180 + 59 * _PI**5 / 1280),
    *(12.313906, -7.32433, 1.5793, 4.0216, -6.915),
)
_F21 = (
    *(_PI / 2, -4 * _PI / 3 - _PI**3 / 48, -2 * _PI / 3 + 13 * _PI**3 / 30 - 59 * _PI**5 / 3840),
    *(-6.176023, 4.44112, -1.5340, -2.0700, 4.684),
)
_F22 = (
    *(1, -4 - 3 * _PI**2 / 8, 8 / 3 + 29 * _PI**2 / 18 - 5 * _PI**4 / 128),
    -32 / 15 - 4 * _PI**2 / 9 - 1159 * _PI**4 / 7200 + 119 * _PI**6 / 15360,
    *(10.58254, -4.78511, -1.8804, 7.280, -7.591),
)

# The search for a criterion's peak: each round samples the range, and narrows it to four samples.
SEARCH_RANGE = math.radians(30)
SEARCH_SAMPLES = 101
SEARCH_ROUNDS = 4
SEARCH_NARROWING = 25


def tangential_stress(KI: float, KII: float) -> float:
    """Where the tangential stress is greatest (Erdogan and Sih 1963)."""
    return 2 * math.atan2(-2 * KII, KI + math.hypot(KI, math.sqrt(8) * KII))


def driving_force(KI: float, KII: float) -> float:
    """The mode I intensity that gives the same greatest tangential stress."""
    angle = tangential_stress(KI, KII)
    return math.cos(angle / 2) * (KI * math.cos(angle / 2) ** 2 - 1.5 * KII * math.sin(angle))


def after_kink(KI: Any, KII: Any, angle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """K_I and K_II at the tip of a vanishingly short kink, for angles up to 90 degrees."""
    m = angle / _PI
    f11, f12, f21, f22 = (polyval(m * m, series) for series in (_F11, _F12, _F21, _F22))
    return f11 * KI + m * f12 * KII, m * f21 * KI + f22 * KII


def energy_release(KI: float, KII: float) -> float:
    """Where a short kink releases the most energy."""
    return local_maximum(lambda angle: np.hypot(*after_kink(KI, KII, angle)), tangential_stress(KI, KII))


def strain_energy_density(KI: float, KII: float, kappa: float) -> float:
    """Where the strain energy density has its minimum on the side that is in tension (Sih 1974)."""

    def density(angle: np.ndarray) -> np.ndarray:
        cos, sin = np.cos(angle), np.sin(angle)
        a11 = (1 + cos) * (kappa - cos)
        a12 = sin * (2 * cos - kappa + 1)
        a22 = (kappa + 1) * (1 - cos) + (1 + cos) * (3 * cos - 1)
        return a11 * KI**2 + 2 * a12 * KI * KII + a22 * KII**2

    return local_maximum(lambda angle: -density(angle), tangential_stress(KI, KII))


def local_maximum(value: Callable[[np.ndarray], np.ndarray], near: float, reach: float = SEARCH_RANGE) -> float:
    """The local maximum within `reach` of `near`; `near` itself if there is none."""
    middle = near
    for _ in range(SEARCH_ROUNDS):
        angles = middle + reach * np.linspace(-1, 1, SEARCH_SAMPLES)
        values = value(angles)
        peaks = np.flatnonzero((values[1:-1] >= values[:-2]) & (values[1:-1] >= values[2:])) + 1
        if len(peaks):
            nearest = peaks[np.argmin(np.abs(peaks - SEARCH_SAMPLES // 2))]
            middle = float(angles[nearest])
            reach /= SEARCH_NARROWING
    return middle


def kink_angle(criterion: str | Callable, tip: Tip, kappa: float) -> float:
    """By the user's function, or by a criterion's name in an isotropic material."""
    assert tip.KI is not None and tip.KII is not None
    if callable(criterion):
        degrees = criterion(tip)
        if not isinstance(degrees, numbers.Real) or not -150 <= float(degrees) <= 150:
            raise InputError("growth.criterion", f"must return an angle within ±150 degrees, not {short_repr(degrees)}")
        return math.radians(degrees)
    if criterion == "sed":
        return strain_energy_density(tip.KI, tip.KII, kappa)
    return {"mts": tangential_stress, "merr": energy_release}[criterion](tip.KI, tip.KII)
