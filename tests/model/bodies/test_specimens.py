import math
from dataclasses import replace

import numpy as np
import pytest

import crackfront as cf
from crackfront.fem.plane.solver import solve_plate

STEEL = cf.Material(E=200_000, nu=0.3, yield_stress=300)
STRIP = {"width": 100, "thickness": 2}


def case(body, *loads, **crack):
    return cf.Case(material=STEEL, body=body, cracks=[crack], loads=loads)


def tips(*arguments, **crack):
    return cf.run(case(*arguments, **crack)).steps[0].tips


def root(a):
    return math.sqrt(math.pi * a / 1000)


@pytest.mark.parametrize(
    ("body", "load", "a", "published"),
    [
        # Kaya and Erdogan
        (cf.EdgeCrack(**STRIP), {"tension": 1}, 10, 1.1892),
        (cf.EdgeCrack(**STRIP), {"tension": 1}, 80, 11.955),
        (cf.EdgeCrack(**STRIP, plane="strain"), {"bending": 1}, 50, 1.4972),
        (cf.EdgeCrack(**STRIP), {"crack_pressure": 1}, 40, 2.1114),
        (cf.EdgeCrack(**STRIP), {"residual_stress": [[0, 1], [100, -1]]}, 50, 1.4972),
        (cf.SingleEdgeBend(**STRIP), {"residual_stress": [[0, 1], [100, -1]]}, 50, 1.4972),
        (cf.SEN(**STRIP), {"force": 200}, 40, 2.1114),
        # Isida: a long strip and a square one
        (cf.CentreCrack(**STRIP), {"tension": 1}, 35, 1.4882),
        (cf.CentreCrack(**STRIP, length=100), {"tension": 1}, 25, 1.334),
        # Nisitani
        (cf.DoubleEdgeCrack(**STRIP), {"tension": 1}, 25, 1.169),
        # Tweed and Rooke
        (cf.CrackedHole(**STRIP, radius=0.5), {"tension": 1}, 0.5, 1.306),
        (cf.CrackedHole(**STRIP, radius=0.5, cracks=2), {"tension": 1}, 0.5, 1.472),
    ],
)
def test_strips_match_published_factors(body, load, a, published):
    for tip in tips(body, load, a=a):
        assert tip.KI / root(a) == pytest.approx(published, rel=0.001)
        assert abs(tip.KII) < 1e-3 * tip.KI


@pytest.mark.parametrize(
    ("body", "a", "astm", "within"),
    [
        (cf.CompactTension(**STRIP), 20, 4.274, 0.005),
        (cf.CompactTension(**STRIP), 60, 13.65, 0.005),
        (cf.SingleEdgeBend(**STRIP), 50, 4 * 2.6625, 0.009),
    ],
)
def test_standard_specimens_match_astm_e399(body, a, astm, within):
    step = cf.run(case(body, {"force": 1000}, a=a)).steps[0]
    assert step.a == pytest.approx(a)
    assert step.tips[0].KI * 2 * math.sqrt(100_000) / 1000 == pytest.approx(astm, rel=within)


def test_sen_under_an_inclined_load_matches_he_and_hutchinson():
    (tip,) = tips(cf.SEN(**STRIP), {"force": 200, "angle": 60}, a=50)
    assert pytest.approx((0.5 * 2.8246 * root(50), 0.86603 * 1.3695 * root(50)), rel=0.002) == (tip.KI, tip.KII)


def test_a_slanted_centre_crack_matches_the_infinite_plate():
    for tip in tips(cf.CentreCrack(**STRIP), {"tension": 1}, a=0.3, angle=30):
        assert pytest.approx((0.75 * root(0.3), 0.43301 * root(0.3)), rel=0.001) == (tip.KI, tip.KII)


def test_arcan_with_a_thin_ligament_matches_the_half_plane():
    """Benthem and Koiter's limits: K_I = 3.975 M / b^1.5, with M about a point 0.368 b from the edge, and K_II."""
    body, b = cf.Arcan(**STRIP, notch_angle=170, notch_radius=2000, grip_width=130), 0.5
    (tip,) = tips(body, {"force": 2 * math.sqrt(2000), "angle": 45}, a=100 - b)
    assert pytest.approx(3.975 * (50 - 0.368 * b) / b**1.5, rel=0.005) == tip.KI
    assert pytest.approx(2 * math.sqrt(math.pi / (math.pi**2 - 4) / b), rel=0.005) == tip.KII


def test_arcan_at_ninety_degrees_is_pure_sliding():
    (tip,) = tips(cf.Arcan(**STRIP), {"force": 200, "angle": 90}, a=30)
    assert abs(tip.KI) < 1e-3 * tip.KII


def test_arcan_has_a_notch_whose_stress_drives_a_short_crack():
    cracked = case(cf.Arcan(**STRIP), {"force": 200}, a=0.01)
    root_stress = solve_plate(replace(cracked.expanded, cracks=()), 4).stress_at([0, 0])[0, 1]
    assert 2.5 < root_stress < 3.2  # Neuber's deep notch, for half a waist of five radii: 2.98
    assert pytest.approx(1.1215 * root_stress * root(0.01), rel=0.01) == cf.run(cracked).steps[0].tips[0].KI


def test_six_hole_plate_matches_an_independent_solver():
    (tip,) = tips(cf.SixHolePlate(), {"force": 4448}, a=38.1, offset=127)
    assert (tip.x, tip.y) == pytest.approx((-127, 38.1))
    assert pytest.approx((1.10213, 0.17032), abs=0.0011) == (tip.KI, tip.KII)


