"""K between two finite-element steps of a path, as a source for a fatigue life."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ...model.bodies.specimen import Specimen, has_own_limit_load
from ...model.geometry.layout import PlateLayout
from ...model.part import Part
from ..criteria import after_kink
from ..cycles.fatigue import Fatigue
from ..record import Log, Step, Tip
from ..tip_regions import crosses_border
from .equivalent import in_chosen_states, in_states
from .interface import GrowthLimit, KSource
from .opening_state import is_closed, opening_states
from .plate_collapse import PlateCollapse
from .plate_fem import KEvaluator
from .stations import Station, is_active, tip_positions, tip_values

COLLAPSE_SHARES = np.linspace(0, 1, 9)
"""The places along a segment at which the limit load is found."""
FAR_FROM_COLLAPSE = 1.5
"""A limit load this many times the highest load is found at a segment's ends alone."""
KEPT_LIMITS = 16
"""Enough for the layouts of the last two segments."""
THIRD_STATION_GAP = 0.2
"""A third station nearer than this share of the segment would amplify the mesh's error in the parabola."""
AT_END = 1 - 1e-5
"""The share of a segment from which the crack is at its last station."""
OWN_SHARES = np.array([0, 0.5, 1])
"""The places along a segment through which the profiles' part of K is interpolated."""
SHARE_OF_SEGMENT = 0.25
"""Beside a profile's knee, segments are as short as K's bends. A life's own steps then keep to this share of one."""
NO_STATICS = (
    "Supports on both sides of the crack share the load, so the ligament's limit load isn't known and net-section "
    "yield isn't checked."
)
NO_CONTACT_AT_COLLAPSE = (
    "The limit load is the ligament's alone. It leaves out what shut faces carry, so under compression it is too low."
)


class CrackPath:
    """What the segments of a path share: each tip's first length (half its crack's, with two) and its first kink."""

    def __init__(self, part: Part, fatigue: Fatigue, evaluator: KEvaluator, first: Step, log: Log) -> None:
        self.part = part
        self.fatigue = fatigue
        self.evaluator = evaluator
        self.first = first
        self.log = log
        self.first_lengths = np.array(evaluator.lengths(part.layout))
        self.kinks = np.full(len(self.first_lengths), np.nan)
        self._collapse_factors: dict[PlateLayout, np.ndarray] = {}

    def lengths(self, step: Step) -> np.ndarray:
        return self.first_lengths + tip_values(step, "grown")

    def note_kinks(self, step: Step) -> None:
        """Keep the kink of each tip that has just moved for the first time."""
        is_new = np.isnan(self.kinks) & (tip_values(step, "grown") > 0)
        moves = tip_positions(step) - tip_positions(self.first)
        turned = moves * np.exp(-1j * np.radians(tip_values(self.first, "direction")))
        self.kinks[is_new] = np.angle(turned[is_new])

    def k(self, step: Step) -> np.ndarray:
        """K of each load case at each tip. K jumps at the first kink: take it just after."""
        K = self.evaluator.states.case_k(step)
        kinks = np.clip(np.nan_to_num(self.kinks), -np.pi / 2, np.pi / 2)
        angles = np.where(tip_values(step, "grown") > 0, 0.0, kinks)
        KI, KII = after_kink(K.real, K.imag, angles)
        return KI + 1j * KII

    def collapse_factors(self, before: Station, after: Station) -> np.ndarray:
        """The factor on the cyclic loads at which the ligament collapses, (load states, COLLAPSE_SHARES)."""
        part = self.part
        first, last = tip_positions(before.step), tip_positions(after.step)
        tips = first + COLLAPSE_SHARES[:, None] * (last - first)
        if has_own_limit_load(part.body, part.loads):
            factors = part.body.limit_factor_at(part, tips, self.evaluator.loading.by_channel)
            return factors.reshape(-1, *tips.shape).min(axis=2)
        at_ends = [self._collapse_factor(station.layout) for station in (before, after)]
        highest = max((overload.ratio for overload in self.fatigue.overloads), default=1)
        if np.min(at_ends) > FAR_FROM_COLLAPSE * highest or after is before:
            return np.tile(np.minimum(*at_ends)[:, None], len(COLLAPSE_SHARES))
        between = []
        for positions in tips[1:-1].tolist():
            layout = before.layout
            for end, z in zip(part.layout.tips, positions):
                layout = layout.extended(end, z)
            between.append(self._collapse_factor(layout))
        return np.array([at_ends[0], *between, at_ends[1]]).T

    def _collapse_factor(self, layout: PlateLayout) -> np.ndarray:
        if layout not in self._collapse_factors:
            recent = dict(list(self._collapse_factors.items())[-KEPT_LIMITS:])
            self._collapse_factors = recent | {layout: self._collapse.factor(layout)}
        if not self._collapse.is_determinate:
            self.log.warn(NO_STATICS)
        return self._collapse_factors[layout]

    @cached_property
    def _collapse(self) -> PlateCollapse:
        return PlateCollapse(self.part, self.evaluator.loading)


