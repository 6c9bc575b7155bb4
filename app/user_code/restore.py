"""In a worker, give a frozen case its functions back, with their modules in the state that the script had.

No run may see what an earlier one left in the user's functions and modules.
"""

import functools
import importlib
import os
import pickle
import sys
from contextlib import suppress
from typing import Any, NamedTuple

from ..case import Case
from .dependencies import DependencyScanner
from .environment import set_environment
from .file_reads import ReadRecorder
from .freeze import FrozenAttribute, FrozenFunction, map_functions
from .introspection import AttributePath
from .origins import is_cached_function, is_jitted_function, module_file, origin, own_modules

_MAX_NAMES_IN_WARNING = 5


class RestoredCase(NamedTuple):
    """A case that can be run, and a warning for each module that may differ from the script's."""

    case: Case
    warnings: list[str]


class CaseRestorer:
    """A worker process has one of these. It starts `reads` when it first meets a function of the user's."""

    def __init__(self, reads: ReadRecorder) -> None:
        self._reads = reads
        self._own_environment = dict(os.environ)
        self._sent_environment: dict[str, str | None] = {}
        self._last_without_functions: Case | None = None
        """Quick runs often share their case, which then need not be searched again."""
        self._first_checksums: dict[AttributePath, str] = {}
        """Those of installed packages' attributes. Such a package can't safely be imported afresh."""

    def restore(self, frozen: Case) -> RestoredCase:
        functions: dict[str, FrozenFunction] = {}
        if frozen is not self._last_without_functions:
            map_functions(frozen, lambda function: functions.setdefault(function.checksum, function))
        if not functions:
            self._last_without_functions = frozen
            return RestoredCase(frozen, [])

        self._reads.start()
        self._reset_if_changed(list(functions.values()))
        warnings = []
        for function in functions.values():
            _import_modules(function)
            attributes = _attributes_in_use(function)
            if _set_attributes(attributes):
                _clear_caches(function)
            warnings += self._varied_package_warnings(attributes)
            warnings += _mismatch_warnings(attributes)
        unpickled = {checksum: pickle.loads(function.pickled) for checksum, function in functions.items()}
        case = map_functions(frozen, lambda function: unpickled[function.checksum])
        return RestoredCase(case, list(dict.fromkeys(warnings)))

    def _reset_if_changed(self, functions: list[FrozenFunction]) -> None:
        """Start from unloaded modules, unless they and the environment are just as these functions need them."""
        environment = {name: text for function in functions for name, text in function.environment.items()}
        if environment != self._sent_environment or not all(map(_modules_match, functions)):
            _unload_own_modules()
            set_environment(self._own_environment | environment)
            self._sent_environment = environment

    def _varied_package_warnings(self, attributes: dict[AttributePath, FrozenAttribute]) -> list[str]:
        varied = set()
        for path, attribute in attributes.items():
            module = path[0]
            if origin(module) == "installed":
                first_checksum = self._first_checksums.setdefault(path, attribute.checksum)
                if attribute.checksum != first_checksum:
                    varied.add(module)
        return [
            f"The installed module {module} is changed between runs, and may keep results from an earlier one. The "
            "results may not be those of cf.run: pass the values as arguments."
            for module in sorted(varied)
        ]


def _attributes_in_use(function: FrozenFunction) -> dict[AttributePath, FrozenAttribute]:
    """The function's attributes in the modules that this worker has loaded or must load."""
    modules = {module for module, must_import in function.modules.items() if must_import or module in sys.modules}
    return {path: attribute for path, attribute in function.attributes.items() if path[0] in modules}


def _modules_match(function: FrozenFunction) -> bool:
    attributes = _attributes_in_use(function)
    return all(_current_checksum(path) == attribute.checksum for path, attribute in attributes.items())


def _unload_own_modules() -> None:
    """Importing them afresh empties every kind of cache in them, even one that can't be seen from outside."""
    packages = {name.partition(".")[0] for name in own_modules() if module_file(name)}
    for name in list(sys.modules):
        if name.partition(".")[0] in packages:
            del sys.modules[name]


def _import_modules(function: FrozenFunction) -> None:
    for module, must_import in function.modules.items():
        if must_import:
            with suppress(Exception):  # the run fails by itself if it can't do without
                importlib.import_module(module)


def _set_attributes(attributes: dict[AttributePath, FrozenAttribute]) -> bool:
    """Give the modules the script's values, and return whether any differed."""
    differed = False
    # Inner attributes first: once they are right, the functions that use them need no replacing.
    for path in sorted(attributes, key=len, reverse=True):
        checksum, pickled = attributes[path]
        if pickled is not None and _current_checksum(path) != checksum:
            differed = True
            with suppress(Exception):  # `_mismatch_warnings` reports it
                setattr(_owner(path), path[-1], pickle.loads(pickled))
    return differed


def _clear_caches(function: FrozenFunction) -> None:
    """An import may already have filled them, from the values in the module's file."""
    for module in function.modules.keys() & sys.modules.keys():
        for value in list(vars(sys.modules[module]).values()):
            if is_cached_function(value) and origin(value.__module__) != "library":
                value.cache_clear()
            elif is_jitted_function(value) and origin(value.__module__) == "own":
                value.recompile()


def _mismatch_warnings(attributes: dict[AttributePath, FrozenAttribute]) -> list[str]:
    mismatched: dict[str, list[str]] = {}
    for path, attribute in attributes.items():
        if not attribute.checksum or _current_checksum(path) != attribute.checksum:
            mismatched.setdefault(path[0], []).append(".".join(path[1:]))
    warnings = []
    for module, names in mismatched.items():
        listed = ", ".join(names[:_MAX_NAMES_IN_WARNING])
        warnings.append(
            f"The workers' copy of the module {module} may differ from your script's in {listed}, which "
            "can't be sent to them. The results may not be those of cf.run: set it in the module's own file."
        )
    return warnings


def _owner(path: AttributePath) -> Any:
    """The module, class or function that has the attribute."""
    return functools.reduce(getattr, path[1:-1], sys.modules[path[0]])


def _current_checksum(path: AttributePath) -> str:
    """The checksum of the attribute as it is in this process."""
    try:
        owner = _owner(path)
        value = vars(owner)[path[-1]] if isinstance(owner, type) else getattr(owner, path[-1])
    except (AttributeError, KeyError):
        return "missing"
    return DependencyScanner().checksum(value, by_contents=True)
