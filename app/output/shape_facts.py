"""What `crackfront show` says of a plate's shape: as plain data for programs, and as text."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...model.bodies.plate import Plate
from ...model.geometry.circles import fitted_circle
from ...model.geometry.curves import Loop
from ...model.geometry.shape import PlateShape
from .terminal import one_line

Facts = Mapping[str, Any]

_POINTS_PER_CHORD = 64  # which finds the farthest point of an arc to 2e-7 of its radius
_FIGURES = 6  # of the plate's size, to which the text rounds a coordinate
_MAX_LISTED = 12  # more holes, names or lines would bury the rest of the text
_LABEL_WIDTH, _TEXT_WIDTH = 17, 118


def shape_facts(plate: Plate, shape: PlateShape) -> dict[str, Any]:
    """Lengths are in mm. docs/command.md lists the keys."""
    boundary = shape.boundary
    edges = {name: float(boundary.lengths[curves].sum()) for name, curves in sorted(shape.named_curves().items())}
    points: dict[str, list[list[float]]] = {}
    for name, point in shape.named_points:
        points.setdefault(name, []).append(list(point))
    record = plate.drawing
    return {
        "area": boundary.area,
        "bounds": _bounds(boundary.loops[0]),
        "holes": [_hole_facts(loop, name) for loop, name in zip(boundary.loops[1:], shape.hole_names)],
        "names": sorted({*edges, *points}),
        "edges": edges,
        "points": points,
        "unit": record.unit if record else None,
        "lines": [{"name": line.name, "points": line.points} for line in record.lines] if record else [],
        "left_out": list(record.left_out) if record else [],
    }


def _bounds(loop: Loop) -> list[list[float]]:
    pieces = []
    for curve in loop.curves:
        t = curve.samples
        pieces.append(curve.at(np.linspace(t[:-1], t[1:], _POINTS_PER_CHORD + 1).ravel()))
    z = np.concatenate(pieces)
    return [[float(z.real.min()), float(z.imag.min())], [float(z.real.max()), float(z.imag.max())]]


def _hole_facts(loop: Loop, name: str) -> dict[str, Any]:
    circle = fitted_circle(loop)
    return {
        "name": name or None,
        "area": abs(loop.area),
        "bounds": _bounds(loop),
        "center": [circle.centre.real, circle.centre.imag] if circle else None,
        "radius": circle.radius if circle else None,
    }


def size_in_words(bounds: Sequence[Sequence[float]]) -> str:
    """Such as "40 × 80 mm"."""
    width, height = np.ptp(bounds, axis=0)
    return f"{width:.6g} × {height:.6g} mm"


def area_in_words(area: float) -> str:
    return f"{area:,.0f} mm²" if area >= 1e5 else f"{area:,.6g} mm²"


def point_text(point: Iterable[float], facts: Facts, figures: int = _FIGURES) -> str:
    """A point as a case file takes it, with the decimals that a plate of this size needs."""
    size = np.ptp(facts["bounds"], axis=0).max()
    decimals = figures - math.ceil(math.log10(size))
    x, y = (round(float(value), decimals) + 0 for value in point)  # adding zero turns -0 into 0
    return f"[{x:.15g}, {y:.15g}]"


def facts_text(facts: Facts) -> str:
    """A drawing's facts, under a label each."""
    low, high = (point_text(corner, facts) for corner in facts["bounds"])
    sections = {
        "Size": [f"{size_in_words(facts['bounds'])}, from {low} to {high}"],
        "Unit": [f"{facts['unit']}. Lengths here and in a case are in mm"],
        "Area": [area_in_words(facts["area"])],
        "Holes": [f"{number}: {_hole_text(hole, facts)}" for number, hole in enumerate(facts["holes"], 1)],
        "Named edges": [f'"{name}": {length:.4g} mm long' for name, length in facts["edges"].items()],
        "Named points": [f'"{name}": {_points_text(points, facts)}' for name, points in facts["points"].items()],
        "Possible cracks": [_line_text(line, facts) for line in facts["lines"]],
    }
    listed = {label: _shortened(entries) or ["none"] for label, entries in sections.items()}
    listed["Left out"] = facts["left_out"] or ["nothing"]
    return "\n".join(_section(label, entries) for label, entries in listed.items())


def _hole_text(hole: Facts, facts: Facts) -> str:
    name = f', named "{hole["name"]}"' if hole["name"] else ""
    if hole["radius"]:
        return f"round, {2 * hole['radius']:.5g} mm across, at {point_text(hole['center'], facts)}{name}"
    middle = np.mean(hole["bounds"], axis=0)
    return f"{size_in_words(hole['bounds'])}, about {point_text(middle, facts)}{name}"


def _points_text(points: Sequence[Sequence[float]], facts: Facts) -> str:
    return point_text(points[0], facts) if len(points) == 1 else f"{len(points)} points, where a load needs one"


def _line_text(line: Facts, facts: Facts) -> str:
    start, end = (point_text(line["points"][index], facts) for index in (0, -1))
    return f'"{line["name"]}": from {start} to {end}'


def _shortened(entries: list[str]) -> list[str]:
    if len(entries) <= _MAX_LISTED:
        return entries
    shown = entries[: _MAX_LISTED - 1]
    return [*shown, f"and {len(entries) - len(shown)} more, which --json lists"]


def _section(label: str, entries: Sequence[str]) -> str:
    width = _TEXT_WIDTH - _LABEL_WIDTH
    lines = [line for entry in entries for line in textwrap.wrap(one_line(entry), width, subsequent_indent="  ")]
    return label.ljust(_LABEL_WIDTH) + ("\n" + " " * _LABEL_WIDTH).join(lines)
