"""Straight segments between complex points, many at a time."""

from typing import Any

import numpy as np


def cross(a: Any, b: Any) -> Any:
    """Positive where `b` points to the left of `a`."""
    return a.real * b.imag - a.imag * b.real


def foot(z: Any, start: Any, end: Any) -> tuple[Any, Any]:
    """The share of the way along each segment at which it is nearest to `z`, and the distance."""
    along = end - start
    share = ((z - start) * along.conjugate()).real / np.maximum(along.real**2 + along.imag**2, 1e-300)
    share = np.minimum(np.maximum(share, 0), 1)
    return share, np.abs(z - start - share * along)


def meet(a: Any, b: Any, start: Any, end: Any) -> Any:
    """The s at which the line a + s (b - a) crosses each segment; infinite where it misses."""
    direction, along = b - a, end - start
    sine = cross(direction, along)
    parallel = np.abs(sine) <= 1e-13 * np.abs(direction * along)
    sine = np.where(parallel, 1, sine)
    share = cross(start - a, direction) / sine
    return np.where(parallel | (np.abs(share - 0.5) > 0.5 + 1e-9), np.inf, cross(start - a, along) / sine)


def separation(a: Any, b: Any, start: Any, end: Any) -> Any:
    """The distance between the segment from `a` to `b` and each other segment."""
    ends = [foot(a, start, end)[1], foot(b, start, end)[1], foot(start, a, b)[1], foot(end, a, b)[1]]
    return np.where(np.abs(meet(a, b, start, end) - 0.5) <= 0.5, 0, np.min(ends, axis=0))


def close_pairs(start: np.ndarray, end: np.ndarray, margin: float) -> tuple[np.ndarray, np.ndarray]:
    """Index pairs i < j of the segments that come within `margin`, found by sweeping along a slanted axis."""
    turned = np.array([start, end]) * np.exp(0.4j)
    low, high = turned.real.min(0), turned.real.max(0) + margin
    bottom, top = turned.imag.min(0), turned.imag.max(0) + margin
    order = np.argsort(low)
    reach = np.searchsorted(low[order], high[order], "right")
    active, found = np.arange(len(order)), [np.zeros((2, 0), int)]
    for offset in range(1, len(order)):
        active = active[active + offset < reach[active]]
        if not len(active):
            break
        i, j = order[active], order[active + offset]
        found.append(np.array([i, j])[:, (bottom[i] <= top[j]) & (bottom[j] <= top[i])])
    i, j = np.sort(np.hstack(found), axis=0)
    close = separation(start[i], end[i], start[j], end[j]) <= margin
    return i[close], j[close]


def place(z: complex, figures: int = 6) -> str:
    """A point, for a message."""
    return f"[{round(z.real, 9) + 0:.{figures}g}, {round(z.imag, 9) + 0:.{figures}g}]"
