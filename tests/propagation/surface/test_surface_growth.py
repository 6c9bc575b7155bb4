"""Growth of surface cracks: against an independent integration, geometry, and direct finite-element solves."""

import math
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import crackfront as cf
from crackfront.app.output.plots import surface as plots_surface
from crackfront.app.running import quiet_run
from crackfront.fem.sif.front import FRONT_POSITIONS
from crackfront.handbook.round_bar import forman_shivakumar
from crackfront.handbook.surface_factors import newman_raju
from crackfront.propagation.sources import surface_fem

LIFE = cf.read_case(Path(__file__).parents[2] / "cases" / "surface-life.toml")
BAR = cf.RoundBar(diameter=10, length=50)


def last(case=LIFE, **changes):
    return quiet_run(replace(case, **changes)).steps[-1]


def fatigue(**changes):
    return replace(LIFE.fatigue, **changes)


def test_the_life_that_easigrow_gives():
    result = quiet_run(LIFE)
    assert (result.stop, result.warnings, result.steps[-1].a) == ("final-size", [], 8)
    assert (result.steps[-1].cycles, result.steps[-1].c) == pytest.approx((47267, 10.868), rel=1e-4)


def test_separate_constants_under_tension_and_bending_from_a_narrow_crack():
    def slopes(a, y):
        tension, bending = newman_raju(a, y[0], 10, 100, np.array([90, 0]))
        deepest, surface = 0.8 * (80 * tension + 60 * bending) * math.sqrt(math.pi * a / 1000)
        return np.array([5e-8 * surface**3.2, 1]) / (1e-7 * deepest**3)

    expected = solve_ivp(slopes, (1, 7), [0.6, 0], rtol=1e-9).y[:, -1]
    step = last(
        cracks=[{"a": 1, "c": 0.6}],
        loads=[{"tension": 80}, {"bending": 60}],
        growth={"final_a": 7},
        fatigue=fatigue(C=None, m=None, C_A=1e-10, m_A=3, C_B=5e-11, m_B=3.2),
    )
    assert (step.c, step.cycles) == pytest.approx(expected, rel=2e-4)


def test_a_history_and_a_steady_stress_give_the_same_cycles():
    forman = fatigue(law="forman", C=1e-8, Kc=70)
    expected = last(fatigue=forman).cycles
    assert last(fatigue=replace(forman, R=None, history=[0.2, 1])).cycles == pytest.approx(expected, rel=1e-3)
    loads = [{"tension": 120}, {"residual_stress": [[0, 30], [10, 30]]}]
    assert last(loads=loads, fatigue=replace(forman, R=0)).cycles == pytest.approx(expected, rel=1e-6)


def test_an_overload_retards():
    delayed = fatigue(overloads=[{"at_a": 2, "ratio": 1.8}], interaction={"model": "wheeler", "p": 1.5})
    assert last(material=replace(LIFE.material, yield_stress=400), fatigue=delayed).cycles > 1.05 * 47267


def test_strip_yield_calibrated_at_the_same_ratio_gives_the_plain_life():
    closure = fatigue(interaction={"model": "strip-yield", "constants": "nominal", "test_R": 0.2})
    short = {"growth": {"final_a": 2}, "material": replace(LIFE.material, yield_stress=500)}
    assert last(fatigue=closure, **short).cycles == pytest.approx(last(**short).cycles, rel=0.15)


def test_growth_stops_at_the_formulas_range_unless_a_final_size_asks_for_more():
    result = quiet_run(replace(LIFE, growth=None))
    assert (result.stop, result.steps[-1].a) == ("out-of-range", pytest.approx(8))
    result = quiet_run(replace(LIFE, growth={"final_a": 12}))
    assert (result.stop, result.steps[-1].a) == ("boundary", pytest.approx(10))
    assert "broke through" in result.reason
    assert "a/t" in result.warnings[0]
    result = quiet_run(replace(LIFE, body=replace(LIFE.body, width=16)))
    assert (result.stop, result.steps[-1].c) == ("boundary", pytest.approx(8))


def test_fracture_by_toughness_and_by_collapse():
    step = last(material=replace(LIFE.material, toughness=15))
    assert max(step.front[0].KI, step.front[-1].KI) == pytest.approx(15, rel=1e-5)
    result = quiet_run(replace(LIFE, material=replace(LIFE.material, yield_stress=165)))
    step = result.steps[-1]
    assert "limit load" in result.reason
    # The net section's mean stress, which the crack's eccentricity raises a little.
    assert 0.96 * 165 < 150 / (1 - math.pi * step.a * step.c / 2 / 1000) < 165


def test_without_fatigue_points_advance_with_their_energy_release_rates():
    result = quiet_run(replace(LIFE, fatigue=None, growth={"increment": 0.001, "max_steps": 1}))
    before, after = result.steps
    ratio = (before.front[0].KI / before.front[-1].KI) ** 2
    assert (result.stop, after.cycles, after.a) == ("max-steps", None, pytest.approx(1.001))
    assert (after.c - before.c) / 0.001 == pytest.approx(ratio, rel=2e-3)
    assert quiet_run(replace(LIFE, fatigue=None, loads=[{"tension": -1}])).stop == "arrest"


def test_a_users_function_with_constant_k():
    step = last(sif=cf.Sif(source=lambda a, c: (10, 5)))
    assert (step.cycles, step.c) == pytest.approx((7 / (1e-7 * 8**3), 5 + 7 / 8))
    with pytest.raises(cf.InputError, match="deepest point and the surface"):
        last(sif=cf.Sif(source=lambda a, c: 10))


