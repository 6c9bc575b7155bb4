"""Growth by a model with a memory, which is handed K in short, linear patches."""

import math

import numpy as np

from ...model.errors import AnalysisError
from ..sources.source import Advance, End, Patch, Stepper
from .fatigue_crack import FatigueCrack, extremes

PATCH = 0.005
"""A patch's length over the crack's, unless the stepper has a `patch_size` of its own."""


def make_patch(crack: FatigueCrack, stepper: Stepper) -> tuple[Patch, End | None]:
    """The patch that starts at the crack, cut short at the nearest end, and any end that has been met."""
    source, lengths, (peak, valley) = crack.source, crack.lengths, crack.fatigue.span
    reach = crack.room() * getattr(stepper, "patch_size", PATCH) / crack.growth.refine
    # Slopes across 2/3 of the patch leave no mean error in a K that curves evenly.
    probes = 2 / 3 * reach
    states = crack.state[:, None] + np.column_stack([0 * lengths, source.motion(crack.state) * probes])
    k, steady = source.k(states)
    sizes = crack.size_ends(states)
    strengths = crack.strength_ends(states, extremes(k, steady, peak, valley)[0], peak)
    if any(end.margin[0] <= 0 for end in strengths):
        reach = reach / 10  # The block's highest peak would break the part now, and lower ones soon will.
    for end in sizes + strengths:
        if 0 < end.margin[0] < math.inf and (falls := np.maximum(end.margin[0] - end.margin[1:], 0) / probes).any():
            distance = np.maximum(end.margin[0] / falls.sum(), 1e-10 * lengths)
            reach = np.where(falls > 0, np.minimum(reach, distance), reach)
    met = next((end for end in sizes if not end.margin[0] > 0), None)
    slopes = [(values[:, 1:] - values[:, :1]) / probes for values in (k, steady)]
    limits = np.minimum(lengths + reach, np.maximum(crack.due, lengths * (1 + 1e-10)))
    ligaments = source.ligaments(states[:, :1])[:, 0]
    breaking = _breaking_factors(crack, k[:, 0], steady[:, 0])
    return Patch(lengths, k[:, 0], slopes[0], steady[:, 0], slopes[1], ligaments, limits, *breaking), met


def _breaking_factors(crack: FatigueCrack, k: np.ndarray, steady: np.ndarray) -> tuple[float, float]:
    factors = (crack.toughness - steady[k != 0]) / k[k != 0]
    highest, lowest = factors[k[k != 0] > 0].min(initial=math.inf), factors[k[k != 0] < 0].max(initial=-math.inf)
    if crack.part.material.yield_stress and (collapse := crack.source.collapse(crack.state[:, None])) is not None:
        highest = min(highest, collapse[0])
    return float(highest), float(lowest)


def take(crack: FatigueCrack, advance: Advance) -> End | None:
    """Move the crack as far as a stepper went, and return the end that the stepper met."""
    crack.move(advance.lengths, advance.cycles)
    if not advance.stop:
        return None
    broken = crack.broken_by(*crack.fatigue.span) if advance.stop == "fracture" else None
    return broken or End(advance.stop, advance.reason, np.zeros(1))


def step_through(crack: FatigueCrack, stepper: Stepper) -> End | None:
    """Hand patches to the stepper until a step is to be kept or an end is met."""
    for _ in range(1_000_000):
        patch, end = make_patch(crack, stepper)
        if end:
            return end
        advance = stepper.advance(patch)
        if end := take(crack, advance):
            return end
        if due := (crack.lengths >= crack.due * (1 - 1e-12)).any():
            crack.count_step()
        if due or advance.record:
            return None
    raise AnalysisError("The crack grows without end: give growth.final_a.")
