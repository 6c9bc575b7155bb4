"""What a weld does to the K of a crack at its toe: the factors M_k and F_G."""

from typing import Any

import numpy as np

SURFACE_DEPTH = 0.15
"""The depth in mm at which BS 7910 takes the 2D M_k for the crack's surface point."""

_NEARLY_ZERO = 1e-100
"""Stands for a depth of 0 mm, by which F_G can't divide."""


def toe_magnification(depth: Any, length: Any) -> tuple[Any, Any]:
    """M_k in tension and in bending: K with the attachment over K without it, and at least 1.

    `depth` is a/t, and `length` the attachment's toe-to-toe length over t. The fits to 2D finite elements of
    Maddox and Andrews, as in BS 7910, for a sharp 45° toe.
    """
    return np.maximum(_tension_fit(depth, length), 1.0), np.maximum(_bending_fit(depth, length), 1.0)


def _tension_fit(depth: Any, length: Any) -> Any:
    L = np.minimum(length, 2.0)
    is_shallow = depth <= 0.05 * L**0.55
    short_attachment = np.where(is_shallow, 0.51 * L**0.27 * depth**-0.31, 0.83 * depth ** (-0.15 * L**0.46))
    long_attachment = np.where(depth <= 0.073, 0.615 * depth**-0.31, 0.83 * depth**-0.2)
    return np.where(length <= 2, short_attachment, long_attachment)


def _bending_fit(depth: Any, length: Any) -> Any:
    L = np.minimum(length, 1.0)
    is_shallow = depth <= 0.03 * L**0.55
    return np.where(is_shallow, 0.45 * L**0.21 * depth**-0.31, 0.68 * depth ** (-0.19 * L**0.21))


def gradient_stress(depths: np.ndarray, stresses: np.ndarray, a: Any) -> np.ndarray:
    """F_G σ = (2/π) ∫₀ᵃ σ(x) / √(a² - x²) dx (Albrecht and Yamada 1977), and the surface's stress at a = 0.

    It is exact for the straight lines between the points of the profile, which must span the depths 0 to `a`.
    """
    a = np.maximum(np.asarray(a, dtype=float), _NEARLY_ZERO)[..., None]
    angles = np.arcsin(np.clip(depths, 0, a) / a)
    slopes = np.diff(stresses) / np.diff(depths)
    intercepts = stresses[:-1] - slopes * depths[:-1]
    segment_integrals = intercepts * np.diff(angles) - slopes * a * np.diff(np.cos(angles))  # with x = a sin(angle)
    return 2 / np.pi * segment_integrals.sum(axis=-1)
