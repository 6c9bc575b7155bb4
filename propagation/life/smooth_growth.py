"""Constant amplitude, where cycles are a smooth function of size: quadrature for a crack with one size."""

import math
from collections.abc import Callable, Generator

import numpy as np

from ...model.errors import AnalysisError, InputError
from ...model.settings import MAX_STEPS
from ..laws.equations import TINY
from ..sources.source import End
from .fatigue_crack import SPACING, TOO_FINE, FatigueCrack

Run = Generator[None, None, End | None]
"""Moves the crack, yields where a step is to be kept, and returns an end, or None to be called again."""

# The four-point Gauss-Lobatto rule and its seven-point Kronrod extension, on 0 to 1 (Gander and Gautschi 2000).
NODES = 0.5 + 0.5 * np.array([-1, -math.sqrt(2 / 3), -math.sqrt(1 / 5), 0, math.sqrt(1 / 5), math.sqrt(2 / 3), 1])
KRONROD = np.array([77, 432, 625, 672, 625, 432, 77]) / 2940
ERROR = KRONROD - np.array([1, 0, 5, 0, 5, 0, 1]) / 12
PANELS = np.linspace(0, 1, 17)
SECTIONS = np.linspace(0, 1, 129)
TOLERANCE = 1e-8


def locate(
    ends_at: Callable[[np.ndarray], list[End]], t: np.ndarray, ends: list[End], scale: float
) -> tuple[float, End] | None:
    """The first of `ends`, which were found at the rising `t`, and where it is met, to about 1e-8 of `scale`."""
    while True:
        margins = np.array([end.margin for end in ends])
        met = ~(margins > 0)
        index = int(met.any(axis=0).argmax())
        rows = np.flatnonzero(met[:, index]).tolist()
        if not rows:
            return None
        low, high, first = float(t[index - 1]), float(t[index]), ends[rows[0]]
        jumps = all(ends[row].stop in ("arrest", "failed") for row in rows)
        if index == 0 or (not jumps and not margins[rows, index].any()):
            return high, first
        if high - low < (1e-10 if jumps else 3e-4) * scale:
            if jumps:
                return low, first
            pairs = {row: margins[row, index - 1 : index + 1].tolist() for row in rows}
            shares = {row: p / (p - q) if math.isfinite(p - q) else 1.0 for row, (p, q) in pairs.items()}
            row = min((row for row in rows if ends[row].stop not in ("arrest", "failed")), key=shares.__getitem__)
            return low + shares[row] * (high - low), ends[row]
        t = low + (high - low) * SECTIONS
        t[-1] = high
        ends = ends_at(t)


def integrate(crack: FatigueCrack) -> Run:
    """N = ∫ da / (da/dN) up to the next end, for a crack with one size."""
    start, first_cycles, shift = float(crack.lengths[0]), crack.cycles, float(crack.state[0] - crack.lengths[0])

    def look(x: np.ndarray) -> tuple[np.ndarray, list[End]]:
        rates, ends = crack.look(x[None] + shift, x[None])
        return rates[0], ends

    top, end, marks = _horizon(crack), None, np.empty(0)
    while True:
        edges = start * (top / start) ** PANELS
        edges[-1] = top
        edges = np.union1d(edges, marks) if len(marks) else edges
        x = _nodes(edges[:-1], edges[1:])
        rates, ends = look(x.ravel())
        if end is not None:
            ends = [each._replace(margin=each.margin[:-1]) for each in ends]
        found = locate(lambda x: look(x)[1], x.ravel(), ends, top)
        if found:
            (reach, end), before = found, top
            top = reach
            if top <= start * (1 + 1e-12):
                return end
            if top < before:
                marks = _marks(crack, top)
                continue
        if not len(marks) and len(marks := _marks(crack, top)):
            continue
        cycles, stuck = _refine(lambda x: look(x)[0], x, rates.reshape(x.shape))
        if not stuck:
            break
        top, end, marks = stuck, None, marks[marks < stuck]
    totals = first_cycles + np.cumsum(cycles)
    for size in [*marks.tolist(), top]:
        crack.state, crack.lengths = np.array([size + shift]), np.array([size])
        crack.cycles = float(totals[np.searchsorted(edges, size) - 1])
        if size >= crack.due[0] * (1 - 1e-12):
            crack.count_step()
        if size < top:
            yield
    return end


def _horizon(crack: FatigueCrack) -> float:
    """A length by which the next end has probably been met."""
    start, growth, a = float(crack.lengths[0]), crack.growth, crack.a
    sizes = [growth.final_a or math.inf, *(overload.at_a for overload in crack.overloads[:1])]
    ligament = float(crack.source.ligaments(crack.state[:, None])[0, 0])
    top = max(min(start + ligament, min(sizes) + (start - a), 1e4 * start), 1.001 * start)
    if top > 1e12:
        raise AnalysisError("The crack grows without end: give growth.final_a.")
    if crack.spaced and growth.max_steps:
        left, due = growth.max_steps - crack.steps - 1, float(crack.due[0])
        ratio = 1 + SPACING / growth.refine
        top = min(top, due + left * growth.increment if growth.increment else due * ratio ** min(left, 4000))
    return top


def _marks(crack: FatigueCrack, top: float) -> np.ndarray:
    """The lengths below `top` at which steps are kept: the regular ones, and more inside an overload's zone."""
    if not crack.spaced:
        return np.empty(0)
    if top - crack.lengths[0] > MAX_STEPS * (crack.growth.increment or math.inf):
        raise InputError("growth.increment", TOO_FINE)
    marks, mark = [], crack.due
    while mark[0] < top * (1 - 1e-9):
        marks.append(mark[0])
        mark = crack.next_mark(mark)
    start, boundary = crack.lengths[0], crack.boundaries[0]
    if boundary > start and not crack.growth.increment:
        marks += [mark for mark in np.linspace(start, boundary, 13)[1:] if mark < top * (1 - 1e-9)]
    return np.unique(marks)


def _nodes(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    x = low[:, None] + (high - low)[:, None] * NODES
    x[:, -1] = high
    return x


def _refine(rate: Callable[[np.ndarray], np.ndarray], x: np.ndarray, rates: np.ndarray) -> tuple[np.ndarray, float]:
    """The cycles in each panel, split until they converge; and any length between the first nodes with no growth."""
    cycles, owners = np.zeros(len(x)), np.arange(len(x))
    for level in range(20):
        slowness = (x[:, -1:] - x[:, :1]) / np.maximum(rates, TINY)
        parts = slowness @ KRONROD
        rough = np.abs(slowness @ ERROR) > TOLERANCE * (cycles.sum() + parts.sum())
        if level == 19 or not 0 < np.count_nonzero(rough) < 5000:
            return cycles + np.bincount(owners, parts, len(cycles)), 0.0
        cycles += np.bincount(owners[~rough], parts[~rough], len(cycles))
        cuts, last = x[rough][:, [0, 2, 4, 6]], x[-1, -1]
        x, owners = _nodes(cuts[:, :-1].ravel(), cuts[:, 1:].ravel()), np.repeat(owners[rough], 3)
        rates = rate(x.ravel()).reshape(x.shape)
        if (stuck := ~(rates > TINY) & (x < last)).any():
            return cycles, float(x[stuck][0])
    raise AssertionError
