"""A case and the software that ran it, as plain data that outlives both."""

import dataclasses
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..._version import __version__
from ...model.bodies.base import Body
from ...model.fields import Checked, key_of
from ...model.geometry.curves import Loop
from ..fingerprint import is_our_dataclass, repr_checksum
from .stored import to_json_types

_LONGEST_LIST = 200
"""A longer list, such as a load history, would swamp the JSON and the report. docs/results.md states this limit."""
_CHECKSUM_DIGITS = 12

_LISTED_AT_DEFAULT = ("sif", "source", "criterion")
_LIBRARIES = {
    "numpy": "NumPy",
    "scipy": "SciPy",
    "gmsh": "gmsh",
    "skfem": "scikit-fem",
    "cvxopt": "cvxopt",
    "numba": "Numba",
    "ezdxf": "ezdxf",
    "meshio": "meshio",
    "matplotlib": "Matplotlib",
}


def describe(value: Any) -> Any:
    """A case, or part of one, as the tables of a case file with bare numbers. Bulky data is summed up in words."""
    if isinstance(value, Loop):
        return f"{len(value.curves)} drawn curves, checksum {repr_checksum(value)[:_CHECKSUM_DIGITS]}"
    if isinstance(value, Path):
        return value.name
    if is_our_dataclass(value) or isinstance(value, Checked):
        kind = {"kind": value.kind} if isinstance(value, Body) else {}
        listed = [field for field in dataclasses.fields(value) if _is_listed(value, field)]
        return kind | {key_of(field): describe(getattr(value, field.name)) for field in listed}
    if isinstance(value, Mapping):
        return {str(key): describe(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        if len(value) > _LONGEST_LIST:
            return f"{len(value)} entries, checksum {repr_checksum(value)[:_CHECKSUM_DIGITS]}"
        return [describe(item) for item in value]
    if isinstance(value, float | int | str | None):
        return to_json_types(value)
    return f"the user's own {getattr(value, '__name__', type(value).__name__)}"


def versions() -> dict[str, str]:
    """Ours, Python's, and those of the libraries that have been loaded."""
    loaded = {name: getattr(sys.modules.get(module), "__version__", None) for module, name in _LIBRARIES.items()}
    always = {"crackfront": __version__, "Python": sys.version.split()[0]}
    return always | {name: str(version) for name, version in loaded.items() if version}


def _is_listed(owner: Any, field: dataclasses.Field) -> bool:
    """Most defaults are left out: those of a method or a model that the case doesn't use would mislead."""
    if not field.repr:
        return False
    value = getattr(owner, field.name)
    if isinstance(owner, Body) or field.name in _LISTED_AT_DEFAULT:
        return value is not None and value != ()
    return value != field.default
