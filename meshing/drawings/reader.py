"""Choose a drawing's reader, and sort its loops into an outline and holes. drawings.py runs this as a process."""

import pickle
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...model.bodies.plate import MAX_HOLES
from ...model.errors import AnalysisError, InputError
from ...model.geometry.curves import Loop
from ...model.geometry.outline import Hole
from .contours import GAP, close_loops, closed_among, position
from .curve_edits import Finder, mapped
from .curve_fitting import extent
from .drawn import MAX_CURVES, Drawn

_EXPORT_FIRST = (".dwg", ".sldprt", ".slddrw", ".ipt", ".prt", ".catpart", ".fcstd", ".pdf")
_LARGEST_IN_METRES = 20


def read_shapes(path: Path, layers: tuple[str, ...] = (), scale: float | None = None) -> dict[str, Any]:
    """A plate's `outline`, `holes`, `places` and `warnings`. `scale` is the user's unit for it, in mm."""
    try:
        drawn = _drawn(path, layers)
        if not drawn.curves:
            raise InputError("", f"has no lines, arcs or splines to make an outline of{drawn.hint}")
        if len(drawn.curves) + len(drawn.markers) > MAX_CURVES:
            raise InputError("", f"has more curves than the limit of {MAX_CURVES:,}")
        try:
            loops = _nested(close_loops(drawn.curves, drawn.markers))
        except InputError as error:
            raise InputError("", error.cause + drawn.hint) from None
        if scale is None and drawn.scale == 1000 and (size := extent(loops[0].polygon)) > _LARGEST_IN_METRES:
            # Metres are the default of some programs, whatever was drawn.
            raise InputError("", f'says it is in metres, so the part is {size:.0f} m across; set unit = "mm" or "m"')
    except InputError as error:
        raise InputError(error.key, error.cause, str(path)) from None
    scale = scale or drawn.scale
    outline, *holes = (Loop(tuple(mapped(curve, scale) for curve in loop.curves)) for loop in loops)
    uses = Counter(name for loop in loops for name in {name for curve in loop.curves for name in curve.names})
    return {
        "outline": outline,
        "holes": tuple(Hole(outline=hole, name=_own_name(hole, uses)) for hole in holes),
        "places": tuple(dict.fromkeys((name, (z.real * scale, z.imag * scale)) for name, z in drawn.places)),
        "warnings": tuple(_left_out(drawn, loops, path.name)),
    }


def _left_out(drawn: Drawn, loops: list[Loop], file: str) -> Iterator[str]:
    """A warning if a contour in the material was taken for a note, and not for a hole."""
    gap = GAP * extent(loops[0].polygon)
    rings = closed_among(drawn.doubtful, gap)
    edges = Finder([curve for loop in loops for curve in loop.curves], gap) if rings else None
    for ring in rings:
        z = complex(ring.polygon[0])
        is_edge = edges is not None and all(map(edges.covers, ring.curves))
        if not is_edge and loops[0].contains(z) and not any(hole.contains(z) for hole in loops[1:]):
            yield (
                f"{file}: the contour through {position(z)} is dashed or on a hidden layer, so it isn't taken as a "
                "hole. If it is one, draw it solid on a layer that shows."
            )
            return


def _drawn(path: Path, layers: tuple[str, ...]) -> Drawn:
    suffix = path.suffix.lower()
    if suffix in _EXPORT_FIRST:
        raise InputError("", f"{suffix} files can't be read; export the part as DXF or STEP")
    if suffix == ".dxf":
        from .dxf import read_dxf as read
    elif suffix in (".geo", ".geo_unrolled", ".step", ".stp"):
        from .cad import read_cad as read
    else:
        from .mesh import read_mesh as read
    return read(path, layers)


def _nested(loops: list[Loop]) -> list[Loop]:
    """The outline, and then the holes from left to right."""
    if not loops:
        raise InputError("", "has no closed contour")
    if len(loops) > MAX_HOLES + 1:
        raise InputError("", f"has more holes than the limit of {MAX_HOLES}")
    outline, *holes = sorted(loops, key=lambda loop: -abs(loop.area))
    starts = [complex(hole.polygon[0]) for hole in holes]
    for index, hole in enumerate(holes):
        if not outline.contains(starts[index]):
            raise InputError(
                "", f"holds more than one part: the contour at {position(starts[index])} is outside the largest"
            )
        reach = extent(hole.polygon)
        for z in starts[index + 1 :]:
            if abs(z - starts[index]) < reach and hole.contains(z):
                inside = f"the contour at {position(z)} lies inside the one at {position(starts[index])}"
                raise InputError("", f"{inside}, which would be a hole; is there a frame, a counterbore or a pin?")
    return [outline, *sorted(holes, key=lambda hole: (round(hole.polygon.real.min(), 3), hole.polygon.imag.min()))]


def _own_name(hole: Loop, uses: Counter[str]) -> str:
    """The first name that all of this hole has, and nothing else."""
    own = (name for name in hole.curves[0].names if uses[name] == 1)
    return next((name for name in own if all(name in curve.names for curve in hole.curves)), "")


def _main() -> None:
    path, layers, scale, answer = pickle.load(sys.stdin.buffer)
    found: object
    try:
        found = read_shapes(path, layers, scale)
    except (InputError, AnalysisError) as error:
        found = error
    answer.write_bytes(pickle.dumps(found))


if __name__ == "__main__":
    _main()
