"""K_I, K_II and the T-stress at a tip, from the displacements in its rosette.

Everything is worked in the tip's frame: x along the crack, out of the tip, and y to its left.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...meshing.plane.mesher import Web
from ...model.units import ROOT_MM
from ..plane.loading import Loading
from ..plane.triangles import Elasticity, Points, Space, fitted, line_rule


@dataclass(frozen=True)
class Intensity:
    """K_I + i K_II in MPa√m by each method, and T in MPa."""

    interaction: complex
    extrapolation: complex
    T: float
    scale: float
    """E times the typical strain in the rosette, as a K: what the mesh's error is a share of, even where K is zero."""


def intensity(space: Space, web: Web, u: np.ndarray, law: Elasticity, loading: Loading) -> Intensity:
    KI, KII, T, scale = _interaction(space, web, u, law, loading)
    return Intensity(ROOT_MM * complex(KI, KII), ROOT_MM * _extrapolation(space, web, u, law), T, ROOT_MM * scale)


def _extrapolation(space: Space, web: Web, u: np.ndarray, law: Elasticity) -> complex:
    """The faces part by 8 K √(r / 2π) / E. Fit the K that each pair of nodes gives, and follow it to r = 0."""
    left, right = space.of_edges(web.faces[:, :-1])
    left, right = left.ravel(), right[:, ::-1].ravel()
    r = np.abs(space.z[left] - web.rosette.centre)
    apparent = law.E / 8 * np.sqrt(2 * math.pi / r) * (u[left] - u[right]) / web.rosette.direction
    x = r / web.rosette.radius
    used = x > 0.01  # nodes nearer than this carry the core's own error
    sliding_and_opening = np.linalg.lstsq(x[used, None] ** np.arange(4), apparent[used])[0][0]
    return complex(sliding_and_opening.imag, sliding_and_opening.real)


def _auxiliary(z: Any, law: Elasticity) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """du/dx, du/dy and dσ_kk/dx of three fields: unit K_I, unit K_II, and a force at the tip (Michell).

    Each comes from Muskhelishvili's potentials φ' = a z^p and ψ' = b z^p.
    """
    root = 1 / math.sqrt(8 * math.pi)
    shape = (3,) + (1,) * np.ndim(z)
    p = np.reshape([-0.5, -0.5, -1], shape)
    a = np.reshape([root, -1j * root, -1 / (4 * math.pi)], shape)
    b = np.reshape([root / 2, 1.5j * root, 1 / (4 * math.pi)], shape)
    power = np.array([1 / np.sqrt(z)] * 2 + [1 / z])
    by_z = (law.kappa * a * power - np.conj(a * power)) / (2 * law.mu)
    by_conjugate = -np.conj(power * (a * p * np.conj(z) / z + b)) / (2 * law.mu)
    return by_z + by_conjugate, 1j * (by_z - by_conjugate), 4 * (a * p * power / z).real


def _interaction(space: Space, web: Web, u: np.ndarray, law: Elasticity, loading: Loading) -> tuple[float, ...]:
    """The domain integral of Yau, Wang and Corten (1980), with the weight q = (1 - r²/R²)²."""
    centre, direction, reach, pitch = web.rosette.centre, web.rosette.direction, web.rosette.radius, web.rosette.pitch
    knots, tip = space.knots[web.elements], np.array([centre])
    nodes = space.mesh.z[space.mesh.elements[web.elements]]
    points = Points((nodes - centre) / direction, 7)
    z = points.z
    # r is measured square to each sector's outer edge, so that q is smooth within every element.
    outward = np.exp(1j * pitch * (np.floor(np.angle(z) / pitch) + 0.5)) / (reach * math.cos(pitch / 2))
    share = (z * outward.conj()).real
    q, dq = (1 - share**2) ** 2, -4 * (1 - share**2) * share * outward

    dx, dy = points.derivatives(u[knots] / direction)
    # Rigid turning and free swelling add nothing to the integral but the quadrature's error, so take them out.
    neutral = 1j * np.average(dx.imag - dy.real, weights=points.dx) / 2 + law.expansion * loading.temperature(tip)
    dx, dy = dx - neutral, dy - 1j * neutral
    swelling = np.zeros(z.shape)
    if loading.has("temperature"):
        swelling = law.expansion * (fitted(loading.temperature, nodes)[0] @ points.shape - loading.temperature(tip))
    xx, yy, xy = law.stress(dx, dy, swelling)
    ax, ay, trace_slope = _auxiliary(z, law)
    axx, ayy, axy = law.stress(ax, ay)
    mutual = xx * ax.real + yy * ay.imag + xy * (ax.imag + ay.real)
    flux_x = xx * ax.real + xy * ax.imag + axx * dx.real + axy * dx.imag - mutual
    flux_y = xy * ax.real + yy * ax.imag + axy * dx.real + ayy * dx.imag
    density = flux_x * dq.real + flux_y * dq.imag
    density -= swelling * ((axx + ayy) * dq.real + q * trace_slope)  # q σ_kk α dθ/dx, integrated by parts
    if loading.has("body_force", "rotation"):
        density -= q * (np.conj(loading.body_force(centre + direction * z) / direction) * ax).real
    KI, KII, T = law.E * (density * points.dx).sum(axis=(1, 2)) / [2, 2, 1]

    if loading.has("crack_pressure", "residual_stress"):
        # Bueckner's weight 1/√r, integrated in √r. Opposite faces carry opposite tractions.
        t, weights = line_rule(100)
        r = reach * t**2
        traction = loading.face_traction(centre - direction * np.r_[r, 0], -1j * direction) / direction
        added = math.sqrt(8 * reach / math.pi) * (traction[:-1] * (1 - (r / reach) ** 2) ** 2) @ weights
        along = loading.residual_stress(tip, direction)[0] / direction
        KI, KII, T = KI + added.imag, KII + added.real, T - traction[-1].imag + along.real
    strain = math.sqrt(np.average(np.abs(dx) ** 2 + np.abs(dy) ** 2, weights=points.dx))
    return float(KI), float(KII), float(T), law.E * strain * math.sqrt(reach)
