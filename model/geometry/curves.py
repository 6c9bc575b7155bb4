"""The curves that bound a plate. Points are complex numbers, and a curve's parameter runs from 0 to 1."""

import cmath
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .segments import cross, project_to_segments
from .similarity import Similarity

DIFFERENCE_STEP = 1e-6
"""The parameter's step in a central difference, which balances truncation against round-off."""

# Sampling a curve by chords. A smaller turn follows the curve more closely, and slows every search along it.
LARGEST_TURN = math.radians(4)
FIRST_SAMPLES = 17
MAX_BISECTIONS = 12  # a cusp would be bisected for ever

# Searching for the nearest point. Each round resamples three chords as 48, so six narrow the search 16⁶ times.
SEARCH_ROUNDS = 6
SEARCH_SAMPLES = 49


@dataclass(frozen=True)
class Curve:
    """A smooth curve. A new kind needs `at`, `reversed` and `mapped`. Loads and supports can refer to its `names`."""

    names: tuple[str, ...] = field(default=(), kw_only=True)

    def at(self, t: Any) -> Any:
        """The point at parameter `t`, which may be an array."""
        raise NotImplementedError

    def reversed(self) -> Self:
        """The same curve, from its end to its start."""
        raise NotImplementedError

    def mapped(self, by: Similarity) -> Self:
        """The curve's image, with the same parameter."""
        raise NotImplementedError

    def velocity(self, t: Any) -> Any:
        """The derivative of `at`: a tangent that points the way the curve runs."""
        low, high = np.maximum(t - DIFFERENCE_STEP, 0), np.minimum(t + DIFFERENCE_STEP, 1)
        return (self.at(high) - self.at(low)) / (high - low)

    @cached_property
    def samples(self) -> np.ndarray:
        """Parameters close enough that the chords between them turn by at most `LARGEST_TURN`."""
        t = np.linspace(0, 1, FIRST_SAMPLES)
        first_tangent, last_tangent = self.velocity(t[[0, -1]])  # a slender ellipse turns only at its very end
        for _ in range(MAX_BISECTIONS):
            directions = np.r_[first_tangent, np.diff(self.at(t)), last_tangent]
            sharp = np.abs(np.angle(directions[1:] * directions[:-1].conj())) > LARGEST_TURN
            if not sharp.any():
                break
            split = sharp[:-1] | sharp[1:]
            t = np.sort(np.r_[t, (t[1:] + t[:-1])[split] / 2])
        return t

    def nearest(self, z: complex) -> float:
        """The parameter of the point nearest to `z`."""
        t = self.samples
        for _ in range(SEARCH_ROUNDS):
            points = self.at(t)
            fraction, distance = project_to_segments(z, points[:-1], points[1:])
            best = int(np.argmin(distance))
            found = t[best] + fraction[best] * (t[best + 1] - t[best])
            low, high = t[max(best - 1, 0)], t[min(best + 2, len(t) - 1)]
            t = np.linspace(low, high, SEARCH_SAMPLES)
        return float(found)


@dataclass(frozen=True)
class Line(Curve):
    """A straight segment."""

    start: complex
    end: complex

    def at(self, t: Any) -> Any:
        return self.start + t * (self.end - self.start)

    def reversed(self) -> Self:
        return replace(self, start=self.end, end=self.start)

    def mapped(self, by: Similarity) -> Self:
        return replace(self, start=by.point(self.start), end=by.point(self.end))

    @cached_property
    def samples(self) -> np.ndarray:
        return np.array([0.0, 1.0])

    def nearest(self, z: complex) -> float:
        t = ((z - self.start) / (self.end - self.start)).real
        return min(max(t, 0.0), 1.0)


