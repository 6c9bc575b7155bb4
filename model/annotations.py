"""Type annotations for declared fields, which take what a user writes and hold the parsed value.

`E: Number` tells a type checker that `Material(E="70 GPa")` is right, and that `material.E` is then a float.
"""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Final, Generic, SupportsFloat, TypeAlias, TypeVar

Held = TypeVar("Held")
Written = TypeVar("Written")
Item = TypeVar("Item")

if TYPE_CHECKING:

    class Parsed(Generic[Held, Written]):
        """Type checkers read a dataclass field's argument from `__set__`, and its attribute from `__get__`."""

        def __get__(self, instance: object, owner: object = None) -> Held: ...
        def __set__(self, instance: object, value: Held | Written) -> None: ...

else:

    class Parsed:
        """At run time it is the type that a user writes, which is what `help()` should show."""

        def __class_getitem__(cls, types: tuple[Any, Any]) -> Any:
            return types[1]


# `float | MaybeNone` is typeshed's way to mark a result that is seldom None: users needn't test it before each use.
# Our own source must, so pyproject.toml has mypy take this flag as true.
CHECKING_OUR_SOURCE: Final = False
if not CHECKING_OUR_SOURCE:
    MaybeNone: TypeAlias = Any
elif CHECKING_OUR_SOURCE:
    MaybeNone: TypeAlias = None
else:  # Where they aren't told the flag, mypy takes the first definition and Pyright the last.
    MaybeNone: TypeAlias = Any

Point: TypeAlias = tuple[float, float]
"""x and y, in mm, or the two components of a vector."""

Quantity: TypeAlias = float | SupportsFloat | str
"""A number, NumPy's included, or a string with its unit."""
Keys: TypeAlias = Mapping[str, Any]
"""A table of keys, which may stand for any nested object."""
Rows: TypeAlias = Iterable[Iterable[Quantity]]
"""A list of points, or the rows of a table."""
OneOrMany: TypeAlias = Iterable[Item | Keys] | Item | Keys
"""A list of nested objects. A lone one stands for a list of one."""

Number: TypeAlias = Parsed[float, Quantity]
OptionalNumber: TypeAlias = Parsed[float | None, Quantity | None]
Pair: TypeAlias = Parsed[Point, Iterable[Quantity]]
OptionalPair: TypeAlias = Parsed[Point | None, Iterable[Quantity] | None]
