"""A fatigue life along a finite-element path, with each tip at its own rate."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ...model.errors import AnalysisError
from ...model.part import Part, changed_part
from ...model.settings import Growth, Sif
from ..cycles.fatigue import Fatigue
from ..cycles.load_history import LoadHistory
from ..paths.tracker import grow_path
from ..record import Log, Step, Tip
from ..sources.interface import GrowthLimit
from ..sources.path_segment import AT_END, CrackPath, PathSegment
from ..sources.plate_fem import KEvaluator
from ..sources.stations import Station, is_active, tip_positions, tip_values
from ..tip_regions import crosses_border
from .fatigue_crack import ARREST, FatigueCrack
from .integrator import LifeIntegrator
from .path_checks import check_contact, check_first_step, check_lag
from .path_stations import stations
from .region_checks import check_crossings, check_regions


class TipSpeeds:
    """Shares the mesh's next advance among the tips: by their rates, and by what each has fallen behind so far."""

    def __init__(self) -> None:
        self.positions = self.shares = self.speeds = np.empty(0)
        self.grown = 0.0
        self.last_advance = np.inf

    def __call__(self, tip: Tip) -> float:
        return float(self.speeds[np.abs(self.positions - complex(tip.x, tip.y)).argmin()])

    def update(self, step: Step, rates: np.ndarray, behind: np.ndarray) -> None:
        """`behind` is how far each tip of the mesh lags the length that its own rate has given it."""
        shares = rates / (rates.sum() or 1.0)
        # The shares in the middle of the next step, as far as their trend tells.
        trend = np.clip((shares - self.shares) / 2, -shares / 3, shares / 3) if len(self.shares) else 0.0
        grown = float(tip_values(step, "grown").sum())
        if grown != self.grown:
            self.last_advance = grown - self.grown
        self.grown = grown
        self.positions = tip_positions(step)
        self.shares = shares
        self.speeds = np.maximum(shares + trend + behind / self.last_advance, 0.0) * is_active(step)
        if not self.speeds.any() or not shares.any():
            self.speeds = shares


def path_life(part: Part, sif: Sif, growth: Growth, fatigue: Fatigue, log: Log, done: Sequence[Step]) -> Iterator[Step]:
    """The life follows the path segment by segment, and tells the mesh how to share each step among the tips."""
    speeds = TipSpeeds()
    unbreakable = _unbreakable(part)
    history = LoadHistory.on_mesh(fatigue, unbreakable)
    evaluator = KEvaluator(unbreakable, sif, history.states)
    steps = grow_path(unbreakable, sif, growth, log, _solved_steps(done), speeds, history.states)
    remaining = stations(evaluator, steps, growth.refine if growth.increment else None, log)
    before = next(remaining)
    path = CrackPath(part, fatigue, evaluator, before.step, log)

    def start_life(log: Log) -> LifeIntegrator:
        at_rest = PathSegment(path, path.first_lengths, before)
        crack = FatigueCrack(at_rest, history, part, growth, fatigue, log, keeps_steps=False)
        _enter_regions(crack, before.step)
        return LifeIntegrator(crack)

    life = start_life(log)
    check_contact(life.crack, path, before.step)
    yield life.step()
    fracture = life.crack.fracture() if fatigue.R is not None else None
    if fracture:
        return life.finish(fracture)
    speeds.update(before.step, life.rates, 0 * life.rates)
    after = next(remaining, None)
    third = None
    if after is not None:
        # The first segment has no station behind it to bend its K by, so a trial steers the mesh one step further.
        trial = start_life(Log())
        for _ in _follow_segment(trial, path, speeds, before, after, None):
            pass
        if not trial.has_ended:
            third = next(remaining, None)
            remaining = chain([third] if third else [], remaining)
    last_kept = first_step_end = before.step
    first_step_cycles = crossing_cycles = 0.0
    while after is not None:
        cycles_before = life.crack.cycles
        yield from _follow_segment(life, path, speeds, before, after, third)
        check_contact(life.crack, path, after.step)
        if crosses_border(part, before.step, after.step):
            crossing_cycles += life.crack.cycles - cycles_before
        if last_kept is path.first:
            first_step_end, first_step_cycles = after.step, life.crack.cycles
        if life.has_ended:
            break
        if not after.is_extra:
            check_lag(life.crack, path, last_kept, after.step)
            last_kept = after.step
        third, before, after = before, after, next(remaining, None)
    check_crossings(life.crack, crossing_cycles)
    if growth.increment:
        check_first_step(path, first_step_end, first_step_cycles > life.crack.cycles / 2, log)
    if not life.has_ended:
        _finish_with_path(life, log)


def _solved_steps(done: Sequence[Step]) -> list[Step]:
    """The finite-element steps among those of a life. An overload at the very end of one has it kept twice."""
    return list({tuple(tip_values(step, "grown")): step for step in done if step.unknowns}.values())


def _unbreakable(part: Part) -> Part:
    """Only the life knows the cycles' peaks, so the path is not to stop at fracture by itself."""
    elastic = replace(part.material, toughness=None, yield_stress=None)
    return changed_part(part, material=elastic)


def _follow_segment(
    life: LifeIntegrator, path: CrackPath, speeds: TipSpeeds, before: Station, after: Station, third: Station | None
) -> Iterator[Step]:
    """Take the life along one segment, and set the tips' speeds for the mesh's next step."""
    crack = life.crack
    path.note_kinks(after.step)
    crack.source = segment = PathSegment(path, crack.state, before, after, third)
    if np.isfinite(segment.total_advance):
        for _ in life.run():
            yield life.step()
    if life.has_ended and segment.share(crack.state[:, None])[0] < AT_END:
        if life.has_moved:
            yield life.step()
        return
    lengths = path.lengths(after.step)
    crack.state = crack.lengths = np.where(is_active(after.step), crack.lengths, lengths)
    crack.source = PathSegment(path, crack.state, after)
    _enter_regions(crack, after.step)
    if life.has_ended or not after.is_extra:
        yield life.step()
        speeds.update(after.step, life.rates, crack.lengths - lengths)


def _enter_regions(crack: FatigueCrack, step: Step) -> None:
    """A tip keeps these regions up to the next station. The segment across a border is too short for that to matter."""
    crack.enter_regions(step.tips)
    check_regions(crack, step)


def _finish_with_path(life: LifeIntegrator, log: Log) -> None:
    """The path has ended first, so the life ends for the same reason."""
    if log.stop == "arrest" and life.rates.any():
        raise AnalysisError("The cycles would grow the crack, but no load state opens it, so it has no direction.")
    life.finish(GrowthLimit(log.stop, ARREST if log.stop == "arrest" else log.reason))
