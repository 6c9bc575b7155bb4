"""Meshing leaves the process as the operating system sees it. Each test has its own, as gmsh's first start differs."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
import faulthandler, json, locale, os, signal, subprocess, sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from plates import strip, tips

def state():
    found = {"locale": locale.setlocale(locale.LC_ALL), "os.environ": dict(os.environ)}
    found["handlers"] = [repr(signal.getsignal(number)) for number in sorted(signal.valid_signals())]
    # A child inherits the C library's environment, which os.environ doesn't follow.
    child = [sys.executable, "-S", "-c", "import os; print(sorted(os.environ.items()))"]
    found["child's environment"] = subprocess.check_output(child, text=True)
    if sys.platform != "win32":
        found["limits"] = {n: resource.getrlimit(getattr(resource, n)) for n in dir(resource) if "RLIMIT_" in n}
    if sys.platform == "linux":
        lines = Path("/proc/self/status").read_text().splitlines()
        found["masks"] = [line for line in lines if line.startswith(("SigIgn", "SigCgt", "SigBlk"))]
    return found

thread, session = sys.argv[1:]
pool = ThreadPoolExecutor(1)
pool.submit(int).result()  # the C library takes a signal for itself with the first thread
if session == "user's":
    import gmsh
    gmsh.initialize(["gmsh", "-v", "0"], interruptible=False)

locale.setlocale(locale.LC_ALL, "C")
faulthandler.enable()
received = []
for number in (signal.SIGINT, signal.SIGTERM):
    signal.signal(number, lambda number, frame: received.append(number))
if sys.platform != "win32":
    import resource
    signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as under nohup
    signal.signal(signal.SIGPIPE, signal.SIG_IGN)  # as Python sets it
    faulthandler.register(signal.SIGQUIT)
    resource.setrlimit(resource.RLIMIT_STACK, (4 << 20, resource.getrlimit(resource.RLIMIT_STACK)[1]))

assert ("gmsh" in sys.modules) == (session == "user's")
states = [state()]
import gmsh
states.append(state())
for _ in range(2):
    case = strip([[0, 40]])
    pool.submit(tips, case).result() if thread == "other" else tips(case)
    states.append(state())

signal.raise_signal(signal.SIGINT)
signal.raise_signal(signal.SIGTERM)
assert received == [signal.SIGINT, signal.SIGTERM]
if sys.platform != "win32":
    signal.raise_signal(signal.SIGHUP)
    signal.raise_signal(signal.SIGPIPE)
print(json.dumps(states))
"""


@pytest.mark.parametrize(("thread", "session"), [("main", "own"), ("other", "own"), ("main", "user's")])
def test_signals_environment_locale_and_limits_are_left_as_found_and_nothing_is_printed(thread, session):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    command = [sys.executable, "-c", SCRIPT, thread, session]
    child = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert (child.returncode, child.stderr) == (0, "")
    before, after_import, after_one_run, after_two_runs = json.loads(child.stdout)
    assert after_import == before
    assert after_one_run == before
    assert after_two_runs == before


COMMA_SCRIPT = """
import locale
import crackfront as cf
from crackfront.meshing.solid.axisymmetric import mesh_notch

bar = cf.RoundBar(diameter=20, length=100, notch_depth=2, notch_radius=1)
with_point = mesh_notch(bar, 1.5).nodes.tolist()
found = locale.setlocale(locale.LC_ALL, "de_DE.ISO-8859-1")
assert mesh_notch(bar, 1.5).nodes.tolist() == with_point
assert locale.setlocale(locale.LC_ALL) == found and locale.localeconv()["decimal_point"] == ","
"""


def test_a_decimal_comma_is_kept_and_does_not_change_the_mesh(tmp_path):
    define = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", str(tmp_path / "de_DE.ISO-8859-1")]
    if sys.platform != "linux" or not shutil.which("localedef") or subprocess.run(define).returncode:
        pytest.skip("a German locale can't be built here")
    environment = os.environ | {"LOCPATH": str(tmp_path)}
    subprocess.run([sys.executable, "-c", COMMA_SCRIPT], env=environment, check=True, timeout=120)
