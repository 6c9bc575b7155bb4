"""Runs that share their K must give what each would have given alone."""

from dataclasses import replace

import numpy as np
import pytest
from study_cases import CASES

import crackfront as cf
from crackfront.app.running import quiet_run
from crackfront.app.studies.execution import many_lives, reuse
from crackfront.app.studies.keys import with_values

UNITS = {"rate_unit": "m/cycle", "k_unit": "MPa*m^0.5", "R": 0.1}
PARIS = {"law": "paris", "C": 1e-10, "m": 3} | UNITS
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
    together = dict(many_lives.results(cases))
    assert len(together) >= 12
    for index, result in together.items():
        alone = quiet_run(cases[index], described=False)
        assert (result.stop, result.reason) == (alone.stop, alone.reason)
        assert sorted(text[:30] for text in result.warnings) == sorted(text[:30] for text in alone.warnings)
        expected = cf.Result(steps=(alone.steps[0], alone.steps[-1]), stop="").table()
        for column in expected.keys() - {"step"}:
            assert result.table()[column] == pytest.approx(expected[column], rel=2e-6, nan_ok=True), column


def slanted_life(points):
    changes = {"crack.points": points, "fatigue": PARIS, "growth": {"increment": 2, "max_steps": 4}}
    return with_values(cf.read_case(CASES / "edge-crack.toml"), changes)


@pytest.mark.parametrize("points", [[[0, 0], [20, 6]], [[20, 0], [50, 6]]])
def test_a_shared_path_gives_each_run_its_own_life_without_solving(points, monkeypatch):
    base = slanted_life(points)
    first = max(tip.KI for tip in quiet_run(replace(base, growth=None, fatigue=None)).steps[0].tips)
    rows = [{"fatigue.C": 3e-10}, {"load_factor": 0.5, "material.toughness": 0.56 * first}, {"fatigue.R": 0.5}]
    cases = {index: with_values(base, row) for index, row in enumerate(rows)}
    ((pathfinder, group),) = reuse.sisterhoods(cases)
    path, alone = reuse.solve_path(pathfinder), quiet_run(cases[1])
    monkeypatch.setattr("crackfront.fem.plane.solver.PlateSolver.solve", None)
    fast, broken, gentle = (path.follow(cases[index]) for index in group)
    assert (broken.stop, broken.warnings) == ("fracture", alone.warnings)
    for column in ("cycles", "x", "KI"):
        assert broken.table()[column] == pytest.approx(alone.table()[column], rel=1e-3)
    assert gentle.steps[-1].cycles / fast.steps[-1].cycles == pytest.approx(3 * (0.9 / 0.5) ** 3)


def test_a_path_is_shared_only_where_it_is_the_same():
    def shared(base, key, values):
        return bool(reuse.sisterhoods({index: with_values(base, {key: value}) for index, value in enumerate(values)}))

    one_tip, two_tips = slanted_life([[0, 0], [20, 6]]), slanted_life([[20, 0], [50, 6]])
    assert shared(one_tip, "fatigue.m", [2, 3, 4])
    assert not shared(two_tips, "fatigue.m", [2, 3, 4])
    assert not shared(with_values(two_tips, {"fatigue.threshold": 3}), "load_factor", [1, 2, 3])
    assert not shared(one_tip, "material.nu", [0.2, 0.3, 0.4])
    assert not shared(one_tip, "crack.points[2][1]", [20, 21, 22])
    pressed = replace(one_tip, loads=(*one_tip.loads, cf.Load(crack_pressure=5)))
    assert not shared(pressed, "load[3].crack_pressure", [1, 2, 3])
    assert not shared(with_values(pressed, {"load[3].steady": True}), "load_factor", [1, 2, 3])


def test_a_study_of_the_load_level_scales_one_solution():
    case = with_values(slanted_life([[0, 0], [20, 6]]), {"growth.max_steps": 2, "growth.increment": 1})
    table = cf.Study(case, vary={"load_factor": [1, 2, 0.3]}).run(jobs=1).table()
    assert table["final_y"] == table["final_y"][:1] * 3
    assert table["life"] == pytest.approx([table["life"][0] / factor**3 for factor in (1, 2, 0.3)], rel=1e-7)


def test_scattered_lives_under_blocks_are_done_one_by_one():
    fatigue = {"law": "paris", "C": 1e-10, "m": 3, "block": [{"cycles": 9, "R": 0}]} | UNITS | {"R": None}
    case = replace(cf.read_case(CASES / "paris.toml"), fatigue=fatigue, growth={"final_a": 10})
    scatter = {"fatigue.C": {"distribution": "uniform", "low": 1e-10, "high": 2e-10}}
    table = cf.Study(case, scatter=scatter, samples=22).run(jobs=1).table()
    products = np.multiply(table["life"], table["fatigue.C"])
    assert products == pytest.approx(quiet_run(case).steps[-1].cycles * 1e-10, rel=1e-3)
