"""Fit a growth law's constants to measured crack growth, by least squares on the logarithm of the rate."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from ...model import units
from ...model.errors import InputError
from ...model.fields import choice, key_of, match, under
from ..cycles.fatigue import Fatigue
from ..laws.keys import CONSTANTS, NEEDS
from ..record import Log
from . import measured_growth
from .fit_k import cycle_at

METHODS = {"secant": measured_growth.secant, "polynomial": measured_growth.polynomial}
Test = tuple[Any, Mapping[str, Any], Any]
"""A case, the keys of its [fatigue] table, and its data."""


@dataclass(frozen=True)
class Fit:
    """`delta_K`, `rate` and `fitted` are the reduced data and the law's rates there, in the law's units.

    `scatter` is the standard deviation of log10(rate) about the law. `life_ratios` is the law's life over the measured
    one, for each specimen.
    """

    fatigue: Fatigue
    constants: dict[str, float]
    scatter: float
    life_ratios: tuple[float, ...]
    warnings: tuple[str, ...]
    delta_K: np.ndarray = field(repr=False)
    rate: np.ndarray = field(repr=False)
    fitted: np.ndarray = field(repr=False)


def fit_law(case: Any, data: Any, *, method: str = "secant", **keys: Any) -> Fit:
    """Fit the law of `case.fatigue`, or of `keys` such as law, R, rate_unit and k_unit, to a file or arrays (a, N).

    For several tests, give lists of cases and of data, and of `R` if it differs. C and the exponent are fitted, and so
    are Walker's gamma and Forman's Kc unless they are given.
    """
    cases, sets = (case, data) if isinstance(case, Sequence) else ([case], [data])
    ratios = keys["R"] if np.ndim(keys.get("R", 0)) else [keys.get("R")] * len(cases)
    if not cases or not isinstance(sets, Sequence) or not len(cases) == len(sets) == len(ratios):
        raise InputError("data", "give one set of data, and one R, for each case")
    tests = []
    for one, measured, R in zip(cases, sets, ratios):
        own = {key_of(each): getattr(one.fatigue, each.name) for each in fields(Fatigue)} if one.fatigue else {}
        if keys.get("law", own.get("law")) != own.get("law"):
            own = {key: value for key, value in own.items() if key not in CONSTANTS}
        given = own | keys | {"R": own.get("R") if R is None else R}
        tests.append((one, {key: value for key, value in given.items() if value is not None}, measured))
    return fit_tests(tests, method)


def fit_tests(tests: Sequence[Test], method: str) -> Fit:
    with under("method"):
        reduce = METHODS[choice(*METHODS)(method)]
    log, points, specimens = Log(), [], []
    trials = [trial_law(keys) for _, keys, _ in tests]
    trial, free = trials[0]
    for (case, _, data), (own, _) in zip(tests, trials):
        records = [record for record in measured_growth.read_records(data) if len(record[0]) > 1]
        if not records:
            raise InputError("data", "needs at least two readings of a specimen")
        sizes = np.concatenate([a for a, _ in records])
        cycle = cycle_at(case, own, sizes.min(), sizes.max(), log)
        specimens += [(cycle, *record) for record in records]
        for a, rate in (reduce(*record) for record in records):
            points.append(np.array([*cycle(np.clip(a, sizes.min(), sizes.max())), a, rate]))
    k_max, k_min, a, rate = found = np.hstack(points)
    usable = (rate > 0) & (trial.law_at()(k_max, k_min, a) > 0) & (k_max < trial.law_at().Kc)
    if not usable.all():
        log.warn(f"Left out {(~usable).sum()} of {len(a)} rates: not above zero, or outside the threshold and Kc.")
    k_max, k_min, a, rate = found[:, usable]
    if len(rate) <= len(free):
        raise InputError(
            "data", f"gives {len(rate)} usable rates by the {method} method: too few for {len(free)} constants"
        )
    constants: dict[str, Any] = _best(trial, free, (k_max, k_min, a), np.log(rate), log)
    with under("the data don't suit this law: the fit"):
        fatigue = replace(trial, **constants)
    law, k_size = fatigue.law_at(), units.factor(fatigue.k_unit, "stress intensity")
    fitted, delta = law(k_max, k_min, a), k_max - np.maximum(k_min, law.floor)
    if delta.max() < 1.3 * delta.min():
        log.warn("ΔK spans less than a factor of 1.3, so the constants are poorly determined.")
    scatter = math.sqrt((np.log10(rate / fitted) ** 2).sum() / (len(rate) - len(free)))
    ratios = tuple(_life(law, cycle, a[0], a[-1]) / float(N[-1] - N[0]) for cycle, a, N in specimens)
    reduced = delta / k_size, rate / fatigue.rate_size, fitted / fatigue.rate_size
    return Fit(fatigue, constants, scatter, ratios, tuple(log.warnings), *reduced)


@under("fatigue")
def trial_law(written: Mapping[str, Any]) -> tuple[Fatigue, list[str]]:
    """The settings with stand-ins for the constants to be fitted, and their names."""
    keys = {}
    for key, value in written.items():
        with under(key):
            keys[match(key, map(key_of, fields(Fatigue)), "key")] = value
    with under("law"):
        law = choice(*(name for name in NEEDS if name != "table"))(keys.get("law", "paris"))
    for key in ("history", "block", "overload", "interaction"):
        if keys.get(key):
            raise InputError(key, "doesn't apply: a law is fitted to tests at constant amplitude")
    stand_ins = {"C": 1.0, "n" if law == "nasgro" else "m": 1.0} if law != "two-parameter" else {"C": 1.0}
    optional = {"walker": {"gamma": 1.0}, "forman": {"Kc": 1e9}}.get(law, {})
    stand_ins |= {key: value for key, value in optional.items() if key not in keys}
    return Fatigue.parse(keys | stand_ins | {"law": law}), list(stand_ins)


def _best(trial: Fatigue, free: list[str], cycles: tuple, measured: np.ndarray, log: Log) -> dict[str, float]:
    if "Kc" not in free:
        return _linear(trial, free, cycles, measured)[0]
    from scipy.optimize import minimize_scalar

    highest = cycles[0].max() / units.factor(trial.k_unit, "stress intensity")

    def with_share(share: float) -> tuple[dict[str, float], float]:
        return _linear(replace(trial, Kc=highest / share), free, cycles, measured)

    share = minimize_scalar(lambda x: with_share(x)[1], bounds=(0.01, 0.9999), options={"xatol": 1e-9}).x
    if share < 0.5:
        log.warn("The data stop far below the fitted Kc, which is no measure of toughness. Give Kc if you know it.")
    return with_share(share)[0] | {"Kc": float(highest / share)}


def _linear(trial: Fatigue, free: list[str], cycles: tuple, measured: np.ndarray) -> tuple[dict[str, float], float]:
    """ln da/dN is linear in ln C, in the exponent m and in m (1 - gamma), so the law itself gives the terms."""

    def at(**changes: Any) -> np.ndarray:
        return np.log(replace(trial, **changes).law_at()(*cycles))

    base, terms, exponent = at(), {"C": np.ones(len(measured))}, "n" if "n" in free else "m"
    if exponent in free:
        terms[exponent] = at(**{exponent: 2.0}) - base
    if "gamma" in free:
        terms["gamma"] = at(gamma=0.0) - base
    matrix, wanted = np.column_stack(list(terms.values())), measured - base + terms.get(exponent, 0)
    solution, _, rank, _ = np.linalg.lstsq(matrix, wanted, rcond=1e-7)
    if rank < len(terms):
        cause = (
            "fitting gamma takes tests at two or more R from 0 up; or give gamma"
            if "gamma" in free
            else "ΔK never changes"
        )
        raise InputError("data", cause)
    found = dict(zip(terms, solution.tolist()))
    found["C"] = math.exp(min(found["C"], 700))
    if "gamma" in free:
        found["gamma"] = 1 - found["gamma"] / found["m"]
    return found, float(((matrix @ solution - wanted) ** 2).sum())


def _life(law: Callable, cycle: Callable, first: float, last: float) -> float:
    a = np.geomspace(first, last, 2001)
    with np.errstate(divide="ignore"):
        return float(np.trapezoid(1 / law(*cycle(a), a), a))
