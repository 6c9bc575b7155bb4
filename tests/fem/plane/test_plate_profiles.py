"""Thin skins and bands, on the faces and over the elements."""

import math
from itertools import pairwise

import numpy as np
import pytest
from plates import box, k, plate, root, run, tips, wide
from pytest import approx
from scipy.integrate import quad

import crackfront as cf
from crackfront.fem.plane.solver import solve_plate

STRIP = box(0, -400, 100, 400)
E_ALPHA = 2.4


def band(start, width, peak):
    return [[-100, 0], [start, 0], [start + width / 2, peak], [start + width, 0], [100, 0]]


def griffith(rows, a):
    """K at x = a, by the weight function of a crack in an infinite plate."""
    x, stress = np.transpose(rows)
    angles = np.unique(np.arcsin(np.clip(x / a, -1, 1)))
    pieces = [
        quad(lambda t: np.interp(a * math.sin(t), x, stress) * (1 + math.sin(t)), *ends) for ends in pairwise(angles)
    ]
    return sum(value for value, _ in pieces) / math.pi * root(a)


def balanced_stress(rows):
    """In a long, free strip: -E α θ, less its force and its moment."""
    x, theta = np.array(rows, float).T
    fine = np.union1d(np.linspace(0, 100, 100_001), x[x > 0])
    values = np.interp(fine, x, theta)
    linear = np.trapezoid(values, fine) / 100 + (x - 50) * np.trapezoid(values * (fine - 50), fine) * 12 / 100**3
    return np.c_[x, -E_ALPHA * (theta - linear)]


@pytest.mark.parametrize(("start", "width"), [(-3, 1e-4), (2, 0.01), (4.999, 5e-4), (4.9995, 0.002)])
def test_a_thin_band_of_residual_stress_on_the_faces(start, width):
    rows = band(start, width, 1e4)
    result = run(wide([[-5, 5]], loads=[cf.Load(residual_stress=rows)]))
    assert approx(griffith(rows, 5), rel=2e-3) == result.steps[0].tips[1].KI
    assert not result.warnings


def test_a_profile_at_a_slant_to_the_crack():
    rows, angle = band(1, 0.001, 1e4), math.radians(40)
    load = cf.Load(residual_stress=rows, along=[[0, 0], [math.cos(angle), math.sin(angle)]])
    on_crack = griffith(np.array(rows) / [math.cos(angle), 1], 5)
    expected = on_crack * math.cos(angle) * complex(math.cos(angle), -math.sin(angle))
    assert k(tips(wide([[-5, 5]], loads=[load]))[1]) == approx(expected, rel=2e-3)


def test_a_function_with_a_jump_beside_the_tip():
    load = cf.Load(residual_stress=lambda x, y: (0, 1000.0 * (x > 4.999), 0))
    expected = griffith([[-5, 0], [4.999, 0], [4.999 + 1e-12, 1000], [5, 1000]], 5)
    assert approx(expected, rel=1e-3) == tips(wide([[-5, 5]], loads=[load]))[1].KI


WAVE = np.linspace(0, 100, 10_000)


@pytest.mark.parametrize(
    "rows",
    [
        [[0, -300], [0.1, 0], [100, 0]],
        band(12, 0.2, -100),
        band(19.9, 0.06, -100),
        band(20.02, 0.04, 100),
        np.c_[WAVE, -100 * np.cos(WAVE / 11)],
    ],
    ids=["skin", "across", "behind", "ahead", "many rows"],
)
def test_a_temperature_acts_as_the_stress_that_it_leaves(rows):
    expected = tips(plate(STRIP, [[0, 20]], [cf.Load(residual_stress=balanced_stress(rows))]))[0].KI
    result = run(plate(STRIP, [[0, 20]], [cf.Load(temperature=rows)]))
    assert approx(expected, rel=1e-3) == result.steps[0].tips[0].KI
    assert not [warning for warning in result.warnings if "pass through" not in warning]


@pytest.mark.parametrize(("depth", "error", "warns"), [(0.2, 0.04, True), (15, 3e-3, False)])
def test_a_function_gives_what_its_rows_give_or_warns(depth, error, warns):
    rows = [[0, -300], [depth, 0], [100, 0]]
    by_rows, by_function = (
        run(plate(STRIP, [[0, 20]], [cf.Load(temperature=temperature)]))
        for temperature in (rows, lambda x, y: np.interp(x, *np.transpose(rows)))
    )
    assert approx(by_rows.steps[0].tips[0].KI, rel=error) == by_function.steps[0].tips[0].KI
    assert bool(by_function.warnings) == warns


@pytest.mark.parametrize("plane", ["stress", "strain"])
def test_a_slanted_table_acts_as_the_same_function_beside_a_hole_and_held_edges(plane):
    rows = [[-30, 20], [10, -80], [45, 60], [70, 0]]
    outline = box(0, -60, 100, 60)
    more = {
        "plane": plane,
        "holes": [cf.Hole(center=[60, 20], radius=12)],
        "supports": [cf.Support(along=outline[:2], fix="xy"), cf.Support(along=outline[2:], fix="y")],
    }
    table = cf.Load(temperature=rows, along=[[5, 0], [9, 3]])
    function = cf.Load(temperature=lambda x, y: np.interp(0.8 * (x - 5) + 0.6 * y, *np.transpose(rows)))
    one, other = (solve_plate(plate(outline, [[0, 30 + 5j]], [load], **more)) for load in (table, function))
    (tip,), (other_tip,) = one.tips.values(), other.tips.values()
    assert tip.interaction == approx(other_tip.interaction, rel=3e-3)
    assert approx(other_tip.T, abs=1) == tip.T
    assert one.displacements == approx(other.displacements, abs=2e-4)


def test_six_node_elements_feel_a_skin_as_the_cubic_ones_do():
    loads = [cf.Load(temperature=[[0, -300], [0.1, 0], [100, 0]])]
    cubic, quadratic = (
        tips(plate(STRIP, [[0, 20]], loads, mesh={"element": name}))[0] for name in ("cubic", "quadratic")
    )
    assert approx(cubic.KI, rel=3e-3) == quadratic.KI


def test_a_function_that_never_converges_says_so():
    noise = cf.Load(residual_stress=lambda x, y: (0, 100 + 50 * np.sin(1e9 * x), 0))
    assert any("converge" in warning for warning in run(plate(STRIP, [[0, 20]], [noise])).warnings)


@pytest.mark.parametrize("temperature", [[[0, -100], [100, 100]], lambda x, y: (x * x - y * y) / 100])
def test_a_harmonic_temperature_leaves_no_k_and_no_warning(temperature):
    result = run(plate(box(0, -200, 100, 200), [[0, 50 + 10j]], [cf.Load(temperature=temperature)]))
    assert k(result.steps[0].tips[0]) == 0 and not result.warnings
