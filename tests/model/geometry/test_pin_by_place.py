"""A pin that is placed by a point acts as it does in the same hole by name."""

import pytest
from plates import box, k, plate, run, tips
from pytest import approx

import crackfront as cf

HOLES = [
    {"center": [20, 60], "radius": 6, "name": "eye"},
    {"center": [20, 30], "radius": 4},
    {"center": [20, 15], "radii": [6, 2]},
]


def lug(pin, holes=HOLES):
    loads, supports = [{"pin": pin, "force": [0, 1000]}], [{"along": [[0, 0], [40, 0]], "fix": "xy"}]
    return plate(box(0, 0, 40, 80), [[26 + 60j, 28 + 60j]], loads, supports=supports, holes=holes)


@pytest.mark.parametrize("point", [[20, 60], [24, 57], [20, 66], ["2 cm", "6 cm"]])
def test_any_point_of_the_hole_serves(point):
    assert k(*tips(lug(point))) == approx(k(*tips(lug("eye"))), rel=1e-12)


@pytest.mark.parametrize(
    ("pin", "holes", "message"),
    [
        ([20, 37], HOLES, r"load\[1\].pin: \[20, 37\] is in the material, .* centre at \[20, 30\]"),
        ([60, 60], HOLES, r"is outside the body.* centre at \[20, 60\]"),
        ([20, 15], HOLES, r"the hole at \[20, 15\] is not round"),
        ([20, 60], [], "has no round hole"),
        ([20, 60, 0], HOLES, "pin"),
    ],
)
def test_a_point_in_no_round_hole_is_refused(pin, holes, message):
    with pytest.raises(cf.InputError, match=message):
        run(lug(pin, holes))
