"""The curves and points of a DXF file's model space."""

import io
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import ezdxf
import ezdxf.recover
import numpy as np
from ezdxf.math import ConstructionEllipse

from ...model.errors import InputError
from ...model.geometry.curves import Arc, Curve, Line
from ...model.geometry.splines import Spline
from ...model.text import decode
from .curve_fitting import from_function
from .drawn import MAX_CURVES, Drawn, chosen

MAX_BLOCK_DEPTH = 16

_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_INSUNITS = {
    0: 1,
    1: 25.4,
    2: 304.8,
    4: 1,
    5: 10,
    6: 1e3,
    8: 25.4e-6,
    9: 0.0254,
    10: 914.4,
    12: 1e-6,
    13: 1e-3,
    14: 100,
}
_NOTES = re.compile(
    r"[\d\W_]*(defpoints|dim(ension)?s?|texts?|notes?|annot(ations?)?|hatch(ing)?|title[ _-]?block|construction"
    r"|cent(er|re)[ _-]?(lines?|marks?))[\d\W_]*",
    re.IGNORECASE,
)
_BROKEN = re.compile("dash|dot|cent(er|re)|hidden|phantom|divide|iso", re.IGNORECASE)
_CHAIN = re.compile("cent(er|re)|dash_?dot|phantom|divide", re.IGNORECASE)
"""Line types for centre lines and pitch circles, which are never edges."""
_LOSSES = ("UNDEFINED_BLOCK", "INVALID_BLOCK_REFERENCE_CYCLE", "INVALID_SPLINE", "INVALID_MAJOR_AXIS")
"""What ezdxf repairs by dropping the entity."""

Placed = tuple[Any, str, str]
"""An entity, with the layer and line type that it has where its block is inserted."""


def read_dxf(path: Path, layers: tuple[str, ...]) -> Drawn:
    try:
        document = _document(path)
        entities = list(_placed(document, document.modelspace(), "0", "", 0, [0]))
        return _sorted(document, entities, layers)
    except InputError:
        raise
    except Exception as error:  # ezdxf raises many kinds on a damaged file
        raise InputError("", f"can't be read as DXF ({str(error)[:120] or type(error).__name__})") from None


def _document(path: Path) -> Any:
    data = path.read_bytes()
    if data.startswith(b"AutoCAD Binary DXF"):
        return ezdxf.readfile(path)
    if b"\0" in data[:100] or data.startswith(b"\xef\xbb\xbf") or b"\n" not in data[:100]:  # saved by a text editor
        data = decode(data, "").encode()
    data = b"\n".join(map(bytes.rstrip, data.strip().split(b"\n")))
    if not re.search(rb"(?m)^EOF\s*$", data[-1000:]):  # half a file can still hold an outline, without its holes
        raise InputError("", "is not a whole DXF file: it doesn't end with EOF")
    document, audit = ezdxf.recover.read(io.BytesIO(data + b"\n"))
    for lost in audit.errors + audit.fixes:
        if getattr(lost.code, "name", "").startswith(_LOSSES):
            raise InputError("", f"is damaged: {lost.message}")
    return document


def _placed(
    document: Any, entities: Iterable[Any], layer: str, linetype: str, depth: int, count: list[int]
) -> Iterator[Placed]:
    """Curves and points, with blocks opened. `count` is shared, as a few nested blocks can stand for billions."""
    for entity in entities:
        kind = entity.dxftype()
        count[0] += 1
        if count[0] > 5 * MAX_CURVES or depth > MAX_BLOCK_DEPTH:
            raise InputError("", f"is past the limit of {5 * MAX_CURVES:,} entities, or blocks {MAX_BLOCK_DEPTH} deep")
        if kind not in _CURVES | {"INSERT", "POINT"} or entity.dxf.invisible:
            continue
        own = layer if entity.dxf.layer == "0" else entity.dxf.layer
        style = entity.dxf.linetype
        if style.upper() == "BYLAYER" and document.layers.has_entry(own):
            style = document.layers.get(own).dxf.linetype
        style = linetype if style.upper() == "BYBLOCK" else style
        if kind != "INSERT":
            yield entity, own, style
            continue
        if entity.is_xref():
            raise InputError("", f"refers to another drawing, '{entity.dxf.name}'; bind it, and export again")
        for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
            count[0] += 1
            yield from _placed(
                document, insert.virtual_entities(skipped_entity_callback=_lost), own, style, depth + 1, count
            )


def _lost(entity: Any, reason: str) -> None:
    if entity.dxftype() in _CURVES:
        raise InputError("", f"has a {entity.dxftype()} in a block that can't be placed ({reason}); explode the block")


