"""The check of the import rules, run as CI runs it, on small trees that keep or break them."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[1] / ".ci" / "check_imports.py"


def check(root, files):
    for name, text in {".ci/check_imports.py": SCRIPT.read_text(encoding="utf-8"), **files}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    done = subprocess.run([sys.executable, root / ".ci/check_imports.py"], capture_output=True, text=True)
    assert done.returncode == bool(done.stderr)
    return done.stderr.strip()


@pytest.mark.parametrize(
    ("file", "text", "complaint"),
    [
        ("model/a.py", "from ..fem import plane", "1: model may not import crackfront.fem.plane"),
        ("meshing/plane/a.py", "from ... import model, fem", "1: meshing may not import crackfront.fem"),
        ("fem/a.py", "def late():\n    from ..app import case", "2: fem may not import crackfront.app.case"),
        ("app/a.py", "from .. import Case", "1: app may not import crackfront.Case"),
        ("app/a.py", "import crackfront as cf", "1: import crackfront relatively"),
        ("fem/a.py", "from crackfront.model import b", "1: import crackfront.model.b relatively"),
        ("fem/a.py", "import os, gmsh", "1: only meshing may import gmsh"),
        ("app/output/a.py", "from skfem.helpers import dot", "1: only fem may import skfem.helpers.dot"),
        ("fem/plane/a.py", "from cvxopt import cholmod", "1: only fem/linalg may import cvxopt.cholmod"),
    ],
)
def test_a_violation_fails_with_its_place(tmp_path, file, text, complaint):
    assert check(tmp_path, {file: text}) == f"{Path(file)}:{complaint}"


@pytest.mark.parametrize(
    "closing", ["from ..a import A", "def late():\n    from .. import a", "if TYPE_CHECKING:\n    from ..a import A"]
)
def test_a_circle_fails_however_it_is_hidden(tmp_path, closing):
    files = {"model/a.py": "from . import b", "model/b.py": "from .inner.c import C", "model/inner/c.py": closing}
    complaint = check(tmp_path, files)
    assert complaint.startswith("circle") and all(str(Path(file)) in complaint for file in files)


def test_a_circle_through_a_folders_init_fails(tmp_path):
    files = {"model/a.py": "from .inner.c import C", "model/inner/c.py": "", "model/inner/__init__.py": ""}
    assert not check(
        tmp_path, files | {"model/inner/__init__.py": "from . import d", "model/inner/d.py": "from . import c"}
    )
    complaint = check(tmp_path, {"model/inner/__init__.py": "from ..a import A"})
    assert complaint.startswith("circle") and str(Path("model/inner/__init__.py")) in complaint


def test_a_new_top_folder_is_checked_but_an_environment_is_not(tmp_path):
    files = {f"extra/{name}.py": "" for name in "cdefghijklmnopqrstu"}
    files |= {"extra/a.py": "from . import b", "extra/b.py": "from . import a"}
    files |= {"env/pyvenv.cfg": "", "env/lib/a.py": "import gmsh"}
    unlisted, circle, crowded = check(tmp_path, files).splitlines()
    assert unlisted.startswith("extra: say") and circle.startswith("circle") and crowded.startswith("extra: 21")


def test_a_crowded_folder_fails(tmp_path):
    files = {f"fem/{name}.py": "" for name in ["__init__", *"abcdefghijklmnopqrs"]}
    assert not check(tmp_path, files)
    assert check(tmp_path, {"fem/t.py": ""}) == "fem: 21 Python files, and the limit is 20"


def test_imports_downwards_pass(tmp_path):
    files = {
        "__init__.py": "from .app.a import Case",
        "model/a.py": "import numpy\nfrom . import b\n# import gmsh",
        "model/b.py": "",
        "meshing/a.py": "import gmsh\nfrom ..model.b import B",
        "fem/linalg/a.py": "import cvxopt, skfem\nfrom ...meshing import a",
        "app/a.py": "from .._version import __version__\nfrom ..fem.linalg import a",
        "_version.py": "",
    }
    assert not check(tmp_path, files)
