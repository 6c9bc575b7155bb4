"""Wedge forces and pressures that vary, against Tada, Paris and Irwin's (2000) handbook."""

import cmath
import math

import numpy as np
import pytest
from plates import STEEL, box, k, pairs, plate, root, run, tips, wide
from pytest import approx
from scipy.integrate import quad

import crackfront as cf
from crackfront.propagation.sources.plate_collapse import PlateCollapse

PARIS = {"law": "paris", "C": 1e-8, "m": 3, "R": 0, "rate_unit": "mm/cycle", "k_unit": "MPa*m^0.5"}


def wedge(z, force=100, **more):
    return cf.Load(at=pairs([z])[0], wedge_force=force, **more)


def centre_k(a, b, force=100):
    """At x = a, for forces at x = b in an infinite plate."""
    return force / math.sqrt(math.pi * a * 1000) * math.sqrt((a + b) / (a - b))


def edge_k(a, b, force=100):
    """For forces at the depth b in a half plane, to 0.5%."""
    return 2 * force / math.sqrt(math.pi * a * 1000 * (1 - (b / a) ** 2)) * (1.3 - 0.3 * (b / a) ** 1.25)


def assert_both_methods(tip, K, rel):
    assert k(tip) == approx(K, rel=rel)
    assert complex(tip.KI_extrapolation, tip.KII_extrapolation) == approx(K, rel=3 * rel)


@pytest.mark.parametrize(
    ("b", "degrees", "element"), [(0, 0, "cubic"), (4, 143, "quadratic"), (-9.9, 20, "cubic"), (9.99, 270, "cubic")]
)
def test_a_wedge_in_a_centre_crack(b, degrees, element):
    z = 31 - 17j + cmath.rect(1, math.radians(degrees)) * np.array([-10, 10, b])
    result = run(wide([z[:2]], loads=[wedge(z[2])], mesh={"element": element}))
    for tip, side in zip(result.steps[0].tips, (-1, 1)):
        assert_both_methods(tip, centre_k(10, side * b), 1.5e-3)
        assert abs(tip.T) < 5e-3 * tip.KI / root(10 - side * b)  # the faces are free, so Westergaard's T is zero
    assert not result.warnings
    assert result.steps[0].energy is None


@pytest.mark.parametrize(("b", "points"), [(0, [0, 5]), (0, [5, 0]), (3, [0, 5])])
def test_a_wedge_in_an_edge_crack(b, points):
    result = run(plate(box(0, -2000, 2000, 2000), [points], [wedge(b)]))
    assert_both_methods(result.steps[0].tips[0], edge_k(5, b), 5e-3)
    assert not result.warnings


def test_the_opening_is_left_out_under_a_wedge():
    under, away = (run(wide([[-10, 10]], loads=[wedge(b)])).steps[0].mouth_opening for b in (0, 6))
    assert under is None
    assert away == approx(4 * 100 / (math.pi * STEEL.E) * math.acosh(10 / 6), rel=3e-3)


def test_a_wedge_on_a_kink_is_a_pair_of_forces_along_the_bisector():
    crack = [-8 - 3j, 0, 8 - 3j]
    on_kink = tips(wide([crack], loads=[wedge(0)]))
    beside = [cf.Load(at=[0, side * 1e-3], force=[0, side * 100]) for side in (1, -1)]
    for tip, other in zip(on_kink, tips(wide([crack], loads=beside))):
        assert_both_methods(tip, k(other), 5e-3)


def test_a_wedge_opens_only_its_own_crack():
    first, _, _, last = tips(wide([[-500, -490], [490, 510]], loads=[wedge(504)]))
    assert k(last) == approx(centre_k(10, 4), rel=2e-3)
    assert abs(k(first)) < 1e-3 * last.KI