@dataclass(frozen=True)
class Arc(Curve):
    """centre + u cos θ + v sin θ, from θ = `first` to `last` in radians: an arc of an ellipse or a circle."""

    centre: complex
    u: complex
    v: complex
    first: float
    last: float

    @classmethod
    def about(cls, centre: complex, start: complex, sweep: float) -> Self:
        """The circular arc from `start`, anticlockwise by `sweep` radians."""
        return cls(centre, start - centre, 1j * (start - centre), 0.0, sweep)

    @classmethod
    def between(cls, start: complex, end: complex, sweep: float) -> Self:
        """The circular arc from `start` to `end` that turns left by `sweep` radians."""
        centre = (start + end) / 2 + 0.5j * (end - start) / math.tan(sweep / 2)
        return cls.about(centre, start, sweep)

    def at(self, t: Any) -> Any:
        angle = self.first + t * (self.last - self.first)
        return self.centre + self.u * np.cos(angle) + self.v * np.sin(angle)

    def reversed(self) -> Self:
        return replace(self, first=self.last, last=self.first)

    def mapped(self, by: Similarity) -> Self:
        sense = -1 if by.reflects else 1  # keeps v to the left of u
        u = by.vector(self.u)
        v = 1j * u if self.v == 1j * self.u else sense * by.vector(self.v)
        return replace(self, centre=by.point(self.centre), u=u, v=v, first=sense * self.first, last=sense * self.last)

    def nearest(self, z: complex) -> float:
        is_circular = self.v == 1j * self.u
        if not is_circular:
            return super().nearest(z)
        from_middle = (z - self.centre) * (self.at(0.5) - self.centre).conjugate()
        t = 0.5 + cmath.phase(from_middle) / (self.last - self.first)
        return min(max(t, 0.0), 1.0)


@dataclass(frozen=True, eq=False)
class Polyline(Curve):
    """Straight segments, with the parameter in proportion to the length."""

    points: np.ndarray

    @cached_property
    def distances(self) -> np.ndarray:
        """The length along the polyline up to each point."""
        return np.concatenate([[0], np.cumsum(np.abs(np.diff(self.points)))])

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    @cached_property
    def samples(self) -> np.ndarray:
        return self.distances / self.length

    def at(self, t: Any) -> Any:
        return np.interp(t, self.samples, self.points)

    def reversed(self) -> Self:
        return replace(self, points=self.points[::-1])

    def mapped(self, by: Similarity) -> Self:
        return replace(self, points=by.point(self.points))

    def parameters_near(self, z: complex, within: float) -> list[float]:
        """One parameter for each time that the polyline comes `within` this distance of `z`."""
        fraction, distance = project_to_segments(z, self.points[:-1], self.points[1:])
        t = (self.samples[:-1] + fraction * np.diff(self.samples))[distance <= within]
        is_new = np.diff(t, prepend=-1) * self.length > 4 * within  # two segments that meet at `z` count once
        return t[is_new].tolist()


@dataclass(frozen=True)
class Loop:
    """Curves that follow each other and close."""

    curves: tuple[Curve, ...]

    @cached_property
    def polygon(self) -> np.ndarray:
        """Points along the loop, the first not repeated."""
        return np.concatenate([curve.at(curve.samples[:-1]) for curve in self.curves])

    @cached_property
    def middles(self) -> np.ndarray:
        """The loop's point half way from each point of the polygon to the next."""
        return np.concatenate([curve.at((curve.samples[1:] + curve.samples[:-1]) / 2) for curve in self.curves])

    @property
    def area(self) -> float:
        """Positive if the loop runs anticlockwise. Each side of the polygon is taken as a parabola."""
        start = self.polygon - self.polygon[0]
        end = np.roll(start, -1)
        bulges = 2 / 3 * cross(self.middles - self.polygon, end - start)
        return float(cross(start, end).sum() / 2 + bulges.sum())

    def oriented(self, *, anticlockwise: bool) -> "Loop":
        """The loop, reversed if need be to run the given way round."""
        if (self.area > 0) == anticlockwise:
            return self
        return Loop(tuple(curve.reversed() for curve in self.curves[::-1]))

    def contains(self, z: complex) -> bool:
        """Whether the polygon winds round `z`."""
        rays = self.polygon - z
        winding_angle = np.angle(np.roll(rays, -1) * rays.conj()).sum()
        return bool(abs(winding_angle) > math.pi)
