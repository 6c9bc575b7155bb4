"""Half and quarter models. The right values are those of the whole plate, typed out, unless a test says otherwise."""

import cmath
import math
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from plates import STEEL, box, k, pairs, plate, root, run, tips, track

import crackfront as cf
from crackfront.app.output.polylines import mirror_images

MESH = 6e-4
"""Two meshes of one plate agree to this."""
HALF, QUARTER, WHOLE = box(-50, 0, 50, 100), box(0, 0, 50, 100), box(-50, -100, 50, 100)
NOTCHED_QUARTER = [[10, 0], [50, 0], [50, 100], [0, 100], [0, 10], {"at": [10, 0], "through": [6, 8]}]
NOTCHED_HALF = [[-50, 0], [-10, 0], {"at": [10, 0], "through": [0, 10]}, *HALF[1:]]
BORE = [cf.Hole(center=[0, 0], radius=10, name="bore")]


def mirror(p, q):
    return cf.Support(along=pairs([p, q]), fix="symmetry")


def pull(left, y):
    return cf.Load(along=[[left, y], [50, y]], traction=[0, math.copysign(100, y)])


def half(cracks, loads=None, outline=HALF, supports=(), **more):
    return plate(outline, cracks, loads or [pull(-50, 100)], supports=[mirror(-50, 50), *supports], **more)


def quarter(cracks, loads=None, outline=QUARTER, start=0, **more):
    planes = [mirror(start, 50), mirror(start * 1j, 100j)]
    return plate(outline, cracks, loads or [pull(0, 100)], supports=planes, **more)


def whole(cracks, loads=None, **more):
    return plate(WHOLE, cracks, loads or [pull(-50, 100), pull(-50, -100)], **more)


def assert_same_tips(model, reference, count=1):
    result, expected = run(model), run(reference)
    by_place = {complex(tip.x, tip.y): tip for tip in expected.steps[0].tips}
    assert len(result.steps[0].tips) == count
    assert len(result.warnings) == len(expected.warnings)
    for tip in result.steps[0].tips:
        twin = by_place[min(by_place, key=lambda z: abs(z - complex(tip.x, tip.y)))]
        assert (tip.x, tip.y) == pytest.approx((twin.x, twin.y), abs=1e-9)
        assert k(tip) == pytest.approx(k(twin), rel=MESH)


@pytest.mark.parametrize("angle, decimals", [(0, 14), (90, 14), (37, 14), (200, 3)])
def test_edge_crack_on_a_plane_at_any_angle(angle, decimals):
    """Kaya and Erdogan (1987): F = 2.8245 at a/W = 0.5. The support covers only the ligament."""
    z = np.round(np.array([0, 100, 100 + 200j, 200j, 50]) * cmath.rect(1, math.radians(angle)) + 7 - 300j, decimals)
    case = plate(
        pairs(z[:4]), [z[[0, 4]]], [cf.Load(along=pairs(z[2:4]), pressure=-100)], supports=[mirror(z[4], z[1])]
    )
    result = run(case)
    (tip,) = result.steps[0].tips
    assert (pytest.approx(2.8245 * 100 * root(50), rel=MESH), 0) == (tip.KI, tip.KII)
    assert not result.warnings


@pytest.mark.parametrize(
    "model, reference, count",
    [
        (lambda: half([[-5, 20]]), lambda: whole([[-5, 20]]), 2),
        (lambda: quarter([[20, 0]]), lambda: whole([[-20, 20]]), 1),
        (lambda: quarter([[50, 30]]), lambda: whole([[50, 30], [-50, -30]]), 1),
        (lambda: half([[10j, 20 + 15j]]), lambda: whole([[10j, 20 + 15j], [-10j, 20 - 15j]]), 2),
        (lambda: half([[0, 20 + 15j]]), lambda: whole([[20 - 15j, 0, 20 + 15j]]), 1),
        (lambda: half([[-50, -30], [-30, -20 + 5j]]), lambda: whole([[-50, -30, -20 + 5j], [-30, -20 - 5j]]), 1),
        (lambda: quarter([[0, 20 + 9j]]), lambda: whole([[-20 - 9j, 20 + 9j], [-20 + 9j, 20 - 9j]]), 1),
        (lambda: quarter([[10, 15]], None, NOTCHED_QUARTER, 10), lambda: whole([[10, 15], [-10, -15]], holes=BORE), 1),
    ],
    ids=["inner", "centre", "edges", "off", "vee", "forked", "cross", "hole"],
)
def test_cracks_on_and_off_the_planes(model, reference, count):
    assert_same_tips(model(), reference(), count)


