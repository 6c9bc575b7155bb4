"""Grow a plate's cracks step by step, with K from the mesh."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ...model.errors import InputError
from ...model.geometry.layout import End, Layout
from ...model.geometry.segments import place
from ...model.part import Part
from ...model.settings import MAX_STEPS, Growth, Sif
from ..record import Log, Step, Tip
from ..sources.plate_fem import Probe
from . import steering
from .advance import advance, last_ligament
from .criteria import driving_force
from .stability import Stability
from .steering import Bearing

Drive = Callable[[Tip], float]

_TRIES = 4


@dataclass
class State:
    layout: Layout
    step: Step
    came: dict[End, float] = field(default_factory=dict)
    bearings: dict[End, Bearing] = field(default_factory=dict)
    """Of the tips that move."""
    previous: Step | None = None


def grow_path(
    part: Part,
    sif: Sif,
    growth: Growth | None,
    log: Log,
    done: Sequence[Step] = (),
    drive: Drive | None = None,
) -> Iterator[Step]:
    """Yield each step, starting with those that are `done`, which aren't solved again.

    Tips move in proportion to `drive`, which is asked about a step's tips once that step has been yielded.
    """
    probe = Probe(part, sif)
    if growth and growth.final_a is not None and growth.final_a <= probe.a0:
        raise InputError("growth.final_a", f"{growth.final_a:g} mm is not above the first size, a = {probe.a0:g} mm")
    for warning in part.layout.warnings:
        log.warn(warning)
    first = done[0] if done else probe.step(part.layout, dict.fromkeys(part.layout.tips, 0.0))
    state, before = State(part.layout, first), dict[End, Bearing]()
    if growth is None:
        probe.report(first, log)
        log.end("done", "K was computed once.")
        yield first
        return
    walker = Walker(probe, growth, drive, log)
    stability = Stability(growth.criterion, probe.lengths(part.layout), log)
    for count in range(MAX_STEPS + 1):
        probe.report(state.step, log, drive is None)  # a life ends at the toughness by itself
        stability.follow(state.step)
        log.progress = walker.progress(state, count)
        yield state.step
        if ending := walker.ending(state, count):
            log.end(*ending)
            return
        state.bearings = {
            end: steering.indebted(before.get(end), bearing, cmath.phase(state.layout.direction(end)))
            for end, bearing in walker.bearings(state, drive or _by_k).items()
        }
        if not state.bearings:
            log.end("arrest", "No tip can grow: each is closed, or has nothing to drive it.")
            return
        after = walker.replayed(state, done[count + 1]) if count + 1 < len(done) else walker.stepped(before, state)
        state, before = after, state.bearings


def _by_k(tip: Tip) -> float:
    return driving_force(tip.KI or 0.0, tip.KII or 0.0)


@dataclass
class Walker:
    probe: Probe
    growth: Growth
    drive: Drive | None
    log: Log

    def tips(self, state: State) -> dict[End, Tip]:
        return dict(zip(self.probe.first.tips, state.step.tips))

    def remaining(self, state: State) -> float:
        assert state.step.a is not None
        return (self.growth.final_a or math.inf) - state.step.a

    def ending(self, state: State, count: int) -> tuple[str, str] | None:
        if state.layout.severed:
            return "boundary", "The crack has cut through: the body is severed."
        if not state.layout.tips:
            return "boundary", "Every tip has reached an edge, a hole or another crack."
        if self.remaining(state) < 0.02 * last_ligament(state.layout, self.probe.sized[0]):
            return "final-size", f"The crack has reached a = {self.growth.final_a:g} mm."
        if count == MAX_STEPS != self.growth.max_steps:
            self.log.warn(f"Growth was cut off at the limit of {MAX_STEPS} steps.")
        if count in (self.growth.max_steps, MAX_STEPS):
            return "max-steps", f"The crack has taken {count} steps."
        return None

    def progress(self, state: State, count: int) -> float | None:
        shares = [count / self.growth.max_steps] if self.growth.max_steps else []
        if self.growth.final_a is not None:
            shares.append(1 - self.remaining(state) / (self.growth.final_a - self.probe.a0))
        return max(shares, default=None)

    def bearings(self, state: State, drive: Drive) -> dict[End, Bearing]:
        tips = {end: tip for end, tip in self.tips(state).items() if tip.KI is not None and not tip.closed}
        rates = {end: drive(tip) for end, tip in tips.items()}
        kappa, criterion = self.probe.solvers[0].law.kappa, self.growth.criterion
        return {
            end: steering.bearing(tips[end], criterion, kappa, rate / max(rates.values()), state.came.get(end, 0.0))
            for end, rate in rates.items()
            if rate > 0
        }

    def replayed(self, state: State, step: Step) -> State:
        layout = self.probe.layout_of(step, state.layout)
        return State(layout, step, _came(state.layout, layout), previous=state.step)

    def stepped(self, before: dict[End, Bearing], state: State) -> State:
        now, by_trend = state.bearings, self.drive is None
        k_change = 0.3 if self.drive is None else 0.12  # a life is integrated from these steps
        stride = self.growth.increment or min(
            steering.adaptive_step(state.layout, end, before.get(end), now[end], self.growth.refine, k_change)
            / now[end].share
            for end in now
        )
        aims = {end: steering.predicted(before.get(end), bearing, stride, by_trend) for end, bearing in now.items()}
        for _ in range(_TRIES):
            trial = self._tried(state, aims, stride)
            if len(trial.layout.tips) < len(state.layout.tips):  # K jumps when a ligament breaks, and says nothing
                return trial
            after = self.bearings(trial, _by_k)
            both = [end for end in now if end in after and end in trial.came]
            better = _scaled(aims | {end: steering.corrected(now[end], after[end], by_trend) for end in both})
            miss = max(abs(better[end] - aim) for end, aim in _scaled(aims).items())
            turned = {end: abs(steering.turn(now[end], after[end])) for end in both if now[end].smooth}
            hasty = [
                end
                for end, turn in turned.items()
                if turn > 2 * steering.TURN / self.growth.refine and trial.came[end] > last_ligament(trial.layout, end)
            ]
            if hasty and self.growth.increment is None:
                stride /= 2.5
                aims = {end: steering.predicted(before.get(end), now[end], stride, by_trend) for end in now}
            elif miss > steering.MISS:
                aims = better
            else:
                break
        for end, turn in turned.items():
            if self.growth.increment and turn > math.radians(15):
                self.log.warn(
                    f"The path turns by {math.degrees(turn):.0f} degrees in the step to "
                    f"{place(trial.layout.position(end))}. Use a smaller increment, or leave it out.",
                    "coarse",
                )
        return trial

    def _tried(self, state: State, aims: dict[End, complex], stride: float) -> State:
        aims = _scaled(aims)
        per_stride = sum(abs(aims.get(end, 0)) for end in self.probe.sized) / len(self.probe.sized)
        strides_left = self.remaining(state) / per_stride / stride if per_stride else math.inf
        if strides_left < 1 + 1e-6:
            stride *= strides_left
        elif strides_left < 2 and self.growth.increment is None:
            stride *= strides_left / 2
        layout = advance(state.layout, {end: stride * aim for end, aim in aims.items()})
        grown = {
            end: tip.grown + abs(layout.position(end) - state.layout.position(end))
            for end, tip in self.tips(state).items()
        }
        if layout is state.layout:
            raise InputError("growth.increment", f"{stride:g} mm is too short to mesh on a crack of this length")
        earlier = [step for step in (state.previous, state.step) if step]
        step = self.probe.step(layout, grown, stride, earlier)
        return State(layout, step, _came(state.layout, layout), previous=replace(state.step, field=None))


def _scaled(aims: dict[End, complex]) -> dict[End, complex]:
    fastest = max(map(abs, aims.values()))
    return {end: aim / fastest for end, aim in aims.items()}


def _came(before: Layout, after: Layout) -> dict[End, float]:
    """How far each tip has moved. A ligament that breaks jolts every tip, and their paths start afresh."""
    if len(after.tips) < len(before.tips):
        return {}
    moved = {end: abs(after.position(end) - before.position(end)) for end in after.tips}
    return {end: distance for end, distance in moved.items() if distance}
