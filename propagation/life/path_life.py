"""A fatigue life along a finite-element path, with each tip at its own rate."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ...model.errors import AnalysisError
from ...model.part import Part
from ...model.settings import Growth, Sif
from ..cycles.fatigue import Fatigue
from ..paths.path import grow_path
from ..record import Log, Step, Tip
from ..sources.equivalent import at_factor
from ..sources.plate_fem import Probe
from ..sources.source import End
from .engine import Life
from .fatigue_crack import ARREST, FatigueCrack
from .path_leg import Leg, Route
from .path_stations import Station, alive, column, places, stations

SHUT = (
    "The cycles would grow the crack, but the loads as they are written press it shut, so its direction is unknown. "
    "Write the loads in the sense that opens it."
)


class Steering:
    """Shares the mesh's next advance among the tips: by their rates, and by what each has fallen behind so far."""

    def __init__(self) -> None:
        self.places = self.shares = self.drives = np.empty(0)
        self.grown, self.advance = 0.0, np.inf

    def __call__(self, tip: Tip) -> float:
        return float(self.drives[np.abs(self.places - complex(tip.x, tip.y)).argmin()])

    def aim(self, step: Step, rates: np.ndarray, behind: np.ndarray) -> None:
        shares = rates / (rates.sum() or 1.0)
        # The shares in the middle of the next step, as far as their trend tells.
        trend = np.clip((shares - self.shares) / 2, -shares / 3, shares / 3) if len(self.shares) else 0.0
        self.places, self.shares, grown = places(step), shares, float(column(step, "grown").sum())
        self.grown, self.advance = grown, grown - self.grown or self.advance
        self.drives = np.maximum(shares + trend + behind / self.advance, 0.0) * alive(step)
        if not self.drives.any() or not shares.any():
            self.drives = shares


def path_life(part: Part, sif: Sif, growth: Growth, fatigue: Fatigue, log: Log, done: Sequence[Step]) -> Iterator[Step]:
    steering, peak = Steering(), fatigue.span[0]
    # Only the life knows the cycles' peaks, so the path is not to stop at fracture by itself.
    elastic = replace(part.material, toughness=None, yield_stress=None)
    unbreakable = Part(material=elastic, body=part.body, cracks=part.cracks, loads=part.loads, supports=part.supports)
    # An overload at the very end of a step has that step kept twice.
    solved = {tuple(column(step, "grown")): step for step in done if step.unknowns and peak}.values()
    steps = [replace(step, tips=at_factor(step.tips, 1 / peak)) for step in solved]
    grown = grow_path(unbreakable, sif, growth, log, steps, drive=steering)
    path = stations(Probe(unbreakable, sif), grown, growth.refine if growth.increment else None, log)
    before = next(path)
    route = Route(part, fatigue, before.step, log)

    def start(log: Log) -> Life:
        rest = Leg(route, route.first_lengths, before)
        return Life(FatigueCrack(rest, part, growth, fatigue, log, spaced=False))

    life = start(log)
    _check_direction(fatigue, before.step, log)
    yield life.step()
    if end := life.crack.broken_by(peak, fatigue.span[1]) if fatigue.R is not None else None:
        return life.finish(end)
    steering.aim(before.step, life.rates, 0 * life.rates)
    after, neighbour, aimed = next(path, None), None, before.step
    if after is not None:
        # The first leg has no step behind it to bend its K by, so a rehearsal steers the mesh one step further.
        rehearsal = start(Log())
        for _ in _follow(rehearsal, route, steering, before, after, None):
            pass
        if not rehearsal.ended:
            neighbour = next(path, None)
            path = chain([neighbour] if neighbour else [], path)
    opening, opening_cycles = before.step, 0.0
    while after is not None and not life.ended:
        yield from _follow(life, route, steering, before, after, neighbour)
        if aimed is route.first:
            opening, opening_cycles = after.step, life.crack.cycles
        if not life.ended:
            if not after.extra:
                _check_lag(life, route, aimed, after.step)
                aimed = after.step
            before, after, neighbour = after, next(path, None), before
    if growth.increment:
        _check_kink(route, opening, opening_cycles > life.crack.cycles / 2, log)
    if not life.ended:
        if log.stop == "arrest" and life.rates.any():
            raise AnalysisError(SHUT)
        life.finish(End(log.stop, ARREST if log.stop == "arrest" else log.reason, np.zeros(1)))


def _follow(
    life: Life, route: Route, steering: Steering, before: Station, after: Station, neighbour: Station | None
) -> Iterator[Step]:
    """Take the life along one leg, and aim the mesh's next step."""
    crack = life.crack
    route.note_kinks(after.step)
    crack.source = leg = Leg(route, crack.state, before, after, neighbour)
    if np.isfinite(leg.total):
        for _ in life.run():
            yield life.step()
    if life.ended and leg.share(crack.state[:, None])[0] < 1 - 1e-5:
        if life.moved:
            yield life.step()
        return
    lengths = route.lengths(after.step)
    crack.state = crack.lengths = np.where(alive(after.step), crack.lengths, lengths)
    crack.source = Leg(route, crack.state, after)
    if life.ended or not after.extra:
        yield life.step()
        steering.aim(after.step, life.rates, crack.lengths - lengths)


def _check_kink(route: Route, first_step: Step, holds_most_cycles: bool, log: Log) -> None:
    """A path bends most just after its first kink, and one long chord misses that."""
    long = column(first_step, "grown") > (0.1 if holds_most_cycles else 0.25) * route.first_lengths
    if (long & (np.abs(route.kinks) > np.radians(10))).any():
        log.warn(
            "The first step is too long to follow the crack's kink, so the life may be off. "
            "Leave growth.increment out, or shorten it."
        )


def _check_lag(life: Life, route: Route, before: Step, after: Step) -> None:
    lengths = route.lengths(after)
    behind = life.crack.lengths - lengths
    lag = np.abs(behind) - abs(behind.sum())  # What the last cycle added past the step's end is no error.
    if (lag > np.maximum(0.03 * lengths, 0.1 * (lengths - route.lengths(before)).sum())).any():
        message = (
            f"At a = {after.a:.4g} mm a tip is {lag.max():.2g} mm from where its own rate would put it, so the "
            "life may be off. Leave growth.increment out, shorten it, or raise growth.refine."
        )
        life.crack.log.warn(message, "tips' shares")


def _check_direction(fatigue: Fatigue, first: Step, log: Log) -> None:
    peak = fatigue.span[0]
    mixed = np.abs(column(first, "KII")) + np.abs(column(first, "KII_steady")) > 0.02 * np.abs(column(first, "KI"))
    if peak != 1 and column(first, "KI_steady").any() and mixed.any():
        log.warn(
            "The path's direction follows the loads as they are written, not the history's peak, and with steady "
            "loads the two differ. Scale the loads so that the history's highest factor is 1."
        )
