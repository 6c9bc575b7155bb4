"""What a strip-yield life reports beside its steps: warnings, the cause of an arrest, and the bars' profiles."""

import math
from typing import Any

import numpy as np

from ...record import Log
from .bars import BarElements
from .equivalent_crack import EquivalentCrack
from .load_blocks import LoadBlock
from .load_sequence import Stage
from .nominal_law import NominalLaw
from .tip_closure import TipClosure

SENSITIVE_RANGE = 0.06
"""Below this fraction of the peak, the effective range is a small difference that magnifies any error in closure."""
SENSITIVE_ZONE = 20
"""Below this many tip elements, the plastic zone is too short for their width not to matter."""
NOTABLE_DAMAGE = 0.25
"""The share of a block's damage that may come from cycles with so short a cyclic zone, without a warning."""
RETARDING_RATIO = 1.2
RARE = 0.01
"""A first peak retards the start if fewer than this share of the peaks come within that ratio of it."""
SAME_RATIO = 0.005
"""A stress ratio this near the test's is the test's."""
UNLIKE_TEST = 0.1
"""A rate may differ from the law's by this fraction at the test's ratio, without a warning."""


def warn_if_precrack_is_rare(log: Log, crack: EquivalentCrack, first: LoadBlock, peaks: np.ndarray) -> None:
    """`peaks` are the levels of all the point's cycles."""
    first_peak = crack.stresses(first.highest, first.lowest).peak
    is_as_high = RETARDING_RATIO * crack.stresses(peaks, peaks).peak > first_peak
    if first_peak > 0 and np.count_nonzero(is_as_high) < RARE * len(peaks):
        message = (
            "The crack is taken as precracked under the history's first cycle, whose peak is a rare high one. Its wake "
            "retards the start, so the life may be too long: begin with a typical cycle, or set precracked = false."
        )
        log.warn(message, "precrack")


def warn_if_sensitive(log: Log, tip: TipClosure, crack: EquivalentCrack, block: LoadBlock, stage: Stage) -> None:
    """Say where the life rests on the model's own settings more than on the loads."""
    parameters = tip.bars.parameters
    where = f"Near a crack length of {crack.length:.4g} mm"
    peak = crack.stresses(block.highest, block.lowest).peak
    if 0 < tip.effective_range < SENSITIVE_RANGE * peak * parameters.k_per_stress(crack.length):
        message = (
            f"{where} the effective range is under {SENSITIVE_RANGE:.0%} of the peak, so the crack all but stops. "
            "The life is then very sensitive to the constraint, the tip element and growth.refine: vary them before "
            "relying on it."
        )
        log.warn(message, "nearly shut")
    name, zone = "plastic zone", tip.plastic_zone
    if isinstance(tip.law, NominalLaw) and not (stage.is_lone or block.is_at_rest):
        name, zone = "cyclic plastic zone", parameters.cyclic_zone(_damaging_range(block) * crack.k_range)
    if zone < SENSITIVE_ZONE * parameters.tip_element and peak > 0:
        message = (
            f"{where} the {name} is under {SENSITIVE_ZONE} tip elements long, so growth or arrest there depends "
            f"on fatigue.interaction.tip_element ({parameters.tip_element:.3g} mm)."
        )
        log.warn(message, "tip element")
    if stage.recurrence > 0 and block.is_mixed:
        message = (
            "Strip yield takes the history's mixed cycles in groups, and loses their order within each. That can "
            "change the life by about 10% either way: growth.refine makes the groups smaller."
        )
        log.warn(message, "grouped")


def _damaging_range(block: LoadBlock) -> float:
    """The range, in levels, up to which cycles do a notable share of the damage. That is taken to go as its cube."""
    ranges = block.peaks - block.valleys
    order = ranges.argsort()
    damage = np.cumsum((block.frequencies * ranges**3)[order])
    return float(ranges[order[damage.searchsorted(NOTABLE_DAMAGE * damage[-1])]])


def warn_if_unlike_test(
    log: Log, tip: TipClosure, crack: EquivalentCrack, block: LoadBlock, test_stress: float | None
) -> None:
    """Say if constant amplitude at the ratio of their test doesn't give nominal constants' own rate."""
    if not isinstance(tip.law, NominalLaw) or len(block.peaks) != 1:
        return
    k_min, k_max = crack.k_lowest, crack.k_lowest + crack.k_range
    if abs(k_min - tip.law.test.R * k_max) > SAME_RATIO * k_max:
        return
    own_rate = float(block.frequencies[0] * tip.law.law(k_max, k_min, crack.length))
    is_another_test = test_stress is not None and crack.parameters.width < math.inf
    if is_another_test or not own_rate or abs(tip.rate / own_rate - 1) <= UNLIKE_TEST:
        return
    cause = "Closure changes quickly there: try growth.refine."
    if test_stress:
        cause = (
            f"The model's centre crack is under {crack.stresses(1, 0).peak:.4g} MPa there, and the test's under "
            f"{test_stress:.4g} MPa. If the test was of this body, leave out fatigue.interaction.test_stress."
        )
    message = (
        f"Near a crack length of {crack.length:.4g} mm strip yield gives {tip.rate / own_rate:.3g} times the law's own "
        f"rate, though the stress ratio is the test's. {cause}"
    )
    log.warn(message, "unlike test")


def arrest_reason(tips: list[TipClosure]) -> str:
    """Why no point grows. The life fills in the crack's size."""
    if any(tip.effective_range for tip in tips):
        cause = "no effective range is above the law's threshold"
    elif any(tip.bars.at_peak.stress[tip.bars.tip] > 0 for tip in tips):
        cause = f"the {tips[0].range_from} stress has reached the peak"
    else:
        cause = "no load opens it"
    return f"The crack stopped at a = {{a:.5g}} mm: {cause}."


def bar_profiles(bars: BarElements) -> dict[str, Any]:
    """The bars under the last peak and valley, in mm and MPa. Openings and lengths are those of one face."""
    arrays = {
        "edges": bars.edges,
        "lengths": bars.lengths,
        "peak_opening": bars.at_peak.opening,
        "peak_stress": bars.at_peak.stress,
        "valley_opening": bars.opening,
        "valley_stress": bars.stress,
    }
    return {"a": bars.c} | {name: values.tolist() for name, values in arrays.items()}
