"""Checksums that tell a case from a changed one, so that saved work is reused only for the same input."""

import dataclasses
import hashlib
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._version import __version__


def fingerprint(value: Any) -> str:
    """A checksum of a case, or of anything that holds cases or functions, and of our version. In doubt it differs."""
    return repr_checksum((__version__, _identity(value)))


def repr_checksum(value: Any) -> str:
    return hashlib.sha256(repr(value).encode("utf-8", "backslashreplace")).hexdigest()


def is_our_dataclass(value: Any) -> bool:
    return dataclasses.is_dataclass(value) and type(value).__module__.startswith("crackfront.")


def _identity(value: Any) -> Any:
    """`value` as nested plain data, whose repr changes whenever it does."""
    if isinstance(value, float | int | complex | str | None):
        return value
    if isinstance(value, Path):
        return value.name  # the file's data is in the case too, and the folder may move
    if is_our_dataclass(value):
        inputs = (getattr(value, field.name) for field in dataclasses.fields(value) if field.init or field.repr)
        return type(value).__name__, *map(_identity, inputs)
    if isinstance(value, Mapping):
        return _identity(list(value.items()))
    if isinstance(value, list | tuple):
        return list(map(_identity, value))
    return _code_identity(value)


def _code_identity(value: Any) -> bytes:
    """A script's function pickles with all that it refers to; an imported one only by name, so its file is added."""
    import cloudpickle

    module = getattr(value, "__module__", None) or "__main__"
    file = None if module == "__main__" else getattr(sys.modules.get(module), "__file__", None)
    try:
        source = Path(file).read_bytes() if file else b""
        return cloudpickle.dumps(value) + source
    except Exception:  # it can't be compared, so it must never match
        return os.urandom(16)
