"""Look inside functions, classes and bytecode."""

import dis
import functools
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from .origins import is_own_importable, origin

AttributePath = tuple[str, ...]
"""A module's name, and then the names that lead to a value in it."""


class References(NamedTuple):
    """The global names that a piece of code reads, and the modules that it may import."""

    names: tuple[str, ...]
    imports: tuple[str, ...]


@functools.lru_cache(1024)
def references(code: CodeType) -> References:
    """Those of the code and of every function nested in it."""
    names, imports = [], []
    instructions = [each for each in dis.get_instructions(code) if each.opname != "EXTENDED_ARG"]
    for index, instruction in enumerate(instructions):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            names.append(instruction.argval)
        elif instruction.opname == "IMPORT_NAME":
            # The two instructions before it load the number of leading dots and the names after `import`.
            level = instructions[index - 2].argval
            members = instructions[index - 1].argval or ()
            module = "." * level + instruction.argval
            prefix = f"{module}." if instruction.argval else module
            imports += [module, *(prefix + member for member in members)]
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            nested = references(constant)
            names += nested.names
            imports += nested.imports
    return References(tuple(names), tuple(imports))


def closure_values(function: FunctionType) -> list[Any]:
    values = []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # an empty cell
            values.append(cell.cell_contents)
    return values


def class_members(cls: type) -> dict[str, Any]:
    """A class's methods and attributes, without Python's own bookkeeping."""
    members = {}
    for name, member in sorted(vars(cls).items()):
        is_dunder_data = name.startswith("__") and not (callable(member) or hasattr(member, "__func__"))
        if not is_dunder_data and name != "_abc_impl":
            members[name] = member
    return members


def with_settable_parts(path: AttributePath, value: Any) -> Iterator[tuple[AttributePath, Any]]:
    """A value and, for a class or function that is pickled by name, all that a script could have set on it."""
    yield path, value
    if isinstance(value, staticmethod):
        value = value.__func__
    is_defined_here = is_own_importable(value) and (value.__module__, *value.__qualname__.split(".")) == path
    if is_defined_here:
        for name, part in _settable_parts(value).items():
            yield from with_settable_parts((*path, name), part)


def _settable_parts(value: Any) -> dict[str, Any]:
    if isinstance(value, type):
        return class_members(value)
    if not isinstance(value, FunctionType):
        return {}
    parts = {name: getattr(value, name) for name in ("__code__", "__defaults__", "__kwdefaults__")}
    if origin(value.__globals__.get("__name__", "")) != "library":  # or its attributes are a decorator's own
        parts |= {name: part for name, part in vars(value).items() if not name.startswith("__")}
    return parts
