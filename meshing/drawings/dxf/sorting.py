"""Tell the curves of a DXF file's part from its notes, by the conventions of drafting."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from ezdxf.math import Vec3

from ....model.errors import InputError
from ....model.geometry.curves import Curve
from ..curve_edits import polyline_of, sample
from ..drawing import MAX_COORDINATE, MAX_CURVES, Drawing, match_layers
from .blocks import FROZEN, BlockExploder, PlacedEntity
from .curves import POINT, EntityCurves, is_curve, plane_point
from .hatches import hatch_boundaries
from .records import COLOUR, DASH_LENGTH, FLAGS, Document, read_document

_MAX_QUOTED = 120  # characters of ezdxf's own message
_MAX_LAYERS_QUOTED = 20

_MM_PER_INSUNIT = {
    1: 25.4,  # inch
    2: 304.8,  # foot
    4: 1,  # mm
    5: 10,  # cm
    6: 1e3,  # m
    8: 25.4e-6,  # microinch
    9: 0.0254,  # mil
    10: 914.4,  # yard
    12: 1e-6,  # nm
    13: 1e-3,  # µm
    14: 100,  # dm
    21: 304.8006,  # US survey foot
    22: 25.40005,  # US survey inch
}
_ANNOTATION_LAYER = re.compile(
    r"[\d\W_]*(defpoints|dim(ension)?s?|texts?|notes?|annot(ations?)?|hatch(ing)?|title[ _-]?block|construction"
    r"|cent(er|re)[ _-]?(lines?|marks?)|bend[ _-]?(lines?|extent|up|down)|iv_(bend(_down)?|tangent|roll(_tangent)?)"
    r"|engrav(e|ing)|etch(ing)?)[\d\W_]*(\((ansi|iso)\))?",
    re.IGNORECASE,
)
_DASHED_LINETYPE = re.compile("dash|dot|cent(er|re)|hidden|phantom|divide|iso", re.IGNORECASE)
_CENTRE_LINETYPE = re.compile("cent(er|re)|dash_?dot|phantom|divide", re.IGNORECASE)
"""Line types for centre lines and pitch circles, which are never edges."""
_NOTE_TYPES = re.compile(
    r"[MR]?TEXT|ATTDEF|.*DIMENSION|.*LEADER|TOLERANCE|ACAD_TABLE|HATCH|SOLID|IMAGE|WIPEOUT|OLE2?FRAME|.*UNDERLAY"
    r"|VIEWPORT|XLINE|RAY|LIGHT"
)
"""Entities that never draw an edge. Any other that isn't read might."""


class _Stroke(NamedTuple):
    """The curves of one entity, and how they look."""

    kind: str
    layer: str
    linetype: str
    curves: list[Curve]
    is_tilted: bool


def read_dxf(path: Path, layers: tuple[str, ...]) -> Drawing:
    """The part is what the chosen `layers` draw, or else what the conventions of drafting say."""
    try:
        document = read_document(path.read_bytes())
        drawing = Drawing(mm_per_unit=_MM_PER_INSUNIT.get(document.header.get("$INSUNITS", 0)), may_be_in_inches=True)
        strokes = _read_entities(document, drawing)
    except InputError:
        raise
    except Exception as error:  # ezdxf raises many kinds on a damaged file
        reason = str(error)[:_MAX_QUOTED] or type(error).__name__
        raise InputError("", f"can't be read as DXF ({reason})") from None
    _sort_strokes(strokes, document, layers, drawing)
    return drawing


def _read_entities(document: Document, drawing: Drawing) -> list[_Stroke]:
    """The curves. Points, and a count of everything else, go into the drawing."""
    exploder = BlockExploder(document)
    spelling: dict[str, str] = {}  # DXF ignores the letter case of layers
    strokes = []
    curve_count = 0
    others: Counter[str] = Counter()
    for placed in _with_hatches_as_edges(list(exploder.model_space()), drawing):
        record = placed.record
        if record.kind == "POINT":
            drawing.places.append((placed.layer, plane_point(placed.to_world.transform(Vec3(record.get(POINT))))))
        elif is_curve(record):
            strokes.append(_stroke(placed, spelling.setdefault(placed.layer.lower(), placed.layer)))
            curve_count += len(strokes[-1].curves)
            if curve_count > MAX_CURVES:
                raise InputError("", f"has more curves than the limit of {MAX_CURVES:,}")
        else:
            others["POLYLINE mesh" if record.kind == "POLYLINE" else record.kind] += 1
    drawing.left_out += [f"{count} {kind}" for kind, count in (others + exploder.left_out).items()]
    if unread := [f"{count} {kind}" for kind, count in others.items() if not _NOTE_TYPES.fullmatch(kind)]:
        advice = "If an edge or a hole is among them, explode it into lines and arcs."
        drawing.warnings.append(f"these entities are not read: {', '.join(unread)}. {advice}")
    return strokes


