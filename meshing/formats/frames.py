"""The local coordinate systems and rigid motions that decks place their nodes by."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from ...model.errors import InputError

MIN_AXIS_SINE = 1e-9  # of the angle between the directions that define a system; below it only rounding is left


class Frame(NamedTuple):
    """Takes local points to global ones. The rows of `axes` are the local x, y and z."""

    origin: np.ndarray
    axes: np.ndarray

    def place(self, points: np.ndarray) -> np.ndarray:
        return self.origin + points @ self.axes

    @classmethod
    def shift(cls, by: np.ndarray) -> Self:
        return cls(by, np.eye(3))

    @classmethod
    def turn(cls, a: np.ndarray, b: np.ndarray, degrees: float) -> Self:
        """A right-handed turn about the axis from `a` to `b`, by Rodrigues's formula."""
        if not degrees:
            return cls.shift(np.zeros(3))
        axis = unit(b - a)
        cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        axes = cosine * np.eye(3) + sine * np.cross(axis, np.eye(3)) + (1 - cosine) * np.outer(axis, axis)
        return cls(a - a @ axes, axes)


def unit(vector: np.ndarray) -> np.ndarray:
    length = np.linalg.norm(vector)
    if not length > 0:
        raise InputError("", "the points that define an axis coincide")
    return vector / length


def normal_to(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    normal = np.cross(unit(one), unit(other))
    if np.linalg.norm(normal) < MIN_AXIS_SINE:
        raise InputError("", "the three points that define a plane lie on one line")
    return unit(normal)


def from_cylindrical(coordinates: Sequence[float]) -> np.ndarray:
    radius, degrees, z = coordinates
    return np.array([radius * math.cos(math.radians(degrees)), radius * math.sin(math.radians(degrees)), z])


def from_spherical(radius: float, azimuth: float, elevation: float) -> np.ndarray:
    """The angles are in degrees, and the elevation is from the x-y plane."""
    rise = math.radians(elevation)
    return from_cylindrical((radius * math.cos(rise), azimuth, radius * math.sin(rise)))
