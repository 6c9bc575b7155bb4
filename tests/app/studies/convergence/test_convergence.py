"""The error bars of `converge` must hold the true error, and be small enough to be of use."""

import importlib.util
import json
from dataclasses import replace
from pathlib import Path

import pytest
from study_cases import CASES, WIDE_PLATE, exact_life, wide_plate

import crackfront as cf
from crackfront.app.cli import main
from crackfront.app.studies.convergence import converge as convergence

spec = importlib.util.spec_from_file_location(
    "known", Path(__file__).parents[4] / "benchmarks/validation/convergence.py"
)
known = importlib.util.module_from_spec(spec)
spec.loader.exec_module(known)


@pytest.mark.parametrize(
    "case", [known.slanted(30, sif={"refine": 0.7}), replace(known.edge_life("", increment=0.75), levels=3)]
)
def test_k_and_life_are_within_their_bars_of_the_closed_form(case):
    for row in known.compare(case)[1]:
        assert row["honest"]
        assert row["true"] < row["true_given"]
        assert row["stated_given"] < 10 * row["true_given"]


def test_a_coarse_path_is_extrapolated_to_the_reference_path(tmp_path):
    beam = cf.read_case(CASES / "speed-path.toml")
    beam = replace(beam, sif=cf.Sif(refine=0.7), growth=cf.Growth(increment=19, max_steps=2))
    through = [[-148.47, 40.0], [-140.35, 60.0]]  # cases/expected.toml
    found, (row,) = known.compare(known.Known("", beam, {"path": through}, 0.01, levels=3))
    assert row["honest"]
    assert row["true"] < 0.1 * row["true_given"]
    assert row["stated_given"] < 2 * row["true_given"]
    assert found.estimates["path"].orders["step"] > 1
    assert "extrapolated" in found.save(tmp_path).read_text()


def test_the_command_compares_adaptive_steps_at_the_same_size(tmp_path, capsys):
    (tmp_path / "case.toml").write_text(WIDE_PLATE.replace("final_a = 40", "max_steps = 10"))
    assert main(["converge", str(tmp_path / "case.toml"), "--json", "--jobs", "1"]) == 0
    life = json.loads(capsys.readouterr().out)["estimates"]["life"]
    reached = cf.run(cf.read_case(tmp_path / "case.toml")).steps[-1].a
    assert life["value"] == pytest.approx(exact_life(final_a=reached), rel=1e-6)
    assert life["error_as_given"] < 1e-6 * life["value"]


def test_the_warnings_of_refined_runs_are_passed_on_once_with_their_level(monkeypatch):
    run_all = convergence.run_all

    def with_warnings(study, **options):
        found = run_all(study, **options)
        for run in found.runs:
            refine = study.case(**run.parameters).growth.refine
            run.outcome["result"]["warnings"] += ["In all."] + [f"Off by {refine:g}%."] * (refine > 2)
        return found

    monkeypatch.setattr(convergence, "run_all", with_warnings)
    with pytest.warns(UserWarning) as caught:
        found = cf.converge(wide_plate(), jobs=1)
    assert found.warnings == ["In all.", "With growth.refine = 4 (and 1 more of the 4 runs): Off by 4%."]
    assert [str(each.message) for each in caught] == found.warnings


def test_a_formula_alone_has_nothing_to_refine(capsys):
    assert main(["converge", str(CASES / "surface-peng.toml"), "--json"]) == 2
    assert "nothing to refine" in capsys.readouterr().err
