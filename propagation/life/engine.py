"""One fatigue life for every source of K, law, load history and interaction model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...model.errors import AnalysisError
from ...model.part import Part
from ...model.settings import Growth
from ..cycles.fatigue import Fatigue
from ..record import Log, Step
from ..sources.source import End, Source, Stepper
from . import checks as life_warnings
from .cycle_growth import make_patch, step_through, take
from .fatigue_crack import ARREST, FatigueCrack, extremes
from .smooth_growth import Run, integrate
from .smooth_march import march

NO_LIMITS = Growth()


def grow(
    source: Source, part: Part, growth: Growth | None, fatigue: Fatigue, log: Log, ends_only: bool = False
) -> Iterator[Step]:
    """The steps of a life, or only its first and last. An `increment` spaces the steps, and doesn't change the life."""
    growth = growth or NO_LIMITS
    life = Life(FatigueCrack(source, part, growth, fatigue, log, not ends_only or growth.max_steps is not None))
    yield life.step()
    for _ in life.run():
        if not ends_only:
            yield life.step()
    if life.moved:
        yield life.step()


class Life:
    """Takes a crack from event to event, by the cheapest method that its loads allow."""

    def __init__(self, crack: FatigueCrack) -> None:
        self.crack, self.kept = crack, (0.0, crack.lengths.tolist())
        self.rates = 0 * crack.lengths
        """Each point's da/dN at the last step."""
        self.ended = False
        self.stepper: Stepper | None = None
        fatigue = crack.fatigue
        if fatigue.closes:
            from ..interaction.strip_yield.stepper import StripStepper

            crack.fatigue = fatigue.written_out()
            self.stepper = StripStepper(crack)
        elif fatigue.R is None:
            from ..interaction.cycle_stepper import CycleStepper

            self.stepper = CycleStepper(crack)

    @property
    def moved(self) -> bool:
        """Whether anything has happened since the last step."""
        return self.kept != (self.crack.cycles, self.crack.lengths.tolist())

    def step(self) -> Step:
        crack = self.crack
        step, self.rates = crack.step(self.stepper.report(make_patch(crack, self.stepper)[0]) if self.stepper else None)
        self.kept = crack.cycles, crack.lengths.tolist()
        return step

    def run(self) -> Iterator[None]:
        """Grow until the life or the source ends, and yield at each place before that where a step is to be kept."""
        crack, end = self.crack, None
        while end is None:
            if crack.spaced and crack.steps == crack.growth.max_steps:
                end = self._size_met() or End("max-steps", f"The crack has taken its {crack.steps} steps.", np.zeros(1))
                break
            end = yield from self._stretch()
            keep = crack.steps != crack.growth.max_steps if crack.spaced else self.stepper is not None
            if end is None and keep and self._size_met() is None:
                yield
            if end and end.stop == "overload":
                if self.moved:
                    yield
                end = self._overload()
        self.finish(end)

    def _stretch(self) -> Run:
        if self.stepper:
            return step_through(self.crack, self.stepper)
        return (yield from integrate(self.crack)) if len(self.crack.lengths) == 1 else march(self.crack)

    def _size_met(self) -> End | None:
        ends = self.crack.size_ends(self.crack.state[:, None])
        return next((end for end in ends if end.margin[0] <= 1e-9 and end.stop != "overload"), None)

    def _overload(self) -> End | None:
        crack = self.crack
        overload, (top, bottom) = crack.overloads.pop(0), crack.fatigue.span
        peak, valley = overload.ratio * top, bottom if overload.valley is None else overload.valley * top
        if end := crack.broken_by(peak, valley):
            return end._replace(
                reason=f"{end.reason} The overload of {overload.ratio:g} times the peak broke the part."
            )
        k = crack.source.k(crack.state[:, None])
        highest, usual = (extremes(*k, *cycle)[0][:, 0] for cycle in ((peak, valley), (top, bottom)))
        life_warnings.check_zone(crack, highest)
        # The overload's own growth would take the tip just clear of an exact shut-off.
        shutoff = crack.fatigue.interaction and crack.fatigue.interaction.shutoff
        shut_off = shutoff and crack.laws[0].floor == 0 and (highest >= shutoff * usual * (1 - 1e-12)).all()
        if self.stepper is None:
            crack.overload(peak, valley)
        else:
            patch = make_patch(crack, self.stepper)[0]
            end = take(crack, self.stepper.overload(replace(patch, limits=patch.limits + np.inf), peak, valley))
        if shut_off and end is None and self._size_met() is None:
            return End("arrest", ARREST, np.zeros(1))
        return end

    def finish(self, end: End) -> None:
        crack, reason = self.crack, end.reason
        if reason == ARREST and (crack.boundaries > crack.lengths).any():
            reason = "The crack stopped at a = {a:.5g} mm, in the plastic zone of an overload."
        reason = reason.replace("{a:.5g}", f"{crack.a:.5g}")
        if end.stop == "failed":
            raise AnalysisError(reason)
        if end.stop:
            self.ended = True
            crack.log.end(end.stop, reason)
            life_warnings.check_ending(crack)
