"""Follow one of the user's functions to all the code and data that it can reach, and take checksums of them.

Whatever a worker would import counts by its name. What stands behind that name is an `Attribute` of its module, with
a checksum of its own. A module's attribute is followed if any code that has been reached spells its name.
"""

import dis
import functools
import hashlib
import importlib
import importlib.util
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from .origins import is_importable, origin

Attribute = tuple[str, ...]
"""A module's name, and then the names that lead to a value in it."""

CACHED_FUNCTION = type(functools.cache(abs))
_PLAIN = (bool, int, float, complex, str, bytes, type(None))
_LOCKS = (type(threading.Lock()), type(threading.RLock()))
_ANY_NAME = {"getattr", "attrgetter", "vars", "globals", "__dict__", "eval", "exec"}
_ANY_MODULE = {"import_module", "__import__", "modules", "eval", "exec"}
_LOADERS = {"importlib", "_frozen_importlib", "_frozen_importlib_external", "pkgutil", "pydoc", "runpy", "zipimport"}
"""Like `_ANY_MODULE`, these run code that is chosen only when the function is called."""
_SURROUNDINGS = {"environ", "getenv", "argv", "read_hdf"}
"""These read from outside the process, and raise no audit event for `watch` to hear."""


class Survey:
    """Gathers what the values that it is shown refer to."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.texts: set[str] = set()
        self.modules: dict[str, bool] = {}
        """The user's modules, and whether a worker must import each: a lambda travels without its module."""
        self.libraries: set[str] = set()
        self.opaque: list[str] = []
        """The types of the objects that can't be looked into."""
        self._named: dict[int, Any] = {}
        self._opened: set[int] = set()
        self._seen: dict[int, tuple[Any, str]] = {}

    @property
    def doubts(self) -> list[str]:
        """What could change with no checksum changing."""
        packages = {name.partition(".")[0] for name in self.modules if origin(name) == "installed"}
        found = [f"the package {name}" for name in packages] + [f"an object of type {name}" for name in self.opaque]
        found += [f"what `{name}` loads" for name in self._loaders()]
        found += [f"the module {name}" for name in self.modules if type(sys.modules[name]) is not ModuleType]
        return sorted({*found, *(f"what `{name}` reads" for name in self.names & _SURROUNDINGS)})

    def checksum(self, value: Any, opened: bool = False) -> str:
        """The same for equal values in any process. With `opened`, an importable function counts by its contents."""
        self._seen = {}
        try:
            return _checksum(self._contents(value) if opened and _is_own(value) else self._shape(value))
        except Exception:  # pickling may raise anything
            self.opaque.append(type(value).__name__)
            return ""

    def attributes(self) -> dict[Attribute, tuple[Any, str]]:
        """The value and the checksum of each attribute that is reached."""
        found: dict[Attribute, tuple[Any, str]] = {}
        while new := {path: value for path, value in self._reached() if path not in found}:
            found |= {path: (value, self.checksum(value, opened=True)) for path, value in new.items()}
        self.opaque += [type(value).__name__ for key, value in self._named.items() if key not in self._opened]
        return dict(sorted(found.items()))

    def _loaders(self) -> set[str]:
        return self.names & _ANY_MODULE | self.libraries & _LOADERS

    def _reached(self) -> Iterator[tuple[Attribute, Any]]:
        if self._loaders():
            for name in list(sys.modules):
                if name != "__main__" and origin(name) == "own":
                    self._meet(name)
        for module in list(self.modules):
            for name, value in list(vars(sys.modules[module]).items()):
                spelt = name in self.names or (self.names & _ANY_NAME and not name.startswith("__"))
                if (spelt or name == "__getattr__") and (origin(module) == "own" or _is_constant(value)):
                    yield from _parts((module, name), value)

    def _meet(self, module: str, needed: bool = True) -> None:
        if origin(module) == "library":
            self.libraries.add(module.partition(".")[0])
        elif module in sys.modules:
            self.modules[module] = needed or self.modules.get(module, False)

    def _shape(self, value: Any) -> Any:
        if type(value) is str:
            self.texts.add(value)
        if type(value) in _PLAIN:
            return value
        if isinstance(value, ModuleType) and sys.modules.get(value.__name__) is value:
            self._meet(value.__name__)
            return "module", value.__name__
        if is_importable(value):
            self._meet(value.__module__)
            if _is_own(value):
                self.names.update(value.__qualname__.split("."))
                self._named[id(value)] = value
            return "import", value.__module__, value.__qualname__
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "itself"  # the value is kept, or its id could be used again
            self._seen[id(value)] = value, _checksum(self._contents(value))
        return self._seen[id(value)][1]

    def _contents(self, value: Any) -> Any:
        kind = type(value)
        if kind in (list, tuple):
            return kind.__name__, *map(self._shape, value)
        if kind is dict:
            return [(self._shape(key), self._shape(item)) for key, item in value.items()]
        if kind in (set, frozenset):
            return sorted(repr(self._shape(item)) for item in value)
        if kind is np.ndarray and not value.dtype.hasobject:
            return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
        if kind is CodeType:
            return self._code(value)
        return self._shape(self._ingredients(value))

    def _code(self, code: CodeType) -> Any:
        """Line numbers and file names are left out, so that a comment or a move changes nothing."""
        self.names.update(code.co_names)
        arguments = code.co_argcount, code.co_kwonlyargcount, code.co_varnames
        return code.co_code, code.co_exceptiontable, code.co_names, arguments, self._shape(code.co_consts)

    def _ingredients(self, value: Any) -> Any:
        """What an object is made of."""
        self._opened.add(id(value))
        if isinstance(value, staticmethod):
            return self._ingredients(value.__func__)
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            own = origin(value.__module__) != "library" or value.__module__ in ("abc", "types")  # made by a call
            return value.__name__, value.__bases__, _members(value) if own else None
        if isinstance(value, ModuleType):
            return {name: item for name, item in vars(value).items() if name[:2] != "__" or callable(item)}
        if isinstance(value, _LOCKS):
            return None
        # These wrappers keep caches and serial numbers, which say nothing of what they compute.
        if isinstance(value, functools.cached_property):
            return value.func
        if isinstance(value, np.vectorize):
            return value.pyfunc, value.otypes, value.excluded, value.signature
        if hasattr(value, "__wrapped__") and (type(value) is CACHED_FUNCTION or is_compiled(value)):
            return type(value).__name__, value.__wrapped__
        reducer = cloudpickle.Pickler.dispatch_table.get(type(value))
        recipe = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(recipe, str):
            return type(value), recipe
        maker = None if reducer else recipe[0]
        return type(value), maker, *(list(part) if isinstance(part, Iterator) else part for part in recipe[1:])

    def _function(self, function: FunctionType) -> Any:
        home = function.__globals__.get("__name__") or "__main__"
        cells = []
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # an empty cell
                cells.append(cell.cell_contents)
        if home == "functools" and hasattr(function, "registry"):  # singledispatch, whose closure is a cache
            return dict(function.registry)
        if origin(home) == "library":
            return home, function.__qualname__, cells, function.__defaults__, function.__kwdefaults__
        if home != "__main__":
            self._meet(home, needed=False)
        names, imports = _references(function.__code__)
        for name in imports:
            self._import(importlib.util.resolve_name(name, function.__globals__.get("__package__")))
        if {"globals", "eval", "exec"} & set(names):
            names = tuple(name for name in function.__globals__ if not name.startswith("_"))
        used = {name: function.__globals__[name] for name in names if name in function.__globals__}
        return function.__code__, function.__defaults__, function.__kwdefaults__, vars(function), cells, used

    def _import(self, name: str) -> None:
        """An import inside a function. The user's own module is imported now, as a run here would import it."""
        top = name.partition(".")[0]
        if origin(top) != "library":
            with suppress(ImportError):  # the name may be an attribute, or the module optional
                importlib.import_module(name)
        self._meet(top)
        self._meet(name)


