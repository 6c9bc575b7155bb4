"""A study uses the user's functions as the script has them. Right values come from the closed-form Paris life."""

import importlib
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from study_cases import exact_life, with_law

import crackfront as cf
from crackfront.app.user_code.freeze import CaseFreezer, frozen_fingerprint

pytestmark = pytest.mark.usefixtures("folder")

LIGHT_HELPER = """
import dataclasses, enum, functools, logging, threading
import numpy as np

C = 1e-11
TABLE = {"C": np.array([1e-11])}
LOG, LOCK = logging.getLogger("mine"), threading.Lock()

def paris(dK, R, C=1e-11): return C * dK**3
def plain(dK, R):
    with LOCK:
        LOG.debug("called")
        return C * dK**3
def tabled(dK, R): return TABLE["C"][0] * dK**3
def times(factor):
    def decorate(function):
        @functools.wraps(function)
        def wrapper(*arguments): return factor * function(*arguments)
        return wrapper
    return decorate
@times(1e-11)
def decorated(dK, R): return dK**3
@functools.lru_cache
def cached(): return C
@np.vectorize
def vectorized(dK, R): return C * dK**3
class Base:
    C = 1e-11
    @classmethod
    def constant(cls): return cls.C
    @staticmethod
    def static(dK, R): return C * dK**3
@functools.singledispatch
def dispatched(dK, R): return C * dK**3
class Law(Base):
    @property
    def m(self): return 3
    def __call__(self, dK, R): return self.constant() * dK**self.m
@dataclasses.dataclass
class Fit:
    C: float = 1e-11
    def rate(self, dK, R): return self.C * dK**3
class Alloy(enum.Enum):
    STEEL = 1e-11
def __getattr__(name):
    if name == "SERVED": return C
    raise AttributeError(name)
STORE = {}
def stored(): return STORE.setdefault("C", C)
def memoized(function):
    memo = {}
    return functools.wraps(function)(lambda: memo.setdefault("C", function()))
@memoized
def hidden(): return C
FIT = Fit()
"""
HELPER = f"""{LIGHT_HELPER}
import numba
from scipy.interpolate import CubicSpline

@numba.njit
def compiled(dK, R): return C * dK**3
SPLINE = CubicSpline(np.arange(5.0), 1e-11 * np.arange(5.0) ** 3)
"""

# Each law, and what a script might do to make it 8 times as fast.
LAWS = {
    "helper.plain": "helper.C *= 8",
    "functools.partial(helper.paris)": "helper.paris.__defaults__ = (8e-11,)",
    "lambda dK, R: helper.tabled(dK, R)": "helper.TABLE['C'] *= 8",
    "lambda dK, R: helper.decorated(dK, R)": "helper.decorated = lambda dK, R: 8e-11 * dK**3",
    "lambda dK, R: helper.cached() * dK**3": "helper.C *= 8",
    "functools.lru_cache(lambda dK, R: helper.C * dK**3)": "helper.C *= 8",
    "helper.compiled": "helper.C *= 8",
    "helper.vectorized": "helper.C *= 8",
    "helper.Law.static": "helper.C *= 8",
    "helper.dispatched": "helper.C *= 8",
    "helper.Law()": "helper.Base.C *= 8",
    "helper.FIT.rate": "helper.FIT.C *= 8",
    "lambda dK, R: helper.FIT.rate(dK, R) * helper.Alloy.STEEL.value / helper.Fit().C": "helper.FIT.C *= 8",
    "lambda dK, R: helper.SPLINE(dK)": "helper.SPLINE.c[:] *= 8",
    "lambda dK, R: getattr(helper, 'pl' + str('ain'))(dK, R)": "helper.C *= 8",
    "lambda dK, R: helper.SERVED * dK**3": "helper.C *= 8",
    "importing": "helper.C *= 8",
}
SCRIPT = """
import functools, importlib, helper
def importing(dK, R):
    from helper import plain
    return plain(dK, R)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("crackfront.app.studies.result.StudyResult.figures", lambda self: {})
    monkeypatch.setattr("crackfront.app.studies.execution.runner._cross_check_first_result", lambda *arguments: {})
    yield
    sys.modules.pop("helper", None)


def helper_for(expression):
    """Each worker imports the helper, so it has Numba and SciPy only for a law that can reach them."""
    reaches_them = any(
        name in expression for name in ("compiled", "numba", "SPLINE", "getattr", "import_module('helper')")
    )
    return HELPER if reaches_them else LIGHT_HELPER


def law_of(expression, change="", helper=None):
    """The law as a script that is started afresh would make it."""
    Path("helper.py").write_text(helper or helper_for(expression))
    sys.modules.pop("helper", None)
    importlib.invalidate_caches()
    names = {"__name__": "__main__"}
    exec(f"{SCRIPT}\n{change}\nlaw = {expression}", names)
    return names["law"]


def study_of(law, out=None):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return cf.Study(with_law(law), vary={"crack.a": [5]}).run(out, jobs=1)


@pytest.mark.parametrize("expression", LAWS)
def test_the_fingerprint_changes_with_the_law_and_only_then(expression):
    def fingerprint(**how):
        return frozen_fingerprint(CaseFreezer().freeze(with_law(law_of(expression, **how))))

    first = fingerprint(helper=HELPER)
    assert fingerprint(helper=f"# A remark.\n{HELPER}") == first
    assert fingerprint(helper=HELPER.replace("1e-11", "8e-11")) != first
    assert fingerprint(helper=HELPER, change=LAWS[expression]) != first


def test_what_a_script_sets_in_its_module_reaches_the_workers_and_a_new_process_resumes():
    Path("helper.py").write_text(HELPER)
    Path("script.py").write_text(f"""{SCRIPT}
