"""The names of `import crackfront`: lazy, typed and documented."""

import ast
import dataclasses
import doctest
import inspect
import pydoc
import re
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import crackfront as cf
from crackfront.model.fields import key_of
from crackfront.propagation.fitting.keywords import FitKeywords
from crackfront.propagation.interaction.strip_yield.threshold import LoadShedding, SheddingKeywords

ROOT = Path(cf.__file__).parent
HEAVY_LIBRARIES = {"numpy", "scipy", "gmsh", "skfem", "cvxopt", "numba", "matplotlib", "meshio", "ezdxf", "openpyxl"}

ACCEPTED = [
    "import crackfront as cf",
    'material = cf.Material(E="70 GPa", nu=0.3)',
    "crack = cf.Crack(points=[[0, 0], [1, 0]])",
    "modulus: float = material.E",
    'case = cf.Case(material=material, body=cf.EdgeCrack(width=9, thickness=1), cracks=[crack], growth={"final_a": 3})',
    "result: cf.Result = cf.run(case)",
    "result.steps[0].tips[0].KI * 2 + result.steps[-1].cycles",
    "import fractions; cf.Crack(a=fractions.Fraction(3))",  # like NumPy's integers, it is no subclass of float
    'cf.read_result("run").steps, cf.read_result("study").runs',
    'cf.fit_law(case, "a-N.csv", law="paris", R=[0, 0.5])',
    'cf.threshold_test(material, a="1 in")',
]
REFUSED = {
    "cf.Cse()": "attr-defined",
    "cf.Growth(final_b=3)": "call-arg",
    "stop: int = result.stop": "assignment",
    "result.steps[0].tips[0].KI.upper()": "union-attr",
    'cf.read_result("run").stepz': "attr-defined",
    'cf.fit_law(case, "a-N.csv", lw="paris")': "call-arg",
    "cf.threshold_test(material, r=0)": "call-arg",
}


def test_type_checkers_and_python_see_the_same_names():
    tree = ast.parse((ROOT / "__init__.py").read_text(encoding="utf-8"))
    (type_checking,) = (node for node in tree.body if isinstance(node, ast.If))
    imported = {alias.asname: f".{line.module}" for line in type_checking.body for alias in line.names}
    assert imported == cf._MODULES
    assert dir(cf) == cf.__all__ == sorted(getattr(cf, name).__name__ for name in imported)
    assert not hasattr(cf, "Cse")


def test_importing_the_package_loads_no_heavy_library():
    script = "import sys, crackfront; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "crackfront" in loaded
    assert not HEAVY_LIBRARIES & set(loaded)


def test_mypy_accepts_what_the_manual_allows_and_refuses_mistakes(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "crackfront").symlink_to(ROOT, target_is_directory=True)  # mypy can't follow an editable install
    lines = [*ACCEPTED, *REFUSED]
    (tmp_path / "script.py").write_text("\n".join(lines))
    for name in cf.__all__:
        examples = doctest.DocTestParser().get_examples(getattr(cf, name).__doc__)
        (tmp_path / f"help_{cf.__all__.index(name)}_{name}.py").write_text(
            "".join(one.source for one in examples), "utf-8"
        )
    options = ["--follow-imports=silent", "--no-implicit-reexport", "--no-site-packages", "--ignore-missing-imports"]
    command = [sys.executable, "-m", "mypy", *options, *(file.name for file in tmp_path.glob("*.py"))]
    output = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path).stdout
    errors = re.findall(r"(?m)^script.py:(\d+): error: .*\[([\w-]+)\]$", output)
    assert {lines[int(number) - 1]: code for number, code in errors} == REFUSED, output
    assert "help_" not in output


@pytest.mark.parametrize(
    ("keywords", "described", "positional"),
    [(FitKeywords, cf.Fatigue, set()), (SheddingKeywords, LoadShedding, {"material"})],
)
def test_type_checkers_know_every_keyword(keywords, described, positional):
    assert set(keywords.__annotations__) == set(map(key_of, dataclasses.fields(described))) - positional


def test_help_shows_signatures_without_typing_internals():
    assert "fit_law(case, data, *, method='secant', **keys)" in pydoc.plain(pydoc.render_doc(cf.fit_law))
    assert "Material(*, E=None, nu=None, yield_stress=None," in pydoc.plain(pydoc.render_doc(cf.Material))
    assert "method" in typing.get_type_hints(cf.fit_law)


def argument_names(public):
    if inspect.isclass(public) and not inspect.isfunction(public.__init__):  # an error that takes only its message
        return []
    parameters = inspect.signature(public).parameters.values()
    return [parameter.name for parameter in parameters if parameter.kind is not parameter.VAR_KEYWORD]


@pytest.mark.parametrize("name", cf.__all__)
def test_the_docstring_explains_every_argument(name):
    public = getattr(cf, name)
    entries = re.findall(r"(?m)^ +(\w+(?:, \w+)*): \S", inspect.getdoc(public))  # such as "x, y: where it is."
    explained = {argument for entry in entries for argument in entry.split(", ")}
    assert [argument for argument in argument_names(public) if argument not in explained] == []


@pytest.mark.parametrize("public", [cf, *(getattr(cf, name) for name in cf.__all__)], ids=lambda one: one.__name__)
def test_the_docstring_has_an_example_that_passes(public, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(public.__doc__, {}, public.__name__, None, 0)
    assert len(test.examples) > 1
    assert test.examples[0].source == "import crackfront as cf\n"
    assert doctest.DocTestRunner(verbose=False).run(test).failed == 0