def _sorted(document: Any, entities: list[Placed], layers: tuple[str, ...]) -> Drawn:
    """Tell the part's own curves from the rest: by the chosen layers, or else by the conventions of drafting."""
    code = document.header.get("$INSUNITS", 0) if document.dxfversion > "AC1009" else 0
    drawn = Drawn(scale=_INSUNITS.get(code, 1.0))
    drawn.places = [(layer, _flat(e.dxf.location)) for e, layer, _ in entities if e.dxftype() == "POINT"]
    spelling: dict[str, str] = {}  # DXF ignores the letter case of layers
    curves = [(e, spelling.setdefault(n.lower(), n), style) for e, n, style in entities if e.dxftype() in _CURVES]
    present = set(spelling.values())
    hidden = {layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()}
    shown = {name for name in present if name.lower() not in hidden and not _NOTES.fullmatch(name)}
    wanted = chosen(layers, present, "layer") or shown
    solid = any(layer in wanted and not _is_broken(document, style) for _, layer, style in curves)
    for entity, layer, style in curves:
        own = layer in wanted and not (solid and _is_broken(document, style))
        is_hidden = layer in wanted or not (layers or _NOTES.fullmatch(layer))
        doubtful = is_hidden and not own and not _CHAIN.search(style)
        for curve in _curves(entity, strict=own):
            if not np.abs(curve.at(np.linspace(0, 1, 3))).max() < 1e12:
                raise InputError("", f"has a {entity.dxftype()} whose coordinates are not of a sensible size")
            (drawn.curves if own else drawn.markers).append(replace(curve, names=(layer,)))
            drawn.doubtful += drawn.markers[-1:] if doubtful else []
    if len(present) > 1 or not shown:
        drawn.hint = f". To choose what is read, set `layer` to some of: {', '.join(sorted(present)[:20]) or 'none'}"
    return drawn


def _is_broken(document: Any, linetype: str) -> bool:
    """Centre lines, hidden edges and the like, which don't bound the part."""
    if document.linetypes.has_entry(linetype):
        return any(tag.code == 49 and tag.value < 0 for tag in document.linetypes.get(linetype).pattern_tags.tags)
    return bool(_BROKEN.search(linetype))


def _flat(point: Any) -> complex:
    return complex(point[0], point[1])


def _curves(entity: Any, strict: bool) -> list[Curve]:
    kind = entity.dxftype()
    if kind in ("LWPOLYLINE", "POLYLINE"):
        if kind == "POLYLINE" and entity.dxf.flags & entity.SPLINE_FIT_VERTICES_ADDED:
            entity = entity.copy()
            entity.vertices[:] = [v for v in entity.vertices if not v.dxf.flags & 16]  # the frame isn't on the curve
        return [curve for edge in entity.virtual_entities() for curve in _curves(edge, strict)]
    if kind == "LINE":
        return [Line(_flat(entity.dxf.start), _flat(entity.dxf.end))]
    if kind == "SPLINE" and entity.closed and not entity.control_point_count():  # ezdxf would leave it open
        points = [point for point, _ in groupby(map(_flat, [*entity.fit_points, entity.fit_points[0]]))]
        return [Spline(tuple(points), periodic=True)]
    if kind == "SPLINE":
        spline = entity.construction_tool()
        first, last = spline.knots()[spline.degree], spline.knots()[spline.count]

        def at(t: np.ndarray) -> np.ndarray:
            return np.array([_flat(point) for point in spline.points(first + t * (last - first))])

        return from_function(at, max(64, 4 * spline.count))
    if kind not in ("ARC", "CIRCLE", "ELLIPSE") or (kind != "ELLIPSE" and not entity.dxf.radius):
        return []
    if strict and abs(entity.dxf.extrusion.normalize().z) < 1 - 1e-6:
        raise InputError("", f"has a {kind} that is tilted out of the x-y plane; export a flat view")
    # A mirrored entity has its own axes, which ezdxf turns into the world's.
    if kind == "ELLIPSE":
        shape, first, sweep = entity.construction_tool(), entity.dxf.start_param, entity.dxf.end_param
        sweep -= first
    else:
        shape = ConstructionEllipse.from_arc(entity.dxf.center, abs(entity.dxf.radius), entity.dxf.extrusion)
        first = math.radians(entity.dxf.start_angle) if kind == "ARC" else 0.0
        sweep = math.radians(entity.dxf.end_angle) - first if kind == "ARC" else math.tau
    if abs(sweep) < 1e-12 and kind == "ARC":
        return []
    sweep = sweep % math.tau if sweep % math.tau > 1e-6 or 0 < sweep < 1 else math.tau
    return [Arc(_flat(shape.center), _flat(shape.major_axis), _flat(shape.minor_axis), first, first + sweep)]
