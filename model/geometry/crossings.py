"""Where curves cross one another."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from .boundary import SAGITTA_MARGIN
from .curves import Curve
from .segments import cross, project_to_segments, segment_distances

GRAZING = 1e-4
"""The sine of the angle below which two curves run together, and don't cross."""
NEWTON_STEPS = 12
"""From two chords that meet, four or five reach rounding."""


class Chords(NamedTuple):
    """Straight stand-ins for some curves, by which a search passes over most of them."""

    curve: np.ndarray
    t: np.ndarray
    """The parameter half way along each."""
    start: np.ndarray
    end: np.ndarray
    margin: np.ndarray
    """How far its curve may stray from each."""

    @classmethod
    def of(cls, curves: Sequence[Curve]) -> Self:
        rows = []
        for index, curve in enumerate(curves):
            t = (curve.samples[1:] + curve.samples[:-1]) / 2
            points = curve.at(curve.samples)
            sagitta = project_to_segments(curve.at(t), points[:-1], points[1:])[1]
            rows.append((np.full(len(t), index), t, points[:-1], points[1:], SAGITTA_MARGIN * sagitta))
        return cls(*(np.concatenate(column) for column in zip(*rows)))

    def curves_near(self, z: complex, within: float) -> list[int]:
        """The curves that may come so near to a point."""
        is_near = project_to_segments(z, self.start, self.end)[1] <= self.margin + within
        return np.unique(self.curve[is_near]).tolist()


def crossings(curve: Curve, others: Sequence[Curve], chords: Chords, tolerance: float) -> Iterator[complex]:
    """The points at which the `others`, whose `chords` these are, cross a curve. One may come more than once."""
    own = Chords.of([curve])
    distances = segment_distances(*np.broadcast_arrays(own.start[:, None], own.end[:, None], chords.start, chords.end))
    for i, j in np.argwhere(distances <= own.margin[:, None] + chords.margin + tolerance):
        other = others[chords.curve[j]]
        is_shorter = abs(own.end[i] - own.start[i]) < abs(chords.end[j] - chords.start[j])
        # The search starts from the shorter chord, since the longer's middle may be far from the crossing.
        t = own.t[i] if is_shorter else curve.nearest(other.at(chords.t[j]))
        other_t = other.nearest(curve.at(t)) if is_shorter else chords.t[j]
        z = _by_newton(curve, t, other, other_t, tolerance)
        if z is None:  # that start may lie across the joint of a closed curve, which the search can't pass
            z = _by_newton(curve, own.t[i], other, chords.t[j], tolerance)
        if z is not None:
            yield z


def _by_newton(one: Curve, s: float, other: Curve, t: float, tolerance: float) -> complex | None:
    for _ in range(NEWTON_STEPS):
        gap = other.at(t) - one.at(s)
        along_one, along_other = one.velocity(s), other.velocity(t)
        determinant = cross(along_one, along_other)
        if abs(determinant) <= GRAZING * abs(along_one * along_other):
            return None
        if abs(gap) <= tolerance:
            return complex(one.at(s))
        s = min(max(s + cross(gap, along_other) / determinant, 0.0), 1.0)
        t = min(max(t + cross(gap, along_one) / determinant, 0.0), 1.0)
    return None
