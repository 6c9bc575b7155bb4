"""Rollers and rigid edges, against the same plate held in x and y."""

import cmath
from dataclasses import replace

import numpy as np
import pytest
from plates import STEEL, box, k, pairs, plate, root, run, tips

import crackfront as cf
from crackfront.fem.plane.solver import solve_plate
from crackfront.propagation.sources.plate_collapse import PlateCollapse

CORNERS = np.array([-100j, 50 - 100j, 50 + 100j, 100j])
BOTTOM, RIGHT, TOP = CORNERS[:2], CORNERS[1:3], CORNERS[2:]
TURN, SHIFT = cmath.rect(1, 0.6), 300 - 70j


def moved(z):
    return pairs(np.asarray(z) * TURN + SHIFT)


def turned(vector):
    return pairs([vector * TURN])[0]


def upright(loads, supports=(), **more):
    return plate(pairs(CORNERS), [[0, 25]], loads, supports=supports, **more)


def slanted(loads, supports=(), **more):
    return plate(moved(CORNERS), [np.array([0, 25]) * TURN + SHIFT], loads, supports=supports, **more)


def first_k(case):
    return k(tips(case)[0])


def test_slanted_rollers_that_meet_and_move():
    straight = [
        cf.Support(along=pairs(BOTTOM), fix="y"),
        cf.Support(along=pairs(RIGHT), fix="x", displacement=[0.02, 0]),
        cf.Support(along=pairs(TOP), fix="y", displacement=[0, 0.1]),
    ]
    rollers = [
        cf.Support(along=moved(BOTTOM), fix="normal"),
        cf.Support(along=moved(RIGHT), fix="normal", displacement=turned(0.02)),
        cf.Support(along=moved(TOP), fix="normal", displacement=turned(0.1j)),
    ]
    assert first_k(slanted([], rollers)) == pytest.approx(first_k(upright([], straight)), rel=2e-4)


def test_rollers_typed_to_three_decimals_neither_lock_nor_wedge():
    corners = np.round(moved([-100j, 20 - 100j, *CORNERS[1:]]), 3).tolist()
    rollers = [cf.Support(along=corners[i : i + 2], fix="normal") for i in (0, 1)]
    crack = [np.array([0, 25]) * TURN + SHIFT]
    case = plate(corners, crack, [cf.Load(along=corners[3:], pressure=-100)], supports=rollers)
    reference = upright([cf.Load(along=pairs(TOP), pressure=-100)], [cf.Support(along=pairs(BOTTOM), fix="y")])
    assert first_k(case) == pytest.approx(first_k(reference), rel=5e-4)
    with pytest.raises(cf.InputError, match="free to move"):
        run(replace(case, loads=[cf.Load(along=corners[3:], force=turned(50 + 500j))]))


def test_a_point_that_only_stops_a_roller_sliding_is_not_redundant():
    supports = [cf.Support(at=moved(BOTTOM)[0], fix="xy"), cf.Support(along=moved(BOTTOM), fix="normal")]
    assert not run(slanted([cf.Load(along=moved(TOP), pressure=-100)], supports)).warnings


def test_a_clamped_grip_equals_an_end_that_is_displaced():
    """With the same stretch: the top of a plate that is symmetric about its crack doesn't move sideways."""
    held = cf.Support(along=pairs(BOTTOM), fix="xy")
    gripped = solve_plate(upright([cf.Load(along=pairs(TOP), force=[0, 5000], grip="clamped")], [held]))
    on_top = gripped.u[np.isclose(gripped.space.z.imag, 100)]
    assert on_top == pytest.approx(on_top[0], rel=1e-9)
    pulled = cf.Support(along=pairs(TOP), fix="xy", displacement=[0, on_top[0].imag])
    assert gripped.tips[0, -1].interaction == pytest.approx(first_k(upright([], [held, pulled])), rel=1e-4)


@pytest.mark.parametrize("grip", ["pinned", "clamped"])
def test_grips_on_a_turned_plate_equal_those_on_the_specimen(grip):
    ends = [cf.Load(along=moved(end), force=turned(50 * end[0].imag * 1j), grip=grip) for end in (TOP, BOTTOM)]
    body = cf.EdgeCrack(width=50, thickness=1)
    specimen = cf.Case(material=STEEL, body=body, cracks=[cf.Crack(a=25)], loads=[cf.Load(tension=100, grip=grip)])
    assert first_k(slanted(ends)) == pytest.approx(first_k(specimen), rel=2e-4)
    with pytest.raises(cf.InputError, match=r"load\[1\].grip.*free to turn"):
        run(replace(specimen, sif=cf.Sif(source="handbook")))


