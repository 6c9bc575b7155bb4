"""The curves that bound a plate. Points are complex numbers, and a curve's parameter runs from 0 to 1."""

import cmath
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .segments import cross, foot


@dataclass(frozen=True)
class Curve:
    """A smooth curve. A new kind needs `at` and `reversed`. Loads and supports can refer to its `names`."""

    names: tuple[str, ...] = field(default=(), kw_only=True)

    def at(self, t: Any) -> Any:
        raise NotImplementedError

    def reversed(self) -> Self:
        raise NotImplementedError

    def velocity(self, t: Any) -> Any:
        low, high = np.maximum(t - 1e-6, 0), np.minimum(t + 1e-6, 1)
        return (self.at(high) - self.at(low)) / (high - low)

    @cached_property
    def samples(self) -> np.ndarray:
        """Parameters close enough that the chords between them turn by under four degrees."""
        t = np.linspace(0, 1, 17)
        for _ in range(12):
            chords = np.diff(self.at(t))
            sharp = np.abs(np.angle(chords[1:] * chords[:-1].conj())) > math.radians(4)
            if not sharp.any():
                break
            split = np.r_[sharp, False] | np.r_[False, sharp]
            t = np.sort(np.r_[t, (t[1:] + t[:-1])[split] / 2])
        return t

    def nearest(self, z: complex) -> float:
        """The parameter of the point nearest to `z`."""
        t = self.samples
        for _ in range(6):
            points = self.at(t)
            share, distance = foot(z, points[:-1], points[1:])
            best = int(np.argmin(distance))
            found = t[best] + share[best] * (t[best + 1] - t[best])
            t = np.linspace(t[max(best - 1, 0)], t[min(best + 2, len(t) - 1)], 49)
        return float(found)


@dataclass(frozen=True)
class Line(Curve):
    start: complex
    end: complex

    def at(self, t: Any) -> Any:
        return self.start + t * (self.end - self.start)

    def reversed(self) -> Self:
        return replace(self, start=self.end, end=self.start)

    @cached_property
    def samples(self) -> np.ndarray:
        return np.array([0.0, 1.0])

    def nearest(self, z: complex) -> float:
        return min(max(((z - self.start) / (self.end - self.start)).real, 0.0), 1.0)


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
        return cls.about((start + end) / 2 + 0.5j * (end - start) / math.tan(sweep / 2), start, sweep)

    def at(self, t: Any) -> Any:
        angle = self.first + t * (self.last - self.first)
        return self.centre + self.u * np.cos(angle) + self.v * np.sin(angle)

    def reversed(self) -> Self:
        return replace(self, first=self.last, last=self.first)

    def nearest(self, z: complex) -> float:
        if self.v != 1j * self.u:
            return super().nearest(z)
        from_middle = (z - self.centre) * (self.at(0.5) - self.centre).conjugate()
        return min(max(0.5 + cmath.phase(from_middle) / (self.last - self.first), 0.0), 1.0)


@dataclass(frozen=True, eq=False)
class Polyline(Curve):
    """Straight segments, with the parameter in proportion to the length."""

    points: np.ndarray

    @cached_property
    def distances(self) -> np.ndarray:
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

    def passes(self, z: complex, within: float) -> list[float]:
        """The parameter of each separate pass by `z`."""
        share, distance = foot(z, self.points[:-1], self.points[1:])
        t = (self.samples[:-1] + share * np.diff(self.samples))[distance <= within]
        return t[np.diff(t, prepend=-1) * self.length > 4 * within].tolist()


@dataclass(frozen=True)
class Loop:
    """Curves that follow each other and close."""

    curves: tuple[Curve, ...]

    @cached_property
    def polygon(self) -> np.ndarray:
        """Points along the loop, the first not repeated."""
        return np.concatenate([curve.at(curve.samples[:-1]) for curve in self.curves])

    @property
    def area(self) -> float:
        """Of the polygon; positive if the loop runs anticlockwise."""
        z = self.polygon - self.polygon[0]
        return float(cross(z, np.roll(z, -1)).sum() / 2)

    def turned(self, anticlockwise: bool) -> "Loop":
        if (self.area > 0) == anticlockwise:
            return self
        return Loop(tuple(curve.reversed() for curve in self.curves[::-1]))

    def contains(self, z: complex) -> bool:
        """Whether the polygon winds round `z`."""
        rays = self.polygon - z
        return bool(abs(np.angle(np.roll(rays, -1) * rays.conj()).sum()) > math.pi)
