"""Read VTK's XML unstructured grids, of any version."""

import binascii
import lzma
import re
import zlib
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np

from ...model.errors import InputError
from .deck_text import quoted
from .record import CellBlock, MeshRecord, numbered_sets

MAX_ARRAY_BYTES = 400_000_000  # unpacked; it bounds the memory spent on a damaged file

_PIXEL, _VOXEL, _STRIP, _POLYLINE, _LAGRANGE_QUAD = 8, 11, 6, 4, 70
_TYPES = {
    "vertex": (1, 2),
    "line": (3, _POLYLINE, 21, 35, 68),
    "triangle": (5, _STRIP, 22, 34, 69),
    "quad": (_PIXEL, 9, 23, 28, _LAGRANGE_QUAD),
    "polygon": (7,),
    "tetra": (10, 24, 71),
    "hexahedron": (_VOXEL, 12, 25, 29, 72),
    "wedge": (13, 26, 32, 73),
    "pyramid": (14, 27),
}
_KINDS = {number: kind for kind, numbers in _TYPES.items() for number in numbers}
_GROUP_ARRAYS = ("gmsh:physical", "CellEntityIds", "MaterialIDs")  # as meshio, gmsh and OpenGeoSys call them
_DAMAGE = (ElementTree.ParseError, ValueError, LookupError, TypeError, OverflowError, zlib.error, lzma.LZMAError)


def read_vtu(data: bytes) -> MeshRecord:
    try:
        return _record(_File(data))
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError("", f"can't be read as a mesh ({quoted(str(error))}); save it again as VTU") from None


class _File:
    def __init__(self, data: bytes) -> None:
        self.appended = b""
        self.is_raw = False
        if start := re.search(rb"<AppendedData([^<>]*)>\s*_", data):  # raw bytes aren't XML
            self.appended, self.is_raw = data[start.end() :], b"raw" in start[1]
            data = data[: start.start()] + b"</VTKFile>"
        self.root = ElementTree.fromstring(data.lstrip())
        self.is_big_endian = self.root.get("byte_order") == "BigEndian"
        self.header = self._dtype(self.root.get("header_type", "UInt32"))
        self.compressor = self.root.get("compressor", "")

    def _dtype(self, name: str) -> np.dtype:
        if not re.fullmatch(r"U?Int(8|16|32|64)|Float(32|64)", name):
            raise ValueError(f"an array of {name}")
        return np.dtype(name.lower()).newbyteorder(">" if self.is_big_endian else "<")

    def array(self, parent: ElementTree.Element, path: str) -> np.ndarray:
        element = parent.find(path)
        if element is None:
            raise ValueError(f"no {path}")
        return self.values(element)

    def values(self, element: ElementTree.Element) -> np.ndarray:
        dtype = self._dtype(element.get("type", ""))
        form = element.get("format", "ascii")
        text = (element.text or "") + "".join(child.tail or "" for child in element)
        if form == "ascii":
            return np.array(text.split(), dtype=float if dtype.kind == "f" else int)
        if form == "binary":
            data = _from_base64(text.encode())
        else:
            start = int(element.get("offset", ""))
            data = self.appended[start:] if self.is_raw else _from_base64(self.appended[start : self._end(start)])
        return np.frombuffer(self._unpacked(data), dtype)

    def _end(self, start: int) -> int:
        """Of the appended text that starts here."""
        offsets = (int(element.get("offset", 0)) for element in self.root.iter("DataArray"))
        return min((offset for offset in offsets if offset > start), default=self.appended.rfind(b"</AppendedData"))

    def _unpacked(self, data: bytes) -> bytes:
        """A header gives the data's length, or else the number of compressed blocks and their lengths."""
        width = self.header.itemsize
        count = int(np.frombuffer(data, self.header, 1)[0])
        if not self.compressor:
            return data[width : width + count]
        if self.compressor not in ("vtkZLibDataCompressor", "vtkLZMADataCompressor"):
            raise InputError("", f"is packed by {quoted(self.compressor)}; save it with ZLib, or with no compression")
        _, block_size, _, *lengths = np.frombuffer(data, self.header, 3 + count).tolist()
        if (count - 1) * block_size > MAX_ARRAY_BYTES or block_size > MAX_ARRAY_BYTES:
            raise InputError("", f"unpacks to more than the limit of {MAX_ARRAY_BYTES / 1e6:g} MB")
        unpacker = zlib.decompressobj if "ZLib" in self.compressor else lzma.LZMADecompressor
        ends = np.cumsum([width * (3 + count), *lengths]).tolist()
        return b"".join(unpacker().decompress(data[start:end], block_size + 1) for start, end in pairwise(ends))


