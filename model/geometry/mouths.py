"""Whether each end of a typed crack is a tip, or a mouth on an edge or on another crack."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..crack import Crack
from ..errors import InputError
from .boundary import Boundary
from .curves import Polyline
from .layout import CrackEnd
from .segments import format_point, project_to_segments

SHORTEST_SEGMENT = 1e-7
"""The shortest crack segment or ligament, as a fraction of the plate's size."""
DRAWING_ROUNDING = 1e-4
"""How far a drawing's own rounding may have moved an edge, as a fraction of the plate's size. It is a judgement."""
DRAWN_GAP = 3e-4
"""How far a drawn crack may stop short of what it meets: the widest gap that is closed in a drawing of any shape."""

HALF_DIAGONAL = 0.71  # of the square that rounds to one typed point, in units of its last digit
INCH = 25.4
HUNDREDTH = 0.01  # the coarsest digit that people round a measured coordinate to
FEWEST_FIGURES = 3  # and the fewest significant figures
# The rest are fractions of the crack's length.
NEGLIGIBLE = 1e-5  # a move that changes K by less than the finest mesh's error
OVERSHOOT = 0.01  # how far outside the material a mouth may lie, however it was typed
LONGEST_MOVE = 0.2  # beyond this, rounding would have spoilt the crack itself
THIN_LIGAMENT = 5e-4  # so thin that whole millimetres are taken as rounded too


class ClassifiedEnds(NamedTuple):
    """The ends that are tips, the positions of those that are mouths, and a warning for each that was in doubt."""

    tips: list[CrackEnd]
    mouths: list[complex]
    warnings: list[str]


class _Target(NamedTuple):
    """The nearest point of an edge or a crack, and the ends of the curve or segment that it lies on."""

    name: str
    z: complex
    corners: tuple[complex, complex]


def points_key(crack: Crack) -> str:
    """The key by which the user gave the crack's points."""
    return "points" if crack.drawn is None else "drawn"


def classify_ends(
    paths: list[np.ndarray], cracks: Sequence[Crack], boundary: Boundary, is_drawn: bool
) -> ClassifiedEnds:
    """Tell tips from mouths, and move each mouth in `paths` onto the edge or the crack that it meets."""
    typed_ends = {
        (crack, side): _TypedEnd(complex(points[side]), Polyline(points).length, boundary, is_drawn, cracks[crack])
        for crack, points in enumerate(paths)
        for side in (0, -1)
    }
    mouths: dict[CrackEnd, _Target] = {}
    for (crack, side), typed in typed_ends.items():
        if typed.is_on_edge(f"crack[{crack + 1}].{typed.key}"):
            mouths[crack, side] = typed.nearest_edge
            paths[crack][side] = typed.mouth_on_edge(towards=complex(paths[crack][-2 if side else 1]))
    inner_ends = {end: typed for end, typed in typed_ends.items() if end not in mouths}
    mouths |= _attach_branches(inner_ends, paths, boundary.tolerance)

    ends = ClassifiedEnds(tips=[], mouths=[], warnings=[])
    for (crack, side), typed in typed_ends.items():
        if (crack, side) in mouths:
            mouth = complex(paths[crack][side])
            ends.mouths.append(mouth)
            warning = typed.mouth_warning(mouth, mouths[crack, side].name)
        else:
            ends.tips.append((crack, side))
            other_end = crack, -1 - side
            warning = typed.tip_warning(_nearest_crack(typed.z, paths, crack), is_only_tip=other_end in mouths)
        if warning:
            ends.warnings.append(f"crack[{crack + 1}].{typed.key}: {warning}")
    return ends


