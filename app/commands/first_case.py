"""The lines of a case file for a drawing. Its crack, load and support are examples that fit that part."""

import json
from collections.abc import Sequence

import numpy as np

from ...model.bodies.plate import Plate
from ...model.geometry.boundary import Boundary
from ...model.geometry.circles import Circle, fitted_circle
from ...model.geometry.curves import Line
from ..output.shape_facts import Facts, point_text

# The example's own sizes. Any serve that leave the crack visible, and well inside the material.
_FORCE = 1000  # N
_CRACK_OF_SIZE = 0.04
_CRACK_OF_LIGAMENT = 0.3

_FIGURES = 8  # of the plate's size: with fewer, a mouth on a curve would be moved onto it with a warning


def first_case(plate: Plate, boundary: Boundary, facts: Facts, file: str) -> str:
    """A case that pulls the part away from one held edge, by a pin if it has a round hole."""

    def point(z: complex) -> str:
        return point_text((z.real, z.imag), facts, _FIGURES)

    def points(several: Sequence[complex]) -> str:
        return f"[{', '.join(map(point, several))}]"

    pin = _largest_round_hole(boundary)
    held = _held_ends(boundary, pin)
    base = (held[0] + held[1]) / 2
    on_outline = boundary.loops[0].middles
    loaded = pin.centre if pin else complex(on_outline[np.argmax(np.abs(on_outline - base))])
    pull = complex(np.exp(1j * np.angle(loaded - base)))
    force = f"[{round(_FORCE * pull.real)}, {round(_FORCE * pull.imag)}]"

    body = [f"file = {_quoted(file)}"]
    if plate.layer:
        body.append(f"layer = [{', '.join(map(_quoted, plate.layer))}]")
    if plate.unit:
        body.append(f"unit = {_quoted(plate.unit)}")
    lines = plate.drawing.lines if plate.drawing else ()
    cuts = dict.fromkeys(line.name for line in lines if line.looks_like_cut)
    cracks = [f"drawn = {_quoted(name)}" for name in cuts]
    cracks = cracks or [f"points = {points(_example_crack(boundary, pin, base, loaded))}"]
    crack_hint = f"  # or drawn = {_quoted(lines[0].name)}" if lines and not cuts else ""

    tables = [
        "[material]\nE = 200000  # MPa\nnu = 0.3",
        "\n".join(["[body]", 'kind = "plate"', *body, "thickness = 1  # mm"]),
        *(f"[[crack]]\n{crack}{crack_hint}" for crack in cracks),
        f"[[load]]\n{'pin' if pin else 'at'} = {point(loaded)}\nforce = {force}  # N",
        f'[[support]]\nalong = {points(held)}\nfix = "xy"',
    ]
    return "\n\n".join(tables)


def _quoted(text: str) -> str:
    """As a TOML string, whose escapes are JSON's."""
    return json.dumps(text, ensure_ascii=False)


def _largest_round_hole(boundary: Boundary) -> Circle | None:
    circles = filter(None, map(fitted_circle, boundary.loops[1:]))
    return max(circles, key=lambda circle: circle.radius, default=None)


def _held_ends(boundary: Boundary, pin: Circle | None) -> tuple[complex, complex]:
    """The ends of a long, straight edge that is far from the load; or else of a quarter of the outline."""
    outline = boundary.loops[0]
    away_from = pin.centre if pin else outline.polygon.mean()
    lines = [curve for curve in outline.curves if isinstance(curve, Line)]
    if not lines:
        return complex(outline.polygon[0]), complex(outline.polygon[len(outline.polygon) // 4])
    edge = max(lines, key=lambda line: abs(line.end - line.start) * abs(line.at(0.5) - away_from) ** 2)
    return edge.start, edge.end


def _example_crack(boundary: Boundary, pin: Circle | None, base: complex, loaded: complex) -> tuple[complex, complex]:
    """Square to the edge: beside the pin, or else on the outline far from both the load and the support."""
    if pin:
        beside = pin.centre - 1j * pin.radius * np.exp(1j * np.angle(loaded - base))
        mouth = boundary.nearest(complex(beside)).z
        inward = (mouth - pin.centre) / abs(mouth - pin.centre)
    else:
        middles = boundary.loops[0].middles
        chord = int(np.argmax(np.minimum(np.abs(middles - base), np.abs(middles - loaded))))
        mouth = complex(middles[chord])
        inward = 1j * complex(np.sign(boundary.end[chord] - boundary.start[chord]))
    distances = boundary.size * boundary.crossings(mouth, mouth + boundary.size * inward)
    ligament = distances[distances > boundary.touching].min(initial=boundary.size)
    length = min(_CRACK_OF_SIZE * boundary.size, _CRACK_OF_LIGAMENT * ligament)
    return mouth, mouth + float(f"{length:.1g}") * inward
