"""Freeze the user's functions as they are when their case is made, and take the fingerprint of such a case."""

import os
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, NamedTuple

from ...model.errors import AnalysisError
from ...model.fields import Checked
from ..case import Case
from ..fingerprint import fingerprint
from . import pickling
from .dependencies import DependencyScanner
from .environment import ONE_THREAD, set_environment
from .introspection import AttributePath
from .origins import library_version

_MAX_ATTRIBUTE_BYTES = 5_000_000
"""Attributes are sent with every batch of runs, so a larger one is only compared with the worker's own."""


class FrozenAttribute(NamedTuple):
    """The script's value for an attribute of a module. `pickled` is None if it can't be sent."""

    checksum: str
    pickled: bytes | None


@dataclass(frozen=True)
class FrozenFunction:
    """Stands for one of the user's functions in a case on its way to a worker."""

    checksum: str
    untracked: tuple[str, ...]
    """In words, what the function depends on and the checksum doesn't cover."""
    pickled: bytes
    modules: dict[str, bool]
    """The modules that it uses, and whether a worker must import each."""
    attributes: dict[AttributePath, FrozenAttribute]
    environment: dict[str, str | None]
    """The variables that the function names or that making the cases changed. None stands for one that is unset."""

    def __call__(self, *arguments: Any) -> Any:
        """It is callable only so that it passes for a function in its case."""
        raise TypeError("a snapshot must be restored before it is called")


class CaseFreezer:
    """Freezes the cases of one study, and keeps one copy of each distinct function."""

    def __init__(self) -> None:
        self._functions: dict[str, FrozenFunction] = {}
        self._first_environment = dict(os.environ)

    @property
    def untracked(self) -> list[str]:
        """In words, what any of the functions depends on and no checksum covers."""
        return sorted({dependency for function in self._functions.values() for dependency in function.untracked})

    @contextmanager
    def making_cases(self) -> Iterator[None]:
        """Put the environment back afterwards, or every worker would inherit that of the last case."""
        try:
            yield
        finally:
            set_environment(self._first_environment)

    def freeze(self, case: Case) -> Case:
        """The case with its functions frozen, since making the next case may change what they refer to."""
        return map_functions(case, self._freeze_function)

    def _freeze_function(self, function: Callable) -> FrozenFunction:
        scanner = DependencyScanner()
        own_checksum = scanner.checksum(function)
        attributes = scanner.attributes()
        attribute_checksums = [(path, attribute.checksum) for path, attribute in attributes.items()]
        versions = sorted(map(library_version, scanner.libraries))
        environment = self._environment_to_send(scanner)
        nonce = uuid.uuid4().hex if scanner.opaque_types else ""  # two opaque objects must never pass for one
        checksum = fingerprint([own_checksum, attribute_checksums, versions, environment, nonce])
        if checksum not in self._functions:
            try:
                pickled = pickling.dumps(function)
            except Exception as error:
                raise AnalysisError(f"the case can't be sent to a worker: {error}") from None
            frozen_attributes = {
                path: FrozenAttribute(attribute.checksum, _pickle_if_sendable(attribute.value))
                for path, attribute in attributes.items()
            }
            self._functions[checksum] = FrozenFunction(
                checksum, tuple(scanner.untracked), pickled, scanner.modules, frozen_attributes, environment
            )
        return self._functions[checksum]

    def _environment_to_send(self, scanner: DependencyScanner) -> dict[str, str | None]:
        changed = os.environ.items() ^ self._first_environment.items()
        names = {name for name, _ in changed}
        if scanner.names & {"environ", "getenv"}:
            names |= scanner.strings & os.environ.keys()
        return {name: os.environ.get(name) for name in sorted(names - ONE_THREAD.keys())}


def frozen_fingerprint(frozen: Case) -> str:
    """The fingerprint of a frozen case. It is never the same twice if a function has untracked dependencies."""

    def checksum(function: FrozenFunction) -> str:
        return uuid.uuid4().hex if function.untracked else function.checksum

    return fingerprint(map_functions(frozen, checksum))


def current_fingerprint(case: Case) -> str:
    """The fingerprint of a case as it stands now. It is never the same twice if a function can't be pickled."""
    try:
        return frozen_fingerprint(CaseFreezer().freeze(case))
    except AnalysisError:
        return uuid.uuid4().hex


def map_functions(value: Any, convert: Callable[[Any], Any]) -> Any:
    """A case or a part of one, with `convert(function)` for each function. Parts that hold none are not copied."""
    if isinstance(value, Checked) and is_dataclass(value):
        old = {field.name: getattr(value, field.name) for field in fields(value)}
        new = {name: map_functions(item, convert) for name, item in old.items()}
        if all(new[name] is old[name] for name in old):
            return value
        copy = object.__new__(type(value))  # not parsed again: what stands for a function need not be one
        vars(copy).update(new)
        return copy
    if type(value) is tuple and value and isinstance(value[0], Checked):
        items = tuple(map_functions(item, convert) for item in value)
        return value if all(new is old for new, old in zip(items, value)) else items
    return convert(value) if callable(value) else value


def _pickle_if_sendable(value: Any) -> bytes | None:
    try:
        pickled = pickling.dumps(value)
    except Exception:  # pickling may raise anything
        return None
    return pickled if len(pickled) <= _MAX_ATTRIBUTE_BYTES else None
