"""What to doubt in a path beside the border of a region."""

from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import format_point
from ..record import Log

CLOSE = 0.01
"""A tip is close to a border within this share of its crack's length."""
SKIMMING = 0.17
"""The sine of 10 degrees. A tip whose distance from a border changes by less, for its advance, runs beside it."""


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
