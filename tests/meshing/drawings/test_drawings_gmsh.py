"""STEP files, gmsh scripts and meshes."""

import math

import meshio
import numpy as np
import pytest
from drawing_files import (
    GEO,
    OCC,
    OCC_PLATE,
    area,
    assert_closed,
    assert_is_the_plate,
    from_script,
    kinds,
    loops,
    points,
)

from crackfront import InputError, Plate
from crackfront.meshing.drawings.plate import read_drawing
from crackfront.meshing.drawings.reader import read_shapes

EXTRUDED = OCC_PLATE + "Extrude {0, 0, 3} { Surface{3}; }\n"

# Fillets, a chamfer, a slot with no corner, a tilted ellipse, a hexagon and a parabolic edge.
BRACKET = f"""{OCC}Rectangle(1) = {{0, 0, 0, 100, 60, 8}};
Rectangle(2) = {{10, 10, 0, 30, 10}}; Disk(3) = {{10, 15, 0, 5}}; Disk(4) = {{40, 15, 0, 5}};
Disk(5) = {{70, 35, 0, 12, 5}}; Rotate {{{{0, 0, 1}}, {{70, 35, 0}}, 0.5}} {{ Surface{{5}}; }}
For i In {{0:5}}
  Point(100 + i) = {{80 + 7*Cos(i*Pi/3), 12 + 7*Sin(i*Pi/3), 0}};
EndFor
For i In {{0:5}}
  Line(100 + i) = {{100 + i, 100 + (i + 1) % 6}};
EndFor
Curve Loop(100) = {{100:105}}; Plane Surface(6) = {{100}};
Point(200) = {{20, 60, 0}}; Point(201) = {{35, 40, 0}}; Point(202) = {{50, 60, 0}};
Bezier(200) = {{200:202}}; Line(201) = {{202, 200}}; Curve Loop(200) = {{200, 201}}; Plane Surface(7) = {{200}};
BooleanDifference(8) = {{ Surface{{1}}; Delete; }}{{ Surface{{2:7}}; Delete; }};
"""
AREAS = [6000 - (4 - math.pi) * 64 - 200, 300 + 25 * math.pi, 60 * math.pi, 1.5 * math.sqrt(3) * 49]


def script(tmp_path, text, encoding="utf-8"):
    (tmp_path / "part.GEO").write_text(text, encoding=encoding)
    return tmp_path / "part.GEO"


@pytest.mark.parametrize(("text", "encoding"), [(GEO, "utf-8-sig"), (OCC_PLATE, "utf-16"), (EXTRUDED, "utf-8")])
def test_script(tmp_path, text, encoding):
    assert_is_the_plate(loops(script(tmp_path, text, encoding)), 1e-7)


def test_script_of_curves_alone(tmp_path):
    assert_is_the_plate(loops(script(tmp_path, GEO.partition("Curve Loop")[0])), 1e-7)


def test_script_includes_others_and_saves_nothing(tmp_path):
    (tmp_path / "shape.geo").write_text(GEO)
    text = f'Include "shape.geo";\nMesh 2;\nSave "{tmp_path.as_posix()}/out.msh";\nExit;\n'
    assert_is_the_plate(loops(script(tmp_path, text)), 1e-7)
    assert not (tmp_path / "out.msh").exists()


def test_a_script_error_names_its_line(tmp_path):
    with pytest.raises(InputError, match=r"part.GEO: .*line 2"):
        read_drawing(Plate(file=script(tmp_path, "h = 1;\nPoint(1) = {0, 0 0};\n"), thickness=1))


def test_surfaces_that_share_an_edge_are_one_part(tmp_path):
    text = f"""{OCC}Rectangle(1) = {{0, 0, 0, 10, 10}}; Rectangle(2) = {{10, 0, 0, 20, 10}}; Coherence;
    Physical Surface("left") = {{1}}; Physical Surface("right") = {{2}};"""
    for path in (script(tmp_path, text), from_script(text, tmp_path / "part.msh")):
        assert area(*loops(path)) == pytest.approx(300)
        assert area(*loops(path, ("Right",))) == pytest.approx(200)


@pytest.mark.parametrize("text", [OCC_PLATE, EXTRUDED, EXTRUDED + "Rotate {{1, 0, 0}, {0, 0, 0}, Pi/2} { Volume{1}; }"])
def test_step_face_or_solid(tmp_path, text):
    assert_is_the_plate(loops(from_script(text, tmp_path / "part.step")), 1e-7)


def test_step_keeps_its_own_unit(tmp_path):
    path = from_script(OCC_PLATE + "Dilate {{0, 0, 0}, 0.1} { Surface{3}; }", tmp_path / "part.stp")
    path.write_text(path.read_text().replace(".MILLI.", ".CENTI."))
    assert_is_the_plate(loops(path), 1e-5)
    assert_is_the_plate(loops(path, (), 10.0), 1e-5)


@pytest.mark.parametrize("suffix", [".step", ".stl"])
def test_a_solid_with_a_pocket_is_refused(tmp_path, suffix):
    pocket = "Box(9) = {20, 20, 2, 9, 9, 9}; BooleanDifference{ Volume{1}; Delete; }{ Volume{9}; Delete; }"
    with pytest.raises(InputError, match="one thickness"):
        loops(from_script(EXTRUDED + pocket, tmp_path / f"part{suffix}"))


