"""Cracks that are drawn in the file. Each must be the crack that typing its points gives."""

import pickle
import re
from dataclasses import replace

import numpy as np
import pytest
from drawing_files import CORNERS, GEO, assert_is_the_plate, loops, new_dxf, plate_dxf

import crackfront as cf
from crackfront.app.studies.keys import with_values
from crackfront.model.geometry.placing import lay_out

LOADS = [{"along": CORNERS[2:], "traction": [0, 100]}, {"along": CORNERS[:2], "traction": [0, -100]}]
ELSEWHERE = {"points": [(-60, 50), (-55, 50)]}


def case_of(path, *cracks, **body):
    plate = cf.Plate(file=path, thickness=1, **body)
    return cf.Case(material=cf.Material(E=2e5, nu=0.3), body=plate, cracks=cracks, loads=LOADS)


def drawn_plate(path, *lines, **looks):
    document, space = plate_dxf()
    for line in lines:
        space.add_lwpolyline(line, dxfattribs={"layer": "A"} | looks)
    document.saveas(path)
    return path


def ends(case):
    return sorted(sorted(crack.points) for crack in case.cracks)


def test_a_drawn_crack_gives_the_k_of_a_typed_one(tmp_path):
    path = drawn_plate(tmp_path / "part.dxf", [(10, 0), (12, 0)], [(14, 0), (12, 0)])
    drawn, typed = (cf.run(case_of(path, crack)) for crack in ({"drawn": "a"}, {"points": [(10, 0), (14, 0)]}))
    assert pytest.approx(typed.steps[0].tips[0].KI, rel=1e-4) == drawn.steps[0].tips[0].KI
    assert drawn.input["crack"][0]["drawn"] == "A"
    assert sorted(drawn.input["crack"][0]["points"]) == [[10, 0], [14, 0]]
    assert not drawn.warnings
    assert not typed.warnings


@pytest.mark.parametrize("looks", [{}, {"layer": "0"}, {"linetype": "DASHED"}])
@pytest.mark.parametrize("layer", [None, "0"])
def test_each_line_is_a_crack(tmp_path, looks, layer):
    lines = [[(10, 0), (14, 0), (14, 4)], [(20, 30), (30, 35)], [(50, 110), (60, 120)]]  # the last is from a corner
    path = drawn_plate(tmp_path / "part.dxf", *lines, [(80, 0), (90, 0)], **looks)
    assert ends(case_of(path, {"drawn": looks.get("layer", "A")}, layer=layer)) == lines
    assert_is_the_plate(loops(path))


def test_a_slit_of_no_width_in_the_outline(tmp_path):
    document, space = new_dxf()
    space.add_lwpolyline([*CORNERS, (-60, 0), (-50, 0), (-60, 0)], close=True)
    document.saveas(tmp_path / "part.dxf")
    assert ends(case_of(tmp_path / "part.dxf", {"drawn": "0"})) == [[(-60, 0), (-50, 0)]]


def test_a_physical_curve_of_a_script(tmp_path):
    line = 'Point(9) = {20, 30, 0}; Point(10) = {30, 30, 0}; Line(9) = {9, 10}; Physical Curve("A") = {9};'
    (tmp_path / "part.geo").write_text(GEO + line)
    assert ends(case_of(tmp_path / "part.geo", {"drawn": "A"})) == [[(20, 30), (30, 30)]]


def test_a_line_that_the_case_leaves_out_is_warned_of(tmp_path):
    path = drawn_plate(tmp_path / "part.dxf", [(10, 0), (14, 0)])
    with pytest.warns(UserWarning, match=r'from \[10, 0\] to \[14, 0\].*drawn = "A"'):
        cf.run(case_of(path, ELSEWHERE))


def test_copies_follow_their_drawing(tmp_path):
    first = drawn_plate(tmp_path / "first.dxf", [(10, 0), (14, 0)], [(20, 30), (30, 30)])
    second = drawn_plate(tmp_path / "second.dxf", [(10, 0), (18, 0)])
    case = case_of(first, {"drawn": "A"})
    for copy in (replace(case, title="A"), pickle.loads(pickle.dumps(case)), with_values(case, {"body.thickness": 2})):
        assert copy.cracks == case.cracks
    assert with_values(case, {"body.thickness": "1 in"}).cracks == case.cracks
    for copy in (replace(case, body=replace(case.body, file=second)), with_values(case, {"body.file": str(second)})):
        assert ends(copy) == [[(10, 0), (18, 0)]]


def test_a_study_of_the_name_takes_none_of_the_old_lines(tmp_path):
    document, space = plate_dxf()
    for y, layer in [(30, "A"), (50, "A"), (70, "B")]:
        space.add_line((20, y), (30, y), {"layer": layer})
    document.saveas(tmp_path / "part.dxf")
    case = with_values(case_of(tmp_path / "part.dxf", {"drawn": "A"}), {"crack.drawn": "B"})
    assert ends(case) == [[(20, 70), (30, 70)]]


@pytest.mark.parametrize(
    ("crack", "message"),
    [({"drawn": "Z"}, "unknown layer or group.*choose from: A"), ({"drawn": "A"} | ELSEWHERE, "can't be given with")],
)
def test_mistakes_are_named(tmp_path, crack, message):
    with pytest.raises(cf.InputError, match=message):
        case_of(drawn_plate(tmp_path / "part.dxf", [(10, 0), (14, 0)]), crack)


def test_a_body_without_a_drawing_has_no_drawn_cracks():
    with pytest.raises(cf.InputError, match="applies only to a drawing"):
        case_of(None, {"drawn": "A"}, outline=CORNERS)


@pytest.mark.parametrize(
    "line",
    [
        [(10, 0), (10.03, 0)],  # gaps of 0.054 are closed
        [(20, 30), (20.02, 30), (20.02, 30.02)],
        [(-60, 0), (-59.96, 0.1)],
        [(59.98, 119.98), (60, 120)],
    ],
)
def test_a_crack_as_small_as_the_gaps_is_kept(tmp_path, line):
    path = drawn_plate(tmp_path / "part.dxf", line)
    assert ends(case_of(path, {"drawn": "A"})) == [line]
    assert_is_the_plate(loops(path))


def test_a_line_across_a_hole_or_past_an_edge_is_cut_there(tmp_path):
    path = drawn_plate(tmp_path / "part.dxf", [(-8.03, 6), (12, 6)], [(-65, 50), (-50, 50)])
    expected = [[(-60, 50), (-50, 50)], [(-8.03, 6), (-8, 6)], [(8, 6), (12, 6)]]
    assert np.array(ends(case_of(path, {"drawn": "A"}))) == pytest.approx(np.array(expected), abs=1e-9)


@pytest.mark.parametrize(("tip", "taken_as", "tip_count"), [(-40, "mouth", 1), (-59.8, "tip", 2)])
def test_an_end_within_a_gap_of_an_edge_is_reported(tmp_path, tip, taken_as, tip_count):
    case = case_of(drawn_plate(tmp_path / "part.dxf", [(-59.95, 0), (tip, 0)]), {"drawn": "A"})
    layout = lay_out(case.body.shape(), case.material, case.cracks, [], [])
    assert len(layout.tips) == tip_count
    assert re.match(rf"crack\[1\]\.drawn: \[-59.95, 0\].* taken as a {taken_as}", layout.warnings[0])
