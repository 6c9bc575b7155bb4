"""The bar elements themselves, against closed forms and published values."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import crackfront as cf
from crackfront.propagation.interaction.strip_yield import bars as strip_yield_bars
from crackfront.propagation.interaction.strip_yield.bars import WAKE_NODES, BarElements
from crackfront.propagation.interaction.strip_yield.calibration import steady_growth
from crackfront.propagation.interaction.strip_yield.contact import solve_contact
from crackfront.propagation.interaction.strip_yield.influence import bar_influence, plastic_zone_end, remote_influence
from crackfront.propagation.interaction.strip_yield.parameters import StripYieldParameters
from crackfront.propagation.laws.equations import closure_constants, opening_ratio

E, YIELD = 206000, 304
STEEL = StripYieldParameters(E=E, yield_stress=YIELD)


def dugdale_opening(c, stress, strength):
    """Of one face at the tip, in plane stress."""
    return 4 * strength * c / (math.pi * E) * math.log(1 / math.cos(math.pi * stress / (2 * strength)))


@pytest.mark.parametrize(
    ("x", "edges", "value"),
    [(0.3, (0.5, 0.7), 0.3119338098), (0.6, (0.5, 0.7), 0.5164981881), (0.85, (0.8, 1), 0.3125592199)],
)
def test_influence_check_values(x, edges, value):
    assert bar_influence(np.array([x]), np.array(edges), 1.0).item() == pytest.approx(value, abs=1e-10)


def test_influence_is_the_integral_of_the_point_force_solution():
    d, x = 3.0, 1.1

    def pair_of_forces(b):
        one, other = math.sqrt(d * d - x * x), math.sqrt(d * d - b * b)
        return 2 / math.pi * math.log((one + other) / abs(one - other))

    expected = quad(pair_of_forces, 0.4, 2.5, points=[x])[0]
    assert bar_influence(np.array([x]), np.array([0.4, 2.5]), d).item() == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("width", [math.inf, 5.0])
def test_pressure_on_the_whole_crack_opens_it_as_remote_tension_does(width):
    x = np.array([0.1, 0.9, 1.9])
    assert bar_influence(x, np.array([0, 2.0]), 2.0, width)[:, 0] == pytest.approx(remote_influence(x, 2.0, width))


def test_the_zone_fills_the_ligament_at_net_section_yield():
    assert plastic_zone_end(10, 0.6 - 1e-9, 50) == pytest.approx(25, rel=1e-3)
    assert plastic_zone_end(10, 0.6 + 1e-9, 50) == plastic_zone_end(10, 1) == math.inf


@pytest.mark.parametrize(("level", "eta", "constraint"), [(0.1, 0, 1), (0.3, 0, 1), (0.8, 0, 1), (0.6, 0.3, 2.5)])
def test_first_loading_is_dugdales(level, eta, constraint):
    bars, strength = (
        BarElements(StripYieldParameters(E=E, yield_stress=YIELD, eta=eta, constraint=constraint), 10.0),
        constraint * YIELD,
    )
    bars.load(level * YIELD)
    assert bars.d == pytest.approx(10 / math.cos(math.pi * level / (2 * constraint)))
    assert bars.stress[bars.tip :] == pytest.approx(strength)
    assert not bars.stress[: bars.tip].any()
    expected = (1 - eta**2) * dugdale_opening(10, level * YIELD, strength)
    assert bars.opening[bars.tip - 1] == pytest.approx(expected, rel=5e-3)


def test_first_unloading_is_dugdales_with_twice_the_yield_stress():
    """Rice (1967), for a crack with no wake."""
    bars = BarElements(STEEL, 10.0)
    bars.cycle(150, 30)
    last = bars.tip - 1
    assert bars.at_peak.opening[last] - bars.opening[last] == pytest.approx(
        dugdale_opening(10, 120, 2 * YIELD), rel=0.01
    )
    reversed_to = bars.edges[np.flatnonzero(bars.stress < -0.999 * YIELD)[-1] + 1]
    assert reversed_to - 10 == pytest.approx(10 / math.cos(math.pi * 120 / (4 * YIELD)) - 10, rel=0.15)


def test_small_scale_closure_is_budiansky_and_hutchinsons():
    """Their exact steady state (1978) at R = 0: K_open / K_max = 0.557, and a wake of 0.856 times the tip's opening."""
    c, peak, stiffer = 2000.0, 0.02 * YIELD, 1e4  # Their bars are rigid until they yield.
    bars = steady_growth(
        StripYieldParameters(E=stiffer * E, yield_stress=YIELD, tip_element=1e-4, refine=2), c, peak, 0
    )
    assert bars.closure_stress("opening") / peak == pytest.approx(0.557, abs=0.001)
    wake = stiffer * bars.lengths[bars.tip - 1]
    assert wake / dugdale_opening(c, peak, YIELD) == pytest.approx(0.856, abs=0.001)


