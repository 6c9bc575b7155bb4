"""Whether each end of a typed crack is a tip, or a mouth on an edge or on another crack."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from .boundary import Boundary
from .curves import Polyline
from .layout import End
from .segments import foot, place

SMALLEST = 1e-7
"""The shortest crack segment or ligament, as a share of the plate's size."""

HALF_DIAGONAL = 0.71  # of the square that rounds to one typed point, in units of its last digit
INCH = 25.4
HUNDREDTH = 0.01  # the coarsest digit that people round a measured place to
FEWEST_FIGURES = 3  # and the fewest significant figures
# The rest are shares of the crack's length.
NEGLIGIBLE = 1e-5  # a move that changes K by less than the finest mesh's error
OVERSHOOT = 0.01  # how far outside the material a mouth may lie, however it was typed
LONGEST_MOVE = 0.2  # beyond this, rounding would have spoilt the crack itself
THIN = 5e-4  # a ligament so thin that whole millimetres are taken as rounded too


class _Target(NamedTuple):
    """The nearest point of an edge or a crack, and the ends of the curve or segment that it lies on."""

    name: str
    z: complex
    corners: tuple[complex, complex]


def settle_ends(paths: list[np.ndarray], boundary: Boundary, drawn: bool) -> tuple[list[End], list[complex], list[str]]:
    """Move each mouth onto what it meets. Returns the tips, the mouths, and a note on each end that was in doubt."""
    typed = {(index, end): complex(points[end]) for index, points in enumerate(paths) for end in (0, -1)}
    judges = {end: _Judge(z, Polyline(paths[end[0]]).length, boundary, drawn) for end, z in typed.items()}
    edges = {end: _nearest_edge(z, boundary) for end, z in typed.items()}
    met: dict[End, _Target] = {}
    for (index, end), judge in judges.items():
        if judge.is_on_edge(edges[index, end], f"crack[{index + 1}].points"):
            met[index, end] = edges[index, end]
            paths[index][end] = judge.mouth(edges[index, end])
    free = [end for end in typed if end not in met]
    # Moving a mouth moves its crack from under the branches that end on it, so go round until nothing moves.
    for _ in range(len(free) + 3):
        moved = False
        for index, end in free:
            judge = judges[index, end]
            target = _nearest_crack(paths[index][end], paths, index)
            if target and ((index, end) in met or judge.is_on(target)):
                met[index, end], mouth = target, judge.mouth(target)
                moved |= abs(mouth - paths[index][end]) > boundary.tolerance
                paths[index][end] = mouth
        if not moved:
            break

    notes = []
    for (index, end), judge in judges.items():
        if (index, end) in met:
            note = judge.note_on_mouth(complex(paths[index][end]), met[index, end].name)
        else:
            note = judge.note_on_tip(
                [edges[index, end], _nearest_crack(judge.z, paths, index)], (index, -1 - end) in met
            )
        notes += [f"crack[{index + 1}].points: {note}"] if note else []
    mouths = [complex(paths[index][end]) for index, end in typed if (index, end) in met]
    return [end for end in typed if end not in met], mouths, notes


