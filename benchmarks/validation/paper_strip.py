"""Machida, Toyosada and Okamoto's calculation, step by step as their text has it, with what it leaves out as choices.

It shares only the influence functions and the contact solver with the product. Its sheet is infinitely wide, no bar is
narrower than the tip element, and the crack is extended under the peak by a finite increment.
"""

import copy
import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from crackfront.model.units import ROOT_MM
from crackfront.propagation.interaction.strip_yield.contact import AT_LOWER, AT_UPPER, MAX_PIVOTS, solve_contact
from crackfront.propagation.interaction.strip_yield.influence import bar_influence, plastic_zone_end, remote_influence

E, YIELD, TIP = 206000.0, 304.0, 0.005


@dataclass(frozen=True)
class Choices:
    """What the text leaves open."""

    increment: float = 0.02
    """The extension, over the plastic zone of the present peak. It is at least one tip element."""
    bars: int = 25
    """In the wake, and again in the plastic zone. The text's 25 may be for each or for both."""
    merges_to_longest: bool = False
    """Two wake bars that are merged take the longer one's length, and not their mean."""
    follows_rate: bool = False
    """An increment stands for a fixed number of cycles, so it goes as the cube of the effective range."""


def graded(length, bars):
    """Edges from 0 to `length`: one tip element, and then up to so many bars that widen in a geometric series."""
    bars = min(bars, int(math.log2(length / TIP) * 4), int(length / TIP) - 1)
    if bars < 1:
        return np.array([0, length])
    low, high = 1.0, length / TIP
    for _ in range(25):
        ratio = math.sqrt(low * high)
        total = TIP * (ratio ** (bars + 1) - 1) / (ratio - 1)
        low, high = (ratio, high) if total < length else (low, ratio)
    return np.r_[0, (TIP * ratio ** np.arange(bars)).cumsum(), length]


class PaperStrip:
    """Bars of unstressed `lengths` between `edges`. The one at index `tip` is just ahead of the crack."""

    def __init__(self, c, choices):
        self.choices = choices
        self.edges, self.lengths, self.tip = np.array([0, c, c + 2 * TIP]), np.zeros(2), 1

    @property
    def c(self):
        return self.edges[self.tip]

    def increment(self, peak):
        return self.choices.increment * (plastic_zone_end(self.c, peak / YIELD) - self.c)

    def step(self, peak, valley, increment):
        """Load, extend, unload, and return the consuming stress."""
        self._remesh(self.c, peak)
        self._apply(peak)
        if increment:
            self._remesh(self.c + max(increment, TIP), peak)
            self._apply(peak)
        self._apply(valley)
        return self._consuming_stress()

    def _remesh(self, c, peak):
        """The wake's bars stay with the material, and those of the plastic zone (Eq. 5) are cut afresh."""
        tip, bars = self.tip, self.choices.bars
        d = max(plastic_zone_end(c, peak / YIELD), self.edges[-1], c + 2 * TIP)
        new_wake = c - graded(c - self.c, 3)[-2::-1] if c > self.c else []
        edges = np.r_[self.edges[: tip + 1], new_wake, c + graded(d - c, bars)[1:]]
        old_middles = np.r_[(self.edges[tip:-1] + self.edges[tip + 1 :]) / 2, self.edges[-1]]
        ahead = np.interp((edges[tip:-1] + edges[tip + 1 :]) / 2, old_middles, np.r_[self.lengths[tip:], 0])
        self.edges, self.lengths, self.tip = edges, np.r_[self.lengths[:tip], ahead], tip + len(new_wake)
        while self.tip > bars:
            self._merge()
        x = (self.edges[1:] + self.edges[:-1]) / 2
        self._f, self._g = remote_influence(x, d) / E, bar_influence(x, self.edges, d) / E

    def _merge(self):
        """The two wake bars that are narrowest for their distance from the tip, as Newman (1981) does."""
        wake = self.edges[: self.tip + 1]
        first = int(((wake[2:] - wake[:-2]) / (self.c - wake[2:] + TIP)).argmin())
        pair, widths = self.lengths[first : first + 2], np.diff(wake[first : first + 3])
        self.lengths[first] = pair.max() if self.choices.merges_to_longest else np.average(pair, weights=widths)
        self.edges, self.lengths = np.delete(self.edges, first + 1), np.delete(self.lengths, first + 1)
        self.tip -= 1

    def _solve(self, compliance, gap):
        """Eqs. 10 to 13."""
        upper = np.where(np.arange(len(gap)) < self.tip, 0, YIELD)
        guess = np.where(upper, 0, AT_UPPER)
        return solve_contact(compliance, gap, np.full(len(gap), -YIELD), upper, guess, MAX_PIVOTS)

    def _compliance(self):
        return self._g + np.diag(np.maximum(self.lengths, 0) / E)

    def _apply(self, remote):
        """Bars that yield take their lengths from the opening (Eq. 7)."""
        stress, state = self._solve(self._compliance(), remote * self._f - self.lengths)
        opening = remote * self._f - self._g @ stress
        yields = (state == AT_LOWER) | ((state == AT_UPPER) & (stress > 0))
        self.lengths = np.where(yields, opening / (1 + stress / E), self.lengths)

    def _consuming_stress(self):
        """Eq. 15, with the remote stress eliminated by the tip element's own equation."""
        tip, compliance = self.tip, self._compliance()
        from_length, per_stress = self.lengths[tip] / self._f[tip], compliance[tip] / self._f[tip]
        compliance -= np.outer(self._f, per_stress)
        gap = from_length * self._f - self.lengths
        compliance[tip], gap[tip] = np.arange(len(gap)) == tip, YIELD
        return from_length + per_stress @ self._solve(compliance, gap).stress


def rates_after_spikes(choices, peak, valley, spikes, first=15.0, at=18.0, last=20.0):
    """For each spike's valley: the growth since it, and the cube of the effective range over that with no spike."""
    strip = PaperStrip(first, choices)
    while strip.c < at:
        steady = peak - strip.step(peak, valley, strip.increment(peak))

    def ranges_after(spike):
        spiked = copy.deepcopy(strip)
        spiked.step(peak, spike, 0)
        rows, speed = [], 1.0
        while spiked.c < last:
            effective = peak - spiked.step(peak, valley, speed * spiked.increment(peak))
            speed = (effective / steady) ** 3 if choices.follows_rate else 1.0
            rows.append((spiked.c - strip.c, effective))
        return np.array(rows).T

    plain = ranges_after(valley)
    return [(grown, (ranges / np.interp(grown, *plain)) ** 3) for grown, ranges in map(ranges_after, spikes)]


def threshold(choices, delta_K=10.0, a=10.0, drop=0.05, gradient=-0.08):
    """The level of a step-down test at R = 0, in MPa√m, on which the consuming stress reaches the peak."""
    strip = PaperStrip(a - 2, choices)
    for level in count():
        end = a + level * math.log1p(-drop) / gradient
        K = delta_K * (1 - drop) ** level
        while strip.c < end:
            peak = K / (ROOT_MM * math.sqrt(math.pi * strip.c))
            if strip.step(peak, 0, strip.increment(peak)) >= peak:
                return K
