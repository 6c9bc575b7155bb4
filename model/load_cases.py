"""A part's loads as load cases, whose weighted sum is its load state at any instant.

K is linear in each channel, and the steady loads are a channel that stays at 1. A pin is linear only while its force
keeps one direction, since it bears on one side of its hole: it gets a load case for each direction that it takes.
"""

import cmath
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .errors import InputError
from .loads import Load, Support
from .part import Part

PIN_DIRECTIONS = 32
"""A pin force that turns is shared between the nearest two of this many: K is then about 0.5% off."""
MAX_TURNING_ROWS = 1_000_000
"""Each row then has a weight for every direction, so this bounds the memory."""
SAME_DIRECTION = 1e-6
"""In radians: forces that differ by less are parallel but for rounding."""


def channels_of(loads: Sequence[Load], supports: Sequence[Support]) -> tuple[str, ...]:
    """The names of the channels, in order. What cycles without a name is in the channel ""."""
    names = [load.channel or "" for load in loads if not load.is_steady]
    names += [support.channel or "" for support in supports if support.moves]
    return tuple(dict.fromkeys(names))


def pin_holes(part: Part) -> list[complex | None]:
    """For each load of a plate, the centre of the hole that its pin bears on, or None."""
    return [None if load.pin is None else where.point for load, where in zip(part.loads, part.layout.loads)]


class LoadCase(NamedTuple):
    """Loads that are always scaled together, with the displacements of the supports in the same `channel`."""

    loads: tuple[Load, ...]
    channel: str | None
    """None for the steady loads, and for a pin's case."""


