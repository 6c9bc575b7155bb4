"""The user's functions as they were when their case was made, and how a worker gets them in just that state."""

import functools
import importlib
import io
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import cloudpickle

from ...model.errors import AnalysisError
from ...model.fields import Checked
from ..case import Case
from ..output.description import fingerprint
from ..studies.execution.isolation import ONE_THREAD
from . import watch
from .origins import is_importable, library_version, origin
from .survey import CACHED_FUNCTION, Attribute, Survey, is_compiled

_MOST_BYTES = 5_000_000
"""Values travel with every batch of runs. A larger one is only compared with the worker's own."""


@dataclass(frozen=True)
class Snapshot:
    """Stands for one of the user's functions in a case on its way to a worker."""

    checksum: str
    doubts: tuple[str, ...]
    function: bytes
    modules: dict[str, bool]
    """As in `Survey`."""
    attributes: dict[Attribute, tuple[str, bytes | None]]
    """The checksum of each, and its pickle if it can be sent."""
    environment: dict[str, str | None]
    """The variables that the function spells or that making the cases changed. None stands for one that is unset."""

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError("a snapshot must be restored before it is called")


class Snapshots:
    """Takes a study's snapshots, and keeps one copy of each."""

    def __init__(self) -> None:
        self.taken: dict[str, Snapshot] = {}
        self._environment = dict(os.environ)

    @contextmanager
    def making_cases(self) -> Iterator[None]:
        """Put the environment back afterwards, or every worker would inherit that of the last case."""
        try:
            yield
        finally:
            _set_environment(self._environment)

    def frozen(self, case: Case) -> Case:
        """The case with snapshots for its functions: making the next case may change what they refer to."""
        return _swapped(case, self._take)

    def _take(self, function: Callable) -> Snapshot:
        survey = Survey()
        own = survey.checksum(function)
        attributes = survey.attributes()
        versions = sorted(map(library_version, survey.libraries))
        sums = [(path, checksum) for path, (_, checksum) in attributes.items()]
        variables = {name for name, _ in os.environ.items() ^ self._environment.items()}
        if survey.names & {"environ", "getenv"}:
            variables |= survey.texts & os.environ.keys()
        environment = {name: os.environ.get(name) for name in sorted(variables - ONE_THREAD.keys())}
        checksum = fingerprint([own, sums, versions, environment, uuid.uuid4().hex if survey.opaque else ""])
        if checksum not in self.taken:
            try:
                pickled = _pickled(function)
            except Exception as error:
                raise AnalysisError(f"the case can't be sent to a worker: {error}") from None
            sent = {path: (checksum, _sendable(value)) for path, (value, checksum) in attributes.items()}
            self.taken[checksum] = Snapshot(checksum, tuple(survey.doubts), pickled, survey.modules, sent, environment)
        return self.taken[checksum]


def identity(frozen: Case) -> str:
    """The fingerprint of a frozen case. It is never the same twice if there is any doubt of its functions."""
    return fingerprint(_swapped(frozen, lambda snapshot: uuid.uuid4().hex if snapshot.doubts else snapshot.checksum))


def current_identity(case: Case) -> str:
    """The same for a case as it stands now, whose functions need not be able to travel."""
    try:
        return identity(Snapshots().frozen(case))
    except AnalysisError:
        return uuid.uuid4().hex


class Restorer:
    """A worker's side. No run may see what an earlier one left in the user's functions and modules."""

    def __init__(self) -> None:
        self._own_environment = dict(os.environ)
        self._environment: dict[str, str | None] = {}
        self._plain: Case | None = None
        """The last case that had no functions, since quick runs often share theirs."""

    def __call__(self, frozen: Case) -> tuple[Case, list[str]]:
        """The case with its functions back, and a warning for each module that differs from the script's."""
        wanted: dict[str, Snapshot] = {}
        if frozen is not self._plain:
            _swapped(frozen, lambda snapshot: wanted.setdefault(snapshot.checksum, snapshot))
        if not wanted:
            self._plain = frozen
            return frozen, []
        watch.start()
        environment = {name: text for snapshot in wanted.values() for name, text in snapshot.environment.items()}
        if environment != self._environment or not all(map(_is_in_place, wanted.values())):
            _unload_own_modules()
            _set_environment(self._own_environment | environment)
            self._environment = environment
        warnings = dict.fromkeys(warning for snapshot in wanted.values() for warning in _restore(snapshot))
        functions = {checksum: pickle.loads(snapshot.function) for checksum, snapshot in wanted.items()}
        return _swapped(frozen, lambda snapshot: functions[snapshot.checksum]), list(warnings)


restored = Restorer()
_FIRST_SENT: dict[Attribute, str] = {}
"""The first checksum of each attribute of an installed package, which can't safely be imported afresh."""


def _set_environment(variables: Mapping[str, str | None]) -> None:
    for name in {*os.environ, *variables}:
        if (text := variables.get(name)) is None:
            os.environ.pop(name, None)
        elif text != os.environ.get(name):
            os.environ[name] = text


