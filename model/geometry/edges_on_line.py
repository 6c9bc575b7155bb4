"""The stretches of a plate's edges that lie on a straight line, and those that only run near to it."""

from typing import NamedTuple

import numpy as np

from .boundary import SAGITTA_MARGIN, Boundary
from .curves import Line
from .segments import segment_distances

SHORTEST_SPAN = 1e-6  # over the plate's size: a line that covers less of an edge only touches the edge's end

# Judgements of what the user meant. Larger values forgive more, and guess more.
LARGEST_SLOPE = 0.01  # of a straight edge against a line that it lies on
LARGEST_WAVER = 0.1  # the slope of any other edge that runs along the line, as rounded coordinates leave one
NEAR = 0.01  # over the line's length: an edge that is nearer looks as if it were on the line
NOTICEABLE = 0.005  # over the line's length: more than the bottom of a small notch runs along it

_SAMPLES = 65  # on a stretch of a curve, to find how far it strays
_STEPS = 2000  # into which the line is divided, to measure what is left out to a tenth of NOTICEABLE


class Stretch(NamedTuple):
    """The part of a boundary curve between two parameters."""

    curve: int
    first: float
    last: float


class EdgesOnLine:
    """The `stretches` within `tolerance` of the segment from `a` to `b`. There are none unless one is straight."""

    def __init__(self, a: complex, b: complex, boundary: Boundary, tolerance: float) -> None:
        self.a, self.b = a, b
        self.boundary = boundary
        self.length = abs(b - a)
        self.reach = max(NEAR * self.length, tolerance)
        self._steps = (np.arange(_STEPS) + 0.5) / _STEPS * self.length

        beside = self._stretches_beside()
        self.stretches = [stretch for stretch in beside if self._is_straight_on_line(stretch, tolerance)]
        if not self.stretches:
            return
        is_covered = self._covered()
        for stretch in sorted(set(beside) - set(self.stretches)):
            z = self._points(stretch)
            # One that lies over a straight edge is the far side of a slit, or of a thin wall.
            if _runs_along(z[:-1], z[1:], tolerance).all() and not is_covered[self._steps_of(z[0], z[-1])].any():
                self.stretches.append(stretch)
        self.stretches.sort()

    def left_out_nearby(self) -> tuple[float, complex] | None:
        """The length and a point of the edges that run near to the line where none lies on it, if they are many."""
        start, end = self._local(self.boundary.start), self._local(self.boundary.end)
        is_near = np.zeros(_STEPS, dtype=bool)
        for chord in np.flatnonzero(_runs_along(start, end, np.inf) & self._near_chords()):
            steps = self._steps_of(start[chord], end[chord])
            slope = (end[chord] - start[chord]).imag / (end[chord] - start[chord]).real
            offsets = start[chord].imag + slope * (self._steps[steps] - start[chord].real)
            is_near[steps] |= abs(offsets) <= self.reach
        left_out = self._steps[is_near & ~self._covered()]
        if len(left_out) <= NOTICEABLE * _STEPS:
            return None
        middle = self.a + (self.b - self.a) * left_out[len(left_out) // 2] / self.length
        return len(left_out) / _STEPS * self.length, self.boundary.nearest(middle).z

    def _near_chords(self) -> np.ndarray:
        distances = segment_distances(self.a, self.b, self.boundary.start, self.boundary.end)
        return distances <= self.reach + SAGITTA_MARGIN * self.boundary.sagitta

    def _stretches_beside(self) -> list[Stretch]:
        stretches = []
        for index in np.unique(self.boundary.curve_of[self._near_chords()]).tolist():
            curve = self.boundary.curves[index]
            first, last = sorted((curve.nearest(self.a), curve.nearest(self.b)))
            if abs(curve.at(last) - curve.at(first)) > SHORTEST_SPAN * self.boundary.size:
                stretches.append(Stretch(index, first, last))
        return stretches

    def _is_straight_on_line(self, stretch: Stretch, tolerance: float) -> bool:
        z = self._points(stretch)
        largest_offset = min(tolerance, LARGEST_SLOPE * abs(z[-1] - z[0]))
        return isinstance(self.boundary.curves[stretch.curve], Line) and abs(z.imag).max() < largest_offset

    def _covered(self) -> np.ndarray:
        """Whether one of the stretches lies on each step of the line."""
        is_covered = np.zeros(_STEPS, dtype=bool)
        for z in map(self._points, self.stretches):
            is_covered[self._steps_of(z[0], z[-1])] = True
        return is_covered

    def _steps_of(self, start: complex, end: complex) -> slice:
        return slice(*np.searchsorted(self._steps, sorted((start.real, end.real))))

    def _points(self, stretch: Stretch) -> np.ndarray:
        t = np.linspace(stretch.first, stretch.last, _SAMPLES)
        return self._local(self.boundary.curves[stretch.curve].at(t))

    def _local(self, z: np.ndarray) -> np.ndarray:
        """With x along the line from `a`."""
        return (z - self.a) * self.length / (self.b - self.a)


def _runs_along(start: np.ndarray, end: np.ndarray, within: float) -> np.ndarray:
    """Whether each chord is nearly parallel to the x axis, and `within` this distance of it."""
    is_parallel = abs((end - start).imag) < LARGEST_WAVER * abs((end - start).real)
    return is_parallel & (np.maximum(abs(start.imag), abs(end.imag)) < within)
