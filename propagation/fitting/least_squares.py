"""A growth law's constants, by least squares on the logarithm of the rate."""

import math
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np

from ...model import units
from ...model.errors import InputError
from ...model.fields import choice, key_of, match_name, under_key
from ..cycles.fatigue import Fatigue
from ..laws.keys import REQUIRED_KEYS
from ..record import Log

PLACEHOLDER_KC = 1e9
"""Stands for Forman's Kc until it is fitted. It is above any measured K, so that no rate is left out."""

# Kc is sought through the highest measured K_max over Kc. That stays below 1, where Forman's rate is infinite.
KC_SHARE_BOUNDS = (0.01, 0.9999)
KC_SHARE_TOLERANCE = 1e-9
LEAST_TRUSTED_KC_SHARE = 0.5
"""Data that stop below this share of Kc show little of the curve's upturn, and the fit warns. A rule of thumb."""

RANK_TOLERANCE = 1e-7
"""A singular value below this share of the largest counts as zero: the data then don't determine every constant."""

LARGEST_LN_C = 700
"""Just below where `exp` overflows."""


class RatePoints(NamedTuple):
    """Measured growth rates in mm a cycle, each with its cycle's K in MPa√m and the crack's size in mm."""

    k_max: np.ndarray
    k_min: np.ndarray
    a: np.ndarray
    rate: np.ndarray


class TrialLaw(NamedTuple):
    """Settings that hold placeholders for the constants to be fitted, and those constants' names."""

    fatigue: Fatigue
    unknowns: list[str]


class LinearFit(NamedTuple):
    constants: dict[str, float]
    sum_of_squares: float


@under_key("fatigue")
def trial_law(written: Mapping[str, Any]) -> TrialLaw:
    """Check the keys of a [fatigue] table that needn't hold its constants yet, and fill those with placeholders."""
    keys = {}
    for key, value in written.items():
        with under_key(key):
            keys[match_name(key, map(key_of, fields(Fatigue)), "key")] = value
    with under_key("law"):
        fittable = [name for name in REQUIRED_KEYS if name != "table"]
        law = choice(*fittable)(keys.get("law", "paris"))
    for key in ("history", "block", "overload", "interaction"):
        if keys.get(key):
            raise InputError(key, "doesn't apply: a law is fitted to tests at constant amplitude")
    placeholders = _placeholders(law, keys)
    return TrialLaw(Fatigue.parse(keys | placeholders | {"law": law}), list(placeholders))


def _placeholders(law: str, given: Mapping[str, Any]) -> dict[str, float]:
    """The constants to be fitted. `_linear_fit` relies on C, the exponent and gamma being 1."""
    placeholders = {"C": 1.0}
    if law == "nasgro":
        placeholders["n"] = 1.0
    elif law != "two-parameter":
        placeholders["m"] = 1.0
    if law == "walker" and "gamma" not in given:
        placeholders["gamma"] = 1.0
    if law == "forman" and "Kc" not in given:
        placeholders["Kc"] = PLACEHOLDER_KC
    return placeholders


def best_constants(trial: TrialLaw, points: RatePoints, log: Log) -> dict[str, float]:
    """The unknown constants, in the law's units. Kc alone takes a search, with a linear fit at each of its values."""
    if "Kc" not in trial.unknowns:
        return _linear_fit(trial.fatigue, trial.unknowns, points).constants
    from scipy.optimize import minimize_scalar

    highest_K = points.k_max.max() / units.factor(trial.fatigue.k_unit, "stress intensity")

    def fit_at(share: float) -> LinearFit:
        return _linear_fit(replace(trial.fatigue, Kc=highest_K / share), trial.unknowns, points)

    search = minimize_scalar(
        lambda share: fit_at(share).sum_of_squares, bounds=KC_SHARE_BOUNDS, options={"xatol": KC_SHARE_TOLERANCE}
    )
    best_share = search.x
    if best_share < LEAST_TRUSTED_KC_SHARE:
        log.warn("The data stop far below the fitted Kc, which is no measure of toughness. Give Kc if you know it.")
    return fit_at(best_share).constants | {"Kc": float(highest_K / best_share)}


def _linear_fit(fatigue: Fatigue, unknowns: list[str], points: RatePoints) -> LinearFit:
    """Fit ln C, the exponent m and m (1 - gamma), in which ln da/dN is linear.

    Each one's term is the change in the law's own ln da/dN when it rises by 1, so no equation is repeated here.
    """

    def ln_rate(**changes: Any) -> np.ndarray:
        law = replace(fatigue, **changes).law_at()
        return np.log(law(points.k_max, points.k_min, points.a))

    at_placeholders = ln_rate()
    exponent = "n" if "n" in unknowns else "m"
    terms = {"C": np.ones(len(points.rate))}
    if exponent in unknowns:
        terms[exponent] = ln_rate(**{exponent: 2.0}) - at_placeholders
    if "gamma" in unknowns:
        terms["gamma"] = ln_rate(gamma=0.0) - at_placeholders

    matrix = np.column_stack(list(terms.values()))
    # The placeholders' rate holds the exponent's term once, so that is added back.
    target = np.log(points.rate) - at_placeholders + terms.get(exponent, 0)
    solution, _, rank, _ = np.linalg.lstsq(matrix, target, rcond=RANK_TOLERANCE)
    if rank < len(terms):
        if "gamma" in unknowns:
            raise InputError("data", "fitting gamma takes tests at two or more R from 0 up; or give gamma")
        raise InputError("data", "ΔK never changes")

    constants = dict(zip(terms, solution.tolist()))
    constants["C"] = math.exp(min(constants["C"], LARGEST_LN_C))
    if "gamma" in unknowns:
        constants["gamma"] = 1 - constants["gamma"] / constants["m"]
    residuals = matrix @ solution - target
    return LinearFit(constants, float((residuals**2).sum()))
