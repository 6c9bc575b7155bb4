"""Signs that a mesh has given a wrong K: a jump along the path, or two methods that are far apart."""

import math
from collections.abc import Sequence

from ...model.units import ROOT_MM
from ..record import Step, Tip

AGREEMENT = 0.005
"""How far two methods or two meshes may differ, as a share of K: five times a sound mesh's error."""
FAR_APART = 0.02
"""Methods that differ by this much show a fault, not a coarse mesh."""
WEAK = 0.1
"""A K below this share of the others at hand is judged against that share: it is a difference of large numbers."""

# How far ln K may stray from its trend in one step. About one sound step in fifty, on random plates, strays
# further, and costs two more solves.
JUMP = 0.02
JUMP_PER_ADVANCE = 0.5  # times the step, over the shorter of the crack and its ligament
JUMP_PER_KINK = 0.3  # times the turn in radians; a 70 degree kink in shear raises K by a fifth
STEEPEST = 1.5  # K rises as a ligament in bending to the power -3/2, which bounds it until there is a trend


def complex_k(tip: Tip) -> complex:
    return complex(tip.KI or 0.0, tip.KII or 0.0)


def turn_between(before: Tip, after: Tip) -> float:
    """The angle between two directions of a tip, in radians."""
    return abs(math.radians(math.remainder((after.direction or 0) - (before.direction or 0), 360)))


def disagreement(tip: Tip) -> float:
    """Of the two methods, as a share of K, or of its steady part where the other loads all but cancel that."""
    integral = complex(tip.KI_interaction or 0, tip.KII_interaction or 0)
    steady = math.hypot(tip.KI_steady or 0, tip.KII_steady or 0)
    return _between_methods(tip) / (max(abs(integral), steady) or 1)


def methods_apart(step: Step) -> list[float]:
    """The same at each tip, but leniently where K is weak."""
    return [_between_methods(tip) / size for tip, size in zip(step.tips, _k_scales(step))]


def meshes_apart(step: Step, other: Step) -> float:
    """The greatest difference between two solutions of one layout, as a share of K."""
    pairs = zip(step.tips, other.tips, _k_scales(step))
    return max(abs(complex_k(one) - complex_k(another)) / size for one, another, size in pairs)


def jumps(step: Step, known: Sequence[Step], lengths: Sequence[float]) -> bool:
    """Whether K has changed more than the tips' advance explains.

    `known` ends with the step before this one. Another step, ahead or behind, gives K's trend. `lengths` are the tips'
    shares of their cracks.
    """
    known = [one for one in known[-2:] if _is_active(one) == _is_active(step)]  # K does jump when a ligament breaks
    if not known or not any(_is_active(step)):
        return False
    other, last = known[0], known[-1]
    advance = _relative_advance(last, step, lengths)
    allowed = JUMP + JUMP_PER_ADVANCE * advance + JUMP_PER_KINK * _kink(last, step)
    trend_growth = _growth(other, last)
    if trend_growth:
        ratio = _growth(last, step) / trend_growth
        lowest = highest = [change * ratio for change in _log_changes(other, last)]
        allowed += JUMP_PER_KINK * _kink(other, last) * abs(ratio)
    else:
        lowest = [0.0] * len(lengths)
        highest = [STEEPEST * advance] * len(lengths)
    bounds = zip(lowest, _log_changes(last, step), highest)
    return any(not low - allowed <= change <= high + allowed for low, change, high in bounds)


def _between_methods(tip: Tip) -> float:
    opening = (tip.KI_extrapolation or 0) - (tip.KI_interaction or 0)
    sliding = (tip.KII_extrapolation or 0) - (tip.KII_interaction or 0)
    return math.hypot(opening, sliding)


def _k_scales(step: Step) -> list[float]:
    """What each tip's error is a share of. Other tips, steady loads and the T-stress show how large K might be."""
    strongest = max(abs(complex_k(tip)) for tip in step.tips)
    sizes = []
    for tip in step.tips:
        steady = math.hypot(tip.KI_steady or 0, tip.KII_steady or 0)
        by_stress = abs(tip.T or 0) * math.sqrt(min(tip.clearance or 0, step.a or 0)) * ROOT_MM
        sizes.append(max(abs(complex_k(tip)), WEAK * max(strongest, steady, by_stress)) or math.ulp(0))
    return sizes


def _is_active(step: Step) -> list[bool]:
    return [tip.KI is not None for tip in step.tips]


def _relative_advance(before: Step, after: Step, lengths: Sequence[float]) -> float:
    """The longest move of any tip, over the shortest length that its K depends on. Every tip feels it."""
    return max(
        (new.grown - old.grown) / min(length, old.clearance, new.clearance)
        for old, new, length in zip(before.tips, after.tips, lengths)
        if old.clearance and new.clearance
    )


def _growth(before: Step, after: Step) -> float:
    return sum(new.grown - old.grown for old, new in zip(before.tips, after.tips))


def _kink(before: Step, after: Step) -> float:
    return max(map(turn_between, before.tips, after.tips))


def _log_changes(before: Step, after: Step) -> list[float]:
    return [math.log(new) - math.log(old) for old, new in zip(_k_scales(before), _k_scales(after))]
