"""Samples and percentiles, against SciPy's distributions and the closed-form Paris life."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from study_cases import exact_k, exact_life, wide_plate

import crackfront as cf
from crackfront.app.studies import run_warnings
from crackfront.app.studies.keys import with_values


@pytest.mark.parametrize(
    ("table", "reference"),
    [
        ({"distribution": "normal", "mean": 5, "std": 0.5}, stats.norm(5, 0.5)),
        ({"distribution": "lognormal", "median": 5, "sigma": 0.3}, stats.lognorm(0.3, scale=5)),
        ({"distribution": "uniform", "low": 2, "high": 7}, stats.uniform(2, 5)),
        ({"distribution": "weibull", "shape": 4, "scale": 5}, stats.weibull_min(4, scale=5)),
        ({"distribution": "gamma", "a": 3, "scale": 2}, stats.gamma(3, scale=2)),
        (stats.beta(2, 5), stats.beta(2, 5)),
    ],
)
def test_a_latin_hypercube_has_one_sample_in_each_slice(table, reference):
    study = cf.Study(wide_plate(), scatter={"crack.a": table, "fatigue.m": table}, samples=400, seed=7)
    drawn = pd.DataFrame(study.parameters())
    for key in drawn:
        assert sorted((400 * reference.cdf(drawn[key])).astype(int)) == list(range(400))
    assert abs(drawn.corr().iloc[0, 1]) < 0.15
    assert study.parameters() == replace(study).parameters() != replace(study, seed=8).parameters()


def test_lognormal_constants_and_loads_give_a_lognormal_life():
    scatter = {"fatigue.C": stats.lognorm(0.3, scale=1e-11), "load_factor": stats.lognorm(0.05)}
    result = cf.Study(wide_plate(), vary={"crack.a": [2, 5]}, scatter=scatter, samples=600).run(jobs=1)
    table, found = result.table(), result.percentiles(at=[0.01, 10, 50, 90])
    stresses = 100 * np.array(table["load_factor"])
    assert table["life"] == pytest.approx(list(map(exact_life, table["crack.a"], stresses, table["fatigue.C"])), 1e-6)
    assert found["crack.a"] == [2, 5]
    assert found["p0.01"] == [None, None]
    for level in (10, 50, 90):
        factor = stats.lognorm(math.hypot(0.3, 3 * 0.05)).ppf(level / 100)
        assert found[f"p{level}"] == pytest.approx([exact_life(2) * factor, exact_life(5) * factor], 0.03)


def test_an_arrested_crack_lives_for_ever_and_failed_samples_are_reported():
    case = with_values(wide_plate(), {"fatigue.threshold": exact_k(3)})
    with pytest.warns(UserWarning, match="10 of 100 runs failed.*biased"):
        result = cf.Study(case, scatter={"crack.a": stats.uniform(-1, 10)}, samples=100).run(jobs=1)
    assert result.table()["life"].count(math.inf) == 30
    found = result.percentiles(at=[50, 70])
    assert found == {"runs": [90], "p50": [pytest.approx(exact_life(4.5), 0.02)], "p70": [math.inf]}
    assert json.loads(result.to_json())["percentiles"]["p95"] == ["inf"]


def test_lives_that_were_cut_short_are_called_lower_bounds():
    case = wide_plate(growth={"max_steps": 3})
    with pytest.warns(UserWarning, match="lower bounds"):
        cf.Study(case, scatter={"crack.a": stats.uniform(2, 3)}, samples=3).run(jobs=1)


def test_the_warnings_of_lives_cut_short_come_in_one_order(monkeypatch):
    stops = ["f", "b", "e", "a", "d", "c"]
    lives = [{"stop": stop, "steps": [{"cycles": 1.0}]} for stop in stops]
    monkeypatch.setattr(run_warnings, "stored_results", iter)
    assert [warning.split("'")[1] for warning in run_warnings.cut_short_warnings(lives)] == sorted(stops)
