"""Draw a study's scattered keys from their distributions, by a seeded Latin hypercube."""

from collections.abc import Callable, Mapping
from statistics import NormalDist
from typing import Any

import numpy as np

from ...model.annotations import Number
from ...model.errors import InputError
from ...model.fields import Checked, declare, description, match, number, shown, text, under

Quantiles = Callable[[np.ndarray], np.ndarray]
"""The inverse of a cumulative distribution."""


def _standard_normal(p: np.ndarray) -> np.ndarray:
    return np.fromiter(map(NormalDist().inv_cdf, p.tolist()), float)


# The usual four take an engineer's parameters, and spare the second that importing scipy.stats takes.
@description
class Normal(Checked):
    mean: Number = declare(number())
    std: Number = declare(number(above=0))

    def ppf(self, p: np.ndarray) -> np.ndarray:
        return self.mean + self.std * _standard_normal(p)


@description
class Lognormal(Checked):
    """`sigma` is the standard deviation of the natural logarithm."""

    median: Number = declare(number(above=0))
    sigma: Number = declare(number(above=0, at_most=10))

    def ppf(self, p: np.ndarray) -> np.ndarray:
        return self.median * np.exp(self.sigma * _standard_normal(p))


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


_USUAL: dict[str, type[Checked]] = {"normal": Normal, "lognormal": Lognormal, "uniform": Uniform, "weibull": Weibull}


def distribution(value: Any) -> Any:
    """A scipy.stats distribution as it is, or one from a table of its name and parameters."""
    if isinstance(value, Mapping):
        value = _from_table(dict(value))
    try:
        median = _quantiles(value)(np.array([0.5]))
    except (AttributeError, TypeError):
        example = '{ distribution = "normal", mean = 60, std = 5 }'
        raise InputError("", f"expected a distribution with its parameters, such as {example}") from None
    if np.shape(median) != (1,) or not np.isfinite(median[0]):
        raise InputError("", "the distribution's parameters are outside its range")
    return value


def _from_table(table: dict[str, Any]) -> Any:
    with under("distribution"):
        key = next((key for key in table if str(key).lower() == "distribution"), None)
        if key is None:
            raise InputError("", f"is missing; choose from {', '.join(_USUAL)}, or any name in scipy.stats")
        name = text(table.pop(key)).strip().lower()
    if name in _USUAL and not (name == "uniform" and table.keys() & {"loc", "scale"}):
        return _USUAL[name].parse(table)
    from scipy import stats

    families = {n: f for n, f in vars(stats).items() if isinstance(f, stats.rv_continuous | stats.rv_discrete)}
    with under("distribution"):
        if name not in families:
            try:
                name = match(name, [*_USUAL, *families], "distribution")
            except InputError as error:
                raise InputError("", error.cause.partition("; choose from")[0]) from None
    parameters = {}
    for key, value in table.items():
        with under(key):
            parameters[key] = number()(value)
    try:
        return families[name](**parameters)
    except TypeError:
        takes = ", ".join(filter(None, [families[name].shapes, "loc", "scale"]))
        raise InputError("", f"scipy.stats.{name} takes {takes}, not {shown(list(table))}") from None


def _quantiles(law: Any) -> Quantiles:
    return law.icdf if hasattr(law, "icdf") else law.ppf


def in_words(law: Any) -> str:
    if isinstance(law, Checked):
        name, positional, named = type(law).__name__.lower(), (), vars(law)
    elif hasattr(law, "dist"):
        name, positional, named = f"scipy.stats.{law.dist.name}", law.args, law.kwds
    else:
        return str(law)
    return f"{name}({', '.join([*map(str, positional), *(f'{key}={value}' for key, value in named.items())])})"


def draw(scatter: Mapping[str, Any], samples: int, seed: int) -> list[dict[str, float]]:
    """Each key has one value in each of `samples` equally likely slices, and the keys are independent.

    McKay, Beckman and Conover (1979).
    """
    random = np.random.default_rng(seed)
    columns = []
    for law in scatter.values():
        p = (random.permutation(samples) + random.random(samples)) / samples
        columns.append(_quantiles(law)(p.clip(1e-15, 1 - 1e-15)).tolist())
    return [dict(zip(scatter, values)) for values in zip(*columns)]
