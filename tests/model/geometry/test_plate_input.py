"""A plate that is described wrongly gets a message with the key and the cause."""

import cmath
import math
from dataclasses import replace

import pytest
from plates import box, k, plate, run, stressed, tips
from pytest import approx

import crackfront as cf

SQUARE = box(0, -50, 100, 50)
HOLE = {"center": [50, 0], "radius": 10}


def square(outline=SQUARE, cracks=((0, 20),), loads=None, **more):
    return plate(outline, cracks, loads or stressed(SQUARE, yy=100), **more)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"outline": [[0, -50], [100, 50], [100, -50], [0, 50]]},
            r"body.outline: .* itself near \[50, 0\]",
        ),
        ({"outline": [[0, 0], [1, 0], [2, 0]]}, "body.outline"),
        ({"outline": [*SQUARE[:3], {"at": [0, 50], "fillet": 200}]}, r"outline\[\d\].fillet: the fillets need"),
        ({"holes": [{"center": [95, 0], "radius": 10}]}, r"body.holes\[1\]: crosses or touches the outline"),
        ({"holes": [{"center": [500, 0], "radius": 10}]}, r"holes\[1\]: lies outside"),
        ({"holes": [HOLE, {"center": [50, 1], "radius": 2}]}, r"holes\[2\]: lies inside holes\[1\]"),
        ({"holes": [{"center": [50, 0], "radios": 10}]}, r"holes\[1\].radios: unknown key .* 'radius'"),
        ({"cracks": [[-5, 20]]}, r"crack\[1\].points: \[-5, 0\] is outside the body"),
        ({"cracks": [[0, 70]], "holes": [HOLE]}, r"leaves the body at \[40, 0\]"),
        ({"cracks": [[40, 60]], "holes": [HOLE]}, "not inside the body"),
        ({"cracks": [[0, 20j]]}, "not inside the body"),
        ({"cracks": [[0, 100]]}, "cut the body in two"),
        ({"cracks": [[0, 40]], "holes": [HOLE]}, "no crack has a tip"),
        ({"cracks": [[0, 20], [10, 30]]}, r"lies on top of crack\[1\]"),
        ({"cracks": [[0, 20, 10]]}, "turns back"),
        ({"cracks": [[0, 1e-7]]}, "mm apart"),
        ({"loads": [{"at": [0, 0], "force": [0, 1]}]}, r"load\[1\].at: is on crack\[1\]"),
        ({"loads": [{"at": [0, 70], "force": [0, 1]}]}, r"load\[1\].at: .* outside the body"),
        ({"loads": [{"at": [0, 50], "force": 5}]}, r"load\[1\].force: .*vector"),
        ({"loads": [{"along": [[0, 40], [90, 40]], "traction": [0, 1]}]}, r"along: \[90, 40\] is not on an edge"),
        ({"loads": [{"tension": 100}]}, "a plate takes no load made of tension"),
        ({"loads": [{"pin": "botom", "force": [0, 1]}], "holes": [HOLE | {"name": "bottom"}]}, "did you mean 'bottom'"),
        ({"loads": [{"crack_pressure": "5 mm"}]}, r"load\[1\].crack_pressure: .*mm"),
        ({"loads": stressed(SQUARE, yy=100)[2:]}, r"support: the body is free to move.*\[0, 10000\] N"),
        ({"loads": stressed(SQUARE, xy=9)[2:3], "supports": [{"along": SQUARE[:2], "fix": "y"}]}, "free to move"),
        ({"supports": [{"at": [0, 50], "fix": "x", "displacement": [0, 1]}]}, "leaves y free"),
        ({"holes": [{"center": [50, y], "radius": 1} for y in range(-45, 46, 5)], "sif": {"refine": 16}}, "unknowns"),
        ({"growth": {"final_a": 10}}, "growth.final_a"),
        ({"growth": {"increment": 1e-9}}, "growth.increment"),
    ],
)
def test_a_mistake_is_named(change, message):
    with pytest.raises(cf.InputError, match=message):
        run(square(**change))


def test_a_mouth_typed_with_few_decimals_lands_on_the_hole():
    exact = complex(50, 0) + 10 * complex(1, 1) / math.sqrt(2)
    expected = k(*tips(square(cracks=[[exact, 62 + 12j]], holes=[HOLE])))
    for typed in (57.07 + 7.07j, 57.072 + 7.071j):
        assert k(*tips(square(cracks=[[typed, 62 + 12j]], holes=[HOLE]))) == approx(expected, rel=1e-3)


@pytest.mark.parametrize("degrees", range(5, 90, 12))
def test_a_short_cracks_mouth_typed_to_two_decimals_is_a_mouth_and_says_so(degrees):
    outward = cmath.rect(1, math.radians(degrees))
    exact, tip = 50 + 10 * outward, 50 + 10.2 * outward
    typed = complex(round(exact.real, 2), round(exact.imag, 2))
    on_hole = 50 + 10 * (typed - 50) / abs(typed - 50)
    result, expected = (run(square(cracks=[[mouth, tip]], holes=[HOLE])) for mouth in (typed, on_hole))
    assert k(*result.steps[0].tips) == approx(k(*expected.steps[0].tips), rel=1e-3)
    assert "taken as a mouth" in result.warnings[0] and "taken as" not in str(expected.warnings)


@pytest.mark.parametrize(
    ("cracks", "near"),
    [
        ([[[57.1, 7.1], [58, 8]]], "an edge"),
        ([[["2.25 in", "0.28 in"], ["2.3 in", "0.33 in"]]], "an edge"),
        ([[[57.08, 7.08], [58, 8.01]]], "an edge"),  # the hole's centre may have been rounded too
        ([[[0, 0], [20, 7]], [[10, 4], [10, 9]]], "crack[1]"),
    ],
)
def test_an_end_within_its_rounding_that_is_taken_as_a_tip_says_so(cracks, near):
    case = replace(square(holes=[HOLE]), cracks=[cf.Crack(points=points) for points in cracks])
    assert f"from {near}, not a mouth" in run(case).warnings[0]


def test_an_end_just_short_of_the_edge_is_a_tip():
    assert len(tips(square(cracks=[[0.01, 20]]))) == 2
    result = run(square(cracks=[[0, 40]], holes=[{"center": [50.2, 0], "radius": 10}]))
    assert result.steps[0].tips[0].x == 40 and "taken as a tip 0.2 mm from an edge" in result.warnings[0]
