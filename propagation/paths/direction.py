"""Which way each tip's next step points.

A step is a chord of the true path. It follows the path's direction half way along, which is extrapolated from the
last two steps and checked against the next: second order for one solve a step.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ...model.units import ROOT_MM
from ..criteria import kink_angle, tangential_stress
from ..record import Tip

# The angles and bounds below were chosen by trial, on curved paths against finer ones.
DIRECTION_TOLERANCE = 0.005
"""A step is taken again if the solve at its end shows it this far off, in radians or shares of its length."""
SHARP_FIRST_KINK = math.radians(5)
"""A first kink beyond this is a corner in the path, not a bend."""
SHARP_KINK = math.radians(40)
"""The same for later kinks, which hold the bend of a whole step."""
LIKE_LOCAL_SYMMETRY = 0.3
"""A criterion whose kink is within this share of the tangential stress's follows K_II = 0, as that one does."""
MOST_CHORD_CORRECTION = 0.4
"""As a share of the kink: the correction is of first order in T."""
MOST_EXTRAPOLATED_BEND = 0.3
"""In radians."""

CHORD_FACTOR = 1.327
"""-8 ζ(-1/2) √(2/π), from Cotterell and Rice's (1980) K_II for a chain of equal chords."""


@dataclass(frozen=True)
class GrowthDirection:
    """Where the path points at a tip, and how fast the tip moves. Angles are in radians."""

    heading: float
    """From the x axis."""
    kink: float
    """From the crack's last chord."""
    speed: float
    """Over that of the fastest tip."""
    k: float
    """The size of (K_I, K_II)."""
    last_increment: float
    """The length of the step that led here; zero at the start, and after a ligament has broken."""
    is_smooth: bool
    """Whether the heading is a smooth path's tangent. If not, the criterion is followed to the letter."""
    carried_offset: float = 0.0
    """How far to the left the trapezoidal rule would have put the tip, in mm. The next step makes up for it."""

    def offset_correction(self, increment: float) -> float:
        """The angle by which a step of this length makes up for the carried offset."""
        return _clamp(self.carried_offset / increment, DIRECTION_TOLERANCE)


def growth_direction(
    tip: Tip, criterion: str | Callable, kappa: float, speed: float, last_increment: float
) -> GrowthDirection:
    """The direction that the criterion gives a solved tip."""
    assert tip.KI is not None and tip.KII is not None
    kink = kink_angle(criterion, tip, kappa)
    symmetric_kink = tangential_stress(tip.KI, tip.KII)
    seeks_symmetry = abs(kink - symmetric_kink) <= LIKE_LOCAL_SYMMETRY * abs(symmetric_kink) + 1e-6
    return kinked_direction(tip, kink, speed, last_increment, settles=seeks_symmetry)


def kinked_direction(tip: Tip, kink: float, speed: float, last_increment: float, settles: bool) -> GrowthDirection:
    """The direction after a kink. If its criterion `settles` on a path with no kinks, a small one is a bend."""
    assert tip.KI is not None and tip.KII is not None and tip.T is not None and tip.direction is not None
    is_smooth = settles and abs(kink) < (SHARP_KINK if last_increment else SHARP_FIRST_KINK)
    k = math.hypot(tip.KI, tip.KII)
    if is_smooth and k:
        # The T-stress feels that the crack is a chain of chords, which hides some of the kink: an error of order 3/2.
        hidden_share = CHORD_FACTOR * tip.T * ROOT_MM * math.sqrt(last_increment) / k
        kink *= 1 + _clamp(hidden_share, MOST_CHORD_CORRECTION)
    return GrowthDirection(math.radians(tip.direction) + kink, kink, speed, k, last_increment, is_smooth)


def turn(before: GrowthDirection, after: GrowthDirection) -> float:
    """The change of heading, to the left."""
    return math.remainder(after.heading - before.heading, math.tau)


def is_one_curve(before: GrowthDirection, now: GrowthDirection) -> bool:
    """Whether the path is smooth from one to the other, so that its trend can be used."""
    return before.is_smooth and now.is_smooth and now.last_increment > 0


def with_carried_offset(before: GrowthDirection | None, now: GrowthDirection, chord: float) -> GrowthDirection:
    """Add what the last step, which went along the angle `chord`, missed of the trapezoidal rule."""
    if before is None or not is_one_curve(before, now):
        return now
    mean_heading = before.heading + turn(before, now) / 2
    angle_error = _clamp(math.remainder(mean_heading - chord, math.tau), 2 * DIRECTION_TOLERANCE)
    return replace(now, carried_offset=before.carried_offset + now.last_increment * angle_error)


def predicted_move(before: GrowthDirection | None, now: GrowthDirection, increment: float, by_trend: bool) -> complex:
    """The tip's move for each unit of the fastest tip's `increment`. With `by_trend`, its speed is extrapolated too."""
    if before is None or not is_one_curve(before, now):
        return cmath.rect(now.speed, now.heading)
    own_increment = increment * now.speed
    to_middle = min(own_increment / now.last_increment, 2) / 2  # in lengths of the last step
    speed = now.speed
    if by_trend:
        speed_ratio = min(max(now.speed / before.speed, 0.5), 2)
        speed *= speed_ratio**to_middle
    bend = _clamp(to_middle * turn(before, now), MOST_EXTRAPOLATED_BEND)
    return cmath.rect(speed, now.heading + bend + now.offset_correction(own_increment))


def corrected_move(now: GrowthDirection, after: GrowthDirection, by_trend: bool) -> complex:
    """The same by the trapezoidal rule, once the step's end is solved."""
    heading = now.heading
    if is_one_curve(now, after):
        heading += turn(now, after) / 2 + now.offset_correction(after.last_increment)
    speed = (now.speed + after.speed) / 2 if by_trend else now.speed
    return cmath.rect(speed, heading)


def _clamp(value: float, bound: float) -> float:
    return max(min(value, bound), -bound)
