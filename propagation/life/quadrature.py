"""Constant amplitude for a crack with one size: N = ∫ da / (da/dN), by adaptive quadrature."""

import math
from collections.abc import Callable, Generator
from dataclasses import replace

import numpy as np

from ...model.errors import AnalysisError, InputError
from ...model.settings import MAX_STEPS
from ..laws.equations import TINY
from ..sources.interface import GrowthLimit
from .events import first_event
from .fatigue_crack import ENDLESS, STEP_SPACING, TOO_FINE, FatigueCrack

Integration = Generator[None, None, GrowthLimit | None]
"""Moves the crack, yields where a step is to be kept, and returns a limit, or None to be called again."""

# The four-point Gauss-Lobatto rule and its seven-point Kronrod extension, on 0 to 1 (Gander and Gautschi 2000).
NODES = 0.5 + 0.5 * np.array([-1, -math.sqrt(2 / 3), -math.sqrt(1 / 5), 0, math.sqrt(1 / 5), math.sqrt(2 / 3), 1])
KRONROD = np.array([77, 432, 625, 672, 625, 432, 77]) / 2940
ERROR = KRONROD - np.array([1, 0, 5, 0, 5, 0, 1]) / 12
LOBATTO_NODES = [0, 2, 4, 6]

FIRST_PANELS = np.linspace(0, 1, 17)
"""Even in the logarithm of the size. So many usually meet the tolerance with no splitting."""
TOLERANCE = 1e-8
"""On each panel, as a share of the cycles: far below any error in K."""
MOST_SPLITS = 19
MOST_ROUGH_PANELS = 5000
"""These two bound the work on a rate that is noisy."""
MOST_GROWTH = 1e4
"""The factor on the size that one call covers."""
ENDLESS_SIZE = 1e12
STEPS_IN_ZONE = 12
"""Enough to draw the retardation inside an overload's plastic zone."""


def integrate_one_size(crack: FatigueCrack) -> Integration:
    """Grow the crack up to its next limit."""
    start = float(crack.lengths[0])
    first_cycles = crack.cycles
    state_offset = float(crack.state[0] - crack.lengths[0])

    def rates_and_limits(lengths: np.ndarray) -> tuple[np.ndarray, list[GrowthLimit]]:
        rates, limits = crack.rates_and_limits(lengths[None] + state_offset, lengths[None])
        return rates[0], limits

    end = _likely_end(crack)
    knees = crack.source.knees - state_offset
    limit = None
    kept_steps = np.empty(0)
    while True:
        edges = start * (end / start) ** FIRST_PANELS
        edges[-1] = end
        if len(kept_steps):
            edges = np.union1d(edges, kept_steps)
        if len(knees):
            edges = np.union1d(edges, knees[(knees > start) & (knees < end)])
        nodes = _nodes(edges[:-1], edges[1:])
        rates, limits = rates_and_limits(nodes.ravel())
        if limit is not None:  # the last node lies on that limit: look only for an earlier one
            limits = [replace(each, margin=each.margin[:-1]) for each in limits]
        event = first_event(lambda lengths: rates_and_limits(lengths)[1], nodes.ravel(), limits, end)
        if event:
            limit = event.limit
            if event.at <= start * (1 + 1e-12):
                return limit
            is_earlier = event.at < end
            end = event.at
            if is_earlier:
                kept_steps = _kept_steps(crack, end)
                continue
        if not len(kept_steps):
            kept_steps = _kept_steps(crack, end)
            if len(kept_steps):
                continue
        cycles, arrest = _panel_cycles(lambda lengths: rates_and_limits(lengths)[0], nodes, rates.reshape(nodes.shape))
        if not arrest:
            break
        end, limit = arrest, None
        kept_steps = kept_steps[kept_steps < arrest]
    totals = first_cycles + np.cumsum(cycles)
    for length in [*kept_steps.tolist(), end]:
        crack.state = np.array([length + state_offset])
        crack.lengths = np.array([length])
        crack.cycles = float(totals[np.searchsorted(edges, length) - 1])
        if length >= crack.next_step[0] * (1 - 1e-12):
            crack.count_step()
        if length < end:
            yield
    return limit


def _likely_end(crack: FatigueCrack) -> float:
    """A length by which the next limit has probably been met."""
    start = float(crack.lengths[0])
    growth = crack.growth
    next_size = min([growth.final_a or math.inf, *(overload.at_a for overload in crack.overloads[:1])])
    ligament = float(crack.source.ligaments(crack.state[:, None])[0, 0])
    nearest = min(start + ligament, next_size + (start - crack.a), MOST_GROWTH * start)
    end = max(nearest, 1.001 * start)
    if end > ENDLESS_SIZE:
        raise AnalysisError(ENDLESS)
    if not (crack.keeps_steps and growth.max_steps):
        return end
    steps_left = growth.max_steps - crack.steps - 1
    next_step = float(crack.next_step[0])
    if growth.increment:
        return min(end, next_step + steps_left * growth.increment)
    ratio = 1 + STEP_SPACING / growth.refine
    return min(end, next_step * ratio ** min(steps_left, 4000))  # a higher power could overflow


def _kept_steps(crack: FatigueCrack, end: float) -> np.ndarray:
    """The lengths below `end` at which steps are kept: the regular ones, and more inside an overload's zone."""
    if not crack.keeps_steps:
        return np.empty(0)
    start = crack.lengths[0]
    if end - start > MAX_STEPS * (crack.growth.increment or math.inf):
        raise InputError("growth.increment", TOO_FINE)
    last = end * (1 - 1e-9)
    lengths = []
    step = crack.next_step
    while step[0] < last:
        lengths.append(step[0])
        step = crack.step_after(step)
    boundary = crack.zone_boundaries[0]
    if boundary > start and not crack.growth.increment:
        lengths += [length for length in np.linspace(start, boundary, STEPS_IN_ZONE + 1)[1:] if length < last]
    return np.unique(lengths)


def _nodes(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    nodes = low[:, None] + (high - low)[:, None] * NODES
    nodes[:, -1] = high
    return nodes


def _panel_cycles(
    rate: Callable[[np.ndarray], np.ndarray], nodes: np.ndarray, rates: np.ndarray
) -> tuple[np.ndarray, float]:
    """The cycles in each panel, split until they converge; and any length between the first nodes with no growth."""
    cycles = np.zeros(len(nodes))
    first_panel = np.arange(len(nodes))
    splits = 0
    while True:
        integrand = (nodes[:, -1:] - nodes[:, :1]) / np.maximum(rates, TINY)
        parts = integrand @ KRONROD
        is_rough = np.abs(integrand @ ERROR) > TOLERANCE * (cycles.sum() + parts.sum())
        if splits == MOST_SPLITS or not 0 < np.count_nonzero(is_rough) < MOST_ROUGH_PANELS:
            return cycles + np.bincount(first_panel, parts, len(cycles)), 0.0
        cycles += np.bincount(first_panel[~is_rough], parts[~is_rough], len(cycles))
        last = nodes[-1, -1]
        cuts = nodes[is_rough][:, LOBATTO_NODES]
        nodes = _nodes(cuts[:, :-1].ravel(), cuts[:, 1:].ravel())
        first_panel = np.repeat(first_panel[is_rough], 3)
        rates = rate(nodes.ravel()).reshape(nodes.shape)
        is_arrested = ~(rates > TINY) & (nodes < last)
        if is_arrested.any():
            return cycles, float(nodes[is_arrested][0])
        splits += 1
