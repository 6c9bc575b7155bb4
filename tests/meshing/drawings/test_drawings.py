"""Whole cases whose plate comes from a file."""

import pickle
import tomllib
from pathlib import Path

import numpy as np
import pytest
from drawing_files import CORNERS, GEO, OCC_PLATE, from_script, new_dxf, plate_dxf

import crackfront as cf
from crackfront.app.case_file import build_case
from crackfront.meshing.drawings import plate as drawings

CASE = Path(__file__).parents[2] / "cases" / "crack-from-hole.toml"


def case_from(path, body=(), **tables):
    table = tomllib.loads(CASE.read_text())
    table["body"] = {"kind": "plate", "thickness": 1, "file": path.name, **dict(body)}
    return build_case(table | tables, path.with_name("case.toml"))


def opening(case):
    return cf.run(case).steps[0].tips[0].KI


@pytest.fixture(scope="module")
def typed():
    """K of the plate that is given by its coordinates."""
    return opening(cf.read_case(CASE))


def untidy_dxf(path):
    """In inches to four decimals, with loose lines that don't quite meet, and a spline for the hole."""
    document, space = new_dxf(1)
    corners = np.array(CORNERS) / 25.4
    for i in (2, 0, 3, 1):
        space.add_line(corners[i].round(4), (corners[i - 1] + 2e-4).round(4))
    angles = np.linspace(0, 2 * np.pi, 37) + 1
    space.add_spline((np.c_[np.cos(angles), np.sin(angles)] * 10 / 25.4).round(4))
    document.saveas(path)


WRITERS = {
    "plate.dxf": lambda path: plate_dxf()[0].saveas(path),
    "UNTIDY.DXF": untidy_dxf,
    "plate.geo": lambda path: path.write_text(GEO),
    "plate.step": lambda path: from_script(OCC_PLATE, path),
    "linear.msh": lambda path: from_script(GEO, path),
    "quadratic.vtk": lambda path: from_script(GEO, path, ElementOrder=2),
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_file_type_gives_the_same_k(tmp_path, typed, name):
    WRITERS[name](tmp_path / name)
    assert opening(case_from(tmp_path / name)) == pytest.approx(typed, rel=2e-3)


def test_loads_and_supports_by_name(tmp_path):
    (tmp_path / "plate.geo").write_text(GEO)
    by_name = case_from(
        tmp_path / "plate.geo",
        load=[{"along": "Top", "traction": [0, 100]}, {"pin": "bore", "force": [0, 3000]}],
        support=[{"along": "bottom", "fix": "y"}, {"at": "corner", "fix": "x"}],
    )
    by_coordinates = cf.Case(
        material=by_name.material,
        body=cf.Plate(outline=CORNERS, holes=[cf.Hole(center=(0, 0), radius=10, name="pin")], thickness=1),
        cracks=by_name.cracks,
        loads=[cf.Load(along=CORNERS[2:], traction=(0, 100)), cf.Load(pin="pin", force=(0, 3000))],
        supports=[cf.Support(along=CORNERS[:2], fix="y"), cf.Support(at=CORNERS[0], fix="x")],
    )
    assert opening(by_name) == pytest.approx(opening(by_coordinates), rel=2e-3)


def test_a_case_keeps_its_shape_and_an_edited_file_is_read_again(tmp_path):
    document, space = plate_dxf()
    document.saveas(tmp_path / "plate.dxf")
    before = case_from(tmp_path / "plate.dxf")
    space.add_circle((30, 60), 5)
    document.saveas(tmp_path / "plate.dxf")
    assert len(case_from(tmp_path / "plate.dxf").body.holes) == 2
    (tmp_path / "plate.dxf").unlink()
    assert pickle.loads(pickle.dumps(before)) == before


@pytest.mark.parametrize(
    ("name", "message"),
    [("part.msh", "can't be read as a mesh"), ("part.dwg", "export the part as DXF"), ("part.xyz", "known type")],
)
def test_a_file_that_is_no_drawing(tmp_path, capfd, name, message):
    (tmp_path / name).write_text("Dear Sir,\n")
    with pytest.raises(cf.InputError, match=f"case.toml: body.file: .*{name}: .*{message}"):
        case_from(tmp_path / name)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("old", "new"), [("= CIRCLE(", "= CIRCLE(("), ("= FACE_BOUND(", "= FACE_BOND(")])
def test_a_damaged_step_file_neither_loses_its_hole_nor_crashes(tmp_path, old, new):
    path = from_script(OCC_PLATE, tmp_path / "part.step")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(cf.InputError, match=r"is damaged|can't be read"):
        case_from(path)


def test_a_script_that_never_ends_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(drawings, "MAX_SECONDS", 1)
    (tmp_path / "part.geo").write_text("For i In {1:1e15}\n  x = i;\nEndFor\n")
    with pytest.raises(cf.InputError, match="still being read at the limit"):
        case_from(tmp_path / "part.geo")


def test_a_run_warns_of_a_dashed_hole(tmp_path):
    document, space = plate_dxf()
    space.add_circle((30, 50), 5, {"linetype": "DASHED"})
    document.saveas(tmp_path / "part.dxf")
    body = cf.Plate(file=tmp_path / "part.dxf", thickness=1)
    crack, load = cf.Crack(points=[(10, 0), (15, 0)]), cf.Load(crack_pressure=10)
    with pytest.warns(UserWarning, match=r"part.dxf: the contour through \(35, 50\)"):
        cf.run(cf.Case(material=cf.Material(E=70e3, nu=0.3), body=body, cracks=[crack], loads=[load]))
