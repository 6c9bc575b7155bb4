"""Fit a growth law's constants to measured crack growth, and say how well the law then matches it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, Unpack

import numpy as np

from ...model import units
from ...model.errors import InputError
from ...model.fields import choice, key_of, under_key
from ...model.load_cases import channels_of
from ...model.part import Part
from ...model.plain_text import printable
from ..cycles.fatigue import Fatigue
from ..laws.keys import CONSTANT_KEYS
from ..record import Log
from .keywords import FitKeywords
from .least_squares import RatePoints, TrialLaw, best_constants, trial_law
from .measured_growth import RATE_METHODS, GrowthData, RateMethod, Readings, read_specimens
from .specimen_k import KExtremes, k_extremes_of

NARROWEST_SPAN = 1.3
"""The highest ΔK over the lowest, below which a fit warns: scatter then moves the exponent a lot. A rule of thumb."""

USUAL_EXPONENTS = (1.5, 10)
"""Outside these a fit warns. Metals mostly lie from 2 to 5, so this is a rule of thumb with room on both sides."""

LIFE_POINTS = 2001
"""The sizes in the trapezoid rule for a specimen's life: enough to make its error far smaller than any scatter."""

GrowthTest = tuple[Any, Mapping[str, Any], Any]
"""A case, the keys of its [fatigue] table, and its data."""


class MeasuredSpecimen(NamedTuple):
    readings: Readings
    k_extremes: KExtremes


@dataclass(frozen=True)
class Fit:
    """A fitted law, and how well it matches the measurements.

    Attributes:
        fatigue: the first test's settings with the fitted constants, ready for a case.
        constants: the fitted constants by name, in the law's units.
        scatter: the standard deviation of log10(rate) about the law.
        life_ratios: the law's life over the measured one, for each specimen.
        warnings: the reasons to doubt the fit.
        delta_K: ΔK at each rate that was used, in the law's `k_unit`.
        rate: the measured rates, in the law's `rate_unit`.
        fitted: the law's rates at the same points, in its `rate_unit`.
        notes: a line for each table's file, on how it was read.
    """

    fatigue: Fatigue
    constants: dict[str, float]
    scatter: float
    life_ratios: tuple[float, ...]
    warnings: tuple[str, ...]
    delta_K: np.ndarray
    rate: np.ndarray
    fitted: np.ndarray
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        shown = ("fatigue", "constants", "scatter", "life_ratios", "warnings")
        return printable("Fit(" + ", ".join(f"{name}={getattr(self, name)!r}" for name in shown) + ")")


def fit_law(
    case: Part | Sequence[Part],
    data: GrowthData | Sequence[GrowthData],
    *,
    method: str = "secant",
    **keys: Unpack[FitKeywords],
) -> Fit:
    """Fit a growth law to crack sizes measured against cycles, at constant amplitude.

    C and the exponent are fitted, and so are Walker's gamma and Forman's Kc unless they are given.

    Args:
        case: the specimen, its loads and its source of K; or a list of cases, one for each test.
        data: a table's file with columns a and N, or arrays (a, N) in mm and cycles; or a list, one for each case.
            `{"file": path, "columns": {1: "N x 1000", 2: "2a (in)"}}` says what a file's columns hold.
        method: how ASTM E647 takes rates from the readings: "secant" (the default) or "polynomial".
        **keys: keys of `Fatigue`, such as law, R, rate_unit and k_unit. They override those of `case.fatigue`.
            R may be a list, one for each case.

    Returns:
        The fit: its `constants`, a `fatigue` that holds them, the `scatter` of log10(rate), `warnings`, and
        `life_ratios`, the law's life over each specimen's.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.CentreCrack(width=300, thickness=2),
        ...     cracks=[cf.Crack(a=5)],
        ...     loads=[cf.Load(tension=100)],
        ...     sif=cf.Sif(source="handbook"),
        ... )
        >>> a, N = [5, 7, 10, 14, 20], [0, 24_900, 47_000, 64_500, 79_900]
        >>> fit = cf.fit_law(case, (a, N), law="paris", R=0, rate_unit="m/cycle", k_unit="MPa*m^0.5")
        >>> round(fit.constants["m"], 1)
        3.0
    """
    cases: Sequence[Part] = case if isinstance(case, Sequence) else [case]
    data_sets = data if isinstance(case, Sequence) else [data]
    stress_ratios: Any = keys.get("R")
    if np.ndim(stress_ratios) == 0:
        stress_ratios = [stress_ratios] * len(cases)
    if not cases or not isinstance(data_sets, Sequence) or not len(cases) == len(data_sets) == len(stress_ratios):
        raise InputError("data", "give one set of data, and one R, for each case")
    tests = [
        (test_case, _fatigue_keys(test_case, keys, R), test_data)
        for test_case, test_data, R in zip(cases, data_sets, stress_ratios)
    ]
    return fit_tests(tests, method)


