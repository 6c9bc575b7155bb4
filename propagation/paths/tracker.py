"""Grow a plate's cracks step by step, with K from the mesh."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ...model.errors import InputError
from ...model.geometry.layout import CrackEnd, PlateLayout
from ...model.geometry.segments import format_point
from ...model.load_cases import LoadStates
from ...model.part import Part
from ...model.settings import MAX_STEPS, Growth, Sif
from ..orthotropic_tips import driving_force_at, orthotropic_material_at, tangential_peak
from ..record import Log, Step, Tip
from ..sources.plate_fem import KEvaluator
from ..sources.plate_warnings import report_step
from .advance import advance, last_ligament
from .borders import captured_tip, warn_of_skimming
from .direction import (
    DIRECTION_TOLERANCE,
    GrowthDirection,
    corrected_move,
    growth_direction,
    kinked_direction,
    predicted_move,
    turn,
    with_carried_offset,
)
from .stability import Stability
from .step_size import MOST_TURN, SHORTEST_STEP, adaptive_step

TipSpeed = Callable[[Tip], float]
"""Tips move in proportion to it."""
Directions = dict[CrackEnd, GrowthDirection]
"""Of the tips that move."""
Moves = dict[CrackEnd, complex]

# Chosen by trial, together with the bounds of step_size.py.
MOST_TRIALS = 4
SHORTENING = 2.5
"""A step that turns too far is tried again, this many times shorter."""
K_CHANGE = 0.3
"""The most that ln K may change in a step."""
K_CHANGE_IN_LIFE = 0.12
"""The same where a life is integrated from the steps."""
COARSE_TURN = math.radians(15)
"""A turn beyond this, in a step of the user's increment, gets a warning."""


@dataclass
class PathState:
    """The cracks after a step, and their solution."""

    layout: PlateLayout
    step: Step
    last_increments: dict[CrackEnd, float] = field(default_factory=dict)
    directions: Directions = field(default_factory=dict)
    previous: Step | None = None


def grow_path(
    part: Part,
    sif: Sif,
    growth: Growth | None,
    log: Log,
    done: Sequence[Step] = (),
    speed: TipSpeed | None = None,
    loading: LoadStates | None = None,
) -> Iterator[Step]:
    """Yield each step, starting with those that are `done`, which aren't solved again.

    A life gives its `loading`, and the tips' `speed`, which is asked about a step's tips once it has been yielded.
    """
    evaluator = KEvaluator(part, sif, loading)
    if growth and growth.final_a is not None and growth.final_a <= evaluator.a0:
        cause = f"{growth.final_a:g} mm is not above the first size, a = {evaluator.a0:g} mm"
        raise InputError("growth.final_a", cause)
    for warning in part.layout.warnings:
        log.warn(warning)
    done = [evaluator.states.with_tips_opened(step) for step in done]
    first = done[0] if done else evaluator.first_step()
    if growth is None:
        report_step(first, sif, part, log)
        log.end("done", "K was computed once.")
        yield first
        return
    tracker = PathTracker(evaluator, growth, speed, log)
    stability = Stability(growth.criterion, evaluator.lengths(part.layout), log, part.layout)
    breakable = part if speed is None else None  # a life ends at the toughness by itself
    state = PathState(part.layout, first)
    before: Directions = {}
    for count in range(MAX_STEPS + 1):
        report_step(state.step, sif, breakable, log)
        stability.follow(state.step)
        log.progress = tracker.progress(state, count)
        yield state.step
        if ending := tracker.ending(state, count):
            log.end(*ending)
            return
        state.directions = tracker.next_directions(before, state)
        if not state.directions:
            log.end("arrest", "No tip can grow: each is closed, or has nothing to drive it.")
            return
        is_solved = count + 1 < len(done)
        after = tracker.replay_step(state, done[count + 1]) if is_solved else tracker.take_step(before, state)
        warn_of_skimming(state.layout, after.layout, log)
        before = state.directions
        state = after


