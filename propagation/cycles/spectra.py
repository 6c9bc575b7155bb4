"""Loads of varying amplitude, as factors on the cyclic loads: a history, blocks of equal cycles, and overloads."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...model.annotations import Number, OptionalNumber, Parsed, Quantity
from ...model.errors import InputError
from ...model.fields import (
    Checked,
    declare,
    description,
    length,
    list_of,
    number,
    short_repr,
    under_key,
    whole_number,
)
from ...model.tables.reader import TableFile, table_file
from ...model.tables.table import Reading
from .rainflow import turning_points

MAX_FACTOR = 1e30
"""The size that `fields.number` refuses in any other number."""
MAX_BLOCKS = 100_000


class Origin(NamedTuple):
    """The file that load cycles came from, what was asked of it, and how it was read."""

    file: TableFile
    column: str | int | None = None
    channels: tuple[str, ...] = ()
    reading: Reading | None = None


class History(tuple[float, ...]):
    """Load factors that repeat. They are checked only once."""

    origin: Origin | None = None

    @classmethod
    def parse(cls, value: Any) -> "History":
        """From a list of numbers."""
        if isinstance(value, cls):
            return value
        factors = _factors(value)
        if not len(factors) or not len(turning_points(factors, repeats=True)):
            raise InputError("", "has no cycle: it needs at least two different levels")
        return cls(factors.tolist())


class ChannelHistory(dict[str, tuple[float, ...]]):
    """The load factors of each channel, by its name. A row is one instant, and the rows repeat."""

    origin: Origin | None = None

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self))

    @classmethod
    def parse(cls, value: Mapping[Any, Any]) -> "ChannelHistory":
        """From a list of numbers for each name."""
        if isinstance(value, cls):
            return value
        columns = {}
        for name, column in value.items():
            with under_key(str(name)):
                columns[str(name)] = tuple(_factors(column).tolist())
        lengths = {name: len(column) for name, column in columns.items()}
        if len(set(lengths.values())) > 1:
            counts = ", ".join(f"{name} has {count}" for name, count in lengths.items())
            raise InputError("", f"every channel needs a factor for each instant, but {counts}")
        if not any(column and min(column) < max(column) for column in columns.values()):
            raise InputError("", "has no cycle: some channel needs at least two different levels")
        return cls(columns)


def parse_history(value: Any) -> History | ChannelHistory | TableFile:
    """One list of factors, or a table of lists by channel, which a pandas DataFrame may stand for; or a file."""
    if file := table_file(value):
        return file
    if hasattr(value, "columns"):
        value = dict(value.items())
    return ChannelHistory.parse(value) if isinstance(value, Mapping) else History.parse(value)


def _factors(value: Any) -> np.ndarray:
    try:
        factors = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        # The slow way reads numbers written as text, and names any entry that is at fault.
        factors = np.array(list_of(number(), at_most=10**8)(value))
    if factors.ndim != 1:
        raise InputError("", f"expected a file's name or a list of numbers, not {short_repr(value)}")
    is_numeric_array = hasattr(value, "dtype") and value.dtype.kind in "fiu"
    if not is_numeric_array and {bool, np.bool_} & set(map(type, value)):
        raise InputError("", "expected numbers, not True or False")
    is_finite = np.abs(factors) < MAX_FACTOR
    if not is_finite.all():
        index = is_finite.argmin()
        raise InputError(f"[{index + 1}]", f"must be a finite number, not {factors[index]}")
    return factors


@description
class Overload(Checked):
    """One larger cycle, applied when the crack reaches a given size.

    Args:
        at_a: the crack size at which it is applied, in mm.
        ratio: its peak over the highest peak of the other cycles, from 1 to 100.
        valley: its low point over that same peak, from -100 to below 1. Default: the other cycles' lowest.

    Example:
        >>> import crackfront as cf
        >>> cf.Overload(at_a="1.5 cm", ratio=1.8).at_a
        15.0
        >>> underload = cf.Overload(at_a=15, ratio=1, valley=-1)
    """

    at_a: Number = declare(length)
    ratio: Number = declare(number(at_least=1, at_most=100))
    valley: OptionalNumber = declare(number(at_least=-100, below=1), default=None)


@description
class Block(Checked):
    """A number of equal cycles. The `blocks` of a `Fatigue` apply in order, and repeat.

    Args:
        cycles: how many cycles, a whole number from 1 to 10¹².
        peak: their peak, as a factor on the case's loads. Default 1.
        R: their stress ratio, the valley over the peak, below 1.

    Example:
        >>> import crackfront as cf
        >>> blocks = [cf.Block(cycles=999, R=0), cf.Block(cycles=1, peak=1.5, R=0)]
        >>> fatigue = cf.Fatigue(law="paris", C=1e-10, m=3, rate_unit="m/cycle", k_unit="MPa*m^0.5", blocks=blocks)
        >>> [block.peak for block in fatigue.blocks]
        [1.0, 1.5]
    """

    cycles: Parsed[int, Quantity] = declare(whole_number(1, 10**12))
    peak: Number = declare(number(above=0), default=1.0)
    R: Number = declare(number(below=1))


class Blocks(tuple[Block, ...]):
    """Blocks that know their file, if they came from one."""

    origin: Origin | None = None

    @classmethod
    def parse(cls, value: Any) -> tuple[Block, ...]:
        return value if isinstance(value, cls) else list_of(Block.parse, at_most=MAX_BLOCKS)(value)


def block_levels(blocks: Sequence[Block], max_cycles: int) -> np.ndarray:
    """The blocks as a history of valleys and peaks, with no more than `max_cycles` of each block."""
    levels = [np.tile([block.R * block.peak, block.peak], min(block.cycles, max_cycles)) for block in blocks]
    return np.concatenate(levels)
