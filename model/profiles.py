"""The stress of an uncracked plate against depth, as a surface crack's loads give it."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from .errors import InputError
from .fields import short_repr
from .loads import Load, Profile

PROFILE_KEYS = ("stress_profile", "residual_stress")

FUNCTION_SAMPLES = 1001
"""The depths at which a user's function is called. More follow it closer, and slow every integral over it."""
SPAN_TOLERANCE = 1e-6
"""The fraction of the thickness by which a table may fall short of the back face, as after converting units."""


def profiles_of(load: Load, thickness: float) -> list[np.ndarray]:
    """The depths and stresses, (2, n), of each profile that the load has."""
    if load.stress_profile is None and load.residual_stress is None:
        return []
    return _cached_profiles(_LoadIdentity(load), thickness)


class _LoadIdentity:
    """A cache key by identity: a long profile is slow to hash, and a user's function may have no hash."""

    def __init__(self, load: Load) -> None:
        self.load = load

    def __hash__(self) -> int:
        return id(self.load)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _LoadIdentity) and other.load is self.load


@lru_cache(maxsize=32)
def _cached_profiles(identity: _LoadIdentity, thickness: float) -> list[np.ndarray]:
    given = {key: getattr(identity.load, key) for key in PROFILE_KEYS}
    return [_sampled(key, profile, thickness) for key, profile in given.items() if profile is not None]


def _sampled(key: str, profile: Profile | Callable, thickness: float) -> np.ndarray:
    """Depths from 0 to the thickness, and the stresses there."""
    if callable(profile):
        depths = thickness * np.linspace(0, 1, FUNCTION_SAMPLES) ** 2  # close together where gradients are steep
        return np.array([depths, [_stress_from_function(key, profile, depth) for depth in depths.tolist()]])
    depths, stresses = np.array(profile).T
    if depths[0] > 0 or depths[-1] < thickness * (1 - SPAN_TOLERANCE):
        raise InputError(
            key,
            f"its depths, {depths[0]:g} to {depths[-1]:g} mm, must span the thickness, 0 to {thickness:g} mm",
        )
    inside = np.r_[0, depths[(depths > 0) & (depths < thickness)], thickness]
    return np.array([inside, np.interp(inside, depths, stresses)])


def _stress_from_function(key: str, function: Callable, depth: float) -> float:
    try:
        stress = float(function(depth))
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(key, f"must give a stress for one depth in mm, but at {depth:g} mm: {error}") from error
    if not math.isfinite(stress):
        raise InputError(key, f"gives {short_repr(stress)} at a depth of {depth:g} mm")
    return stress
