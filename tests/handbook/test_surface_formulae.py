"""Surface, bar and weld formulae against printed values and closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, special

import crackfront as cf
from crackfront.handbook import surface_factors
from crackfront.handbook.round_bar import forman_shivakumar, forman_shivakumar_ratio
from crackfront.handbook.weld_factors import gradient_stress, toe_magnification
from crackfront.model.bodies.net_section import NetSection

pytestmark = pytest.mark.filterwarnings("ignore:.*(Eq. 4|F_G is for)")

STEEL = cf.Material(E=210_000, nu=0.3)
PLATE = cf.SurfaceCrackPlate(width=100, length=200, thickness=10)
BAR = cf.RoundBar(diameter=10, length=50)
JOINT = cf.WeldJoint(joint="cruciform", width=100, thickness=10, attachment_thickness=8, leg=6)


def run(formula=None, a=4, c=10, body=PLATE, loads=({"tension": 100},), **more):
    sif = cf.Sif(source="handbook", formula=formula)
    return cf.run(cf.Case(**{"material": STEEL, "sif": sif} | more, body=body, cracks=[{"a": a, "c": c}], loads=loads))


def deepest_and_surface_k(*arguments, **keys):
    front = run(*arguments, **keys).steps[0].front
    return np.array([front[-1].KI, front[0].KI])


@pytest.mark.parametrize(("formula", "printed"), [("newman-1973", (6.38, 7.22)), ("newman-raju", (6.55, 7.41))])
def test_the_first_rows_of_boljanovics_tables(formula, printed):
    body = cf.SurfaceCrackPlate(width=50, length=100, thickness=10)
    assert deepest_and_surface_k(formula, 3, 3, body) == pytest.approx(printed, abs=0.015)


def test_pengs_equations_give_their_worked_values():
    assert deepest_and_surface_k("peng") == pytest.approx([10.864, 8.32], rel=1e-4)


def test_the_reconstruction_says_so_and_has_no_thickness_term_at_the_surface():
    with pytest.warns(UserWarning, match="reconstruction"):
        shallow, deep = deepest_and_surface_k("yamada-hirt", 2, 5), deepest_and_surface_k("yamada-hirt", 8, 20)
    assert deep[1] == pytest.approx(2 * shallow[1])
    assert deep[0] > 2.5 * shallow[0]


@pytest.mark.parametrize("ratio", [0.2, 0.6, 1, 1.5, 2])
def test_a_small_crack_is_irwins_ellipse_with_a_free_surface(ratio):
    irwin = 1 / special.ellipe(1 - ratio**2)
    tension, bending = surface_factors.newman_raju(1e-4, 1e-4 / ratio, 10, 100)
    assert 1.01 < tension / irwin < 1.13
    assert bending == pytest.approx(tension, rel=1e-4)


@pytest.mark.parametrize("a", [1, 4, 8])
def test_newman_and_rajus_two_branches_meet(a):
    phi = np.linspace(0, 90, 7)
    wide, deep = (np.array(surface_factors.newman_raju(a, c, 10, 100, phi)) for c in (a, a * (1 - 1e-9)))
    assert deep == pytest.approx(wide, abs=0.003)


def test_a_deep_narrow_crack_by_raju_and_newmans_finite_elements():
    # NASA TP-1578, a/c = 2 and a/t = 0.4: F = 0.848 at the surface and 0.501 at the deepest point, Q of c/a.
    F = surface_factors.newman_raju(4, 2, 10, 1000, np.array([0, 90]))[0] * math.sqrt(1 + 1.464 * 0.5**1.65)
    assert F.tolist() == pytest.approx([0.848, 0.501], rel=0.05)  # the formula's stated accuracy


def test_a_small_crack_in_a_bar_is_a_semicircle_in_a_half_space():
    assert forman_shivakumar(1e-6, 10) == pytest.approx([1.04 * 2 / math.pi] * 2, rel=0.01)
    assert forman_shivakumar_ratio(np.array([1e-6, 5.0]), 10) == pytest.approx([1, 0], abs=1e-5)


def test_the_bar_formula_warns_of_another_front_and_refuses_a_notch():
    with pytest.warns(UserWarning, match="circular arc"):
        run(a=2, c=math.inf, body=BAR)
    with pytest.raises(cf.InputError, match="notched bar"):
        run(a=2, c=2.5, body=cf.RoundBar(diameter=10, length=50, notch_radius=1, notch_depth=1))


def test_the_gradient_factor_is_albrecht_and_yamadas_integral():
    depths, stresses = np.array([0, 0.3, 1, 4, 10.0]), np.array([300, 120, 90, -40, 10.0])
    for a in (0.1, 0.3, 2.5, 9):
        integral = integrate.quad(
            lambda t, a=a: np.interp(a * math.sin(t), depths, stresses), 0, math.pi / 2, limit=200
        )
        assert gradient_stress(depths, stresses, a) == pytest.approx(2 / math.pi * integral[0], rel=1e-6)
    assert gradient_stress(depths, stresses, 0) == pytest.approx(300)


def test_a_profile_a_function_and_bending_agree():
    expected = deepest_and_surface_k("peng") * [1 - 4 / math.pi * 0.4, 1]
    rows = [[0, "100 MPa"], ["1 cm", -100]]
    for load in ({"bending": 100}, {"stress_profile": rows}, {"stress_profile": np.poly1d([-20, 100])}):
        assert deepest_and_surface_k("peng", loads=[load]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("load", "message"),
    [
        ({"stress_profile": [[0, 100], [3, 50]]}, r"load\[1\].stress_profile: .* must span the thickness"),
        ({"residual_stress": [[1, 100], [10, 50]]}, "residual_stress: .* must span"),
        ({"stress_profile": lambda depth: 1 / depth}, "at 0 mm"),
        ({"stress_profile": lambda depth: math.nan}, "gives nan"),
    ],
)
def test_a_bad_profile_is_named(load, message):
    with pytest.raises(cf.InputError, match=message):
        run(loads=[load])


def test_the_pieces_of_the_weld_fits_join():
    depths = np.geomspace(0.001, 0.9, 4000)
    for length in (0.5, 1, 2, 3):
        factors = np.array(toe_magnification(depths, length))
        assert np.abs(np.diff(np.log(factors))).max() < 0.03
        assert (factors[:, -1] == 1).all()


def test_the_maddox_model_magnifies_newman_raju():
    # BS 7910 at L/t = 2: 0.83 (a/t)^(-0.15 L^0.46) at a/t = 0.1, and 0.51 L^0.27 (a/t)^-0.31 at a = 0.15 mm.
    assert deepest_and_surface_k(None, 1, 4, JOINT) / deepest_and_surface_k(None, 1, 4) == pytest.approx(
        [1.3348, 2.2608], rel=1e-3
    )


def test_a_weld_says_what_it_needs():
    with pytest.raises(cf.InputError, match="source = 'handbook'"):
        run(body=JOINT, sif=cf.Sif())
    with pytest.raises(cf.InputError, match="toe_radius"):
        run("peng", body=JOINT)
    with pytest.raises(cf.InputError, match="did you mean 'newman-raju-maddox'"):
        run("newman-raju-madox", body=JOINT)
    with pytest.raises(cf.InputError, match="thickness"):
        run(a=10, body=JOINT)


def limit_factor(body, a, c, cyclic, steady=()):
    section = NetSection(body, 300, [cf.Load(**cyclic)], [cf.Load(**load) for load in steady])
    return section.limit_factor(np.array([a]), np.array([c]))[0, 0]


def test_limit_loads_of_whole_sections():
    assert limit_factor(PLATE, 1e-9, 1e-9, {"tension": 100}) == pytest.approx(3)
    assert limit_factor(PLATE, 1e-9, 1e-9, {"bending": -100}) == pytest.approx(4.5)
    assert limit_factor(PLATE, 1e-9, 1e-9, {"stress_profile": [[0, 100], [10, -100]]}) == pytest.approx(4.5, rel=1e-3)
    assert limit_factor(BAR, 1e-9, 1e-9, {"bending": 100}) == pytest.approx(3 * 16 / (3 * math.pi), rel=1e-3)
    # M/M_p + (N/N_p)² = 1
    assert limit_factor(PLATE, 1e-9, 1e-9, {"bending": 100}, [{"tension": 150}]) == pytest.approx(4.5 * 0.75, rel=1e-3)


def test_the_limit_load_of_a_pinned_edge_crack():
    x = 0.4
    assert limit_factor(PLATE, 4, math.inf, {"tension": 100}) == pytest.approx(3 * (math.hypot(x, 1 - x) - x), rel=1e-3)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"loads": [{"tension": -100}]}, "closed"),
        ({"material": cf.Material(E=7e4, nu=0.3, toughness=10)}, "toughness"),
        ({"material": cf.Material(E=7e4, nu=0.3, yield_stress=101)}, "limit load"),
        ({"a": 9}, "a/t = 0.9"),
        ({"formula": "newman-1973", "loads": [{"bending": 100}]}, "F_G"),
    ],
)
def test_a_single_k_carries_its_warnings(more, message):
    with pytest.warns(UserWarning) as caught:
        run(**more)
    assert any(message in str(warning.message) for warning in caught)
