"""Recognise lines and arcs in points, and copy a CAD curve of any kind as lines, arcs and splines."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ...model.geometry.curves import Arc, Curve, Line
from ...model.geometry.splines import Spline

# Fits that are too near a straight line to be told from rounding are refused.
MIN_ARC_SWEEP = 1e-5  # radians
MAX_ARC_REVERSAL = 1e-12  # the product of the largest steps forwards and backwards round an arc, in radians²
MIN_ELLIPSE_DETERMINANT = 1e-9  # of the conic's quadratic form; below it lie parabolas and hyperbolas
MIN_ELLIPSE_EIGENVALUE = 1e-4  # of that form: a major semi-axis of 100 times the points' extent
MIN_ELLIPSE_POINTS = 8  # any five lie on a conic, so three more must confirm it

# In copying a curve. Lengths are over its size. Smaller values copy it better, with more points.
COPY_TOLERANCE = 1e-6  # far below what K can feel
KINK_ANGLE = math.radians(3)  # samples are added where the curve turns more; a turn that stays is a kink
KINK_RESOLUTION = 1e-7  # how closely a kink is found: well within the tolerance
SAME_SAMPLE = 1e-9  # closer samples give no direction
SAME_SPLINE_POINT = 1e-3  # the same, over the tolerance
MIN_PARAMETER_STEP = 1e-13  # near rounding, where halving must stop
MAX_SAMPLES = 20_000  # bounds the time spent on a wild curve

CurveFunction = Callable[[np.ndarray], np.ndarray]
"""Gives the points of a curve at parameters from 0 to 1."""


def extent(z: np.ndarray) -> float:
    """The diagonal of the points' bounding box."""
    return math.hypot(np.ptp(z.real), np.ptp(z.imag))


def turn_angles(z: np.ndarray) -> np.ndarray:
    """The angle by which a polyline turns left at each inner point."""
    chords = np.diff(z)
    return np.angle(chords[1:] * chords[:-1].conj())


def fit_line(z: np.ndarray, tolerance: float) -> Curve | None:
    """The line from the first point to the last, if the others follow it in order."""
    span = z[-1] - z[0]
    if abs(span) <= tolerance:
        return None
    local = (z - z[0]) * abs(span) / span
    if np.abs(local.imag).max() <= tolerance and np.diff(local.real).min() > -tolerance:
        return Line(complex(z[0]), complex(z[-1]))
    return None


def fit_arc(z: np.ndarray, tolerance: float) -> Curve | None:
    """The circular arc or full circle that the points follow in order, if there is one."""
    # Least squares on |w|² = 2 a x + 2 b y + c size, a circle about (a, b).
    w = z - z.mean()
    size = extent(w)
    a, b, c = np.linalg.lstsq(np.c_[2 * w.real, 2 * w.imag, np.full(len(w), size)], abs(w) ** 2)[0]
    radius = math.sqrt(abs(c * size + a * a + b * b))
    rays = w - complex(a, b)
    steps = np.angle(rays[1:] * rays[:-1].conj())
    sweep = float(steps.sum())
    is_off = np.abs(abs(rays) - radius).max() > tolerance
    turns_back = steps.min() * steps.max() < -MAX_ARC_REVERSAL
    if is_off or turns_back or abs(sweep) < MIN_ARC_SWEEP:
        return None
    if abs(z[-1] - z[0]) > tolerance:
        return Arc.between(complex(z[0]), complex(z[-1]), sweep)
    centre = complex(z[0] - rays[0])
    start = centre + complex(rays[0] / abs(rays[0])) * radius
    return Arc.about(centre, start, math.copysign(math.tau, sweep))