class _TypedEnd:
    """One end of a crack of this `length`, typed at `z`, with the tolerances that its digits imply."""

    def __init__(self, z: complex, length: float, boundary: Boundary, is_drawn: bool, crack: Crack) -> None:
        self.key = points_key(crack)
        self.z = z
        self.length = length
        self.boundary = boundary
        self.nearest_edge = _nearest_edge(z, boundary)
        self.resolution = SHORTEST_SEGMENT * boundary.size / 2

        by_decimals, by_figures = _last_digits(z)
        in_inches = INCH * min(_last_digits(z / INCH).by_decimals, HUNDREDTH)
        digit = max(by_decimals, by_figures, in_inches)
        # The edge's own numbers may be rounded as well: a hole's centre, and its radius.
        edge_digit = in_inches if in_inches > by_decimals else min(by_decimals, HUNDREDTH)
        self.rounding = HALF_DIAGONAL * digit + (HALF_DIAGONAL + 0.5) * edge_digit
        """The furthest that the end may be from an edge that it was meant to lie on."""

        # Whole or half millimetres are more likely meant than rounded: such an end is a tip, and a warning says so.
        coarsest_rounding = max(HALF_DIAGONAL * HUNDREDTH, THIN_LIGAMENT * length)
        likely_rounding = min(HALF_DIAGONAL * by_decimals, coarsest_rounding, LONGEST_MOVE * length)
        self.snap_distance = max(self.resolution, NEGLIGIBLE * length, likely_rounding)
        """An end in the material that is this near to an edge or a crack is a mouth."""
        if is_drawn:
            drawing_rounding = min(DRAWING_ROUNDING * boundary.size, OVERSHOOT * length)
            self.snap_distance = max(self.snap_distance, drawing_rounding)
        if crack.drawn is not None:
            gap = DRAWN_GAP * boundary.size
            self.snap_distance = max(self.snap_distance, min(gap, LONGEST_MOVE * length))
            self.rounding = max(self.rounding, gap)

    def is_on(self, target: _Target) -> bool:
        return abs(target.z - self.z) <= self.snap_distance

    def is_on_edge(self, key: str) -> bool:
        """Whether the end is on an edge or just outside. One that is far outside is an error under `key`."""
        edge = self.nearest_edge
        if self.is_on(edge):
            return True
        if self.boundary.contains(self.z):
            return False
        by_rounding = min(self.rounding, LONGEST_MOVE * self.length)
        if abs(edge.z - self.z) > max(OVERSHOOT * self.length, by_rounding):
            raise InputError(
                key, f"{format_point(self.z)} is outside the body; the nearest edge is at {format_point(edge.z)}"
            )
        return True

    def mouth_on(self, target: _Target) -> complex:
        """The point that was meant: a corner if one is about as near as the target, or else the target."""
        gap = abs(target.z - self.z)
        reach = min(max(self.snap_distance, gap), 2 * gap) + self.resolution
        return next((corner for corner in target.corners if abs(corner - self.z) <= reach), target.z)

    def mouth_on_edge(self, towards: complex) -> complex:
        """The mouth of a crack that runs `towards` a point. In a thin slit, it is on the face that is on that side."""
        mouth = self.mouth_on(self.nearest_edge)
        reach = abs(self.nearest_edge.z - self.z) + max(self.snap_distance, self.rounding)
        reach = min(reach, OVERSHOOT * self.length)
        for fraction in self.boundary.crossings(mouth, towards):
            face = mouth + fraction * (towards - mouth)
            is_other_face = self.boundary.touching < abs(face - mouth) and abs(face - self.z) <= reach
            if is_other_face and not self.boundary.contains((mouth + face) / 2):
                return self.boundary.nearest(face).z
        return mouth

    def mouth_warning(self, mouth: complex, name: str) -> str:
        """A warning if the end had to move noticeably, or else ""."""
        gap = abs(mouth - self.z)
        if gap <= max(self.resolution, NEGLIGIBLE * self.length):
            return ""
        return f"{format_point(self.z)} is {gap:.2g} mm from {name}, and is taken as a mouth at {format_point(mouth)}"

    def tip_warning(self, nearest_crack: _Target | None, is_only_tip: bool) -> str:
        """A warning if the end may have been meant as a mouth, or else ""."""
        nearest = self.nearest_edge
        if nearest_crack and abs(nearest_crack.z - self.z) < abs(nearest.z - self.z):
            nearest = nearest_crack
        gap = abs(nearest.z - self.z)
        if gap > self.rounding or (is_only_tip and gap > self.length / 2):  # a short crack is near its own mouth
            return ""
        advice = "write" if self.key == "points" else "draw it to"
        return (
            f"{format_point(self.z)} is taken as a tip {gap:.2g} mm from {nearest.name}, not a mouth. "
            f"For a mouth, {advice} {format_point(nearest.z, 10)}"
        )


def _attach_branches(
    ends: dict[CrackEnd, _TypedEnd], paths: list[np.ndarray], tolerance: float
) -> dict[CrackEnd, _Target]:
    """Move those of `ends` that lie on another crack exactly onto it, and return them with what they meet."""
    attached: dict[CrackEnd, _Target] = {}
    # Moving a mouth moves its crack from under the branches that end on it, so go round until nothing moves.
    for _ in range(len(ends) + 3):
        moved = False
        for (crack, side), typed in ends.items():
            target = _nearest_crack(paths[crack][side], paths, crack)
            if target and ((crack, side) in attached or typed.is_on(target)):
                attached[crack, side] = target
                mouth = typed.mouth_on(target)
                moved |= abs(mouth - paths[crack][side]) > tolerance
                paths[crack][side] = mouth
        if not moved:
            break
    return attached


class _LastDigits(NamedTuple):
    """The place value of a point's last digit, if it was rounded to so many decimals, and if to so many figures."""

    by_decimals: float
    by_figures: float


def _last_digits(z: complex) -> _LastDigits:
    numbers = [Decimal(f"{x:.14g}").normalize() for x in (z.real, z.imag) if x]
    figures = [len(number.as_tuple().digits) for number in numbers]
    last_exponents = [number.adjusted() + 1 - count for number, count in zip(numbers, figures)]
    by_decimals = 10.0 ** min([0, *last_exponents])
    if max(figures, default=0) < FEWEST_FIGURES:
        return _LastDigits(by_decimals, 0.0)
    exponent = max(number.adjusted() for number in numbers) + 1 - max(figures)
    return _LastDigits(by_decimals, 10.0 ** min(exponent, 0))


def _nearest_edge(z: complex, boundary: Boundary) -> _Target:
    nearest = boundary.nearest(z)
    curve = boundary.curves[nearest.curve]
    return _Target("an edge", nearest.z, (complex(curve.at(0.0)), complex(curve.at(1.0))))


def _nearest_crack(z: complex, paths: list[np.ndarray], own: int) -> _Target | None:
    """The nearest point of any crack but `own`, if there is another."""
    others = [index for index in range(len(paths)) if index != own]
    if not others:
        return None
    start = np.concatenate([paths[index][:-1] for index in others])
    end = np.concatenate([paths[index][1:] for index in others])
    owners = np.repeat(others, [len(paths[index]) - 1 for index in others])
    fraction, distance = project_to_segments(z, start, end)
    i = int(np.argmin(distance))
    nearest = complex(start[i] + fraction[i] * (end[i] - start[i]))
    return _Target(f"crack[{owners[i] + 1}]", nearest, (complex(start[i]), complex(end[i])))
