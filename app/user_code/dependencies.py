"""Follow one of the user's functions to all the code and data that it can reach, and take checksums of them.

Whatever a worker would import counts by its name. What stands behind that name is an attribute of its module, with
a checksum of its own. A module's attribute is followed if its name occurs in any code that has been reached.
"""

import functools
import hashlib
import importlib
import importlib.util
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from .introspection import AttributePath, class_members, closure_values, references, with_settable_parts
from .origins import is_cached_function, is_importable, is_numba_object, is_own_importable, origin, own_modules

_SCALAR_TYPES = (bool, int, float, complex, str, bytes, type(None))
_LOCK_TYPES = (type(threading.Lock()), type(threading.RLock()))
_PICKLE_PROTOCOL = 4
"""Fixed, so that an object's checksum doesn't follow Python's default protocol."""

_DYNAMIC_LOOKUPS = {"getattr", "attrgetter", "vars", "globals", "__dict__", "eval", "exec"}
"""Code that has one of these names can reach any attribute of a module."""
_DYNAMIC_IMPORTS = {"import_module", "__import__", "modules", "eval", "exec"}
"""Code that has one of these names can reach any module, chosen only when it is called."""
_LOADERS = {"importlib", "_frozen_importlib", "_frozen_importlib_external", "pkgutil", "pydoc", "runpy", "zipimport"}
"""So can code that uses one of these libraries."""
_UNAUDITED_INPUTS = {"environ", "getenv", "argv", "read_hdf"}
"""These read from outside the process, and raise no audit event for `file_reads.py` to record."""


class ModuleAttribute(NamedTuple):
    value: Any
    checksum: str


