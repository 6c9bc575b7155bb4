"""Which way each tip's next step points, and how long it is.

A step is a chord of the true path. It follows the path's direction half way along, which is extrapolated from the
last two steps and checked against the next: second order for one solve a step.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ...model.geometry.layout import End, Layout
from ...model.units import ROOT_MM
from ..record import Tip
from .advance import last_ligament
from .criteria import kink_angle, tangential_stress

TURN = math.radians(2.5)
"""How far the path may turn in one adaptive step."""
MISS = 0.005
"""A step is taken again if the solve at its end shows it this far off, in radians or shares of its length."""
SHARP = math.radians(5)
"""A first kink beyond this is a corner in the path, not a bend."""


@dataclass(frozen=True)
class Bearing:
    """Where the path points at a tip, and how fast the tip moves beside the fastest."""

    heading: float
    kink: float
    share: float
    k: float
    came: float
    """The length of the step that led here; zero at the start, and after a jolt."""
    smooth: bool
    """Whether the heading is a smooth path's tangent. If not, the criterion is followed to the letter."""
    debt: float = 0.0
    """How far to the left the trapezoidal rule would have put the tip. The next step makes up for it."""

    def repayment(self, step: float) -> float:
        return max(min(self.debt / step, MISS), -MISS)


def bearing(tip: Tip, criterion: str | Callable, kappa: float, share: float, came: float) -> Bearing:
    assert tip.KI is not None and tip.KII is not None and tip.T is not None and tip.direction is not None
    kink, natural = kink_angle(criterion, tip, kappa), tangential_stress(tip.KI, tip.KII)
    k = math.hypot(tip.KI, tip.KII)
    smooth = abs(kink - natural) <= 0.3 * abs(natural) + 1e-6 and abs(kink) < (math.radians(40) if came else SHARP)
    if smooth and k:
        # The T-stress feels that the crack is a chain of chords. By Cotterell and Rice (1980), that hides
        # -8 ζ(-1/2) √(2/π) T √came / K of the kink, an error of order 3/2.
        kink *= 1 + max(min(1.327 * tip.T * ROOT_MM * math.sqrt(came) / k, 0.4), -0.4)
    return Bearing(math.radians(tip.direction) + kink, kink, share, k, came, smooth)


def turn(before: Bearing, after: Bearing) -> float:
    return math.remainder(after.heading - before.heading, math.tau)


def follows(before: Bearing | None, now: Bearing) -> bool:
    return before is not None and before.smooth and now.smooth and now.came > 0


def indebted(before: Bearing | None, now: Bearing, chord: float) -> Bearing:
    if before is None or not follows(before, now):
        return now
    missed = math.remainder(before.heading + turn(before, now) / 2 - chord, math.tau)
    return replace(now, debt=before.debt + now.came * max(min(missed, 2 * MISS), -2 * MISS))


def predicted(before: Bearing | None, now: Bearing, stride: float, by_trend: bool) -> complex:
    """The tip's move for each unit of the fastest tip's."""
    if before is None or not follows(before, now):
        return cmath.rect(now.share, now.heading)
    ahead = min(stride * now.share / now.came, 2) / 2
    share = now.share * min(max(now.share / before.share, 0.5), 2) ** ahead if by_trend else now.share
    bend = max(min(ahead * turn(before, now), 0.3), -0.3)
    return cmath.rect(share, now.heading + bend + now.repayment(stride * now.share))


def corrected(now: Bearing, after: Bearing, by_trend: bool) -> complex:
    """The same, by the trapezoidal rule."""
    heading = now.heading + (turn(now, after) / 2 + now.repayment(after.came) if follows(now, after) else 0)
    return cmath.rect((now.share + after.share) / 2 if by_trend else now.share, heading)


def adaptive_step(
    layout: Layout, tip: End, before: Bearing | None, now: Bearing, refine: float, k_change: float
) -> float:
    """The longest step that this tip can take, over which ln K changes by about `k_change` at most."""
    length, clearance = layout.cracks[tip[0]].length, layout.clearance[tip]
    towards = cmath.phase(layout.nearest_obstacle(tip) - layout.position(tip))
    closing = math.cos(towards - now.heading)
    limits = [0.2 * length, 0.03 * layout.boundary.size, clearance * 0.25 / max(closing, 0.4)]
    if before is not None and now.came:
        change = abs(math.log(now.k / before.k)) if now.k and before.k else 0
        limits += [now.came * k_change / max(change, 1e-9)]
        if follows(before, now):
            limits += [now.came * TURN / max(abs(turn(before, now)), 1e-9)]
    step = min(limits) / refine
    if not now.came:
        # Past a corner the curvature is infinite, so start small enough for the error to be of second order.
        step = step / 2 if abs(now.kink) < SHARP / 5 else min(step, 0.01 * min(length, clearance) / refine**2)
        return max(step, 0.02 * last_ligament(layout, tip))
    return max(min(step, 2 * now.came / now.share), min(last_ligament(layout, tip) / refine, 2 * now.came))
