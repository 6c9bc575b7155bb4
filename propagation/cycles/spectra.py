"""Loads of varying amplitude, as factors on the cyclic loads: a history of levels, or blocks of like cycles."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...model.annotations import Number
from ...model.errors import InputError
from ...model.fields import Checked, declare, description, many, number, path, shown, whole
from .rainflow import Cycles, rainflow, turning_points


class History(tuple[float, ...]):
    """Levels that repeat. They are checked and counted only once."""

    @cached_property
    def cycles(self) -> Cycles:
        return rainflow(self, repeats=True)

    @classmethod
    def parse(cls, value: Any) -> "History":
        if isinstance(value, cls):
            return value
        file = ""
        if isinstance(value, str | Path):
            from ...model.tables.reader import read_history

            file, value = str(path(value)), read_history(path(value))
        try:
            factors = np.asarray(value, dtype=float)
        except (TypeError, ValueError):
            factors = np.array(many(number(), at_most=10**8)(value))
        if factors.ndim != 1:
            raise InputError("", f"expected a file's name or a list of numbers, not {shown(value)}")
        for index in np.flatnonzero(~(np.abs(factors) < 1e30)):
            raise InputError(f"[{index + 1}]", f"must be a finite number, not {factors[index]}")
        if not len(factors) or not len(turning_points(factors, repeats=True)):
            raise InputError("", "has no cycle: it needs at least two different levels", file)
        return cls(factors.tolist())


@description
class Block(Checked):
    """So many `cycles`, each from `R` times `peak` up to `peak`."""

    cycles: int = declare(whole(1, 10**12))
    peak: Number = declare(number(above=0), default=1.0)
    R: Number = declare(number(below=1))


def levels_of(blocks: Sequence[Block], most: int) -> np.ndarray:
    """The blocks as a history, with no more than `most` cycles of each."""
    return np.concatenate([np.tile([one.R * one.peak, one.peak], min(one.cycles, most)) for one in blocks])


def count_blocks(blocks: Sequence[Block]) -> Cycles:
    """Rainflow cycles, so that the swings between blocks count too. One cycle stands for a block's inner ones."""
    cycles = rainflow(levels_of(blocks, 3), repeats=True)
    starts = np.cumsum([0] + [2 * min(block.cycles, 3) for block in blocks])
    for block, start in zip(blocks, starts):
        if block.cycles > 3:
            cycles.counts[np.searchsorted(cycles.place, start + 3)] = block.cycles - 2
    return cycles
