"""What a drawing holds besides its outline and holes, and the cracks that a case takes from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from .annotations import Point
from .crack import Crack, DrawnPoints
from .errors import InputError
from .fields import match_name, under_key
from .geometry.segments import format_point, project_to_segments

SEAMS = "seams"
"""The name of a mesh's unjoined faces."""

_RETYPED = 0.02  # over a line's length: a typed crack this near to all of it is that line, with rounded coordinates

DrawingChoice = tuple[Path | None, tuple[str, ...] | None, str | None]
"""A plate's `file`, `layer` and `unit`."""


@dataclass(frozen=True)
class DrawnLine:
    """An open polyline in the material, which may be a crack."""

    name: str
    """Its layer or group, or `SEAMS`."""
    points: tuple[Point, ...]
    """In mm."""
    looks_like_cut: bool = False
    """Whether a case that doesn't take it as a crack should be warned."""


@dataclass(frozen=True)
class DrawingRecord:
    """How a plate's file was read."""

    choice: DrawingChoice
    unit: str
    """The unit that was taken and why, such as "in (the file's own)"."""
    lines: tuple[DrawnLine, ...]
    left_out: tuple[str, ...]
    """Each kind of thing that isn't in the part, in a few words, such as "3 dimensions"."""


def with_drawn_points(cracks: Sequence[Crack], record: DrawingRecord, is_new: bool) -> tuple[Crack, ...]:
    """The cracks, with one for each line that a `drawn` names. Points from an earlier drawing are taken anew."""
    lines = {(line.name, line.points) for line in record.lines}
    outdated = {crack.drawn for crack in cracks if is_new or (crack.drawn, crack.points) not in lines}
    expanded: list[Crack] = []
    done = set()
    for number, crack in enumerate(cracks, 1):
        if crack.drawn is None or crack.drawn not in outdated:
            expanded.append(crack)
            continue
        with under_key(f"crack[{number}]"):
            if crack.points and not isinstance(crack.points, DrawnPoints) and (crack.drawn, crack.points) not in lines:
                raise InputError("points", "can't be given with `drawn`, which takes the points from the drawing")
            name = _line_name(crack.drawn, record)
        if name not in done:
            named = [line for line in record.lines if line.name == name]
            expanded += [replace(crack, drawn=name, points=DrawnPoints(line.points)) for line in named]
            done.add(name)
    return tuple(expanded)


def as_typed(cracks: Sequence[Crack]) -> list[Crack]:
    """The cracks, with one that has no points for all the lines of each `drawn` name."""
    return list(dict.fromkeys(crack if crack.drawn is None else Crack(drawn=crack.drawn) for crack in cracks))


def _line_name(written: str, record: DrawingRecord) -> str:
    with under_key("drawn"):
        if not record.lines:
            raise InputError("", "the drawing has no seams, and no open lines inside the part; give `points`")
        return match_name(written, sorted({line.name for line in record.lines}), "layer or group of lines in the part")


def unused_cut_warnings(cracks: Sequence[Crack], record: DrawingRecord) -> tuple[str, ...]:
    """A warning for each name whose lines look like cuts, and are not among the cracks."""
    paths = [np.array(crack.points) @ [1, 1j] for crack in cracks if crack.points]
    unused: dict[str, list[DrawnLine]] = {}
    for line in record.lines:
        if line.looks_like_cut and not _lies_on(np.array(line.points) @ [1, 1j], paths):
            unused.setdefault(line.name, []).append(line)
    return tuple(_unused_cut_warning(name, lines) for name, lines in unused.items())


def _lies_on(line: np.ndarray, paths: list[np.ndarray]) -> bool:
    if not paths:
        return False
    start = np.concatenate([path[:-1] for path in paths])
    end = np.concatenate([path[1:] for path in paths])
    is_segment = start != end
    start, end = start[is_segment], end[is_segment]
    tolerance = _RETYPED * np.abs(np.diff(line)).sum()
    points = np.r_[line, (line[1:] + line[:-1]) / 2]
    return bool(len(start)) and all(project_to_segments(z, start, end)[1].min() <= tolerance for z in points)


def _unused_cut_warning(name: str, lines: list[DrawnLine]) -> str:
    start, end = (format_point(complex(*lines[0].points[index])) for index in (0, -1))
    where = f"from {start} to {end}" + (f", and {len(lines) - 1} more" if len(lines) > 1 else "")
    if name == SEAMS:
        finding = f"A seam in the mesh was closed: its elements are not joined {where}"
    else:
        finding = f"A line in the layer or group '{name}' was left out of the part: it runs {where}"
    return f'{finding}. If it is a crack, add a [[crack]] with drawn = "{name}".'
