"""The hot spot where edges are loaded, where loads vary sharply, and near point forces."""

import math

import numpy as np
import pytest
from fatigue_cases import run, warned
from pytest import approx

import crackfront as cf

STEEL = cf.Material(E=200000, nu=0.3, expansion=1e-5)
STRIP = [[-50, -100], [50, -100], [50, 100], [-50, 100]]
BOTTOM, TOP = STRIP[:2], STRIP[2:]
ROLLERS = [cf.Support(along=BOTTOM, fix="y")]
PULL = cf.Load(along=TOP, traction=[0, 100])
BALANCED = [PULL, cf.Load(along=BOTTOM, traction=[0, -100])]
POINT_FORCES = [cf.Load(at=[0, 100], force=[0, 1e4]), cf.Load(at=[0, -100], force=[0, -1e4])]
CRACK = [cf.Crack(at="hot-spot", a=5)]
NOMINAL_K = 100 * math.sqrt(math.pi * 0.005)


def plate(loads, supports=(), cracks=(), outline=STRIP, **body):
    body = cf.Plate(outline=outline, thickness=2, **body)
    return cf.Case(material=STEEL, body=body, loads=loads, supports=supports, cracks=cracks)


@pytest.mark.parametrize(("loads", "supports"), [([PULL], ROLLERS), (BALANCED, [])])
def test_a_strip_in_tension_cracks_from_its_side(loads, supports):
    """F = 1.14 at a / W = 0.05 (Tada, Paris and Irwin 2000)."""
    tip = run(plate(loads, supports, CRACK)).steps[0].tips[0]
    assert (tip.x, tip.y, tip.KI) == (approx(45), approx(0, abs=5), approx(1.14 * NOMINAL_K, rel=5e-3))


def test_an_even_stress_has_its_hot_spot_in_the_middle_of_the_right_side():
    step = run(plate(BALANCED)).steps[0]
    assert (step.hot_spot_stress, step.hot_spot_x, step.hot_spot_y) == approx((100, 50, 0), abs=1e-3)


def test_a_taper_cracks_from_its_side_and_clear_of_the_corner():
    taper = [*BOTTOM, [25, 100], [-25, 100]]
    loads = [cf.Load(along=taper[2:], force=[0, 1e4])]
    mouth, tip = (complex(*point) for point in plate(loads, ROLLERS, CRACK, taper).cracks[0].points)
    assert mouth.imag < 91
    assert tip - mouth == approx(-5 * np.sign(8 + 1j))


def test_a_disc_that_is_pulled_all_round_cracks_along_a_radius():
    case = plate([cf.Load(along="outline", pressure=-100)], (), CRACK, {"center": [0, 0], "radius": 50})
    assert np.array(case.cracks[0].points) == approx(np.array([[50, 0], [45, 0]]), abs=1e-6)


def test_in_pure_shear_the_crack_is_normal_to_the_tension():
    tractions = [[-100, 0], [0, 100], [100, 0], [0, -100]]
    loads = [cf.Load(along=[STRIP[side - 4], STRIP[side - 3]], traction=tractions[side]) for side in range(4)]
    mouth, tip = (complex(*point) for point in plate(loads, (), CRACK).cracks[0].points)
    assert (mouth, tip - mouth) == approx((50, 5 * np.sign(-1 + 1j)), abs=1e-3)


def skin_stress(depth):
    """Beam theory, for a skin that is 100 K colder at the surface: E α ΔT, less the mean and the bending."""
    share = depth / 100
    return 200 * (1 - 2 * share + share**2)


@pytest.mark.parametrize(("depth", "plane", "factor"), [(3, "stress", 1), (1, "stress", 1), (0.1, "strain", 1 / 0.7)])
def test_a_cold_skin(depth, plane, factor):
    result = run(plate([cf.Load(temperature=[[-50, -100], [-50 + depth, 0]])], plane=plane))
    assert result.steps[0].hot_spot_stress == approx(factor * skin_stress(depth), rel=2e-3)
    assert not result.warnings


def test_a_skin_as_a_function_is_followed_or_warned_of(monkeypatch):
    case = plate([cf.Load(temperature=lambda x, y: np.interp(x, [-50, -42], [-100, 0]))])
    result = run(case)
    assert result.steps[0].hot_spot_stress == approx(skin_stress(8), rel=3e-3)
    assert not result.warnings
    monkeypatch.setattr("crackfront.fem.outputs.edge_refinement.MOST_EXTRA_ELEMENTS", 0)
    assert warned(run(case), "not to be trusted")


@pytest.mark.parametrize(
    "load",
    [
        cf.Load(along=TOP, traction=lambda x, y: (0, 100 * np.exp(-(((x - 7) / 2) ** 2)))),
        cf.Load(along=TOP, traction=lambda x, y: (0, 100.0 * (abs(x - 7) < 0.5))),
        cf.Load(along=[[6.5, 100], [7.5, 100]], traction=[0, 100]),
        cf.Load(along=[[4.5, 100], [9.5, 100]], traction=[0, 100]),
    ],
)
def test_a_narrow_pull(load):
    """Under a normal traction, both principal stresses at the edge of a half plane equal it (Flamant)."""
    result = run(plate([load], ROLLERS))
    step = result.steps[0]
    assert (step.hot_spot_stress, step.hot_spot_x) == (approx(100, rel=4e-3), approx(7, abs=0.5))
    assert not result.warnings


def test_a_narrow_band_of_residual_stress_is_found():
    band = cf.Load(residual_stress=lambda x, y: (0, 100 * np.exp(-(((y - 7) / 0.5) ** 2)), 0))
    assert plate([band], (), CRACK).cracks[0].points[0] == approx((50, 7), abs=0.05)


def test_the_end_of_a_patch_of_shear_is_warned_of():
    """The stress there grows as the logarithm of the distance (Johnson 1985)."""
    case = plate([cf.Load(along=[[7, 100], [12, 100]], traction=[100, 0])], [cf.Support(along=BOTTOM, fix="xy")])
    assert warned(run(case), "jump in the load")


def test_a_hole_under_a_point_force_counts():
    """Flamant's radial stress at its centre is 2 P / (π r B), and a small hole about triples that."""
    result = run(plate(POINT_FORCES, holes=[{"center": [0, 95], "radius": 0.25}]))
    assert result.steps[0].hot_spot_stress == approx(3 * 2e4 / (math.pi * 5 * 2), rel=0.02)
    assert warned(result, "beside a point force")


def test_a_notch_beside_a_point_force_is_warned_of():
    notched = [*STRIP[:3], [4, 100], [3, 99], [2, 100], STRIP[3]]
    assert warned(run(plate(POINT_FORCES, outline=notched)), "notch lies so near")
