"""Nested dissection, against the equations that it solves."""

import numpy as np
import pytest

import crackfront as cf
from crackfront.fem.linalg.dissection import solve_by_dissection
from crackfront.fem.solid.elements import map_cells
from crackfront.fem.solid.stiffness import brick_stiffness
from crackfront.meshing.solid.mesher import mesh_solid

STEEL = cf.Material(E=210000, nu=0.3)
PLATE = cf.SurfaceCrackPlate(width=48, length=64, thickness=12)


def test_dissection_solves_the_assembled_equations():
    mesh = mesh_solid(PLATE, 3, 6, 0.5)
    cells = mesh.cells.reshape(-1, 27)
    matrices = brick_stiffness(STEEL, *map_cells(mesh.nodes, cells))
    fixed = np.repeat(mesh.on_ligament[:, None], 3, axis=1)
    loads = np.random.default_rng(0).normal(size=(1, *mesh.nodes.shape))
    (u,) = solve_by_dissection(cells, mesh.grid[cells[:, 13]], matrices.__getitem__, fixed, loads)
    forces = np.zeros_like(u)
    np.add.at(forces, cells, np.einsum("cijab,cjb->cia", matrices, u[cells]))
    assert not u[fixed].any()
    assert forces[~fixed] == pytest.approx(loads[0, ~fixed], abs=1e-6)
