"""Lives that are integrated as one array must be those that each run gives alone."""

from dataclasses import replace

import numpy as np
import pytest
from study_cases import CASES

import crackfront as cf
from crackfront.app.running import quiet_run
from crackfront.app.studies.execution.vectorised_lives import vectorised_results
from crackfront.app.studies.keys import with_values

UNITS = {"rate_unit": "m/cycle", "k_unit": "MPa*m^0.5", "R": 0.1}
NASGRO = {"law": "nasgro", "C": 1e-10, "n": 3, "p": 0.5, "q": 0.5, "Kc": 45, "alpha": 2, "stress_over_flow": 0.3}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("paris", {}),
        ("paris", {"growth": None}),
        ("paris", {"fatigue": {"law": "forman", "C": 1e-8, "m": 2.7, "Kc": 30, "threshold": 7} | UNITS}),
        ("paris", {"fatigue": NASGRO | {"DK0": 2, "a0": 0.04} | UNITS}),
        ("arcan", {}),
    ],
)
def test_lives_done_together_are_those_done_alone(name, changes):
    base, random = with_values(cf.read_case(CASES / f"{name}.toml"), changes), np.random.default_rng(1)
    cases = []
    for _ in range(30):
        values = {"load_factor": (0.6, 2), "fatigue.R": (-1, 0.6), "material.toughness": (15, 150)}
        values |= {"material.yield_stress": (150, 500), "fatigue.C": (1e-11, 1e-9)}
        values["crack.a"] = (0.7 * base.cracks[0].a, 1.1 * base.cracks[0].a)
        cases.append(with_values(base, {key: random.uniform(*span) for key, span in values.items()}))
    together = dict(vectorised_results(dict(enumerate(cases))))
    assert len(together) >= 12
    for index, result in together.items():
        alone = quiet_run(cases[index], described=False)
        assert (result.stop, result.reason) == (alone.stop, alone.reason)
        assert sorted(text[:30] for text in result.warnings) == sorted(text[:30] for text in alone.warnings)
        expected = cf.Result(steps=(alone.steps[0], alone.steps[-1]), stop="").table()
        for column in expected.keys() - {"step"}:
            assert result.table()[column] == pytest.approx(expected[column], rel=2e-6, nan_ok=True), column


def test_scattered_lives_under_blocks_are_done_one_by_one():
    fatigue = {"law": "paris", "C": 1e-10, "m": 3, "block": [{"cycles": 9, "R": 0}]} | UNITS | {"R": None}
    case = replace(cf.read_case(CASES / "paris.toml"), fatigue=fatigue, growth={"final_a": 10})
    scatter = {"fatigue.C": {"distribution": "uniform", "low": 1e-10, "high": 2e-10}}
    table = cf.Study(case, scatter=scatter, samples=22).run(jobs=1).table()
    products = np.multiply(table["life"], table["fatigue.C"])
    assert products == pytest.approx(quiet_run(case).steps[-1].cycles * 1e-10, rel=1e-3)