class _Judge:
    """Decides for one end, typed at `z`, of a crack of this `length`."""

    def __init__(self, z: complex, length: float, boundary: Boundary, drawn: bool) -> None:
        self.z, self.length, self.boundary = z, length, boundary
        self.exact = SMALLEST * boundary.size / 2
        by_decimals, by_figures = _last_digits(z)
        in_inches = INCH * min(_last_digits(z / INCH)[0], HUNDREDTH)
        digit = max(by_decimals, by_figures, in_inches)
        # The edge's own numbers may be rounded as well: a hole's centre, and its radius.
        edges_digit = max(min(by_decimals, HUNDREDTH), in_inches if in_inches > by_decimals else 0)
        self.rounding = HALF_DIAGONAL * digit + (HALF_DIAGONAL + 0.5) * edges_digit
        """The furthest that the end may be from an edge that it was meant to lie on."""
        # Whole or half millimetres are more likely meant than rounded: such an end is a tip, and the note says so.
        likely = min(HALF_DIAGONAL * by_decimals, max(HALF_DIAGONAL * HUNDREDTH, THIN * length), LONGEST_MOVE * length)
        self.slack = max(self.exact, NEGLIGIBLE * length, likely)
        if drawn:  # a drawing's own coordinates are rounded too
            self.slack = max(self.slack, min(1e-4 * boundary.size, OVERSHOOT * length))

    def is_on(self, target: _Target) -> bool:
        return abs(target.z - self.z) <= self.slack

    def is_on_edge(self, edge: _Target, key: str) -> bool:
        if self.is_on(edge):
            return True
        if self.boundary.contains(self.z):
            return False
        if abs(edge.z - self.z) > max(OVERSHOOT * self.length, min(self.rounding, LONGEST_MOVE * self.length)):
            raise InputError(key, f"{place(self.z)} is outside the body; the nearest edge is at {place(edge.z)}")
        return True

    def mouth(self, target: _Target) -> complex:
        """A corner that is about as near as the target is the point that was meant."""
        gap = abs(target.z - self.z)
        reach = min(max(self.slack, gap), 2 * gap) + self.exact
        return next((corner for corner in target.corners if abs(corner - self.z) <= reach), target.z)

    def note_on_mouth(self, mouth: complex, name: str) -> str:
        gap = abs(mouth - self.z)
        if gap <= max(self.exact, NEGLIGIBLE * self.length):
            return ""
        return f"{place(self.z)} is {gap:.2g} mm from {name}, and is taken as a mouth at {place(mouth)}"

    def note_on_tip(self, targets: list[_Target | None], is_only_tip: bool) -> str:
        nearest = min(filter(None, targets), key=lambda target: abs(target.z - self.z))
        gap = abs(nearest.z - self.z)
        if gap > self.rounding or (is_only_tip and gap > self.length / 2):  # a short crack is near its own mouth
            return ""
        return (
            f"{place(self.z)} is taken as a tip {gap:.2g} mm from {nearest.name}, not a mouth. "
            f"For a mouth, write {place(nearest.z, 10)}"
        )


def _last_digits(z: complex) -> tuple[float, float]:
    """The worth of a point's last digit, if it was rounded to so many decimals, and if to so many figures."""
    numbers = [Decimal(f"{x:.14g}").normalize() for x in (z.real, z.imag) if x]
    figures = [len(number.as_tuple().digits) for number in numbers]
    by_decimals = min([0, *(number.adjusted() + 1 - count for number, count in zip(numbers, figures))])
    if max(figures, default=0) < FEWEST_FIGURES:
        return 10.0**by_decimals, 0.0
    by_figures = max(number.adjusted() for number in numbers) + 1 - max(figures)
    return 10.0**by_decimals, 10.0 ** min(by_figures, 0)


def _nearest_edge(z: complex, boundary: Boundary) -> _Target:
    spot = boundary.nearest(z)
    curve = boundary.curves[spot.curve]
    return _Target("an edge", spot.z, (complex(curve.at(0.0)), complex(curve.at(1.0))))


def _nearest_crack(z: complex, paths: list[np.ndarray], own: int) -> _Target | None:
    others = [index for index in range(len(paths)) if index != own]
    if not others:
        return None
    start = np.concatenate([paths[index][:-1] for index in others])
    end = np.concatenate([paths[index][1:] for index in others])
    owners = np.repeat(others, [len(paths[index]) - 1 for index in others])
    share, distance = foot(z, start, end)
    i = int(np.argmin(distance))
    nearest = complex(start[i] + share[i] * (end[i] - start[i]))
    return _Target(f"crack[{owners[i] + 1}]", nearest, (complex(start[i]), complex(end[i])))
