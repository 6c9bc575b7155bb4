"""Choose a drawing's reader, and make a plate's shape of its curves. plate.py runs this as a process."""

import gc
import pickle
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from ...model.drawn import DrawingRecord
from ...model.errors import AnalysisError, InputError
from ...model.geometry.curves import Loop
from ...model.geometry.outline import Hole
from .contours import MAX_GAP, loops_among
from .curve_edits import CurveIndex, transformed
from .curve_fitting import extent
from .drawing import Drawing, format_drawn_point
from .nesting import outline_and_holes
from .open_lines import drawn_lines

_UNREADABLE_SUFFIXES = (".dwg", ".sldprt", ".slddrw", ".ipt", ".prt", ".catpart", ".fcstd", ".pdf")
_CAD_SUFFIXES = (".geo", ".geo_unrolled", ".step", ".stp")

_UNIT_NAMES = {1.0: "mm", 10.0: "cm", 1000.0: "m", 25.4: "in", 304.8: "ft", 0.0254: "mil"}

MAX_SIZE_IN_METRES = 20
"""A larger part was more likely drawn in mm: metres are the default of some programs, whatever was drawn."""
MIN_SIZE_IN_MM = 25
"""A smaller part with no unit may well be in inches."""
USUAL_SIZES = (2, 5000)
"""In mm. Outside these, a file's own unit is more likely a setting that nobody looked at."""


def read_shapes(path: Path, layers: tuple[str, ...] = (), mm_per_unit: float | None = None) -> dict[str, Any]:
    """A plate's `outline`, `holes`, `places`, `warnings` and `drawing`. `mm_per_unit` overrules the file's unit."""
    try:
        drawing = _read_file(path, layers)
        loops = outline_and_holes(drawing)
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
        from .dxf.sorting import read_dxf as read
    elif suffix in _CAD_SUFFIXES:
        from .cad import read_cad as read
    else:
        from .mesh_file import read_mesh as read
    return read(path, layers)


def _check_unit(drawing: Drawing, outline: Loop) -> None:
    size = extent(outline.polygon)
    if drawing.mm_per_unit == 1000 and size > MAX_SIZE_IN_METRES:
        raise InputError("", f'says it is in metres, so the part is {size:.0f} m across; set unit = "mm" or "m"')
    if drawing.mm_per_unit is None and drawing.may_be_in_inches and size < MIN_SIZE_IN_MM:
        advice = 'Set unit = "in" if it is in inches, or "mm" if it is that small.'
        drawing.warnings.append(f"it names no unit, and is read in mm, so the part is {size:.3g} mm across. {advice}")
    own = drawing.mm_per_unit
    if own and own != 1 and not USUAL_SIZES[0] < own * size < USUAL_SIZES[1]:
        finding = f"its unit is {_unit_in_words(None, own)}, so the part is {own * size:.5g} mm across"
        drawing.warnings.append(f"{finding}. Set `unit` to confirm or correct that.")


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
                f"{file_name}: the contour through {format_drawn_point(z)} is dashed or on a hidden layer, "
                "so it isn't taken "
                "as a hole. If it is one, draw it solid on a layer that shows."
            )
            return (warning,)
    return ()


def _main() -> None:
    gc.disable()  # it would scan a large deck's rows again and again, and this process soon ends
    path, layers, mm_per_unit, answer_file = pickle.load(sys.stdin.buffer)
    answer: object
    try:
        answer = read_shapes(path, layers, mm_per_unit)
    except (InputError, AnalysisError) as error:
        answer = error
    answer_file.write_bytes(pickle.dumps(answer))


if __name__ == "__main__":
    _main()