def _used(snapshot: Snapshot) -> dict[Attribute, tuple[str, bytes | None]]:
    modules = {module for module, needed in snapshot.modules.items() if needed or module in sys.modules}
    return {path: sent for path, sent in snapshot.attributes.items() if path[0] in modules}


def _is_in_place(snapshot: Snapshot) -> bool:
    return all(_checksum_here(path) == checksum for path, (checksum, _) in _used(snapshot).items())


def _unload_own_modules() -> None:
    """Importing them afresh empties every kind of cache in them, even one that can't be seen from outside."""
    own = [name for name in list(sys.modules) if name != "__main__" and origin(name) == "own"]
    packages = {name.partition(".")[0] for name in own if getattr(sys.modules[name], "__dict__", {}).get("__file__")}
    for name in list(sys.modules):
        if name.partition(".")[0] in packages:
            del sys.modules[name]


def _empty_caches(snapshot: Snapshot) -> None:
    """An import may already have filled them, from the values in the module's file."""
    for module in snapshot.modules.keys() & sys.modules.keys():
        for value in list(vars(sys.modules[module]).values()):
            if type(value) is CACHED_FUNCTION and origin(value.__module__) != "library":
                value.cache_clear()
            elif is_compiled(value) and hasattr(value, "py_func") and origin(value.__module__) == "own":
                value.recompile()


def _restore(snapshot: Snapshot) -> list[str]:
    """Give the modules the script's values, and warn of those that can't be given."""
    for module, needed in snapshot.modules.items():
        if needed:
            with suppress(Exception):  # the run fails by itself if it can't do without
                importlib.import_module(module)
    used, changed = _used(snapshot), False
    # Inner attributes first: once they are right, the functions that use them need no replacing.
    for path, (checksum, pickled) in sorted(used.items(), key=lambda entry: -len(entry[0])):
        if pickled is not None and _checksum_here(path) != checksum:
            changed = True
            with suppress(Exception):  # it is compared again below
                setattr(_holder(path), path[-1], pickle.loads(pickled))
    if changed:
        _empty_caches(snapshot)
    unlike: dict[str, list[str]] = {}
    for path, (checksum, _) in used.items():
        if not checksum or _checksum_here(path) != checksum:
            unlike.setdefault(path[0], []).append(".".join(path[1:]))
    varied = {
        path[0]
        for path, (checksum, _) in used.items()
        if origin(path[0]) == "installed" and _FIRST_SENT.setdefault(path, checksum) != checksum
    }
    return [
        f"The installed module {module} is changed between runs, and may keep results from an earlier one. The "
        "results may not be those of cf.run: pass the values as arguments."
        for module in sorted(varied)
    ] + [
        f"The workers' copy of the module {module} may differ from your script's in {', '.join(names[:5])}, which "
        "can't be sent to them. The results may not be those of cf.run: set it in the module's own file."
        for module, names in unlike.items()
    ]


def _holder(path: Attribute) -> Any:
    return functools.reduce(getattr, path[1:-1], sys.modules[path[0]])


def _checksum_here(path: Attribute) -> str:
    try:
        holder = _holder(path)
        value = vars(holder)[path[-1]] if isinstance(holder, type) else getattr(holder, path[-1])
    except (AttributeError, KeyError):
        return "missing"
    return Survey().checksum(value, opened=True)


def _swapped(value: Any, swap: Callable[[Any], Any]) -> Any:
    """A case or a part of one, with each function swapped. Parts that hold none are not copied."""
    if isinstance(value, Checked) and is_dataclass(value):
        old = {field.name: getattr(value, field.name) for field in fields(value)}
        new = {name: _swapped(item, swap) for name, item in old.items()}
        if all(new[name] is old[name] for name in old):
            return value
        copy = object.__new__(type(value))
        vars(copy).update(new)
        return copy
    if type(value) is tuple and value and isinstance(value[0], Checked):
        items = tuple(_swapped(item, swap) for item in value)
        return value if all(new is old for new, old in zip(items, value)) else items
    return swap(value) if callable(value) else value


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        # cloudpickle would send a script's cached function by name, which no worker could find.
        if type(value) is CACHED_FUNCTION and not is_importable(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        # Numba would hand back what it first compiled under the function's serial number, old constants and all.
        if is_compiled(value) and hasattr(value, "py_func"):
            survey = Survey()
            serial = fingerprint([survey.checksum(value, opened=True), [s for _, s in survey.attributes().values()]])
            states = value._reduce_states() | {"uuid": serial}
            return _compiled, (type(value), states)
        return super().reducer_override(value)


def _compiled(kind: Any, states: dict[str, Any]) -> Callable:
    return kind._rebuild(**states)


def _cached(function: Callable, parameters: dict[str, Any]) -> Callable:
    return functools.lru_cache(**parameters)(function)


def _pickled(value: Any) -> bytes:
    file = io.BytesIO()
    _Pickler(file).dump(value)
    return file.getvalue()


def _sendable(value: Any) -> bytes | None:
    with suppress(Exception):
        if len(pickled := _pickled(value)) <= _MOST_BYTES:
            return pickled
    return None
