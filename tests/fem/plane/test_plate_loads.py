"""Each kind of load and support on a plate, against a known answer."""

import math

import numpy as np
import pytest
from plates import STEEL, box, k, plate, root, run, stressed, tips, wide
from pytest import approx

import crackfront as cf

STRIP = box(0, -200, 100, 200)
DISC = [cf.Corner(at=[1000, 0], through=[0, -1000]), cf.Corner(at=[-1000, 0], through=[0, 1000])]


def test_crack_pressure_and_its_t_stress():
    tip = tips(wide([[-5, 5]], loads=[cf.Load(crack_pressure=100)]))[0]
    assert approx(100 * root(5), rel=1e-3) == tip.KI
    assert approx(-100, rel=5e-3) == tip.T


def test_linear_traction_bends_a_strip():
    """Kaya and Erdogan give 1.4972 at half the width."""
    loads = [cf.Load(along=[[0, y], [100, y]], traction=[0, y / 2], traction_end=[0, -y / 2]) for y in (200, -200)]
    assert approx(1.4972 * 100 * root(50), rel=1e-3) == tips(plate(STRIP, [[0, 50]], loads))[0].KI


def test_point_forces_inside_the_plate():
    """A pair of forces on the crack's axis (Tada, Paris and Irwin)."""
    a, y, force = 5, 4, 1000
    loads = [cf.Load(at=[0, side * y], force=[0, side * force]) for side in (1, -1)]
    exact = force * a / (a * a + y * y) ** 0.5 * (1 + (1 + STEEL.nu) / 2 * y * y / (a * a + y * y)) / math.pi / a
    assert approx(exact * root(a), rel=1e-3) == tips(wide([[-a, a]], loads=loads))[0].KI


def test_both_methods_agree_beside_wedging_forces():
    loads = [cf.Load(at=[0, side / 10], force=[0, side * 10]) for side in (1, -1)]
    tip = tips(plate(box(0, -2000, 2000, 2000), [[0, 10]], loads))[0]
    exact = 1.297 * 2 * 10 / math.sqrt(math.pi * 10 * 1000)  # Hartranft and Sih, at the mouth of a half plane
    assert (tip.KI, tip.KI_extrapolation) == (approx(exact, rel=3e-3), approx(tip.KI, rel=5e-3))


def test_pins_far_from_the_crack_act_as_their_forces():
    holes = [cf.Hole(center=[50, y], radius=10, name=name) for y, name in ((170, "top"), (-170, "bottom"))]
    loads = [cf.Load(pin="top", force=[0, 1e4]), cf.Load(pin="Bottom", force=[0, -1e4])]
    assert approx(2.1114 * 100 * root(40), rel=1e-3) == tips(plate(STRIP, [[0, 40]], loads, holes))[0].KI


def test_pressure_in_a_hole():
    """With the same pressure on the faces, it equals an equal tension all round."""
    hole = [cf.Hole(center=[0, 0], radius=3, name="bore")]
    loads = [cf.Load(along="bore", pressure=100), cf.Load(crack_pressure=100)]
    pulled = k(*tips(wide([[3, 5]], xx=100, yy=100, holes=hole)))
    assert k(*tips(wide([[3, 5]], loads=loads, holes=hole))) == approx(pulled, rel=1e-3)


@pytest.mark.parametrize("plane", ["stress", "strain"])
def test_prescribed_displacement_of_a_clamped_strip(plane):
    """Rice (1967): all the energy ahead of the tip is released."""
    supports = [cf.Support(along=[[0, y], [400, y]], fix="xy", displacement=[0, y / 1000]) for y in (10, -10)]
    tip = tips(plate(box(0, -10, 400, 10), [[0, 200]], [], plane=plane, supports=supports))[0]
    E, nu = (200_000, 0.3) if plane == "stress" else (200_000 / 0.91, 0.3 / 0.7)
    assert approx(E * 0.01 / math.sqrt((1 - nu**2) * 10 * 1000), rel=1e-3) == tip.KI


def test_rollers_leave_a_motion_free_that_no_load_drives():
    supports = [cf.Support(along=STRIP[:2], fix="y")]
    case = plate(STRIP, [[48, 52]], stressed(STRIP, yy=100)[2:3], supports=supports)
    assert approx(100 * root(2) / math.sqrt(math.cos(math.pi * 0.02)), rel=1e-3) == tips(case)[0].KI


def test_body_force_with_a_crack_across_its_stress_gradient():
    """A hanging plate has σ = f (y - y0). The faces see it alone, and K is the uncracked stress's."""
    outline, force = box(-2000, -2000, 2000, 2000), 1.0
    loads = [cf.Load(body_force=[0, -force]), cf.Load(along=outline[2:], traction=[0, 2000 * force])]
    loads.append(cf.Load(along=outline[:2], traction=[0, 2000 * force]))  # so that σ = f y
    direction = (1 + 1j) / math.sqrt(2)
    tip = tips(plate(outline, [[-5 * direction, 5 * direction]], loads))[1]
    assert k(tip) == approx(force * 5 * direction.imag / 2 * root(5) * (1 + 1j) / 2, rel=1e-3)


