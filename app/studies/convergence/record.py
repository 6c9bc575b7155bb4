"""The numbers of a convergence study: extrapolated answers with error bars, as objects, a table and JSON."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....model.plain_text import printable
from ...output import stored
from ...result import Result
from .quantities import ComparedQuantity


@dataclass(frozen=True)
class RefinementSeries:
    """The levels of the mesh or of the step: how many times finer than the case each is, and which result is its."""

    factors: list[float]
    result_indices: list[int]

    @property
    def ratio(self) -> float:
        """How many times finer each level is than the one before."""
        return self.factors[1] / self.factors[0]


@dataclass(frozen=True, repr=False)
class Estimate:
    """One answer of the case, extrapolated to an infinitely fine mesh and step.

    Attributes:
        value: the extrapolated answer. K is in MPa√m, a size or a point in mm, and a life in cycles.
        error: how far `value` may be from the converged answer, in the same unit.
        as_given: the answer of the case as it stands.
        error_as_given: how far that may be from the converged answer.
        orders: the observed order of convergence in the "mesh" and in the "step", or None where there is none.
    """

    quantity: ComparedQuantity
    limit: np.ndarray
    """`value`, in the form of a row of `quantity.values`."""
    error: float
    orders: dict[str, float | None]

    @property
    def value(self) -> Any:
        """A number; (K_I, K_II); a point (x, y); or a path, as rows of x and y."""
        return self._for_user(self.limit)

    @property
    def as_given(self) -> Any:
        """The same, from the case as it stands."""
        return self._for_user(self.quantity.values[0])

    @property
    def error_as_given(self) -> float:
        """A bound on the error of `as_given`."""
        return float(np.abs(self.quantity.values[0] - self.limit).max()) + self.error

    def _for_user(self, row: np.ndarray) -> Any:
        if self.quantity.is_path:
            points = self.quantity.stations + row * self.quantity.normals
            return np.column_stack([points.real, points.imag])
        return float(row[0]) if len(row) == 1 else tuple(row.tolist())

    def __repr__(self) -> str:
        value = "path" if self.quantity.is_path else self.value
        return printable(f"<Estimate {value} ± {self.error:.2g} {self.quantity.unit}, orders {self.orders}>")


@dataclass(frozen=True, kw_only=True, repr=False)
class ConvergenceRecord:
    """What `report.py` and `plots.py` show. The user gets its subclass, `Convergence`, which describes the fields."""

    title: str
    estimates: dict[str, Estimate]
    series: dict[str, RefinementSeries]
    results: list[Result]
    warnings: list[str]

    def table(self) -> dict[str, list]:
        """Columns with a row for each number. A path has only its errors, which are distances across it."""
        rows = [row for estimate in self.estimates.values() for row in self._table_rows(estimate)]
        if not rows:
            return {}
        return {name: [row[name] for row in rows] for name in rows[0]}

    def _table_rows(self, estimate: Estimate) -> list[dict[str, Any]]:
        quantity = estimate.quantity
        if quantity.is_path:
            components = [(quantity.name, None, None)]
        else:
            components = list(zip(quantity.components, quantity.values[0].tolist(), estimate.limit.tolist()))
        orders = {f"{name}_order": estimate.orders.get(name) for name in self.series}
        return [
            {
                "quantity": name,
                "unit": quantity.unit,
                "as_given": as_given,
                "error_as_given": estimate.error_as_given,
                "extrapolated": extrapolated,
                "error": estimate.error,
                **orders,
            }
            for name, as_given, extrapolated in components
        ]

    def to_json(self) -> str:
        """The text of `convergence.json`."""
        document = {
            "title": self.title,
            "warnings": self.warnings,
            **({"notes": self.results[0].notes} if self.results[0].notes else {}),
            "levels": {name: series.factors for name, series in self.series.items()},
            "estimates": {name: _estimate_to_dict(estimate) for name, estimate in self.estimates.items()},
        }
        return json.dumps({"format": stored.FORMAT} | stored.to_json_types(document), allow_nan=False)


def _estimate_to_dict(estimate: Estimate) -> dict[str, Any]:
    return {
        "unit": estimate.quantity.unit,
        "value": estimate.value,
        "error": estimate.error,
        "as_given": estimate.as_given,
        "error_as_given": estimate.error_as_given,
        "orders": estimate.orders,
    }