def test_a_bar_by_its_formula():
    a = np.linspace(1, 5, 4001)
    delta_K = 0.8 * 150 * forman_shivakumar(a, 10)[0] * np.sqrt(np.pi * a / 1000)
    result = quiet_run(replace(LIFE, body=BAR, cracks=[{"a": 1, "c": 1.1}], sif={"source": "handbook"}, growth=None))
    assert result.stop == "out-of-range"
    assert ["below finite elements" in warning for warning in result.warnings] == [True]
    assert result.steps[-1].cycles == pytest.approx(np.trapezoid(1 / (1e-7 * delta_K**3), a), rel=1e-5)


def test_an_arc_with_even_k_stays_a_circle_or_a_line():
    even = {"body": BAR, "sif": cf.Sif(source=lambda a, c: (10, 10)), "growth": {"final_a": 7}}
    assert last(cracks=[{"a": 1, "c": 1}], **even).c == pytest.approx(7)
    assert last(cracks=[{"a": 1, "c": math.inf}], **even).c == math.inf


def test_an_arc_goes_through_the_advanced_points():
    source = cf.Sif(source=lambda a, c: (10, 5))
    step = last(body=BAR, cracks=[{"a": 2, "c": 4}], sif=source, growth={"final_a": 2.001})
    x, y = BAR.front_points(2, 4, 0.1) + 0.001 / 8 * BAR.front_normals(2, 4, 0.1)
    assert (x / step.c) ** 2 + (y / step.a) ** 2 == pytest.approx(1, abs=1e-6)


def test_a_straight_front_whose_ends_lead_keeps_their_pace_and_says_so():
    source = cf.Sif(source=lambda a, c: (5, 10))
    result = quiet_run(replace(LIFE, body=BAR, cracks=[{"a": 1, "c": math.inf}], sif=source))
    assert (result.steps[-1].c, result.steps[-1].cycles) == (math.inf, pytest.approx(7 / (1e-7 * 8**3)))
    assert "straight front" in result.warnings[0]


@pytest.fixture
def known_solver(monkeypatch):
    """In place of the mesh, a closed form well away from the interpolant's own first guess."""

    def unit(a, c):
        wave = 1 + 0.1 * math.sin(a / 2) * (1 + FRONT_POSITIONS) + 0.1 * a / c * FRONT_POSITIONS
        return np.array(newman_raju(a, c, 10, 100, 90 * FRONT_POSITIONS)) * math.sqrt(math.pi * a / 1000) * wave

    solver = SimpleNamespace(unit=unit, scatter=0.0)
    random = np.random.default_rng(1)
    monkeypatch.setattr(
        surface_fem, "unit_k", lambda nu, body, sif, a, c: (unit(a, c) * random.normal(1, solver.scatter), {})
    )
    return solver


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"growth": {"final_a": 8, "increment": 4}},
        {"loads": [{"bending": 3}], "growth": {"final_a": 5}, "fatigue": fatigue(R=None, history=[10, 100, 30, 60])},
    ],
)
def test_the_interpolated_life_is_the_exact_one(known_solver, changes):
    case = replace(LIFE, **changes)
    stresses = np.array([case.loads[0].tension or 0, case.loads[0].bending or 0])
    exact = last(case, sif=cf.Sif(source=lambda a, c: (stresses @ known_solver.unit(a, c))[[-1, 0]]))
    result = quiet_run(replace(case, sif=cf.Sif()))
    assert (result.steps[-1].cycles, result.steps[-1].c) == pytest.approx((exact.cycles, exact.c), rel=0.005)
    assert result.details["interpolation"]["solves"] <= 20
    assert not result.warnings


def test_an_interpolation_that_fails_its_tests_warns(known_solver):
    known_solver.scatter = 0.03
    assert "solves" in quiet_run(replace(LIFE, sif=cf.Sif())).warnings[0]


def test_a_failed_solve_keeps_the_first_step(known_solver, monkeypatch):
    def fails_later(nu, body, sif, a, c):
        if a > 2:
            raise cf.AnalysisError("no mesh")
        return known_solver.unit(a, c), {}

    monkeypatch.setattr(surface_fem, "unit_k", fails_later)
    with pytest.raises(cf.AnalysisError, match="no mesh") as caught:
        quiet_run(replace(LIFE, sif=cf.Sif()))
    assert [step.a for step in caught.value.result.steps] == [1]


def test_a_bar_grows_on_the_mesh_to_the_end_of_its_range():
    case = replace(LIFE, body=BAR, cracks=[{"a": 6.5, "c": math.inf}], sif=cf.Sif(), growth=None)
    result = quiet_run(case)
    assert (result.stop, result.steps[-1].a) == ("out-of-range", pytest.approx(8))
    step = result.steps[len(result.steps) // 2]
    direct = last(case, cracks=[{"a": step.a, "c": step.c}], fatigue=None)
    assert [point.KI for point in step.front] == pytest.approx([point.KI for point in direct.front], rel=0.005)
    assert set(plots_surface.figures(result)) == {"fronts", "k-along-front", "aspect-ratio"}


def test_the_fronts_are_drawn_where_the_crack_is():
    lines = plots_surface.figures(quiet_run(LIFE))["fronts"].axes[0].lines
    assert np.abs(lines[0].get_xydata()).max(axis=0) == pytest.approx([5, 1])
    assert np.abs(lines[-1].get_xydata()).max(axis=0) == pytest.approx([10.868, 8], rel=1e-3)
