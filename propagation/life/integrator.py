"""One fatigue life for every source of K, law, load history and interaction model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...model.errors import AnalysisError
from ...model.part import Part
from ...model.settings import Growth
from ..cycles.fatigue import Fatigue
from ..interaction.interface import Stepper
from ..record import Log, Step, has_broken_through
from ..sources.interface import GrowthLimit, KSource
from .checks import check_ending, check_plastic_zone, check_step
from .cycle_by_cycle import apply_advance, next_interval, step_through
from .fatigue_crack import ARREST, SIZE, FatigueCrack, k_extremes
from .quadrature import Integration, integrate_one_size
from .runge_kutta import integrate_several_sizes

NO_LIMITS = Growth()


def integrate_life(
    source: KSource, part: Part, growth: Growth | None, fatigue: Fatigue, log: Log, ends_only: bool = False
) -> Iterator[Step]:
    """The steps of a life, or only its first and last. An `increment` spaces the steps, and doesn't change the life."""
    growth = growth or NO_LIMITS
    keeps_steps = not ends_only or growth.max_steps is not None
    life = LifeIntegrator(FatigueCrack(source, part, growth, fatigue, log, keeps_steps))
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
        k, steady = crack.source.k(crack.state[:, None])
        step, self.rates = crack.step(k, steady, report)
        if not has_broken_through(step):
            check_step(crack, step, k[:, 0], steady[:, 0])
        self._last_step = crack.cycles, crack.lengths.tolist()
        return step

    def run(self) -> Iterator[None]:
        """Grow until the life or the source ends, and yield at each place before that where a step is to be kept."""
        crack = self.crack
        limit = None
        while limit is None:
            if crack.keeps_steps and crack.steps == crack.growth.max_steps:
                limit = self._size_reached() or GrowthLimit(
                    "max-steps", f"The crack has taken its {crack.steps} steps."
                )
                break
            limit = yield from self._grow()
            if limit is None and self._wants_step() and self._size_reached() is None:
                yield
            if limit and limit.stop == "overload":
                if self.has_moved:
                    yield
                limit = self._apply_overload()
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

    def _size_reached(self) -> GrowthLimit | None:
        limits = self.crack.size_limits(self.crack.state[:, None])
        return next((limit for limit in limits if limit.margin[0] <= 1e-9 and limit.stop != "overload"), None)

    def _apply_overload(self) -> GrowthLimit | None:
        crack = self.crack
        overload = crack.overloads.pop(0)
        usual_peak, usual_valley = crack.fatigue.extreme_factors
        peak = overload.ratio * usual_peak
        valley = usual_valley if overload.valley is None else overload.valley * usual_peak
        limit = crack.broken_by(peak, valley)
        if limit:
            cause = f"The overload of {overload.ratio:g} times the peak broke the part."
            return replace(limit, reason=f"{limit.reason} {cause}")
        k, steady = crack.source.k(crack.state[:, None])
        k_overload = k_extremes(k, steady, peak, valley)[0][:, 0]
        k_usual = k_extremes(k, steady, usual_peak, usual_valley)[0][:, 0]
        check_plastic_zone(crack, k_overload)
        if self.stepper is None:
            crack.apply_overload(peak, valley)
        else:
            interval = next_interval(crack, self.stepper)[0]
            endless = replace(interval, ends=interval.ends + np.inf)
            limit = apply_advance(crack, self.stepper.overload(endless, peak, valley))
        if limit is None and self._shuts_off(k_overload, k_usual) and self._size_reached() is None:
            return GrowthLimit("arrest", ARREST)
        return limit

    def _shuts_off(self, k_overload: np.ndarray, k_usual: np.ndarray) -> bool:
        """Judged on K before the overload, whose own growth would take the tip just clear of an exact shut-off."""
        interaction = self.crack.fatigue.interaction
        if interaction is None or not interaction.shutoff or self.crack.laws[0].floor != 0:
            return False
        return bool((k_overload >= interaction.shutoff * k_usual * (1 - 1e-12)).all())


def _stepper_for(crack: FatigueCrack) -> Stepper | None:
    """The model that must see every cycle, if any does. The cycle loop loads Numba, and strip yield SciPy."""
    if crack.fatigue.uses_strip_yield:
        from ..interaction.strip_yield.stepper import StripYieldStepper

        crack.fatigue = crack.fatigue.with_blocks_as_history()
        return StripYieldStepper(crack)
    if crack.fatigue.R is None:
        from ..interaction.cycle_stepper import CycleStepper

        return CycleStepper(crack)
    return None