class DependencyScanner:
    """Takes checksums of values, and gathers what those values refer to."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        """The names of globals and attributes in the code that has been reached."""
        self.strings: set[str] = set()
        self.modules: dict[str, bool] = {}
        """The modules other than libraries, and whether a worker must import each: a lambda is sent without its own."""
        self.libraries: set[str] = set()
        self.opaque_types: list[str] = []
        """The types of the objects that can't be looked into."""
        self._counted_by_name: dict[int, Any] = {}
        self._inspected_ids: set[int] = set()
        self._visited: dict[int, tuple[Any, str]] = {}
        """Objects and their checksums, by id. Each object is held so that its id can't be used again."""

    @property
    def untracked(self) -> list[str]:
        """In words, what could change with no checksum changing."""
        packages = {name.partition(".")[0] for name in self.modules if origin(name) == "installed"}
        found = {f"the package {name}" for name in packages}
        found |= {f"an object of type {name}" for name in self.opaque_types}
        found |= {f"what `{name}` loads" for name in self._dynamic_imports()}
        found |= {f"the module {name}" for name in self.modules if type(sys.modules[name]) is not ModuleType}
        found |= {f"what `{name}` reads" for name in self.names & _UNAUDITED_INPUTS}
        return sorted(found)

    def checksum(self, value: Any, by_contents: bool = False) -> str:
        """A checksum that is the same for equal values in any process, or "" if none can be taken.

        The user's importable function or class counts by its name, unless `by_contents` is set.
        """
        self._visited = {}
        try:
            if by_contents and is_own_importable(value):
                return _sha256(self._contents(value))
            return _sha256(self._token(value))
        except Exception:  # pickling may raise anything
            self.opaque_types.append(type(value).__name__)
            return ""

    def attributes(self) -> dict[AttributePath, ModuleAttribute]:
        """Every attribute of a module that the values so far can reach, directly or through one another."""
        found: dict[AttributePath, ModuleAttribute] = {}
        while new := {path: value for path, value in self._reachable_attributes() if path not in found}:
            for path, value in new.items():
                found[path] = ModuleAttribute(value, self.checksum(value, by_contents=True))
        for object_id, value in self._counted_by_name.items():
            if object_id not in self._inspected_ids:
                self.opaque_types.append(type(value).__name__)
        return dict(sorted(found.items()))

    def _dynamic_imports(self) -> set[str]:
        return (self.names & _DYNAMIC_IMPORTS) | (self.libraries & _LOADERS)

    def _reachable_attributes(self) -> Iterator[tuple[AttributePath, Any]]:
        if self._dynamic_imports():
            for module in own_modules():
                self._add_module(module)
        for module in list(self.modules):
            for name, value in list(vars(sys.modules[module]).items()):
                if self._may_look_up(name) and (origin(module) == "own" or _is_plain_data(value)):
                    yield from with_settable_parts((module, name), value)

    def _may_look_up(self, name: str) -> bool:
        if name in self.names or name == "__getattr__":
            return True
        return bool(self.names & _DYNAMIC_LOOKUPS) and not name.startswith("__")

    def _add_module(self, module: str, must_import: bool = True) -> None:
        if origin(module) == "library":
            self.libraries.add(module.partition(".")[0])
        elif module in sys.modules:
            self.modules[module] = must_import or self.modules.get(module, False)

    def _token(self, value: Any) -> Any:
        """What stands for a value inside another: a scalar itself, an importable object's name, or else a checksum."""
        if type(value) is str:
            self.strings.add(value)
        if type(value) in _SCALAR_TYPES:
            return value
        if isinstance(value, ModuleType) and sys.modules.get(value.__name__) is value:
            self._add_module(value.__name__)
            return "module", value.__name__
        if is_importable(value):
            self._add_module(value.__module__)
            if is_own_importable(value):
                self.names.update(value.__qualname__.split("."))
                self._counted_by_name[id(value)] = value
            return "import", value.__module__, value.__qualname__
        if id(value) not in self._visited:
            self._visited[id(value)] = value, "itself"  # its token wherever it contains itself
            self._visited[id(value)] = value, _sha256(self._contents(value))
        _, checksum = self._visited[id(value)]
        return checksum

    def _contents(self, value: Any) -> Any:
        """The tokens of what the value holds, as data whose `repr` is the same in any process."""
        cls = type(value)
        if cls in (list, tuple):
            return cls.__name__, *map(self._token, value)
        if cls is dict:
            return [(self._token(key), self._token(item)) for key, item in value.items()]
        if cls in (set, frozenset):
            return sorted(repr(self._token(item)) for item in value)
        if cls is np.ndarray and not value.dtype.hasobject:
            return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
        if cls is CodeType:
            return self._code_contents(value)
        return self._token(self._state(value))

    def _code_contents(self, code: CodeType) -> Any:
        """Line numbers and file names are left out, so that a comment or a move changes nothing."""
        self.names.update(code.co_names)
        arguments = code.co_argcount, code.co_kwonlyargcount, code.co_varnames
        return code.co_code, code.co_exceptiontable, code.co_names, arguments, self._token(code.co_consts)

    def _state(self, value: Any) -> Any:
        """The values that decide how an object behaves."""
        self._inspected_ids.add(id(value))
        if isinstance(value, staticmethod):
            return self._state(value.__func__)
        if isinstance(value, FunctionType):
            return self._function_state(value)
        if isinstance(value, type):
            is_made_by_a_call = value.__module__ in ("abc", "types")
            is_users = origin(value.__module__) != "library" or is_made_by_a_call
            return value.__name__, value.__bases__, class_members(value) if is_users else None
        if isinstance(value, ModuleType):
            return {name: item for name, item in vars(value).items() if not name.startswith("__") or callable(item)}
        if isinstance(value, _LOCK_TYPES):
            return None
        # These wrappers keep caches and serial numbers, which say nothing of what they compute.
        if isinstance(value, functools.cached_property):
            return value.func
        if isinstance(value, np.vectorize):
            return value.pyfunc, value.otypes, value.excluded, value.signature
        if hasattr(value, "__wrapped__") and (is_cached_function(value) or is_numba_object(value)):
            return type(value).__name__, value.__wrapped__
        return _pickled_state(value)

    def _function_state(self, function: FunctionType) -> Any:
        namespace = function.__globals__
        module = namespace.get("__name__") or "__main__"
        closure = closure_values(function)
        defaults = function.__defaults__, function.__kwdefaults__
        if module == "functools" and hasattr(function, "registry"):  # singledispatch, whose closure is a cache
            return dict(function.registry)
        if origin(module) == "library":
            return module, function.__qualname__, closure, *defaults
        if module != "__main__":
            self._add_module(module, must_import=False)
        names, imports = references(function.__code__)
        for name in imports:
            self._follow_import(importlib.util.resolve_name(name, namespace.get("__package__")))
        if {"globals", "eval", "exec"} & set(names):
            names = tuple(name for name in namespace if not name.startswith("_"))
        used_globals = {name: namespace[name] for name in names if name in namespace}
        return function.__code__, *defaults, vars(function), closure, used_globals

    def _follow_import(self, module: str) -> None:
        """Follow an import inside a function. The user's module is imported now, as a run here would import it."""
        package = module.partition(".")[0]
        if origin(package) != "library":
            with suppress(ImportError):  # the name may be an attribute, or the module optional
                importlib.import_module(module)
        self._add_module(package)
        self._add_module(module)


def _pickled_state(value: Any) -> Any:
    """What pickling would save of the object."""
    reducer = cloudpickle.Pickler.dispatch_table.get(type(value))
    reduced = reducer(value) if reducer else value.__reduce_ex__(_PICKLE_PROTOCOL)
    if isinstance(reduced, str):
        return type(value), reduced
    constructor = None if reducer else reduced[0]
    parts = [list(part) if isinstance(part, Iterator) else part for part in reduced[1:]]
    return type(value), constructor, *parts


def _is_plain_data(value: Any) -> bool:
    if type(value) is dict:
        return all(map(_is_plain_data, value.values()))
    if type(value) in (list, tuple):
        return all(map(_is_plain_data, value))
    return isinstance(value, (*_SCALAR_TYPES, np.ndarray, np.generic))


def _sha256(data: Any) -> str:
    return hashlib.sha256(repr(data).encode("utf-8", "backslashreplace")).hexdigest()
