"""What a study must report: its runs' warnings, keys with no effect, and which tip its table is about."""

import json
import math
from dataclasses import replace

import pytest
from scipy import stats
from study_cases import CASES, exact_k, exact_life, wide_plate

import crackfront as cf
from crackfront.app.cli import main
from crackfront.app.running import quiet_run
from crackfront.app.studies.execution import shared_paths
from crackfront.app.studies.execution.task import Task
from crackfront.app.studies.keys import with_values
from crackfront.app.studies.result import StudyResult

SIZES = [4, 10, 20, 45]
K_TABLE = {"source": "table", "table": {"a": SIZES, "KI": [exact_k(a) for a in SIZES]}}
SCATTER = {"load_factor": stats.uniform(1, 1), "fatigue.C": stats.uniform(1e-11, 1e-11)}


@pytest.mark.parametrize(
    ("case", "keys"),
    [
        (wide_plate(sif=K_TABLE), {"vary": {"load_factor": [1, 2]}}),
        (wide_plate(sif=K_TABLE), {"vary": {"load_factor": [2]}}),
        (wide_plate(sif=K_TABLE), {"scatter": SCATTER, "samples": 3}),
        (wide_plate(sif={"source": exact_k}), {"vary": {"load[1].tension": ["50 MPa", "60 MPa"]}}),
        (lambda stress: wide_plate(sif=K_TABLE, load=[{"tension": stress}]), {"vary": {"stress": [50, 60]}}),
    ],
)
def test_a_load_that_k_does_not_follow_is_warned_of(case, keys):
    with pytest.warns(UserWarning, match="no effect"):
        result = cf.Study(case, **keys).run(jobs=1)
    assert result.warnings[0].startswith("The load has no effect")
    assert StudyResult.from_dict(json.loads(result.to_json())).warnings == result.warnings


def test_a_k_that_follows_the_load_scales_as_paris_says_with_no_warning():
    def own(stress):
        return wide_plate(sif={"source": lambda a: exact_k(a, stress)}, load=[{"tension": stress}])

    factors = wide_plate(sif={"source": "table", "table": {"a": SIZES, "factor": [1] * 4}})
    for study in (cf.Study(factors, vary={"load_factor": [1, 2]}), cf.Study(own, vary={"stress": [100, 200]})):
        result = study.run(jobs=1)
        assert result.table()["life"] == pytest.approx([exact_life(), exact_life() / 8], 1e-5)
        assert result.warnings == []


def test_any_key_with_no_effect_is_named():
    with pytest.warns(UserWarning):
        result = cf.Study(wide_plate(), vary={"material.E": [7e4, 2e5], "crack.a": [5, 6]}).run(jobs=1)
    assert [warning.split(":")[0] for warning in result.warnings] == ["material.E has no effect"]


def test_a_failed_run_passes_on_its_warnings():
    def k(a):
        return (exact_k(a), exact_k(a) / 2) if a < 20 else math.nan

    case = wide_plate(sif={"source": k}, fatigue=None, growth={"increment": 1, "final_a": 40})
    with pytest.raises(cf.AnalysisError) as alone:
        quiet_run(case)
    (warning,) = alone.value.result.warnings
    with pytest.warns(UserWarning):
        result = cf.Study(case, vary={"crack.a": [5]}).run(jobs=1)
    assert result.warnings[1:] == [f"1 of 1 runs warn like run 1: {warning}"]
    assert result.table()["warnings"] == [warning]


def test_lives_done_together_pass_on_their_warnings():
    case = with_values(cf.read_case(CASES / "paris.toml"), {"material.yield_stress": 1e4, "sif.formula": "secant"})
    case = with_values(case, {"growth.final_a": 0.49 * case.body.width, "material.toughness": 1e4})
    assert (alone := quiet_run(case).warnings)
    with pytest.warns(UserWarning):
        result = cf.Study(case, scatter={"fatigue.C": stats.uniform(1e-10, 1e-10)}, samples=25).run(jobs=1)
    assert sum(warning.startswith("25 of 25 runs warn") for warning in result.warnings) == len(alone)


def test_a_run_that_fails_beyond_a_shared_path_keeps_the_paths_warnings(monkeypatch):
    case = replace(cf.read_case(CASES / "edge-crack.toml"), growth=cf.Growth(increment=1, max_steps=1))
    path = shared_paths.solve_path(case)
    path.path_warnings.append(shared_paths.PathWarning(-1.0, "Met on the way.", ""))
    monkeypatch.setattr("crackfront.fem.plane.solver.PlateSolver.solve", None)
    outcome = json.loads(Task(case, {"growth.max_steps": 3}, True, False, cf.__version__, path)())
    assert "Met on the way." in outcome["partial"]["warnings"]


# Two edge cracks that are mirror images: K_I is the same at both tips, and K_II is opposite.
MIRRORED = """
material = { E = 70000, nu = 0.3 }
body = { kind = "plate", outline = [[-50, -100], [50, -100], [50, 100], [-50, 100]], thickness = 1 }
crack = [{ points = [[-50, 0], [-35, 10]] }, { points = [[50, 0], [35, 10]] }]
load = [
    { along = [[-50, 100], [50, 100]], traction = [0, 100] },
    { along = [[-50, -100], [50, -100]], traction = [0, -100] },
]
[study]
vary = { "sif.refine" = [1, 1.1, 1.2, 1.3, 1.4] }
"""


def test_rounding_does_not_choose_between_mirror_tips_and_the_user_may(tmp_path):
    tables = []
    for line in ("", "tip = 2"):
        (tmp_path / "case.toml").write_text(MIRRORED + line)
        result = cf.Study.read(tmp_path / "case.toml").run(jobs=1)
        tables.append(StudyResult.from_dict(json.loads(result.to_json())).table())
    first, second = tables
    assert (first["tip"], second["tip"]) == ([1] * 5, [2] * 5)
    assert first["KII"] == pytest.approx([first["KII"][0]] * 5, 0.01)
    assert second["KII"] == pytest.approx([-k for k in first["KII"]], 0.01)


def test_a_tip_that_no_run_has_is_bad_input(tmp_path, capsys):
    (tmp_path / "case.toml").write_text(MIRRORED + "tip = 3")
    assert main(["run", str(tmp_path / "case.toml"), "--json"]) == 2
    assert "study.tip: is 3, but no run has more than 2 tips" in capsys.readouterr().err
    assert cf.Study(wide_plate(), vary={"crack.a": [5]}, tip=2).run(jobs=1).table()["tip"] == [2]