@functools.lru_cache(1024)
def _references(code: CodeType) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The global names that the code reads, and the modules that it may import."""
    names, imports = [], []
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for index, step in enumerate(steps):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            names.append(step.argval)
        elif step.opname == "IMPORT_NAME":
            level, members = steps[index - 2].argval, steps[index - 1].argval or ()
            module = "." * level + step.argval
            imports += [module, *(module + "." * bool(step.argval) + member for member in members)]
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            names += _references(inner)[0]
            imports += _references(inner)[1]
    return tuple(names), tuple(imports)


def _parts(path: Attribute, value: Any) -> Iterator[tuple[Attribute, Any]]:
    """A value and, for a class or function that travels by name, all that a script could have set on it."""
    yield path, value
    value = value.__func__ if isinstance(value, staticmethod) else value
    if _is_own(value) and (value.__module__, *value.__qualname__.split(".")) == path:
        settable = _members(value) if isinstance(value, type) else {}
        if isinstance(value, FunctionType):
            settable = {name: getattr(value, name) for name in ("__code__", "__defaults__", "__kwdefaults__")}
            if origin(value.__globals__.get("__name__", "")) != "library":  # or they are a decorator's own
                settable |= {name: item for name, item in vars(value).items() if not name.startswith("__")}
        for name, item in settable.items():
            yield from _parts((*path, name), item)


def _members(kind: type) -> dict[str, Any]:
    """A class's methods and attributes, without Python's own bookkeeping."""
    return {
        name: item
        for name, item in sorted(vars(kind).items())
        if name != "_abc_impl" and (not name.startswith("__") or callable(item) or hasattr(item, "__func__"))
    }


def _is_own(value: Any) -> bool:
    return is_importable(value) and origin(value.__module__) == "own"


def is_compiled(value: Any) -> bool:
    return str(type(value).__module__).startswith("numba.")


def _is_constant(value: Any) -> bool:
    if type(value) in (list, tuple, dict):
        return all(map(_is_constant, value.values() if type(value) is dict else value))
    return isinstance(value, (*_PLAIN, np.ndarray, np.generic))


def _checksum(shape: Any) -> str:
    return hashlib.sha256(repr(shape).encode("utf-8", "backslashreplace")).hexdigest()
