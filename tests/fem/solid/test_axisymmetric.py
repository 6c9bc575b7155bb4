"""Ring cracks and notches in a round bar, against closed forms and an independent solver."""

import math
from dataclasses import replace

import pytest

import crackfront as cf

STEEL = cf.Material(E=210000, nu=0.3)
PLATE = cf.SurfaceCrackPlate(width=48, length=64, thickness=12)
BAR = cf.RoundBar(diameter=10, length=50)
NOTCHED = replace(BAR, notch_radius=1, notch_depth=1)


def assert_K(crack, exact, rel):
    assert (crack.KI, crack.KI_extrapolation) == pytest.approx((exact, exact), rel=rel)


@pytest.mark.parametrize("nu", [0, 0.3, 0.45])
def test_a_penny_crack_has_sneddons_K(nu):
    assert_K(cf.penny_crack(replace(STEEL, nu=nu), BAR, 0.05, 100), 200 * math.sqrt(0.05e-3 / math.pi), 3e-4)


def test_a_shallow_circumferential_crack_is_an_edge_crack():
    assert_K(cf.circumferential_crack(STEEL, BAR, 5e-4, -100), -112.15 * math.sqrt(math.pi * 5e-7), 5e-4)


def test_a_deep_circumferential_crack_is_a_round_punch():
    net_stress = 100 * (5 / 0.05) ** 2
    assert_K(cf.circumferential_crack(STEEL, BAR, 4.95, 100), net_stress / 2 * math.sqrt(math.pi * 5e-5), 5e-4)


def test_a_tiny_crack_at_a_notch_feels_its_Kt():
    """Kt = 3.427 on the gross section is an independent solver's."""
    assert_K(cf.circumferential_crack(STEEL, NOTCHED, 1e-4, 100), 3.427 * 112.15 * math.sqrt(math.pi * 1e-7), 2e-3)


@pytest.mark.parametrize(("radius", "net", "gross"), [(1, 2.193, 3.427), (7, 1.263, 1.973)])
def test_Kt_converges_to_an_independent_solvers(radius, net, gross):
    notch = cf.notch_concentration(STEEL, replace(NOTCHED, notch_radius=radius))
    assert (notch.Kt, notch.Kt_gross) == pytest.approx((net, gross), abs=6e-4)
    *_, (_, before), (_, last) = notch.convergence
    assert before == pytest.approx(last, rel=5e-4)


def test_a_smooth_bar_has_no_concentration():
    assert cf.notch_concentration(STEEL, BAR).Kt == 1


def test_ring_cracks_refuse_bad_input():
    with pytest.raises(cf.InputError, match=r"a: 4 mm must be less than the radius.*4 mm"):
        cf.circumferential_crack(STEEL, NOTCHED, 4, 100)
    with pytest.raises(cf.InputError, match="a: must be above 0"):
        cf.penny_crack(STEEL, BAR, -1, 100)
    with pytest.raises(cf.InputError, match="bar"):
        cf.notch_concentration(STEEL, PLATE)
