"""A surface crack as a source of K: which points grow, and how the ellipse follows them."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...handbook.formula import CrackSizes, ValidRange
from ...handbook.round_bar import forman_shivakumar_ratio
from ...model.bodies.net_section import NetSection
from ...model.bodies.solids import RoundBar
from ...model.load_cases import LoadStates
from ...model.profiles import knees_in_k, profiles_of
from ..record import Log, Step
from .equivalent import in_states
from .front_k import FrontK, front_of
from .interface import GrowthLimit, KSource
from .opening_state import opening_states

INSIDE = 1 - 1e-6
"""K is asked for a little past a boundary, and is then taken at this share of the way to it."""
STRAIGHT = 1e-12
"""The (a/c)² below which a front is straight."""
NEAR_SURFACE = 0.1
"""The place of a bar's second point: a tenth of the half front in from the surface."""


class RangeBound(NamedTuple):
    """One end of a ratio's range. `side` is 1 for the low end, and -1 for the high one."""

    valid: ValidRange
    side: int
    value: float

    def margin(self, body: Any, sizes: CrackSizes) -> Any:
        return self.side * (self.valid.ratio(body, sizes) - self.value)


class SurfaceCrack(KSource):
    """Growth ends at each of `ranges` that the first crack keeps to, with `advice` after the reason."""

    places: np.ndarray
    """Of the growing points."""

    def __init__(self, front: FrontK, loading: LoadStates, ranges: Sequence[ValidRange] = (), advice: str = "") -> None:
        self.front = front
        self.body: Any = front.part.body
        self.loading = loading
        self._case_loads = [case.loads for case in loading.cases.cases]
        crack = front.part.cracks[0]
        assert crack.a and crack.c
        self.first_sizes = crack.a, crack.c
        self.start, self.lengths = self.first_state(crack.a, crack.c)
        self.section = None
        if yield_stress := front.part.material.yield_stress:
            loads = [load for case in self._case_loads for load in case]
            cyclic = [load for load in loads if not load.is_steady]
            steady = [load for load in loads if load.is_steady]
            self.section = NetSection(self.body, yield_stress, cyclic, steady, loading.by_channel)
        bounds = [RangeBound(valid, *end) for valid in ranges for end in ((1, valid.low), (-1, valid.high))]
        first = CrackSizes(crack.a, crack.c)
        self.bounds = [bound for bound in bounds if bound.value and bound.margin(self.body, first) > -1e-9]
        self._range_name = f"the end of the range of {front.name}.{advice}"

    def first_state(self, a: float, c: float) -> tuple[np.ndarray, np.ndarray]:
        """The first state, and the crack's length behind each point."""
        raise NotImplementedError

    def sizes(self, states: np.ndarray) -> CrackSizes:
        raise NotImplementedError

    def clipped_sizes(self, states: np.ndarray) -> CrackSizes:
        """The sizes, held inside the body."""
        a, c, _ = self.sizes(states)
        return CrackSizes(np.clip(a, 1e-30, INSIDE * self.body.depth), c)

    def k(self, states: np.ndarray) -> np.ndarray:
        return self._case_k(self.clipped_sizes(states), self.places)

    @cached_property
    def knees(self) -> np.ndarray:
        profiles = [profile for load in self.front.part.loads for profile in profiles_of(load, self.body.depth)]
        return np.unique(np.concatenate([np.empty(0), *map(knees_in_k, profiles)]))

    def _case_k(self, sizes: CrackSizes, places: np.ndarray) -> np.ndarray:
        return np.array([self.front.k(sizes, loads, places) for loads in self._case_loads])

    def limits(self, states: np.ndarray) -> list[GrowthLimit]:
        sizes = self.sizes(states)
        through = f"The crack broke through to the far side, at a = {self.body.depth:g} mm."
        limits = [GrowthLimit("boundary", through, 1 - sizes.a / self.body.depth)]
        for bound in self.bounds:
            reason = f"The crack reached {bound.valid.name} = {bound.value:g}, {self._range_name}"
            slack = np.full_like(sizes.a, 2e-9)  # so that a crack which starts on a bound can move along it
            limits.append(GrowthLimit("out-of-range", reason, bound.margin(self.body, sizes) + slack))
        return limits

    def ligaments(self, states: np.ndarray) -> np.ndarray:
        return np.broadcast_to(self.body.depth - states[0], states.shape)

    def collapse_factors(self, states: np.ndarray) -> np.ndarray | None:
        return None if self.section is None else self.section.limit_factor(*self.clipped_sizes(states)[:2])

    def check_shape(self, step: Step, log: Log) -> None:
        """Warn of what the shape's own assumptions miss at this step."""

    def step(self, state: np.ndarray) -> Step:
        if np.array_equal(state, self.start):
            a, c = self.first_sizes  # exactly as the user wrote them
        else:
            a, c = (size.item() for size in self.sizes(state[:, None])[:2])
        sizes = self.clipped_sizes(state[:, None])
        s = self.front.places
        K = in_states(self.loading.weights, self._case_k(sizes, s)[:, :, 0])
        most_open = int(K.max(axis=0).argmax())
        load_state = opening_states(K)[most_open]  # one state for the whole front
        front = front_of(self.body, min(a, sizes.a.item()), c, s, K[load_state])
        weighted_loads = list(zip(self.loading.weights[load_state], self._case_loads))
        return Step(a=a, c=c, front=front, field=self.front.field(a, c, weighted_loads))


