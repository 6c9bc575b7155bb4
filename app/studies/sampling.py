"""Draw a study's scattered keys from their distributions, by a seeded Latin hypercube."""

from collections.abc import Callable, Mapping
from statistics import NormalDist
from typing import Any

import numpy as np

from ...model.annotations import Number
from ...model.errors import InputError
from ...model.fields import Checked, declare, description, match_name, number, short_repr, text, under_key

_SMALLEST_TAIL = 1e-15
"""Probabilities stay this far from 0 and 1, where a quantile may be infinite."""


def _standard_normal_ppf(p: np.ndarray) -> np.ndarray:
    return np.fromiter(map(NormalDist().inv_cdf, p.tolist()), float)


# The four built-in distributions take an engineer's parameters, and spare the second that importing scipy.stats takes.
# As in SciPy, `ppf` is the inverse of the cumulative distribution.
@description
class Normal(Checked):
    mean: Number = declare(number())
    std: Number = declare(number(above=0))

    def ppf(self, p: np.ndarray) -> np.ndarray:
        return self.mean + self.std * _standard_normal_ppf(p)


@description
class Lognormal(Checked):
    """`sigma` is the standard deviation of the natural logarithm."""

    median: Number = declare(number(above=0))
    sigma: Number = declare(number(above=0, at_most=10))

    def ppf(self, p: np.ndarray) -> np.ndarray:
        return self.median * np.exp(self.sigma * _standard_normal_ppf(p))


@description
class Uniform(Checked):
    low: Number = declare(number())
    high: Number = declare(number())

    def check(self) -> None:
        if self.high <= self.low:
            raise InputError("high", f"must be above low = {self.low:g}")

    def ppf(self, p: np.ndarray) -> np.ndarray:
        return self.low + (self.high - self.low) * p


@description
class Weibull(Checked):
    shape: Number = declare(number(at_least=0.05))
    scale: Number = declare(number(above=0))

    def ppf(self, p: np.ndarray) -> np.ndarray:
        return self.scale * (-np.log1p(-p)) ** (1 / self.shape)


_BUILT_IN: dict[str, type[Checked]] = {"normal": Normal, "lognormal": Lognormal, "uniform": Uniform, "weibull": Weibull}


def parse_distribution(value: Any) -> Any:
    """A scipy.stats distribution as it is, or one from a table of its name and parameters."""
    if isinstance(value, Mapping):
        value = _from_table(value)
    try:
        median = _inverse_cdf(value)(np.array([0.5]))
    except (AttributeError, TypeError):
        example = '{ distribution = "normal", mean = 60, std = 5 }'
        raise InputError("", f"expected a distribution with its parameters, such as {example}") from None
    if np.shape(median) != (1,) or not np.isfinite(median[0]):
        raise InputError("", "the distribution's parameters are outside its range")
    return value


def _from_table(table: Mapping[str, Any]) -> Any:
    parameters = dict(table)
    with under_key("distribution"):
        name_key = next((key for key in table if str(key).lower() == "distribution"), None)
        if name_key is None:
            raise InputError("", f"is missing; choose from {', '.join(_BUILT_IN)}, or any name in scipy.stats")
        name = text(parameters.pop(name_key)).strip().lower()
    is_scipy_uniform = name == "uniform" and bool(parameters.keys() & {"loc", "scale"})
    if name in _BUILT_IN and not is_scipy_uniform:
        return _BUILT_IN[name].parse(parameters)
    return _from_scipy(name, parameters)


def _from_scipy(name: str, parameters: Mapping[str, Any]) -> Any:
    from scipy import stats

    family_types = stats.rv_continuous | stats.rv_discrete
    families = {key: value for key, value in vars(stats).items() if isinstance(value, family_types)}
    if name not in families:
        try:
            name = match_name(name, [*_BUILT_IN, *families], "distribution")
        except InputError as error:
            without_long_list = error.cause.partition("; choose from")[0]
            raise InputError("distribution", without_long_list) from None
    numbers = {}
    for key, value in parameters.items():
        with under_key(key):
            numbers[key] = number()(value)
    try:
        return families[name](**numbers)
    except TypeError:
        expected = ", ".join(filter(None, [families[name].shapes, "loc", "scale"]))
        raise InputError("", f"scipy.stats.{name} takes {expected}, not {short_repr(list(parameters))}") from None


def _inverse_cdf(distribution: Any) -> Callable[[np.ndarray], np.ndarray]:
    """SciPy's newer distributions call it `icdf`."""
    return distribution.icdf if hasattr(distribution, "icdf") else distribution.ppf


def describe_distribution(distribution: Any) -> str:
    """Its name and parameters, as in "normal(mean=60.0, std=5.0)"."""
    if isinstance(distribution, Checked):
        name = type(distribution).__name__.lower()
        positional, named = (), vars(distribution)
    elif hasattr(distribution, "dist"):
        name = f"scipy.stats.{distribution.dist.name}"
        positional, named = distribution.args, distribution.kwds
    else:
        return str(distribution)
    arguments = [*map(str, positional), *(f"{key}={value}" for key, value in named.items())]
    return f"{name}({', '.join(arguments)})"


def latin_hypercube(scatter: Mapping[str, Any], samples: int, seed: int) -> list[dict[str, float]]:
    """Samples in which each key has one value in each of `samples` equally likely slices. Keys are independent.

    McKay, Beckman and Conover (1979).
    """
    random = np.random.default_rng(seed)
    columns = []
    for distribution in scatter.values():
        slices = random.permutation(samples)
        p = (slices + random.random(samples)) / samples
        p = p.clip(_SMALLEST_TAIL, 1 - _SMALLEST_TAIL)
        columns.append(_inverse_cdf(distribution)(p).tolist())
    return [dict(zip(scatter, values)) for values in zip(*columns)]
