"""Read gmsh's own meshes, whose physical groups are the sets."""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ...model.errors import InputError
from ..session import gmsh_model
from .record import CellBlock, MeshRecord

_KINDS = {
    "Point": "vertex",
    "Line": "line",
    "Triangle": "triangle",
    "Quadrilateral": "quad",
    "Tetrahedron": "tetra",
    "Pyramid": "pyramid",
    "Prism": "wedge",
    "Hexahedron": "hexahedron",
}
_MAX_QUOTED = 120  # characters of gmsh's own message


def read_msh(data: bytes) -> MeshRecord:
    """`data` must start as a mesh does, since gmsh would run anything else as a script."""
    assert data.startswith((b"$MeshFormat", b"$NOD"))
    if not re.search(rb"\$EndElements|\$ENDELM", data):
        raise InputError("", "has no elements, or is cut short; mesh the surface and save it again")
    with tempfile.TemporaryDirectory() as folder, gmsh_model({}) as gmsh:
        copy = Path(folder, "mesh.msh")  # alone, since gmsh also runs a .opt script that lies beside a file
        copy.write_bytes(data)
        try:
            gmsh.merge(str(copy))
        except Exception as error:  # gmsh raises no narrower kind
            reason = str(error).replace(str(copy), "it")[:_MAX_QUOTED]
            raise InputError("", f"can't be read as a mesh ({reason})") from None
        return _record(gmsh.model)


def _record(model: Any) -> MeshRecord:
    tags, coordinates, _ = model.mesh.getNodes()
    order = np.argsort(tags)
    sorted_tags = tags[order]
    record = MeshRecord(coordinates.reshape(-1, 3)[order], [])
    is_grouped = set()
    for dimension, entity in model.getEntities():
        groups = model.getPhysicalGroupsForEntity(dimension, entity)
        names = [model.getPhysicalName(dimension, group) or str(group) for group in groups]
        for element_type, elements, nodes in zip(*model.mesh.getElements(dimension, entity)):
            shape = model.mesh.getElementProperties(element_type)[0]
            cells = np.searchsorted(sorted_tags, nodes).reshape(len(elements), -1)
            block = CellBlock(_KINDS.get(shape.partition(" ")[0], shape), cells)
            record.blocks.append(block)
            for name in names:
                record.cell_sets.setdefault(name, []).append(block)
            if dimension == 2:
                is_grouped.add(bool(names))
    if len(is_grouped) == 2:
        record.warnings.append(
            "surfaces in no physical group are in the part too; `layer` can name the groups instead."
        )
    return record
