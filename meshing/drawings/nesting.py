"""Sort a drawing's contours into an outline and holes, and leave out what is plainly not the part."""

import math
import re
from dataclasses import replace

import numpy as np

from ...model.bodies.plate import MAX_HOLES
from ...model.drawn import SEAMS
from ...model.errors import InputError
from ...model.geometry.curves import Arc, Curve, Line, Loop
from .chains import Chain, GapError, open_contour_error
from .contours import MAX_GAP, MAX_MENDED_GAP, close_loops
from .curve_edits import polyline_of, sample
from .curve_fitting import extent
from .drafting import sheet_lines, thread_arcs, without
from .drawing import MAX_CURVES, Drawing, format_drawn_point

# Judgements, on the side of refusing.
MAX_SPECK = 0.03  # over the outline's size: a smaller contour outside it is a mark or a letter, and no second part
MAX_STRAY_SPREAD = 1.5  # over the outline's size: lines that spread further may be the true outline, unclosed
BOX_FIT = 0.005  # over its size: a margin this thin is a page fitted to the part, not material round a hole

_FRAME_LAYER = re.compile(r"[\d\W_]*(frame|border|sheet|page|format)[\d\W_]*(\((ansi|iso)\))?", re.IGNORECASE)
_ONE_PART = "save the one part, in one view, as a file of its own"


def outline_and_holes(drawing: Drawing) -> list[Loop]:
    """The outline, and then the holes from left to right. What is left out is noted in the drawing."""
    if not drawing.curves:
        others = f"; it holds only {', '.join(drawing.left_out)}" if drawing.left_out else ""
        advice = drawing.hint or ". Export the part's edges as curves, in model space"
        raise InputError("", f"has no lines, arcs or splines to make an outline of{others}{advice}")
    if len(drawing.curves) + len(drawing.markers) > MAX_CURVES:
        raise InputError("", f"has more curves than the limit of {MAX_CURVES:,}")
    try:
        return _part_loops(drawing)
    except InputError as error:
        if loops := _loops_within_frame(drawing) or _loops_on_sheet(drawing) or _mended_loops(drawing, error):
            return loops
        raise InputError("", error.cause + drawing.hint) from None


def _part_loops(drawing: Drawing, relative_gap: float = MAX_GAP) -> list[Loop]:
    _check_hole_count(_circle_count(drawing.curves))  # first, since it is quick
    threads = thread_arcs(drawing.curves, MAX_GAP)
    loops, strays, slight = close_loops(without(drawing.curves, threads), drawing.markers, relative_gap)
    loops.sort(key=lambda loop: -abs(loop.area))
    if strays:
        _check_strays(strays, loops)
    if not loops:
        raise InputError("", "has no closed contour")
    _check_hole_count(len(loops))
    outline, *others = loops
    is_inside = [outline.contains(complex(loop.polygon[0])) for loop in others]
    holes = [loop for loop, inside in zip(others, is_inside) if inside]
    outside = [loop for loop, inside in zip(others, is_inside) if not inside]
    _check_specks(outside, outline)
    _check_nesting(holes)
    _note_left_out(drawing, strays, slight, outside)
    _note_threads(drawing, threads)
    _warn_of_frame_as_outline(drawing, outline, holes)

    def left_then_bottom(hole: Loop) -> tuple[float, float]:
        return round(hole.polygon.real.min(), 3), hole.polygon.imag.min()  # rounded, so that a column of holes ties

    return [outline, *sorted(holes, key=left_then_bottom)]


def _check_hole_count(contour_count: int) -> None:
    if contour_count > MAX_HOLES + 1:
        raise InputError("", f"has more holes than the limit of {MAX_HOLES}")


def _circle_count(curves: list[Curve]) -> int:
    """Of the whole circles, without those that are drawn twice."""
    circles = [curve for curve in curves if isinstance(curve, Arc) and abs(curve.last - curve.first) >= math.tau]
    return len({np.round(circle.centre / (abs(circle.u) or 1)) for circle in circles})


def _check_strays(strays: list[Chain], loops: list[Loop]) -> None:
    """Lines that lie all round the largest contour, or with none, are more likely an outline that doesn't close."""
    z = np.concatenate([polyline_of(curve) for chain in strays for curve in chain])
    if not loops or extent(z) > MAX_STRAY_SPREAD * extent(loops[0].polygon):
        raise open_contour_error(strays, MAX_GAP * extent(z))
    outline = loops[0]
    outside = [chain for chain in strays if not any(map(outline.contains, _points_along(chain).tolist()))]
    if outside and _box_holds(np.concatenate([_points_along(chain) for chain in outside]), outline.polygon):
        raise open_contour_error(outside, MAX_GAP * extent(z))


def _points_along(chain: Chain) -> np.ndarray:
    return np.concatenate([sample(curve, 9) for curve in chain])


def _box_holds(outer: np.ndarray, inner: np.ndarray) -> bool:
    """Whether one set of points reaches past the other on all four sides."""
    return all((outer * turn).real.max() > (inner * turn).real.max() for turn in (1, 1j, -1, -1j))


def _check_specks(outside: list[Loop], outline: Loop) -> None:
    for loop in outside:
        is_small = extent(loop.polygon) < MAX_SPECK * extent(outline.polygon)
        if not is_small or any(map(outline.contains, loop.polygon.tolist())):
            where = (
                f"the contour at {format_drawn_point(complex(loop.polygon[0]))} is outside the largest, or crosses it"
            )
            raise InputError("", f"holds more than one part: {where}; {_ONE_PART}")


