"""Drawings as small exporters write them, and with more on them than the part. The shapes are known by construction."""

import math
import re

import numpy as np
import pytest
from drawing_files import CORNERS, OCC_PLATE, area, assert_is_the_plate, from_script, loops, new_dxf, plate_dxf, points
from ezdxf.math import rational_bspline_from_arc

from crackfront import InputError
from crackfront.meshing.drawings.plate import read_bare_drawing
from crackfront.meshing.drawings.reader import read_shapes

BARE_OUTLINE = "0 LWPOLYLINE 8 0 90 4 70 1 " + " ".join(f"10 {x} 20 {y}" for x, y in CORNERS)
BARE_HOLES = [
    "0 CIRCLE 10 0 20 0 40 10",
    "0 ELLIPSE 8 0 10 0 20 0 11 0 21 10 40 1",
    "0 POLYLINE 66 1 70 1 0 VERTEX 10 10 20 0 42 1 0 VERTEX 10 -10 20 0 42 1 0 SEQEND",
    "0 LWPOLYLINE 100 AcDbPolyline 70 1 10 10 20 0 42 -1 10 -10 20 0 42 -1 1001 APP 1010 5 1020 5",
]


@pytest.fixture
def saved(tmp_path):
    def save(document):
        document.saveas(tmp_path / "part.dxf")
        return tmp_path / "part.dxf"

    return save


@pytest.fixture
def bare(tmp_path):
    def write(entities, header=""):
        words = f"0 SECTION 2 HEADER {header} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF".split()
        (tmp_path / "bare.dxf").write_text("\n".join(words))
        return tmp_path / "bare.dxf"

    return write


def test_entities_that_share_a_handle_are_kept(saved):
    path = saved(plate_dxf()[0])
    text, count = re.subn(r"(\n(?:CIRCLE|LWPOLYLINE)\n  5\n)\w+", r"\g<1>1F", path.read_text())
    assert count == 2
    path.write_text(text)
    assert_is_the_plate(loops(path))


@pytest.mark.parametrize("header", ["", "9 $ACADVER 1 AC1015"])
@pytest.mark.parametrize("hole", BARE_HOLES)
def test_entities_without_subclass_markers(bare, hole, header):
    assert_is_the_plate(loops(bare(f"{BARE_OUTLINE} {hole}", header)))


def test_a_spline_without_subclass_markers(bare):
    knots = " ".join(f"40 {knot}" for knot in (0, 0, 0, 1, 1, 1))
    parabola = f"0 SPLINE 70 8 71 2 72 6 73 3 {knots} 10 -50 20 0 10 0 20 200 10 50 20 0"
    assert area(*loops(bare(f"{parabola} 0 LINE 10 -50 20 0 11 50 21 0"))) == pytest.approx(2 / 3 * 1e4, rel=1e-5)


def test_a_unit_counts_in_a_file_of_no_version(bare):
    plate = read_bare_drawing(bare(BARE_OUTLINE, "9 $INSUNITS 70 1"))
    assert area(plate.outline) == pytest.approx(120 * 240 * 25.4**2)
    assert plate.drawing.unit == "in (the file's own)"


@pytest.mark.parametrize(("code", "message"), [(0, 'unit = "in"'), (9, "its unit is mil"), (6, "its unit is m ")])
def test_a_unit_that_gives_an_unlikely_size_is_questioned(bare, code, message):
    path = bare("0 CIRCLE 10 0 20 0 40 2", f"9 $INSUNITS 70 {code}")
    assert message in read_shapes(path)["warnings"][0]
    assert not read_shapes(path, (), 1.0)["warnings"]


@pytest.mark.parametrize(
    ("entity", "message"),
    [
        ("0 CIRCLE 10 0 20 0", "lacks its coordinates or radius"),
        ("0 CIRCLE 10 0 20 0 40 10,5", "decimal comma"),
        ("0 CIRCLE 10 0,5 20 0 40 10", "decimal comma"),
        ("0 CIRCLE 10 0 20 0 40 10 210 0 220 1 230 1", "tilted"),
        ("0 INSERT 2 HOLE 10 0 20 0", "doesn't define"),
    ],
)
def test_a_damaged_hole_is_neither_guessed_nor_dropped(bare, entity, message):
    with pytest.raises(InputError, match=message):
        loops(bare(f"{BARE_OUTLINE} {entity}"))


