"""Cracks that don't fit their bodies, the front's geometry, and the axisymmetric models."""

import math
from dataclasses import replace

import numpy as np
import pytest

import crackfront as cf

STEEL = cf.Material(E=210000, nu=0.3)
PLATE = cf.SurfaceCrackPlate(width=48, length=64, thickness=12)
BAR = cf.RoundBar(diameter=10, length=50)
NOTCHED = replace(BAR, notch_radius=1, notch_depth=1)


@pytest.mark.parametrize(
    ("body", "a", "c", "message"),
    [
        (PLATE, 12, 6, r"crack\[1\]\.a: .*thickness, 12 mm"),
        (PLATE, 3, 24, r"crack\[1\]\.c: .*2c = 48 mm.*width, 48 mm"),
        (PLATE, 3, math.inf, r"crack\[1\]\.c: .*width"),
        (BAR, 10, 5, r"crack\[1\]\.a: .*diameter, 10 mm"),
        (NOTCHED, 9, 5, r"crack\[1\]\.a: .*notch's root.*8 mm"),
    ],
)
def test_a_crack_that_does_not_fit_names_the_dimension(body, a, c, message):
    with pytest.raises(cf.InputError, match=message):
        cf.Case(material=STEEL, body=body, cracks=[cf.Crack(a=a, c=c)], loads=[cf.Load(tension=1)])


@pytest.mark.parametrize(
    ("notch", "message"),
    [
        ({"notch_radius": 1}, "notch_depth: is missing"),
        ({"notch_depth": 1}, "notch_radius: is missing"),
        ({"notch_radius": 6, "notch_depth": 5}, "notch_depth: .*half the diameter"),
        ({"notch_radius": 1000, "notch_depth": 1}, "length: .*notch's width"),
    ],
)
def test_a_notch_that_does_not_fit_names_the_dimension(notch, message):
    with pytest.raises(cf.InputError, match=message):
        replace(BAR, **notch)


@pytest.mark.parametrize(("a", "c"), [(1, 1), (6, 5), (2, 1e9), (2, math.inf), (7.9, 0.1)])
def test_a_bars_front_runs_on_its_ellipse_from_the_surface_to_the_deepest_point(a, c):
    x, y = NOTCHED.front_points(a, c, np.linspace(0, 1, 9))
    assert (x / c) ** 2 + (y / a) ** 2 == pytest.approx(1)
    assert math.hypot(x[0], y[0] - 4) == pytest.approx(4)
    assert (x[-1], y[-1]) == (0, a)


def test_a_straight_front_is_the_limit_of_a_flat_ellipse():
    s = np.linspace(0, 1, 9)
    assert BAR.front_points(2, math.inf, s) == pytest.approx(BAR.front_points(2, 1e7, s))
    assert BAR.front_angles(2, math.inf, s) is None
