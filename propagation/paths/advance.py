"""Move tips through a plate, up to whatever they run into."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...model.geometry.layout import CrackEnd, PlateLayout
from ...model.geometry.segments import line_crossings, project_to_segments

LAST_LIGAMENT = 2e-3
"""As a share of the crack's length. A thinner one holds no life worth counting, and would need ever finer meshes."""
THINNEST_LIGAMENT = 2e-7
"""As a share of the body's size, so that it stays well above the geometry's tolerance."""
SHORTEST_MOVE = 1e-2
"""As a share of the last ligament. A shorter move is too short to mesh, and to matter."""
SHORTEST_BREAKING_MOVE = 1e-3
"""Likewise, for a move that breaks a ligament: a tip that is all but still breaks none."""
CROSSING_STEP = 0.2
"""As a share of the last ligament: the step across a border. A shorter one costs more steps to and from it."""
BORDER_GAP = 0.1
"""As a share of that step. K has no meaning on a border, so a move that would end this near is lengthened."""
MOST_GAPS = 30
"""By at most so many gaps, which gets a tip across a border that it meets at 4 degrees or more."""


class Contact(NamedTuple):
    """Where a moving tip first meets something, and after what share of its move."""

    share: float
    point: complex | None


NO_CONTACT = Contact(np.inf, None)


def last_ligament(layout: PlateLayout, tip: CrackEnd) -> float:
    """A ligament that is thinner than this breaks in one step."""
    body_size = layout.boundary.size
    crack_length = layout.cracks[tip[0]].length
    return max(LAST_LIGAMENT * min(crack_length, body_size), THINNEST_LIGAMENT * body_size)


def crossing_step(layout: PlateLayout, tip: CrackEnd) -> float:
    """Steps shrink towards a border until they are this long, and then one goes across."""
    return max(CROSSING_STEP * last_ligament(layout, tip), THINNEST_LIGAMENT * layout.boundary.size / BORDER_GAP)


def advance(layout: PlateLayout, moves: dict[CrackEnd, complex]) -> PlateLayout:
    """All tips stop at the moment when the first of them meets something, so they stay in proportion."""
    shares = [1.0, *(_first_contact(layout, tip, move).share for tip, move in moves.items())]
    for one, other in combinations(moves, 2):
        apart = layout.position(one) - layout.position(other)
        share, least_distance = project_to_segments(0j, apart, apart + moves[one] - moves[other])
        meeting_distance = min(last_ligament(layout, one), last_ligament(layout, other)) / 2
        if share > 0 and least_distance < meeting_distance:
            shares.append(float(share))
    for tip, move in moves.items():
        if tip in layout.tips:
            layout = _move_tip(layout, tip, move * min(shares))
    return layout


def _move_tip(layout: PlateLayout, tip: CrackEnd, move: complex) -> PlateLayout:
    """The tip joins whatever it leaves less than the last ligament to, ahead of it or beside it."""
    here = layout.position(tip)
    ligament = last_ligament(layout, tip)
    if abs(move) > SHORTEST_BREAKING_MOVE * ligament:
        through_ligament = move * (1 + ligament / abs(move))
        ahead = _first_contact(layout, tip, through_ligament).point
        if ahead is not None:
            return layout.extended(tip, ahead, joined=True)
    if abs(move) < SHORTEST_MOVE * ligament:
        return layout
    move = _clear_of_borders(layout, tip, move)
    moved = layout.extended(tip, here + move)
    beside = moved.nearest_obstacle(tip)
    if abs(beside - here - move) >= min(ligament, layout.clearance[tip]):
        return moved
    on_the_way = _first_contact(layout, tip, beside - here).point
    return layout.extended(tip, beside if on_the_way is None else on_the_way, joined=True)


def _clear_of_borders(layout: PlateLayout, tip: CrackEnd, move: complex) -> complex:
    if layout.regions is None:
        return move
    here, along = layout.position(tip), move / abs(move)
    gap = BORDER_GAP * crossing_step(layout, tip)
    moves = (move + count * gap * along for count in range(MOST_GAPS))
    return next((longer for longer in moves if layout.regions.distance_from(here + longer, along) >= gap), move)


def _mirror_contacts(layout: PlateLayout, tip: CrackEnd, move: complex) -> Iterator[Contact]:
    """A tip that reaches a mirror plane meets its own image there."""
    here = layout.position(tip)
    for plane in layout.symmetry.planes if layout.symmetry else ():
        before, after = plane.height(here), plane.height(here + move)
        if after <= 0 and plane != layout.mirror_under(tip):
            share = before / (before - after)
            yield Contact(share, plane.projection(here + share * move))


def _first_contact(layout: PlateLayout, tip: CrackEnd, move: complex) -> Contact:
    here = layout.position(tip)
    near = last_ligament(layout, tip) / 2
    contacts = [NO_CONTACT, *_mirror_contacts(layout, tip, move)]
    if abs(move) + near < layout.clearance[tip] and len(contacts) == 1:
        return NO_CONTACT
    for share in layout.boundary.crossings(here, here + move)[:1]:
        contacts.append(Contact(share, layout.boundary.nearest(here + share * move).z))
    start, end = layout.obstacles(tip)
    shares = line_crossings(here, here + move, start, end)
    contacts += [Contact(share, here + share * move) for share in shares[(shares >= 0) & (shares <= 1)]]
    # A crack that comes end on is met at its point, where no line crosses it.
    points = np.r_[start, end]
    shares, distances = project_to_segments(points, here, here + move)
    grazed = (distances < near) & (shares > 0)
    contacts += map(Contact, shares[grazed] - near / abs(move), points[grazed])
    first = min(contacts, key=lambda contact: contact.share)
    if first.point is None:
        return NO_CONTACT
    return Contact(max(abs(first.point - here) / abs(move), first.share), complex(first.point))
