"""Move tips through a plate, up to whatever they run into."""

from itertools import combinations

import numpy as np

from ...model.geometry.layout import End, Layout
from ...model.geometry.segments import foot, meet


def last_ligament(layout: Layout, tip: End) -> float:
    """A ligament that is thinner than this breaks in one step."""
    size = layout.boundary.size
    return max(2e-3 * min(layout.cracks[tip[0]].length, size), 2e-7 * size)


def advance(layout: Layout, moves: dict[End, complex]) -> Layout:
    """All tips stop at the moment when the first of them meets something, so they stay in proportion."""
    shares = [1.0, *(_contact(layout, tip, move)[0] for tip, move in moves.items())]
    for one, other in combinations(moves, 2):
        apart = layout.position(one) - layout.position(other)
        share, distance = foot(0j, apart, apart + moves[one] - moves[other])
        if share > 0 and distance < min(last_ligament(layout, one), last_ligament(layout, other)) / 2:
            shares.append(float(share))
    for tip, move in moves.items():
        if tip in layout.tips:
            layout = _moved(layout, tip, move * min(shares))
    return layout


def _moved(layout: Layout, tip: End, move: complex) -> Layout:
    here, ligament = layout.position(tip), last_ligament(layout, tip)
    if abs(move) > 1e-3 * ligament:
        target = _contact(layout, tip, move * (1 + ligament / abs(move)))[1]
        if target is not None:
            return layout.extended(tip, target, joined=True)
    if abs(move) < 1e-2 * ligament:  # too short to mesh, and to matter
        return layout
    moved = layout.extended(tip, here + move)
    beside = moved.nearest_obstacle(tip)
    if abs(beside - here - move) >= min(ligament, layout.clearance[tip]):
        return moved
    target = _contact(layout, tip, beside - here)[1]
    return layout.extended(tip, beside if target is None else target, joined=True)


def _contact(layout: Layout, tip: End, move: complex) -> tuple[float, complex | None]:
    """The share of the move after which the tip first meets something, and where."""
    here, near = layout.position(tip), last_ligament(layout, tip) / 2
    found: list[tuple[float, complex | None]] = [(np.inf, None)]
    if abs(move) + near < layout.clearance[tip]:
        return found[0]
    for share in layout.boundary.crossings(here, here + move)[:1]:
        found.append((share, layout.boundary.nearest(here + share * move).z))
    start, end = layout.obstacles(tip)
    shares = meet(here, here + move, start, end)
    found += [(share, here + share * move) for share in shares[(shares >= 0) & (shares <= 1)]]
    # A crack that comes end on is met at its point, where no line crosses it.
    points = np.r_[start, end]
    shares, distances = foot(points, here, here + move)
    grazed = (distances < near) & (shares > 0)
    found += zip(shares[grazed] - near / abs(move), points[grazed])
    share, target = min(found, key=lambda contact: contact[0])
    return (np.inf, None) if target is None else (max(abs(target - here) / abs(move), share), complex(target))