@pytest.mark.parametrize(
    ("cracks", "at", "cause"),
    [
        ([[-10, 10]], 10, "at a tip"),
        ([[-10, 10]], 10.5, "not on a crack"),
        ([[-10, 10]], 1j, "not on a crack"),
        ([[-10, 10], [0, 5j]], 0, "cracks meet"),
        ([], 0, "needs a crack"),
    ],
)
def test_a_wedge_with_no_clear_place_is_refused(cracks, at, cause):
    with pytest.raises(cf.InputError, match=rf"load\[1\]\.at.*{cause}"):
        wide(cracks, loads=[wedge(at)])


@pytest.mark.parametrize("growth", [{}, {"increment": 1}])
def test_the_life_of_a_crack_that_leaves_a_wedge_behind(growth):
    result = run(wide([[-5, 5]], loads=[wedge(-4.9), wedge(4.9)], fatigue=PARIS, growth={"final_a": 6} | growth))
    expected = quad(lambda a: 1e8 / (centre_k(a, -4.9) + centre_k(a, 4.9)) ** 3, 5, 6)[0]
    assert result.steps[-1].cycles == approx(expected, rel=3e-3)
    assert not result.warnings


def test_a_specimen_takes_a_wedge_and_shares_it_over_its_thickness():
    body = cf.CentreCrack(width=2000, thickness=4)
    case = cf.Case(material=STEEL, body=body, cracks=[cf.Crack(a=10)], loads=[wedge(4, 400)])
    assert [tip.KI for tip in tips(case)] == approx([centre_k(10, -4), centre_k(10, 4)], rel=2e-3)
    with pytest.raises(cf.InputError, match=r"load\[2\]\.at.*not on a crack"):
        cf.Case(material=STEEL, body=body, cracks=[cf.Crack(a=3)], loads=[cf.Load(tension=1), wedge(4)])


def test_a_wedge_on_a_crack_from_a_point_of_an_edge():
    body = cf.Plate(outline=box(0, -2000, 2000, 2000), thickness=1)
    case = cf.Case(material=STEEL, body=body, cracks=[cf.Crack(at=[0, 0], a=5)], loads=[wedge(0)])
    assert approx(edge_k(5, 0), rel=5e-3) == tips(case)[0].KI


def partial_k(a, low, high, pressure=100):
    """At x = a, for a pressure from x = low to high in an infinite plate."""
    angles = np.arcsin([low / a, high / a])
    return pressure * root(a) / math.pi * float(np.diff(angles - np.cos(angles))[0])


@pytest.mark.parametrize(("low", "high"), [(-2, 3), (4.9, 5)])
@pytest.mark.parametrize("form", ["rows", "function"])
def test_pressure_on_a_part_of_a_turned_crack(low, high, form):
    origin, direction = 40 + 9j, cmath.rect(1, 2)

    def pressure(x, y):
        distance = ((x + 1j * y - origin) / direction).real
        return 100 * ((low < distance) & (distance < high))

    rows = [[low - 1e-9, 0], [low, 100], [high, 100], [high + 1e-9, 0]]
    by_rows = cf.Load(crack_pressure=rows, along=pairs([origin, origin + direction]))
    load = by_rows if form == "rows" else cf.Load(crack_pressure=pressure)
    result = run(wide([origin + direction * np.array([-5, 5])], loads=[load]))
    tip = result.steps[0].tips[1]
    assert k(tip) == approx(partial_k(5, low, high), rel=2e-3)
    assert approx(-100 * (high == 5), abs=0.5) == tip.T  # in an infinite plate, minus the pressure at the tip
    assert not result.warnings


def test_a_pressure_that_has_no_value_beyond_the_tips():
    result = run(wide([[-5, 5]], loads=[cf.Load(crack_pressure=lambda x, y: 100 * np.sqrt(1 - (x / 5) ** 2))]))
    assert approx(200 / math.pi * root(5), rel=1e-3) == result.steps[0].tips[1].KI
    assert not result.warnings


def test_a_pressure_is_normal_to_the_faces_whichever_way_its_profile_runs():
    result = run(wide([[-5j, 5j]], loads=[cf.Load(crack_pressure=[[-1, 50], [1, 150]])]))
    assert k(result.steps[0].tips[1]) == approx(100 * root(5), rel=1e-3)


