"""Choose a mesh's reader, by its suffix and where need be its content."""

import codecs
import re
import tempfile
from pathlib import Path

from ...model.errors import InputError
from ...model.text import decode, read_bytes
from .abaqus import read_abaqus
from .deck_text import MAX_BYTES
from .nastran import read_nastran
from .record import SOLID_CORNERS, MeshRecord
from .vtu import read_vtu

_NASTRAN_SUFFIXES = (".bdf", ".nas", ".nastran", ".fem", ".blk", ".bulk")
_SHARED_SUFFIXES = (".dat", ".inc", ".inp")  # many programs use these
_NASTRAN_LINE = re.compile(rb"^ *(GRID\*?[ \t]*[,\d]|BEGIN +BULK|INCLUDE +')", re.IGNORECASE | re.MULTILINE)
_ABAQUS_LINE = re.compile(rb"^\*NODE *(,|$)", re.IGNORECASE | re.MULTILINE)
_FEWEST_NODES = {"line": 2, "triangle": 3, "quad": 4, "polygon": 3} | SOLID_CORNERS


def read_record(path: Path) -> MeshRecord:
    record = _read(path)
    for kind, cells in record.blocks:
        if cells.size and (cells.min() < 0 or cells.max() >= len(record.points)):
            raise InputError("", "has elements whose nodes are missing")
        if cells.size and cells.shape[-1] < _FEWEST_NODES.get(kind, 1):
            raise InputError("", f"has {kind} elements of only {cells.shape[-1]} nodes")
    return record


def _read(path: Path) -> MeshRecord:
    """gmsh and meshio are heavy, so they are imported only for the files that need them."""
    suffix = path.suffix.lower()
    if suffix in _NASTRAN_SUFFIXES:
        return read_nastran(path)
    original = data = read_bytes(path, MAX_BYTES)
    if not data.strip():
        raise InputError("", "is empty")
    if data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = re.sub(r"^<\?xml[^>]*>", "", decode(data, "")).encode()  # which would name the old encoding
    if suffix == ".vtu":
        return read_vtu(data)
    if suffix in (*_SHARED_SUFFIXES, ".msh"):  # CalculiX's meshes are called .msh
        lines = data.replace(b"\r", b"\n")
        if _ABAQUS_LINE.search(lines):
            return read_abaqus(path)
        if suffix != ".msh" and _NASTRAN_LINE.search(lines):
            return read_nastran(path)
    if suffix == ".inp":
        return read_abaqus(path)
    if suffix == ".msh" and (start := re.search(rb"^\$MeshFormat\s+(\d)\S* +(\d)|^\$NOD\s", data, re.MULTILINE)):
        data = data[start.start() :]
        if start[2] != b"1":
            data = "".join(f"{text}\n" for line in decode(data, "").split("\n") if (text := line.strip())).encode()
        if start[1] != b"2":  # there each element has its own group, which gmsh would spread over its whole entity
            from .msh import read_msh

            return read_msh(data)
    from .others import read_with_meshio

    if data == original:  # it stays put, as some formats come in several files
        return read_with_meshio(path)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        copy.write_bytes(data)
        return read_with_meshio(copy)
