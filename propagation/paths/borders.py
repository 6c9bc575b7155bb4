"""A path that runs beside the border of a region: when to doubt it, and when to end it."""

import numpy as np

from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import format_point
from ..border_checks import CLOSE
from ..record import Log
from .advance import last_ligament

SKIMMING = 0.17
"""The sine of 10 degrees. A tip whose distance from a border changes by less, for its advance, runs beside it."""
CAPTURED_SHARES = np.linspace(0, 0.15, 6)
"""A tip is captured by a border if the crack is within two last ligaments of it at all these shares of its length."""


def captured_tip(layout: PlateLayout) -> complex | None:
    """Where a tip has turned to follow a border so closely that the elements between them would grow without end."""
    for tip in layout.tips if layout.borders else ():
        reach = 2 * last_ligament(layout, tip)
        if layout.regions is None or layout.border_distance(tip) > reach:
            continue
        behind = layout.cracks[tip[0]].at(1 - CAPTURED_SHARES if tip[1] else CAPTURED_SHARES)
        across = 1j * layout.direction(tip)  # so that a stretch on an interface is at no distance
        if all(layout.boundary.touching < layout.regions.distance_from(z, across) <= reach for z in behind):
            return layout.position(tip)
    return None


def warn_of_skimming(before: PlateLayout, after: PlateLayout, log: Log) -> None:
    if not after.borders or len(after.border_junctions) != len(before.border_junctions):
        return
    for tip in after.tips:
        distance = after.border_distance(tip)
        move = abs(after.position(tip) - before.position(tip))
        is_close = distance < CLOSE * after.cracks[tip[0]].length
        if is_close and abs(distance - before.border_distance(tip)) < SKIMMING * move:
            log.warn(
                f"The crack runs beside a border at {format_point(after.position(tip))}, {distance:.2g} mm from it. "
                "The bond is taken as perfect, but a real crack may join it and run along it.",
                "skimming",
            )
