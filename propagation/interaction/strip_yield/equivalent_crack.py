"""One growing point of any crack, as the centre crack that has the same length and the same K."""

from typing import Any, NamedTuple

import numpy as np

from ..interface import Interval
from .parameters import StripYieldParameters

MIN_LIGAMENT = 4
"""The shortest ligament, in tip elements. The bars ahead of the tip always cover two, and must clear the edge."""
MAX_ZONE_FRACTION = 0.99
"""The fraction of the ligament that the plastic zone may fill. The influence functions are infinite at the edge."""


class StressCycle(NamedTuple):
    """The higher and the lower remote stress of one cycle or of many, in MPa."""

    peak: Any
    valley: Any


class EquivalentCrack(NamedTuple):
    """A point's length and ligament in mm, and the range and the K_min of its largest cycle, in MPa√m."""

    parameters: StripYieldParameters
    length: float
    ligament: float
    k_range: float
    k_lowest: float

    @property
    def is_loaded(self) -> bool:
        return self.k_range != 0 or self.k_lowest != 0

    def stresses(self, peak: Any, valley: Any) -> StressCycle:
        """The remote stresses in a cycle between two levels."""
        k_per_stress = self.parameters.k_per_stress(self.length)
        k_max = peak * self.k_range + self.k_lowest
        k_min = valley * self.k_range + self.k_lowest
        return StressCycle(k_max / k_per_stress, k_min / k_per_stress)

    def yield_reason(self, peak: float, valley: float) -> str | None:
        """Why a cycle between two levels yields more than the model can take, if it does."""
        parameters = self.parameters
        reached_edge = f"The plastic zone reached the edge at a crack length of {self.length:.5g} mm."
        if self.ligament <= MIN_LIGAMENT * parameters.tip_element:
            return reached_edge
        high, low = self.stresses(peak, valley)
        name, stress = ("peak", high) if high >= -low else ("valley", low)
        if abs(stress) >= parameters.yield_stress * (1 - 1e-9):
            return (
                f"The {name} stress of the strip-yield model's centre crack, {stress:.4g} MPa, reached the yield "
                f"stress, {parameters.yield_stress:.4g} MPa, at a crack length of {self.length:.5g} mm."
            )
        if parameters.plastic_zone_end(self.length, high) >= self.length + MAX_ZONE_FRACTION * self.ligament:
            return reached_edge
        return None


def equivalent_cracks(
    parameters: StripYieldParameters, interval: Interval, lengths: np.ndarray
) -> list[EquivalentCrack]:
    """The equivalent crack of each point, once the points have grown to `lengths` within an interval."""
    grown = lengths - interval.lengths
    ligaments = interval.ligaments - grown
    k_range = interval.k_range + interval.k_range_slope @ grown
    k_lowest = interval.k_min + interval.k_min_slope @ grown
    rows = zip(lengths.tolist(), ligaments.tolist(), k_range.tolist(), k_lowest.tolist())
    return [EquivalentCrack(parameters, *row) for row in rows]
