"""The bar elements: what a peak, a valley and growth do to them, and the stresses at which the tip opens and yields.

The model is Machida, Toyosada and Okamoto's. Under a remote stress S the opening is S f - g σ, with the influence
functions f and g and the bars' stresses σ. A bar in contact fills that opening, and one that yields takes it as its
new length. The bars are meshed afresh from the `ResidualStretch` at each crack length, so a step's cost doesn't grow
with the crack.
"""

import copy
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ....model.errors import AnalysisError
from .bar_mesh import WAKE_BARS, ZONE_BARS, wake_edges, zone_edges
from .contact import AT_LOWER, AT_UPPER, ELASTIC, MAX_PIVOTS, ContactSolution, solve_contact
from .influence import bar_influence, remote_influence
from .parameters import StripYieldParameters
from .residual_stretch import ResidualStretch

WAKE_NODES = 300
"""The residual stretch keeps this many nodes behind the tip. More would hold more detail, and slow every step."""
CRUSHING_TOLERANCE = 0.5
"""While the crack grows, crushing by less than this many yield strains of a bar's width is taken as meshing error."""
BLUNTINGS_KEPT = 8
"""Bars keep an edge at the latest blunting and this many before it. Each such edge distorts their grading."""
WAKE_ITERATIONS = 3
WAKE_TOLERANCE = 0.05
"""New wake is solved until its height changes by less than this fraction. That is loose, as its elasticity is small."""
BISECTIONS = 50
"""Enough to narrow an interval to rounding error."""
JUST_BESIDE = 1e-12
"""The relative distance between the two nodes that make a step in the residual stretch."""


class BarProfile(NamedTuple):
    """The opening of one face in mm, and the stress in MPa, at each bar under one load."""

    opening: np.ndarray
    stress: np.ndarray