@pytest.mark.parametrize("constraint", [1, 2, 3])
@pytest.mark.parametrize(("level", "within"), [(0.2, 0.05), (0.4, 0.07), (0.6, 0.11)])
def test_opening_stress_beside_newmans_fit(level, within, constraint):
    """The fit is to a coarser model, with another definition of opening, so it is a neighbour and not the answer."""
    parameters, ratios = (
        StripYieldParameters(E=E, yield_stress=YIELD, constraint=constraint),
        np.array([-1, -0.5, 0, 0.3, 0.5, 0.7]),
    )
    cracks = [steady_growth(parameters, 100.0, level * YIELD, R) for R in ratios]
    opening, consuming = (
        np.array([bars.closure_stress(name) for bars in cracks]) / (level * YIELD) for name in ("opening", "consuming")
    )
    assert opening == pytest.approx(opening_ratio(ratios, *closure_constants(constraint, level)), abs=within)
    assert (np.diff(opening) > 0).all()
    assert (ratios < opening).all() and (opening < consuming).all() and (consuming < 1).all()


def test_one_long_step_is_the_same_as_many_short_ones_and_the_wake_stays_small():
    bars = steady_growth(STEEL, 10.0, 90, 0.2)
    for c in np.geomspace(10, 40, 300)[1:]:
        bars.cycle(90, 18, c)
    assert bars.closure_stress("opening") == pytest.approx(
        steady_growth(STEEL, 40.0, 90, 0.2).closure_stress("opening"), rel=2e-3
    )
    assert len(bars.x) == len(BarElements(STEEL, 1.0).x)
    assert len(bars.residual_stretch.nodes) < WAKE_NODES + 2 * len(bars.x)


def test_bisection_lays_the_same_wake_where_the_joint_solution_fails(monkeypatch):
    expected = steady_growth(STEEL, 20.0, 90, 0).closure_stress("consuming")

    def fails_when_coupled(*arguments):
        return solve_contact(*arguments[:-1], arguments[-1] if arguments[-1] > 1000 else 0)

    monkeypatch.setattr(strip_yield_bars, "solve_contact", fails_when_coupled)
    assert steady_growth(STEEL, 20.0, 90, 0).closure_stress("consuming") == pytest.approx(expected, rel=1e-4)


def test_contact_solution_satisfies_its_conditions_from_any_guess():
    random = np.random.default_rng(5)
    for _ in range(50):
        root = random.normal(size=(12, 12))
        compliance, gap = root @ root.T + 0.01 * np.eye(12), 5 * random.normal(size=12)
        stress, _ = solve_contact(compliance, gap, -np.ones(12), np.ones(12), random.integers(-1, 2, 12), 5000)
        assert stress == pytest.approx(np.clip(stress + gap - compliance @ stress, -1, 1), abs=1e-7)


def test_contact_that_cannot_be_solved_is_an_error():
    ones = np.ones(2)
    with pytest.raises(cf.AnalysisError, match="did not converge"):
        solve_contact(np.eye(2), 5 * ones, -ones, ones, np.zeros(2, int), max_pivots=1)
    with pytest.raises(cf.AnalysisError, match="did not converge"):
        solve_contact(np.eye(2), np.nan * ones, -ones, ones, np.zeros(2, int), max_pivots=100)