@dataclass(frozen=True)
class _Pin:
    """The net force on one hole, as a complex number, and the directions that have a load case."""

    per_factor: np.ndarray
    steady: complex
    angles: np.ndarray
    """Rising, in radians."""
    size: float
    """The force in each of its load cases."""

    def force(self, factors: np.ndarray) -> np.ndarray:
        return _weighted_sum(factors, self.per_factor) + self.steady

    def changes_of_case(self, factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where the force is least, or passes a case's direction: each row, and the share of the way to the next."""
        force = self.force(factors)
        change = np.roll(force, -1) - force
        rows, shares = [], []

        def keep(share: np.ndarray, is_wanted: np.ndarray | bool = True) -> None:
            rows.append(np.flatnonzero((share > 1e-9) & (share < 1 - 1e-9) & is_wanted))
            shares.append(share[rows[-1]])

        with np.errstate(divide="ignore", invalid="ignore"):
            keep(-(force / change).real)
            for direction in np.exp(1j * self.angles) if len(self.angles) > 2 else ():
                share = -(force / direction).imag / (change / direction).imag
                keep(share, ((force + share * change) / direction).real > 1e-9 * self.size)
        all_rows, all_shares = np.concatenate(rows), np.concatenate(shares)
        order = np.lexsort((all_shares, all_rows))
        return all_rows[order], all_shares[order]

    def weights(self, factors: np.ndarray) -> np.ndarray:
        """Of the two cases whose directions flank the force, so that their sum is that force."""
        force = self.force(factors) / self.size
        after = np.searchsorted(self.angles, _angle(force) + SAME_DIRECTION) % len(self.angles)
        before = after - 1
        across_gap = np.sin(self.angles[after] - self.angles[before])
        off_axis = (force * np.exp(-1j * self.angles[before])).imag
        is_between = (np.abs(off_axis) > 2 * SAME_DIRECTION * np.abs(force)) & (across_gap > SAME_DIRECTION)
        on_after = np.divide(off_axis, across_gap, out=np.zeros(len(force)), where=is_between)
        weights = np.zeros((len(force), len(self.angles)))
        rows = np.arange(len(force))
        weights[rows, before] = np.abs(force - on_after * np.exp(1j * self.angles[after]))
        weights[rows, after] += on_after
        return weights


class LoadCases:
    """The load cases of some loads and supports.

    `holes` tells, for each load, the centre of the hole that its pin bears on, or None. With them, `factors` has a row
    for every load state that will be asked for, and a column for each channel.
    """

    def __init__(
        self,
        loads: Sequence[Load],
        supports: Sequence[Support] = (),
        holes: Sequence[complex | None] = (),
        factors: np.ndarray | None = None,
    ) -> None:
        self.channels = channels_of(loads, supports)
        on_hole = defaultdict(list)
        for load, hole in zip(loads, holes):
            if hole is not None:
                on_hole[hole].append(load)
        self.has_steady_loads = any(load.is_steady for load in loads)
        self._pins: list[_Pin] = []
        pin_cases = []
        for pin_loads in on_hole.values():
            assert factors is not None
            pin = self._turning_pin(pin_loads, factors)
            if pin:
                self._pins.append(pin)
                pin_cases += [_pin_case(pin_loads[0], cmath.rect(pin.size, angle)) for angle in pin.angles]
                loads = [load for load in loads if load not in pin_loads]
        steady = tuple(load for load in loads if load.is_steady)
        self._has_steady_case = bool(steady)
        self.cases = [LoadCase(_in_channel(loads, channel), channel) for channel in self.channels]
        self.cases += [LoadCase(steady, None)] if steady else []
        self.cases += pin_cases

    @property
    def is_linear(self) -> bool:
        """Whether the weights are linear in the factors."""
        return not self._pins

    @property
    def has_turning_pins(self) -> bool:
        return bool(self._pins)

    def weights(self, factors: np.ndarray) -> np.ndarray:
        """A row of the cases' weights for each row of the channels' factors."""
        steady = np.ones((len(factors), int(self._has_steady_case)))
        return np.hstack([factors, steady, *(pin.weights(factors) for pin in self._pins)])

    def with_pin_reversals(self, factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Rows that repeat, with more between them so that the weights too vary linearly; and each one's source row."""
        rows = np.arange(len(factors))
        for pin in self._pins:
            at, shares = pin.changes_of_case(factors)
            if len(pin.angles) > 2 and len(factors) + len(at) > MAX_TURNING_ROWS:
                cause = f"turns a pin's force through more than {MAX_TURNING_ROWS:,} directions and rows; shorten it"
                raise InputError("fatigue.history", cause)
            factors, rows = with_rows_between(factors, rows, at, shares)
        return factors, rows

    def _turning_pin(self, loads: list[Load], factors: np.ndarray) -> _Pin | None:
        """The pin, unless its loads and their sum all keep one direction, and so can stay in their channels."""
        forces = np.array([_force(load) for load in loads])
        size = float(np.abs(forces).max())
        per_factor = np.array([sum(map(_force, _in_channel(loads, channel))) for channel in self.channels], complex)
        steady = sum((_force(load) for load in loads if load.is_steady), 0j)
        net = np.r_[_weighted_sum(factors, per_factor) + steady, steady]
        if len(_directions(np.r_[net, forces], size)) <= 1:
            return None
        angles = _directions(net, size)
        is_on_one_line = not (np.abs(np.sin(_angle(forces[forces != 0]) - angles[:1, None])) > SAME_DIRECTION).any()
        is_one_state = len(factors) == 1
        if not len(angles) or not (is_on_one_line or is_one_state):
            first = _angle(net[np.abs(net) >= (1 - 1e-9) * np.abs(net).max()]).min()  # the largest force is exact
            angles = np.sort(_angle(np.exp(1j * (first + np.arange(PIN_DIRECTIONS) * 2 * np.pi / PIN_DIRECTIONS))))
        return _Pin(per_factor, steady, angles, size)


@dataclass(frozen=True)
class LoadStates:
    """The load states among which K has its extremes: a row each, of the channels' factors and the cases' weights."""

    cases: LoadCases
    factors: np.ndarray
    weights: np.ndarray

    @classmethod
    def at(cls, cases: LoadCases, factors: np.ndarray) -> "LoadStates":
        return cls(cases, factors, cases.weights(factors))

    @classmethod
    def as_written(
        cls, loads: Sequence[Load], supports: Sequence[Support] = (), holes: Sequence[complex | None] = ()
    ) -> "LoadStates":
        """The one state in which every factor is 1."""
        ones = np.ones((1, len(channels_of(loads, supports))))
        return cls.at(LoadCases(loads, supports, holes, ones), ones)

    @cached_property
    def steady_weights(self) -> np.ndarray:
        """Those of the steady loads alone."""
        return self.cases.weights(np.zeros((1, len(self.cases.channels))))[0]

    @property
    def by_channel(self) -> dict[str, np.ndarray]:
        """Each channel's factors, as a column."""
        return {name: self.factors[:, [index]] for index, name in enumerate(self.cases.channels)}


def with_rows_between(
    factors: np.ndarray, rows: np.ndarray, at: np.ndarray, shares: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Factors and their source rows, with one more after each row of `at`, that share of the way to the next."""
    between = factors[at] + shares[:, None] * (factors[(at + 1) % len(factors)] - factors[at])
    return np.insert(factors, at + 1, between, axis=0), np.insert(rows, at + 1, rows[at])


def _in_channel(loads: Sequence[Load], channel: str) -> tuple[Load, ...]:
    return tuple(load for load in loads if not load.is_steady and (load.channel or "") == channel)


def _force(load: Load) -> complex:
    assert isinstance(load.force, tuple)
    return complex(*load.force)


def _pin_case(load: Load, force: complex) -> LoadCase:
    return LoadCase((replace(load, force=(force.real, force.imag), steady=None, channel=None),), None)


def _weighted_sum(factors: np.ndarray, values: np.ndarray) -> np.ndarray:
    return (factors * values).sum(axis=1)


def _angle(force: np.ndarray) -> np.ndarray:
    """From -1 to 2π - 1, so that no usual direction lies on the cut, where rounding would send it either way."""
    return (np.angle(force) + 1) % (2 * np.pi) - 1


def _directions(forces: np.ndarray, size: float) -> np.ndarray:
    """The different angles among the forces that aren't zero but for rounding, rising."""
    angles = np.sort(_angle(forces[np.abs(forces) > 1e-9 * size]))
    return angles[np.diff(angles, prepend=-np.inf) > SAME_DIRECTION]
