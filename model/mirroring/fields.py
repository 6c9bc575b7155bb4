"""Loads that act all over the plate, carried on across its mirror planes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError
from ..geometry.boundary import SMOOTH_TURN
from ..geometry.segments import cross
from ..geometry.symmetry import Symmetry
from ..loads import Load, Profile

FIELD_KEYS = frozenset({"crack_pressure", "body_force", "rotation", "temperature", "residual_stress"})


def whole_field(load: Load, symmetry: Symmetry, within: float) -> Load:
    """The one load that is this on the modelled part, and its mirror image on the rest."""
    if load.body_force is not None:
        return replace(load, body_force=along_planes(load.body_force, symmetry.planes, "body_force"))
    if load.rotation is not None:
        assert isinstance(load.at, tuple)
        if len(symmetry.planes_near(complex(*load.at), within)) < len(symmetry.planes):
            raise InputError("at", "the centre of a rotation must lie on every mirror plane")
        centre = symmetry.snapped(complex(*load.at), within)
        return replace(load, at=(centre.real, centre.imag))
    (key,) = load.given() & FIELD_KEYS
    value = getattr(load, key)
    if callable(value):
        value = partial(_folded_stress if key == "residual_stress" else _folded_scalar, value, symmetry)
    elif isinstance(value, tuple):
        value = _folded_profile(value, load, symmetry, key)
    return replace(load, **{key: value})


def along_planes(vector: tuple[float, float], planes: Any, key: str) -> tuple[float, float]:
    """A vector that is its own image in these planes, made exactly so. Any other is refused."""
    z = complex(*vector)
    for plane in planes:
        if abs(cross(plane.direction, z)) > SMOOTH_TURN * abs(z):
            raise InputError(
                key, "points across a mirror plane, and so isn't symmetric about it; model the whole plate"
            )
        z = plane.direction * (z / plane.direction).real
    return z.real, z.imag


def _folded_profile(rows: Profile, load: Load, symmetry: Symmetry, key: str) -> Profile:
    start, end = (complex(*point) for point in load.along) if isinstance(load.along, tuple) else (0j, 1 + 0j)
    axis = (end - start) / abs(end - start)
    distances, values = np.transpose(rows)
    for plane in symmetry.planes:
        slope = cross(plane.direction, axis)
        if abs(slope) < SMOOTH_TURN:
            continue
        if abs((axis / plane.direction).real) > SMOOTH_TURN:
            raise InputError(key, "a profile must run along each mirror plane or square to it; or give a function")
        at_plane = -plane.height(start) / slope
        heights = (distances - at_plane) * np.sign(slope)
        heights = heights[heights > 1e-9 * np.ptp(distances)]  # a row on the plane is added again, exactly
        if not len(heights):
            raise InputError(key, "the whole profile lies beyond a mirror plane")
        offsets = np.unique(np.r_[-heights, 0, heights])
        values = np.interp(at_plane + np.abs(offsets) * np.sign(slope), distances, values)
        distances = at_plane + offsets
    return tuple(zip(distances.tolist(), values.tolist()))


def _folded_scalar(function: Callable, symmetry: Symmetry, x: np.ndarray, y: np.ndarray) -> Any:
    z = symmetry.folded(x + 1j * y)
    return function(z.real, z.imag)


def _folded_stress(function: Callable, symmetry: Symmetry, x: np.ndarray, y: np.ndarray) -> Any:
    stress = _folded_scalar(function, symmetry, x, y)
    try:
        xx, yy, xy = (np.broadcast_to(np.asarray(component, float), np.shape(x)) for component in stress)
    except (TypeError, ValueError):
        return stress  # whoever asked says what is wrong with it
    # The deviator turns twice as far as a vector does.
    deviator = (xx - yy) / 2 + 1j * xy
    deviator = sum(
        image.factor * image.vector(deviator) * is_there for image, is_there in symmetry.sector_maps(x + 1j * y)
    )
    return (xx + yy) / 2 + deviator.real, (xx + yy) / 2 - deviator.real, deviator.imag