def fit_tests(tests: Sequence[GrowthTest], method: str) -> Fit:
    """Fit one law to the rates of all the tests."""
    with under_key("method"):
        rate_method = RATE_METHODS[choice(*RATE_METHODS)(method)]
    log = Log()
    trials = [trial_law(keys) for _, keys, _ in tests]
    _check_one_law(trials, log)
    notes = []
    specimens: list[MeasuredSpecimen] = []
    columns: list[np.ndarray] = []
    for (case, _, data), own_trial in zip(tests, trials):
        _check_one_channel(case)
        readings, data_reading = read_specimens(data)
        for reading in filter(None, (data_reading, case.sif.table and case.sif.table.reading)):
            notes.append(reading.note)
            for warning in reading.warnings:
                log.warn(warning)
        test_specimens = _measured_specimens(case, own_trial.fatigue, readings, log)
        specimens += test_specimens
        columns += _rate_columns(test_specimens, rate_method)

    trial = trials[0]
    points = _usable_points(np.hstack(columns), trial.fatigue, log)
    if len(points.rate) <= len(trial.unknowns):
        counted = f"{len(points.rate)} usable rates by the {method} method"
        raise InputError("data", f"gives {counted}: too few for {len(trial.unknowns)} constants")
    constants: dict[str, Any] = best_constants(trial, points, log)
    with under_key("the data don't suit this law: the fit"):
        fatigue = replace(trial.fatigue, **constants)
    return replace(_assess(fatigue, constants, points, specimens, log), notes=tuple(dict.fromkeys(notes)))


def _check_one_law(trials: Sequence[TrialLaw], log: Log) -> None:
    """The first test's law is the one that is fitted, so the others must not ask for anything else."""
    first = trials[0].fatigue
    for number, (other, _) in enumerate(trials[1:], 2):
        if other.law != first.law:
            cause = f"is {first.law} in test 1 but {other.law} in test {number}"
            raise InputError("fatigue.law", f"{cause}; one law is fitted to all the tests, so make them agree")
        keys = [key.name for key in fields(Fatigue) if getattr(other, key.name) != getattr(first, key.name)]
        if differing := [key for key in keys if key not in ("R", "equivalent")]:
            log.warn(f"Test {number} differs from test 1 in {', '.join(differing)}. The fit uses those of test 1.")


def _check_one_channel(case: Part) -> None:
    channels = channels_of(case.loads, case.supports)
    if len(channels) > 1:
        cause = "a law is fitted to tests at constant amplitude, where all the loads cycle together with one R"
        raise InputError("load.channel", f"names {', '.join(map(str, channels))}, but {cause}; remove the channels")


def _fatigue_keys(case: Any, overrides: Mapping[str, Any], R: Any) -> dict[str, Any]:
    """The keys of the case's [fatigue], with `overrides` and `R` in their place."""
    own = {}
    if case.fatigue:
        own = {key_of(declared): getattr(case.fatigue, declared.name) for declared in fields(Fatigue)}
    changes_law = "law" in overrides and overrides["law"] != own.get("law")
    if changes_law:
        own = {key: value for key, value in own.items() if key not in CONSTANT_KEYS}
    keys = own | dict(overrides) | {"R": own.get("R") if R is None else R}
    return {key: value for key, value in keys.items() if value is not None}


