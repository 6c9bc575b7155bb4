"""Recognise lines and arcs in points, and copy a CAD curve of any kind as lines, arcs and splines."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ...model.geometry.curves import Arc, Curve, Line
from ...model.geometry.splines import Spline

_MOST_SAMPLES = 20_000


def extent(z: np.ndarray) -> float:
    return math.hypot(np.ptp(z.real), np.ptp(z.imag))


def turns(z: np.ndarray) -> np.ndarray:
    """The angle by which a polyline turns left at each inner point."""
    chords = np.diff(z)
    return np.angle(chords[1:] * chords[:-1].conj())


def fit_line(z: np.ndarray, tolerance: float) -> Curve | None:
    span = z[-1] - z[0]
    if abs(span) <= tolerance:
        return None
    local = (z - z[0]) * abs(span) / span
    straight = np.abs(local.imag).max() <= tolerance and np.diff(local.real).min() > -tolerance
    return Line(complex(z[0]), complex(z[-1])) if straight else None


def fit_arc(z: np.ndarray, tolerance: float) -> Curve | None:
    w = z - z.mean()
    a, b, c = np.linalg.lstsq(np.c_[2 * w.real, 2 * w.imag, np.full(len(w), extent(w))], abs(w) ** 2)[0]
    rays, radius = w - complex(a, b), math.sqrt(abs(c * extent(w) + a * a + b * b))
    steps = np.angle(rays[1:] * rays[:-1].conj())
    if np.abs(abs(rays) - radius).max() > tolerance or abs(steps.sum()) < 1e-5 or steps.min() * steps.max() < -1e-12:
        return None
    if abs(z[-1] - z[0]) > tolerance:
        return Arc.between(complex(z[0]), complex(z[-1]), float(steps.sum()))
    centre = complex(z[0] - rays[0])
    return Arc.about(centre, centre + complex(rays[0] / abs(rays[0])) * radius, math.copysign(math.tau, steps.sum()))


def fit_ellipse(z: np.ndarray, tolerance: float) -> Curve | None:
    if len(z) < 8:  # any five points lie on a conic
        return None
    scale = extent(z)
    w = (z - z.mean()) / scale
    x, y = w.real, w.imag
    a, b, c, d, e, f = np.linalg.svd(np.c_[x * x, x * y, y * y, x, y, np.ones(len(z))], full_matrices=False)[2][-1]
    form = np.array([[a, b / 2], [b / 2, c]])
    if np.linalg.det(form) < 1e-9:
        return None
    middle = np.linalg.solve(form, [-d / 2, -e / 2])
    curvatures, axes = np.linalg.eigh(form / (middle @ form @ middle - f))
    if curvatures[0] < 1e-4:
        return None
    centre = complex(z.mean() + complex(*middle) * scale)
    along, (major, minor) = complex(*axes[:, 0]), (scale / np.sqrt(curvatures)).tolist()
    local = (z - centre) / along
    circle = local.real / major + 1j * local.imag / minor
    angles = np.unwrap(np.angle(circle))
    distance = np.abs(abs(circle) - 1) / np.hypot(np.cos(angles) / major, np.sin(angles) / minor)
    if distance.max() > tolerance or np.diff(angles).min() * np.diff(angles).max() < 0:
        return None
    return Arc(centre, major * along, 1j * minor * along, float(angles[0]), float(angles[-1]))


def simplest(z: np.ndarray, tolerance: float) -> Curve | None:
    """The line, circular arc or elliptical arc that passes within `tolerance` of all these points."""
    return fit_line(z, tolerance) or (fit_arc(z, tolerance) if len(z) > 3 else None) or fit_ellipse(z, tolerance)


def from_function(at: Callable[[np.ndarray], np.ndarray], samples: int = 64) -> list[Curve]:
    """A CAD curve, with its parameter from 0 to 1, cut at its kinks and copied to a millionth of its size."""
    t = np.linspace(0, 1, samples + 1)
    size = extent(at(t))
    if not size > 0:
        return []
    while True:
        t, z = _distinct(t, at(t), 1e-9 * size)
        sharp = np.abs(turns(z)) > math.radians(3)
        split = (np.r_[sharp, False] | np.r_[False, sharp]) & (np.abs(np.diff(z)) > 1e-7 * size) & (np.diff(t) > 1e-13)
        if not split.any() or len(t) > _MOST_SAMPLES:
            break
        t = np.sort(np.r_[t, (t[1:] + t[:-1])[split] / 2])
    cuts = [0, *(np.flatnonzero(sharp) + 1), len(t) - 1]
    return [_copied(at, t[i : j + 1], 1e-6 * size) for i, j in pairwise(cuts) if extent(z[i : j + 1]) > 1e-6 * size]


def _distinct(t: np.ndarray, z: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    keep = np.r_[True, np.abs(np.diff(z)) > tolerance]
    return t[keep], z[keep]


def _copied(at: Callable[[np.ndarray], np.ndarray], t: np.ndarray, tolerance: float) -> Curve:
    if plain := simplest(at(np.interp(np.arange(0, len(t) - 0.9, 0.25), np.arange(len(t)), t)), tolerance):
        return plain
    while True:
        t, z = _distinct(t, at(t), 1e-3 * tolerance)
        spline = Spline(tuple(z.tolist()))
        middle = (t[1:] + t[:-1]) / 2
        true = at(middle)
        s = spline.knots[:-1] + np.diff(spline.knots) * ((true - z[:-1]) / np.diff(z)).real
        tangent = spline.velocity(s)
        off = np.abs(((true - spline.at(s)) / tangent).imag * tangent) > tolerance
        off &= (np.abs(np.diff(z)) > tolerance) & (np.diff(t) > 1e-13)
        if not off.any() or len(t) > _MOST_SAMPLES:
            return spline
        t = np.sort(np.r_[t, middle[off]])
