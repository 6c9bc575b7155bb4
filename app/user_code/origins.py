"""Tell the user's own code from that of libraries."""

import os
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any, Literal

_LIBRARIES = {"crackfront", "cloudpickle", "numba", "numpy", "pandas", "scipy", "mpmath", "sympy"}
"""With Python's own modules, these are trusted to depend only on their version, their arguments and files opened."""
_INSTALLED = {"site-packages", "dist-packages"}
_STANDARD = sysconfig.get_path("stdlib") + os.sep


def origin(module: str) -> Literal["library", "installed", "own"]:
    """An "installed" package is too large to follow, and not known to be free of outside influences."""
    top = module.partition(".")[0]
    names = getattr(sys.modules.get(module), "__dict__", {})
    file = names.get("__file__")
    if top in _LIBRARIES or (top in sys.stdlib_module_names and not (file and not is_installed(file))):
        return "library"
    if module == "__main__" or not file:
        return "own"
    return "installed" if is_installed(file) or not file.endswith(".py") else "own"


@cache
def is_installed(file: str) -> bool:
    """Whether the file belongs to Python or to an installed package."""
    return file.startswith(_STANDARD) or bool(_INSTALLED & set(file.split(os.sep)))


@cache
def library_version(name: str) -> str:
    """Without importing it, so that the answer is the same before and after."""
    if name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            return f"{name} {metadata.version(name)}"
    return sys.version


def is_importable(value: Any) -> bool:
    """Whether it is a function or a class that a worker can find by its name."""
    if not callable(value):
        return False
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if not (isinstance(module, str) and isinstance(name, str)) or module == "__main__":
        return False
    found = sys.modules.get(module)
    for part in name.split("."):
        found = getattr(found, part, None)
    return found is value