@pytest.mark.parametrize(
    ("name", "options", "tolerance"),
    [
        ("part.msh", {}, 1e-7),
        ("part.msh", {"MshFileVersion": 2.2, "ElementOrder": 2}, 1e-7),
        ("part.msh", {"ElementOrder": 3, "Binary": 1}, 1e-7),
        ("part.msh", {"ElementOrder": 2, "SecondOrderLinear": 1}, 1e-7),
        ("part.inp", {"ElementOrder": 2, "RecombineAll": 1, "SecondOrderIncomplete": 1}, 1e-7),
        ("part.vtk", {"ElementOrder": 2}, 1e-7),
        ("part.mesh", {}, 1e-7),
        ("part.stl", {"Binary": 1}, 1e-4),
    ],
)
def test_mesh(tmp_path, name, options, tolerance):
    assert_is_the_plate(loops(from_script(GEO, tmp_path / name, **options)), tolerance)


@pytest.mark.parametrize("suffix", [".bdf", ".obj", ".off", ".ply", ".vtu", ".avs", ".dat", ".vol", ".post", ".mdpa"])
def test_other_mesh_formats(tmp_path, suffix):
    mesh = meshio.read(from_script(GEO, tmp_path / "part.msh"))
    meshio.write_points_cells(
        tmp_path / f"part{suffix}", mesh.points.round(6), {"triangle": mesh.cells_dict["triangle"]}
    )
    assert_is_the_plate(loops(tmp_path / f"part{suffix}"), 1e-4)


def test_a_mesh_saved_again_by_an_editor(tmp_path):
    path = from_script(GEO, tmp_path / "part.inp")
    path.write_text(path.read_text(), encoding="utf-16")
    assert_is_the_plate(loops(path), 1e-7)


def test_the_skin_of_a_plate(tmp_path):
    assert_is_the_plate(loops(from_script(EXTRUDED, tmp_path / "part.stl", MeshSizeMax=20)), 1e-4)


@pytest.mark.parametrize("decimals", [3, 5])
def test_a_fine_mesh_with_rounded_coordinates(tmp_path, decimals):
    mesh = meshio.read(from_script(OCC_PLATE, tmp_path / "part.msh", MeshSizeFromCurvature=150))
    meshio.write_points_cells(
        tmp_path / "part.vtu", mesh.points.round(decimals), {"triangle": mesh.cells_dict["triangle"]}
    )
    assert_is_the_plate(loops(tmp_path / "part.vtu"), 10.0**-decimals)


@pytest.mark.parametrize(
    ("name", "options", "accuracy"),
    [
        ("part.step", {}, 1e-5),
        ("part.msh", {"MeshSizeMax": 4, "ElementOrder": 2}, 1e-4),
        ("part.msh", {"MeshSizeMax": 3}, 1e-4),
        ("part.stl", {"MeshSizeMax": 1, "Binary": 1}, 1e-4),
    ],
)
def test_lines_arcs_and_splines_are_recovered(tmp_path, name, options, accuracy):
    outline, slot, ellipse, hexagon = found = loops(from_script(BRACKET, tmp_path / name, **options))
    assert [area(loop) for loop in found] == pytest.approx(AREAS, rel=accuracy)
    assert kinds(outline) == ["Arc"] * 4 + ["Line"] * 5 + ["Spline"]
    assert kinds(slot) == ["Arc", "Arc", "Line", "Line"]
    assert kinds(ellipse) == ["Arc"]
    assert kinds(hexagon) == ["Line"] * 6
    for loop in found:
        assert_closed(loop)


def test_a_smooth_boundary_converges_at_fourth_order(tmp_path):
    errors = []
    for count in (48, 96):
        angles = np.linspace(0, math.tau, count, endpoint=False)
        z = np.r_[(10 + np.cos(3 * angles)) * np.exp(1j * angles), 0]
        fan = [(i, (i + 1) % count, count) for i in range(count)]
        meshio.write_points_cells(tmp_path / "part.vtu", np.c_[z.real, z.imag, 0 * z.real], {"triangle": fan})
        w = points(*loops(tmp_path / "part.vtu"))
        errors.append(np.abs(abs(w) - 10 - np.cos(3 * np.angle(w))).max())
    assert errors[0] < 2e-3
    assert errors[0] / errors[1] > 12


def test_a_chamfer_of_one_edge_stays_straight(tmp_path):
    text = """Point(1) = {0, 0, 0}; Point(2) = {40, 0, 0}; Point(3) = {40, 38, 0}; Point(4) = {38, 40, 0};
    Point(5) = {0, 40, 0}; Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};
    Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Transfinite Curve{3} = 2;"""
    for size in (3, 100):
        (outline,) = loops(from_script(text, tmp_path / "part.msh", MeshSizeMin=size, MeshSizeMax=size))
        assert kinds(outline) == ["Line"] * 5
        assert area(outline) == pytest.approx(1598)


@pytest.mark.parametrize(
    ("name", "options"),
    [("part.geo", {}), ("part.msh", {}), ("part.msh", {"MshFileVersion": 2.2}), ("part.inp", {"SaveGroupsOfNodes": 1})],
)
def test_groups_name_edges_holes_and_places(tmp_path, name, options):
    shapes = read_shapes(script(tmp_path, GEO) if name == "part.geo" else from_script(GEO, tmp_path / name, **options))
    assert [curve.at(0.5) for curve in shapes["outline"].curves if "top" in curve.names] == pytest.approx([120j])
    assert [hole.name for hole in shapes["holes"]] == ["bore"]
    assert ("corner", (-60, -120)) in shapes["places"]
