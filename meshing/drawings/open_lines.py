"""Make the polylines that may be cracks out of a drawing's named lines."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from ...model.drawn import SEAMS, DrawnLine
from ...model.geometry.curves import Curve, Line, Loop
from ...model.geometry.segments import project_to_segments
from .chains import COINCIDENT, trace_chains, without_repeats
from .contours import MAX_GAP
from .curve_edits import ends, rough_length
from .curve_fitting import extent
from .drawing import Drawing
from .material import Material
from .strays import CRACK_NAME

STRAIGHT = 1e-5  # over the part's size: a point this near to its neighbours' chord is no kink, but rounding


def drawn_lines(drawing: Drawing, loops: list[Loop], scale: float) -> tuple[DrawnLine, ...]:
    """The open polylines that run through the material, in mm. Lines of one name that meet end to end are one."""
    if not drawing.lines:
        return ()
    size = extent(loops[0].polygon)
    gap = MAX_GAP * size
    material = Material(loops, gap)
    segments: dict[str, list[Curve]] = defaultdict(list)
    for name, points in drawing.lines:
        segments[name] += [Line(complex(a), complex(b)) for a, b in pairwise(points) if abs(b - a) > COINCIDENT * gap]
    lines = []
    for name, curves in segments.items():
        # A very short segment seems to lie on the edge that it only starts from.
        curves = [
            curve
            for curve in curves
            if rough_length(curve) < 2 * gap or not material.has_edge_along(np.array(ends(curve)))
        ]
        if not curves:
            continue
        # A mesh has no gaps, so seams that nearly meet have a ligament between them.
        widest_gap = COINCIDENT * gap if name == SEAMS else gap
        closed, chains = trace_chains(without_repeats(curves, COINCIDENT * gap), widest_gap)
        if name == SEAMS:  # one that runs all round a patch was closed too
            chains += closed
        looks_like_cut = name == SEAMS or name in drawing.cut_layers or bool(CRACK_NAME.search(name))
        polylines = [np.array([ends(chain[0])[0], *(ends(curve)[1] for curve in chain)]) for chain in chains]
        pieces = [
            piece for z in polylines for piece in material.pieces_within(_kinks(z, STRAIGHT * size), STRAIGHT * size)
        ]
        for z in pieces:
            if not material.has_edge_along(z):
                lines.append(DrawnLine(name, tuple((p.real, p.imag) for p in (scale * z).tolist()), looks_like_cut))
    return tuple(lines)


def _kinks(z: np.ndarray, tolerance: float) -> np.ndarray:
    """The polyline without the points that lie on straight stretches (Douglas and Peucker 1973)."""
    kept = {0, len(z) - 1}
    stretches = [(0, len(z) - 1)]
    while stretches:
        first, last = stretches.pop()
        if last - first < 2:
            continue
        inner = z[first + 1 : last]
        distances = abs(inner - z[first]) if z[first] == z[last] else project_to_segments(inner, z[first], z[last])[1]
        if distances.max() > tolerance:
            farthest = first + 1 + int(distances.argmax())
            kept.add(farthest)
            stretches += [(first, farthest), (farthest, last)]
    return z[sorted(kept)]
