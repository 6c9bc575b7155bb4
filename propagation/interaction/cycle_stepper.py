"""A repeating history, cycle by cycle, with Wheeler's or Willenborg's retardation or none."""

import math
from typing import Any

import numpy as np

from ..laws.equations import SAMPLED, TINY
from ..life.checks import sample_cycles
from ..life.cycle_growth import PATCH
from ..life.fatigue_crack import ARREST, FatigueCrack
from ..sources.source import Advance, Patch
from . import cycle_loop
from .cycle_loop import BROKEN, COUNTED, NONE, STILL, WHEELER, WILLENBORG

LEAP = 20_000
"""A patch that takes the loop more turns than this, and holds over a dozen passes, is crossed in one leap."""
WINDOW = 20_000
LONG = 10_000
"""A pass of more cycles than this is costly, so once it repeats within a patch the patches are made longer."""
STOPS = {BROKEN: ("fracture", "A cycle broke the part at a = {a:.5g} mm."), STILL: ("arrest", ARREST)}
UNBREAKABLE = (math.inf, -math.inf, math.inf)


class CycleStepper:
    """A `source.Stepper`. The zones' boundaries are the crack's; the place in the pass is kept here."""

    def __init__(self, crack: FatigueCrack) -> None:
        self.crack, self.place, self.patch_size = crack, 0, PATCH
        cycles = crack.fatigue.cycles
        self.loads = cycles.peak, cycles.valley, np.cumsum(cycles.counts.astype(np.int64))
        self.size = int(self.loads[2][-1])
        self.laws = np.array([law.packed for law in crack.laws])
        model = crack.fatigue.interaction
        kind = NONE if model is None else WHEELER if model.model == "wheeler" else WILLENBORG
        constant = (model.p or model.shutoff) if model else None
        self.model = kind, crack.part.material.yield_stress or 1.0, constant or 0.0, crack.laws[0].lowest

    def advance(self, patch: Patch) -> Advance:
        lines, breaking = _lines(patch), (patch.highest, patch.lowest, self.crack.toughness)
        grown, ahead = np.zeros(len(lines)), self.crack.boundaries - patch.lengths
        # After one pass the zones are those of the repeating history, so the second pass's growth is typical.
        cycles, status = self._apply(self.size, lines, breaking, grown, ahead)
        if status == COUNTED:
            before = grown.copy()
            more, status = self._apply(self.size, lines, breaking, grown, ahead)
            cycles += more
        self.patch_size = 3 * PATCH if status == COUNTED and len(self.loads[0]) > LONG else PATCH
        if status == COUNTED:
            enough = max(12, LEAP // len(self.loads[0]))
            if passes := self._leap(lines, grown, ahead, grown - before, enough):
                return self._reached(patch, grown, ahead, cycles + passes * self.size)
            more, status = self._apply(min(2 * enough * self.size, 2**62), lines, breaking, grown, ahead)
            cycles += more
        return self._reached(patch, grown, ahead, cycles, *STOPS.get(status, ()))

    def overload(self, patch: Patch, peak: float, valley: float) -> Advance:
        grown, ahead = np.zeros(len(patch.lengths)), self.crack.boundaries - patch.lengths
        cycle = np.array([peak]), np.array([valley]), np.ones(1, np.int64)
        cycle_loop.apply_cycles(cycle, 0, 1, self.laws, self.model, _lines(patch), UNBREAKABLE, grown, ahead)
        return self._reached(patch, grown, ahead, 1)

    def report(self, patch: Patch) -> dict[str, Any]:
        """The rates are the means over a pass or, if it is a long one, over the cycles just ahead."""
        if self.crack.laws[0].kind == SAMPLED:
            self._check_samples(patch)
        frozen, start = _lines(patch), np.zeros(len(patch.lengths))
        frozen[:, 4:] = 0
        for count in (min(self.size, WINDOW), self.size):
            rates, _ = self._trial(frozen, start, self.crack.boundaries - patch.lengths, count)
            if rates.any():
                break
        return {"rates": rates}

    def _apply(self, count: int, lines: np.ndarray, *rest: Any) -> tuple[int, int]:
        done, status = cycle_loop.apply_cycles(self.loads, self.place, count, self.laws, self.model, lines, *rest)
        self.place = (self.place + done) % self.size
        return done, status

    def _trial(self, lines: np.ndarray, grown: np.ndarray, ahead: np.ndarray, count: int) -> tuple[np.ndarray, ...]:
        """The mean rates of `count` cycles after some more growth, and how far ahead any zones that they make end.

        With retardation a whole pass is applied twice, and the second counts. Nothing is changed.
        """
        n = len(grown)
        # Start from zero, or rounding would swallow the growth of a crack that barely moves.
        lines, old = lines.copy(), ahead - grown
        lines[:, 0] += grown
        lines[:, 1] = 0.1 * lines[:, 0]
        lines[:, 2:4] += lines[:, 4:].reshape(n, 2, n) @ grown
        grown, ahead = np.zeros(n), old.copy()
        arguments = self.loads, self.place, count, self.laws, self.model, lines, UNBREAKABLE, grown, ahead
        before, (done, status) = grown.copy(), cycle_loop.apply_cycles(*arguments)
        if count == self.size and status == COUNTED and self.model[0] != NONE:
            before, (done, status) = grown.copy(), cycle_loop.apply_cycles(*arguments)
        return (grown - before) / max(done, 1), np.where(ahead > old, ahead - grown, -math.inf)

    def _leap(self, lines: np.ndarray, grown: np.ndarray, ahead: np.ndarray, first: np.ndarray, enough: int) -> float:
        """Leap as many passes as keep the growth a pass nearly the same, and linear in the length. 0 if too few."""
        change = 0.01 if self.patch_size == PATCH else 0.05
        passes = np.floor((1 - change) * ((lines[:, 1] - grown) / np.maximum(first, TINY**2)).min())
        while passes >= enough:
            rates, renewed = self._trial(
                lines, grown + (passes - 1 - (self.model[0] != NONE)) * first, ahead, self.size
            )
            last = rates * self.size
            if np.abs(last - first).sum() <= change * first.sum() or (passes * first < 1e-7 * lines[:, 0]).all():
                # The length runs ahead of the count of passes as the growth quickens.
                quickening = np.clip(last.sum() / first.sum() - 1, -change, change)
                grown += passes * first + (passes + 1) / 2 * (last - first) * (1 + quickening / 3)
                np.maximum(ahead, grown + renewed, out=ahead)
                return float(passes)
            passes //= 2
        return 0.0

    def _reached(self, patch: Patch, grown: np.ndarray, ahead: np.ndarray, cycles: float, *end: Any) -> Advance:
        self.crack.boundaries = patch.lengths + ahead
        return Advance(patch.lengths + grown, cycles, *end)

    def _check_samples(self, patch: Patch) -> None:
        """The loop interpolates a table or the user's law between samples: compare it with the law itself."""
        highs, lows, counts = sample_cycles(self.crack, patch.k, patch.steady)
        for point, (k_max, k_min) in enumerate(zip(highs, lows)):
            exact = self.crack.laws[point](k_max, k_min) @ counts
            if abs(cycle_loop.rates(self.laws, point, k_max, k_min, 1.0) @ counts - exact) > 0.01 * exact:
                message = (
                    f"At a = {self.crack.a:.4g} mm the law changes too sharply for the cycle loop, whose rate is over "
                    "1 % off. Give a threshold as fatigue.threshold, not as a jump in the law."
                )
                self.crack.log.warn(message, "sampled law")


def _lines(patch: Patch) -> np.ndarray:
    allowed = patch.limits - patch.lengths
    return np.column_stack([patch.lengths, allowed, patch.k, patch.steady, patch.k_slope, patch.steady_slope])