def test_a_sector_of_a_disc():
    """Three cracks from a pressurised bore, modelled by a sixth of the ring."""
    turn, middle = cmath.rect(1, math.pi / 3), cmath.rect(1, math.pi / 6)
    inner, outer = pairs([10, 10 * middle, 10 * turn]), pairs([40, 40 * middle, 40 * turn])
    outline = [{"at": inner[0], "through": inner[1]}, outer[0], {"at": outer[2], "through": outer[1]}, inner[2]]
    planes = [mirror(10, 40), mirror(10 * turn, 40 * turn)]
    faces = cf.Load(crack_pressure=50)
    sector = plate(outline, [[10, 18]], [cf.Load(along=inner[::2], pressure=50), faces], supports=planes)
    cracks = [np.array([10, 18]) * turn ** (2 * index) for index in range(3)]
    ring = plate({"center": [0, 0], "radius": 40}, cracks, [cf.Load(along="bore", pressure=50), faces], BORE)
    assert_same_tips(sector, ring)


def test_point_forces_on_a_plane_are_half_of_the_whole():
    """The Brazilian disc of Atkinson, Smelser and Sanchez (1982): N = 1.387 at a/R = 0.5."""
    outline = [[0, 0], [25, 0], {"at": [0, 25], "through": [15, 20]}]
    case = plate(
        outline, [[0, 12.5j]], [cf.Load(at=[0, 25], force=[0, -500])], supports=[mirror(0, 25), mirror(0, 25j)]
    )
    (tip,) = tips(case)
    assert pytest.approx(1.387 * 1000 * root(12.5) / (math.pi * 25), rel=1e-3) == tip.KI
    assert (
        "takes the part that is normal" in run(replace(case, loads=[cf.Load(at=[0, 25], force=[9, -500])])).warnings[0]
    )


def test_wedges_and_forces_on_the_faces():
    at_centre = whole([[-20, 20]], [cf.Load(at=[0, 0], wedge_force=100)])
    assert_same_tips(quarter([[0, 20]], [cf.Load(at=[0, 0], wedge_force=50)]), at_centre)
    assert_same_tips(quarter([[0, 20]], [cf.Load(at=[0.01, 0], wedge_force=50)]), at_centre)
    assert_same_tips(half([[-20, 20]], [cf.Load(at=[0, 0], wedge_force=100)]), at_centre, count=2)
    assert_same_tips(quarter([[0, 20]], [cf.Load(at=[0, 0], force=[0, 50])]), at_centre)
    two = whole([[-20, 20]], [cf.Load(at=[x, 0], wedge_force=100) for x in (-9, 9)])
    assert_same_tips(quarter([[0, 20]], [cf.Load(at=[9, 0], force=[0, 100])]), two)


def test_pins_on_and_off_a_plane():
    stud = cf.Hole(center=[30, 50], radius=5, name="stud")
    loads = [cf.Load(pin=[0, 1], force=[-500, 0]), cf.Load(pin="stud", force=[500, 80])]
    model = half([[10j, 14j]], loads, NOTCHED_HALF, holes=[stud])
    loads = [cf.Load(pin="bore", force=[-1000, 0]), loads[1], cf.Load(pin=[30, -50], force=[500, -80])]
    holes = [*BORE, stud, cf.Hole(center=[30, -50], radius=5)]
    assert_same_tips(model, whole([[10j, 14j], [-10j, -14j]], loads, holes=holes))


def test_pressure_in_half_a_hole_and_on_the_outline():
    loads = [cf.Load(along=[[-10, 0], [10, 0]], pressure=30), cf.Load(along="outline", pressure=-5)]
    reference = [cf.Load(along="bore", pressure=25), loads[1]]
    assert_same_tips(half([[10, 15]], loads, NOTCHED_HALF), whole([[10, 15]], reference, holes=BORE))