def fit_ellipse(z: np.ndarray, tolerance: float) -> Curve | None:
    """The elliptical arc that the points follow in order, if there is one."""
    if len(z) < MIN_ELLIPSE_POINTS:
        return None
    # Least squares on the conic a x² + b x y + c y² + d x + e y + f = 0.
    size = extent(z)
    w = (z - z.mean()) / size
    x, y = w.real, w.imag
    terms = np.c_[x * x, x * y, y * y, x, y, np.ones(len(z))]
    a, b, c, d, e, f = np.linalg.svd(terms, full_matrices=False)[2][-1]
    form = np.array([[a, b / 2], [b / 2, c]])
    if np.linalg.det(form) < MIN_ELLIPSE_DETERMINANT:
        return None
    middle = np.linalg.solve(form, [-d / 2, -e / 2])
    eigenvalues, axes = np.linalg.eigh(form / (middle @ form @ middle - f))
    if eigenvalues[0] < MIN_ELLIPSE_EIGENVALUE:
        return None

    centre = complex(z.mean() + complex(*middle) * size)
    major_direction = complex(*axes[:, 0])
    major, minor = (size / np.sqrt(eigenvalues)).tolist()
    local = (z - centre) / major_direction
    on_unit_circle = local.real / major + 1j * local.imag / minor
    angles = np.unwrap(np.angle(on_unit_circle))
    distance = np.abs(abs(on_unit_circle) - 1) / np.hypot(np.cos(angles) / major, np.sin(angles) / minor)
    steps = np.diff(angles)
    if distance.max() > tolerance or steps.min() * steps.max() < 0:
        return None
    return Arc(centre, major * major_direction, 1j * minor * major_direction, float(angles[0]), float(angles[-1]))


def fit_simplest(z: np.ndarray, tolerance: float) -> Curve | None:
    """The line, circular arc or elliptical arc that passes within `tolerance` of all these points."""
    if line := fit_line(z, tolerance):
        return line
    if len(z) <= 3:  # any three points lie on a circle
        return None
    return fit_arc(z, tolerance) or fit_ellipse(z, tolerance)


def copy_curve(at: CurveFunction, intervals: int) -> list[Curve]:
    """A CAD curve, cut at its kinks and copied to COPY_TOLERANCE. It is first sampled in so many `intervals`."""
    t = np.linspace(0, 1, intervals + 1)
    size = extent(at(t))
    if not size > 0:
        return []
    while True:
        t, z = _distinct_samples(t, at(t), SAME_SAMPLE * size)
        is_kink = np.abs(turn_angles(z)) > KINK_ANGLE
        beside_kink = np.r_[is_kink, False] | np.r_[False, is_kink]
        to_halve = beside_kink & _can_be_halved(t, z, KINK_RESOLUTION * size)
        if not to_halve.any() or len(t) > MAX_SAMPLES:
            break
        t = np.sort(np.r_[t, (t[1:] + t[:-1])[to_halve] / 2])
    tolerance = COPY_TOLERANCE * size
    cuts = [0, *(np.flatnonzero(is_kink) + 1), len(t) - 1]
    parts = [slice(first, last + 1) for first, last in pairwise(cuts)]
    return [_copy_smooth_curve(at, t[part], tolerance) for part in parts if extent(z[part]) > tolerance]


def _copy_smooth_curve(at: CurveFunction, t: np.ndarray, tolerance: float) -> Curve:
    """A line or arc if one fits, or else a spline, with points added until it fits midway between them."""
    quarter_steps = np.arange(4 * len(t) - 3) / 4
    if simple := fit_simplest(at(np.interp(quarter_steps, np.arange(len(t)), t)), tolerance):
        return simple
    while True:
        t, z = _distinct_samples(t, at(t), SAME_SPLINE_POINT * tolerance)
        spline = Spline(tuple(z.tolist()))
        t_middle = (t[1:] + t[:-1]) / 2
        z_middle = at(t_middle)
        share_of_chord = ((z_middle - z[:-1]) / np.diff(z)).real
        s = spline.knots[:-1] + np.diff(spline.knots) * share_of_chord
        tangent = spline.velocity(s)
        normal_error = np.abs(((z_middle - spline.at(s)) / tangent).imag * tangent)
        to_halve = (normal_error > tolerance) & _can_be_halved(t, z, tolerance)
        if not to_halve.any() or len(t) > MAX_SAMPLES:
            return spline
        t = np.sort(np.r_[t, t_middle[to_halve]])


def _distinct_samples(t: np.ndarray, z: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    is_distinct = np.r_[True, np.abs(np.diff(z)) > tolerance]
    return t[is_distinct], z[is_distinct]


def _can_be_halved(t: np.ndarray, z: np.ndarray, shortest: float) -> np.ndarray:
    return (np.abs(np.diff(z)) > shortest) & (np.diff(t) > MIN_PARAMETER_STEP)
