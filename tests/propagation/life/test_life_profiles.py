"""Lives through bands of residual stress, against a weight function and a plain sum."""

import math

import numpy as np
import pytest
from plates import STEEL, box, root, run, stressed, wide
from pytest import approx
from scipy.integrate import solve_ivp

import crackfront as cf

PARIS = {"law": "paris", "C": 1e-11, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
LOADS = [{"R": 0}, {"history": [0, 1]}]
SIZES = np.linspace(10, 13, 3001)
STRESS = 50


def bands(start, width, peak):
    """On either side of a centre crack."""
    right = np.array([[start, 0], [start + width / 2, peak], [start + width, 0], [2000, 0]])
    return np.r_[right[::-1] * [-1, 1], right]


def k_max(rows):
    """At the SIZES, by the weight function of a crack in an infinite plate."""
    sines = np.sin((np.arange(3000) + 0.5) / 3000 * np.pi / 2)
    return np.array([(STRESS + np.interp(a * sines, *rows.T).mean()) * root(a) for a in SIZES])


def cycles(K):
    """Only the part of a cycle above K = 0 counts."""
    return np.trapezoid(1e8 / np.minimum(K, STRESS * np.sqrt(np.pi * SIZES / 1000)) ** 3, SIZES)


def centre_crack(profile, increment=None, fatigue=None):
    loads = [*stressed(box(-2000, -2000, 2000, 2000), yy=STRESS), profile]
    fatigue = fatigue and cf.Fatigue(**PARIS, **fatigue)
    return run(wide([[-10, 10]], loads=loads, growth=cf.Growth(final_a=13, increment=increment), fatigue=fatigue))


@pytest.mark.parametrize(("increment", "fatigue"), [(None, LOADS[0]), (3, LOADS[1])])
def test_a_band_slows_the_crack(increment, fatigue):
    rows = bands(11, 0.3, -200)
    result = centre_crack(cf.Load(residual_stress=rows), increment, fatigue)
    assert result.steps[-1].cycles == approx(cycles(k_max(rows)), rel=5e-3)
    assert not result.warnings


@pytest.mark.parametrize(("increment", "fatigue"), [(None, None), (3, LOADS[0])])
def test_an_arrest_inside_a_thin_band_is_found(increment, fatigue):
    rows = bands(11.2, 0.05, -2000)
    load = cf.Load(residual_stress=rows if increment else lambda x, y: (0, np.interp(x, *rows.T), 0))
    result = centre_crack(load, increment, fatigue)
    assert result.stop == "arrest"
    assert result.steps[-1].a == approx(SIZES[(k_max(rows) < 0).argmax()], abs=0.005)


def test_a_fixed_increment_that_passes_an_arrest_says_so():
    result = centre_crack(cf.Load(residual_stress=bands(11.2, 0.05, -2000)), 3)
    assert any("would close the crack" in warning for warning in result.warnings)


def test_thousands_of_rows_that_dont_bend_k_cost_no_steps():
    x = np.linspace(-50, 50, 10_000)
    rows = np.c_[x, -20 * np.cos(x / 8)]
    result = centre_crack(cf.Load(residual_stress=rows), fatigue=LOADS[0])
    assert result.steps[-1].cycles == approx(cycles(k_max(rows)), rel=3e-3)
    assert len(result.steps) < 10


@pytest.mark.parametrize("fatigue", LOADS)
def test_a_surface_crack_feels_a_band_thinner_than_its_steps(fatigue):
    rows = [[0, 0], [1.5, 0], [1.503, -1500], [1.506, 0], [10, 0]]
    case = cf.Case(
        material=STEEL,
        body=cf.SurfaceCrackPlate(width=200, length=400, thickness=10),
        cracks=[cf.Crack(a=1.4, c=2)],
        loads=[cf.Load(tension=200), cf.Load(residual_stress=rows)],
        sif=cf.Sif(source="handbook"),
        growth=cf.Growth(final_a=1.6),
        fatigue=cf.Fatigue(**PARIS, **fatigue),
    )
    formula = cf.formula("newman-raju")

    def slopes(a, y):
        deepest, surface = formula(case, a, y[0])
        return [(surface / deepest) ** 3, 1e8 / deepest**3]

    c, count = solve_ivp(slopes, (1.4, 1.6), [2, 0], max_step=1e-3, rtol=1e-6).y[:, -1]
    last = run(case).steps[-1]
    assert (last.c, last.cycles) == approx((c, count), rel=2e-3)


def test_a_dip_between_close_rows_of_a_k_table_counts():
    a = np.array([5, 11, 11.001, 11.002, 11.003, 20])
    table = {"a": a, "KI": np.array([1, 1, 0.1, 0.1, 1, 1]) * STRESS * np.sqrt(np.pi * a / 1000)}
    lives = [
        run(
            wide(
                [[-10, 10]],
                yy=STRESS,
                sif=cf.Sif(source="table", table=table),
                growth=cf.Growth(final_a=13),
                fatigue=cf.Fatigue(**PARIS, **fatigue),
            )
        )
        .steps[-1]
        .cycles
        for fatigue in LOADS
    ]
    plain = 2e8 / (STRESS * math.sqrt(math.pi / 1000)) ** 3 * (10**-0.5 - 13**-0.5)
    per_micrometre_of_dip = 1e5 / (0.1 * STRESS * root(11)) ** 3
    assert plain + per_micrometre_of_dip < lives[0] < plain + 3 * per_micrometre_of_dip
    assert lives[1] == approx(lives[0], rel=5e-3)
