"""Runs that share a finite-element path must give what each would have given alone."""

from dataclasses import replace

import pytest
from study_cases import CASES

import crackfront as cf
from crackfront.app.running import quiet_run
from crackfront.app.studies.execution import shared_paths
from crackfront.app.studies.keys import with_values

UNITS = {"rate_unit": "m/cycle", "k_unit": "MPa*m^0.5", "R": 0.1}
PARIS = {"law": "paris", "C": 1e-10, "m": 3} | UNITS


def slanted_life(points):
    changes = {"crack.points": points, "fatigue": PARIS, "growth": {"increment": 2, "max_steps": 4}}
    return with_values(cf.read_case(CASES / "edge-crack.toml"), changes)


@pytest.mark.parametrize("points", [[[0, 0], [20, 6]], [[20, 0], [50, 6]]])
def test_a_shared_path_gives_each_run_its_own_life_without_solving(points, monkeypatch):
    base = slanted_life(points)
    first = max(tip.KI for tip in quiet_run(replace(base, growth=None, fatigue=None)).steps[0].tips)
    rows = [{"fatigue.C": 3e-10}, {"load_factor": 0.5, "material.toughness": 0.56 * first}, {"fatigue.R": 0.5}]
    cases = {index: with_values(base, row) for index, row in enumerate(rows)}
    ((path_case, group),) = shared_paths.path_groups(cases)
    path, alone = shared_paths.solve_path(path_case), quiet_run(cases[1])
    monkeypatch.setattr("crackfront.fem.plane.solver.PlateSolver.solve", None)
    fast, broken, gentle = (path.run(cases[index]) for index in group)
    assert (broken.stop, broken.warnings) == ("fracture", alone.warnings)
    for column in ("cycles", "x", "KI"):
        assert broken.table()[column] == pytest.approx(alone.table()[column], rel=1e-3)
    assert gentle.steps[-1].cycles / fast.steps[-1].cycles == pytest.approx(3 * (0.9 / 0.5) ** 3)


def test_a_path_is_shared_only_where_it_is_the_same():
    def shared(base, key, values):
        return bool(
            shared_paths.path_groups({index: with_values(base, {key: value}) for index, value in enumerate(values)})
        )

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