def test_all_that_is_left_out_is_listed(saved):
    document, space = plate_dxf()
    space.add_text("A")
    space.add_line((-60, 50), (60, 50), {"layer": "Bend lines"})
    space.add_circle((30, 80), 5, {"invisible": 1})
    space.add_circle((100, 0), 1)
    document.paperspace().add_circle((30, 80), 5)
    space.add_3dface([(0, 30), (5, 30), (5, 35)])
    shapes = read_shapes(saved(document))
    assert len(shapes["holes"]) == 1
    assert set(shapes["drawing"].left_out) >= {
        "1 TEXT",
        "1 3DFACE",
        "1 in paper space",
        "1 marked invisible",
        "1 on the layer 'Bend lines'",
        "1 small contour outside the part, as at (101, 0)",
    }
    (warning,) = shapes["warnings"]
    assert "3DFACE" in warning
    assert "TEXT" not in warning


def test_a_frozen_layer_hides_the_blocks_on_it(saved):
    document, space = plate_dxf()
    document.blocks.new("old").add_circle((0, 0), 5, {"layer": "holes"})
    document.layers.add("revision A").freeze()
    space.add_blockref("old", (30, 50), {"layer": "revision A"})
    shapes = read_shapes(saved(document))
    assert len(shapes["holes"]) == 1
    assert "hidden layer" in shapes["warnings"][0]


@pytest.mark.parametrize("normal", [1, -1])
def test_sheared_blocks_are_scaled_turned_and_then_moved(saved, normal):
    document, space = new_dxf()
    space.add_lwpolyline(CORNERS, close=True)
    slot = document.blocks.new("slot", base_point=(1, 2))
    slot.add_lwpolyline([(0, 0, 0), (4, 0, 1), (4, 2, 0), (0, 2, 0.5)], "xyb", close=True)
    document.blocks.new("turned").add_blockref("slot", (3, 1), {"rotation": 30, "yscale": -1.5})
    space.add_blockref("turned", (10, 20), {"xscale": 3, "rotation": 50, "extrusion": (0, 0, normal)})
    z = np.array([0, 4, 5 + 1j, 4 + 2j, 2j, -0.5 + 1j]) - (1 + 2j)  # the corners, and the arcs' middles
    z = (z.real - 1.5j * z.imag) * np.exp(1j * math.radians(30)) + (3 + 1j)
    z = (3 * z.real + 1j * z.imag) * np.exp(1j * math.radians(50)) + (10 + 20j)
    expected = normal * z.real + 1j * z.imag
    hole = loops(saved(document))[1]
    assert max(np.abs(points(hole) - z).min() for z in expected) < 0.01
    segment = (1.25**2 / 2) * (4 * math.atan(0.5) - math.sin(4 * math.atan(0.5)))
    assert area(hole) == pytest.approx((8 + math.pi / 2 + segment) * 3 * 1.5, rel=1e-5)


@pytest.mark.parametrize(("layer", "scale"), [("Frame", 2), ("page 1", 1.5), ("Layer 1", 1.002)])
def test_a_frame_on_its_own_layer_is_left_out_with_a_warning(saved, layer, scale):
    document, space = plate_dxf()
    space.add_lwpolyline(np.array(CORNERS) * scale, close=True, dxfattribs={"layer": layer})
    assert_is_the_plate(loops(saved(document)))
    assert "taken as a frame" in read_shapes(saved(document))["warnings"][0]


def test_a_counterbore_is_not_taken_for_a_framed_washer(saved):
    document, space = new_dxf()
    space.add_lwpolyline(CORNERS, close=True, dxfattribs={"layer": "Border"})
    space.add_circle((0, 0), 10)
    space.add_circle((0, 0), 5)
    with pytest.raises(InputError, match="counterbore"):
        loops(saved(document))


@pytest.mark.parametrize("radius", [10, 45])
def test_an_outline_whose_lines_overshoot_does_not_make_its_hole_the_part(saved, radius):
    document, space = new_dxf()
    for side in (-50, 50):
        space.add_line((-60, side), (60, side))
        space.add_line((side, -60), (side, 60))
    space.add_circle((0, 0), radius)
    with pytest.raises(InputError, match="contour is open"):
        loops(saved(document))


def test_too_many_copies_of_a_block_are_refused(saved):
    document, space = plate_dxf()
    document.blocks.new("hole").add_circle((0, 0), 1)
    space.add_blockref("hole", (0, 0)).grid((30_000, 30_000), (3, 3))
    with pytest.raises(InputError, match="limit of 100,000"):
        loops(saved(document))


@pytest.mark.parametrize("solid", ["", "Extrude {0, 0, 4} { Surface{3}; }"])
def test_a_tilted_step_part_is_turned_flat(tmp_path, solid):
    turn = f"Rotate {{{{1, 2, 0}}, {{0, 0, 0}}, 0.4}} {{ {'Volume{1}' if solid else 'Surface{3}'}; }}"
    path = from_script(OCC_PLATE + solid + turn, tmp_path / "part.step")
    assert_is_the_plate(loops(path), 1e-6)
    assert "parallel to no coordinate plane" in read_shapes(path)["warnings"][0]


