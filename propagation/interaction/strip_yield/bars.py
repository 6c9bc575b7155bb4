"""The strip of bars: what a peak, a valley and growth do to it, and the stresses at which its tip opens and yields.

The model is Machida, Toyosada and Okamoto's. The bars are cut afresh from the `Stretch` at each crack length, graded
towards the tip and always as many, so a step's cost doesn't grow with the crack.
"""

import copy
import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....model.errors import AnalysisError
from ....model.units import ROOT_MM
from .plate import bar_influence, bar_stresses, remote_influence, strip_end
from .stretch import Stretch

WAKE_BARS = 40
ZONE_BARS = 40
WAKE_NODES = 300
"""The polyline behind the tip is merged down to this many nodes."""
WAKE_GRADING = 0.1
"""Bars behind the tip are as wide as their distance from it plus this many tip elements, times a constant."""
NOISE = 0.5
"""While the crack grows, crushing by less than this many yield strains of a bar's width is not kept."""


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """What stays the same as the crack grows, in mm and MPa. `eta` is 0 in plane stress and ν in plane strain."""

    E: float
    yield_stress: float
    eta: float = 0.0
    constraint: float = 1.0
    width: float = math.inf
    tip_element: float = 0.005
    refine: float = 1.0

    @property
    def flow_stress(self) -> float:
        """Bars ahead of the tip yield in tension at this stress. In compression all yield at `yield_stress`."""
        return self.constraint * self.yield_stress

    def strip_end(self, c: float, stress: float) -> float:
        return strip_end(c, stress / self.flow_stress, self.width)

    def k_per_stress(self, c: Any) -> Any:
        """K of the centre crack under 1 MPa, in MPa√m, with the secant factor that the influence functions imply."""
        return ROOT_MM * np.sqrt(math.pi * c / np.cos(math.pi * c / self.width))


def _graded(offset: float, even: float, length: float, bars: int) -> np.ndarray:
    """Edges from 0 to `length`. Widths are in proportion to the distance plus `offset`, and level off past `even`."""
    span = math.log1p(even / offset * math.expm1(length / even))
    return even * np.log1p(offset / even * np.expm1(np.arange(bars + 1) * (span / bars)))