class PathSegment(KSource):
    """From `one` station to the `other`, K / √length is a parabola through them and a `third`, or else a line.

    The state is the tips' lengths by their own rates, which the mesh's lengths follow closely. The sum of their
    advances says how far along the segment the crack is. With no `other`, the crack rests at the one.
    """

    def __init__(
        self,
        path: CrackPath,
        start: np.ndarray,
        one: Station,
        other: Station | None = None,
        third: Station | None = None,
    ) -> None:
        self.path = path
        self.loading = path.evaluator.loading
        self.stations = one, other or one
        self.before, self.after = (station.step for station in self.stations)
        self.start = self.lengths = start
        self.first_lengths = path.lengths(self.before)
        self.advances = path.lengths(self.after) - self.first_lengths
        self.total_advance = float(self.advances.sum()) or math.inf
        self.breaks_through = is_active(self.before) & ~is_active(self.after)
        steps = self._interpolated_steps(third)
        shares = np.array([self._share_at(step) for step in steps])
        K = np.array([path.k(step) for step in steps])
        lengths = np.array([path.lengths(step) for step in steps])
        if not path.evaluator.has_profile or len(steps) == 1:
            self.coefficients = _polynomial(shares, K, lengths)
            return
        # The profiles' part is known all along, so it needs no third station, which may lie beyond a knee.
        own_lengths = self.first_lengths + np.outer(OWN_SHARES, self.advances)
        by_profiles = self._profile_k(np.r_[lengths, own_lengths] - self.first_lengths)
        self.coefficients = _polynomial(OWN_SHARES, by_profiles[len(steps) :], own_lengths)
        self.coefficients[..., : len(steps)] += _polynomial(shares, K - by_profiles[: len(steps)], lengths)

    def _profile_k(self, advances: np.ndarray) -> np.ndarray:
        """The profiles' part of K, (places, load cases, tips), from each tip's advance at each place."""
        K = np.zeros((len(advances), self.loading.weights.shape[1], len(self.advances)), complex)
        moves = tip_positions(self.after) - tip_positions(self.before)
        for index in np.flatnonzero(moves).tolist():
            farthest = np.sign(moves[index]) * advances[:, index].max()
            K[:, :, index] = self.path.evaluator.profile_k(self.before, index, farthest)(advances[:, index]).T
        return K

    def smooth_reach(self, state: np.ndarray) -> np.ndarray | float:
        return SHARE_OF_SEGMENT * self.total_advance if self.path.evaluator.has_profile else math.inf

    def _interpolated_steps(self, third: Station | None) -> list[Step]:
        """K jumps when a tip breaks through, so nothing is interpolated across that. No parabola spans a border."""
        if self.breaks_through.any() or self.total_advance == math.inf:
            return [self.before]
        if third and (is_active(third.step) == is_active(self.before)).all() and self._share_regions(third.step):
            share = self._share_at(third.step)
            if not -THIRD_STATION_GAP <= share <= 1 + THIRD_STATION_GAP:
                return [self.before, self.after, third.step]
        return [self.before, self.after]

    def _share_regions(self, third: Step) -> bool:
        return not any(crosses_border(self.path.part, self.before, step) for step in (self.after, third))

    def _share_at(self, step: Step) -> float:
        return (self.path.lengths(step) - self.first_lengths).sum() / self.total_advance

    def share(self, states: np.ndarray) -> np.ndarray:
        """How far along the segment the crack is, from 0 to 1."""
        return (states.sum(axis=0) - self.first_lengths.sum()) / self.total_advance

    def _interpolated_k(self, states: np.ndarray) -> np.ndarray:
        share = np.clip(self.share(states), 0.0, 2.0)
        root = np.sqrt(self.first_lengths[:, None] + self.advances[:, None] * share)
        # Close to a free edge, K rises as one over the root of the ligament.
        root[self.breaks_through] /= np.sqrt(np.maximum(1 - share, 1e-6))
        powers = share ** np.arange(self.coefficients.shape[2])[:, None]
        return self.coefficients @ powers * root

    def k(self, states: np.ndarray) -> np.ndarray:
        case_k = self._interpolated_k(states)
        K = in_states(self.loading.weights, case_k)
        # The mesh doesn't move a tip that stays closed, however it slides, so neither may the life.
        stays_closed = (is_closed(K) | (K == 0)).all(axis=0)
        return np.where(stays_closed, 0.0, case_k)

    def a(self, states: np.ndarray) -> np.ndarray:
        # One cycle can carry the crack past the segment, but what lies there is for later ones to find.
        first, last = self.before.a or 0.0, self.after.a or 0.0
        return first + (last - first) * np.minimum(self.share(states), 1.0)

    def limits(self, states: np.ndarray) -> list[GrowthLimit]:
        return [GrowthLimit("", "", 1 - self.share(states))]

    def ligaments(self, states: np.ndarray) -> np.ndarray:
        first, last = self._ligaments_at_ends
        ligaments = first[:, None] + (last - first)[:, None] * self.share(states)
        return np.where(is_active(self.before)[:, None], ligaments, math.inf)

    def collapse_factors(self, states: np.ndarray) -> np.ndarray:
        return np.array([np.interp(self.share(states), COLLAPSE_SHARES, row) for row in self._collapse_factors])

    def step(self, state: np.ndarray) -> Step:
        states = state[:, None]
        share = float(self.share(states)[0])
        if not 1e-9 < share < AT_END:
            return self.after if share > 0.5 else self.before
        case_k = self._interpolated_k(states)[:, :, 0]
        K = in_states(self.loading.weights, case_k)
        opened = in_chosen_states(K, opening_states(K)).tolist()
        steady = (self.loading.steady_weights @ case_k).tolist()
        rows = zip(self.before.tips, self.after.tips, opened, steady)
        return Step(a=float(self.a(states)[0]), tips=tuple(_tip_between(share, *row) for row in rows))

    @cached_property
    def _ligaments_at_ends(self) -> list[np.ndarray]:
        return [self._ligaments_of(step) for step in (self.before, self.after)]

    def _ligaments_of(self, step: Step) -> np.ndarray:
        body, crack = self.path.part.body, self.path.part.cracks[0]
        if not isinstance(body, Specimen):
            return tip_values(step, "clearance")
        return np.array([body.ligament_ahead(crack, z).width / len(step.tips) for z in tip_positions(step).tolist()])

    @cached_property
    def _collapse_factors(self) -> np.ndarray:
        factors = self.path.collapse_factors(*self.stations)
        if self.path.part.contact and factors.min() <= 1:
            self.path.log.warn(NO_CONTACT_AT_COLLAPSE)
        return np.minimum(factors, 1e30)  # interpolation needs finite values


def _polynomial(shares: np.ndarray, K: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The coefficients of K / √length, (load cases, tips, powers), through its values at these shares."""
    return np.einsum("ps,skn->knp", np.linalg.inv(np.vander(shares, increasing=True)), K / np.sqrt(lengths)[:, None])


def _tip_between(share: float, before: Tip, after: Tip, K: complex, steady: complex) -> Tip:
    if before.KI is None:
        return before
    fields: dict[str, Any] = {"KI": K.real, "KII": K.imag}
    if before.KI_steady is not None:
        fields |= {"KI_steady": steady.real, "KII_steady": steady.imag}
    for name in ("x", "y", "grown", "clearance"):
        first, last = getattr(before, name), getattr(after, name) or 0.0
        if first is not None:
            fields[name] = first + share * (last - first)
    direction = before.direction if after.direction is None else after.direction
    return Tip(**fields, direction=direction, closed=K.real < 0)
