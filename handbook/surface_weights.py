"""Weight functions for a semi-elliptical surface crack, under a stress that varies with the depth x.

Shen and Glinka (1991) give their form at the deepest point and at the surface. Two reference solutions fix their
terms: here Newman and Raju's tension and bending, so that a linear profile gives just those.
"""

from typing import Any

import numpy as np

from ..model.piecewise import PiecewiseLinear
from .surface_factors import newman_raju

SHALLOWEST = 1e-7
"""The a/t below which tension and bending are too alike to be told apart, and their limit is taken."""
NEARLY_ZERO = 1e-30
"""Stands for a depth of 0 mm, by which nothing can be divided."""
LINEAR = PiecewiseLinear(np.array([0.0, 1.0]), np.array([0.0, 1.0]))


def equivalent_tension(profile: PiecewiseLinear, a: Any, c: Any, thickness: float, width: float, phi: Any) -> Any:
    """The uniform stress that gives the same K as the profile, at the parametric angle `phi` in degrees."""
    a = np.maximum(a, NEARLY_ZERO)
    F_deepest, linear_deepest = _references(a, c, thickness, width, 90.0)
    F_surface, linear_surface = _references(a, c, thickness, width, 0.0)
    deepest = _at_deepest_point(profile, a, F_deepest, F_deepest * linear_deepest) / F_deepest
    surface = _at_surface(profile, a, F_surface, F_surface * linear_surface) / F_surface
    if np.all((phi == 0) | (phi == 90)):
        return np.where(phi == 0, surface, deepest)

    # The linear stress that gives the same K at both ends has a known K between them.
    gradient = (deepest - surface) / (linear_deepest - linear_surface)
    at_mouth = surface - gradient * linear_surface
    by_linear_part = at_mouth + gradient * _references(a, c, thickness, width, phi)[1]

    def by_rest(sin: Any) -> Any:
        return _on_circle(profile, a, sin) - at_mouth - gradient * _on_circle(LINEAR, 1.0, sin)

    sin = np.sin(np.radians(phi))
    return by_linear_part + by_rest(sin) - sin * by_rest(1.0) - (1 - sin) * by_rest(0.0)


def _references(a: Any, c: Any, thickness: float, width: float, phi: Any) -> tuple[Any, Any]:
    """F under a uniform stress, and the share of it that the stress x/a gives."""
    thickness = np.minimum(thickness, a / SHALLOWEST)
    tension, bending = newman_raju(a, c, thickness, width, phi)
    return tension, (1 - bending / tension) * thickness / (2 * a)


def _at_deepest_point(profile: PiecewiseLinear, a: Any, F_uniform: Any, F_linear: Any) -> Any:
    """F σ by the weight 2 (1 + M1 s + 3 s² + M3 s³) / √(2π (a - x)), with s² = 1 - x/a."""
    scale = np.sqrt(8) / np.pi
    Y0, Y1 = F_uniform / scale, (F_uniform - F_linear) / scale
    M1 = 8 * Y0 - 12 * Y1 - 24 / 5
    M3 = 4 * (Y0 - 2) - 2 * M1
    moments = profile.root_moments(a, 0.0, 4)
    return scale * (moments[0] + M1 * moments[1] + 3 * moments[2] + M3 * moments[3])


def _at_surface(profile: PiecewiseLinear, a: Any, F_uniform: Any, F_linear: Any) -> Any:
    """F σ by the weight 2 (1 + M1 s + M2 s² + M3 s³) / √(π x), with s² = x/a. It vanishes at x = a."""
    scale = 4 / np.pi
    Y0, Y1 = F_uniform / scale, F_linear / scale
    M1 = 24 * Y0 - 60 * Y1 - 8
    M2 = 12 * Y0 - 9 - 3 * M1
    M3 = -1 - M1 - M2
    moments = profile.root_moments(0.0, a, 4)
    return scale * (moments[0] + M1 * moments[1] + M2 * moments[2] + M3 * moments[3])


def _on_circle(profile: PiecewiseLinear, a: Any, sin: Any) -> Any:
    """The equivalent uniform stress at the depth d = a sin φ of a circular crack, under the profile and its mirror.

    Galin's weight for a point force, integrated along the chord at x, is √((a ± d) / |x - d|) - 1, with the plus
    sign on the side of the centre.
    """
    depth = a * sin

    def singular(origin: Any, end: Any) -> Any:
        """∫ σ / √|x - origin| dx from the origin to the end."""
        return 2 * np.sqrt(np.abs(end - origin)) * profile.root_moments(origin, end, 1)[0]

    shallower = singular(depth, 0.0)
    mirrored = singular(-depth, a) - singular(-depth, 0.0)
    deeper = singular(depth, a)
    mean = 2 * profile.root_moments(0.0, a, 2)[1]
    return (np.sqrt(a + depth) * (shallower + mirrored) + np.sqrt(a - depth) * deeper) / (2 * a) - mean
