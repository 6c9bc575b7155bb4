"""Check the rules of docs/architecture.md: layers import downwards, no import is circular, and folders stay small.

Every import counts, also one inside a function or under TYPE_CHECKING.
"""

import ast
import graphlib
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

PACKAGE = "crackfront"
MAY_IMPORT = {
    "model": set(),
    "handbook": {"model"},
    "meshing": {"model"},
    "fem": {"model", "meshing"},
    "propagation": {"model", "handbook", "meshing", "fem"},
    "app": {"model", "handbook", "meshing", "fem", "propagation", "_version"},
}
HOME = {"gmsh": "meshing", "skfem": "fem", "cvxopt": "fem/linalg"}
"""The one folder that may touch each of these libraries."""
MOST_FILES = 20
NOT_SOURCE = {"benchmarks", "build", "dist", "docs", "examples", "results", "tests"}


class Import(NamedTuple):
    """`name` is absolute, and ends in whatever is taken from the module."""

    file: Path
    line: int
    name: str
    is_relative: bool


def imports_of(file: Path, root: Path) -> Iterator[Import]:
    folders = (PACKAGE, *file.parent.parts)
    for node in ast.walk(ast.parse((root / file).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (Import(file, node.lineno, alias.name, False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = folders[: len(folders) + 1 - node.level] if node.level else ()
            module = ".".join(filter(None, (*start, node.module)))
            yield from (Import(file, node.lineno, f"{module}.{alias.name}", bool(node.level)) for alias in node.names)


def file_of(name: str, root: Path) -> Path | None:
    """The file of ours that an import loads."""
    top, *parts = name.split(".")
    if top != PACKAGE:
        return None
    for count in range(len(parts), 0, -1):
        path = Path(*parts[:count])
        for file in (path.with_suffix(".py"), path / "__init__.py"):
            if (root / file).exists():
                return file
    return Path("__init__.py")


def initialisers_run(file: Path, needed: Path) -> set[Path]:
    """The `__init__.py` of each folder that an import enters. Those around `file` itself have already started."""
    return {folder / "__init__.py" for folder in needed.parents if folder not in file.parents}


def misplaced(imports: list[Import]) -> Iterator[str]:
    for file, line, name, is_relative in imports:
        layer, (top, _, rest) = file.parts[0], name.partition(".")
        if top == PACKAGE and not is_relative:
            yield f"{file}:{line}: import {name} relatively"
        elif top == PACKAGE and layer in MAY_IMPORT and rest.partition(".")[0] not in MAY_IMPORT[layer] | {layer}:
            yield f"{file}:{line}: {layer} may not import {name}"
        elif top in HOME and not file.is_relative_to(HOME[top]):
            yield f"{file}:{line}: only {HOME[top]} may import {name}"


def circles(imports: list[Import], root: Path) -> Iterator[str]:
    needs: dict[Path, set[Path]] = {}
    for file, _, name, _ in imports:
        if needed := file_of(name, root):
            needs.setdefault(file, set()).update({needed}, initialisers_run(file, needed))
    while True:
        try:
            graphlib.TopologicalSorter(needs).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            yield "circle: " + " -> ".join(map(str, circle))
            needs[circle[0]].remove(circle[1])


def crowded(files: list[Path]) -> Iterator[str]:
    for folder, count in Counter(file.parent for file in files).items():
        if count > MOST_FILES:
            yield f"{folder}: {count} Python files, and the limit is {MOST_FILES}"


def source_files(root: Path) -> list[Path]:
    """The Python files at the top, and in every folder that isn't known to hold something else."""
    found = list(root.glob("*.py"))
    for folder in root.iterdir():
        is_environment = (folder / "pyvenv.cfg").exists() or (folder / "conda-meta").exists()
        if folder.name.isidentifier() and folder.name not in NOT_SOURCE and not is_environment:
            found += folder.rglob("*.py")
    return sorted(file.relative_to(root) for file in found)


def unlisted(files: list[Path]) -> Iterator[str]:
    for layer in sorted({file.parts[0] for file in files if len(file.parts) > 1} - MAY_IMPORT.keys()):
        yield f"{layer}: say in MAY_IMPORT what this folder may import"


def violations(root: Path) -> list[str]:
    files = source_files(root)
    imports = [one for file in files for one in imports_of(file, root)]
    return [*unlisted(files), *misplaced(imports), *circles(imports, root), *crowded(files)]


if __name__ == "__main__":
    if found := violations(Path(__file__).parents[1]):
        sys.exit("\n".join(found))
    print("The import rules hold.")
