"""A growth law as the user states it, in the user's units."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import partial
from os import PathLike
from typing import Any

import numpy as np

from ...model import units
from ...model.annotations import Keys, Number, OptionalNumber, Parsed, Quantity
from ...model.errors import AnalysisError, InputError
from ...model.fields import (
    Checked,
    Parser,
    choice,
    declare,
    description,
    length,
    match_name,
    number,
    or_callable,
    text,
    under_key,
)
from .equations import FORMAN, MAX_RATE, NASGRO, POWER, SAMPLED, Law, NasgroConstants, closure_constants
from .rate_table import RateTable

REQUIRED_KEYS = {
    "paris": {"C", "m"},
    "two-parameter": {"C"},
    "walker": {"C", "m", "gamma"},
    "forman": {"C", "m", "Kc"},
    "nasgro": {"C", "n", "p", "q", "Kc", "alpha", "stress_over_flow"},
    "table": {"table"},
}
"""The keys that each built-in law requires."""
NASGRO_THRESHOLD_KEYS = {"DK0", "DK1", "Cth_plus", "Cth_minus", "a0"}
PER_POINT_KEYS = {"C_A", "m_A", "C_B", "m_B"}
"""These replace C and m at the deepest point (A) or the surface point (B) of a surface crack."""
CONSTANT_KEYS = set().union(*REQUIRED_KEYS.values(), NASGRO_THRESHOLD_KEYS, PER_POINT_KEYS)
"""Every key that is a constant of some law."""

_BARE_NUMBER = re.compile(r"[-+\d.,eE\s]*")
_positive = number(above=0)
_exponent = number(above=0, at_most=30)


def _unit(kind: str) -> Parser:
    """A parser for the name of a unit of this kind, which it keeps as written."""

    def parse(value: Any) -> str:
        units.factor(text(value), kind)
        return value

    return parse


@description
class LawKeys(Checked):
    """The keys of a growth law. `Fatigue` inherits them, and its docstring describes each.

    Every constant, `Kc` and the thresholds included, is in `rate_unit` and `k_unit`. Only `a0` is in mm.
    A K that is written with a unit of its own is kept in `k_unit`.
    """

    law: str | Callable = declare(or_callable(choice(*REQUIRED_KEYS)))
    rate_unit: str = declare(_unit("growth rate"))
    k_unit: str = declare(_unit("stress intensity"))
    C: OptionalNumber = declare(_positive, default=None)
    m: OptionalNumber = declare(_exponent, default=None)
    C_A: OptionalNumber = declare(_positive, default=None)
    m_A: OptionalNumber = declare(_exponent, default=None)
    C_B: OptionalNumber = declare(_positive, default=None)
    m_B: OptionalNumber = declare(_exponent, default=None)
    gamma: OptionalNumber = declare(number(at_least=0, at_most=2), default=None)
    Kc: OptionalNumber = declare(_positive, default=None)
    n: OptionalNumber = declare(_exponent, default=None)
    p: OptionalNumber = declare(number(at_least=0, at_most=10), default=None)
    q: OptionalNumber = declare(number(at_least=0, at_most=10), default=None)
    alpha: OptionalNumber = declare(number(at_least=1, at_most=3), default=None)
    stress_over_flow: OptionalNumber = declare(number(above=0, below=1), default=None)
    DK0: OptionalNumber = declare(_positive, default=None)
    DK1: OptionalNumber = declare(_positive, default=None)
    Cth_plus: OptionalNumber = declare(number(at_least=-10, at_most=10), default=None)
    Cth_minus: OptionalNumber = declare(number(at_least=-10, at_most=10), default=None)
    a0: OptionalNumber = declare(length, default=None)
    table: Parsed[RateTable | None, RateTable | str | PathLike | Keys | Iterable[Iterable[Quantity]] | None] = declare(
        RateTable.parse, default=None
    )
    threshold: Number = declare(number(at_least=0), default=0.0)
    compression: str | None = declare(choice("ignored", "counted"), default=None)

    def __post_init__(self) -> None:
        for key in ("Kc", "threshold", "DK0", "DK1"):
            written = getattr(self, key)
            if isinstance(written, str) and not _BARE_NUMBER.fullmatch(written):
                self._store_in_k_unit(key, written)
        super().__post_init__()

    def _store_in_k_unit(self, key: str, written: str) -> None:
        with under_key("k_unit"):
            k_scale = units.factor(text(self.k_unit), "stress intensity")
        with under_key(key):
            object.__setattr__(self, key, units.convert(written, "stress intensity") / k_scale)

    def check(self) -> None:
        """Raise an `InputError` if the constants aren't those that the law takes."""
        given = {key for key in CONSTANT_KEYS if getattr(self, key) is not None}
        name = f"the {self.law} law" if isinstance(self.law, str) else "a law of your own"
        self._check_constants(given, name)
        _check_nasgro_threshold(given & NASGRO_THRESHOLD_KEYS)
        if self.compression and (self.law == "nasgro" or callable(self.law)):
            raise InputError("compression", f"doesn't apply to {name}, which is given the whole cycle")
        if self.table is not None:
            self.table.check_units(self.rate_unit, self.k_unit)

    def _check_constants(self, given: set[str], name: str) -> None:
        required = REQUIRED_KEYS[self.law] if isinstance(self.law, str) else set()
        listed = ", ".join(sorted(required))
        per_point = {f"{key}_{point}" for key in required for point in "AB"}
        allowed = required | per_point | {"Kc"}
        if self.law == "nasgro":
            allowed |= NASGRO_THRESHOLD_KEYS
        if unexpected := given - allowed:
            hint = f", which takes {listed}" if required else ""
            raise InputError(min(unexpected), f"doesn't apply to {name}{hint}")
        for key in sorted(required - given):
            given_at_both_points = {f"{key}_A", f"{key}_B"} <= given
            if not given_at_both_points:
                raise InputError(key, f"is missing: {name} takes {listed}")

    @property
    def rate_scale(self) -> float:
        """One `rate_unit` in mm a cycle."""
        return units.factor(self.rate_unit, "growth rate")

    def with_constants(self, constants: Keys | None) -> "LawKeys":
        """The same law, with a region's own constants."""
        if not constants:
            return self
        allowed = sorted(key for key in {*CONSTANT_KEYS, "threshold"} - {"table"} if not key.endswith(("_A", "_B")))
        own = {match_name(str(key), allowed, "constant"): value for key, value in constants.items()}
        return LawKeys(**{field.name: getattr(self, field.name) for field in fields(LawKeys)} | own)

    def law_at(self, point: str = "") -> Law:
        """The law in our own units. `point` is "A" or "B" on a surface crack."""
        rate_scale = self.rate_scale
        k_scale = units.factor(self.k_unit, "stress intensity")
        C, m = self._constant("C", point), self._constant("m", point)
        Kc = (self.Kc or math.inf) * k_scale
        floor = -math.inf if self._counts_compression() else 0.0
        make_law = partial(Law, threshold=self.threshold * k_scale, floor=floor, Kc=Kc)
        if self.law == "forman":
            return make_law(FORMAN, (C * rate_scale / k_scale ** (m - 1), m, Kc))
        if self.law == "nasgro":
            return make_law(NASGRO, tuple(self._nasgro_constants(C * rate_scale, Kc, k_scale)))
        if self.table is not None or callable(self.law):
            function = self.law if self.table is None else self.table
            return make_law(SAMPLED, function=partial(_rates_in_our_units, function, rate_scale, k_scale))
        if self.law == "two-parameter":
            range_exponent, peak_exponent = 1.0, 2.0
        else:
            gamma = 1.0 if self.gamma is None else self.gamma  # Paris's law is Walker's with γ = 1.
            range_exponent, peak_exponent = m * gamma, m * (1 - gamma)
        coefficient = C * rate_scale / k_scale ** (range_exponent + peak_exponent)
        return make_law(POWER, (coefficient, range_exponent, peak_exponent))

    def _constant(self, key: str, point: str = "") -> Any:
        """A constant as it was given: the point's own if it has one, and None if the law doesn't take it."""
        own = getattr(self, f"{key}_{point}", None)
        return getattr(self, key) if own is None else own

    def _counts_compression(self) -> bool:
        """Whether the law is given the whole range of a cycle, and not only its tensile part."""
        if self.compression:
            return self.compression == "counted"
        if self.table is not None:
            return self.table.ratios[0] < 0
        return self.law == "nasgro" or callable(self.law)

    def _nasgro_constants(self, C: float, Kc: float, k_scale: float) -> NasgroConstants:
        """In our own units. `C` is already for mm a cycle, and `Kc` in MPa√m."""
        n, p, q = (self._constant(key) for key in ("n", "p", "q"))
        A0, A1 = closure_constants(self._constant("alpha"), self._constant("stress_over_flow"))
        Cth_plus = self.Cth_plus or 0.0
        Cth_minus = self.Cth_minus or 0.0
        if self.DK0 is not None:
            DK0 = self.DK0
        elif self.DK1 is not None:
            DK0 = self.DK1 / (1 - A0) ** (1 + Cth_plus)
        else:
            DK0 = 0.0
        return NasgroConstants(C / k_scale**n, n, p, q, Kc, A0, A1, DK0 * k_scale, Cth_plus, Cth_minus, self.a0 or 0.0)