def _from_base64(text: bytes) -> bytes:
    """A header may be encoded apart from its data, which leaves padding between them."""
    return b"".join(binascii.a2b_base64(part + b"==") for part in text.split(b"=") if part.strip())


def _record(file: _File) -> MeshRecord:
    pieces = file.root.findall("UnstructuredGrid/Piece")
    if not pieces:
        raise ValueError("no unstructured grid")
    points = np.zeros((0, 3))
    blocks, groups = [], []
    for piece in pieces:
        if not int(piece.get("NumberOfCells", "")):
            continue
        own_points = file.array(piece, "Points/DataArray").reshape(int(piece.get("NumberOfPoints", "")), -1)
        for block, numbers in _cells(file, piece, len(own_points)):
            blocks.append(CellBlock(block.kind, block.cells + len(points)))
            groups.append(numbers)
        points = np.r_[points, np.pad(own_points, ((0, 0), (0, 3 - own_points.shape[1])))]
    return MeshRecord(points, blocks, numbered_sets(blocks, groups, _group_names(file)))


def _group_names(file: _File) -> dict[tuple[int, int], str]:
    """meshio keeps each physical group's number and dimension under its name."""
    arrays = [array for array in file.root.iterfind("*/FieldData/DataArray") if "Int" in array.get("type", "")]
    values = {array.get("Name", ""): file.values(array).tolist() for array in arrays}
    return {(pair[0], pair[1]): name for name, pair in values.items() if len(pair) == 2}


def _cells(file: _File, piece: ElementTree.Element, node_count: int) -> list[tuple[CellBlock, np.ndarray]]:
    """The blocks, each with its cells' group numbers."""
    nodes, ends, types = (
        file.array(piece, f"Cells/DataArray[@Name='{name}']").astype(int)
        for name in ("connectivity", "offsets", "types")
    )
    if len(ends) == len(types) + 1 and ends[0] == 0:
        ends = ends[1:]
    sizes = np.diff(ends, prepend=0)
    if not len(ends) == len(types) == int(piece.get("NumberOfCells", "")) or sizes.min() < 0 or ends[-1] > len(nodes):
        raise ValueError("its cells' arrays disagree")
    if nodes.min() < 0 or nodes.max() >= node_count:
        raise InputError("", "has elements whose nodes are missing")
    arrays = {array.get("Name"): array for array in piece.iterfind("CellData/DataArray")}
    groups = next((file.values(arrays[name]) for name in _GROUP_ARRAYS if name in arrays), np.zeros(len(types)))
    found = []
    for cell_type, size in sorted(set(zip(types.tolist(), sizes.tolist()))):
        chosen = (types == cell_type) & (sizes == size)
        if size:
            cells = _in_our_order(cell_type, nodes[ends[chosen, None] - size + np.arange(size)])
            block = CellBlock(_KINDS.get(cell_type, f"VTK type {cell_type}"), cells)
            found.append((block, np.repeat(groups[chosen], len(cells) // chosen.sum())))
    return found


def _in_our_order(cell_type: int, cells: np.ndarray) -> np.ndarray:
    size = cells.shape[1]
    if cell_type in (_PIXEL, _VOXEL):
        return cells[:, [0, 1, 3, 2, 4, 5, 7, 6][:size]]
    if cell_type in (_STRIP, _POLYLINE):
        width = 3 if cell_type == _STRIP else 2
        return np.lib.stride_tricks.sliding_window_view(cells, width, axis=1).reshape(-1, width)
    if cell_type == _LAGRANGE_QUAD:
        per_side = round(size**0.5) - 2
        if (per_side + 2) ** 2 != size:
            raise InputError("", "has Lagrange cells whose order differs by direction; save them with one order")
        order = np.arange(size)
        for side in (2, 3):  # VTK runs these with the axes, and not round the cell
            within = slice(4 + side * per_side, 4 + (side + 1) * per_side)
            order[within] = order[within][::-1].copy()
        return cells[:, order]
    return cells
