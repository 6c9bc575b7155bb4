"""A DXF file's records, as lists of tags.

ezdxf reads the tags, but doesn't build the document: it would delete entities that share a handle, and refuse those
without subclass markers. Geometry needs neither.
"""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from ezdxf.audit import AuditError
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader, tag_compiler
from ezdxf.lldxf.tags import Tags, group_tags
from ezdxf.recover import safe_tag_loader

from ....model.errors import InputError
from ....model.text import decode
from ..drawing import MAX_CURVES

MAX_ENTITIES = 5 * MAX_CURVES  # far above a real drawing's needs

# Group codes.
TYPE, NAME, LINETYPE, LAYER, VARIABLE, DASH_LENGTH = 0, 2, 6, 8, 9, 49
INVISIBLE, COLOUR, IN_PAPER_SPACE, FLAGS = 60, 62, 67, 70
SUBCLASS, EMBEDDED_OBJECT, APPLICATION_GROUP, EXTENDED_DATA = 100, 101, 102, 1001

_HEAD_BYTES = 100  # enough to hold a line break
_TAIL_BYTES = 1000  # enough to hold EOF, and what some programs write after it
_MODEL_SPACE_BLOCKS = ("*model_space", "$model_space")
_CURVE_START = re.compile(rb"\n0\n(?:LINE|ARC|CIRCLE|ELLIPSE|SPLINE|(?:LW)?POLYLINE)(?=\n)")
_OTHER_START = re.compile(rb"\n0\n(?:VERTEX|POINT|INSERT|M?TEXT|3DFACE)(?=\n)")
_NOT_WHOLE = "is not a whole DXF file: it doesn't end with EOF"


@dataclass
class Record:
    """An entity, a table's entry or a block."""

    tags: Tags
    children: list["Record"] = field(default_factory=list)
    """A block's entities, or a POLYLINE's vertices."""

    @property
    def kind(self) -> str:
        return self.tags[0].value

    def get(self, code: int, default: Any = 0) -> Any:
        return self.tags.get_first_value(code, default)

    def name(self, code: int = NAME, default: str = "") -> str:
        return decode_dxf_unicode(self.get(code, "")).strip() or default


@dataclass
class Document:
    """Layers, line types and blocks go by their names in lower case, since DXF ignores the case."""

    header: dict[str, Any] = field(default_factory=dict)
    layers: dict[str, Record] = field(default_factory=dict)
    linetypes: dict[str, Record] = field(default_factory=dict)
    blocks: dict[str, Record] = field(default_factory=dict)
    entities: list[Record] = field(default_factory=list)


def read_document(data: bytes) -> Document:
    tags = tag_compiler(iter(binary_tags_loader(data))) if data.startswith(b"AutoCAD Binary DXF") else _text_tags(data)
    document = Document()
    section = ""
    owner = document.entities
    for record in _records(tags):
        if record.kind == "EOF":
            break
        if record.kind == "SECTION":
            section = record.name().upper()
            pairs = zip(record.tags, record.tags[1:])
            document.header |= {name.value: value.value for name, value in pairs if name.code == VARIABLE}
        elif record.kind in ("ENDSEC", "ENDBLK"):
            section = section if record.kind == "ENDBLK" else ""
            owner = document.entities
        elif record.kind in ("LAYER", "LTYPE"):
            table = document.layers if record.kind == "LAYER" else document.linetypes
            table[record.name().lower()] = record
        elif record.kind == "BLOCK":
            document.blocks[record.name().lower()] = record
            owner = document.entities if record.name().lower() in _MODEL_SPACE_BLOCKS else record.children
        elif section in ("BLOCKS", "ENTITIES", ""):
            _add_entity(record, owner)
    else:
        raise InputError("", _NOT_WHOLE)
    return document


def _add_entity(record: Record, entities: list[Record]) -> None:
    if record.kind == "VERTEX":
        if not entities or entities[-1].kind != "POLYLINE":
            raise InputError("", "is damaged: it has a VERTEX outside any POLYLINE; export it again")
        entities[-1].children.append(record)
    elif record.kind not in ("SEQEND", "ATTRIB", "ENDTAB", "TABLE"):
        entities.append(record)


def _text_tags(data: bytes) -> Iterator[Any]:
    head = data[:_HEAD_BYTES]
    if b"\0" in head or head.startswith(codecs.BOM_UTF8) or b"\n" not in head:  # saved by a text editor
        data = decode(data, "").encode()
    data = b"\n".join(map(bytes.strip, data.strip().split(b"\n")))
    if not data:
        raise InputError("", "is empty")
    if data.startswith(b"AC10"):
        raise InputError("", "is a DWG file under another name; export the part as DXF")
    if not re.search(rb"(?im)^EOF\b", data[-_TAIL_BYTES:]):  # half a file can still hold an outline, without its holes
        raise InputError("", _NOT_WHOLE)
    _check_counts(data)
    repairs: list[tuple[int, str]] = []
    for tag in safe_tag_loader(io.BytesIO(data + b"\n"), messages=repairs):
        if repairs:
            _refuse_guessed_number(*repairs.pop())
        yield tag


def _check_counts(data: bytes) -> None:
    """Counting entities in the text is much quicker than parsing them."""
    section = max(data.find(b"\n2\nENTITIES\n"), 0)
    for start, limit, what in ((_CURVE_START, MAX_CURVES, "curves"), (_OTHER_START, MAX_ENTITIES, "entities")):
        if next(islice(start.finditer(data, section), limit, None), None):
            raise InputError("", f"has more {what} than the limit of {limit:,}")


def _refuse_guessed_number(code: int, message: str) -> None:
    """ezdxf reads "1,5" as 1. A whole number written as "1.0" is harmless."""
    if code == AuditError.INVALID_FLOATING_POINT_VALUE:
        raise InputError("", f"has a damaged number, or one with a decimal comma ({message}); export it again")


def _records(tags: Iterable[Any]) -> Iterator[Record]:
    """Each record's own tags, without subclass markers and the data that other programs attach."""
    for group in group_tags(tags, TYPE):
        own = Tags()
        is_attached = False
        for tag in group:
            if tag.code in (EMBEDDED_OBJECT, EXTENDED_DATA):
                break
            if tag.code == APPLICATION_GROUP:
                is_attached = tag.value.startswith("{")
            elif not is_attached and tag.code != SUBCLASS:
                own.append(tag)
        yield Record(own)
