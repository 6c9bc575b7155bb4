"""The user's functions as they were when their case was made, and how a worker gets them in just that state."""

import functools
import importlib
import io
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import cloudpickle

from crackfront.case import Case
from crackfront.model.errors import AnalysisError
from crackfront.model.fields import Checked
from crackfront.output.description import fingerprint
from crackfront.studies import watch
from crackfront.studies.origins import is_importable, library_version
from crackfront.studies.survey import CACHED_FUNCTION, Attribute, Survey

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

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError("a snapshot must be restored before it is called")


class Snapshots:
    """Takes a study's snapshots, and keeps one copy of each."""

    def __init__(self) -> None:
        self.taken: dict[str, Snapshot] = {}

    def frozen(self, case: Case) -> Case:
        """The case with snapshots for its functions: making the next case may change what they refer to."""
        return _swapped(case, self._take)

    def _take(self, function: Callable) -> Snapshot:
        survey = Survey()
        own = survey.checksum(function)
        attributes = survey.attributes()
        versions = sorted(map(library_version, survey.libraries))
        sums = [(path, checksum) for path, (_, checksum) in attributes.items()]
        checksum = fingerprint([own, sums, versions, uuid.uuid4().hex if survey.opaque else ""])
        if checksum not in self.taken:
            try:
                pickled = _pickled(function)
            except Exception as error:
                raise AnalysisError(f"the case can't be sent to a worker: {error}") from None
            sent = {path: (checksum, _sendable(value)) for path, (value, checksum) in attributes.items()}
            self.taken[checksum] = Snapshot(checksum, tuple(survey.doubts), pickled, survey.modules, sent)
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
    """A worker's side. It keeps its last answer, since runs mostly share their functions, and often their case."""

    def __init__(self) -> None:
        self._frozen: Case | None = None
        self._functions: dict[str, tuple[Callable, list[str]]] = {}

    def __call__(self, frozen: Case) -> tuple[Case, list[str]]:
        """The case with its functions back, and a warning for each module that differs from the script's."""
        if frozen is not self._frozen:
            wanted: dict[str, Snapshot] = {}
            _swapped(frozen, lambda snapshot: wanted.setdefault(snapshot.checksum, snapshot))
            if wanted.keys() != self._functions.keys():
                self._frozen, self._functions = None, {}  # a failure may leave the modules half changed
                self._functions = {checksum: _restore(snapshot) for checksum, snapshot in wanted.items()}
            self._case = _swapped(frozen, lambda snapshot: self._functions[snapshot.checksum][0])
            self._frozen = frozen
        warnings = dict.fromkeys(warning for _, found in self._functions.values() for warning in found)
        return self._case, list(warnings)


restored = Restorer()


def _restore(snapshot: Snapshot) -> tuple[Callable, list[str]]:
    watch.start()
    for module, needed in snapshot.modules.items():
        if needed:
            with suppress(Exception):  # the run fails by itself if it can't do without
                importlib.import_module(module)
    function = pickle.loads(snapshot.function)
    used = {
        path: sent for path, sent in snapshot.attributes.items() if snapshot.modules[path[0]] or path[0] in sys.modules
    }
    # Inner attributes first: once they are right, the functions that use them need no replacing.
    for path, (checksum, pickled) in sorted(used.items(), key=lambda entry: -len(entry[0])):
        if pickled is not None and _checksum_here(path) != checksum:
            with suppress(Exception):  # it is compared again below
                setattr(_holder(path), path[-1], pickle.loads(pickled))
    unlike: dict[str, list[str]] = {}
    for path, (checksum, _) in used.items():
        if not checksum or _checksum_here(path) != checksum:
            unlike.setdefault(path[0], []).append(".".join(path[1:]))
    return function, [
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
        """cloudpickle would send a script's cached function by name, which no worker could find."""
        if type(value) is CACHED_FUNCTION and not is_importable(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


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
