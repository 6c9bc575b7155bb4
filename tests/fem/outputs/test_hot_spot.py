"""Cracks from a point of an edge or from the hot spot, and plates with no crack."""

import cmath
import math
from dataclasses import replace

import pytest
from fatigue_cases import PARIS, run, warned
from pytest import approx

import crackfront as cf

ALLOY = cf.Material(E=70000, nu=0.3)
ROUND = {"radius": 1}


def xy(z):
    return z.real, z.imag


def holed(hole=ROUND, stress=100.0, turn=0.0, **keys):
    """A wide plate in tension along y, turned about the hole."""
    axis = cmath.rect(1, math.radians(turn))
    corners = [xy(200 * axis * z) for z in (-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j)]
    ends = [(corners[:2], -1j), (corners[2:], 1j)]
    return cf.Case(
        material=ALLOY,
        body=cf.Plate(outline=corners, holes=[{"center": [0, 0]} | hole], thickness=2),
        loads=[cf.Load(along=edge, traction=xy(stress * axis * outward)) for edge, outward in ends],
        **keys,
    )


def hot_spot(case):
    step = run(case).steps[0]
    return complex(step.hot_spot_x, step.hot_spot_y), step.hot_spot_stress


@pytest.mark.parametrize("turn", [0, 23, -61])
def test_a_hole_has_kirschs_stress(turn):
    z, stress = hot_spot(holed(turn=turn))
    assert stress == approx(300, rel=3e-3)
    assert z == approx(cmath.rect(1, math.radians(turn)), abs=0.01)


@pytest.mark.parametrize("radii", [(3, 1), (10, 1), (1, 2)])
def test_an_ellipse_has_inglis_stress(radii):
    z, stress = hot_spot(holed({"radii": radii}))
    assert stress == approx(100 * (1 + 2 * radii[0] / radii[1]), rel=5e-3)
    assert z == approx(radii[0], abs=0.02)


def test_in_compression_the_hot_spot_is_at_the_top_of_the_hole():
    z, stress = hot_spot(holed(stress=-100))
    assert (z, stress) == (approx(1j, abs=0.01), approx(100, rel=5e-3))


@pytest.mark.parametrize("at", ["hot-spot", "Hot spot", xy(cmath.rect(1, math.radians(23)))])
def test_a_crack_starts_square_to_the_edge(at):
    typed = run(holed(cracks=[{"points": [[1, 0], [1.2, 0]]}])).steps[0].tips[0]
    placed = run(holed(turn=23, cracks=[{"at": at, "a": 0.2}])).steps[0].tips[0]
    assert (placed.KI, placed.direction) == (approx(typed.KI, rel=1e-3), approx(23, abs=0.5))


def test_a_changed_case_finds_its_hot_spot_anew():
    case = holed(cracks=[{"at": "hot-spot", "a": 0.2}])
    pressed = replace(case, loads=holed(stress=-100).loads)
    assert complex(*pressed.cracks[0].points[1]) == approx(1.2j, abs=0.02)


def test_a_history_that_reverses_the_load_moves_the_hot_spot():
    case = holed(stress=-100, cracks=[{"at": "hot-spot", "a": 0.2}], fatigue=PARIS | {"history": [0, -1]})
    assert complex(*case.cracks[0].points[1]) == approx(1.2, abs=0.02)


def test_a_second_crack_takes_the_hot_spot_that_the_first_leaves():
    case = holed(cracks=[{"at": "hot-spot", "a": 0.2}] * 2)
    assert [complex(*crack.points[1]) for crack in case.cracks] == approx([1.2, -1.2], abs=0.02)


def test_a_sharp_corner_is_halved_and_warned_of():
    square = {"center": None, "outline": [[2, 0], [0, 2], [-2, 0], [0, -2]]}
    result = run(holed(square, cracks=[{"at": "hot-spot", "a": 0.5}]))
    tip = result.steps[0].tips[0]
    assert complex(tip.x, tip.y) == approx(2.5)
    assert warned(result, "sharp inner corner")


def test_a_point_force_is_not_the_hot_spot():
    """Three-point bending of a slender beam: σ = 3 P L / (2 B W²) under the load, less about 2% (Wilson and Stokes)."""
    case = cf.Case(
        material=ALLOY,
        body=cf.Plate(outline=[[-60, 0], [60, 0], [60, 10], [-60, 10]], thickness=1),
        loads=[cf.Load(at=[0, 10], force=[0, -100])],
        supports=[cf.Support(at=[-50, 0], fix="xy"), cf.Support(at=[50, 0], fix="y")],
    )
    z, stress = hot_spot(case)
    assert (z, stress) == (approx(0, abs=0.5), approx(150 * 0.982, rel=5e-3))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cracks": [{"at": [5, 5], "a": 1}]}, r"crack\[1\].at: \[5, 5\] is not on an edge"),
        ({"cracks": [{"at": [1, 0]}]}, r"crack\[1\].a: is missing"),
        ({"cracks": [{"at": [1, 0], "a": 250}]}, "the next edge is 199 mm away"),
        ({"cracks": [{"at": [1, 0], "a": 1, "points": [[1, 0], [3, 0]]}]}, "can't be given with `at`"),
        ({"growth": {"final_a": 3}}, "crack: is missing"),
    ],
)
def test_what_cannot_be_placed_is_refused(keys, message):
    with pytest.raises(cf.InputError, match=message):
        holed(**keys)


def test_a_plate_with_no_crack_is_saved_studied_and_converged(tmp_path):
    case = holed()
    cf.run(case, out=tmp_path)
    assert cf.read_result(tmp_path).steps[0].hot_spot_stress == approx(300, rel=3e-3)
    table = cf.Study(case, vary={"load_factor": [1, 2, 3]}).run(jobs=1, out=tmp_path / "study").table()
    assert list(table["hot_spot_stress"]) == approx([300, 600, 900], rel=3e-3)
    assert "hot-spot stress" in str(cf.converge(replace(case, sif={"refine": 0.5})))
