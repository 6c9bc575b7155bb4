import math
from dataclasses import replace

import numpy as np
import pytest

import crackfront as cf
from crackfront.handbook.catalogue import formula_for, formulae
from crackfront.handbook.formula import CrackSizes, RangeWarning
from crackfront.handbook.surface_cracks import FrontFormula

STEEL = cf.Material(E=200_000, nu=0.3)
THROUGH_CRACK_FORMULAE = [formula for formula in formulae() if not isinstance(formula, FrontFormula)]

# Kaya and Erdogan's integral equations for the edge crack, and Isida's series for the centre crack.
TENSION = {0.1: 1.1892, 0.2: 1.3673, 0.4: 2.1114, 0.5: 2.8246, 0.6: 4.0332, 0.8: 11.955}
BENDING = {0.1: 1.0472, 0.2: 1.0553, 0.4: 1.2606, 0.5: 1.4972, 0.6: 1.9140, 0.8: 4.6764}
CENTRE = {0.1: 1.0060, 0.3: 1.0577, 0.5: 1.1867, 0.7: 1.4882, 0.8: 1.8160}
DOUBLE = {0.0: 1.1215, 0.5: 1.169}


def case(body, load, **crack):
    return cf.Case(material=STEEL, body=body, cracks=[crack], loads=[load])


@pytest.mark.parametrize(
    ("name", "which", "published", "within"),
    [
        ("edge-crack/tada", "tension", TENSION, 0.006),
        ("edge-crack/tada", "bending", BENDING, 0.025),
        ("edge-crack/polynomial", "tension", TENSION, 0.005),
        ("edge-crack/polynomial", "bending", BENDING, 0.004),
        ("sen/boljanovic", "KI", TENSION, 0.005),
        ("sen/boljanovic", "KII", TENSION, 0.005),
        ("arcan/boljanovic", "KI", TENSION, 0.005),
        ("centre-crack/tada", "", CENTRE, 0.001),
        ("secant", "", CENTRE, 0.01),
        ("centre-crack/polynomial", "", CENTRE, 0.012),
        ("koiter", "", CENTRE, 0.01),
        ("tangent", "", CENTRE, 0.05),
        ("double-edge-crack/tada", "", DOUBLE, 0.006),
        ("benthem-koiter", "", DOUBLE, 0.015),
        ("double-edge-crack/polynomial", "", DOUBLE, 0.006),
    ],
)
def test_factors_match_accurate_solutions(name, which, published, within):
    formula = cf.formula(name)
    ratios = [x for x in published if x <= formula.limits[0].high]
    assert formula.factor(ratios, which) == pytest.approx([published[x] for x in ratios], rel=within)


def test_standard_specimens_match_the_tables_of_astm_e399():
    compact = case(cf.CompactTension(width=50, thickness=25), {"force": 1000}, a=25)
    bend = case(cf.SingleEdgeBend(width=50, thickness=25), {"force": 1000}, a=25)
    unit = 1000 / (25 * math.sqrt(50) * math.sqrt(1000))
    sizes = [22.5, 25, 27.5]
    assert cf.formula("compact-tension")(compact, sizes)[0] / unit == pytest.approx([8.34, 9.66, 11.36], abs=0.005)
    assert cf.formula("single-edge-bend/astm")(bend, sizes)[0] / unit / 4 == pytest.approx(
        [2.29, 2.66, 3.14], abs=0.005
    )
    assert cf.formula("single-edge-bend/polynomial")(bend)[0] / unit / 4 == pytest.approx(2.66, abs=0.01)


@pytest.mark.parametrize(("name", "within"), [("schijve", 0.005), ("bowie", 0.025), ("newman", 0.05)])
@pytest.mark.parametrize(("cracks", "tweed_rooke"), [(1, [2.772, 1.728, 1.306]), (2, [2.786, 1.833, 1.472])])
def test_cracks_at_a_hole(name, within, cracks, tweed_rooke):
    wide = case(cf.CrackedHole(width=1000, thickness=1, radius=1, cracks=cracks), {"tension": 1}, a=1)
    a = np.array([0.1, 0.5, 1])
    assert cf.formula(name)(wide, a)[0] / np.sqrt(np.pi * a / 1000) == pytest.approx(tweed_rooke, rel=within)