def _measured_specimens(case: Any, fatigue: Fatigue, specimens: list[Readings], log: Log) -> list[MeasuredSpecimen]:
    """Those of one test that have enough readings for a rate."""
    usable = [readings for readings in specimens if len(readings.a) > 1]
    if not usable:
        raise InputError("data", "needs at least two readings of a specimen")
    if single := sum(len(readings.a) == 1 for readings in specimens):
        log.warn(f"Left out {single} of {len(specimens)} specimens: one reading gives no rate.")
    sizes = np.concatenate([readings.a for readings in usable])
    k_extremes = k_extremes_of(case, fatigue, sizes.min(), sizes.max(), log)
    return [MeasuredSpecimen(readings, k_extremes) for readings in usable]


def _rate_columns(specimens: Sequence[MeasuredSpecimen], rate_method: RateMethod) -> list[np.ndarray]:
    """For each specimen of one test, an array whose rows are the fields of `RatePoints`."""
    sizes = np.concatenate([specimen.readings.a for specimen in specimens])
    columns = []
    for readings, k_extremes in specimens:
        a, rate = rate_method(readings.a, readings.N)
        # A smoothed size can lie just outside those measured, where K isn't known.
        k_max, k_min = k_extremes(np.clip(a, sizes.min(), sizes.max()))
        columns.append(np.array([k_max, k_min, a, rate]))
    return columns


def _usable_points(columns: np.ndarray, fatigue: Fatigue, log: Log) -> RatePoints:
    """The points at which both the measured rate and the law's have a logarithm."""
    k_max, k_min, a, rate = columns
    law = fatigue.law_at()
    usable = (rate > 0) & (law(k_max, k_min, a) > 0) & (k_max < law.Kc)
    if not usable.all():
        log.warn(f"Left out {(~usable).sum()} of {len(a)} rates: not above zero, or outside the threshold and Kc.")
    return RatePoints(*columns[:, usable])


def _assess(
    fatigue: Fatigue, constants: dict[str, float], points: RatePoints, specimens: Sequence[MeasuredSpecimen], log: Log
) -> Fit:
    """Compare the fitted law with the measured rates and lives."""
    law = fatigue.law_at()
    fitted = law(points.k_max, points.k_min, points.a)
    delta_K = points.k_max - np.maximum(points.k_min, law.floor)
    if delta_K.max() < NARROWEST_SPAN * delta_K.min():
        log.warn(f"ΔK spans less than a factor of {NARROWEST_SPAN}, so the constants are poorly determined.")
    lowest, highest = USUAL_EXPONENTS
    for name in constants.keys() & {"m", "n"}:
        if not lowest <= constants[name] <= highest:
            found = f"The exponent {name} = {constants[name]:.3g} is outside the usual {lowest} to {highest}"
            log.warn(f"{found}. Check that the sizes and cycles are the right columns, in the right units.")
    residuals = np.log10(points.rate / fitted)
    degrees_of_freedom = len(residuals) - len(constants)
    return Fit(
        fatigue=fatigue,
        constants=constants,
        scatter=math.sqrt((residuals**2).sum() / degrees_of_freedom),
        life_ratios=tuple(_life_ratio(law, specimen) for specimen in specimens),
        warnings=tuple(log.warnings),
        delta_K=delta_K / units.factor(fatigue.k_unit, "stress intensity"),
        rate=points.rate / fatigue.rate_scale,
        fitted=fitted / fatigue.rate_scale,
    )


def _life_ratio(law: Callable, specimen: MeasuredSpecimen) -> float:
    """The law's life from the specimen's first size to its last, over the measured life."""
    sizes, cycles = specimen.readings
    a = np.geomspace(sizes[0], sizes[-1], LIFE_POINTS)
    with np.errstate(divide="ignore"):  # below the threshold the life is infinite
        k_max, k_min = specimen.k_extremes(a)
        life = float(np.trapezoid(1 / law(k_max, k_min, a), a))
    return life / float(cycles[-1] - cycles[0])