def test_a_long_strip_in_pinned_grips_has_the_k_of_free_ends():
    """Kaya and Erdogan (1987), at a/W = 0.5: F is 2.8245 in tension, and 1.4972 in bending."""
    ends = [
        cf.Load(along=moved(end), force=turned(5000j * side), moment=-25_000 * side, grip="pinned")
        for end, side in ((TOP, 1), (BOTTOM, -1))
    ]
    assert first_k(slanted(ends)) == pytest.approx((2.8245 * 100 + 1.4972 * 60) * root(25), rel=1e-3)


def test_a_rigid_inclusion_in_a_stretched_plate():
    """Round a rigid disc, σ_θθ = σ (1 - (1 - ν) / (1 + ν) R² / r²) in plane stress."""
    loads = [cf.Load(along="outline", pressure=-100), cf.Load(along="stud", force=[0, 0], grip="pinned")]
    holes = [cf.Hole(center=[0, 0], radius=10, name="stud")]
    tip = tips(plate({"center": [0, 0], "radius": 1000}, [[19.95, 20.05]], loads, holes))[1]
    assert k(tip) == pytest.approx(100 * (1 - 0.7 / 1.3 / 4) * root(0.05), rel=2e-3)


def test_only_a_clamp_takes_a_moment():
    def couple(grip):
        top = cf.Load(along=pairs(TOP), force=[10, 5000], grip=grip)
        return upright([top, cf.Load(along=pairs(BOTTOM), force=[-10, -5000])])

    assert first_k(couple("clamped")).real > 0
    with pytest.raises(cf.InputError, match="free to move"):
        run(couple("pinned"))


def test_growth_that_keeps_its_far_field_equals_a_fresh_solve():
    load = cf.Load(along=moved(TOP), force=turned(5000j), grip="clamped")
    roller = cf.Support(along=moved(BOTTOM), fix="normal", displacement=turned(-0.05j))
    *_, last = cf.steps(slanted([load], [roller], growth=cf.Growth(increment=0.3, max_steps=3)))
    assert last.field.mesh.far_field is not None
    fresh = plate(moved(CORNERS), [last.field.layout.cracks[0].points], [load], supports=[roller])
    assert k(last.tips[0]) == pytest.approx(first_k(fresh), rel=5e-4)


def test_limit_loads():
    """A pinned strip yields at n = √((1 - α)² + α²) - α of its gross section's load; a clamped one at 1 - α."""
    material = replace(STEEL, yield_stress=400)
    pinned = cf.Load(along=moved(TOP), force=turned(5000j), grip="pinned")
    case = slanted([pinned], [cf.Support(along=moved(BOTTOM), fix="normal")], material=material)
    assert PlateCollapse(case).factor(case.layout) == pytest.approx(4 * (0.5**0.5 - 0.5), rel=2e-3)

    clamped = replace(case, loads=[replace(pinned, grip="clamped")])
    assert PlateCollapse(clamped).factor(clamped.layout) == pytest.approx(4 * 0.5, rel=2e-3)

    stretched = cf.Support(along=moved(TOP), fix="normal", displacement=turned(0.05j))
    collapse = PlateCollapse(replace(case, loads=[], supports=[*case.supports, stretched]))
    collapse.factor(case.layout)
    assert not collapse.is_determinate

    body = cf.EdgeCrack(width=50, thickness=1)
    strip = cf.Case(material=material, body=body, cracks=[cf.Crack(a=25)], loads=[cf.Load(tension=100, grip="clamped")])
    assert body.limit_factor(strip, 25) == pytest.approx(4 * 0.5)


@pytest.mark.parametrize(
    "support, message",
    [
        ({"along": "bore", "fix": "normal"}, "needs a straight edge"),
        ({"at": [0, -100], "fix": "normal"}, "needs an edge"),
        ({"along": pairs(TOP), "fix": "normal", "displacement": [1, 0]}, "runs along the edge"),
        ({"along": pairs(RIGHT), "fix": "y", "displacement": [0, 1]}, "another displacement"),
    ],
)
def test_supports_that_make_no_sense(support, message):
    holes = [cf.Hole(center=[25, 50], radius=5, name="bore")]
    supports = [{"along": pairs(BOTTOM), "fix": "normal"}, support]
    with pytest.raises(cf.InputError, match=rf"support\[2\].*{message}"):
        run(plate(box(0, -100, 50, 100), [[0, 25]], [cf.Load(crack_pressure=1)], holes, supports=supports))


def test_a_clamp_refuses_a_moment_and_a_specimen_two_kinds_of_grip():
    with pytest.raises(cf.InputError, match="can't turn"):
        cf.Load(bending=10, grip="clamped")
    loads = [cf.Load(tension=1, grip="clamped"), cf.Load(tension=1)]
    with pytest.raises(cf.InputError, match=r"load\[2\].grip"):
        cf.Case(material=STEEL, body=cf.EdgeCrack(width=50, thickness=1), cracks=[cf.Crack(a=5)], loads=loads)
