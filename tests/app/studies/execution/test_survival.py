"""Studies that are killed, workers that die, and a real Dask cluster on loopback."""

import importlib
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
from study_cases import CASES, WIDE_PLATE, exact_k, exact_life, k_once, wide_plate, with_law

import crackfront as cf
from crackfront.app.cli import main

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

# Each run writes its process's id in a log, and the fourth waits for as long as a file named "hold" is there.
HELD_STUDY = """
import os, pathlib, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
import crackfront as cf
from crackfront.app.studies.result import StudyResult
from study_cases import exact_k, k_once

def k(a):
    with open("log", "a") as log:
        print(a, os.getpid(), file=log)
    while a == 4 and pathlib.Path("hold").exists():
        time.sleep(0.02)
    time.sleep(0.25)
    return exact_k(a)

study = cf.Study(lambda a: k_once(a, k), vary={"a": [1, 2, 3, 4, 5]})
StudyResult.figures = lambda self: {}
study.run("out", jobs=1)
"""


def until(condition, study=None):
    """Wait for the condition, and fail at once if the study's process ends first."""
    deadline = time.monotonic() + 120
    while not condition():
        assert study is None or study.poll() is None, f"the study ended with status {study.returncode}"
        assert time.monotonic() < deadline
        time.sleep(0.02)


def pids_by_size(folder):
    """The processes that have started each crack size."""
    lines = (folder / "log").read_text().splitlines() if (folder / "log").exists() else []
    found = {}
    for a, pid in (line.split() for line in lines):
        found.setdefault(float(a), set()).add(int(pid))
    return found


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def start(tmp_path):
    (tmp_path / "study.py").write_text(HELD_STUDY)
    (tmp_path / "hold").touch()
    started = []

    def start_study():
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}
        started.append(subprocess.Popen([sys.executable, "study.py"], cwd=tmp_path, env=environment))
        return started[-1]

    yield start_study
    for process in started:
        process.kill()
        process.wait()


def assert_complete(folder):
    assert cf.read_result(folder / "out").table()["KI"] == [exact_k(a) for a in range(1, 6)]


@pytest.mark.parametrize("signal_name", ["SIGKILL", "SIGINT"])
def test_a_killed_study_loses_no_finished_run_and_leaves_no_worker(tmp_path, start, signal_name):
    study, journal = start(), tmp_path / "out" / "runs.jsonl"
    until(lambda: 4 in pids_by_size(tmp_path) and journal.read_text().count('"result"') == 3, study)
    study.send_signal(getattr(signal, signal_name))
    assert study.wait(60) != 0
    until(lambda: all(map(is_gone, pids_by_size(tmp_path)[4])))
    with journal.open("a") as file:
        file.write('{"case": "cut sh')
    (tmp_path / "hold").unlink()
    assert start().wait(120) == 0
    assert {a: len(pids) for a, pids in pids_by_size(tmp_path).items()} == {1: 1, 2: 1, 3: 1, 4: 2, 5: 1}
    assert_complete(tmp_path)


def test_a_killed_worker_costs_no_run(tmp_path, start):
    study = start()
    until(lambda: 4 in pids_by_size(tmp_path), study)
    os.kill(*pids_by_size(tmp_path)[4], signal.SIGKILL)
    (tmp_path / "hold").unlink()
    assert study.wait(120) == 0
    assert {a: len(pids) for a, pids in pids_by_size(tmp_path).items()} == {1: 1, 2: 1, 3: 1, 4: 2, 5: 1}
    assert_complete(tmp_path)


def crashing_study():
    def k(a):
        if a == 17:
            import ctypes
            import resource

            from crackfront.meshing.session import gmsh_model

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            with gmsh_model() as gmsh:
                gmsh.lib.gmshModelGetCurrent(None, ctypes.byref(ctypes.c_int()))  # writes through a null pointer
        if a == 23:
            raise ZeroDivisionError("mine")
        return 2 * a

    return cf.Study(lambda a: k_once(a, k), vary={"a": range(1, 31)})


def assert_only_the_faulty_runs_fail(**where):
    with pytest.warns(UserWarning, match="2 of 30 runs failed"):
        result = crashing_study().run(**where)
    assert result.table()["KI"] == [None if a in (17, 23) else 2 * a for a in range(1, 31)]
    assert "crashed its worker" in result.runs[16].error
    assert "ZeroDivisionError: mine" in result.runs[22].error


def test_a_crash_inside_gmsh_fails_only_its_own_run():
    assert_only_the_faulty_runs_fail(jobs=2)


