"""`main` leaves the process that calls it as it was, and the installed program ends quietly in a closed pipe."""

import os
import subprocess
import sys

import pytest
from output_cases import CASES

from crackfront.app.cli import main

CALLER = """
import gc, os, sys
from crackfront.app.cli import main

def state():
    streams = [(stream, stream.encoding, stream.errors) for stream in (sys.stdout, sys.stderr)]
    return dict(os.environ), gc.get_threshold(), list(sys.path), os.getcwd(), streams

before = state()
assert "numpy" not in sys.modules
assert main(["run", sys.argv[1], "--json"]) == 0
assert state() == before

import numpy
assert numpy.testing is sys.modules["numpy.testing"]
"""


def test_main_changes_nothing_in_the_calling_process():
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    command = [sys.executable, "-c", CALLER, CASES / "paris.toml"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_verify_takes_a_scripts_folder_off_the_import_path_again(tmp_path, capsys):
    (tmp_path / "beside_my_k.py").write_text("raise ValueError('found')")
    (tmp_path / "my_k.py").write_text("import beside_my_k")
    before = list(sys.path)
    assert main(["verify", str(tmp_path / "my_k.py"), "--json"]) == 2
    assert "ValueError: found" in capsys.readouterr().err
    assert sys.path == before


@pytest.mark.skipif(os.name != "posix", reason="Windows has another error for a closed pipe")
def test_the_program_says_nothing_when_its_reader_has_left():
    read_end, write_end = os.pipe()
    os.close(read_end)
    script = "import sys; from crackfront.app.cli import console_script; sys.exit(console_script())"
    with open(write_end, "wb") as pipe:
        done = subprocess.run([sys.executable, "-c", script, "new", "sen"], stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"")