def test_a_unit_that_a_step_file_only_mentions_is_not_its_own(tmp_path):
    path = from_script(OCC_PLATE, tmp_path / "part.step")
    path.write_text(path.read_text().replace("DATA;", "DATA;\n/* converted from 'INCH' */"))
    assert_is_the_plate(loops(path, (), 1.0), 1e-6)


def test_a_tapped_hole_is_its_inner_circle(saved):
    document, space = plate_dxf()
    space.add_arc((0, 0), 12, 100, 10)
    assert_is_the_plate(loops(saved(document)))
    assert "tapped hole" in read_shapes(saved(document))["warnings"][0]


def test_an_outline_with_a_gap_is_no_thread(saved):
    document, space = new_dxf()
    space.add_circle((0, 0), 10)
    space.add_arc((0, 0), 12, 100, 10)
    with pytest.raises(InputError, match="contour is open"):
        loops(saved(document))


def test_bend_lines_between_vertices(saved):
    document, space = new_dxf()
    ring = [*CORNERS[:2], (60, 40), (60, 80), *CORNERS[2:], (-60, 80), (-60, 40)]
    for start, end in zip(ring, ring[1:] + ring[:1]):
        space.add_line(start, end)
    for y in (40, 80):
        space.add_line((-60, y), (60, y), {"layer": "Biegung"})
    space.add_circle((0, 0), 10)
    assert_is_the_plate(loops(saved(document)))
    assert [line.looks_like_cut for line in read_shapes(saved(document))["drawing"].lines] == [True, True]


def test_a_gap_too_small_to_see_is_closed_with_a_warning(saved):
    document, space = new_dxf()
    space.add_lwpolyline([*CORNERS, (-60, -119.85)])
    space.add_circle((0, 0), 10)
    assert_is_the_plate(loops(saved(document)))
    assert "gap of 0.15" in read_shapes(saved(document))["warnings"][0]


@pytest.mark.parametrize("margins", [[0], [0, 10]])
def test_a_frame_and_title_block_on_the_parts_layer(saved, margins):
    document, space = plate_dxf()
    for margin in margins:
        x, y = 200 + margin, 150 + margin
        space.add_lwpolyline([(-x, -y), (x, -y), (x, y), (-x, y)], close=True)
    space.add_lwpolyline([(100, -150), (200, -150), (200, -110), (100, -110)], close=True)
    space.add_line((100, -130), (200, -130))
    space.add_line((150, -130), (150, -110))
    assert_is_the_plate(loops(saved(document)))
    assert "title block" in read_shapes(saved(document))["warnings"][0]


@pytest.mark.parametrize("hole", ["bulges", "arcs", "clockwise", "ellipse", "spline"])
def test_a_part_that_is_only_a_hatch(saved, hole):
    document, space = new_dxf()
    paths = space.add_hatch(dxfattribs={"layer": "HATCH"}).paths
    outline = paths.add_edge_path()
    for start, end in zip(CORNERS, CORNERS[1:] + CORNERS[:1]):
        outline.add_line(start, end)
    if hole == "bulges":
        paths.add_polyline_path([(10, 0, 1), (-10, 0, 1)])
    elif hole == "ellipse":
        paths.add_edge_path().add_ellipse((0, 0), (10, 0), 1)
    elif hole == "spline":
        circle = rational_bspline_from_arc((0, 0), 10, 0, 360)
        paths.add_edge_path().add_spline(None, circle.control_points, circle.knots(), circle.weights(), degree=2)
    else:
        edges = paths.add_edge_path()
        edges.add_arc((0, 0), 10, 20, 130, ccw=hole == "arcs")
        edges.add_arc((0, 0), 10, 130, 380, ccw=hole == "arcs")
    assert_is_the_plate(loops(saved(document)), 1e-6)


def test_spurs_on_a_finely_traced_outline(saved):
    document, space = new_dxf()
    corners = 50 * np.exp(1j * np.linspace(0, math.tau, 12, endpoint=False))
    ring = [z * turn for z in corners for turn in np.exp([0, 4e-4j, 8e-4j])]  # with edges shorter than the gaps closed
    space.add_lwpolyline([(z.real, z.imag) for z in ring], close=True)
    for z, spur in zip(ring[::4], np.linspace(0.02, 0.1, 9)):
        tip = z * (1 + spur / 50 * np.exp(1j))
        space.add_line((z.real, z.imag), (tip.real, tip.imag))
    found = read_shapes(saved(document))
    assert area(found["outline"]) == pytest.approx(3 * 50**2, rel=1e-3)
    assert found["drawing"].left_out[0].startswith("9 very short")
