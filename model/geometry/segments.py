"""Straight segments between complex points, many at a time."""

from typing import Any

import numpy as np

PARALLEL = 1e-13
"""The sine of the angle below which two lines are parallel: a few hundred times round-off."""
END_OVERLAP = 1e-9
"""The fraction by which a segment is lengthened at each end, so that no line slips between two neighbours."""
SWEEP_ANGLE = 0.4
"""In radians. Any angle serves that drawn edges seldom have: edges square to the sweep would all overlap in it."""


def cross(a: Any, b: Any) -> Any:
    """Positive where `b` points to the left of `a`."""
    return a.real * b.imag - a.imag * b.real


def project_to_segments(z: Any, start: Any, end: Any) -> tuple[Any, Any]:
    """The fraction of the way along each segment at which it is nearest to `z`, and the distance."""
    along = end - start
    fraction = ((z - start) * along.conjugate()).real / np.maximum(along.real**2 + along.imag**2, 1e-300)
    fraction = np.minimum(np.maximum(fraction, 0), 1)
    return fraction, np.abs(z - start - fraction * along)


def line_crossings(a: Any, b: Any, start: Any, end: Any) -> Any:
    """The s at which the line a + s (b - a) crosses each segment; infinite where it misses."""
    direction, along = b - a, end - start
    determinant = cross(direction, along)
    parallel = np.abs(determinant) <= PARALLEL * np.abs(direction * along)
    determinant = np.where(parallel, 1, determinant)
    on_segment = cross(start - a, direction) / determinant
    on_line = cross(start - a, along) / determinant
    misses = parallel | (np.abs(on_segment - 0.5) > 0.5 + END_OVERLAP)
    return np.where(misses, np.inf, on_line)


def segment_distances(a: Any, b: Any, start: Any, end: Any) -> Any:
    """The distance between the segment from `a` to `b` and each other segment."""
    from_ends = [
        project_to_segments(a, start, end)[1],
        project_to_segments(b, start, end)[1],
        project_to_segments(start, a, b)[1],
        project_to_segments(end, a, b)[1],
    ]
    crosses = np.abs(line_crossings(a, b, start, end) - 0.5) <= 0.5
    return np.where(crosses, 0, np.min(from_ends, axis=0))


def close_pairs(start: np.ndarray, end: np.ndarray, margin: float) -> tuple[np.ndarray, np.ndarray]:
    """Index pairs i < j of the segments that come within `margin`, found by sweeping along a slanted axis."""
    turned = np.array([start, end]) * np.exp(1j * SWEEP_ANGLE)
    low, high = turned.real.min(0), turned.real.max(0) + margin
    bottom, top = turned.imag.min(0), turned.imag.max(0) + margin
    order = np.argsort(low)
    reach = np.searchsorted(low[order], high[order], "right")
    active = np.arange(len(order))
    found = [np.zeros((2, 0), int)]
    for offset in range(1, len(order)):
        active = active[active + offset < reach[active]]
        if not len(active):
            break
        i, j = order[active], order[active + offset]
        boxes_overlap = (bottom[i] <= top[j]) & (bottom[j] <= top[i])
        found.append(np.array([i, j])[:, boxes_overlap])
    i, j = np.sort(np.hstack(found), axis=0)
    close = segment_distances(start[i], end[i], start[j], end[j]) <= margin
    return i[close], j[close]


def format_point(z: complex, figures: int = 6) -> str:
    """A point, for a message."""
    x, y = round(z.real, 9) + 0, round(z.imag, 9) + 0  # adding zero turns -0 into 0
    return f"[{x:.{figures}g}, {y:.{figures}g}]"
