"""A semi-elliptical surface crack in a plate.

Each function gives F in K = F σ √(πa) for the gross-section stress σ. `a` is the depth, `c` the half length and
`width` the whole width, all in one unit; `phi` is the parametric angle in degrees, 90 at the deepest point.
"""

from typing import Any

import numpy as np


def _shape_factor(ratio: Any) -> Any:
    """Q, the square of the complete elliptic integral of the second kind, by Newman's (1979) fit."""
    return 1 + 1.464 * ratio**1.65


def _width_factor(a: Any, c: Any, thickness: Any, width: Any) -> Any:
    """f_w, Newman's correction for the plate's finite width."""
    return np.cos(np.pi * c / width * np.sqrt(a / thickness)) ** -0.5


def _tangent_factor(depth: Any) -> Any:
    """The tangent correction for the back face, from a/t."""
    return np.sqrt(np.tan(np.pi * depth / 2) / (np.pi * depth / 2))


def newman_raju(a: Any, c: Any, thickness: Any, width: Any, phi: Any = 90.0) -> tuple[Any, Any]:
    """F in tension and in bending. Newman and Raju (1981; 1984 for a > c): a/c ≤ 2, a/t ≤ 0.8, 2c/W ≤ 0.5."""
    u = a / thickness
    r = np.minimum(a / c, c / a)
    is_wide = a <= c  # the equations have one branch for a ≤ c, and one for a > c
    sin, cos = np.sin(np.radians(phi)), np.cos(np.radians(phi))

    def either(if_wide: Any, if_deep: Any) -> Any:
        return np.where(is_wide, if_wide, if_deep)

    M1 = either(1.13 - 0.09 * r, np.sqrt(r) * (1 + 0.04 * r))
    M2 = either(-0.54 + 0.89 / (0.2 + r), 0.2 * r**4)
    M3 = either(0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24, -0.11 * r**4)
    g = 1 + (0.1 + 0.35 * either(1, r) * u**2) * (1 - sin) ** 2
    f_phi = either((r * cos) ** 2 + sin**2, (r * sin) ** 2 + cos**2) ** 0.25
    f_w = _width_factor(a, c, thickness, width)
    F = (M1 + M2 * u**2 + M3 * u**4) * g * f_phi * f_w / np.sqrt(_shape_factor(r))
    H1 = 1 + u * either(-0.34 - 0.11 * r, -0.04 - 0.41 * r + (0.55 - 1.93 * r**0.75 + 1.38 * r**1.5) * u)
    H2 = 1 + u * either(
        -1.22 - 0.12 * r + (0.55 - 1.05 * r**0.75 + 0.47 * r**1.5) * u,
        -2.11 + 0.77 * r + (0.55 - 0.72 * r**0.75 + 0.14 * r**1.5) * u,
    )
    p = 0.2 + r + 0.6 * u
    H = H1 + (H2 - H1) * sin**p
    return F, F * H


def newman_1973(a: Any, c: Any, thickness: Any, width: Any, phi: Any = 90.0) -> Any:
    """F in tension. Newman (1973) as Boljanović (2012) prints it, Eqs. 3-9, with Newman's f_φ: 0.02 ≤ a/c ≤ 1."""
    u = a / thickness
    r = a / c
    sin, cos = np.sin(np.radians(phi)), np.cos(np.radians(phi))
    Q = 1 + 1.47 * r**1.64
    M1 = 1.13 - 0.1 * r
    M_e = M1 + (np.sqrt(Q / r) - M1) * u ** (2 + 8 * r**3)
    g = 1 + (0.1 + 0.35 * u**2) * (1 - sin)
    f_phi = ((r * cos) ** 2 + sin**2) ** 0.25
    f_w = _width_factor(a, c, thickness, width)
    return M_e * g * f_phi * f_w / np.sqrt(Q)


def peng(a: Any, c: Any, thickness: Any, width: Any) -> tuple[Any, Any]:
    """F in tension at the surface and at the deepest point.

    Peng, Tong, Zhao and Xiao (2011), Eqs. 5 and 4: 0.2 ≤ a/c ≤ 1, a/t ≤ 0.8.
    """
    u = a / thickness
    r = a / c
    surface, deepest = _half_space_factors(r)
    surface = surface * (1 + np.maximum(1.4 - r, 0) ** (1 / r) * u**2)
    deepest = deepest * _tangent_factor(u) ** (0.6 - 0.5 * r)
    f_w = _width_factor(a, c, thickness, width)
    return surface * f_w, deepest * f_w


def yamada_hirt(a: Any, c: Any, thickness: Any) -> tuple[Any, Any]:
    """F in tension at the surface and at the deepest point: a reconstruction of Yamada and Hirt (1982).

    It is `peng` less the three changes that Peng et al. list in their section 4. They find it valid for a/c < 0.6.
    """
    surface, deepest = _half_space_factors(a / c)
    return surface, deepest * _tangent_factor(a / thickness)


def _half_space_factors(ratio: Any) -> tuple[Any, Any]:
    """F at the surface and at the deepest point in a half space, from a/c."""
    root_Q = np.sqrt(_shape_factor(ratio))
    return (1.12 + 0.08 * ratio) * np.sqrt(ratio) / root_Q, (1.12 - 0.12 * ratio) / root_Q
