"""Replace a DXF file's block references by what they draw."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ezdxf.math import Matrix44, Vec3

from ....model.errors import InputError
from .curves import POINT, object_axes
from .records import FLAGS, IN_PAPER_SPACE, INVISIBLE, LAYER, LINETYPE, MAX_ENTITIES, Document, Record

MAX_BLOCK_DEPTH = 16  # a few nested blocks can stand for billions of entities

FROZEN = 1  # a layer's flag
_EXTERNAL = 4 | 8  # a block's flags

# The group codes of an INSERT.
_SCALES = (41, 42, 43)
_COLUMN_SPACING, _ROW_SPACING, _ROTATION, _COLUMNS, _ROWS = 44, 45, 50, 70, 71

_SYMBOL_BLOCK = re.compile(r"SW_(CENTERMARK|NOTE|TABLE|SFSYMBOL|GTOL|DATUM).*|title[ _-]?block.*", re.IGNORECASE)
"""SolidWorks puts each of its symbols in a block, on the part's own layer."""


class PlacedEntity(NamedTuple):
    """An entity, with the layer, line type and position that it has where its block is inserted."""

    record: Record
    layer: str
    linetype: str
    to_world: Matrix44


class BlockExploder:
    """Opens the blocks of a document's model space, and counts what it passes over in `left_out`."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.left_out: Counter[str] = Counter()
        self._sizes: dict[tuple[str, int], int] = {}

    def model_space(self) -> Iterator[PlacedEntity]:
        records = []
        for record in self.document.entities:
            if not record.get(IN_PAPER_SPACE):
                records.append(record)
            elif record.kind != "VIEWPORT":
                self.left_out["in paper space"] += 1
        if self._exploded_size(records, 0) > MAX_ENTITIES:
            raise InputError("", f"is past the limit of {MAX_ENTITIES:,} entities, with its blocks opened")
        for record in records:
            yield from self._explode(record, PlacedEntity(record, "0", "", Matrix44()))

    def _exploded_size(self, records: list[Record], depth: int) -> int:
        if depth > MAX_BLOCK_DEPTH:
            raise InputError("", f"has blocks nested past the limit of {MAX_BLOCK_DEPTH}, or one that holds itself")
        size = len(records)
        for insert in (record for record in records if record.kind == "INSERT"):
            key = insert.name().lower(), depth
            if key not in self._sizes:
                self._sizes[key] = self._exploded_size(self._block(insert).children, depth + 1)
            size += math.prod(_grid_size(insert)) * (1 + self._sizes[key]) - 1
        return size

    def _block(self, insert: Record) -> Record:
        block = self.document.blocks.get(insert.name().lower())
        if block is None:
            raise InputError("", f"is damaged: it inserts the block '{insert.name()}', which it doesn't define")
        if block.get(FLAGS) & _EXTERNAL:
            raise InputError("", f"refers to another drawing, '{insert.name()}'; bind it, and export again")
        return block

    def _explode(self, record: Record, parent: PlacedEntity) -> Iterator[PlacedEntity]:
        if record.get(INVISIBLE):
            self.left_out["marked invisible"] += 1
            return
        layer = record.name(LAYER, "0")
        if layer == "0" or (parent.layer != "0" and self._is_frozen(parent.layer)):  # that hides the whole block
            layer = parent.layer
        placed = PlacedEntity(record, layer, self._linetype(record, layer, parent), parent.to_world)
        if record.kind != "INSERT":
            yield placed
        elif _SYMBOL_BLOCK.fullmatch(record.name()):
            self.left_out["symbol or title block"] += 1
        else:
            block = self._block(record)
            for to_parent in _placements(record, Vec3(block.get(POINT, (0, 0)))):
                insert = placed._replace(to_world=to_parent @ parent.to_world)
                for child in block.children:
                    yield from self._explode(child, insert)

    def _is_frozen(self, layer: str) -> bool:
        entry = self.document.layers.get(layer.lower())
        return bool(entry and entry.get(FLAGS) & FROZEN)

    def _linetype(self, record: Record, layer: str, parent: PlacedEntity) -> str:
        linetype = record.name(LINETYPE, "BYLAYER")
        if linetype.upper() == "BYLAYER" and (entry := self.document.layers.get(layer.lower())):
            linetype = entry.name(LINETYPE)
        return parent.linetype if linetype.upper() == "BYBLOCK" else linetype


def _grid_size(insert: Record) -> tuple[int, int]:
    return max(insert.get(_COLUMNS, 1), 1), max(insert.get(_ROWS, 1), 1)


def _placements(insert: Record, base_point: Vec3) -> Iterator[Matrix44]:
    """From a block's coordinates to those round it, for each copy. The grid turns with the block, but isn't scaled."""
    scale = Matrix44.scale(*(insert.get(code, 1.0) or 1.0 for code in _SCALES))
    before_grid = Matrix44.translate(*-base_point) @ scale
    rotation = Matrix44.z_rotate(math.radians(insert.get(_ROTATION)))
    after_grid = rotation @ Matrix44.translate(*Vec3(insert.get(POINT, (0, 0)))) @ object_axes(insert)
    for column, row in product(*map(range, _grid_size(insert))):
        shift = Matrix44.translate(column * insert.get(_COLUMN_SPACING), row * insert.get(_ROW_SPACING), 0)
        yield before_grid @ shift @ after_grid