def test_arcan_at_the_papers_first_crack():
    arcan = case(cf.Arcan(width=38.1, thickness=1.6), {"force": 2758, "angle": 60}, a=19.05)
    K = 2758 / (38.1 * 1.6) * math.sqrt(math.pi * 0.01905)
    with pytest.warns(UserWarning, match="notches"):
        assert cf.formula("arcan")(arcan) == pytest.approx((K * 0.5 * 2.8264, K * 0.86603 * 1.25193), rel=1e-4)


def test_a_slanted_crack_picks_its_own_formula():
    slanted = case(cf.CentreCrack(width=1000, thickness=1), {"tension": 100}, a=10, angle=-30)
    K = 100 * math.sqrt(math.pi * 0.01)
    assert formula_for(slanted)(slanted) == pytest.approx((0.75 * K, -math.sqrt(3) / 4 * K))
    assert formula_for(replace(slanted, cracks=[{"a": 10, "angle": 180}])).name == "tada"
    with pytest.warns(RangeWarning, match="angle = 30"):
        cf.formula("secant")(slanted)


def test_loads_add():
    body = cf.EdgeCrack(width=100, thickness=1)
    both = replace(
        case(body, {"tension": 30, "bending": 50}, a=50), loads=[{"tension": 30, "bending": 50}, {"crack_pressure": 70}]
    )
    exact = (100 * TENSION[0.5] + 50 * BENDING[0.5]) * math.sqrt(math.pi * 0.05)
    assert cf.formula("edge-crack/polynomial")(both)[0] == pytest.approx(exact, rel=0.002)


@pytest.mark.filterwarnings("error", "ignore:The formula (sen|arcan)/boljanovic (uses|is a plain)")
@pytest.mark.parametrize("formula", THROUGH_CRACK_FORMULAE, ids=lambda formula: formula.full_name)
def test_every_formula_takes_arrays_and_is_swept_inside_its_range(formula):
    parts = list(formula.sweep(3))
    a = np.array([[part.cracks[0].a for part in parts[:3]]] * 2)
    KI, KII = formula(parts[0], a)
    assert KI.shape == KII.shape == (2, 3)
    assert KI[1] == pytest.approx([formula(part)[0] for part in parts[:3]])
    assert not any(formula.range_warnings(part.body, CrackSizes.of(part)) for part in parts)


def test_a_formula_warns_outside_its_range():
    with pytest.warns(RangeWarning, match=r"a/W ≤ 0.6, but is used at a/W = 0.7"):
        cf.formula("edge-crack/polynomial").factor([0.5, 0.7])
    with pytest.warns(RangeWarning, match="L/W = 0.5"):
        cf.formula("secant")(case(cf.CentreCrack(width=100, length=50, thickness=1), {"tension": 1}, a=10))
    with pytest.warns(RangeWarning, match="S/W = 8"):
        cf.formula("single-edge-bend/astm")(case(cf.SingleEdgeBend(width=10, span=80, thickness=1), {"force": 1}, a=5))


@pytest.mark.filterwarnings("error")
def test_a_call_gives_the_caveat_where_a_run_does():
    body, formula = cf.SEN(width=50, thickness=5), cf.formula("sen/boljanovic")
    formula(case(body, {"force": 1000}, a=20))
    with pytest.warns(UserWarning, match="he-hutchinson"):
        formula(case(body, {"force": 1000, "angle": 45}, a=20))


def test_a_crack_that_cannot_exist_is_refused():
    strip = case(cf.CentreCrack(width=100, thickness=1), {"tension": 1}, a=10)
    for a in (-1, [10, 60], math.nan):
        with pytest.raises(cf.InputError, match="between 0 and 50"):
            cf.formula("secant")(strip, a)


@pytest.mark.parametrize(
    ("name", "message"),
    [("secnat", "did you mean 'secant'"), ("tada", "edge-crack/tada, double-edge-crack/tada"), ("sen/x", "boljanovic")],
)
def test_a_wrong_name_gets_the_choices(name, message):
    with pytest.raises(cf.InputError, match=message):
        cf.formula(name)


def test_a_formula_refuses_what_it_cannot_take():
    strip = case(cf.CentreCrack(width=100, thickness=1), {"residual_stress": [[0, 1], [50, 1]]}, a=10)
    with pytest.raises(cf.InputError, match=r"load\[1\].residual_stress.*fem"):
        formula_for(strip)
    with pytest.raises(cf.InputError, match="is for the kind edge-crack"):
        formula_for(strip, "edge-crack/tada")
    with pytest.raises(cf.InputError, match="no formula for a six-hole-plate"):
        formula_for(case(cf.SixHolePlate(), {"force": 1}, a=10))
