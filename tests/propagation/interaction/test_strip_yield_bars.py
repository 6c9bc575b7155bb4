"""The strip itself, against closed forms and published values."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import crackfront as cf
from crackfront.propagation.interaction.strip_yield import bars as strip_yield_bars
from crackfront.propagation.interaction.strip_yield.bars import WAKE_NODES, Sheet, Strip
from crackfront.propagation.interaction.strip_yield.calibration import steady_growth
from crackfront.propagation.interaction.strip_yield.plate import (
    bar_influence,
    bar_stresses,
    remote_influence,
    strip_end,
)
from crackfront.propagation.laws.equations import closure_constants, opening_ratio

E, YIELD = 206000, 304
SHEET = Sheet(E=E, yield_stress=YIELD)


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
    assert strip_end(10, 0.6 - 1e-9, 50) == pytest.approx(25, rel=1e-3)
    assert strip_end(10, 0.6 + 1e-9, 50) == strip_end(10, 1) == math.inf


@pytest.mark.parametrize(("level", "eta", "constraint"), [(0.1, 0, 1), (0.3, 0, 1), (0.8, 0, 1), (0.6, 0.3, 2.5)])
def test_first_loading_is_dugdales(level, eta, constraint):
    strip, strength = Strip(Sheet(E=E, yield_stress=YIELD, eta=eta, constraint=constraint), 10.0), constraint * YIELD
    strip.load(level * YIELD)
    assert strip.d == pytest.approx(10 / math.cos(math.pi * level / (2 * constraint)))
    assert strip.stress[strip.tip :] == pytest.approx(strength)
    assert not strip.stress[: strip.tip].any()
    expected = (1 - eta**2) * dugdale_opening(10, level * YIELD, strength)
    assert strip.opening[strip.tip - 1] == pytest.approx(expected, rel=5e-3)


def test_first_unloading_is_dugdales_with_twice_the_yield_stress():
    """Rice (1967), for a crack with no wake."""
    strip = Strip(SHEET, 10.0)
    strip.cycle(150, 30)
    last = strip.tip - 1
    assert strip.at_peak[0][last] - strip.opening[last] == pytest.approx(dugdale_opening(10, 120, 2 * YIELD), rel=0.01)
    reversed_to = strip.edges[np.flatnonzero(strip.stress < -0.999 * YIELD)[-1] + 1]
    assert reversed_to - 10 == pytest.approx(10 / math.cos(math.pi * 120 / (4 * YIELD)) - 10, rel=0.15)


def test_small_scale_closure_is_budiansky_and_hutchinsons():
    """Their exact steady state (1978) at R = 0: K_open / K_max = 0.557, and a wake of 0.856 times the tip's opening."""
    c, peak, stiffer = 2000.0, 0.02 * YIELD, 1e4  # Their bars are rigid until they yield.
    strip = steady_growth(Sheet(E=stiffer * E, yield_stress=YIELD, tip_element=1e-4, refine=2), c, peak, 0)
    assert strip.closure_stress("opening") / peak == pytest.approx(0.557, abs=0.001)
    wake = stiffer * strip.lengths[strip.tip - 1]
    assert wake / dugdale_opening(c, peak, YIELD) == pytest.approx(0.856, abs=0.001)


@pytest.mark.parametrize("constraint", [1, 2, 3])
@pytest.mark.parametrize(("level", "within"), [(0.2, 0.05), (0.4, 0.07), (0.6, 0.11)])
def test_opening_stress_beside_newmans_fit(level, within, constraint):
    """The fit is to a coarser model, with another definition of opening, so it is a neighbour and not the answer."""
    sheet, ratios = Sheet(E=E, yield_stress=YIELD, constraint=constraint), np.array([-1, -0.5, 0, 0.3, 0.5, 0.7])
    strips = [steady_growth(sheet, 100.0, level * YIELD, R) for R in ratios]
    opening, consuming = (
        np.array([strip.closure_stress(name) for strip in strips]) / (level * YIELD)
        for name in ("opening", "consuming")
    )
    assert opening == pytest.approx(opening_ratio(ratios, *closure_constants(constraint, level)), abs=within)
    assert (np.diff(opening) > 0).all()
    assert (ratios < opening).all() and (opening < consuming).all() and (consuming < 1).all()


def test_one_long_step_is_the_same_as_many_short_ones_and_the_wake_stays_small():
    strip = steady_growth(SHEET, 10.0, 90, 0.2)
    for c in np.geomspace(10, 40, 300)[1:]:
        strip.cycle(90, 18, c)
    assert strip.closure_stress("opening") == pytest.approx(
        steady_growth(SHEET, 40.0, 90, 0.2).closure_stress("opening"), rel=2e-3
    )
    assert len(strip.x) == len(Strip(SHEET, 1.0).x)
    assert len(strip.stretch.nodes) < WAKE_NODES + 2 * len(strip.x)


def test_bisection_lays_the_same_wake_where_the_joint_solution_fails(monkeypatch):
    expected = steady_growth(SHEET, 20.0, 90, 0).closure_stress("consuming")

    def fails_when_tied(*arguments):
        return bar_stresses(*arguments[:-1], arguments[-1] if arguments[-1] > 1000 else 0)

    monkeypatch.setattr(strip_yield_bars, "bar_stresses", fails_when_tied)
    assert steady_growth(SHEET, 20.0, 90, 0).closure_stress("consuming") == pytest.approx(expected, rel=1e-4)


def test_contact_solution_satisfies_its_conditions_from_any_guess():
    random = np.random.default_rng(5)
    for _ in range(50):
        root = random.normal(size=(12, 12))
        compliance, gap = root @ root.T + 0.01 * np.eye(12), 5 * random.normal(size=12)
        stress, _ = bar_stresses(compliance, gap, -np.ones(12), np.ones(12), random.integers(-1, 2, 12), 5000)
        assert stress == pytest.approx(np.clip(stress + gap - compliance @ stress, -1, 1), abs=1e-7)


def test_contact_that_cannot_be_solved_is_an_error():
    ones = np.ones(2)
    with pytest.raises(cf.AnalysisError, match="did not converge"):
        bar_stresses(np.eye(2), 5 * ones, -ones, ones, np.zeros(2, int), pivots=1)
    with pytest.raises(cf.AnalysisError, match="did not converge"):
        bar_stresses(np.eye(2), np.nan * ones, -ones, ones, np.zeros(2, int), pivots=100)
