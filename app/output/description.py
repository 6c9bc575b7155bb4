"""A case and the software that ran it, as plain data that outlives both."""

import dataclasses
import hashlib
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..._version import __version__
from ...model.bodies.body import Body
from ...model.fields import Checked, key_of
from ...model.geometry.curves import Loop
from .stored import plain

LONGEST_LIST = 200
_LIBRARIES = {"numpy": "NumPy", "scipy": "SciPy", "gmsh": "gmsh", "skfem": "scikit-fem", "cvxopt": "cvxopt"}
_LIBRARIES |= {"numba": "Numba", "ezdxf": "ezdxf", "meshio": "meshio", "matplotlib": "Matplotlib"}


def describe(value: Any) -> Any:
    """A case, or part of one, as the tables of a case file with bare numbers. Bulky data is summed up in words."""
    if isinstance(value, Loop):
        return f"{len(value.curves)} drawn curves, checksum {_checksum(value)[:12]}"
    if isinstance(value, Path):
        return value.name
    if _is_record(value) or isinstance(value, Checked):
        kind = {"kind": value.kind} if isinstance(value, Body) else {}
        return kind | {key: describe(item) for key, item in _entries(value).items()}
    if isinstance(value, Mapping):
        return {str(key): describe(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        if len(value) > LONGEST_LIST:
            return f"{len(value)} entries, checksum {_checksum(value)[:12]}"
        return [describe(item) for item in value]
    if isinstance(value, float | int | str | None):
        return plain(value)
    return f"the user's own {getattr(value, '__name__', type(value).__name__)}"


def fingerprint(value: Any) -> str:
    """What tells a case, or anything that holds cases or functions, from a changed one. In doubt it differs."""
    return _checksum((__version__, _identity(value)))


def _identity(value: Any) -> Any:
    if isinstance(value, float | int | complex | str | None):
        return value
    if isinstance(value, Path):
        return value.name  # the file's data is in the case too, and the folder may move
    if _is_record(value):
        inputs = (getattr(value, field.name) for field in dataclasses.fields(value) if field.init or field.repr)
        return type(value).__name__, *map(_identity, inputs)
    if isinstance(value, Mapping):
        return _identity(list(value.items()))
    return list(map(_identity, value)) if isinstance(value, list | tuple) else _code_identity(value)


def _code_identity(value: Any) -> bytes:
    """A script's function pickles with all that it refers to; an imported one only by name, so its file is added."""
    import cloudpickle

    module = getattr(value, "__module__", None) or "__main__"
    source = module != "__main__" and getattr(sys.modules.get(module), "__file__", None)
    try:
        return cloudpickle.dumps(value) + (Path(source).read_bytes() if source else b"")
    except Exception:
        return os.urandom(16)


def _checksum(value: Any) -> str:
    return hashlib.sha256(repr(value).encode("utf-8", "backslashreplace")).hexdigest()


def versions() -> dict[str, str]:
    """Ours, Python's, and those of the libraries that have been loaded."""
    loaded = {name: getattr(sys.modules.get(module), "__version__", None) for module, name in _LIBRARIES.items()}
    ours = {"crackfront": __version__, "Python": sys.version.split()[0]}
    return ours | {name: str(version) for name, version in loaded.items() if version}


def _is_record(value: Any) -> bool:
    return dataclasses.is_dataclass(value) and type(value).__module__.startswith("crackfront.")


def _entries(record: Any) -> dict[str, Any]:
    """Most defaults are left out: those of a method or a model that the case doesn't use would mislead."""
    entries = {}
    for field in dataclasses.fields(record):
        item = getattr(record, field.name)
        telling = isinstance(record, Body) or field.name in ("sif", "source", "criterion")
        if field.repr and (item is not None and item != () if telling else item != field.default):
            entries[key_of(field)] = item
    return entries