def test_rotating_disc():
    rpm = 3000
    stress = (3 + STEEL.nu) / 8 * 7850e-12 * (rpm * math.pi / 30) ** 2 * 1000**2
    tip = tips(plate(DISC, [[-5, 5]], [cf.Load(rotation=rpm, at=[0, 0])]))[0]
    assert approx(stress * root(5), rel=1e-3) == tip.KI
    assert abs(tip.T) < 0.005 * stress


@pytest.mark.parametrize("plane", ["stress", "strain"])
def test_cold_spot_round_a_crack(plane):
    """θ = -θ0 exp(-r²/b²) has a closed-form hoop stress; Bueckner's weight turns it into K."""
    a, b, drop = 5, 6, 100
    load = cf.Load(temperature=lambda x, y: -drop * np.exp(-(x * x + y * y) / b**2))
    s = (a * np.sin((np.arange(200) + 0.5) / 200 * np.pi / 2) / b) ** 2
    hoop = 200_000 * 1.2e-5 * drop * (np.exp(-s) - (1 - np.exp(-s)) / (2 * s)) / (1 if plane == "stress" else 0.7)
    result = run(wide([[-a, a]], loads=[load], plane=plane))
    tip = result.steps[0].tips[0]
    assert not result.warnings
    assert approx(hoop.mean() * root(a), rel=1e-3) == tip.KI
    assert tip.KI_extrapolation == approx(tip.KI, rel=5e-3)


def test_free_expansion_and_a_linear_temperature_give_no_stress():
    for temperature in (300, [[0, 20], [100, 320]]):
        tip = tips(plate(STRIP, [[0, 30 + 10j]], [cf.Load(temperature=temperature)]))[0]
        assert abs(k(tip)) < 1e-3 and abs(tip.T) < 0.1


def test_cooling_between_fixed_ends():
    outline = box(-2000, -2000, 2000, 2000)
    supports = [cf.Support(along=outline[:2], fix="y"), cf.Support(along=outline[2:], fix="y")]
    tip = tips(plate(outline, [[-5, 5]], [cf.Load(temperature=-50)], supports=supports))[0]
    assert (approx(120 * root(5), rel=1e-3), approx(-120, rel=5e-3)) == (tip.KI, tip.T)


def test_weld_residual_stress_is_steady():
    """Tada and Paris (1983): σ0 (1 - x²/c²) / (1 + x⁴/c⁴)."""
    a, c, x = 8, 10, np.linspace(-20, 20, 801)
    profile = np.c_[x, 200 * (1 - (x / c) ** 2) / (1 + (x / c) ** 4)]
    exact = 200 * root(a) * math.sqrt((math.sqrt(1 + (a / c) ** 4) - (a / c) ** 2) / (1 + (a / c) ** 4))
    loads = [cf.Load(residual_stress=profile), cf.Load(crack_pressure=10)]
    tip = tips(wide([[-a, a]], loads=loads))[1]
    assert (tip.KI_steady, tip.KI) == approx((exact, exact + 10 * root(a)), rel=1e-3)


def test_uniform_residual_stress_acts_as_an_applied_one():
    crack = [-3 - 2j, 3 + 2j]
    applied = tips(wide([crack], xx=30, yy=100, xy=20))[0]
    residual = tips(wide([crack], loads=[cf.Load(residual_stress=lambda x, y: (30, 100, 20))]))[0]
    assert (k(residual), residual.T) == (approx(k(applied), rel=1e-3), approx(applied.T, abs=0.5))


def test_a_temperature_step_sharper_than_the_mesh_counts():
    """A hot band across a long strip leaves σ = -Eα(θ - mean), which a residual stress can stand for."""
    band = np.array([[0, 0], [20, 0], [20.5, 100], [23, 100], [23.5, 0], [76.5, 0], [77, 100], [79.5, 100], [80, 0]])
    stress = [[x, -2.4 * (theta - 6)] for x, theta in [*band, (100, 0)]]
    hot, stood_for = (
        k(*tips(plate(box(0, -400, 100, 400), [[0, 40]], [load])))
        for load in (cf.Load(temperature=band), cf.Load(residual_stress=stress))
    )
    assert hot == approx(stood_for, abs=0.005 * 2.1114 * 14.4 * root(40))  # of the K that the band all but cancels


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"supports": [cf.Support(at=p, fix="xy") for p in STRIP[:2]]}, "depend on the mesh"),
        ({"loads": [cf.Load(residual_stress=[[0, 50], [20, 50]])]}, "past the residual stress profile"),
        (
            {"loads": [cf.Load(residual_stress=[[0, -100], [20, -100], [30, 300], [50, 300]])]},
            "pass through each other",
        ),
    ],
)
def test_what_makes_k_doubtful_is_reported(more, words):
    case = plate(STRIP, [[0, 40]], more.get("loads", stressed(STRIP, yy=100)), supports=more.get("supports", ()))
    assert any(words in warning for warning in run(case).warnings)