def test_a_grip_that_touches_a_plane_is_one_body_with_its_image():
    def gripped(left, y):
        return cf.Load(along=[[left, y], [50, y]], force=[0, (50 - left) * y], grip="pinned")

    assert_same_tips(quarter([[0, 40]], [gripped(0, 100)]), whole([[-40, 40]], [gripped(-50, 100), gripped(-50, -100)]))


def test_supports_and_functions_are_mirrored():
    def stretched(y):
        return cf.Support(along=[[-50, y], [50, y]], fix="y", displacement=lambda x, _: (0 * x, y * (1e-3 + 4e-6 * x)))

    def side(low):
        return cf.Load(along=[[50, low], [50, 100]], traction=lambda x, y: (0 * y, y / 5))

    reference = whole([[-50, -20]], [side(-100)], supports=[stretched(100), stretched(-100)])
    assert_same_tips(half([[-50, -20]], [side(0)], supports=[stretched(100)]), reference)


def test_a_support_in_x_beside_a_slanted_plane():
    """The plane y = x takes x to y."""
    held, load = cf.Support(along=[[60, 10], [60, 30]], fix="x"), cf.Load(crack_pressure=10)
    model = plate([[0, 0], [60, 0], [60, 60]], [[0, 40 + 40j]], [load], supports=[held, mirror(0, 60 + 60j)])
    image = cf.Support(along=[[10, 60], [30, 60]], fix="y")
    assert_same_tips(model, plate(box(0, 0, 60, 60), [[0, 40 + 40j]], [load], supports=[held, image]))


@pytest.mark.parametrize("key", ["residual_stress", "temperature", "crack_pressure"])
def test_a_profile_is_read_on_the_modelled_side(key):
    modelled = cf.Load(**{key: [[-50, 0], [50, 200]]})
    reference = cf.Load(**{key: [[-50, 200], [0, 100], [50, 200]]})
    stretch = cf.Load(crack_pressure=100)
    assert_same_tips(quarter([[0, 20]], [modelled, stretch]), whole([[-20, 20]], [reference, stretch]))


def test_a_stress_function_is_mirrored_as_a_tensor():
    model = half([[10j, 20 + 15j]], [cf.Load(residual_stress=lambda x, y: (10, 50 + y, 20))])
    mirrored = cf.Load(residual_stress=lambda x, y: (10, 50 + np.abs(y), 20 * np.sign(y)))
    assert_same_tips(model, whole([[10j, 20 + 15j], [-10j, 20 - 15j]], [mirrored]), 2)


def test_the_hot_spot_and_the_outputs_are_the_whole_bodys():
    cracks = [cf.Crack(at="hot-spot", a=5)]
    step = run(replace(quarter([], None, NOTCHED_QUARTER, 10), cracks=cracks)).steps[0]
    reference = run(whole([[10, 15], [-10, -15]], holes=BORE)).steps[0]
    assert (step.tips[0].x, step.tips[0].y) == pytest.approx((15, 0), abs=1e-9)
    assert (step.energy, step.mouth_opening) == pytest.approx((reference.energy, reference.mouth_opening), rel=MESH)


def test_a_life_to_the_limit_load():
    """The ligament of the centre-cracked strip yields when 100 MPa = 250 MPa (1 - a / 50)."""
    more = {
        "material": replace(STEEL, yield_stress=250),
        "fatigue": cf.Fatigue(law="paris", C=1e-8, m=3, R=0, rate_unit="mm/cycle", k_unit="MPa*m^0.5"),
    }
    life, reference = run(quarter([[0, 20]], **more)), run(whole([[-20, 20]], **more))
    assert life.stop == reference.stop
    assert life.steps[-1].a == pytest.approx(30, rel=2e-3)
    assert life.steps[-1].cycles == pytest.approx(reference.steps[-1].cycles, rel=3e-3)
    assert track(life).imag == pytest.approx(0, abs=1e-12)


def test_a_tip_meets_its_image_on_the_plane():
    result = run(quarter([[50 + 30j, 8 + 30j]], growth=cf.Growth(increment=3)))
    assert result.stop == "boundary" and "severed" in result.reason
    assert track(result)[-1].real == pytest.approx(0, abs=1e-9)


