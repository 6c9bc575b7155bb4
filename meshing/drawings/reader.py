"""Choose a drawing's reader, and sort its loops into an outline and holes. plate.py runs this as a process."""

import pickle
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from ...model.bodies.plate import MAX_HOLES
from ...model.drawn import DrawingRecord
from ...model.errors import AnalysisError, InputError
from ...model.geometry.curves import Loop
from ...model.geometry.outline import Hole
from .contours import MAX_GAP, close_loops, loops_among
from .curve_edits import CurveIndex, transformed
from .curve_fitting import extent
from .drawing import MAX_CURVES, Drawing, format_point
from .open_lines import drawn_lines

_UNREADABLE_SUFFIXES = (".dwg", ".sldprt", ".slddrw", ".ipt", ".prt", ".catpart", ".fcstd", ".pdf")
_CAD_SUFFIXES = (".geo", ".geo_unrolled", ".step", ".stp")

_UNIT_NAMES = {1.0: "mm", 10.0: "cm", 1000.0: "m", 25.4: "in", 304.8: "ft"}

MAX_SIZE_IN_METRES = 20
"""A larger part was more likely drawn in mm: metres are the default of some programs, whatever was drawn."""


def read_shapes(path: Path, layers: tuple[str, ...] = (), mm_per_unit: float | None = None) -> dict[str, Any]:
    """A plate's `outline`, `holes`, `places`, `warnings` and `drawing`. `mm_per_unit` overrules the file's unit."""
    try:
        drawing = _read_file(path, layers)
        loops = _outline_and_holes(drawing)
        if mm_per_unit is None:
            _check_unit(drawing, loops[0])
    except InputError as error:
        raise InputError(error.key, error.cause, str(path)) from None
    scale = mm_per_unit or drawing.mm_per_unit or 1.0
    outline, *holes = (Loop(tuple(transformed(curve, scale) for curve in loop.curves)) for loop in loops)
    loops_with_name: Counter[str] = Counter()
    for loop in loops:
        loops_with_name.update({name for curve in loop.curves for name in curve.names})
    places = [(name, (z.real * scale, z.imag * scale)) for name, z in drawing.places]
    warnings = [f"{path.name}: {warning}" for warning in drawing.warnings]
    unit = _unit_in_words(mm_per_unit, drawing.mm_per_unit)
    return {
        "outline": outline,
        "holes": tuple(Hole(outline=hole, name=_hole_name(hole, loops_with_name)) for hole in holes),
        "places": tuple(dict.fromkeys(places)),
        "warnings": (*warnings, *_left_out_hole_warnings(drawing, loops, path.name)),
        "drawing": DrawingRecord((path, layers, None), unit, drawn_lines(drawing, loops, scale), (*drawing.left_out,)),
    }


def _unit_in_words(asked: float | None, own: float | None) -> str:
    scale = asked or own or 1.0
    reason = "as `unit` says" if asked else "the file's own" if own else "assumed, since the file names none"
    return f"{_UNIT_NAMES.get(scale, f'{scale:g} mm')} ({reason})"


def _read_file(path: Path, layers: tuple[str, ...]) -> Drawing:
    """Each reader loads a heavy library, so only the one that is needed is imported."""
    suffix = path.suffix.lower()
    if suffix in _UNREADABLE_SUFFIXES:
        raise InputError("", f"{suffix} files can't be read; export the part as DXF or STEP")
    if suffix == ".dxf":
        from .dxf import read_dxf as read
    elif suffix in _CAD_SUFFIXES:
        from .cad import read_cad as read
    else:
        from .mesh_file import read_mesh as read
    return read(path, layers)


def _outline_and_holes(drawing: Drawing) -> list[Loop]:
    if not drawing.curves:
        raise InputError("", f"has no lines, arcs or splines to make an outline of{drawing.hint}")
    if len(drawing.curves) + len(drawing.markers) > MAX_CURVES:
        raise InputError("", f"has more curves than the limit of {MAX_CURVES:,}")
    try:
        return _sort_loops(close_loops(drawing.curves, drawing.markers))
    except InputError as error:
        raise InputError("", error.cause + drawing.hint) from None


def _sort_loops(loops: list[Loop]) -> list[Loop]:
    """The outline, and then the holes from left to right."""
    if not loops:
        raise InputError("", "has no closed contour")
    if len(loops) > MAX_HOLES + 1:
        raise InputError("", f"has more holes than the limit of {MAX_HOLES}")
    outline, *holes = sorted(loops, key=lambda loop: -abs(loop.area))
    _check_nesting(outline, holes)

    def left_then_bottom(hole: Loop) -> tuple[float, float]:
        return round(hole.polygon.real.min(), 3), hole.polygon.imag.min()  # rounded, so that a column of holes ties

    return [outline, *sorted(holes, key=left_then_bottom)]


def _check_nesting(outline: Loop, holes: list[Loop]) -> None:
    """Each hole lies in the outline, and in no other hole. The larger holes come first."""
    starts = [complex(hole.polygon[0]) for hole in holes]
    for index, (hole, start) in enumerate(zip(holes, starts)):
        if not outline.contains(start):
            cause = f"holds more than one part: the contour at {format_point(start)} is outside the largest"
            raise InputError("", cause)
        size = extent(hole.polygon)
        for z in starts[index + 1 :]:
            if abs(z - start) < size and hole.contains(z):
                inside = f"the contour at {format_point(z)} lies inside the one at {format_point(start)}"
                raise InputError("", f"{inside}, which would be a hole; is there a frame, a counterbore or a pin?")


def _check_unit(drawing: Drawing, outline: Loop) -> None:
    size = extent(outline.polygon)
    if drawing.mm_per_unit == 1000 and size > MAX_SIZE_IN_METRES:
        raise InputError("", f'says it is in metres, so the part is {size:.0f} m across; set unit = "mm" or "m"')


def _hole_name(hole: Loop, loops_with_name: Counter[str]) -> str:
    """The first name that all of this hole has, and no other loop."""
    for name in hole.curves[0].names:
        if loops_with_name[name] == 1 and all(name in curve.names for curve in hole.curves):
            return name
    return ""


def _left_out_hole_warnings(drawing: Drawing, loops: list[Loop], file_name: str) -> tuple[str, ...]:
    """One warning if a contour in the material was taken for a note, and not for a hole."""
    outline, *holes = loops
    gap = MAX_GAP * extent(outline.polygon)
    contours = loops_among(drawing.possible_holes, gap)
    if not contours:
        return ()
    edges = CurveIndex([curve for loop in loops for curve in loop.curves], gap)
    for contour in contours:
        z = complex(contour.polygon[0])
        if all(map(edges.covers, contour.curves)):
            continue
        if outline.contains(z) and not any(hole.contains(z) for hole in holes):
            warning = (
                f"{file_name}: the contour through {format_point(z)} is dashed or on a hidden layer, so it isn't taken "
                "as a hole. If it is one, draw it solid on a layer that shows."
            )
            return (warning,)
    return ()


def _main() -> None:
    path, layers, mm_per_unit, answer_file = pickle.load(sys.stdin.buffer)
    answer: object
    try:
        answer = read_shapes(path, layers, mm_per_unit)
    except (InputError, AnalysisError) as error:
        answer = error
    answer_file.write_bytes(pickle.dumps(answer))


if __name__ == "__main__":
    _main()
