"""A mesh's unjoined faces. Each is made here, so where it lies is known."""

import numpy as np
import pytest
from drawing_files import GEO, from_script
from mesh_decks import area, deck, grid, shapes

import crackfront as cf
from crackfront.meshing.drawings.reader import read_shapes


def parted(cells, nodes, is_beyond, tag="copy"):
    """The cells whose centres are beyond a seam get their own copies of its `nodes`."""

    def centre(cell):
        return np.mean([node[0] if isinstance(node, tuple) else node for node in cell])

    return [[(n, tag) if n in nodes and is_beyond(centre(cell)) else n for n in cell] for cell in cells]


def lines(found, name="seams"):
    paths = [
        [complex(*np.round(point, 6)) for point in line.points] for line in found["drawing"].lines if line.name == name
    ]
    return {frozenset(path) for path in paths}


def above(z):
    return z.imag > 3


EDGE = parted(grid(6, 6), [3j, 1 + 3j], above)
BRANCHED = parted(parted(grid(6, 6), [3j, 1 + 3j, 2 + 3j], above), [2 + 3j, 2 + 2j], lambda z: z.real > 2, "right")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (EDGE, [{3j, 2 + 3j}]),
        (parted(grid(6, 6), [2 + 3j, 3 + 3j], above), [{1 + 3j, 4 + 3j}]),
        (parted(grid(6, 6), [3j, 1 + 3j, 2 + 3j], lambda z: above(z) and z.real < 2), [{3j, 2 + 3j, 2 + 4j}]),
        (BRANCHED, [{3j, 2 + 3j}, {2 + 3j, 3 + 3j}, {2 + 3j, 2 + 1j}]),
    ],
    ids=["edge", "inner", "kinked", "branched"],
)
def test_cracks(tmp_path, cells, expected):
    found = shapes(tmp_path, deck(cells))
    assert lines(found) == set(map(frozenset, expected))
    assert area(found) == pytest.approx(36)
    assert not found["warnings"]


def test_faces_with_different_nodes(tmp_path):
    cells = [[(1.3 + 3j, "copy") if node == (1 + 3j, "copy") else node for node in cell] for cell in EDGE]
    assert lines(shapes(tmp_path, deck(cells))) == {frozenset({3j, 2 + 3j})}


@pytest.mark.parametrize("tip_is_one_node", [True, False])
def test_collapsed_quarter_point_elements(tmp_path, tip_is_one_node):
    rim = [-1, -1 - 1j, -1j, 1 - 1j, 1, 1 + 1j, 1j, -1 + 1j, -1]

    def node(ray, share):
        return (0j, 0) if tip_is_one_node and not share else (rim[ray] * share + 0j, ray)

    cells = []
    for k in range(8):
        corners = [node(k, 0), node(k, 1), node(k + 1, 1), node(k + 1, 0)]
        cells.append([*corners, node(k, 0.25), (rim[k] + rim[k + 1]) / 2, node(k + 1, 0.25), node(k, 0)])
    found = shapes(tmp_path, deck(cells, "CPE8"))
    assert lines(found) == {frozenset({-1, 0})}
    assert area(found) == pytest.approx(4)


HANGING = [[0, 2, 2 + 2j, 2j], [2, 3, 3 + 1j, 2 + 1j], [2 + 1j, 3 + 1j, 3 + 2j, 2 + 2j]]


@pytest.mark.parametrize(
    ("cells", "size"),
    [
        (parted(grid(6, 6), [x + 3j for x in range(7)], above), 36),
        ([[(node, number) for node in cell] for number, cell in enumerate(grid(3, 2))], 6),
        ([*HANGING, [2j, 2 + 2j, 2 + 3j, 3j], [2 + 2j, 3 + 2j, 3 + 3j, 2 + 3j]], 9),
    ],
    ids=["two patches", "no cell joined", "hanging node"],
)
def test_joints_are_closed_with_a_warning(tmp_path, cells, size):
    found = shapes(tmp_path, deck(cells))
    assert area(found) == pytest.approx(size)
    assert not lines(found)
    assert "seam was closed" in found["warnings"][0]


def test_a_group_of_line_elements(tmp_path):
    crack = "Point(9) = {20, 5, 0, 0.01}; Point(10) = {40, 9, 0, 4}; Line(9) = {9, 10}; Curve{9} In Surface{1};"
    found = read_shapes(from_script(GEO + crack + 'Physical Curve("flaw") = {9};', tmp_path / "part.msh"))
    assert lines(found, "flaw") == {frozenset({20 + 5j, 40 + 9j})}


def test_a_branched_seam_gives_the_k_of_the_typed_cracks(tmp_path):
    (tmp_path / "part.inp").write_text(deck(BRANCHED))

    def highest_k(*cracks):
        body, load = cf.Plate(file=tmp_path / "part.inp", thickness=1), cf.Load(crack_pressure=10)
        result = cf.run(cf.Case(material=cf.Material(E=70e3, nu=0.3), body=body, cracks=cracks, loads=[load]))
        return sorted(tip.KI for tip in result.steps[0].tips)

    typed = highest_k(cf.Crack(points=[(0, 3), (3, 3)]), cf.Crack(points=[(2, 3), (2, 1)]))
    assert highest_k(cf.Crack(drawn="seams")) == pytest.approx(typed, rel=2e-3)


def test_a_seam_that_is_tiny_beside_the_part_is_found(tmp_path):
    def stretched(node):
        z, *tag = node if isinstance(node, tuple) else (node,)
        z = complex([0, 0.075, 0.15, 1, 10, 100, 1000][int(z.real)], 100 * z.imag)
        return (z, *tag) if tag else z

    found = shapes(tmp_path, deck([list(map(stretched, cell)) for cell in EDGE]))
    assert lines(found) == {frozenset({300j, 0.15 + 300j})}
