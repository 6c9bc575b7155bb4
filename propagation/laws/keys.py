"""A growth law as the user states it, in the user's units."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...model import units
from ...model.annotations import Number, OptionalNumber
from ...model.errors import AnalysisError, InputError
from ...model.fields import Checked, Parser, choice, declare, description, length, number, or_callable, text, under
from . import equations as laws
from .equations import Law
from .rate_table import RateTable

NEEDS = {
    "paris": {"C", "m"},
    "two-parameter": {"C"},
    "walker": {"C", "m", "gamma"},
    "forman": {"C", "m", "Kc"},
    "nasgro": {"C", "n", "p", "q", "Kc", "alpha", "stress_over_flow"},
    "table": {"table"},
}
NASGRO_THRESHOLD = {"DK0", "DK1", "Cth_plus", "Cth_minus", "a0"}
PER_POINT = {"C_A", "m_A", "C_B", "m_B"}
CONSTANTS = set().union(*NEEDS.values(), NASGRO_THRESHOLD, PER_POINT)

_factor = number(above=0)
_exponent = number(above=0, at_most=30)


def _unit(kind: str) -> Parser:
    def parse(value: Any) -> str:
        units.factor(text(value), kind)
        return value

    return parse


@description
class LawKeys(Checked):
    """Every constant, `Kc` and the thresholds included, is in `rate_unit` and `k_unit`. Only `a0` is in mm.

    A K that is written with a unit of its own is kept in `k_unit`.
    """

    law: str | Callable = declare(or_callable(choice(*NEEDS)))
    rate_unit: str = declare(_unit("growth rate"))
    k_unit: str = declare(_unit("stress intensity"))
    C: OptionalNumber = declare(_factor, default=None)
    m: OptionalNumber = declare(_exponent, default=None)
    C_A: OptionalNumber = declare(_factor, default=None)
    m_A: OptionalNumber = declare(_exponent, default=None)
    C_B: OptionalNumber = declare(_factor, default=None)
    m_B: OptionalNumber = declare(_exponent, default=None)
    gamma: OptionalNumber = declare(number(at_least=0, at_most=2), default=None)
    Kc: OptionalNumber = declare(_factor, default=None)
    n: OptionalNumber = declare(_exponent, default=None)
    p: OptionalNumber = declare(number(at_least=0, at_most=10), default=None)
    q: OptionalNumber = declare(number(at_least=0, at_most=10), default=None)
    alpha: OptionalNumber = declare(number(at_least=1, at_most=3), default=None)
    stress_over_flow: OptionalNumber = declare(number(above=0, below=1), default=None)
    DK0: OptionalNumber = declare(_factor, default=None)
    DK1: OptionalNumber = declare(_factor, default=None)
    Cth_plus: OptionalNumber = declare(number(at_least=-10, at_most=10), default=None)
    Cth_minus: OptionalNumber = declare(number(at_least=-10, at_most=10), default=None)
    a0: OptionalNumber = declare(length, default=None)
    table: RateTable | None = declare(RateTable.parse, default=None)
    threshold: Number = declare(number(at_least=0), default=0.0)
    compression: str | None = declare(choice("ignored", "counted"), default=None)

    def __post_init__(self) -> None:
        for key in ("Kc", "threshold", "DK0", "DK1"):
            written = getattr(self, key)
            if isinstance(written, str) and not re.fullmatch(r"[-+\d.,eE\s]*", written):
                with under("k_unit"):
                    size = units.factor(text(self.k_unit), "stress intensity")
                with under(key):
                    object.__setattr__(self, key, units.convert(written, "stress intensity") / size)
        super().__post_init__()

    def check(self) -> None:
        given = {key for key in CONSTANTS if getattr(self, key) is not None}
        name = f"the {self.law} law" if isinstance(self.law, str) else "a law of your own"
        needs = NEEDS[self.law] if isinstance(self.law, str) else set()
        takes = needs | {key for key in PER_POINT if key[0] in needs} | {"Kc"}
        for key in sorted(given - takes - (NASGRO_THRESHOLD if self.law == "nasgro" else set())):
            raise InputError(
                key, f"doesn't apply to {name}" + f", which takes {', '.join(sorted(needs))}" * bool(needs)
            )
        for key in sorted(needs - given):
            if not {f"{key}_A", f"{key}_B"} <= given:
                raise InputError(key, f"is missing: {name} takes {', '.join(sorted(needs))}")
        if {"DK0", "DK1"} <= given:
            raise InputError("DK1", "give DK0 (the threshold at R = 0) or DK1 (as R nears 1), not both")
        if given & NASGRO_THRESHOLD and not given & {"DK0", "DK1"}:
            raise InputError(min(given & NASGRO_THRESHOLD), "shapes the threshold, so it needs DK0 or DK1")
        if "DK1" in given and "Cth_plus" not in given:
            raise InputError("Cth_plus", "is missing: DK1 means nothing without it")
        if self.compression and (self.law == "nasgro" or callable(self.law)):
            raise InputError("compression", f"doesn't apply to {name}, which is given the whole cycle")
        if self.table is not None:
            self.table.check_units(self.rate_unit, self.k_unit)

    @property
    def rate_size(self) -> float:
        """One `rate_unit` in mm a cycle."""
        return units.factor(self.rate_unit, "growth rate")

    def law_at(self, point: str = "") -> Law:
        """The law in our own units. `point` is "A" or "B" on a surface crack."""
        rate, k = self.rate_size, units.factor(self.k_unit, "stress intensity")
        keys = vars(self)
        C, m = keys.get(f"C_{point}") or keys["C"], keys.get(f"m_{point}") or keys["m"]
        Kc = (self.Kc or math.inf) * k
        whole = self.law == "nasgro" or callable(self.law) or (self.table is not None and self.table.ratios[0] < 0)
        floor = -math.inf if (self.compression == "counted" if self.compression else whole) else 0.0
        made = partial(Law, threshold=self.threshold * k, floor=floor, Kc=Kc)
        if self.law == "forman":
            return made(laws.FORMAN, (C * rate / k ** (m - 1), m, Kc))
        if self.law == "nasgro":
            A0, A1 = laws.closure_constants(keys["alpha"], keys["stress_over_flow"])
            plus, minus = self.Cth_plus or 0.0, self.Cth_minus or 0.0
            DK0 = self.DK0 or (self.DK1 or 0.0) / (1 - A0) ** (1 + plus)
            growth = C * rate / k ** keys["n"], keys["n"], keys["p"], keys["q"], Kc
            return made(laws.NASGRO, (*growth, A0, A1, DK0 * k, plus, minus, self.a0 or 0.0))
        if callable(self.law) or self.table is not None:
            return made(laws.SAMPLED, function=partial(_in_our_units, self.table or self.law, rate, k))
        gamma = 1.0 if self.gamma is None else self.gamma
        on_range, on_peak = (1.0, 2.0) if self.law == "two-parameter" else (m * gamma, m * (1 - gamma))
        return made(laws.POWER, (C * rate / k ** (on_range + on_peak), on_range, on_peak))


def _in_our_units(function: Any, rate: float, k: float, delta: np.ndarray, R: np.ndarray) -> np.ndarray:
    """Call a law with arrays, or number by number if it can't take them."""
    try:
        try:
            with np.errstate(all="ignore"):
                rates = np.broadcast_to(np.asarray(function(delta / k, R), dtype=float), delta.shape)
        except (TypeError, ValueError):
            rates = np.array([_one(function, *pair) for pair in zip((delta / k).tolist(), R.tolist())])
    except Exception as error:
        raise AnalysisError(f"fatigue.law: law(delta_K, R) raised {error!r}") from error
    return np.clip(rate * rates, 0.0, 1e6)


def _one(function: Any, delta: float, R: float) -> float:
    # Outside its domain a law has no value. That is an error only if the crack gets there.
    try:
        rate = function(delta, R)
    except (ArithmeticError, ValueError):
        return math.nan
    return math.nan if isinstance(rate, complex) else float(rate)
