"""Slanted meshes far from the origin, whose files keep few digits. Each is made here, so its shape is known."""

import cmath
import math

import numpy as np
import pytest
from drawing_files import OCC, from_script, kinds
from mesh_decks import area, bounds, deck, grid, shapes
from meshio import read


def rounded(cells, origin, digits):
    def written(z):
        z = origin + z * cmath.rect(1, 0.5)
        return complex(float(f"{z.real:.{digits}g}"), float(f"{z.imag:.{digits}g}"))

    return [[written(z) for z in cell] for cell in cells]


@pytest.mark.parametrize(("origin", "digits"), [(-1500 - 1500j, 6), (25000 + 8000j, 7), (25000, 6), (0, 4)])
def test_straight_sides_stay_whole(tmp_path, origin, digits):
    found = shapes(tmp_path, deck(rounded(5 * np.array(grid(10, 20)), origin, digits)))
    assert kinds(found["outline"]) == ["Line"] * 4
    assert area(found) == pytest.approx(5000, rel=2e-3)


@pytest.mark.parametrize("size", [1, 3])
def test_fillets_and_holes_stay_arcs(tmp_path, size):
    script = "Rectangle(1) = {0, 0, 0, 60, 40, 8}; Disk(2) = {30, 20, 0, 6}; "
    script += "BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }"
    mesh = read(from_script(OCC + script, tmp_path / "part.vtk", MeshSizeMax=size))
    cells = (mesh.points[:, :2] @ [1, 1j])[mesh.cells_dict["triangle"]]
    found = shapes(tmp_path, deck(rounded(cells, 2500 + 1800j, 6), "CPS3"))
    assert kinds(found["outline"]) == ["Arc"] * 4 + ["Line"] * 4
    assert kinds(found["holes"][0].outline) == ["Arc"]
    assert area(found) == pytest.approx(2400 - (4 - math.pi) * 64 - math.pi * 36, rel=5e-4)


def test_short_exact_numbers_are_not_taken_as_rounded(tmp_path):
    cells = [[1000 + 50 * z + 0.1j * (z == 1 + 1j) for z in cell] for cell in grid(2, 1)]
    assert bounds(shapes(tmp_path, deck(cells)))[3] == pytest.approx(50.1)
