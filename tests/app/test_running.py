"""Running from Python: stepping, warnings, failures, the results folder and resuming."""

import functools
import gc
import importlib
import json
import math
import warnings
import weakref
from dataclasses import replace
from xml.etree import ElementTree

import meshio
import numpy as np
import pandas as pd
import pytest
from output_cases import CASES, disturbed, strip, undrawn  # noqa: F401

import crackfront as cf
from crackfront.app import running
from crackfront.app.fingerprint import fingerprint

pytestmark = pytest.mark.usefixtures("undrawn")


def ks(result):
    return [step.tips[0].KI for step in result.steps]


def inodes(folder):
    return {file.name: (file.stat().st_ino, file.stat().st_mtime_ns) for file in (folder / "fields").iterdir()}


def test_a_script_steps_the_growth_and_learns_why_it_ended():
    growth = cf.steps(strip())
    first = next(growth)
    assert pytest.approx(2.8246 * 100 * math.sqrt(math.pi * 0.05), rel=2e-3) == first.tips[0].KI
    assert first.field.displacements.shape == first.field.nodes.shape
    assert (growth.stop, growth.result().stop) == ("", "unfinished")
    assert [step.a for step in growth] == pytest.approx([52, 54, 56, 58])
    assert growth.stop == growth.result().stop == "max-steps"
    assert "4 steps" in growth.reason


def test_old_meshes_are_let_go():
    growth = cf.steps(strip(growth=cf.Growth(increment=1, max_steps=10)))
    fields = [weakref.ref(step.field) for step in growth]
    gc.collect()
    assert sum(field() is not None for field in fields) <= 1
    assert all(step.field is None for step in growth.result().steps)


@pytest.mark.parametrize("through", [cf.run, lambda case: list(cf.steps(case))])
def test_every_run_raises_its_warnings_at_the_users_line(through):
    case = cf.read_case(CASES / "sen-overload.toml")
    expected = running.quiet_run(case).warnings
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")  # which hides what it has shown before
        for _ in range(2):
            through(case)
    assert expected
    assert [str(warning.message) for warning in caught] == 2 * expected
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize(
    ("error", "stop"),
    [(cf.AnalysisError("no mesh"), "failed"), (ZeroDivisionError(), "failed"), (KeyboardInterrupt(), "interrupted")],
)
def test_an_error_carries_the_steps_so_far_and_the_folder_has_them(tmp_path, monkeypatch, error, stop):
    disturbed(monkeypatch, 2, error)
    with pytest.raises(type(error)) as caught:
        cf.run(strip(), tmp_path)
    so_far = caught.value.result
    assert (so_far.stop, so_far.finished) == (stop, False)
    assert [step.a for step in so_far.steps] == pytest.approx([50, 52])
    assert cf.read_result(tmp_path) == so_far


def test_a_k_that_is_not_a_number_fails_the_run(monkeypatch):
    monkeypatch.setattr(running, "analyse", lambda *_: iter([cf.Step(tips=(cf.Tip(0, 0, math.nan, 0),))]))
    with pytest.raises(cf.AnalysisError, match="not-a-number"):
        cf.run(strip())


def test_a_path_is_not_a_case():
    with pytest.raises(cf.InputError, match="read_case"):
        cf.run("case.toml")


def test_the_folder_holds_the_numbers_and_a_series_of_fields(tmp_path):
    result = cf.run(strip(), tmp_path)
    table = pd.read_csv(tmp_path / "steps.csv")
    assert list(table["KI [MPa*m^0.5]"]) == pytest.approx(ks(result), rel=1e-14)
    assert list(pd.DataFrame(result.table())["KI"]) == ks(result)
    series = ElementTree.parse(tmp_path / "fields.pvd").findall("Collection/DataSet")
    assert [int(entry.get("timestep")) for entry in series] == [0, 1, 2, 3, 4]
    mesh = meshio.read(tmp_path / series[0].get("file"))
    far = np.abs(mesh.points[:, 1]) > 190
    assert mesh.cells[0].type == "triangle6"
    assert mesh.point_data["stress_yy"][far] == pytest.approx(100, rel=0.03)
    assert mesh.point_data["von_mises"][far] == pytest.approx(100, rel=0.03)
    assert mesh.point_data["displacement"].shape == mesh.points.shape
    assert abs(result.cross_check["columns"]["difference\n%"][0]) < 1
    assert np.array_equal(cf.read_result(tmp_path).field.von_mises, result.field.von_mises)


