"""Read the formats that we leave to meshio."""

import contextlib
import io
import re
from pathlib import Path

import meshio
import numpy as np

from ...model.errors import InputError
from .record import KNOWN_KINDS, CellBlock, MeshRecord, numbered_sets

_MAX_QUOTED = 120  # characters of meshio's own message
_LAGRANGE_KINDS = {"VTK_LAGRANGE_CURVE": "line", "VTK_LAGRANGE_TRIANGLE": "triangle"}


def read_with_meshio(path: Path) -> MeshRecord:
    mesh = _open(path)
    if np.ndim(mesh.points) != 2 or mesh.points.shape[1] > 3:
        raise InputError("", "can't be read as a mesh: it has no nodes")
    points = np.pad(np.asarray(mesh.points, dtype=float), ((0, 0), (0, 3 - mesh.points.shape[1])))
    blocks = [CellBlock(_kind(block), np.asarray(block.data)) for block in mesh.cells]
    names = {tuple(value): name for name, value in mesh.field_data.items() if np.shape(value) == (2,)}
    sets = numbered_sets(blocks, [np.ravel(tags) for tags in mesh.cell_data.get("gmsh:physical", ())], names)
    for name, members_by_block in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            sets[name] = [
                CellBlock(kind, cells[np.asarray(members, dtype=int)])
                for (kind, cells), members in zip(blocks, members_by_block)
                if members is not None and len(members)
            ]
    node_sets = {name: np.asarray(nodes, dtype=int) for name, nodes in mesh.point_sets.items()}
    return MeshRecord(points, blocks, sets, node_sets)


def _kind(block: meshio.CellBlock) -> str:
    if block.type == "VTK_LAGRANGE_QUADRILATERAL" and block.data.shape[1] <= 9:  # higher orders run otherwise
        return "quad"
    kind = re.sub(r"\d+$", "", block.type)
    return kind if kind in KNOWN_KINDS else _LAGRANGE_KINDS.get(kind, block.type)


def _open(path: Path) -> meshio.Mesh:
    if not any(path.name.lower().endswith(suffix) for suffix in meshio.extension_to_filetypes):
        raise InputError("", "is not of a known type; use .dxf, .step, .geo, or a mesh such as .msh, .inp or .vtu")
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()), np.errstate(over="ignore"):
            return meshio.read(path)
    except ImportError as error:
        raise InputError("", f"needs another package to be read: pip install {error.name}") from None
    except (Exception, SystemExit) as error:  # each of meshio's readers fails in its own way
        message = printed.getvalue() if isinstance(error, SystemExit) else str(error)
        reason = " ".join(message.split())[:_MAX_QUOTED]
        raise InputError("", f"can't be read as a mesh ({reason})" if reason else "can't be read as a mesh") from None
