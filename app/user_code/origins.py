"""Tell the user's own code from that of libraries."""

import functools
import os
import sys
import sysconfig
from contextlib import suppress
from importlib import metadata
from typing import Any, Literal

_LIBRARIES = {"crackfront", "cloudpickle", "numba", "numpy", "pandas", "scipy", "mpmath", "sympy"}
"""With Python's own modules, these are trusted to depend only on their version, their arguments and files opened."""
_PACKAGE_FOLDERS = {"site-packages", "dist-packages"}
_STDLIB_FOLDER = sysconfig.get_path("stdlib") + os.sep
_CACHED_FUNCTION = type(functools.cache(abs))


def origin(module: str) -> Literal["library", "installed", "own"]:
    """Whether the module is a trusted "library", any other "installed" package, or the user's "own".

    An installed package is too large to follow, and is not known to be free of outside influences.
    """
    package = module.partition(".")[0]
    file = module_file(module)
    is_users_file = bool(file) and not is_installed(file)  # it may have a standard module's name
    if package in _LIBRARIES or (package in sys.stdlib_module_names and not is_users_file):
        return "library"
    if module == "__main__" or not file:
        return "own"
    return "own" if is_users_file and file.endswith(".py") else "installed"


def module_file(module: str) -> str:
    """The file of a loaded module, or "". It doesn't trigger the module's own `__getattr__`."""
    namespace = getattr(sys.modules.get(module), "__dict__", {})
    return namespace.get("__file__") or ""


def own_modules() -> list[str]:
    """The user's modules that are loaded, apart from the script itself."""
    return [name for name in list(sys.modules) if name != "__main__" and origin(name) == "own"]


@functools.cache
def is_installed(file: str) -> bool:
    """Whether the file belongs to Python or to an installed package."""
    return file.startswith(_STDLIB_FOLDER) or bool(_PACKAGE_FOLDERS & set(file.split(os.sep)))


@functools.cache
def library_version(name: str) -> str:
    """A library's version, or Python's for a standard module. It is the same before and after the library is loaded."""
    if name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            return f"{name} {metadata.version(name)}"
    return sys.version


def is_importable(value: Any) -> bool:
    """Whether it is a function or a class that a worker can find by its name."""
    if not callable(value):
        return False
    module = getattr(value, "__module__", None)
    name = getattr(value, "__qualname__", None)
    if not (isinstance(module, str) and isinstance(name, str)) or module == "__main__":
        return False
    found = sys.modules.get(module)
    for part in name.split("."):
        found = getattr(found, part, None)
    return found is value


def is_own_importable(value: Any) -> bool:
    """Whether it is an importable function or class from one of the user's own modules."""
    return is_importable(value) and origin(value.__module__) == "own"


def is_cached_function(value: Any) -> bool:
    """Whether it was made by `functools.cache` or `functools.lru_cache`."""
    return type(value) is _CACHED_FUNCTION


def is_numba_object(value: Any) -> bool:
    return str(type(value).__module__).startswith("numba.")


def is_jitted_function(value: Any) -> bool:
    """Whether it is a Python function that Numba compiles when it is called."""
    return is_numba_object(value) and hasattr(value, "py_func")
