"""One fatigue life for every source of K, law, load history and interaction model."""

from collections.abc import Iterator

from ...model.errors import AnalysisError
from ...model.part import Part
from ...model.settings import Growth
from ..cycles.fatigue import Fatigue
from ..cycles.load_history import LoadHistory
from ..interaction.interface import Stepper
from ..interaction.strip_yield.stepper import StripYieldStepper
from ..record import Log, Step, has_broken_through
from ..sources.interface import GrowthLimit, KSource
from .checks import check_ending, check_step
from .cycle_by_cycle import next_interval, step_through
from .fatigue_crack import ARREST, SIZE, FatigueCrack
from .overloads import apply_overload
from .quadrature import Integration, integrate_one_size
from .runge_kutta import integrate_several_sizes

NO_LIMITS = Growth()


def integrate_life(
    source: KSource,
    history: LoadHistory,
    part: Part,
    growth: Growth | None,
    fatigue: Fatigue,
    log: Log,
    ends_only: bool = False,
) -> Iterator[Step]:
    """The steps of a life, or only its first and last. An `increment` spaces the steps, and doesn't change the life."""
    growth = growth or NO_LIMITS
    keeps_steps = not ends_only or growth.max_steps is not None
    life = LifeIntegrator(FatigueCrack(source, history, part, growth, fatigue, log, keeps_steps))
    yield life.step()
    for _ in life.run():
        if not ends_only:
            yield life.step()
    if life.has_moved:
        yield life.step()


class LifeIntegrator:
    """Takes a crack from limit to limit, by the cheapest method that its loads allow."""

    def __init__(self, crack: FatigueCrack) -> None:
        self.crack = crack
        self.rates = 0 * crack.lengths
        """Each point's da/dN at the last step."""
        self.has_ended = False
        self._last_step = 0.0, crack.lengths.tolist()
        self.stepper = _stepper_for(crack)

    @property
    def has_moved(self) -> bool:
        """Whether anything has happened since the last step."""
        return self._last_step != (self.crack.cycles, self.crack.lengths.tolist())

    def step(self, report: dict | None = None) -> Step:
        """The step where the crack is now. A `report` gives its rates, if those are known already."""
        crack = self.crack
        if self.stepper:
            report = self.stepper.report(next_interval(crack, self.stepper)[0])
        case_k, cycle = crack.cycle_at(crack.state[:, None])
        step, self.rates = crack.step(case_k, cycle, report)
        if not has_broken_through(step):
            check_step(crack, case_k, cycle, self.stepper.counter.counted if self.stepper else None)
        self._last_step = crack.cycles, crack.lengths.tolist()
        return step

    def run(self) -> Iterator[None]:
        """Grow until the life or the source ends, and yield at each place before that where a step is to be kept."""
        crack = self.crack
        limit = None
        while limit is None:
            if crack.keeps_steps and crack.steps == crack.growth.max_steps:
                limit = crack.size_reached() or GrowthLimit(
                    "max-steps", f"The crack has taken its {crack.steps} steps."
                )
                break
            limit = yield from self._grow()
            if limit is None and self._wants_step() and crack.size_reached() is None:
                yield
            if limit and limit.stop == "overload":
                if self.has_moved:
                    yield
                limit = apply_overload(crack, self.stepper, crack.overloads.pop(0))
        self.finish(limit)

    def finish(self, limit: GrowthLimit) -> None:
        """End the life at this limit, unless it only hands the crack over to another source."""
        crack = self.crack
        reason = limit.reason
        if reason == ARREST and (crack.zone_boundaries > crack.lengths).any():
            reason = f"The crack stopped at a = {SIZE} mm, in the plastic zone of an overload."
        reason = reason.replace(SIZE, f"{crack.a:.5g}")
        if limit.stop == "failed":
            raise AnalysisError(reason)
        if limit.stop:
            self.has_ended = True
            crack.log.end(limit.stop, reason)
            check_ending(crack)

    def _grow(self) -> Integration:
        if self.stepper:
            return step_through(self.crack, self.stepper)
        if len(self.crack.lengths) > 1:
            return integrate_several_sizes(self.crack)
        return (yield from integrate_one_size(self.crack))

    def _wants_step(self) -> bool:
        if self.crack.keeps_steps:
            return self.crack.steps != self.crack.growth.max_steps  # the last step is kept when the life ends
        return self.stepper is not None


def _stepper_for(crack: FatigueCrack) -> Stepper | None:
    """The model that must see every cycle, if any does. The cycle loop loads Numba."""
    if crack.fatigue.uses_strip_yield:
        return StripYieldStepper(crack)
    # With two peaks of K in a load cycle, the higher retards the lower, as in a history.
    retards_itself = crack.fatigue.interaction and not (crack.history.is_one_cycle or crack.fatigue.uses_cyclic_zone)
    if crack.fatigue.R is None or retards_itself:
        from ..interaction.cycle_stepper import CycleStepper

        return CycleStepper(crack)
    return None
