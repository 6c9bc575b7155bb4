"""A surface crack as the life engine sees it: which points grow, and how the ellipse follows them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...handbook.bars import forman_shivakumar_ratio
from ...handbook.entry import Limit, Sizes
from ...model.bodies.net_section import NetSection
from ...model.bodies.solids import RoundBar
from ...model.loads import Load
from ..record import Log, Step
from ..sources.source import End, Source
from ..sources.surface_k import FrontK, front_of

INSIDE = 1 - 1e-6
STRAIGHT = 1e-12
"""The (a/c)² below which a front is straight."""
NEAR_SURFACE = 0.1
"""The place of a bar's second point: a tenth of the half front in from the surface."""


class SurfaceSource(Source):
    """Growth ends at each of `limits` that the first crack keeps to, with `advice` after the reason."""

    places: np.ndarray
    """Of the growing points."""

    def __init__(self, front: FrontK, loads: Sequence[Load], limits: Sequence[Limit] = (), advice: str = "") -> None:
        self.front, part = front, front.part
        self.body: Any = part.body
        self.steady_loads = steady = [load for load in loads if load.is_steady]
        self.cyclic_loads = [load for load in loads if not load.is_steady]
        a, c = part.cracks[0].a, part.cracks[0].c
        assert a and c
        self.first = a, c
        self.start, self.lengths = self.begin(a, c)
        yield_stress = part.material.yield_stress
        self.section = NetSection(self.body, yield_stress, self.cyclic_loads, steady) if yield_stress else None
        ending = f"the end of the range of {front.name}.{advice}"
        self.bounds = [
            (limit, sign, edge, f"The crack reached {limit.name} = {edge:g}, {ending}")
            for limit in limits
            for sign, edge in ((1, limit.low), (-1, limit.high))
            if edge and sign * (limit.of(self.body, Sizes(a, c)) - edge) > -1e-9
        ]

    def begin(self, a: float, c: float) -> tuple[np.ndarray, np.ndarray]:
        """The first state, and the crack's length behind each point."""
        raise NotImplementedError

    def sizes(self, states: np.ndarray) -> Sizes:
        raise NotImplementedError

    def fitted(self, states: np.ndarray) -> Sizes:
        """The sizes, held inside the body."""
        a, c, _ = self.sizes(states)
        return Sizes(np.clip(a, 1e-30, INSIDE * self.body.depth), c)

    def k(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        sizes = self.fitted(states)
        steady = self.front.k(sizes, self.steady_loads, self.places) if self.steady_loads else np.zeros(states.shape)
        return self.front.k(sizes, self.cyclic_loads, self.places), steady

    def ends(self, states: np.ndarray) -> list[End]:
        sizes = self.sizes(states)
        through = f"The crack broke through to the far side, at a = {self.body.depth:g} mm."
        return [End("boundary", through, 1 - sizes.a / self.body.depth)] + [
            End("out-of-range", reason, sign * (limit.of(self.body, sizes) - edge) + np.full_like(sizes.a, 2e-9))
            for limit, sign, edge, reason in self.bounds
        ]

    def ligaments(self, states: np.ndarray) -> np.ndarray:
        return np.broadcast_to(self.body.depth - states[0], states.shape)

    def collapse(self, states: np.ndarray) -> np.ndarray | None:
        return None if self.section is None else self.section.limit_factor(*self.fitted(states)[:2])

    def remark(self, step: Step, log: Log) -> None:
        """Warn of what the shape's own assumptions miss at this step."""

    def step(self, state: np.ndarray, factor: float) -> Step:
        a, c = self.first if np.array_equal(state, self.start) else (x.item() for x in self.sizes(state[:, None])[:2])
        sizes, s = self.fitted(state[:, None]), self.front.places
        K = factor * self.front.k(sizes, self.cyclic_loads, s)
        if self.steady_loads:
            K += self.front.k(sizes, self.steady_loads, s)
        return Step(a=a, c=c, front=front_of(self.body, min(a, sizes.a.item()), c, s, K[:, 0]))


class SemiEllipse(SurfaceSource):
    """Two points and a semi-ellipse: the deepest point sets a, and the surface point c."""

    points = "AB"
    places = np.array([1.0, 0.0])

    def begin(self, a: float, c: float) -> tuple[np.ndarray, np.ndarray]:
        return np.array([a, c]), np.array([a, c])

    def sizes(self, states: np.ndarray) -> Sizes:
        return Sizes(*states)

    def fitted(self, states: np.ndarray) -> Sizes:
        return Sizes(*np.clip(states, 1e-30, [[INSIDE * self.body.thickness], [INSIDE * self.body.width / 2]]))

    def ends(self, states: np.ndarray) -> list[End]:
        reason = f"The crack reached the plate's sides, at c = {self.body.width / 2:g} mm."
        return [*super().ends(states), End("boundary", reason, 1 - 2 * states[1] / self.body.width)]

    def ligaments(self, states: np.ndarray) -> np.ndarray:
        return np.array([[self.body.thickness], [self.body.width / 2]]) - states


class EllipticalArc(SurfaceSource):
    """Carpinteri's (1993) growth in a bar: two points move along the normal, and a new ellipse goes through them.

    The state is a and (a/c)², in which a straight front is an ordinary point.
    """

    points = "AB"
    places = np.array([1.0, NEAR_SURFACE])

    def begin(self, a: float, c: float) -> tuple[np.ndarray, np.ndarray]:
        return np.array([a, (a / c) ** 2]), np.array([a, a])

    def sizes(self, states: np.ndarray) -> Sizes:
        with np.errstate(divide="ignore"):
            return Sizes(states[0], states[0] / np.sqrt(np.where(states[1] > STRAIGHT, states[1], 0.0)))

    def k(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cyclic, steady = super().k(states)
        # No ellipse is flatter than a line. One whose ends run ahead stays straight, and moves at their pace.
        held = (states[1] <= STRAIGHT) & (np.abs(cyclic[1]) > np.abs(cyclic[0]))
        return np.where(held, cyclic[1], cyclic), np.where(held, steady[1], steady)

    def remark(self, step: Step, log: Log) -> None:
        deepest, near_surface = np.interp(self.places, self.front.places, [point.KI for point in step.front])
        if step.c == math.inf and near_surface > max(deepest, 0):
            message = (
                f"At a = {step.a:.4g} mm the ends of the straight front would run ahead of its middle, which no "
                "ellipse can follow. It is kept straight and moves at the pace of its ends, which shortens the life."
            )
            log.warn(message, "straight front")

    def motion(self, state: np.ndarray) -> np.ndarray:
        a, c = (size.item() for size in self.fitted(state[:, None])[:2])
        x, y = self.body.front_points(a, c, NEAR_SURFACE)
        # From q x² + y² = a², with q = (a/c)².
        return np.array([[1, 0], [2 * a / x**2, -2 * math.hypot((a / c) ** 2 * x, y) / x**2]])


class CircularArc(SurfaceSource):
    """The deepest point alone, on the front that Forman and Shivakumar assume."""

    points = "A"
    places = np.array([1.0])

    def begin(self, a: float, c: float) -> tuple[np.ndarray, np.ndarray]:
        return np.array([a]), np.array([a])

    def sizes(self, states: np.ndarray) -> Sizes:
        with np.errstate(divide="ignore"):
            return Sizes(states[0], states[0] / forman_shivakumar_ratio(states[0], self.body.diameter))


def source_class(front: FrontK) -> type[SurfaceSource]:
    if not isinstance(front.part.body, RoundBar):
        return SemiEllipse
    return EllipticalArc if len(front.places) > 1 else CircularArc