class SemiEllipse(SurfaceCrack):
    """Two points and a semi-ellipse: the deepest point sets a, and the surface point c."""

    point_names = "AB"
    places = np.array([1.0, 0.0])

    def first_state(self, a: float, c: float) -> tuple[np.ndarray, np.ndarray]:
        return np.array([a, c]), np.array([a, c])

    def sizes(self, states: np.ndarray) -> CrackSizes:
        return CrackSizes(*states)

    def clipped_sizes(self, states: np.ndarray) -> CrackSizes:
        return CrackSizes(*np.clip(states, 1e-30, [[INSIDE * self.body.thickness], [INSIDE * self.body.width / 2]]))

    def limits(self, states: np.ndarray) -> list[GrowthLimit]:
        reason = f"The crack reached the plate's sides, at c = {self.body.width / 2:g} mm."
        return [*super().limits(states), GrowthLimit("boundary", reason, 1 - 2 * states[1] / self.body.width)]

    def ligaments(self, states: np.ndarray) -> np.ndarray:
        return np.array([[self.body.thickness], [self.body.width / 2]]) - states


class EllipticalArc(SurfaceCrack):
    """Carpinteri's (1993) growth in a bar: two points move along the normal, and a new ellipse goes through them.

    The state is a and (a/c)², in which a straight front is an ordinary point.
    """

    point_names = "AB"
    places = np.array([1.0, NEAR_SURFACE])

    def first_state(self, a: float, c: float) -> tuple[np.ndarray, np.ndarray]:
        return np.array([a, (a / c) ** 2]), np.array([a, a])

    def sizes(self, states: np.ndarray) -> CrackSizes:
        with np.errstate(divide="ignore"):
            return CrackSizes(states[0], states[0] / np.sqrt(np.where(states[1] > STRAIGHT, states[1], 0.0)))

    def k(self, states: np.ndarray) -> np.ndarray:
        case_k = super().k(states)
        deepest_range, ends_range = np.ptp(in_states(self.loading.weights, case_k), axis=0)
        # No ellipse is flatter than a line. One whose ends run ahead stays straight, and moves at their pace.
        is_straight = (states[1] <= STRAIGHT) & (ends_range > deepest_range)
        return np.where(is_straight, case_k[:, 1:], case_k)

    def check_shape(self, step: Step, log: Log) -> None:
        deepest, near_surface = np.interp(self.places, self.front.places, [point.KI for point in step.front])
        if step.c == math.inf and near_surface > max(deepest, 0):
            message = (
                f"At a = {step.a:.4g} mm the ends of the straight front would run ahead of its middle, which no "
                "ellipse can follow. It is kept straight and moves at the pace of its ends, which shortens the life."
            )
            log.warn(message, "straight front")

    def jacobian(self, state: np.ndarray) -> np.ndarray:
        a, c = (size.item() for size in self.clipped_sizes(state[:, None])[:2])
        x, y = self.body.front_points(a, c, NEAR_SURFACE)
        # From q x² + y² = a², with q = (a/c)².
        return np.array([[1, 0], [2 * a / x**2, -2 * math.hypot((a / c) ** 2 * x, y) / x**2]])


class CircularArc(SurfaceCrack):
    """The deepest point alone, on the front that Forman and Shivakumar assume."""

    point_names = "A"
    places = np.array([1.0])

    def first_state(self, a: float, c: float) -> tuple[np.ndarray, np.ndarray]:
        return np.array([a]), np.array([a])

    def sizes(self, states: np.ndarray) -> CrackSizes:
        with np.errstate(divide="ignore"):
            return CrackSizes(states[0], states[0] / forman_shivakumar_ratio(states[0], self.body.diameter))


def surface_crack_class(front: FrontK) -> type[SurfaceCrack]:
    """The shape that suits the body, and what its K can tell."""
    if not isinstance(front.part.body, RoundBar):
        return SemiEllipse
    return EllipticalArc if len(front.places) > 1 else CircularArc
