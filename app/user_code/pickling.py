"""Pickle the user's functions, with the two kinds that cloudpickle alone would get wrong."""

import functools
import io
from collections.abc import Callable
from typing import Any

import cloudpickle

from ..fingerprint import fingerprint
from .dependencies import DependencyScanner
from .origins import is_cached_function, is_importable, is_jitted_function


def dumps(value: Any) -> bytes:
    """The value's pickle, which `pickle.loads` reads."""
    file = io.BytesIO()
    _Pickler(file).dump(value)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        # cloudpickle would send a script's cached function by name, which no worker could find.
        if is_cached_function(value) and not is_importable(value):
            return _rebuild_cached, (value.__wrapped__, value.cache_parameters())
        # Numba would hand back what it first compiled under the function's serial number, old constants and all.
        if is_jitted_function(value):
            state = value._reduce_states() | {"uuid": _contents_fingerprint(value)}
            return _rebuild_jitted, (type(value), state)
        return super().reducer_override(value)


def _contents_fingerprint(function: Callable) -> str:
    scanner = DependencyScanner()
    own_checksum = scanner.checksum(function, by_contents=True)
    return fingerprint([own_checksum, [attribute.checksum for attribute in scanner.attributes().values()]])


def _rebuild_jitted(dispatcher_class: Any, state: dict[str, Any]) -> Callable:
    return dispatcher_class._rebuild(**state)


def _rebuild_cached(function: Callable, parameters: dict[str, Any]) -> Callable:
    return functools.lru_cache(**parameters)(function)