def _check_nasgro_threshold(given: set[str]) -> None:
    """Raise an `InputError` unless these keys of NASGRO's threshold define one, or there are none."""
    if {"DK0", "DK1"} <= given:
        raise InputError("DK1", "give DK0 (the threshold at R = 0) or DK1 (as R nears 1), not both")
    if given and given.isdisjoint({"DK0", "DK1"}):
        raise InputError(min(given), "shapes the threshold, so it needs DK0 or DK1")
    if "DK1" in given and "Cth_plus" not in given:
        raise InputError("Cth_plus", "is missing: DK1 means nothing without it")


def _rates_in_our_units(
    function: Any, rate_scale: float, k_scale: float, delta_K: np.ndarray, R: np.ndarray
) -> np.ndarray:
    """da/dN in mm a cycle from ΔK in MPa√m, by a function that works in the user's units."""
    try:
        rates = _call_law(function, delta_K / k_scale, R)
    except Exception as error:
        raise AnalysisError(f"fatigue.law: law(delta_K, R) raised {error!r}") from error
    return np.clip(rate_scale * rates, 0.0, MAX_RATE)


def _call_law(function: Any, delta_K: np.ndarray, R: np.ndarray) -> np.ndarray:
    """Call a law with arrays, or number by number if it can't take them."""
    try:
        with np.errstate(all="ignore"):
            # A copy, since a law may change its argument before it turns out not to take arrays.
            rates = np.asarray(function(delta_K.copy(), R), dtype=float)
            return np.broadcast_to(rates, delta_K.shape)
    except (TypeError, ValueError):
        return np.array([_rate_or_nan(function, *cycle) for cycle in zip(delta_K.tolist(), R.tolist())])


def _rate_or_nan(function: Any, delta_K: float, R: float) -> float:
    """Outside its domain a law has no value. That is an error only if the crack gets there."""
    try:
        rate = function(delta_K, R)
    except (ArithmeticError, ValueError):
        return math.nan
    return math.nan if isinstance(rate, complex) else float(rate)
