"""A verdict that rests on K near a border, or on an interface's mix of modes, says so."""

import cmath

import pytest

import crackfront as cf

PARIS = {"law": "paris", "C": 1e-11, "m": 3, "R": 0, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
STEEL = {"E": 200000, "nu": 0.3}
RESIN = {"E": 3000, "nu": 0.2}

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def run(a, region, material=STEEL, **more):
    case = cf.Case(
        material=material,
        body=cf.Plate(outline=box(0, -60, 60, 60), thickness=2),
        regions=[{"outline": box(20, -30, 30, 30)} | region],
        cracks=[{"points": [[0, 0], [a, 0]]}] if a else [],
        loads=[{"along": [[0, y], [60, y]], "traction": [0, y / 2]} for y in (60, -60)],
        **more,
    )
    return cf.run(case)


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def test_an_arrest_at_a_pad_is_doubted():
    result = run(19.7, {"thickness": 6}, fatigue=PARIS | {"threshold": 3.5}, growth={"final_a": 22})
    assert result.stop == "arrest" and warns(result, "Growth ends where")


def test_a_path_that_ends_at_a_pad_is_doubted():
    assert warns(run(19, {"thickness": 6}, growth={"increment": 1, "final_a": 19.9}), "Growth ends where")


@pytest.mark.parametrize(
    ("a", "region", "is_doubted"),
    [(19.999, {"thickness": 6}, True), (19, {"thickness": 6}, False), (19.9, {"material": STEEL}, False)],
)
def test_a_tip_that_is_given_near_a_contrast_is_doubted(a, region, is_doubted):
    assert warns(run(a, region), "from a region's border") == is_doubted


@pytest.mark.parametrize(("decimals", "is_doubted"), [(2, True), (9, False)])
def test_a_crack_that_rounding_takes_off_its_interface_is_doubted(decimals, is_doubted):
    def turned(points):
        z = [complex(*point) * cmath.rect(1, cmath.pi / 6) for point in points]
        return [[round(own.real, decimals), round(own.imag, decimals)] for own in z]

    case = cf.Case(
        material=STEEL,
        body=cf.Plate(outline={"center": [0, 0], "radius": 50}, thickness=2),
        regions=[{"outline": turned(box(-60, 0, 61, 60)), "material": RESIN}],
        cracks=[{"points": turned([[-4, 0], [7, 0]])}],
        loads=[{"crack_pressure": 1}],
    )
    assert warns(cf.run(case), "more figures") == is_doubted


@pytest.mark.parametrize(
    ("material", "more", "depends"),
    [
        (RESIN, {}, False),
        (RESIN | {"toughness": 20}, {}, True),
        (STEEL | {"toughness": 20}, {}, False),
        (RESIN, {"fatigue": PARIS, "growth": {"increment": 0.5, "max_steps": 1}}, True),
    ],
)
def test_a_verdict_on_an_interface_names_the_length_that_it_depends_on(material, more, depends):
    result = run(10, {"outline": box(0, 0, 60, 60), "material": material}, **more)
    assert warns(result, "depends on sif.length") == depends


@pytest.mark.parametrize(("width", "is_passed"), [(1, True), (5, False)])
def test_a_step_over_a_whole_region_is_doubted(width, is_passed):
    region = {"outline": box(20, -30, 20 + width, 30), "material": STEEL | {"toughness": 5}}
    assert warns(run(19, region, growth={"increment": 3, "max_steps": 1}), "passes over a region") == is_passed


def test_the_hot_spot_says_that_it_leaves_out_borders():
    assert warns(run(0, {"outline": {"center": [30, 0], "radius": 5}, "material": RESIN}), "edges alone")
