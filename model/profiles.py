"""The stress of an uncracked plate against depth, as a surface crack's loads give it."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from .errors import InputError
from .fields import short_repr
from .loads import Load, Profile
from .piecewise import PiecewiseLinear

PROFILE_KEYS = ("stress_profile", "residual_stress")

FIRST_DEPTHS = np.linspace(0, 1, 2001) ** 2
"""Over the thickness: where a user's function is called first, and half way between. A narrower band may be missed."""
STRAIGHTNESS = 2e-3
"""How far K may bend from a straight line between two knees, as a share of the profile's highest part in it."""
MOST_KNEES = 400
"""Bounds the work on a profile that is noisy."""
SHARES_OF_PIECE = np.r_[0, np.geomspace(1e-4, 0.1, 7), 0.25, 0.5, 0.75]
"""Where K is looked at between two rows. It bends most just after one."""
SPAN_TOLERANCE = 1e-6
"""The fraction of the thickness by which a table may fall short of the back face, as after converting units."""


def profiles_of(load: Load, thickness: float) -> list[PiecewiseLinear]:
    """Each profile that the load has, from a depth of 0 to the thickness."""
    if load.stress_profile is None and load.residual_stress is None:
        return []
    return _cached_profiles(_LoadIdentity(load), thickness)


def knees_in_k(profile: PiecewiseLinear) -> np.ndarray:
    """The depths at which the profile bends the K of a tip that passes, which feels the stress at r as 1/√r."""
    rows = profile.knees(0.0, MOST_KNEES)
    outline = PiecewiseLinear(profile.x[rows], profile.values[rows])
    depths = np.union1d(outline.x, outline.x[:-1, None] + np.outer(np.diff(outline.x), SHARES_OF_PIECE))
    felt = PiecewiseLinear(depths, outline.root_moments(depths, 0.0, 1)[0])
    highest_ahead = np.maximum.accumulate(np.abs(felt.values[::-1]))[::-1]
    return depths[felt.knees(STRAIGHTNESS * highest_ahead, 2 * MOST_KNEES)]


class _LoadIdentity:
    """A cache key by identity: a long profile is slow to hash, and a user's function may have no hash."""

    def __init__(self, load: Load) -> None:
        self.load = load

    def __hash__(self) -> int:
        return id(self.load)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _LoadIdentity) and other.load is self.load


@lru_cache(maxsize=32)
def _cached_profiles(identity: _LoadIdentity, thickness: float) -> list[PiecewiseLinear]:
    given = {key: getattr(identity.load, key) for key in PROFILE_KEYS}
    return [_sampled(key, profile, thickness) for key, profile in given.items() if profile is not None]


def _sampled(key: str, profile: Profile | Callable, thickness: float) -> PiecewiseLinear:
    if callable(profile):
        stresses_at = np.vectorize(partial(_stress_from_function, key, profile), otypes=[float])
        return PiecewiseLinear.sampled(stresses_at, thickness * FIRST_DEPTHS)
    depths, stresses = np.array(profile).T
    if depths[0] > 0 or depths[-1] < thickness * (1 - SPAN_TOLERANCE):
        raise InputError(
            key,
            f"its depths, {depths[0]:g} to {depths[-1]:g} mm, must span the thickness, 0 to {thickness:g} mm",
        )
    return PiecewiseLinear(depths, stresses).between(0, thickness)


def _stress_from_function(key: str, function: Callable, depth: float) -> float:
    try:
        stress = float(function(depth))
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(key, f"must give a stress for one depth in mm, but at {depth:g} mm: {error}") from error
    if not math.isfinite(stress):
        raise InputError(key, f"gives {short_repr(stress)} at a depth of {depth:g} mm")
    return stress
