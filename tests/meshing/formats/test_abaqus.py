"""Abaqus decks. The right shapes follow from the keyword reference's rules, worked out by geometry."""

import math

import pytest
from mesh_decks import SQUARE, area, bounds, named_length, shapes

from crackfront import InputError, Plate
from crackfront.meshing.drawings.plate import read_drawing

PART = f"*Part, name=Plate\n{SQUARE}*Nset, nset=Top\n3, 4\n*End Part\n*Assembly, name=A\n"
INSTANCE = "*Instance, name={}, part=plate\n{}*End Instance\n"

UNTIDY = """\
*heading
 a title, with commas
*parameter
w = max(1, 2 * sqrt(4.))  # a comment
* node ,
  nset = "all, of them",
1, , 0
** a comment

2, <w>, 0.D0,
*NODE
3, .4+1, 2., 0.
4, 0, 2
*element, type=cpe4rh,
1, 1, 2,
3, 4,
*Element, type=MASS
9, 1
*nset, nset=top
3,
*Nset, nset=TOP, generate
4, 9, 5
*Surface, name=Right
1, S2
*Node Output
U
"""


def test_an_untidy_deck(tmp_path):
    found = shapes(tmp_path, UNTIDY)
    assert bounds(found) == pytest.approx([0, 0, 4, 2])
    assert [named_length(found, name) for name in ("top", "Right", "all, of them")] == pytest.approx([4, 2, 4])
    assert not found["warnings"]


@pytest.mark.parametrize("name", ["CPS4I", "CPEG4R", "CPE4RP", "S4R5", "S4RS", "M3D4R", "DC2D4", "DS4", "R3D4"])
def test_element_families(tmp_path, name):
    assert area(shapes(tmp_path, SQUARE.replace("CPS4", name))) == pytest.approx(8)


def test_an_instance_is_shifted_and_then_turned(tmp_path):
    found = shapes(tmp_path, PART + INSTANCE.format("One", "10, 0, 0\n1, 0, 0, 1, 0, 1, 90\n"))
    assert bounds(found) == pytest.approx([-1, 9, 1, 13])
    assert named_length(found, "Top") == named_length(found, "One.Top") == pytest.approx(4)


def test_an_assembly_set_is_not_its_parts_namesake(tmp_path):
    found = shapes(tmp_path, PART + INSTANCE.format("One", "") + "*Nset, nset=Top\nOne.2, one.3\n")
    assert [named_length(found, name) for name in ("Top", "One.Top")] == pytest.approx([2, 4])


def test_layer_names_an_instance(tmp_path):
    text = PART + INSTANCE.format("One", "") + INSTANCE.format("Two", "9, 0\n")
    assert bounds(shapes(tmp_path, text, "two")) == pytest.approx([9, 0, 13, 2])
    with pytest.raises(InputError, match=r"more than one part.*One, Two"):
        shapes(tmp_path, text)


def test_a_doubler_is_not_a_hole(tmp_path):
    doubler = "*Node\n5, 1, .5\n6, 2, .5\n7, 2, 1\n*Element, type=S3\n2, 5, 6, 7\n"
    with pytest.raises(InputError, match="more than one part"):
        shapes(tmp_path, SQUARE + doubler)


def test_included_files_are_read_afresh(tmp_path):
    (tmp_path / "part.inp").write_text("*NODE, INPUT=Nodes.txt\n*ELEMENT, TYPE=CPS3\n*INCLUDE, INPUT=cells.txt\n")
    (tmp_path / "cells.txt").write_text("1, 1, 2, 3\n")
    for height in (2, 5):
        (tmp_path / "nodes.txt").write_text(f"1, 0, 0\n2, 4, 0\n3, 0, {height}\n")
        plate = read_drawing(Plate(file=tmp_path / "part.inp", thickness=1))
        assert abs(plate.outline.area) == pytest.approx(2 * height)


def test_a_local_system(tmp_path):
    assert bounds(shapes(tmp_path, "*System\n5, 5, 0, 5, 6, 0\n" + SQUARE)) == pytest.approx([3, 5, 5, 9])


RING = """\
*Node, system=C
1, 10, 0
9, 10, 90
401, 20, 0
409, 20, 90
*Ngen, line=C, nset=In
1, 9, 1, , 0, 0, 0
*Ngen, line=C, nset=Out
401, 409
*Nfill, nset=All, bias=0.5
In, Out, 4, 100
*Element, type=CPS4
1, 1, 101, 102, 2
*Elgen, elset=Quarter
1, 8, 1, 1, 4, 100, 10
*Nset, nset=Second
101
"""
COPY = "*Ncopy, old set=All, change number=1000, {}\n*Elcopy, old set=Quarter, element shift=100, shift nodes=1000\n"


def test_generated_nodes_and_elements(tmp_path):
    found = shapes(tmp_path, RING)
    assert area(found) == pytest.approx(75 * math.pi, rel=1e-4)
    assert dict(found["places"])["Second"] == pytest.approx((10 + 10 / (1 + 2 + 4 + 8), 0))


@pytest.mark.parametrize("how", ["shift\n0, 0, 0\n0, 0, 0, 0, 0, 1, 90", "reflect=mirror\n0, 0, 0, 0, 1, 0\n0, 0, 1"])
def test_copied_nodes(tmp_path, how):
    assert bounds(shapes(tmp_path, RING + COPY.format(how))) == pytest.approx([-20, 0, 20, 20], abs=0.01)


def test_a_tilted_part_keeps_its_size(tmp_path):
    found = shapes(tmp_path, PART + INSTANCE.format("One", "0, 0, 0\n0, 0, 0, 1, 0, 0, 30\n"))
    assert bounds(found) == pytest.approx([0, 0, 4, 2], abs=1e-9)
    assert "tilted" in found["warnings"][0]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("*Nmap, nset=A, type=SCALE\n", r"line 8: \*NMAP is not read"),
        ("*Include, input=gone.inp\n", "'gone.inp' is missing"),
        ("*Include, input=part.inp\n", "includes itself"),
        ("*Parameter\nh = 1/2\n*Node\n4, 0, <h>\n", "line 11: .*divides whole numbers"),
        ("*Node\n5, 9, 9\n*Element, type=U1\n2, 2, 5, 3\n", "'U1', whose shape is not known"),
        ("*Element, type=CPS3\n2, 2, 7, 3\n", "node 7, which is not defined"),
        ("*Element, type=CPS3\n1, 1, 2, 3\n", "element 1 is defined twice"),
        ("*Nset, nset=A, generate\n1, 999999999\n", "limit of 3,000,000"),
        ("*Elgen\n1, 9999, 1, 1, 9999, 1, 1\n", "limit of 3,000,000"),
    ],
)
def test_refusals(tmp_path, more, message):
    with pytest.raises(InputError, match=message):
        shapes(tmp_path, SQUARE + more)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (SQUARE.replace("CPS4", "CAX4"), "axisymmetric"),
        (PART + INSTANCE.format("One", "") + "*End Assembly\n*Include, input=steel.inp\n", "'steel.inp' is missing"),
        (SQUARE + "*Element, type=U1\n2, 1, 2, 3, 4\n", "'U1' are left out"),
    ],
)
def test_choices_are_reported(tmp_path, text, warning):
    found = shapes(tmp_path, text)
    assert area(found) == pytest.approx(8)
    assert warning in found["warnings"][0]
