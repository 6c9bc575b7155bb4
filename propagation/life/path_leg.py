"""K between two finite-element steps of a path, as a source for a fatigue life."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...model.bodies.coupon import Coupon
from ...model.geometry.layout import Layout
from ...model.part import Part
from ..cycles.fatigue import Fatigue
from ..paths.criteria import after_kink
from ..record import Log, Step, Tip
from ..sources.equivalent import at_factor, split
from ..sources.source import End, Source
from .path_stations import Station, alive, column, places
from .plate_collapse import PlateCollapse

SHARES = np.linspace(0, 1, 9)
K_FIELDS = ("KI", "KII", "KI_steady", "KII_steady")
NO_STATICS = (
    "Supports on both sides of the crack share the load, so the ligament's limit load isn't known and net-section "
    "yield isn't checked."
)


class Route:
    """What the legs of a path share: each tip's first length (half its crack's, with two tips) and its first kink."""

    def __init__(self, part: Part, fatigue: Fatigue, first: Step, log: Log) -> None:
        self.part, self.fatigue, self.first, self.log = part, fatigue, first, log
        owners = [crack for crack, _ in part.layout.tips]
        self.first_lengths = np.array([part.layout.cracks[crack].length / owners.count(crack) for crack in owners])
        self.kinks = np.full(len(owners), np.nan)
        self._known: dict[Layout, float] = {}

    def lengths(self, step: Step) -> np.ndarray:
        return self.first_lengths + column(step, "grown")

    def note_kinks(self, step: Step) -> None:
        fresh = np.isnan(self.kinks) & (column(step, "grown") > 0)
        turn = (places(step) - places(self.first)) * np.exp(-1j * np.radians(column(self.first, "direction")))
        self.kinks[fresh] = np.angle(turn[fresh])

    def k(self, step: Step) -> np.ndarray:
        """The K_FIELDS of each tip, (4, n). K jumps at the first kink: take it just after."""
        KI, KII = np.array([column(step, name) for name in K_FIELDS]).reshape(2, 2, -1).swapaxes(0, 1)
        angles = np.where(column(step, "grown") > 0, 0.0, np.clip(np.nan_to_num(self.kinks), -np.pi / 2, np.pi / 2))
        return np.stack(after_kink(KI, KII, angles), axis=1).reshape(4, -1)

    def limits(self, before: Station, after: Station) -> np.ndarray:
        """The factor on the cycling loads at which the ligament collapses, at the SHARES of a leg."""
        part, first, last = self.part, places(before.step), places(after.step)
        tips = first + SHARES[:, None] * (last - first)
        if isinstance(part.body, Coupon):
            return part.body.limit_factor_at(part, tips).min(axis=1)
        ends = [self._limit(station.layout) for station in (before, after)]
        highest = self.fatigue.span[0] * max((overload.ratio for overload in self.fatigue.overloads), default=1)
        if min(ends) > 1.5 * highest or after is before:
            return np.full(len(SHARES), min(ends))
        between = []
        for row in tips[1:-1].tolist():
            layout = before.layout
            for end, z in zip(part.layout.tips, row):
                layout = layout.extended(end, z)
            between.append(self._limit(layout))
        return np.array([ends[0], *between, ends[1]])

    def _limit(self, layout: Layout) -> float:
        if layout not in self._known:
            self._known = dict(list(self._known.items())[-16:]) | {layout: self._collapse.factor(layout)}
        if not self._collapse.is_settled:
            self.log.warn(NO_STATICS)
        return self._known[layout]

    @cached_property
    def _collapse(self) -> PlateCollapse:
        return PlateCollapse(self.part)


class Leg(Source):
    """From `one` station to the `other`, K / √length is a parabola through them and a `third`, or else a line.

    The state is the tips' lengths by their own rates, which the mesh's lengths follow closely. The sum of their
    advances says how far along the leg the crack is. With no `other`, the crack rests at the one.
    """

    def __init__(
        self, route: Route, start: np.ndarray, one: Station, other: Station | None = None, third: Station | None = None
    ) -> None:
        self.stations, before, neighbour = (one, other or one), one.step, third and third.step
        self.route, self.before, self.after = route, before, (other or one).step
        self.start = self.lengths = start
        self.first, self.advance = route.lengths(before), route.lengths(self.after) - route.lengths(before)
        self.total = float(self.advance.sum()) or math.inf
        self.breaking = alive(before) & ~alive(self.after)
        # K jumps when a tip breaks through, so nothing is interpolated across that.
        steps = [before] if self.breaking.any() or self.total == math.inf else [before, self.after]
        if neighbour and len(steps) == 2 and (alive(neighbour) == alive(before)).all():
            place = (route.lengths(neighbour) - self.first).sum() / self.total
            steps += [neighbour] if place < -0.2 or place > 1.2 else []
        shares = np.array([(route.lengths(step) - self.first).sum() / self.total for step in steps])
        factors = np.array([route.k(step) / np.sqrt(route.lengths(step)) for step in steps])
        self.powers = np.einsum("ps,skn->knp", np.linalg.inv(np.vander(shares, increasing=True)), factors)

    def share(self, states: np.ndarray) -> np.ndarray:
        return (states.sum(axis=0) - self.first.sum()) / self.total

    def modes(self, states: np.ndarray) -> np.ndarray:
        """The K_FIELDS, (4, n, m)."""
        share = np.clip(self.share(states), 0.0, 2.0)
        root = np.sqrt(self.first[:, None] + self.advance[:, None] * share)
        # Close to a free edge, K rises as one over the root of the ligament.
        root[self.breaking] /= np.sqrt(np.maximum(1 - share, 1e-6))
        return self.powers @ share ** np.arange(self.powers.shape[2])[:, None] * root

    def k(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        KI, KII, *steady = self.modes(states)
        (peak, valley), form = self.route.fatigue.span, self.route.fatigue.equivalent
        cyclic, held = split((KI, KII), (steady[0], steady[1]), peak, form)
        # The mesh doesn't move a tip that stays closed, however it slides, so neither may the life.
        widest = np.maximum(peak * (KI - steady[0]), valley * (KI - steady[0])) + steady[0]
        closed = (widest <= 0) & (peak * (KI - steady[0]) + steady[0] < -2e-3 * np.abs(peak * KII))
        return np.where(closed, 0.0, cyclic), np.where(closed, 0.0, held)

    def a(self, states: np.ndarray) -> np.ndarray:
        # One cycle can carry the crack past the leg, but what lies there is for later legs to find.
        first, last = self.before.a or 0.0, self.after.a or 0.0
        return first + (last - first) * np.minimum(self.share(states), 1.0)

    def ends(self, states: np.ndarray) -> list[End]:
        return [End("", "", 1 - self.share(states))]

    def ligaments(self, states: np.ndarray) -> np.ndarray:
        first, last = self._ligaments
        found = first[:, None] + (last - first)[:, None] * self.share(states)
        return np.where(alive(self.before)[:, None], found, math.inf)

    def collapse(self, states: np.ndarray) -> np.ndarray:
        return np.interp(self.share(states), SHARES, self._limits)

    def step(self, state: np.ndarray, factor: float) -> Step:
        states = state[:, None]
        share = float(self.share(states)[0])
        if not 1e-9 < share < 1 - 1e-5:
            solved = self.after if share > 0.5 else self.before
            return replace(solved, tips=at_factor(solved.tips, factor))
        modes = self.modes(states)[:, :, 0].T.tolist()
        tips = tuple(_partway(one, other, share, k) for one, other, k in zip(self.before.tips, self.after.tips, modes))
        return Step(a=float(self.a(states)[0]), tips=at_factor(tips, factor))

    @cached_property
    def _ligaments(self) -> list[np.ndarray]:
        body, crack, steps = self.route.part.body, self.route.part.cracks[0], (self.before, self.after)
        if not isinstance(body, Coupon):
            return [column(step, "clearance") for step in steps]
        return [np.array([body.section(crack, z)[0] / len(step.tips) for z in places(step).tolist()]) for step in steps]

    @cached_property
    def _limits(self) -> np.ndarray:
        return np.minimum(self.route.limits(*self.stations), 1e30)


def _partway(before: Tip, after: Tip, share: float, k: list[float]) -> Tip:
    if before.KI is None:
        return before
    pairs = {name: (getattr(before, name), getattr(after, name) or 0.0) for name in ("x", "y", "grown", "clearance")}
    fields = {name: one + share * (other - one) for name, (one, other) in pairs.items() if one is not None}
    fields |= {name: value for name, value in zip(K_FIELDS, k) if getattr(before, name) is not None}
    return Tip(**fields, direction=before.direction if after.direction is None else after.direction, closed=k[0] < 0)
