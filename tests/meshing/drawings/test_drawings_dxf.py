import math
import random

import numpy as np
import pytest
from drawing_files import CORNERS, area, assert_closed, assert_is_the_plate, kinds, loops, new_dxf, plate_dxf, points
from ezdxf.math import rational_bspline_from_arc

from crackfront import InputError
from crackfront.meshing.drawings.reader import read_shapes

SIDES = list(zip(CORNERS, CORNERS[1:] + CORNERS[:1]))


@pytest.fixture
def saved(tmp_path):
    def save(document, **options):
        document.saveas(tmp_path / "part.DXF", **options)
        return tmp_path / "part.DXF"

    return save


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_polyline_and_circle(saved, form):
    assert_is_the_plate(loops(saved(plate_dxf()[0], fmt=form)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_saved_again_by_an_editor(saved, encoding):
    path = saved(plate_dxf()[0])
    path.write_text(path.read_text().replace("\n", " \n") + "\n\n", encoding=encoding, newline="\r\n")
    assert_is_the_plate(loops(path))


def test_release_12_with_bulges(saved):
    document, space = new_dxf(0, "R12")
    space.add_polyline2d([*CORNERS, CORNERS[0]])
    space.add_polyline2d([(0, 10, 1), (0, -10, 1)], format="xyb", close=True)
    found = loops(saved(document))
    assert_is_the_plate(found)
    assert len(found[1].curves) == 1


@pytest.mark.parametrize("seed", range(6))
def test_loose_lines_in_any_order_with_gaps_and_doubles(saved, seed):
    chance = random.Random(seed)
    document, space = new_dxf()

    def near(point):
        return [x + chance.uniform(-0.004, 0.004) for x in point]

    for side in chance.sample(SIDES + SIDES[: seed % 3], 4 + seed % 3):
        space.add_line(*map(near, chance.sample(side, 2)))
    space.add_line((3, 3), (3, 3))
    for start in (0, 240, 120):
        space.add_arc((0, 0), 10, start + 0.01, start + 120)
    assert_is_the_plate(loops(saved(document)), 0.01)


def test_edges_drawn_again_in_part(saved):
    document, space = plate_dxf()
    space.add_lwpolyline([(-60, 0), *CORNERS], close=True)
    space.add_line((60, 120), (60, 7))
    space.add_arc((0, 0), 10, 30, 210)
    space.add_arc((0, 0), 10, 210, 30)
    assert_is_the_plate(loops(saved(document)))


def test_annotation_is_ignored(saved):
    document, space = plate_dxf()
    space.add_text("R10").set_placement((12, 12))
    space.add_mtext("Do not scale")
    space.add_linear_dim((0, 140), CORNERS[3], CORNERS[2]).render()
    space.add_hatch().paths.add_polyline_path([(0, 20), (9, 20), (9, 30)])
    space.add_line((-70, 0), (70, 0), {"linetype": "CENTER"})
    space.add_line((0, -130), (0, 130), {"layer": "Centre lines"})
    document.layers.add("pitch", linetype="DASHDOT")
    space.add_circle((0, 0), 30, {"layer": "pitch"})
    document.layers.add("old").off()
    space.add_circle((30, 50), 5, {"layer": "old"})
    document.paperspace().add_circle((30, 80), 5)
    assert_is_the_plate(loops(saved(document)))


@pytest.mark.parametrize(
    ("looks", "centre", "layers", "is_told"),
    [
        ({"linetype": "DASHED"}, (30, 50), (), True),
        ({"layer": "old"}, (30, 50), (), True),
        ({"layer": "old"}, (30, 50), ("0",), False),
        ({"linetype": "CENTER"}, (30, 50), (), False),
        ({"linetype": "DASHED"}, (300, 50), (), False),
        ({"linetype": "DASHED"}, (0, 0), (), False),
    ],
)
def test_a_hole_that_its_looks_leave_out_is_reported(saved, looks, centre, layers, is_told):
    document, space = plate_dxf()
    document.layers.add("old").off()
    space.add_circle(centre, 10, looks)
    shapes = read_shapes(saved(document), layers)
    assert len(shapes["holes"]) == 1
    assert ["(40, 50)" in warning for warning in shapes["warnings"]] == [True] * is_told


def test_nested_mirrored_and_stretched_blocks(saved):
    document, space = new_dxf()
    half = document.blocks.new("half")
    half.add_lwpolyline([(0, -60), (30, -60), (30, 60), (0, 60)])
    half.add_arc((0, 0), 5, -90, 90)
    whole = document.blocks.new("whole")
    whole.add_blockref("half", (0, 0))
    whole.add_blockref("half", (0, 0), {"xscale": -1})
    space.add_blockref("whole", (0, 0), {"xscale": 2, "yscale": 2, "rotation": 180})
    assert_is_the_plate(loops(saved(document)))
    document.blocks.new("hole").add_circle((0, 0), 1)
    space.add_blockref("hole", (20, 30), {"xscale": 4, "yscale": 2}).grid((2, 1), (20, 0))
    holes = loops(saved(document))[2:]
    assert [points(hole)[:-1].mean() for hole in holes] == pytest.approx([20 + 30j, 20 + 50j])
    assert [area(hole) for hole in holes] == pytest.approx([8 * math.pi] * 2, rel=1e-5)


def test_an_entity_seen_from_below_is_mirrored(saved):
    document, space = plate_dxf()
    space.add_lwpolyline([(-20, 40, 1), (-40, 40, 0)], "xyb", close=True, dxfattribs={"extrusion": (0, 0, -1)})
    z = points(loops(saved(document))[2])
    assert (z.real.min(), z.real.max(), z.imag.min(), z.imag.max()) == pytest.approx((20, 40, 40, 50))


@pytest.mark.parametrize(("header", "given"), [(1, None), (0, 25.4), (4, 25.4)])
def test_inches(saved, header, given):
    document, space = new_dxf(header)
    space.add_lwpolyline(np.array(CORNERS) / 25.4, close=True)
    space.add_circle((0, 0), 10 / 25.4)
    assert_is_the_plate(loops(saved(document), (), given))


def test_metres_left_as_the_default_are_questioned(saved):
    document, _ = plate_dxf()
    document.units = 6
    with pytest.raises(InputError, match=r"268 m across; set unit"):
        loops(saved(document))
    assert_is_the_plate(loops(saved(document), (), 1.0))


def test_ellipses_and_splines_stay_curved(saved):
    document, space = new_dxf()
    space.add_open_spline([(-50, 0), (0, 200), (50, 0)], degree=2)  # the parabola y = 100 - x²/25
    space.add_ellipse((0, 0), (50, 0), 0.5, math.pi, math.tau)
    space.add_spline().apply_construction_tool(rational_bspline_from_arc((0, 20), 10))
    space.add_open_spline([(20, 10), (30, 10), (30, 20), (20, 10)], degree=1)
    outline, circle, triangle = loops(saved(document))
    assert kinds(outline) == ["Arc", "Spline"]
    z = points(outline)[points(outline).imag > 0]
    assert z.imag == pytest.approx(100 - z.real**2 / 25, abs=1e-3)
    assert area(outline) == pytest.approx(2 / 3 * 100 * 100 + math.pi * 50 * 25 / 2, rel=1e-5)
    assert kinds(circle) == ["Arc"]
    assert abs(points(circle) - 20j) == pytest.approx(10)
    assert kinds(triangle) == ["Line"] * 3
    assert area(triangle) == pytest.approx(50, rel=1e-5)
    for loop in (outline, circle, triangle):
        assert_closed(loop)


@pytest.mark.parametrize("flagged", [False, True])
def test_a_closed_spline_passes_through_its_fit_points(saved, flagged):
    document, space = plate_dxf()
    through = [(20, 30), (40, 35), (45, 60), (25, 50), (20, 30)]
    space.add_spline(through[:-1] if flagged else through).closed = flagged
    z = points(loops(saved(document))[2])
    assert max(np.abs(z - complex(*point)).min() for point in through) < 0.03


def test_a_slot_narrower_than_the_widest_gap_survives(saved):
    document, space = new_dxf()
    space.add_lwpolyline([*CORNERS, (-60, 0.01), (-40, 0.01), (-40, -0.01), (-60, -0.01)], close=True)
    assert area(loops(saved(document))[0]) == pytest.approx(120 * 240 - 0.4, abs=1e-6)


def test_an_open_contour_is_reported_with_its_gap(saved):
    document, space = new_dxf()
    space.add_lwpolyline([*CORNERS, (-60, -119.5)])
    space.add_circle((0, 0), 10)
    with pytest.raises(InputError, match=r"part.DXF: .*gap of 0.5 between \(-60, -120\) and \(-60, -119.5\)"):
        loops(saved(document))


def test_an_open_hole_is_not_dropped(saved):
    document, space = plate_dxf()
    space.add_arc((30, 0), 5, 0, 270, dxfattribs={"layer": "holes"})
    with pytest.raises(InputError, match=r"\(35, 0\) and \(30, -5\).*holes"):
        loops(saved(document))


def test_a_layer_is_chosen(saved):
    document, space = plate_dxf()
    space.add_lwpolyline(np.array(CORNERS) * 2, close=True, dxfattribs={"layer": "Sheet A"})
    with pytest.raises(InputError, match=r"is there a frame.*set `layer` to some of: 0, Sheet A"):
        loops(saved(document))
    assert_is_the_plate(loops(saved(document), ("0",)))
    assert area(*loops(saved(document), ("sheet a",))) == pytest.approx(4 * 120 * 240)
    with pytest.raises(InputError, match="did you mean 'Sheet A'"):
        loops(saved(document), ("shet a",))


@pytest.mark.parametrize("layers", [(), ("0",)])
def test_layers_name_edges_holes_and_places(saved, layers):
    document, space = plate_dxf()
    space.add_line((-20, 120), (60, 120), {"layer": "Grip"})
    space.add_circle((0, 0), 10, {"layer": "Bore"})
    space.add_point((60, 0), {"layer": "Stop"})
    shapes = read_shapes(saved(document), layers)
    (grip,) = (curve for curve in shapes["outline"].curves if "Grip" in curve.names)
    assert sorted([grip.start.real, grip.end.real]) == pytest.approx([-20, 60])
    assert [hole.name for hole in shapes["holes"]] == ["Bore"]
    assert shapes["places"] == (("Stop", (60, 0)),)


def test_two_views_are_refused(saved):
    document, space = plate_dxf()
    space.add_lwpolyline([(100, -120), (105, -120), (105, 120), (100, 120)], close=True)
    with pytest.raises(InputError, match="more than one part"):
        loops(saved(document))


def test_a_file_cut_short_is_refused(saved):
    path = saved(plate_dxf()[0])
    path.write_text(path.read_text().partition("  0\nCIRCLE")[0])
    with pytest.raises(InputError, match="not a whole DXF"):
        loops(path)


def test_blocks_that_hold_themselves_are_refused(saved):
    document, space = plate_dxf()
    document.blocks.new("again").add_blockref("again", (1, 0))
    space.add_blockref("again", (0, 0))
    with pytest.raises(InputError, match=r"damaged|limit"):
        loops(saved(document))
