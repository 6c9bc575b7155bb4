"""What to doubt in a run whose tips are near the borders of regions, or on them."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from ..fem.sections import Sections
from ..fem.sif.interface_fields import Interface
from ..model.geometry.curves import Polyline
from ..model.geometry.segments import format_point
from ..model.part import Part
from ..model.settings import Sif
from .record import Log, Step
from .tip_regions import sides_of, toughness_at

CLOSE = 0.01
"""A tip is close to a border within this share of its crack's length."""
NO_OSCILLATION = 1e-4
"""Below this ε, a thousandfold `sif.length` turns K by less than 0.001 radians."""


def with_border_checks(steps: Iterator[Step], part: Part, sif: Sif, is_life: bool, log: Log) -> Iterator[Step]:
    """Pass on the steps of a run, and log their warnings."""
    sections = Sections.of(part)
    has_contrast = any(not _are_alike(sections, 0, number) for number in range(1, len(sections)))
    first = last = None
    for step in steps:
        if last is None:
            first = step
            if has_contrast:
                _check_start(part, step, log)
        elif not is_life:  # a life solves between the steps by itself
            _check_stride(part, last, step, log)
        _check_interfaces(part, sections, sif, step, is_life or step is not first, log)
        last = step
        yield step
    if has_contrast and last is not None and last is not first:
        _check_end(part, last, log)


def _are_alike(sections: Sections, one: int, other: int) -> bool:
    """A border that parts only two laws or two toughnesses doesn't disturb K."""
    a, b = sections[one], sections[other]
    return a.elasticity == b.elasticity and a.thickness_ratio == b.thickness_ratio


def _check_start(part: Part, step: Step, log: Log) -> None:
    for place in _tips_near_borders(part, step):
        log.warn(
            f"The tip at {place}. So near, K tends to zero or to infinity, and doesn't tell whether the crack grows: "
            "compare a tip further off. If the crack is meant to lie on the border, give both with more figures.",
            "starts near border",
        )


def _check_end(part: Part, step: Step, log: Log) -> None:
    for place in _tips_near_borders(part, step):
        log.warn(
            f"Growth ends where the tip at {place}. So near, K tends to zero or to infinity, so the last K, and an "
            "arrest or a fracture by it, are not to be trusted. Run again from a crack that is past the border.",
            "ends near border",
        )


def _tips_near_borders(part: Part, step: Step) -> Iterator[str]:
    """The words for where each is."""
    layout = part.layout
    assert layout.regions is not None
    lengths = [crack.length for crack in layout.cracks]
    for (crack, _), tip in zip(layout.tips, step.tips):
        lengths[crack] += tip.grown
    for (crack, _), tip in zip(layout.tips, step.tips):
        z = complex(tip.x, tip.y)
        distance = layout.regions.distance_from(z, cmath.rect(1, math.radians(tip.direction or 0.0)))
        if tip.KI is not None and distance < CLOSE * lengths[crack]:
            yield f"{format_point(z)} is {distance:.2g} mm from a region's border"


def _check_stride(part: Part, before: Step, after: Step, log: Log) -> None:
    regions = part.layout.regions
    assert regions is not None
    for old, new in zip(before.tips, after.tips):
        ends = np.array([complex(old.x, old.y), complex(new.x, new.y)])
        crossings = np.array([*regions.crossings_of(Polyline(ends))] if ends[0] != ends[1] else [])
        if len(crossings) and np.abs(crossings - crossings[0]).max() > regions.rounding:
            log.warn(
                f"The step from {format_point(ends[0])} passes over a region, whose K and toughness aren't checked. "
                "Use a smaller increment, or leave it out.",
                "passes over region",
            )


def _check_interfaces(part: Part, sections: Sections, sif: Sif, step: Step, grows: bool, log: Log) -> None:
    for tip in (tip for tip in step.tips if tip.KI is not None):
        left, right = sides_of(part, tip)
        if left == right or not (grows or tip.closed or toughness_at(part, tip)):
            continue
        if abs(Interface.between(sections[left], sections[right]).epsilon) > NO_OSCILLATION:
            log.warn(
                f"On an interface the mix of the modes depends on sif.length, here {sif.length:g} mm. So do the "
                "critical factor, the life, and whether a tip is closed; G doesn't. Use the length for which the "
                "bond's toughness and law were measured."
            )