import json, crackfront as cf, crackfront.app.studies.result
from study_cases import with_law
cf.app.studies.result.StudyResult.figures = lambda self: {{}}
helper.C *= 8
laws = [importing, helper.compiled, helper.Law(), helper.FIT.rate, lambda dK, R: helper.SPLINE(dK)]
result = cf.Study(with_law(importing), vary={{"fatigue.law": laws}}).run("out", jobs=1)
print(json.dumps([result.table()["life"], result.warnings, result.resumed]))
""")
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    for resumed in (0, 5):
        done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, env=environment)
        assert json.loads(done.stdout) == [
            pytest.approx([exact_life() / n for n in (8, 8, 1, 1, 1)], 1e-5),
            [],
            resumed,
        ], done.stderr


@pytest.mark.parametrize("expression", LAWS)
def test_a_changed_module_gives_the_life_of_a_single_run(expression):
    result = study_of(law_of(expression, LAWS[expression]))
    assert result.warnings == []
    assert result.table()["life"] == pytest.approx([exact_life() / 8], 1e-5)


def test_a_module_that_is_imported_by_a_computed_name_gets_its_state():
    law = law_of("lambda dK, R: importlib.import_module('helper').C * dK**3", "helper.C *= 8")
    assert study_of(law).table()["life"] == pytest.approx([exact_life() / 8], 1e-5)


def test_each_run_has_the_state_that_held_when_its_case_was_made():
    law, shared = law_of("helper.plain"), {}

    def case(C, factor):
        sys.modules["helper"].C, shared["factor"] = C, factor
        return with_law(lambda dK, R: shared["factor"] * law(dK, R))

    table = cf.Study(case, vary={"factor": [1, 2], "C": [8e-11, 1e-11]}).run(jobs=1).table()
    assert table["life"] == pytest.approx([exact_life() / factor for factor in (8, 1, 16, 2)], 1e-5)


def test_state_that_cannot_be_sent_is_named_and_its_runs_are_not_kept():
    law = law_of("helper.decorated", "helper.decorated.__closure__[0].cell_contents *= 8")
    assert "module helper" in study_of(law, "out").warnings[0]
    assert study_of(law, "out").resumed == 0


def test_an_edited_law_is_run_again():
    partial = "functools.partial(helper.paris)"
    assert [study_of(law_of(partial), "out").resumed for _ in range(2)] == [0, 1]
    edited = study_of(law_of(partial, helper=LIGHT_HELPER.replace("return C * dK", "return 8 * C * dK")), "out")
    assert edited.table()["life"] == pytest.approx([exact_life() / 8], 1e-5)


def test_runs_are_done_again_when_a_file_that_the_law_reads_has_changed():
    reading = "import numpy; read = functools.cache(lambda: float(numpy.loadtxt('C.txt')))"
    study = cf.Study(with_law(law_of("lambda dK, R: read() * dK**3", reading)), vary={"crack.a": [5, 10]})
    Path("C.txt").write_text("1e-11")
    assert [study.run("out", jobs=1).resumed for _ in range(2)] == [0, 2]
    Path("C.txt").write_text("8e-11")
    with pytest.warns(UserWarning, match="that your functions read"):
        result = study.run("out", jobs=1)
    assert result.table()["life"] == pytest.approx([exact_life(5) / 8, exact_life(10) / 8], 1e-5)
    assert "C.txt" not in result.to_json()


def test_a_law_that_reads_the_environment_is_always_run_again(monkeypatch):
    law = law_of("lambda dK, R: float(os.environ['PARIS_C']) * dK**3", "import os")
    for C in (1e-11, 8e-11):
        monkeypatch.setenv("PARIS_C", str(C))
        assert study_of(law, "out").table()["life"] == pytest.approx([exact_life(C=C)], 1e-5)


@pytest.mark.parametrize(
    "loading",
    [
        "importlib.import_module('alloy').C",
        "load('alloy').C",
        "__import__('alloy').C",
        "importlib.util.spec_from_file_location('x', 'alloy.py').loader.load_module().C",
    ],
)
def test_a_law_that_loads_its_module_when_called_is_run_again(loading):
    for C in (1e-11, 8e-11):
        Path("alloy.py").write_text(f"C = {C}")
        law = law_of(f"lambda dK, R: {loading} * dK**3", "from importlib import import_module as load")
        assert study_of(law, "out").table()["life"] == pytest.approx([exact_life(C=C)], 1e-5)


@pytest.mark.parametrize(
    ("law", "setting"),
    [
        ("lambda dK, R: helper.cached() * dK**3", "helper.C = C; helper.cached.cache_clear()"),
        ("lambda dK, R: helper.stored() * dK**3", "helper.C = C; helper.STORE.clear()"),
        ("lambda dK, R: helper.hidden() * dK**3", "helper.C = C"),
        ("helper.compiled", "helper.C = C; helper.compiled.recompile()"),
        ("helper.numba.njit(lambda dK, R: mine * dK**3)", "mine = C; law.recompile()"),
        ("lambda dK, R: float(os.environ['PARIS_C']) * dK**3", "os.environ['PARIS_C'] = str(C)"),
        (
            "lambda dK, R: float(os.getenv('paris_c'.upper(), 1e-11)) * dK**3",
            "os.environ.update(PARIS_C=str(C)) if C > 1e-11 else os.environ.pop('PARIS_C', None)",
        ),
    ],
)
def test_a_worker_keeps_nothing_of_one_run_for_the_next(law, setting):
    law = law_of(law, f"import os\nmine = 0\ndef set_to(C):\n    global mine\n    {setting}\nhelper.set_to = set_to")

    def case(C):
        sys.modules["helper"].set_to(C)
        return with_law(law)

    values = [8e-11, 1e-11, 2e-11]
    result = cf.Study(case, vary={"C": values}).run(jobs=1)
    assert result.table()["life"] == pytest.approx([exact_life(C=C) for C in values], 1e-5)
    assert result.warnings == []
    assert "PARIS_C" not in os.environ


def test_a_law_with_a_memory_starts_each_run_without_it():
    law = law_of("lambda dK, R, first={}: 1e-11 * first.setdefault('R', 1 + R) * dK**3")
    lives = cf.Study(with_law(law), vary={"fatigue.R": [0.5, 0]}).run(jobs=1).table()["life"]
    assert lives[1] == pytest.approx(exact_life(), 1e-5)