def test_a_steady_load_stays_steady():
    (tip,) = tips(cf.EdgeCrack(**STRIP), {"tension": 1}, {"bending": 2, "steady": True}, a=50)
    assert (tip.KI - tip.KI_steady, tip.KI_steady) == pytest.approx((2.8246 * root(50), 2.9944 * root(50)), rel=0.001)


def test_default_dimensions_follow_the_width():
    assert replace(cf.EdgeCrack(**STRIP), width=10).full_length == 40


# Kumar, German and Shih's (1981) plane-stress limit loads, without their constraint factors.
_COMPACT = math.sqrt(2**2 + 4 + 2) - 3


@pytest.mark.parametrize(
    ("body", "load", "a", "factor"),
    [
        (cf.CentreCrack(**STRIP), {"tension": 100}, 20, 3 * 0.6),
        (cf.CentreCrack(**STRIP, plane="strain"), {"tension": 100}, 20, 3 * 0.6 * 2 / math.sqrt(3)),
        (cf.DoubleEdgeCrack(**STRIP), {"tension": -100}, 20, 3 * 0.6),
        (cf.CrackedHole(**STRIP, radius=10, cracks=2), {"tension": 100}, 10, 3 * 0.6),
        (cf.CrackedHole(**STRIP, radius=10), {"tension": 100}, 1e-9, 3 * 0.8),
        (cf.EdgeCrack(**STRIP), {"tension": 100}, 50, 3 * 0.5 * (math.sqrt(2) - 1)),
        (cf.EdgeCrack(**STRIP), {"bending": 100}, 50, 3 * 1.5 * 0.25),
        (cf.Arcan(**STRIP), {"force": 1000, "angle": 90}, 50, 300 / math.sqrt(3) * 100 / 1000),
        (cf.CompactTension(**STRIP), {"force": 1000}, 50, _COMPACT * 50 * 2 * 300 / 1000),
        (cf.SingleEdgeBend(**STRIP), {"force": 1000}, 50, 300 * 2 * 50**2 / 400 / 1000),
    ],
)
def test_limit_loads(body, load, a, factor):
    assert body.limit_factor(case(body, load, a=a), a) == pytest.approx(factor)


@pytest.mark.parametrize("body", [cf.SEN(**STRIP), cf.Arcan(**STRIP)])
def test_a_tip_on_its_line_has_the_straight_cracks_limit_load(body):
    part = case(body, {"force": 1000, "angle": 40}, {"crack_pressure": 5, "steady": True}, a=10)
    assert body.limit_factor_at(part, [10, 70]) == pytest.approx(body.limit_factor(part, [10, 70]))


def test_a_turned_crack_changes_the_moment_on_its_ligament():
    # The load's line passes through the ligament's middle, (75, -25), which leaves 5 MPa each of tension and shear.
    sen = case(cf.SEN(**STRIP), {"force": 500 * math.sqrt(2), "angle": -45}, a=10)
    assert sen.body.limit_factor_at(sen, 50 - 25j) == pytest.approx(300 / 10)
    beam = case(cf.SixHolePlate(), {"force": 1000}, a=10, offset=150)
    assert beam.body.limit_factor_at(beam, 103.2j) == pytest.approx(300 * 12.7 * 100**2 / 457.2 / 1000)


def test_a_steady_load_uses_up_the_limit_load_and_a_residual_stress_does_not():
    body, residual = cf.CentreCrack(**STRIP), {"residual_stress": [[0, 200], [100, 200]]}
    part = case(body, {"tension": 50}, {"tension": 80, "steady": True}, residual, a=20)
    assert body.limit_factor(part, np.array([20, 30, 45])) == pytest.approx([2, 0.8, 0])
    assert body.limit_factor(replace(part, material={"E": 1, "nu": 0}), 20) == math.inf


@pytest.mark.parametrize(
    ("body", "crack", "load", "message"),
    [
        ({"kind": "sen", **STRIP}, {"a": 100}, {"force": 1}, r"crack\[1\].a.*width"),
        ({"kind": "centre-crack", **STRIP}, {"a": 50}, {"tension": 1}, "width.*less than 50"),
        ({"kind": "centre-crack", **STRIP, "length": 40}, {"a": 45, "angle": 30}, {"tension": 1}, "length.*40"),
        ({"kind": "cracked-hole", **STRIP, "radius": 50}, {"a": 1}, {"tension": 1}, "body.radius.*width"),
        ({"kind": "cracked-hole", **STRIP, "radius": 20}, {"a": 30}, {"tension": 1}, "beside the hole"),
        ({"kind": "arcan", **STRIP, "grip_width": 90}, {"a": 1}, {"force": 1}, "body.grip_width"),
        ({"kind": "arcan", **STRIP, "length": 90}, {"a": 1}, {"force": 1}, "body.length"),
        ({"kind": "arcan", **STRIP, "notch_radius": 900}, {"a": 1}, {"force": 1}, "body.notch_radius"),
        ({"kind": "single-edge-bend", **STRIP, "length": 300}, {"a": 1}, {"force": 1}, "body.length.*span"),
        ({"kind": "six-hole-plate"}, {"a": 70, "offset": 101.6}, {"force": 1}, "hole.*63.5"),
        ({"kind": "six-hole-plate"}, {"a": 10, "offset": 240}, {"force": 1}, r"crack\[1\].offset"),
        ({"kind": "six-hole-plate", "width": 150}, {"a": 10}, {"force": 1}, "body.hole_heights.*width"),
        ({"kind": "compact-tension", **STRIP}, {"a": 50}, {"tension": 1}, "tension.*takes force"),
        ({"kind": "edge-crack", **STRIP}, {"a": 50}, {"tension": 1, "crack_pressure": 1}, "of its own"),
    ],
)
def test_what_does_not_fit_is_named(body, crack, load, message):
    with pytest.raises(cf.InputError, match=message):
        case(body, load, **crack)