def test_a_crack_that_would_leave_its_plane_says_so():
    turned = run(half([[-50, -30]], growth=cf.Growth(criterion=lambda tip: 10.0, increment=2, max_steps=2)))
    assert track(turned) == pytest.approx([-30, -28, -26])
    assert "off its mirror plane" in turned.warnings[0]

    along_the_crack = cf.Load(along=[[50, 0], [50, 100]], traction=[400, 0])
    unstable = run(quarter([[0, 5]], [pull(0, 100), along_the_crack], growth=cf.Growth(increment=1, max_steps=4)))
    assert "would leave the mirror plane" in unstable.warnings[0]


@pytest.mark.parametrize(
    "make, message",
    [
        (lambda: quarter([[-20, 20]]), r"crack\[1\].points.*beyond a mirror plane"),
        (lambda: half([[-50, -30, -20 + 5j]]), "give it as two"),
        (lambda: half([[-50, -30]], supports=[mirror(-50 + 100j, 50 + 100j)]), "without end"),
        (lambda: plate(HALF, [[-50, -30]], [pull(-50, 100)], supports=[mirror(-20, 50)]), "neither held nor cracked"),
        (lambda: half([[-50, -30]], [cf.Load(along=[[-50, 0], [-30, 0]], pressure=5)]), "use crack_pressure"),
        (lambda: half([[10, 15]], [cf.Load(pin=[0, 1], force=[0, 9])], NOTCHED_HALF), r"load\[1\].force.*across"),
        (lambda: half([[10, 15]], [cf.Load(body_force=[0, 1])]), r"load\[1\].body_force.*across"),
        (lambda: half([[10, 15]], [cf.Load(rotation=100, at=[0, 9])]), "must lie on every mirror plane"),
        (lambda: half([[10, 15]], [cf.Load(temperature=[[0, 0], [9, 9]], along=[[0, 0], [1, 1]])]), "square to it"),
        (lambda: half([[10, 15]], outline=[*HALF[:2], [70, -9], *HALF[2:]]), "one side of a mirror plane"),
        (lambda: half([[10, 15]], holes=BORE), "notch in the outline"),
        (
            lambda: half(
                [[10, 15]], outline=[[-50, 0], [50, 0], [60, 100], [-50, 100]], supports=[mirror(50, 60 + 100j)]
            ),
            "meet at 95.7",
        ),
    ],
)
def test_what_cannot_be_mirrored_is_refused(make, message):
    with pytest.raises(cf.InputError, match=message):
        make()


def test_a_drawn_quarter_with_one_layer_for_both_planes(tmp_path):
    """The spline is a straight line, so the plate is the typed one."""
    drawing = ezdxf.new(units=ezdxf.units.MM)
    space = drawing.modelspace()
    space.add_arc((0, 0), 10, 0, 90)
    space.add_spline([(50, 0), (50, 30), (50, 60), (50, 100)])
    for layer, line in (("SYM", [(10, 0), (50, 0)]), ("SYM", [(0, 10), (0, 100)]), ("TOP", [(0, 100), (50, 100)])):
        space.add_line(*line, dxfattribs={"layer": layer})
    drawing.saveas(tmp_path / "quarter.dxf")
    case = cf.Case(
        material=STEEL,
        body=cf.Plate(file=tmp_path / "quarter.dxf", thickness=1),
        cracks=[cf.Crack(at=[10, 0], a=5)],
        loads=[cf.Load(along="top", force=[0, 5000])],
        supports=[cf.Support(along="sym", fix="symmetry")],
    )
    assert_same_tips(case, whole([[10, 15], [-10, -15]], holes=BORE))


def test_the_sketch_has_the_modelled_loads_and_mirrors_the_paths():
    result = run(quarter([[10 + 20j, 15 + 20j]]))
    assert len(result.sketch["loads"]) == 1 and len(result.sketch["cracks"]) == 4
    images = np.concatenate(mirror_images([np.array([15 + 20j])], result.sketch))
    assert np.sort(images) == pytest.approx([-15 - 20j, -15 + 20j, 15 - 20j])
