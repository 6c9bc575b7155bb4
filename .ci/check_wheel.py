"""Check a wheel as a user meets it: complete, and working in a new environment with no extras, in another folder."""

import json
import os
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
SHIPPED = ("model", "handbook", "meshing", "fem", "propagation", "app", "examples")

# A library that is imported but not declared fails here, even if the main job doesn't load it.
IMPORT_EVERYTHING = """
import importlib, pkgutil, crackfront
for module in pkgutil.walk_packages(crackfront.__path__, "crackfront."):
    importlib.import_module(module.name)
for name in crackfront.__all__:
    getattr(crackfront, name)
"""
FIND_EXAMPLES = "import crackfront.examples as e; print(e.__path__[0])"


def source_files() -> set[str]:
    """The names that the files of the source folders should have in the wheel."""
    files = [*ROOT.glob("*.py"), ROOT / "py.typed", *(file for name in SHIPPED for file in (ROOT / name).rglob("*"))]
    names = set()
    for file in filter(Path.is_file, files):
        parts = file.relative_to(ROOT).parts
        if not any(part.startswith(".") or part.endswith(("__pycache__", "results")) for part in parts):
            names.add("/".join(["crackfront", *parts]))
    return names


def check_contents(wheel: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    if different := packed ^ source_files():
        sys.exit(f"The wheel and the source differ in {sorted(different)}: see [tool.setuptools] in pyproject.toml.")


def check_use(wheel: Path, folder: Path) -> None:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}

    def run(*command: str | Path) -> str:
        return subprocess.check_output(command, cwd=folder, env=environment, text=True)

    venv.create(folder / "env", symlinks=True)
    python, crackfront = folder / "env/bin/python", folder / "env/bin/crackfront"
    run(sys.executable, "-m", "pip", "--python", python, "install", "-q", "--no-compile", wheel)
    run(python, "-c", IMPORT_EVERYTHING)
    examples = Path(run(python, "-c", FIND_EXAMPLES).strip())
    result = json.loads(run(crackfront, "run", examples / "six-hole-plate.toml", "--json", "--out", "out"))
    if len(result["steps"]) < 2:
        sys.exit(f"The crack didn't grow. {result['reason']}")
    if missing := [name for name in ("report.html", "path.png", "*.vtu") if not any((folder / "out").rglob(name))]:
        sys.exit(f"The results folder has no {' or '.join(missing)}.")
    print(f"{wheel.name} works: {len(result['steps'])} steps through the six-hole plate. {result['reason']}")


if __name__ == "__main__":
    wheel = Path(sys.argv[1]).resolve()
    check_contents(wheel)
    with tempfile.TemporaryDirectory() as folder:
        check_use(wheel, Path(folder))
