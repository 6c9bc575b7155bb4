"""Nastran decks. Each draws a rectangle, whose place follows from the Quick Reference Guide's rules."""

import pytest
from mesh_decks import bounds, shapes

from crackfront import InputError

QUAD = "CQUAD4,1,7,1,2,3,4\n"
GRIDS = "GRID,1,,0.,0.\nGRID,2,,4.,0.\nGRID,3,,4.,2.\nGRID,4,,0.,2.\n"
FIELDS = """\
$ every way to write a card
GRID           1        0.0000000.0000000.000000
GRID*                  2                          40.0-1             0.0*G2
*G2                  0.0
grid\t3\t\t.4+1\t2.D0 $ with tabs
GRID*,4,,0.,2.
*,0.
CQUAD8         1       7       1       2       3       4                Q1
+1
"""


@pytest.mark.parametrize("name", ["part.bdf", "part.DAT", "part.inp"])
@pytest.mark.parametrize("start", ["", "SOL 101\nCEND\nINCLUDE 'loads.txt'\nGRID = 5\nBEGIN BULK\n"])
def test_fields(tmp_path, name, start):
    assert bounds(shapes(tmp_path, start + FIELDS + "ENDDATA\nGRID,1,,5.\n", "7", name=name)) == [0, 0, 4, 2]


CHAIN = """\
GRDSET,,3
CORD1R,3,11,12,13
GRID,11,2,0.,0.,0.
GRID,12,2,1.,0.,0.
GRID,13,2,1.,90.,90.
CORD2S,2,1,10.,90.,0.,10.,90.,1.,+A
+A,11.,90.,0.
CORD2C,1,,0.,0.,0.,0.,0.,1.
,1.,0.,0.
"""


def test_chained_systems(tmp_path):
    """System 2 is at (0, 10) with its x along y, and system 3 is turned by a further right angle."""
    assert bounds(shapes(tmp_path, GRIDS + QUAD + CHAIN, name="part.bdf")) == pytest.approx([-4, 8, 0, 10], abs=1e-9)


def test_an_include_over_two_lines(tmp_path):
    (tmp_path / "grids.blk").write_text(GRIDS)
    assert bounds(shapes(tmp_path, "INCLUDE 'gri\n   ds.blk'\n" + QUAD, name="part.dat")) == [0, 0, 4, 2]


def test_a_plate_of_solids(tmp_path):
    top = "GRID,5,,0.,0.,.5\nGRID,6,,4.,0.,.5\nGRID,7,,4.,2.,.5\nGRID,8,,0.,2.,.5\nCHEXA,1,1,1,2,3,4,5,6\n,7,8\n"
    found = shapes(tmp_path, GRIDS + top, name="part.bdf")
    assert bounds(found) == [0, 0, 4, 2]
    assert "solid, 0.5 thick" in found["warnings"][0]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("GRDSET,,9\n", "system 9 is not defined"),
        ("GRDSET,,9\nCORD1R,9,1,2,3\n", "by way of itself"),
        ("CTRIAX6,2,1,1,2,3\n", "line 6: 'CTRIAX6'.*not read"),
        ("=,*1,=\n", "repeat others"),
        ("GRID,1,,1.,0.\n", "defined twice"),
        ("GRID 5 0 1. 2.\n", "out of their columns"),
        ("CORD2R,1,,0.,0.,0.,0.,0.,1.,+A\n+B,1.,0.,0.\n", "another card's mark"),
        ("INCLUDE 'gone.bdf'\n", "'gone.bdf' is missing"),
        ("BEGIN SUPER=2\n", "superelements"),
    ],
)
def test_refusals(tmp_path, more, message):
    with pytest.raises(InputError, match=message):
        shapes(tmp_path, GRIDS + QUAD + more, name="part.bdf")
