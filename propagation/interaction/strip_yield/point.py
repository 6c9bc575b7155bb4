"""One growing point of a crack, as the centre crack that has the same length and the same K."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .bars import Sheet, Strip
from .blocks import Cycle, Spell
from .calibration import SEED

RESOLUTION = 1e-3
"""An effective range below this part of the peak is within the error of the closure stress, and counts as none."""
PROBES = np.array([0.25, 0.65, 0.95])
"""The valleys of a mixture at which closure is solved, as quantiles of the damage."""

EffectiveLaw = Callable[[np.ndarray, np.ndarray, float], np.ndarray]
"""da/dN from K_max, the effective range and the crack's length."""


class Place(NamedTuple):
    """A point's length and ligament in mm, and its K per unit load factor and from the steady loads."""

    length: float
    ligament: float
    k: float
    steady: float

    def stresses(self, sheet: Sheet, peak: Any, valley: Any) -> tuple[Any, Any]:
        """The higher and the lower stress on the equivalent centre crack, in a cycle between two load factors."""
        per_stress = sheet.k_per_stress(self.length)
        high, low = (peak, valley) if self.k >= 0 else (valley, peak)
        return (high * self.k + self.steady) / per_stress, (low * self.k + self.steady) / per_stress

    def past_yield(self, sheet: Sheet, peak: float, valley: float) -> str:
        """Why the model can't take this cycle here, if it can't."""
        edge = f"The plastic zone reached the edge at a crack length of {self.length:.5g} mm."
        if self.ligament <= 4 * sheet.tip_element:
            return edge
        high, low = self.stresses(sheet, peak, valley)
        if max(high, -low) >= sheet.yield_stress * (1 - 1e-9):
            name, stress = ("peak", high) if high >= -low else ("valley", low)
            return (
                f"The {name} stress of the strip-yield model's centre crack, {stress:.4g} MPa, reached the yield "
                f"stress, {sheet.yield_stress:.4g} MPa, at a crack length of {self.length:.5g} mm."
            )
        # The influence functions grow without limit at the edge itself.
        return edge if sheet.strip_end(self.length, high) >= self.length + 0.99 * self.ligament else ""


@dataclass(frozen=True)
class Point:
    """The strip at its last valley, and what it gives: `closure` in MPa, and the means over a spell's cycles."""

    strip: Strip
    law: EffectiveLaw
    range_from: str
    closure: float = 0.0
    rate: float = 0.0
    effective: float = 0.0
    """The effective range in MPa√m, each cycle counting by the growth that it makes."""
    raised: tuple[np.ndarray, np.ndarray] = (np.zeros(1), np.zeros(1))
    """How far closure is above `closure`, against how far a cycle's valley is above the lowest."""

    def seed(self) -> "Point":
        """A crack of next to no length, which gets a steady wake when cycles first bring it to its place."""
        return replace(self, strip=Strip(self.strip.sheet, SEED * self.strip.c))

    def cycled(self, place: Place, peak: float, valley: float) -> "Point":
        """After cycles between two load factors, which have brought the crack to `place`."""
        strip = self.strip.copy()
        strip.cycle(*place.stresses(strip.sheet, peak, valley), place.length)
        return replace(self, strip=strip)

    def after_one(self, place: Place, cycle: Cycle) -> "Point":
        """After one cycle, with its growth as the rate. The strip follows the loads; the range is rainflow's."""
        counted = self._unloaded(place, cycle.peak, min(cycle.before, cycle.paired))
        rated = counted.rated(place, Spell.steady(cycle.peak, cycle.paired, 1))
        before = self._unloaded(place, cycle.peak, cycle.before) if cycle.paired < cycle.before else counted
        return replace(rated, strip=before.cycled(place, cycle.peak, cycle.after).strip)

    def _unloaded(self, place: Place, peak: float, valley: float) -> "Point":
        strip = self.strip.copy()
        strip.unload(place.stresses(strip.sheet, peak, valley)[1])
        return replace(self, strip=strip)

    def rated(self, place: Place, spell: Spell, probe: bool = True) -> "Point":
        """With the closure stress that the strip now has, and the growth that a spell's cycles make against it."""
        sheet, closure = self.strip.sheet, self.strip.closure_stress(self.range_from)
        peaks, valleys = place.stresses(sheet, spell.peaks, spell.valleys)
        levels, raised = closure, self.raised
        if spell.mixed:
            low = place.stresses(sheet, spell.high, spell.low)[1]
            raised = self._probed(peaks, valleys, spell.shares, low, closure) if probe else raised
            above = valleys - low
            levels = closure + np.interp(above, *raised) + np.maximum(above - raised[0][-1], 0)
        per_stress = sheet.k_per_stress(place.length)
        ranges = peaks - np.maximum(levels, valleys)
        grows = (ranges > RESOLUTION * peaks) & (peaks > 0)
        ranges = ranges[grows] * per_stress
        growth = spell.shares[grows] * self.law(peaks[grows] * per_stress, ranges, place.length)
        rate = float(growth.sum())
        effective = float(growth @ ranges / rate if rate else ranges.max(initial=0))
        return Point(self.strip, self.law, self.range_from, closure, rate, effective, raised)

    def _probed(
        self, peaks: np.ndarray, valleys: np.ndarray, shares: np.ndarray, low: float, closure: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Closure depends on a cycle's own valley. So try a typical cycle at a few valleys, on copies of the strip."""
        above, rise = [0.0], [0.0]
        # The cube only says which cycles matter, so it needn't be the law's own power.
        ranges = np.maximum(peaks - np.maximum(valleys, closure), 0)
        weights, span = shares * ranges * ranges * ranges, peaks.max() - low
        if weights.any():
            order = valleys.argsort(kind="stable")
            sums = weights[order].cumsum()
            for valley in valleys[order[sums.searchsorted(PROBES * sums[-1])]].tolist():
                if valley - low > above[-1] + 0.02 * span:
                    near = weights * (np.abs(valleys - valley) <= 0.1 * span)
                    strip = self.strip.copy()
                    strip.cycle(float(near @ peaks / near.sum()), valley)
                    above.append(valley - low)
                    rise.append(strip.closure_stress(self.range_from) - closure)
        return np.array(above), np.array(rise)

    @property
    def zone(self) -> float:
        return self.strip.d - self.strip.c


def mean_rate(first: float, last: float) -> float:
    """Growth over cycles, where the rate changes exponentially with the length from `first` to `last`."""
    if not (first and last):
        return (first + last) / 2
    change = math.log(last / first)
    return first * change / -math.expm1(-change) if change else first