class BarElements:
    """A crack of half length `c`, its plastic wake, and its plastic zone, which ends at `d`. It starts as a sharp cut.

    Lengths are in mm and stresses in MPa. Arrays are replaced and never changed, so that copies can share them.

    Attributes:
        edges: the bars' edges, from the crack's centre to `d`.
        x: their middles.
        tip: the index of the tip element, the first bar ahead of the crack.
        lengths: each bar's unstressed length, on one face.
        opening: the opening of one face under the last load.
        stress: each bar's stress under the last load.
        at_peak: both of those under the last peak.
    """

    lengths: np.ndarray
    _new_wake: np.ndarray
    """A mask of the bars that growth has added to the wake since the last valley."""

    def __init__(self, parameters: StripYieldParameters, c: float) -> None:
        self.parameters = parameters
        self.c = self.d = c
        self.tip = round(WAKE_BARS * parameters.refine)
        self._zone_bars = round(ZONE_BARS * parameters.refine)
        count = self.tip + 1 + self._zone_bars
        self._in_wake = np.arange(count) < self.tip
        self._lower_limit = np.full(count, -parameters.yield_stress)
        self._upper_limit = np.where(self._in_wake, 0.0, parameters.flow_stress)  # The wake carries no tension.
        self._last_states: dict[str, np.ndarray] = {}
        """The bars' states in the last solution of each problem, as the guess for the next."""
        self._bluntings: tuple[float, ...] = ()
        """The last positions at which a standing crack was blunted: the wake has a step there."""
        self._valley_c = c
        """Where the tip was at the last valley. New wake starts there."""
        self._valley_tip_length = 0.0
        """The length of the bar just behind it then."""
        self.residual_stretch = ResidualStretch(np.array([0.0, c * (1 - JUST_BESIDE), c]), np.zeros(3))
        self._remesh(c, c)
        self.opening = self.stress = np.zeros(count)
        self.at_peak = BarProfile(self.opening, self.stress)
        self._yielded_at_peak = self._new_wake

    def copy(self) -> "BarElements":
        return copy.copy(self)

    def with_parameters(self, parameters: StripYieldParameters) -> "BarElements":
        """The same stretch, cut into bars with another tip element. Their stresses await the next load."""
        bars = self.copy()
        bars.parameters = parameters
        bars._remesh(self.c, self.d)
        return bars

    def cycle(self, peak: float, valley: float, c: float = 0.0) -> None:
        """Load to `peak` and unload to `valley`: once, or all the while that the crack grows to `c`."""
        self.load(peak, c)
        self.unload(valley)

    def load(self, peak: float, c: float = 0.0) -> None:
        """Grow the crack to `c` and load it to `peak`. Growth of less than the narrowest bar waits for a later call."""
        grows = c - self.c >= self._narrowest_bar
        if not grows:
            c = self.c
            earlier = [position for position in self._bluntings[-BLUNTINGS_KEPT:] if position != c]
            self._bluntings = (*earlier, c)
        d = self.parameters.plastic_zone_end(c, peak)
        if grows or d > self.d:
            self._remesh(c, d)
        # Faces that are made under this peak are apart at it.
        self.lengths = np.where(self._new_wake, 0, self.lengths)
        gap = peak * self._f - self.lengths
        self.stress, state = self._solve("peak", self._compliance(self.lengths), gap)
        self.opening = peak * self._f - self._g @ self.stress
        self.at_peak = BarProfile(self.opening, self.stress)
        yielded_in_tension = (state == AT_UPPER) & ~self._in_wake
        self._yielded_at_peak = self._new_wake | yielded_in_tension | (state == AT_LOWER)
        self._set_lengths(self._yielded_at_peak, self._lengths_in_contact())

    def unload(self, valley: float) -> None:
        """Unload, and lay down the wake of any growth since the last valley.

        That growth stands for many cycles, and each crushed the faces just behind its own tip. So the new wake is
        taken as a straight ramp, from the length at the old tip to that of the last bar, which is crushed now.
        Solving for the two together is an implicit step, exact in steady growth however long it is.
        """
        last = self.tip - 1
        start, start_length = self._valley_c, self._valley_tip_length
        # A bar of the ramp is as long as `from_start`, plus `coupling` times the last bar's opening.
        ramp = self._new_wake[:last].nonzero()[0]
        fraction = (self.x[ramp] - start) / (self.x[last] - start)
        from_start = (1 - fraction) * start_length
        coupling = fraction / (1 - self.parameters.yield_stress / self.parameters.bar_modulus)
        gap = valley * self._f - self.lengths
        gap[ramp] = valley * self._f[ramp] - from_start

        # The ramp's own small elasticity needs its height, so a long step is solved again.
        end_length = start_length
        for _ in range(WAKE_ITERATIONS):
            lengths = self.lengths.copy()
            lengths[ramp] = from_start + fraction * end_length
            self.stress, state = self._solve_with_ramp(valley, self._compliance(lengths), gap, ramp, coupling)
            self.opening = valley * self._f - self._g @ self.stress
            lengths = self._lengths_in_contact()
            if not len(ramp) or abs(lengths[last] - end_length) <= WAKE_TOLERANCE * abs(end_length):
                break
            end_length = lengths[last]

        self._valley_c = self.c
        self._valley_tip_length = float(lengths[last])
        lengths[ramp] = np.minimum(lengths[ramp], from_start + coupling * self.opening[last])
        self._set_lengths(self._new_wake | (state == AT_LOWER), np.minimum(lengths, self.lengths))
        if self._new_wake[last]:
            ramp_start = np.array([start * (1 + JUST_BESIDE)])
            stretch = self.residual_stretch.with_nodes(ramp_start, np.array([start_length]))
            self.residual_stretch = stretch.coarsened(self.c, round(WAKE_NODES * self.parameters.refine))
        self._new_wake = np.zeros_like(self._new_wake)

    def closure_stress(self, kind: str) -> float:
        """The remote stress at which reloading frees the tip element of stress ("opening") or yields it ("consuming").

        The tip element's own equation gives the remote stress, which is eliminated from the others.
        """
        tip = self.tip
        compliance = self._compliance(self.lengths)
        # The remote stress is `from_length + per_bar_stress @ stress`.
        from_length = self.lengths[tip] / self._f[tip]
        per_bar_stress = compliance[tip] / self._f[tip]
        compliance -= self._f[:, None] * per_bar_stress
        gap = from_length * self._f - self.lengths
        # The tip element's row now prescribes its stress.
        compliance[tip] = 0
        compliance[tip, tip] = 1
        gap[tip] = self.parameters.flow_stress if kind == "consuming" else 0
        stress = self._solve(kind, compliance, gap).stress
        return float(from_length + per_bar_stress @ stress)

    def _solve_with_ramp(
        self, valley: float, compliance: np.ndarray, gap: np.ndarray, ramp: np.ndarray, ramp_coupling: np.ndarray
    ) -> ContactSolution:
        """The bars of `ramp` are longer than `gap` allows for, by `ramp_coupling` times the last wake bar's opening."""
        last = self.tip - 1
        coupling = np.zeros(len(gap))
        coupling[ramp] = ramp_coupling
        free_opening = valley * self._f[last]
        coupled_compliance = compliance - coupling[:, None] * self._g[last]
        with suppress(AnalysisError):
            return self._solve("valley", coupled_compliance, gap - coupling * free_opening, max_pivots=2 * len(gap))
        # Pivoting is only sure to end without the coupling, so bisect for the opening.
        low = -self.d * self.parameters.yield_stress / self.parameters.E
        high = self.lengths[last]
        for _ in range(BISECTIONS):
            assumed_opening = (low + high) / 2
            solution = self._solve("valley", compliance, gap - coupling * assumed_opening)
            if free_opening - self._g[last] @ solution.stress > assumed_opening:
                low = assumed_opening
            else:
                high = assumed_opening
        return solution

    def _solve(
        self, problem: str, compliance: np.ndarray, gap: np.ndarray, max_pivots: int = MAX_PIVOTS
    ) -> ContactSolution:
        """Solve for contact, starting from the last solution of the same `problem`, or else from an open crack."""
        guess = self._last_states.get(problem)
        if guess is None:
            guess = np.where(self._in_wake, AT_UPPER, ELASTIC)
        solution = solve_contact(compliance, gap, self._lower_limit, self._upper_limit, guess, max_pivots)
        self._last_states = {**self._last_states, problem: solution.state}
        return solution

    def _compliance(self, lengths: np.ndarray) -> np.ndarray:
        """The plate's compliance, plus the bars' own on the diagonal. A bar whose length is negative has none."""
        compliance = self._g.copy()
        compliance.flat[:: len(self.x) + 1] += np.maximum(lengths, 0) / self.parameters.bar_modulus
        return compliance

    def _lengths_in_contact(self) -> np.ndarray:
        """The unstressed lengths with which the bars would just fill the opening, at their present stresses."""
        return self.opening / (1 + self.stress / self.parameters.bar_modulus)

    def _remesh(self, c: float, d: float) -> None:
        """Make new bars for a crack of half length `c`, and a plastic zone that reaches at least to `d`."""
        parameters = self.parameters
        self.c = c
        self.d = max(d, self.d, c + 2 * parameters.tip_element)
        wake = wake_edges(c, parameters.tip_element, self.tip)
        self._narrowest_bar = c - wake[-2]
        # Where the wake has a step, the nearest edge is moved onto it.
        for position in (*self._bluntings, self._valley_c):
            nearest = np.abs(wake - position).argmin()
            if 0 < nearest < self.tip:
                wake[nearest] = position
        self.edges = np.concatenate((wake, zone_edges(c, self.d, parameters.tip_element, self._zone_bars)))
        self.edges[0], self.edges[-1] = 0, self.d  # Exactly, whatever the rounding.
        self.x = (self.edges[1:] + self.edges[:-1]) / 2
        inverse_modulus = (1 - parameters.eta**2) / parameters.E
        self._f = inverse_modulus * remote_influence(self.x, self.d, parameters.width)
        self._g = inverse_modulus * bar_influence(self.x, self.edges, self.d, parameters.width)
        self._new_wake = self._in_wake & (self.x > self._valley_c)
        self.lengths = self.residual_stretch.at(self.x)

    def _set_lengths(self, yielded: np.ndarray, lengths: np.ndarray) -> None:
        """Give the bars that yielded their new lengths, and store those in the residual stretch."""
        old_lengths = self.lengths
        self.lengths = np.where(yielded, lengths, old_lengths)
        if self._new_wake.any():
            # Bars that an earlier load left on the point of crushing would be worn down by the error of each new mesh.
            widths = self.edges[1:] - self.edges[:-1]
            tolerance = CRUSHING_TOLERANCE * widths * self.parameters.yield_stress / self.parameters.E
            clearly_crushed = self.lengths < old_lengths - tolerance
            yielded = yielded & (self._yielded_at_peak | clearly_crushed)
        # Two more nodes past the yielded bars keep the curve beyond them as it was.
        stored = yielded.copy()
        for shift in (1, 2):
            stored[self.tip + shift :] |= yielded[self.tip : -shift]
        stored_lengths = np.where(yielded, self.lengths, old_lengths)[stored]
        new_nodes = np.append(self.x[stored], self.d)
        new_lengths = np.append(stored_lengths, 0)
        self.residual_stretch = self._surviving_stretch(yielded).with_nodes(new_nodes, new_lengths)

    def _surviving_stretch(self, yielded: np.ndarray) -> ResidualStretch:
        """The residual stretch less its end node, and less the nodes that the `yielded` bars' new lengths replace."""
        nodes, lengths = self.residual_stretch.nodes, self.residual_stretch.lengths
        bar_of_node = self.edges[1:-1].searchsorted(nodes)
        in_yielded_bar = yielded[bar_of_node]
        # Old wake is finer than its bars, so its nodes are cut down to the opening and not replaced.
        old_wake = self._in_wake & ~self._new_wake
        crushed = in_yielded_bar & old_wake[bar_of_node]
        if crushed.any():
            yield_strain = self.parameters.yield_stress / self.parameters.bar_modulus
            crushed_lengths = np.interp(nodes, self.x, self.opening) / (1 - yield_strain)
            lengths = np.where(crushed, np.minimum(lengths, crushed_lengths), lengths)
        kept = (crushed | ~in_yielded_bar) & (nodes < nodes[-1])
        return ResidualStretch(nodes[kept], lengths[kept])
