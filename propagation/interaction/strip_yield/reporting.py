"""What a strip-yield life reports beside its steps: warnings, the cause of an arrest, and the bars' profiles."""

from typing import Any

from ...record import Log
from .bars import BarElements
from .equivalent_crack import EquivalentCrack
from .load_blocks import LoadBlock
from .tip_closure import TipClosure

SENSITIVE_RANGE = 0.06
"""Below this fraction of the peak, the effective range is a small difference that magnifies any error in closure."""
SENSITIVE_ZONE = 20
"""Below this many tip elements, the plastic zone is too short for their width not to matter."""


def warn_if_sensitive(log: Log, tip: TipClosure, crack: EquivalentCrack, block: LoadBlock) -> None:
    """Say where the life rests on the model's own settings more than on the loads."""
    parameters = crack.parameters
    where = f"Near a crack length of {crack.length:.4g} mm"
    peak = crack.stresses(block.highest, block.lowest).peak
    if 0 < tip.effective_range < SENSITIVE_RANGE * peak * parameters.k_per_stress(crack.length):
        message = (
            f"{where} the effective range is under {SENSITIVE_RANGE:.0%} of the peak, so the crack all but stops. "
            "The life is then very sensitive to the constraint, the tip element and growth.refine: vary them before "
            "relying on it."
        )
        log.warn(message, "nearly shut")
    if tip.plastic_zone < SENSITIVE_ZONE * parameters.tip_element and peak > 0:
        message = (
            f"{where} the plastic zone is under {SENSITIVE_ZONE} tip elements long, so growth or arrest there depends "
            f"on fatigue.interaction.tip_element ({parameters.tip_element:g} mm)."
        )
        log.warn(message, "tip element")
    if block.is_mixed and block.recurrence > 0:
        message = (
            "Strip yield takes the history's mixed cycles in groups, and loses their order within each. That can "
            "change the life by about 10% either way: growth.refine makes the groups smaller."
        )
        log.warn(message, "grouped")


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
