"""Growth and lives across the borders of regions."""

from dataclasses import replace

import pytest
from pytest import approx

import crackfront as cf

PARIS = {"law": "paris", "C": 1e-11, "m": 3, "R": 0, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
ALUMINIUM = {"E": 70000, "nu": 0.33}
RIGHT_PART = [[40, -150], [100, -150], [100, 150], [40, 150]]

pytestmark = pytest.mark.filterwarnings("ignore:The path of tip 1 is directionally unstable")


def strip(a, region=None, material=ALUMINIUM, **more):
    return cf.Case(
        material=material,
        body=cf.Plate(outline=[[0, -150], [100, -150], [100, 150], [0, 150]], thickness=2),
        regions=[{"outline": RIGHT_PART} | region] if region else [],
        cracks=[{"points": [[0, 0], [a, 0]]}],
        loads=[{"along": [[0, y], [100, y]], "traction": [0, y / 3]} for y in (150, -150)],
        **more,
    )


def test_a_grown_crack_has_the_k_of_a_given_one():
    with pytest.warns(UserWarning, match="final_a is on a border"):
        stopped = cf.run(strip(36, {"thickness": 6}, growth={"increment": 4, "final_a": 40}))
    assert 40 < stopped.steps[-1].a < 40.01
    grown = cf.run(strip(36, {"thickness": 6}, growth={"increment": 4, "final_a": 44})).steps[-1]
    assert approx(cf.run(strip(44, {"thickness": 6})).steps[0].tips[0].KI, rel=1e-3) == grown.tips[0].KI


@pytest.mark.parametrize("cycles", [{}, {"R": None, "history": [0, 1, 0, 1]}])
def test_each_region_has_its_own_law(cycles):
    """A law that is twice as fast halves that part of the life."""

    def life(a, final_a, region=None):
        return cf.run(strip(a, region, growth={"final_a": final_a}, fatigue=PARIS | cycles)).steps[-1].cycles

    assert life(39, 41, {"law": {"C": 2e-11}}) == approx(life(39, 40) + life(40, 41) / 2, rel=5e-3)


@pytest.mark.filterwarnings("ignore:.*stepping across borders")
def test_a_brittle_region_breaks_as_the_tip_enters_it():
    """K is about 37 there."""
    brittle = {"material": ALUMINIUM | {"toughness": 30}}
    result = cf.run(strip(39.8, brittle, ALUMINIUM | {"toughness": 60}, growth={"final_a": 45}, fatigue=PARIS))
    assert (result.stop, result.steps[-1].a) == ("fracture", approx(40, abs=0.03))
    assert "toughness, 30 MPa" in result.reason
    first, last = result.steps[0], result.steps[-1]
    assert first.critical_factor == approx(60 / first.tips[0].KI, rel=1e-4)
    assert last.critical_factor == approx(30 / last.tips[0].KI, rel=1e-4)


def test_one_law_in_two_materials_is_warned_of():
    steel = {"material": {"E": 210000, "nu": 0.3, "yield_stress": 900}}
    with pytest.warns(UserWarning) as caught:
        cf.run(strip(45, steel, growth={"max_steps": 1}, fatigue=PARIS))
    text = " ".join(str(warning.message) for warning in caught)
    assert "grows by the plate's law" in text
    assert "net-section yield isn't checked" in text


def test_a_regions_law_is_checked():
    with pytest.raises(cf.InputError, match=r"region\[1\].law.*gamma"):
        strip(30, {"law": {"gamma": 0.5}}, fatigue=PARIS)


def test_a_crack_that_follows_a_border_ends_the_run():
    case = replace(strip(30, {"thickness": 6}, growth={}), cracks=[{"points": [[0, 0], [39.95, 0], [39.95, 12]]}])
    with pytest.warns(UserWarning) as caught:
        result = cf.run(case)
    assert (result.stop, len(result.steps)) == ("out-of-range", 1)
    assert any("meets a bond" in str(warning.message) for warning in caught)