@dataclass
class PathTracker:
    """Takes the cracks from one state to the next, by a predictor and a corrector."""

    evaluator: KEvaluator
    growth: Growth
    speed: TipSpeed | None
    log: Log

    def ending(self, state: PathState, count: int) -> tuple[str, str] | None:
        """The stop and the reason, if growth ends after `count` steps."""
        if state.layout.is_severed:
            return "boundary", "The crack has cut through: the body is severed."
        if not state.layout.tips:
            return "boundary", "Every tip has reached an edge, a hole or another crack."
        if self._remaining(state) < SHORTEST_STEP * last_ligament(state.layout, self.evaluator.sized_tips[0]):
            if self._remaining(state) < -state.layout.boundary.touching and state.layout.borders:
                self.log.warn("growth.final_a is on a border, where K has no meaning, so the path ends just past it.")
            return "final-size", f"The crack has reached a = {self.growth.final_a:g} mm."
        if (z := captured_tip(state.layout)) is not None:
            self.log.warn("The run ends where the crack meets a bond, and the part is not yet broken there.")
            return "out-of-range", (
                f"The crack has turned to run along a region's border at {format_point(z)}. To follow it further, "
                "give it as a crack on that interface."
            )
        if count == MAX_STEPS != self.growth.max_steps:
            self.log.warn(f"Growth was cut off at the limit of {MAX_STEPS} steps.")
        if count in (self.growth.max_steps, MAX_STEPS):
            return "max-steps", f"The crack has taken {count} steps."
        return None

    def progress(self, state: PathState, count: int) -> float | None:
        shares = [count / self.growth.max_steps] if self.growth.max_steps else []
        if self.growth.final_a is not None:
            shares.append(1 - self._remaining(state) / (self.growth.final_a - self.evaluator.a0))
        return max(shares, default=None)

    def next_directions(self, before: Directions, state: PathState) -> Directions:
        """Where the tips go from this state."""
        directions = self._directions(state, self.speed or self._by_driving_force)
        return {
            end: with_carried_offset(before.get(end), direction, cmath.phase(state.layout.direction(end)))
            for end, direction in directions.items()
        }

    def replay_step(self, state: PathState, step: Step) -> PathState:
        """The state after a step that is already solved."""
        layout = self.evaluator.layout_of(step, state.layout)
        return PathState(layout, step, _increments(state.layout, layout), previous=state.step)

    def take_step(self, before: Directions, state: PathState) -> PathState:
        """Predict the moves and solve. Try again if the solution shows the step to be too long or off course."""
        now = state.directions
        by_trend = self.speed is None
        increment = self.growth.increment or self._adaptive_increment(before, state)
        moves = self._predicted_moves(before, now, increment)
        for _ in range(MOST_TRIALS):
            trial = self._solve_trial(state, moves, increment)
            if len(trial.layout.tips) < len(state.layout.tips):  # K jumps when a ligament breaks, and says nothing
                return trial
            after = self._directions(trial, self._by_driving_force)
            moving = [end for end in now if end in after and end in trial.last_increments]
            corrected = _normalised(moves | {end: corrected_move(now[end], after[end], by_trend) for end in moving})
            error = max(abs(corrected[end] - move) for end, move in _normalised(moves).items())
            turns = {end: abs(turn(now[end], after[end])) for end in moving if now[end].is_smooth}
            if self.growth.increment is None and self._turns_too_far(trial, turns):
                increment /= SHORTENING
                moves = self._predicted_moves(before, now, increment)
            elif error > DIRECTION_TOLERANCE:
                moves = corrected
            else:
                break
        if self.growth.increment:
            self._warn_of_coarse_turns(trial, turns)
        if self.growth.increment and self.speed is None:  # a life solves between the steps by itself
            self._warn_of_missed_arrest(state.step, trial.step)
        return trial

    def _tips(self, state: PathState) -> dict[CrackEnd, Tip]:
        return dict(zip(self.evaluator.first_layout.tips, self.evaluator.states.steering_tips(state.step)))

    def _remaining(self, state: PathState) -> float:
        assert state.step.a is not None
        return (self.growth.final_a or math.inf) - state.step.a

    def _directions(self, state: PathState, speed: TipSpeed) -> Directions:
        tips = {end: tip for end, tip in self._tips(state).items() if tip.KI is not None and not tip.closed}
        speeds = {end: speed(tip) for end, tip in tips.items()}
        fastest = max(speeds.values(), default=0.0)
        directions = {
            end: self._free_direction(tips[end], own / fastest, state.last_increments.get(end, 0.0))
            for end, own in speeds.items()
            if own > 0
        }
        return {end: self._held(state.layout, end, direction) for end, direction in directions.items()}

    def _by_driving_force(self, tip: Tip) -> float:
        return driving_force_at(self.evaluator.part, tip)

    def _free_direction(self, tip: Tip, speed: float, last_increment: float) -> GrowthDirection:
        criterion = self.growth.criterion
        material = orthotropic_material_at(self.evaluator.part, tip)
        if material is None or callable(criterion):
            kappa = self.evaluator.kappa_at(tip) if criterion == "sed" else math.nan
            return growth_direction(tip, criterion, kappa, speed, last_increment)
        peak = tangential_peak(material, tip)
        if peak.has_rival:
            self.log.warn(
                f"At {format_point(complex(tip.x, tip.y))} the criterion finds two directions about equally likely. "
                "The path takes one, and the real crack may take the other, or branch.",
                "rival directions",
            )
        return kinked_direction(tip, peak.kink, speed, last_increment, settles=True)

    def _held(self, layout: PlateLayout, end: CrackEnd, direction: GrowthDirection) -> GrowthDirection:
        """A tip on an interface, or on a mirror plane, goes straight on."""
        if layout.interface_under(end) is None:
            return self._held_on_mirror(layout, end, direction)
        self.log.warn(
            f"The tip at {format_point(layout.position(end))} is on an interface, and is kept on it up to its end. "
            "Whether it would kink into a side isn't checked, and the bond's own toughness and law aren't known.",
            "interface",
        )
        return replace(direction, heading=cmath.phase(layout.direction(end)), kink=0.0, is_smooth=False)

    def _held_on_mirror(self, layout: PlateLayout, end: CrackEnd, direction: GrowthDirection) -> GrowthDirection:
        if not layout.mirror_under(end):
            return direction
        if abs(direction.kink) > DIRECTION_TOLERANCE:
            self.log.warn(
                f"The criterion would turn the tip at {format_point(layout.position(end))} off its mirror plane, by "
                f"{abs(math.degrees(direction.kink)):.2g} degrees. It is kept on the plane: model the whole plate to "
                "let it leave.",
                "off mirror",
            )
        return replace(direction, heading=cmath.phase(layout.direction(end)), kink=0.0)

    def _adaptive_increment(self, before: Directions, state: PathState) -> float:
        """The fastest tip's, so that no tip goes further than it may."""
        k_change = K_CHANGE if self.speed is None else K_CHANGE_IN_LIFE
        increment = min(
            adaptive_step(state.layout, end, before.get(end), now, self.growth.refine, k_change) / now.speed
            for end, now in state.directions.items()
        )
        for end, now in state.directions.items():
            move = cmath.rect(increment * now.speed, now.heading)
            index = self.evaluator.first_layout.tips.index(end)
            by_profile = self.evaluator.smooth_advance(state.step, index, move, self.growth.refine)
            increment = min(increment, max(by_profile, SHORTEST_STEP * last_ligament(state.layout, end)) / now.speed)
        return increment

    def _predicted_moves(self, before: Directions, now: Directions, increment: float) -> Moves:
        by_trend = self.speed is None
        return {end: predicted_move(before.get(end), now[end], increment, by_trend) for end in now}

    def _turns_too_far(self, trial: PathState, turns: dict[CrackEnd, float]) -> bool:
        allowed = 2 * MOST_TURN / self.growth.refine
        return any(
            angle > allowed and trial.last_increments[end] > last_ligament(trial.layout, end)
            for end, angle in turns.items()
        )

    def _warn_of_coarse_turns(self, trial: PathState, turns: dict[CrackEnd, float]) -> None:
        for end, angle in turns.items():
            if angle > COARSE_TURN:
                self.log.warn(
                    f"The path turns by {math.degrees(angle):.0f} degrees in the step to "
                    f"{format_point(trial.layout.position(end))}. Use a smaller increment, or leave it out.",
                    "coarse",
                )

    def _warn_of_missed_arrest(self, before: Step, after: Step) -> None:
        if any(self.evaluator.closes_between(before, after, index) for index in range(len(before.tips))):
            self.log.warn(
                f"The step from a = {before.a:.5g} mm passes over a part of a profile that would close the crack and "
                "stop it. Use a smaller increment, or leave it out.",
                "missed arrest",
            )

    def _solve_trial(self, state: PathState, moves: Moves, increment: float) -> PathState:
        moves = _normalised(moves)
        increment = self._fit_to_final_size(state, moves, increment)
        layout = advance(state.layout, {end: increment * move for end, move in moves.items()})
        if layout is state.layout:
            raise InputError("growth.increment", f"{increment:g} mm is too short to mesh on a crack of this length")
        grown = {
            end: tip.grown + abs(layout.position(end) - state.layout.position(end))
            for end, tip in self._tips(state).items()
        }
        earlier = [step for step in (state.previous, state.step) if step]
        step = self.evaluator.step(layout, grown, increment, earlier)
        return PathState(layout, step, _increments(state.layout, layout), previous=replace(state.step, field=None))

    def _fit_to_final_size(self, state: PathState, moves: Moves, increment: float) -> float:
        """Land on `final_a`. Adaptive steps share the last stretch, so that none is a sliver."""
        sized_tips = self.evaluator.sized_tips
        growth_of_a = sum(abs(moves.get(end, 0)) for end in sized_tips) / len(sized_tips)
        steps_left = self._remaining(state) / growth_of_a / increment if growth_of_a else math.inf
        if steps_left < 1 + 1e-6:
            return increment * steps_left
        if steps_left < 2 and self.growth.increment is None:
            return increment * (steps_left / 2)
        return increment


def _normalised(moves: Moves) -> Moves:
    longest = max(map(abs, moves.values()))
    return {end: move / longest for end, move in moves.items()}


def _increments(before: PlateLayout, after: PlateLayout) -> dict[CrackEnd, float]:
    """How far each tip has moved. When a ligament breaks, K jumps at every tip, and their paths start afresh."""
    if len(after.tips) < len(before.tips):
        return {}
    distances = {end: abs(after.position(end) - before.position(end)) for end in after.tips}
    return {end: distance for end, distance in distances.items() if distance}
