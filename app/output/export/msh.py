"""A plate's mesh in gmsh's format 2.2, which most programs read."""

import tempfile
from pathlib import Path

import meshio
import numpy as np

from ....meshing.plane.plate_mesh import PlateMesh

_ENDS_THEN_MIDDLE = [0, 2, 1]


def msh_bytes(mesh: PlateMesh) -> bytes:
    """The cracks are open, with nodes of their own on each face. The plate, its edges and the faces are groups."""
    groups = {"edges": ("line3", 1, mesh.boundary_edges[:, _ENDS_THEN_MIDDLE])}
    if mesh.faces.size:
        groups["faces"] = "line3", 1, mesh.faces.reshape(-1, 3)[:, _ENDS_THEN_MIDDLE]
    groups["plate"] = "triangle6", 2, mesh.elements
    tags = [np.full(len(cells), tag) for tag, (_, _, cells) in enumerate(groups.values(), 1)]
    written = meshio.Mesh(
        points=np.c_[mesh.z.real, mesh.z.imag, np.zeros(len(mesh.z))],
        cells=[(kind, cells) for kind, _, cells in groups.values()],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data={name: np.array([tag, group[1]]) for tag, (name, group) in enumerate(groups.items(), 1)},
    )
    with tempfile.TemporaryDirectory() as folder:  # meshio writes only to a path
        file = Path(folder, "plate.msh")
        meshio.gmsh.write(file, written, fmt_version="2.2", binary=False)
        return file.read_bytes()
