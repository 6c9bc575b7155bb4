"""Loads that push the cracks' faces apart: a pressure, which may vary, and pairs of wedge forces."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ....meshing.plane.plate_mesh import PlateMesh
from ....model.geometry.wedges import Wedge
from ....model.load_functions import function_values
from ....model.loads import Load
from ..lookup import nodes_at
from .face_quadrature import Cuts, FaceQuadrature, cuts_at_rows, cuts_for_function
from .profile_tables import ProfileTable


class CrackPressure:
    """The sum of some loads' pressures on the faces."""

    def __init__(self, loads: Sequence[Load]) -> None:
        self.uniform = sum(load.crack_pressure for load in loads if isinstance(load.crack_pressure, float))
        self.tables = [ProfileTable.of(load, rows) for load in loads if isinstance(rows := load.crack_pressure, tuple)]
        self.functions = [load.crack_pressure for load in loads if callable(load.crack_pressure)]

    @property
    def varies(self) -> bool:
        return bool(self.tables or self.functions)

    def varying_part(self, z: np.ndarray, are_on_faces: bool = True) -> np.ndarray | float:
        """At the points `z`. Off the faces, a function need have no value."""
        by_tables = sum(table.at(z) for table in self.tables)
        return by_tables + sum(_pressure_by(function, are_on_faces, z)[0] for function in self.functions)

    def cuts(self, nodes: np.ndarray) -> list[Cuts]:
        """Where to cut the edges whose three nodes are at `nodes`, for the pressure to be smooth on each piece."""
        cuts = [cuts_at_rows(table.coordinate(nodes), table.profile.x) for table in self.tables]
        return cuts + [cuts_for_function(nodes, partial(_pressure_by, function, False)) for function in self.functions]

    def on_left_face(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The varying part as forces at points of a crack's left face, for unit thickness: the points, then those."""
        nodes = np.c_[points[:-1], (points[:-1] + points[1:]) / 2, points[1:]]
        gauss = FaceQuadrature(nodes, self.cuts(nodes))
        return gauss.z.ravel(), (-self.varying_part(gauss.z) * gauss.normal).ravel()


def wedged_nodes(mesh: PlateMesh, wedge: Wedge) -> tuple[int, int]:
    """The node on the crack's left face at a wedge, and that on its right."""
    edges = mesh.faces.reshape(-1, 3)
    nodes = nodes_at(mesh, wedge.z)
    inward = 1j * np.sign(mesh.z[edges[:, 2]] - mesh.z[edges[:, 0]])
    to_left = [(inward[(edges == node).any(axis=1)].sum() / wedge.opening).real for node in nodes]
    assert max(to_left) > 0 > min(to_left), "the mesh has no pair of nodes at a wedge"
    return nodes[np.argmax(to_left)], nodes[np.argmin(to_left)]


def _pressure_by(function: Callable, needs_all: bool, z: np.ndarray) -> np.ndarray:
    return function_values(function, z, "load.crack_pressure", needs_all=needs_all)
