"""A law with nominal constants, as a law of the effective range at one growing point."""

import copy
import math
from dataclasses import replace

import numpy as np

from ...laws.equations import Law
from ...record import Log
from .bars import BarElements
from .calibration import PRECRACK_START, ConstantAmplitudeTest
from .equivalent_crack import EquivalentCrack
from .parameters import StripYieldParameters

TIPS_PER_CYCLIC_ZONE = 300
"""The model's own threshold is then under a tenth of the first range, and the consuming stress near its limit."""
MAX_TIPS_PER_CYCLIC_ZONE = 1200
"""In a mixed block. A much finer tip element feels the error of the wider bars, and opens too early in small cycles."""
WIDENING = 4
"""A tip element that is too fine is widened by powers of this factor, since each width needs its own calibration."""
FINEST_TIP_ELEMENT = 1e-8
"""Over the crack's length. Rounding in the influence functions would spoil a narrower one."""
MIN_REFERENCE_STEP = 0.005
"""The reference crack grows by at least this fraction of its length at a time, since its closure changes slowly."""
FADED_RANGE = 0.5
"""It stops once the first cycle's share of the largest has fallen by this factor, as other channels take over."""


def resolved(parameters: StripYieldParameters, length: float, first_range: float) -> StripYieldParameters:
    """The bars for nominal constants, under a first cycle of this ΔK.

    Such a law has its threshold in it, so the tip element must add none. And the bars are rigid: at a high stress ratio
    their elasticity takes up the small change of opening, so that the rate would fall as the ratio rose.
    """
    fine = max(parameters.cyclic_zone(first_range) / TIPS_PER_CYCLIC_ZONE, FINEST_TIP_ELEMENT * length)
    return replace(parameters, tip_element=min(parameters.tip_element, fine), has_rigid_bars=True)


def widened(parameters: StripYieldParameters, k_range: float, widest: float) -> StripYieldParameters:
    """With a tip element, of up to `widest`, that isn't too fine for a mixed block of this whole range."""
    finest = min(parameters.cyclic_zone(k_range) / MAX_TIPS_PER_CYCLIC_ZONE, widest)
    if parameters.tip_element >= finest:
        return parameters
    widenings = math.ceil(math.log(finest / parameters.tip_element, WIDENING))
    return replace(parameters, tip_element=min(parameters.tip_element * WIDENING**widenings, widest))


class NominalLaw:
    """An `EffectiveLaw` that gives the law the cycle of its own test that has the same effective range.

    A body's width, and the way in which its K grows, give it another wake than the wide sheet's. So a reference crack
    goes through the same body at the test's ratio, and corrects the sheet's curve to give the law's own rate there.
    """

    def __init__(
        self, law: Law, parameters: StripYieldParameters, R: float, stress: float | None, range_from: str, log: Log
    ) -> None:
        """`R` and the peak `stress` are the test's. Without a stress, it is of a crack as long as the point's."""
        self.law = law
        self.test = ConstantAmplitudeTest(replace(parameters, width=math.inf), R, range_from)
        self._parameters = parameters
        self._reference_test = self.test
        self._stress = stress
        self._log = log
        self._reference: BarElements | None = None
        self._peak_per_range = 0.0
        self._first_share = 0.0
        self._lengths = [0.0]
        self._corrections = [1.0]
        """The reference crack's K_max over the sheet's at the same effective range, at each of those lengths."""

    def __call__(self, k_max: np.ndarray, effective_range: np.ndarray, a: float) -> np.ndarray:
        curve = self.test.at_stress(self._stress) if self._stress else self.test.at_length(a)
        test_k_max = curve.k_max_at(effective_range) * np.interp(a, self._lengths, self._corrections)
        if test_k_max.max(initial=0) >= self.law.Kc > k_max.max(initial=0):
            self._log.warn(
                "The effective range passed the highest that the law's own test reaches before its Kc. "
                "The rest of the life counts as no cycles."
            )
        return self.law(test_k_max, self.test.R * test_k_max, a)

    def for_bars(self, parameters: StripYieldParameters) -> "NominalLaw":
        """Calibrated for another tip element. The reference crack is shared, and keeps its own."""
        law = copy.copy(self)
        law.test = self.test._replace(parameters=replace(parameters, width=math.inf))
        return law

    def start_reference(self, crack: EquivalentCrack, peak: float, valley: float) -> None:
        """Give it the range of the first cycle, which is between these levels, but no higher a peak."""
        high, low = crack.stresses(peak, valley)
        if high <= max(low, 0):
            return
        self._peak_per_range = min(1 / (1 - self.test.R), high / (high - low))
        self._first_share = peak - valley
        self._reference = BarElements(self._parameters, PRECRACK_START * crack.length)
        self.grow_reference(crack, peak, valley)

    def grow_reference(self, crack: EquivalentCrack, peak: float, valley: float) -> None:
        """To the length of `crack`, where the first cycle would be between these levels."""
        bars = self._reference
        if bars is None or crack.length < (1 + MIN_REFERENCE_STEP) * bars.c:
            return
        share = peak - valley
        loaded = crack._replace(k_range=self._peak_per_range * share * crack.k_range, k_lowest=0.0)
        if share < FADED_RANGE * self._first_share or loaded.k_range <= 0 or loaded.yield_reason(1, self.test.R):
            return
        high, low = loaded.stresses(1, self.test.R)
        bars.cycle(high, low, crack.length)
        effective_range = np.array(self._reference_test.stress_range(bars, high) * loaded.k_range / high)
        if effective_range > 0:
            sheet_k_max = self._reference_test.at_length(crack.length).k_max_at(effective_range)
            self._lengths.append(crack.length)
            self._corrections.append(loaded.k_range / float(sheet_k_max))
