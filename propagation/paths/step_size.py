"""How far a tip may go in one adaptive step."""

import cmath
import math

from ...model.geometry.layout import CrackEnd, PlateLayout
from .advance import crossing_step, last_ligament
from .direction import SHARP_FIRST_KINK, GrowthDirection, is_one_curve, turn

# These bounds were chosen by trial, so that halving them all moves a life by about 0.3%. `refine` divides them.
MOST_TURN = math.radians(2.5)
SHARE_OF_CRACK = 0.2
SHARE_OF_BODY = 0.03
SHARE_OF_CLEARANCE = 0.25
"""For a tip that heads straight for an obstacle."""
LEAST_APPROACH = 0.4
"""A tip that runs beside an obstacle is taken to approach it at this cosine."""
SHARE_OF_BORDER_DISTANCE = 0.5
"""K goes as a power of the distance from a border, on both its sides. So steps shrink towards it, and grow again."""
LEAST_BORDER_APPROACH = 0.1
"""As `LEAST_APPROACH`. A stiff region turns a crack aside, and it may then skim the border for a long way."""
SHARE_AFTER_CORNER = 0.01
"""Of the crack or the clearance."""

MOST_GROWTH_OF_STEP = 2
"""From one step to the next, since the direction is extrapolated from the last."""
SHORTEST_STEP = 0.02
"""As a share of the last ligament: twice what can be meshed."""


def adaptive_step(
    layout: PlateLayout,
    tip: CrackEnd,
    before: GrowthDirection | None,
    now: GrowthDirection,
    refine: float,
    k_change: float,
) -> float:
    """The longest step that this tip can take, over which ln K changes by about `k_change` at most."""
    step = min(_by_geometry(layout, tip, now), _by_trend(before, now, k_change)) / refine
    by_border = _by_border(layout, tip, now.heading, refine)
    if not now.last_increment:
        return min(_first_step(layout, tip, now, step, refine), by_border)
    longest = MOST_GROWTH_OF_STEP * now.last_increment / now.speed
    # Without a floor, steps would shrink for ever as the tip nears an edge.
    shortest = min(last_ligament(layout, tip) / refine, MOST_GROWTH_OF_STEP * now.last_increment)
    return min(max(min(step, longest), shortest), by_border)


def _by_border(layout: PlateLayout, tip: CrackEnd, heading: float, refine: float) -> float:
    """The distance from a border may change by a share of itself, so a tip that skims one takes longer steps."""
    distance = layout.border_distance(tip)
    if layout.regions is None or distance == math.inf:
        return math.inf
    along, probe = cmath.rect(1, heading), distance / 100
    change = abs(layout.regions.distance_from(layout.position(tip) + probe * along, along) - distance)
    approach = max(change / probe, LEAST_BORDER_APPROACH)
    step = max(SHARE_OF_BORDER_DISTANCE * distance, crossing_step(layout, tip)) / approach / refine
    return max(step, SHORTEST_STEP * last_ligament(layout, tip))


def _by_geometry(layout: PlateLayout, tip: CrackEnd, now: GrowthDirection) -> float:
    towards_obstacle = cmath.phase(layout.nearest_obstacle(tip) - layout.position(tip))
    approach = max(math.cos(towards_obstacle - now.heading), LEAST_APPROACH)
    by_crack = SHARE_OF_CRACK * layout.cracks[tip[0]].length
    by_body = SHARE_OF_BODY * layout.boundary.size
    by_clearance = layout.clearance[tip] * SHARE_OF_CLEARANCE / approach
    return min(by_crack, by_body, by_clearance)


def _by_trend(before: GrowthDirection | None, now: GrowthDirection, k_change: float) -> float:
    if before is None or not now.last_increment:
        return math.inf
    last_k_change = abs(math.log(now.k / before.k)) if now.k and before.k else 0
    by_k = now.last_increment * k_change / max(last_k_change, 1e-9)
    if not is_one_curve(before, now):
        return by_k
    by_curvature = now.last_increment * MOST_TURN / max(abs(turn(before, now)), 1e-9)
    return min(by_k, by_curvature)


def _first_step(layout: PlateLayout, tip: CrackEnd, now: GrowthDirection, step: float, refine: float) -> float:
    """With no trend to go by, start short."""
    if abs(now.kink) < SHARP_FIRST_KINK / 5:
        step /= 2
    else:
        # Past a corner the curvature is infinite, so start small enough for the error to be of second order.
        scale = min(layout.cracks[tip[0]].length, layout.clearance[tip])
        step = min(step, SHARE_AFTER_CORNER * scale / refine**2)
    return max(step, SHORTEST_STEP * last_ligament(layout, tip))