def test_a_solids_field_is_written_as_right_handed_bricks_under_the_remote_stress(tmp_path):
    case = cf.read_case(CASES / "surface-semicircle.toml")
    cf.run(case, tmp_path)
    mesh = meshio.read(tmp_path / "fields/step-00000.vtu")
    corners = mesh.points[mesh.cells[0].data[:, :8]]
    # VTK's order: from these four corners to those, along each of a brick's own axes.
    axes = [([0, 3, 4, 7], [1, 2, 5, 6]), ([0, 1, 4, 5], [3, 2, 7, 6]), ([0, 1, 2, 3], [4, 5, 6, 7])]
    volumes = np.linalg.det(np.stack([(corners[:, to] - corners[:, start]).mean(axis=1) for start, to in axes], axis=1))
    assert (volumes > 0).all()
    assert volumes.sum() == pytest.approx(case.body.width * case.body.length * case.body.thickness / 4, rel=0.01)
    end = mesh.points[:, 2] > 0.49 * case.body.length
    assert mesh.point_data["stress_zz"][end] == pytest.approx(case.loads[0].tension, rel=0.01)


def test_a_resumed_run_solves_only_what_is_missing_and_keeps_its_warnings(tmp_path, monkeypatch):
    with monkeypatch.context() as patch, pytest.warns(match="early"), pytest.raises(KeyboardInterrupt):
        disturbed(patch, 3, KeyboardInterrupt(), "An early warning.")
        cf.run(strip(), tmp_path)
    (journal,) = tmp_path.glob("*.jsonl")
    journal.write_bytes(journal.read_bytes() + b'{"index": 3, "step": {"cyc')
    before = inodes(tmp_path)
    with monkeypatch.context() as patch, pytest.warns() as told:
        disturbed(patch, 99, None, "A second warning on the same topic.")
        resumed = cf.run(strip(), tmp_path)
    assert "which has 3 steps" in str(told[0].message)
    assert resumed.warnings == [str(told[1].message)] == ["An early warning."]
    assert ks(resumed) == pytest.approx(ks(cf.run(strip())), rel=1e-3)
    assert len(before) == 3
    assert before.items() < inodes(tmp_path).items()
    assert not journal.exists()


def test_a_changed_case_starts_anew_and_leaves_nothing_of_the_old(tmp_path, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt) as caught:
        disturbed(patch, 3, KeyboardInterrupt())
        cf.run(strip(), tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.warns(match="has changed"):
        result = cf.run(strip(loads=[cf.Load(tension=200)], growth=None), tmp_path)
    assert ks(result) == pytest.approx([2 * ks(caught.value.result)[0]])
    assert list(inodes(tmp_path)) == ["step-00000.vtu"]
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_change_in_a_data_file_or_a_function_is_a_change_of_case(tmp_path):
    def with_history(text):
        (tmp_path / "loads.txt").write_text(text)
        law = {"law": "paris", "C": 1e-10, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
        return fingerprint(strip(fatigue=cf.Fatigue(**law, history=tmp_path / "loads.txt")))

    def with_kink(angle):
        return fingerprint(strip(growth=cf.Growth(criterion=lambda tip: angle)))

    assert with_history("0\n1\n0\n2\n") == with_history("0\n1\n0\n2\n") != with_history("0\n1\n0\n3\n")
    assert with_kink(1.0) == with_kink(1.0) != with_kink(2.0)


def test_a_run_is_not_resumed_once_a_constant_behind_its_function_has_changed(tmp_path, monkeypatch):
    (tmp_path / "kinks.py").write_text("ANGLE = 0.0\ndef kink(scale, tip):\n    return scale * ANGLE\n")
    monkeypatch.syspath_prepend(tmp_path)
    kinks = importlib.import_module("kinks")
    case = strip(growth=cf.Growth(criterion=functools.partial(kinks.kink, 1), increment=1, max_steps=4))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        disturbed(patch, 3, KeyboardInterrupt())
        cf.run(case, tmp_path / "out")
    kinks.ANGLE = 2.0
    with pytest.warns(match="has changed"):
        result = cf.run(case, tmp_path / "out")
    assert result.steps[-1].tips[0].direction == pytest.approx(4 * 2.0)


def test_a_case_that_cannot_be_solved_leaves_the_earlier_results(tmp_path, monkeypatch):
    earlier = cf.run(strip(growth=None), tmp_path)
    disturbed(monkeypatch, 0, cf.InputError("support", "the body is free to move"))
    with pytest.raises(cf.InputError):
        cf.run(strip(), tmp_path)
    assert cf.read_result(tmp_path) == earlier


@pytest.mark.parametrize("name", ["result.json", "steps.csv", "path.png", "report.html", "fields.pvd"])
def test_a_file_in_the_way_is_refused_before_any_solving(tmp_path, monkeypatch, name):
    (tmp_path / name).write_text("mine")
    monkeypatch.setattr(running, "analyse", None)
    with pytest.raises(cf.InputError, match=name):
        cf.run(strip(), tmp_path)
    assert (tmp_path / name).read_text() == "mine"


def test_saving_a_loaded_result_keeps_its_own_fields_but_not_anothers(tmp_path):
    result = cf.run(strip(), tmp_path)
    cf.read_result(tmp_path).save(tmp_path)
    assert len(inodes(tmp_path)) == 5
    replace(result, steps=result.steps[:2], field=None).save(tmp_path)
    assert not inodes(tmp_path)
    assert len(json.loads((tmp_path / "result.json").read_text())["steps"]) == 2
