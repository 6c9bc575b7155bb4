"""Warn of a path that is directionally unstable, so that rounding or a slight misalignment chooses it.

By Cotterell and Rice (1980), a positive T-stress makes the slope of a nearly straight crack grow as exp(β² x), with β =
2√2 T / K. Their first-order K_II for a whole crack in a wide plate adds the power 8B/π of its half length a, with B = T
√(πa) / K, since such a crack turns as a whole. That slope is integrated along the path, into the offset that a small
misalignment would reach.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import format_point
from ...model.units import ROOT_MM
from ..record import Log, Step, Tip
from ..sources.k_checks import complex_k, turn_between

MISALIGNMENT = 1e-3  # radians: the most that the default mesh's error in K turns a step
NOTICEABLE = 0.01  # an offset that changes the path, as a share of the growth so far
STRAIGHT = 0.2  # radians: a path that turns more is steered by the part, and the theory starts afresh
_LARGEST_EXPONENT = 50.0  # far past any warning, and short of overflow


@dataclass
class _Drift:
    """What a misalignment has come to at one tip: its slope is exp(`exponent`) times as great as at the `onset`."""

    onset: Tip
    first_length: float
    exponent: float = 0.0
    offset: float = 0.0

    def extend(self, before: Tip, after: Tip) -> None:
        if turn_between(self.onset, after) > STRAIGHT:
            self.onset, self.exponent = after, 0.0
            return
        advance = after.grown - before.grown
        T = ((before.T or 0.0) + (after.T or 0.0)) / 2
        K = (abs(complex_k(before)) + abs(complex_k(after))) / 2 / ROOT_MM
        rate = math.copysign(8 * (T / K) ** 2, T) if K else 0.0  # β², signed as T
        if rate > 0 and after.clearance:
            a = self.first_length + (before.grown + after.grown) / 2
            wideness = max(1 - a / after.clearance, 0.0) ** 2  # fades out as the crack nears anything
            rate += wideness * 8 * T / K / math.sqrt(math.pi * a)
        exponent = min(max(self.exponent + rate * advance, 0.0), _LARGEST_EXPONENT)
        rise = exponent - self.exponent
        mean_slope = MISALIGNMENT * math.exp(self.exponent) * (math.expm1(rise) / rise if rise else 1.0)
        self.offset += mean_slope * advance
        self.exponent = exponent
        if not exponent:
            self.onset = after


class Stability:
    """Follows the steps of one path. `first_lengths` are the tips' shares of their cracks at its start."""

    def __init__(
        self, criterion: str | Callable, first_lengths: Sequence[float], log: Log, layout: PlateLayout
    ) -> None:
        self.criterion, self.first_lengths, self.log = criterion, first_lengths, log
        self.layout = layout
        self._last: tuple[Tip, ...] = ()
        self._drifts: list[_Drift] = []

    def follow(self, step: Step) -> None:
        self._drifts = self._drifts or list(map(_Drift, step.tips, self.first_lengths))
        growth = max(tip.grown for tip in step.tips)
        for number, (drift, before, after) in enumerate(zip(self._drifts, self._last, step.tips), 1):
            if after.KI is None or after.grown == before.grown or self._is_on_interface(after):
                continue
            drift.extend(before, after)
            if drift.offset > NOTICEABLE * growth and self._turns_with_shear(after):
                onset = format_point(complex(drift.onset.x, drift.onset.y))
                self.log.warn(
                    f"The path of tip {number} is directionally unstable from {onset} on: the T-stress is so high "
                    f"that any small offset grows. {self._consequence(number)}",
                    "unstable path",
                )
        self._last = step.tips

    def _is_on_interface(self, tip: Tip) -> bool:
        left, right = self.layout.sides(complex(tip.x, tip.y), cmath.rect(1, math.radians(tip.direction or 0.0)))
        return left != right

    def _consequence(self, number: int) -> str:
        if self.layout.mirror_under(self.layout.tips[number - 1]):
            return (
                "A real crack would leave the mirror plane on which this one is kept. Model the whole plate, with the "
                "crack a little off line."
            )
        return "Rounding chooses the path, and the life with it. Try the crack a little off line, to either side."

    def _turns_with_shear(self, tip: Tip) -> bool:
        """A user's criterion may hold the crack on its line, as side grooves do."""
        if not callable(self.criterion):
            return True
        shear = STRAIGHT / 2 * abs(complex_k(tip))
        return self.criterion(replace(tip, KII=shear)) != self.criterion(replace(tip, KII=-shear))