def test_an_executor_that_is_shut_is_an_error_not_a_hang():
    with ThreadPoolExecutor(1) as executor:
        study = cf.Study(wide_plate(), vary={"crack.a": [3]})
        assert study.run(executor=executor).table()["life"] == pytest.approx([exact_life(3)], 1e-6)
    with pytest.raises(cf.AnalysisError, match="takes no more runs"):
        study.run(executor=executor)


def test_only_the_runs_whose_case_has_changed_are_done_again(tmp_path, monkeypatch):
    monkeypatch.setattr("crackfront.app.studies.result.StudyResult.figures", lambda self: {})
    monkeypatch.setattr("crackfront.app.studies.execution.runner._cross_check_first_result", lambda *arguments: {})
    cf.Study(wide_plate(), vary={"crack.a": [3, 4]}).run(tmp_path, jobs=1)
    assert cf.Study(wide_plate(), vary={"crack.a": [2, 3, 4]}).run(tmp_path, jobs=1).resumed == 2
    with pytest.warns(UserWarning, match="The case has changed"):
        result = cf.Study(wide_plate(load=[{"tension": 50}]), vary={"crack.a": [3]}).run(tmp_path, jobs=1)
    assert result.table()["life"] == pytest.approx([exact_life(3, 50)], 1e-6)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    options["local_directory"] = tmp_path_factory.mktemp("dask")
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_crash_on_a_threaded_dask_worker_harms_no_other_run(client):
    workers = client.run(os.getpid)
    assert_only_the_faulty_runs_fail(executor=client)
    assert client.run(os.getpid) == workers


def test_dask_needs_no_shared_disk(client, tmp_path):
    (tmp_path / "loads.txt").write_text("0\n1\n0.5\n0.8\n")
    (tmp_path / "case.toml").write_text(
        WIDE_PLATE.replace("R = 0", 'history = "loads.txt"') + '[study]\nvary = { "crack.a" = [10, 20] }'
    )
    study = cf.Study.read(tmp_path / "case.toml")
    (tmp_path / "loads.txt").unlink()
    there = study.run(scheduler=client.scheduler.address).table()
    assert there["life"] == pytest.approx([2 * exact_life(a) / (1 + 0.3**3) for a in (10, 20)], 1e-3)


def test_what_a_script_sets_in_its_module_reaches_dask_workers(client, tmp_path, monkeypatch):
    (tmp_path / "dask_law.py").write_text("C = 1e-11\ndef law(dK, R): return C * dK**3")
    monkeypatch.syspath_prepend(tmp_path)
    client.run(lambda: sys.path.append(str(tmp_path)))
    helper = importlib.import_module("dask_law")
    helper.C *= 8
    result = cf.Study(with_law(helper.law), vary={"crack.a": [5]}).run(executor=client)
    assert result.table()["life"] == pytest.approx([exact_life() / 8], 1e-5)


def test_dask_gives_the_same_finite_element_numbers(client):
    """Whichever process does a run, and whatever it did before."""
    beam = replace(cf.read_case(CASES / "speed-path.toml"), growth=cf.Growth(increment=2.5, max_steps=2))
    study = cf.Study(beam, vary={"crack.points[2][2]": [20, 25, 30]})
    there = [run.result.steps for run in study.run(executor=client).runs]
    assert there == [run.result.steps for run in study.run(jobs=1).runs]


def test_a_dask_worker_that_is_killed_midway_costs_no_run(client, tmp_path):
    (victim,), mark = client.run(os.getpid).values(), tmp_path / "killed"

    def k(a):
        if a == 3 and not mark.exists():
            mark.touch()
            os.kill(victim, signal.SIGKILL)
            time.sleep(60)
        return 2 * a

    result = cf.Study(lambda a: k_once(a, k), vary={"a": range(1, 7)}).run(executor=client)
    assert result.table()["KI"] == [2, 4, 6, 8, 10, 12]
    assert victim not in client.run(os.getpid).values()


def test_the_command_takes_a_scheduler(client, tmp_path, capsys):
    (tmp_path / "case.toml").write_text(WIDE_PLATE + '[study]\nvary = { "crack.a" = [10] }')
    command = ["run", str(tmp_path / "case.toml"), "--json", "--scheduler"]
    assert main([*command, client.scheduler.address]) == 0
    (run,) = json.loads(capsys.readouterr().out)["runs"]
    assert run["result"]["steps"][-1]["cycles"] == pytest.approx(exact_life(10), 1e-6)
    assert main([*command, " "]) == 2