def test_a_falling_pressure_on_an_edge_crack_cycles_and_warns_past_its_end():
    keys = {"material": STEEL, "body": cf.EdgeCrack(width=2000, thickness=3), "cracks": [cf.Crack(a=5)]}
    falling = cf.Load(crack_pressure=[[0, 100], [5, 0]])
    assert not falling.is_steady
    assert approx(0.439 * 100 * root(5), rel=2e-3) == tips(cf.Case(**keys, loads=[falling]))[0].KI
    short = run(cf.Case(**keys, loads=[cf.Load(crack_pressure=[[0, 100], [3, 100]])]))
    assert "past the pressure profile" in str(short.warnings)


def test_the_life_through_a_band_of_pressure():
    rows = [[-6.001, 0], [-6, 100], [6, 100], [6.001, 0]]
    result = run(wide([[-5, 5]], loads=[cf.Load(crack_pressure=rows)], fatigue=PARIS, growth={"final_a": 7}))
    expected = quad(lambda a: 1e8 / partial_k(a, -min(a, 6), min(a, 6)) ** 3, 5, 7, points=[6])[0]
    assert result.steps[-1].cycles == approx(expected, rel=3e-3)


@pytest.mark.parametrize("load", [wedge(2), cf.Load(crack_pressure=[[0, 1], [9, 2]]), cf.Load(crack_pressure=np.hypot)])
def test_formulae_and_geometry_factors_refuse_uneven_loads(load):
    keys = {"material": STEEL, "body": cf.EdgeCrack(width=50, thickness=3), "cracks": [cf.Crack(a=5)], "loads": [load]}
    with pytest.raises(cf.InputError, match=r"load\[1\]\.(wedge_force|crack_pressure).*source = 'fem'"):
        cf.run(cf.Case(**keys, sif={"source": "handbook"}))


YIELDING = cf.Material(E=200_000, nu=0.3, yield_stress=300)


def edge_limit(force, x, a=20, width=50):
    """By blocks of tension and compression on the ligament, for a force at x."""
    b = width - a
    m = 2 * force * (a + b / 2 - x) / b**2
    return 300 / (m + math.hypot(m, force / b))


@pytest.mark.parametrize("points", [[0, 20], [20, 0]])
@pytest.mark.parametrize(
    ("load", "x"),
    [
        (wedge(5, 1000), 5),
        (cf.Load(crack_pressure=[[0, 100], [20, 0]]), 20 / 3),
        (cf.Load(crack_pressure=lambda x, y: 5 * x), 40 / 3),
    ],
)
def test_the_limit_load_counts_them(points, load, x):
    case = plate(box(0, -100, 50, 100), [points], [load], material=YIELDING)
    assert PlateCollapse(case).factor(case.layout) == approx(edge_limit(1000, x), rel=2e-3)


def test_the_limit_load_counts_a_wedge_in_a_crack_that_the_cut_takes_in():
    case = plate(box(-50, -100, 50, 100), [[-30, -10], [30, 10]], [wedge(-20), wedge(20)], material=YIELDING)
    assert PlateCollapse(case).factor(case.layout) == approx(300 * 60 / 200, rel=2e-3)


def test_the_limit_load_counts_a_force_on_the_face_of_a_half_model():
    mirror = cf.Support(along=[[0, 0], [50, 0]], fix="symmetry")
    loads = [cf.Load(at=[5, 0], force=[0, 1000])]
    case = plate(box(0, 0, 50, 100), [[0, 20]], loads, supports=[mirror], material=YIELDING)
    assert PlateCollapse(case).factor(case.layout) == approx(edge_limit(1000, 5), rel=2e-3)


def test_a_wedged_specimen_collapses_where_statics_says():
    keys = {"material": YIELDING, "body": cf.EdgeCrack(width=50, thickness=1), "cracks": [cf.Crack(a=20)]}
    result = run(cf.Case(**keys, loads=[wedge(0, 1500)], fatigue=PARIS))
    assert edge_limit(1500, 0, a=result.steps[-1].a) == approx(1, rel=5e-3)
