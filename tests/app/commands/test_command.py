"""`crackfront run` and `show`: what they print and write, and how they end."""

import io
import json
import os
import signal
import subprocess
import sys
import threading
import time

import pytest
from output_cases import CASES, HOSTILE, disturbed, strip, undrawn  # noqa: F401

import crackfront as cf
from crackfront.app import cli, running
from crackfront.app.output import progress

COMMAND = [sys.executable, "-c", "import sys, crackfront.app.cli; sys.exit(crackfront.app.cli.console_script())"]
EDGE = (CASES / "edge-crack.toml").read_text()


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CRACKFRONT_DEBUG", raising=False)

    def call(text, *arguments, name="run"):
        (tmp_path / "part.toml").write_text(text, encoding="utf-8")
        return cli.main([name, "part.toml", *arguments]), *capsys.readouterr()

    return call


def growing(steps):
    return f"{EDGE}\n[growth]\nincrement = 0.5\nmax_steps = {steps}\n"


def test_json_is_all_that_is_printed_and_needs_no_files_or_heavy_modules(tmp_path):
    script = "import os, sys, crackfront.app.cli as cli; cli.console_script()"
    script += "; print(os.environ['OPENBLAS_NUM_THREADS'], *sys.modules)"
    bare = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    arguments = [sys.executable, "-c", script, "run", CASES / "edge-crack.toml", "--json"]
    done = subprocess.run(arguments, capture_output=True, text=True, cwd=tmp_path, env=bare, check=True)
    document, loaded = done.stdout.splitlines()
    threads, *modules = loaded.split()
    result = json.loads(document, parse_constant=pytest.fail)
    assert (result["format"], result["stop"], result["warnings"]) == (1, "done", [])
    assert result["steps"][0]["cycles"] is None
    assert result["steps"][0]["tips"][0]["KI"] == pytest.approx(111.9, rel=2e-3)
    assert threads == "1"
    assert not {"matplotlib", "meshio", "tqdm", "numba", "pandas", "ezdxf", "cloudpickle"} & set(modules)
    assert not list(tmp_path.iterdir())


def test_a_run_prints_a_short_table_and_fills_a_folder(command, tmp_path):
    status, out, err = command(growing(14).replace('"Edge crack, a/W = 0.5, in tension"', json.dumps(HOSTILE)))
    assert (status, err) == (0, "")
    assert "111.9" in out
    assert "Stop: max-steps" in out
    assert "\x1b" not in out
    assert len(out.splitlines()) <= 20
    names = {file.name for file in (tmp_path / "part-results").iterdir()}
    assert names >= {"result.json", "steps.csv", "fields.pvd", "report.html"}
    assert {name for name in names if name.endswith(".png")} == {
        f"{n}.png" for n in ("path", "k", "mesh", "stress", "case")
    }


@pytest.mark.usefixtures("undrawn")
def test_warnings_reach_the_terminal_with_and_without_json(command, tmp_path):
    text = (CASES / "sen-overload.toml").read_text()
    _, out, err = command(text, "--json", "--out", "here")
    assert json.loads(out) == json.loads((tmp_path / "here/result.json").read_text())
    warning = json.loads(out)["warnings"][0]
    assert warning in err
    assert warning in command(text)[1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (EDGE.replace("thickness", "thikness"), "did you mean 'thickness'"),
        (EDGE.replace("traction = [0, -100]", "traction = [0, -50]"), "support"),
        ("[material\n", "line 1"),
    ],
)
def test_bad_input_is_status_2_and_a_sentence_that_names_the_file(command, text, words):
    status, out, err = command(text, "--json")
    assert (status, out) == (2, "")
    assert "part.toml" in err
    assert words in err
    assert len(err.splitlines()) == 1


@pytest.mark.parametrize(
    ("error", "status", "stop"),
    [
        (cf.AnalysisError("no mesh"), 1, "failed"),
        (IndexError("a bug"), 1, "failed"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_a_failure_still_prints_the_steps_so_far(command, monkeypatch, error, status, stop):
    disturbed(monkeypatch, 2, error)
    found, out, err = command(growing(4), "--json")
    assert (found, json.loads(out)["stop"], len(json.loads(out)["steps"])) == (status, stop, 2)
    assert (str(error) or "interrupted") in err
    assert len(err.splitlines()) == 1


@pytest.mark.usefixtures("undrawn")
@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_a_killed_run_goes_on_where_it_stopped(command, tmp_path, how):
    (tmp_path / "part.toml").write_text(growing(30))
    arguments = [*COMMAND, "run", "part.toml", "--json", "--out", "here"]
    heed = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)  # noqa: E731 - a background shell ignores it
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=heed
    ) as child:
        while not (tmp_path / "here/fields/step-00003.vtu").exists() and child.poll() is None:
            time.sleep(0.002)
        child.send_signal(getattr(signal, how))
        out, err = child.communicate(timeout=120)
    if how == "SIGINT":
        assert (child.returncode, json.loads(out)["stop"]) == (130, "interrupted")
        assert "Traceback" not in err
    first = (tmp_path / "here/fields/step-00002.vtu").stat().st_mtime_ns
    status, out, err = command(growing(30), "--json", "--out", "here")
    assert status == 0
    assert "Resuming" in err
    assert [step["tips"][0]["x"] for step in json.loads(out)["steps"]] == pytest.approx([50 + i / 2 for i in range(31)])
    assert (tmp_path / "here/fields/step-00002.vtu").stat().st_mtime_ns == first


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_long_step_shows_progress_on_a_terminal_only(monkeypatch, is_terminal):
    screen, threads = io.StringIO(), threading.active_count()
    screen.isatty = lambda: is_terminal

    def analyse(case, log, *_):
        log.progress = 0.25
        yield cf.Step()
        for _ in range(6000 if is_terminal else 10):
            if "25%" not in screen.getvalue():
                time.sleep(0.01)

    monkeypatch.setattr(running, "analyse", analyse)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", screen)
    cf.run(strip())
    assert "step 0  25%|" in screen.getvalue() if is_terminal else screen.getvalue() == ""
    assert threading.active_count() == threads


def test_show_draws_without_solving(command, monkeypatch, tmp_path):
    monkeypatch.setattr(running, "analyse", None)
    status, out, _ = command(EDGE + '\n[study]\nvary = { "material.E" = [1, 2] }', name="show")
    assert status == 0
    assert (tmp_path / out.strip()).read_bytes().startswith(b"\x89PNG")