class Strip:
    """A crack of half length `c`, its wake, and its plastic zone, which ends at `d`. It starts as a sharp cut.

    Bars lie between `edges`, with their middles at `x`; `tip` is the index of the first one ahead of the crack.
    `lengths`, `stress` and `opening` (of one face) are those under the last load. Stresses are in MPa.
    """

    lengths: np.ndarray
    _fresh: np.ndarray
    """The bars that growth has added to the wake since the last valley."""

    def __init__(self, sheet: Sheet, c: float) -> None:
        self.sheet, self.c, self.d = sheet, c, c
        self.tip, self._ahead = round(WAKE_BARS * sheet.refine), round(ZONE_BARS * sheet.refine)
        self.stretch = Stretch(np.array([0.0, c * (1 - 1e-12), c]), np.zeros(3))
        self._in_wake = np.arange(self.tip + 1 + self._ahead) < self.tip
        self._low = np.full(len(self._in_wake), -sheet.yield_stress)
        self._high = np.where(self._in_wake, 0.0, sheet.flow_stress)
        self._guesses: dict[str, np.ndarray] = {}
        self._steps: tuple[float, ...] = ()
        """The last places at which a standing crack was blunted: the wake has a step there."""
        self._root = (c, 0.0)
        """The tip's place and its opening at the last valley: where the next piece of wake starts."""
        self._cut(c, c)
        self.opening = self.stress = np.zeros(len(self.x))
        self.at_peak = self.opening, self.stress
        self._stretched = self._fresh

    def copy(self) -> "Strip":
        """Arrays are replaced, never changed, so a copy can share them."""
        return copy.copy(self)

    def cycle(self, peak: float, valley: float, c: float = 0.0) -> None:
        """Load to `peak` and unload to `valley`: once, or all the while that the crack grows to `c`."""
        self.load(peak, c)
        self.unload(valley)

    def load(self, peak: float, c: float = 0.0) -> None:
        """Growth that is less than the narrowest bar waits for a later call."""
        grows = c - self.c >= self._narrowest
        if not grows:
            c = self.c
            self._steps = (*(step for step in self._steps[-8:] if step != c), c)
        d = self.sheet.strip_end(c, peak)
        if grows or d > self.d:
            self._cut(c, d)
        # Faces that are made under this peak are apart at it.
        self.lengths = np.where(self._fresh, 0, self.lengths)
        self.stress, state = self._solve("peak", self._compliance(self.lengths), peak * self._f - self.lengths)
        self.opening = peak * self._f - self._g @ self.stress
        self.at_peak = self.opening, self.stress
        yielded = self._fresh | (state < 0) | ((state > 0) & ~self._in_wake)
        self._stretched = yielded
        self._yield(yielded, self.opening / (1 + self.stress / self.sheet.E))

    def unload(self, valley: float) -> None:
        """Unload, and lay down the wake of any growth since the last valley.

        That growth stands for many cycles, and each crushed the faces just behind its own tip. So the new wake is
        taken as a straight line, from the opening at the old tip to that of the last bar, which is crushed now.
        Solving for the two together is an implicit step, exact in steady growth however long it is.
        """
        E, last, (start, first) = self.sheet.E, self.tip - 1, self._root
        line = self._fresh[:last].nonzero()[0]
        share = (self.x[line] - start) / (self.x[last] - start)
        of_old, of_last = (1 - share) * first, share / (1 - self.sheet.yield_stress / E)
        gap = valley * self._f - self.lengths
        gap[line] = valley * self._f[line] - of_old
        guess = first
        for _ in range(3):  # The line's own small elasticity needs its height, so a long step is solved again.
            lengths = self.lengths.copy()
            lengths[line] = of_old + share * guess
            self.stress, state = self._solve_tied(valley, self._compliance(lengths), gap, line, of_last)
            self.opening = valley * self._f - self._g @ self.stress
            lengths = self.opening / (1 + self.stress / E)
            if not len(line) or abs(lengths[last] - guess) <= 0.05 * abs(guess):
                break
            guess = lengths[last]
        self._root = (self.c, float(lengths[last]))
        lengths[line] = np.minimum(lengths[line], of_old + of_last * self.opening[last])
        self._yield(self._fresh | (state < 0), np.minimum(lengths, self.lengths))
        if self._fresh[last]:
            self.stretch = self.stretch.updated(slice(None), np.array([start * (1 + 1e-12)]), np.array([first]))
            self.stretch = self.stretch.merged(self.c, round(WAKE_NODES * self.sheet.refine))
        self._fresh = np.zeros_like(self._fresh)

    def _solve_tied(
        self, valley: float, compliance: np.ndarray, gap: np.ndarray, line: np.ndarray, of_last: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The bars of `line` are longer than `gap` allows for, by `of_last` times the last wake bar's opening."""
        last, tie = self.tip - 1, np.zeros(len(gap))
        tie[line] = of_last
        unloaded = valley * self._f[last]
        with suppress(AnalysisError):
            return self._solve(
                "valley", compliance - tie[:, None] * self._g[last], gap - tie * unloaded, pivots=2 * len(gap)
            )
        # Pivoting is only sure to end without the tie, so bisect for the opening.
        low, high = -self.d * self.sheet.yield_stress / self.sheet.E, self.lengths[last]
        for _ in range(50):
            middle = (low + high) / 2
            stress, state = self._solve("valley", compliance, gap - tie * middle)
            low, high = (middle, high) if unloaded - self._g[last] @ stress > middle else (low, middle)
        return stress, state

    def closure_stress(self, name: str) -> float:
        """The remote stress at which reloading frees the tip bar of stress ("opening") or yields it ("consuming").

        The tip bar's own equation gives the remote stress, which is eliminated from the others.
        """
        m, compliance = self.tip, self._compliance(self.lengths)
        per_bar, alone = compliance[m] / self._f[m], self.lengths[m] / self._f[m]
        compliance -= self._f[:, None] * per_bar
        gap = alone * self._f - self.lengths
        compliance[m], gap[m] = 0, self.sheet.flow_stress if name == "consuming" else 0
        compliance[m, m] = 1
        return float(alone + per_bar @ self._solve(name, compliance, gap)[0])

    def _compliance(self, lengths: np.ndarray) -> np.ndarray:
        """The plate's and the bars' own. A bar that is crushed past nothing has none."""
        compliance = self._g.copy()
        compliance.flat[:: len(self.x) + 1] += np.maximum(lengths, 0) / self.sheet.E
        return compliance

    def _solve(
        self, name: str, compliance: np.ndarray, gap: np.ndarray, pivots: int = 5000
    ) -> tuple[np.ndarray, np.ndarray]:
        guess = self._guesses[name] if name in self._guesses else self._in_wake.astype(int)
        stress, state = bar_stresses(compliance, gap, self._low, self._high, guess, pivots)
        self._guesses = {**self._guesses, name: state}
        return stress, state

    def _cut(self, c: float, d: float) -> None:
        sheet, w = self.sheet, self.sheet.tip_element
        self.c, self.d = c, max(d, self.d, c + 2 * w)
        wake = c - _graded(WAKE_GRADING * w, c, c, self.tip)[::-1]
        self._narrowest = c - wake[-2]
        for step in (*self._steps, self._root[0]):
            nearest = np.abs(wake - step).argmin()
            if 0 < nearest < self.tip:
                wake[nearest] = step
        rest = self.d - c - w
        self.edges = np.concatenate((wake, c + w + _graded(w, rest / 6, rest, self._ahead)))
        self.edges[0], self.edges[-1] = 0, self.d
        self.x = (self.edges[1:] + self.edges[:-1]) / 2
        flexibility = (1 - sheet.eta**2) / sheet.E
        self._f = flexibility * remote_influence(self.x, self.d, sheet.width)
        self._g = flexibility * bar_influence(self.x, self.edges, self.d, sheet.width)
        self._fresh = self._in_wake & (self.x > self._root[0])
        self.lengths = self.stretch.at(self.x)

    def _yield(self, yielded: np.ndarray, lengths: np.ndarray) -> None:
        """Give the bars that yielded their new lengths, and store those in the stretch."""
        sheet, nodes, old = self.sheet, self.stretch.nodes, self.stretch.lengths
        before, self.lengths = self.lengths, np.where(yielded, lengths, self.lengths)
        if self._fresh.any():
            # Bars that an earlier load left on the point of crushing would be worn down by the error of each new cut.
            noise = NOISE * (self.edges[1:] - self.edges[:-1]) * sheet.yield_stress / sheet.E
            yielded = yielded & (self._stretched | (self.lengths < before - noise))
        bar = self.edges[1:-1].searchsorted(nodes)
        inside = yielded[bar]
        # Old wake is finer than its bars, so its nodes are shaved and not replaced.
        shaved = inside & (self._in_wake & ~self._fresh)[bar]
        if shaved.any():
            gap = np.interp(nodes, self.x, self.opening) / (1 - sheet.yield_stress / sheet.E)
            old = np.where(shaved, np.minimum(old, gap), old)
        kept = (shaved | ~inside) & (nodes < nodes[-1])
        # Two more nodes past the yielded bars keep the curve beyond them as it was.
        stored = yielded.copy()
        for shift in (1, 2):
            stored[self.tip + shift :] |= yielded[self.tip : -shift]
        new = np.append(self.x[stored], self.d), np.append(np.where(yielded, self.lengths, before)[stored], 0)
        self.stretch = Stretch(nodes, old).updated(kept, *new)