def _with_hatches_as_edges(entities: list[PlacedEntity], drawing: Drawing) -> list[PlacedEntity]:
    """Where nothing else draws a curve, the hatches' boundaries do."""
    hatches = [placed for placed in entities if placed.record.kind == "HATCH"]
    if not hatches or any(is_curve(placed.record) for placed in entities):
        return entities
    drawing.warnings.append("it has no lines or arcs, so the boundaries of its hatches are taken as the part's edges.")
    others = [placed for placed in entities if placed.record.kind != "HATCH"]
    return others + [edge for hatch in hatches for edge in hatch_boundaries(hatch)]


def _stroke(placed: PlacedEntity, layer: str) -> _Stroke:
    kind = placed.record.kind
    entity = EntityCurves(placed.record, placed.to_world)
    if not all(np.abs(sample(curve, 3)).max() < MAX_COORDINATE for curve in entity.curves):
        raise InputError("", f"has a {kind} whose coordinates are not of a sensible size")
    curves = [replace(curve, names=(layer,)) for curve in entity.curves]
    return _Stroke(kind, layer, placed.linetype, curves, entity.is_tilted)


def _sort_strokes(strokes: list[_Stroke], document: Document, layers: tuple[str, ...], drawing: Drawing) -> None:
    present = {stroke.layer for stroke in strokes}
    for_notes = set(filter(_ANNOTATION_LAYER.fullmatch, present))
    if {name.lower() for name in present} == {"hatch"}:  # then the hatch is the part
        for_notes = set()
    shown = {name for name in present - for_notes if not _is_hidden(document, name)}
    wanted = match_layers(layers, present, "layer") or shown
    dashed = {name for name in {stroke.linetype for stroke in strokes} if _is_dashed(document, name)}
    if all(stroke.linetype in dashed for stroke in strokes if stroke.layer in wanted):
        dashed = set()
    edges = [stroke for stroke in strokes if stroke.layer in wanted and stroke.linetype not in dashed]
    drawing.curves = [curve for stroke in edges for curve in stroke.curves]
    _check_flat(edges, drawing)

    edge_layers = {stroke.layer for stroke in edges}
    left_out: Counter[str] = Counter()
    for _, layer, linetype, curves, _ in strokes:
        if layer in wanted and linetype not in dashed:
            continue
        drawing.markers += curves
        is_ruled_out_by_layer = layer not in wanted and (layers or layer in for_notes)
        if not is_ruled_out_by_layer and not _CENTRE_LINETYPE.search(linetype):
            drawing.possible_holes += curves
        if layer not in for_notes and layer not in edge_layers:
            drawing.lines += [(layer, polyline_of(curve)) for curve in curves]
        look = "dashed " if layer in wanted else ""
        state = "" if look or is_ruled_out_by_layer else "hidden "
        left_out[f"{look}on the {state}layer '{layer}'"] += 1
    drawing.left_out += [f"{count} {where}" for where, count in left_out.items()]

    if present and (len(present) > 1 or not shown):
        choices = ", ".join(sorted(present)[:_MAX_LAYERS_QUOTED])
        drawing.hint = f". To choose what is read, set `layer` to some of: {choices}"


def _check_flat(edges: list[_Stroke], drawing: Drawing) -> None:
    """A stray z on a line's end is common in flat drawings, but a tilted arc is not."""
    tilted = {stroke.kind for stroke in edges if stroke.is_tilted}
    if round_kinds := tilted & {"ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE"}:
        raise InputError("", f"has a {min(round_kinds)} that is tilted out of the x-y plane; export a flat view")
    if tilted:
        drawing.warnings.append(f"a {min(tilted)} slopes out of the x-y plane, and is read as it is seen along z.")


def _is_hidden(document: Document, layer: str) -> bool:
    """Frozen, or off, which a negative colour says."""
    entry = document.layers.get(layer.lower())
    return bool(entry and (entry.get(FLAGS) & FROZEN or entry.get(COLOUR) < 0))


def _is_dashed(document: Document, linetype: str) -> bool:
    """Centre lines, hidden edges and the like, which don't bound the part. A negative dash is a gap."""
    if entry := document.linetypes.get(linetype.lower()):
        return any(code == DASH_LENGTH and value < 0 for code, value in entry.tags)
    return bool(_DASHED_LINETYPE.search(linetype))
