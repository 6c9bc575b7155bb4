"""The curves and points of a DXF file's model space."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
import ezdxf.recover
import numpy as np

from ...model.errors import InputError
from ...model.text import decode
from .curve_edits import sample
from .drawing import MAX_COORDINATE, MAX_CURVES, Drawing, match_layers
from .dxf_curves import CURVE_TYPES, entity_curves, plane_point

# A few nested blocks can stand for billions of entities. These limits are far above a real drawing's needs.
MAX_BLOCK_DEPTH = 16
MAX_ENTITIES = 5 * MAX_CURVES

_HEAD_BYTES = 100  # enough to hold a line break
_TAIL_BYTES = 1000  # enough to hold EOF, and what some programs write after it
_MAX_QUOTED = 120  # characters of ezdxf's own message
_MAX_LAYERS_QUOTED = 20

_DXF_R12 = "AC1009"  # the last version without units
_DASH_LENGTH_CODE = 49  # in a line type's pattern; a negative length is a gap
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
}
_ANNOTATION_LAYER = re.compile(
    r"[\d\W_]*(defpoints|dim(ension)?s?|texts?|notes?|annot(ations?)?|hatch(ing)?|title[ _-]?block|construction"
    r"|cent(er|re)[ _-]?(lines?|marks?))[\d\W_]*",
    re.IGNORECASE,
)
_DASHED_LINETYPE = re.compile("dash|dot|cent(er|re)|hidden|phantom|divide|iso", re.IGNORECASE)
_CENTRE_LINETYPE = re.compile("cent(er|re)|dash_?dot|phantom|divide", re.IGNORECASE)
"""Line types for centre lines and pitch circles, which are never edges."""
_LOSSY_REPAIRS = ("UNDEFINED_BLOCK", "INVALID_BLOCK_REFERENCE_CYCLE", "INVALID_SPLINE", "INVALID_MAJOR_AXIS")
"""What ezdxf repairs by dropping the entity."""


class _PlacedEntity(NamedTuple):
    """An entity, with the layer and line type that it has where its block is inserted."""

    entity: Any
    layer: str
    linetype: str


def read_dxf(path: Path, layers: tuple[str, ...]) -> Drawing:
    """The part is what the chosen `layers` draw, or else what the conventions of drafting say."""
    try:
        document = _open_document(path)
        entities = list(_BlockExploder(document).explode(document.modelspace()))
        return _classify(document, entities, layers)
    except InputError:
        raise
    except Exception as error:  # ezdxf raises many kinds on a damaged file
        reason = str(error)[:_MAX_QUOTED] or type(error).__name__
        raise InputError("", f"can't be read as DXF ({reason})") from None


def _open_document(path: Path) -> Any:
    data = path.read_bytes()
    if data.startswith(b"AutoCAD Binary DXF"):
        return ezdxf.readfile(path)
    head = data[:_HEAD_BYTES]
    if b"\0" in head or head.startswith(codecs.BOM_UTF8) or b"\n" not in head:  # saved by a text editor
        data = decode(data, "").encode()
    data = b"\n".join(line.rstrip() for line in data.strip().split(b"\n"))
    if not re.search(rb"(?m)^EOF\s*$", data[-_TAIL_BYTES:]):  # half a file can still hold an outline, without its holes
        raise InputError("", "is not a whole DXF file: it doesn't end with EOF")
    document, audit = ezdxf.recover.read(io.BytesIO(data + b"\n"))
    for repair in audit.errors + audit.fixes:
        if getattr(repair.code, "name", "").startswith(_LOSSY_REPAIRS):
            raise InputError("", f"is damaged: {repair.message}")
    return document


class _BlockExploder:
    """Replaces block references by what they draw, and counts the entities that it meets."""

    def __init__(self, document: Any) -> None:
        self.document = document
        self.count = 0

    def explode(
        self, entities: Iterable[Any], block_layer: str = "0", block_linetype: str = "", depth: int = 0
    ) -> Iterator[_PlacedEntity]:
        """The visible curves and points."""
        for entity in entities:
            kind = entity.dxftype()
            self.count += 1
            if self.count > MAX_ENTITIES or depth > MAX_BLOCK_DEPTH:
                cause = f"is past the limit of {MAX_ENTITIES:,} entities, or blocks {MAX_BLOCK_DEPTH} deep"
                raise InputError("", cause)
            if kind not in CURVE_TYPES | {"INSERT", "POINT"} or entity.dxf.invisible:
                continue
            layer = block_layer if entity.dxf.layer == "0" else entity.dxf.layer
            linetype = self._linetype(entity, layer, block_linetype)
            if kind != "INSERT":
                yield _PlacedEntity(entity, layer, linetype)
                continue
            if entity.is_xref():
                raise InputError("", f"refers to another drawing, '{entity.dxf.name}'; bind it, and export again")
            inserts = entity.multi_insert() if entity.mcount > 1 else [entity]
            for insert in inserts:
                self.count += 1
                contents = insert.virtual_entities(skipped_entity_callback=_refuse_skipped_curve)
                yield from self.explode(contents, layer, linetype, depth + 1)

    def _linetype(self, entity: Any, layer: str, block_linetype: str) -> str:
        linetype = entity.dxf.linetype
        if linetype.upper() == "BYLAYER" and self.document.layers.has_entry(layer):
            linetype = self.document.layers.get(layer).dxf.linetype
        return block_linetype if linetype.upper() == "BYBLOCK" else linetype


def _refuse_skipped_curve(entity: Any, reason: str) -> None:
    if entity.dxftype() in CURVE_TYPES:
        raise InputError("", f"has a {entity.dxftype()} in a block that can't be placed ({reason}); explode the block")


def _classify(document: Any, entities: list[_PlacedEntity], layers: tuple[str, ...]) -> Drawing:
    """Tell the part's own curves from the rest."""
    unit_code = document.header.get("$INSUNITS", 0) if document.dxfversion > _DXF_R12 else 0
    drawing = Drawing(mm_per_unit=_MM_PER_INSUNIT.get(unit_code))
    spelling: dict[str, str] = {}  # DXF ignores the letter case of layers
    curve_entities = []
    for placed in entities:
        if placed.entity.dxftype() == "POINT":
            drawing.places.append((placed.layer, plane_point(placed.entity.dxf.location)))
        else:
            curve_entities.append(placed._replace(layer=spelling.setdefault(placed.layer.lower(), placed.layer)))

    present = set(spelling.values())
    hidden = {layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()}
    shown = {name for name in present if name.lower() not in hidden and not _ANNOTATION_LAYER.fullmatch(name)}
    wanted = match_layers(layers, present, "layer") or shown
    has_solid_lines = any(
        layer in wanted and not _is_dashed(document, linetype) for _, layer, linetype in curve_entities
    )
    for entity, layer, linetype in curve_entities:
        is_edge = layer in wanted and not (has_solid_lines and _is_dashed(document, linetype))
        curves = [replace(curve, names=(layer,)) for curve in entity_curves(entity, must_be_flat=is_edge)]
        if not all(np.abs(sample(curve, 3)).max() < MAX_COORDINATE for curve in curves):
            raise InputError("", f"has a {entity.dxftype()} whose coordinates are not of a sensible size")
        if is_edge:
            drawing.curves += curves
            continue
        drawing.markers += curves
        is_ruled_out_by_layer = layer not in wanted and (layers or _ANNOTATION_LAYER.fullmatch(layer))
        if not is_ruled_out_by_layer and not _CENTRE_LINETYPE.search(linetype):
            drawing.possible_holes += curves

    if len(present) > 1 or not shown:
        choices = ", ".join(sorted(present)[:_MAX_LAYERS_QUOTED]) or "none"
        drawing.hint = f". To choose what is read, set `layer` to some of: {choices}"
    return drawing


def _is_dashed(document: Any, linetype: str) -> bool:
    """Centre lines, hidden edges and the like, which don't bound the part."""
    if document.linetypes.has_entry(linetype):
        pattern = document.linetypes.get(linetype).pattern_tags.tags
        return any(tag.code == _DASH_LENGTH_CODE and tag.value < 0 for tag in pattern)
    return bool(_DASHED_LINETYPE.search(linetype))