def _check_nesting(holes: list[Loop]) -> None:
    """No hole lies in another. The larger holes come first."""
    starts = np.array([hole.polygon[0] for hole in holes])
    for index, hole in enumerate(holes):
        later = starts[index + 1 :]
        for z in later[abs(later - starts[index]) < extent(hole.polygon)].tolist():
            if hole.contains(z):
                inside = (
                    f"the contour at {format_drawn_point(z)} lies inside the one at {format_drawn_point(starts[index])}"
                )
                question = "is there a frame, a counterbore or a pin? Delete it, or give it a layer of its own"
                raise InputError("", f"{inside}, which would be a hole; {question}")


def _note_left_out(drawing: Drawing, strays: list[Chain], slight: list[Curve], specks: list[Loop]) -> None:
    """A stray line may be a crack. One without a name comes from a script, as a slit of no width."""
    for curve in [curve for chain in strays for curve in chain] + slight:
        for name in curve.names or (SEAMS,):
            drawing.lines.append((name, polyline_of(curve)))
            drawing.cut_layers.add(name)
    if strays:
        drawing.left_out.append(f"{len(strays)} open line{'s' * (len(strays) > 1)}")
    if slight:
        where = format_drawn_point(complex(slight[0].at(0.5)))
        drawing.left_out.append(f"{len(slight)} very short or repeated line{'s' * (len(slight) > 1)}, as at {where}")
    if specks:
        what = f"{len(specks)} small contour{'s' * (len(specks) > 1)} outside the part"
        drawing.left_out.append(f"{what}, as at {format_drawn_point(complex(specks[0].polygon[0]))}")


def _note_threads(drawing: Drawing, threads: list[Arc]) -> None:
    if threads:
        what = f"{len(threads)} thread arc{'s' * (len(threads) > 1)}"
        drawing.left_out.append(what)
        where = format_drawn_point(threads[0].centre)
        drawing.warnings.append(
            f"a tapped hole, as at {where}, is read as its inner circle, without the thread ({what})."
        )


def _warn_of_frame_as_outline(drawing: Drawing, outline: Loop, holes: list[Loop]) -> None:
    """A part without holes, in a frame, looks like a plate with one hole."""
    name = next(filter(_FRAME_LAYER.fullmatch, outline.curves[0].names), None)
    if name and holes and name not in holes[0].curves[0].names and len(holes[0].curves) > 1:
        advice = "If it is only a frame round the part, choose the part's layers with `layer`."
        drawing.warnings.append(f"the layer '{name}' is taken as the part's outline. {advice}")


def _mended_loops(drawing: Drawing, error: InputError) -> list[Loop]:
    """The part, if all that is wrong is gaps a little wider than those that are closed in silence."""
    widest = MAX_MENDED_GAP * extent(np.concatenate([sample(curve, 5) for curve in drawing.curves]))
    if not isinstance(error, GapError) or error.width > widest:
        return []
    try:
        loops = _part_loops(drawing, MAX_MENDED_GAP)
    except InputError:
        return []
    gap = f"a gap of {error.width:.3g} at {format_drawn_point(error.z)}"
    drawing.warnings.append(f"its contour has {gap}, which was closed, as was any other up to {widest:.2g}.")
    return loops


def _loops_on_sheet(drawing: Drawing) -> list[Loop]:
    """The part, if all that is wrong is a frame with a title block, on any layer."""
    sheet = sheet_lines(drawing.curves, MAX_GAP)
    rest = without(drawing.curves, sheet)
    if not sheet or not rest:
        return []
    trial = replace(drawing, curves=rest, lines=[], cut_layers=set(), left_out=[], warnings=[])
    try:
        has_holes = len(_part_loops(trial)) > 1
    except InputError:
        return []
    # A lone contour may as well be a hole in a plate that has lines across a corner.
    if not has_holes and not (len(rest) > 1 and any("TEXT" in what for what in drawing.left_out)):
        return []
    advice = "If it is the part's outline, remove the lines that end on it."
    drawing.warnings.append(f"the rectangle round it is taken as a frame with a title block, and left out. {advice}")
    drawing.left_out.append(f"the frame and title block ({len(sheet)} lines)")
    return _part_loops(replace(drawing, curves=rest))


def _loops_within_frame(drawing: Drawing) -> list[Loop]:
    """The part, if all that is wrong is a frame on a layer of its own: one that is called so, or a bounding box."""
    if len({curve.names for curve in drawing.curves}) < 2:
        return []
    leftmost = [min(z.real for z in polyline_of(curve)) for curve in drawing.curves]
    reach = min(leftmost) + MAX_GAP * np.ptp(leftmost)
    outermost = {curve.names for curve, x in zip(drawing.curves, leftmost) if x <= reach and len(curve.names) == 1}
    for (name,) in sorted(outermost):
        frame = [curve for curve in drawing.curves if curve.names == (name,)]
        rest = [curve for curve in drawing.curves if curve.names != (name,)]
        is_called_frame = bool(_FRAME_LAYER.fullmatch(name))
        is_box = len(frame) == 4 and all(isinstance(curve, Line) for curve in frame)
        if not rest or not (is_called_frame or is_box):
            continue
        inner = replace(drawing, curves=rest)  # it shares the lists of what was left out
        try:
            loops = _part_loops(inner)
        except InputError:
            return []
        size = extent(np.concatenate([polyline_of(curve) for curve in frame]))
        fills_box = is_box and abs(size - extent(loops[0].polygon)) < BOX_FIT * size
        # A circle round a hole may as well be a counterbore in a plate whose layer is called so.
        if fills_box or (is_called_frame and len(loops) > 1 and len(loops[0].curves) > 1):
            advice = "If it is the part's outline, remove what lies inside its holes."
            drawing.warnings.append(f"the layer '{name}' is taken as a frame round the part, and left out. {advice}")
            drawing.left_out.append(f"the frame on the layer '{name}'")
            return loops
        return []
    return []
