"""Sweeps from files and scripts, against the closed-form life of a crack in an infinite plate."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from study_cases import WIDE_PLATE, exact_k, exact_life, wide_plate

import crackfront as cf
from crackfront.app.cli import main


def run_file(folder, capsys, study, *flags, case=WIDE_PLATE):
    (folder / "case.toml").write_text(f"{case}\n[study]\n{study}\n")
    status = main(["run", str(folder / "case.toml"), "--jobs", "1", *flags])
    return status, *capsys.readouterr()


def test_a_file_runs_every_combination_and_a_failed_run_stops_no_other(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    vary = 'vary = { "crack.a" = [50, 5, 10], load.tension = [100, 50] }'
    status, out, _ = run_file(tmp_path, capsys, vary, "--json")
    runs = json.loads(out)["runs"]
    assert status == 1
    assert [run["parameters"] for run in runs] == [
        {"crack.a": a, "load.tension": stress} for a in (50, 5, 10) for stress in (100, 50)
    ]
    assert all("final_a" in run["error"] and "result" not in run for run in runs[:2])
    for run in runs[2:]:
        assert run["result"]["steps"][-1]["cycles"] == pytest.approx(exact_life(*run["parameters"].values()), 1e-6)
    assert [path.name for path in tmp_path.iterdir()] == ["case.toml"]


def test_rows_may_carry_units_name_files_and_fill_in_what_the_case_lacks(tmp_path, capsys):
    (tmp_path / "full.txt").write_text("0\n1\n")
    (tmp_path / "half.txt").write_text("0\n0.5\n")
    case = WIDE_PLATE.replace(", R = 0", "").replace("crack = [{ a = 5 }]", "")
    rows = """rows = [
        { "Crack.A" = "0.5 in", "fatigue.history" = "full.txt" },
        { crack.a = 5, fatigue.history = "half.txt", fatigue.m = 4 },
        { "crack[1].a" = 5, "fatigue.R" = 0, load_factor = 2 },
    ]"""
    status, out, _ = run_file(tmp_path, capsys, rows, "--json", case=case)
    lives = [run["result"]["steps"][-1]["cycles"] for run in json.loads(out)["runs"]]
    assert status == 0
    assert lives == pytest.approx([exact_life(12.7), exact_life(stress=50, m=4), exact_life(stress=200)], 1e-3)


@pytest.mark.parametrize(
    ("study", "cause"),
    [
        ('vary = { "crack.b" = [1, 2] }', "unknown key 'b'"),
        ('vary = { "bodi.width" = [1, 2] }', "did you mean 'body'"),
        ('rows = [{ "crack.a" = 5 }, { "crack.aa" = 5 }]', "unknown key 'aa'"),
        ('vary = { "crack[2].a" = [1] }', "has 1 entries"),
        ('vary = { "crack[0].a" = [1] }', "count from 1"),
        ('vary = { "title.x" = [1] }', "has no keys"),
        ('vary = { "crack.a" = [] }', "study.vary.crack.a: needs at least 1"),
        ('vary = { "crack.a" = 5 }', "study.vary.crack.a: expected a list"),
        ('vary = { "crack.a" = ["small", "large"] }', "crack[1].a"),
        ('vary = { "crack.a" = [1] }\nrows = [{ "crack.a" = 2 }]', "more than one"),
        ('vary = { "crack.a" = [1] }\nsamples = 5', "only with scatter"),
        ("", "study.vary: is missing"),
        ("vari = {}", "did you mean 'vary'"),
        ('scatter."crack.a" = { distribution = "normal", mean = 5, std = 1 }', "study.samples: is missing"),
        ('samples = 5\nscatter."crack.a" = { distribution = "normal", mean = 5 }', "crack.a.std: is missing"),
        ('samples = 5\nscatter."crack.a" = { distribution = "lognormel" }', "did you mean 'lognormal'"),
        ('samples = 5\nscatter."crack.a" = { distribution = "gamma", mean = 5 }', "takes a, loc, scale"),
        ('samples = 5\nscatter."crack.a" = { distribution = "gamma", a = -1 }', "outside its range"),
        ('samples = 5\nscatter."crack.a" = [1, 2]', "expected a distribution"),
        (f"vary = {{ {', '.join(f'k{i} = {list(range(10))}' for i in range(12))} }}", "the limit is 100,000"),
    ],
)
def test_a_mistake_is_named_before_any_run(tmp_path, capsys, study, cause):
    status, _, err = run_file(tmp_path, capsys, study, "--out", str(tmp_path / "out"))
    assert status == 2
    assert "case.toml" in err
    assert cause in err
    assert not (tmp_path / "out").exists()


def test_an_endless_list_is_refused():
    with pytest.raises(cf.InputError, match="limit is 100,000"):
        cf.Study(wide_plate(), vary={"crack.a": iter(int, 1)})


def test_a_function_is_swept_into_a_table_that_pandas_takes():
    def case(life, stress):  # an argument may have an output's name
        return wide_plate(crack=[{"a": life}], load=[{"tension": stress}])

    result = cf.Study(case, rows=pd.DataFrame({"life": [2, 8]}), vary={"stress": np.array([80, 120])}).run(jobs=1)
    table = pd.DataFrame(result.table())
    assert list(table["run"]) == [1, 2, 3, 4]
    assert list(table["result.life"]) == pytest.approx(list(map(exact_life, table["life"], table["stress"])), 1e-6)
    steps = pd.DataFrame(result.table(steps=True))
    assert list(steps["KI"]) == pytest.approx(list(map(exact_k, steps["a"], steps["stress"])), 1e-6)
    assert result.runs[3].result.steps == cf.run(case(8, 120)).steps
    with pytest.raises(cf.InputError, match="can't be called with size"):
        cf.Study(case, vary={"size": [1]})


def test_a_script_needs_no_main_guard_and_its_workers_use_one_thread(tmp_path):
    (tmp_path / "script.py").write_text(f"""
import os, tomllib
import crackfront as cf
print("started")
table = tomllib.loads('''{WIDE_PLATE}''') | dict(growth=None, fatigue=None)
threads = lambda a: print("from a worker") or float(os.environ["OPENBLAS_NUM_THREADS"]) * a
study = cf.Study(lambda a: cf.Case.parse(table | dict(crack=dict(a=a), sif=dict(source=threads))), vary=dict(a=[2, 3]))
os.environ["OPENBLAS_NUM_THREADS"] = "8"
print(study.run().table()["KI"])
""")
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.stdout == "started\n[2.0, 3.0]\n", done.stderr
