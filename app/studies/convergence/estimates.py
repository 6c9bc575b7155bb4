"""What a convergence study finds: extrapolated answers with error bars, as objects, text and files."""

import json
import math
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...output import stored
from ...output.files import Folder, csv_text
from ...output.pages import page
from ...output.terminal import one_line, text_table
from ...result import Result
from .quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FILES = ("convergence.json", "convergence.csv", "convergence.png", "convergence.html")
_LEGEND = (
    "The answer on an infinitely fine mesh and step should be within the error of the extrapolated value. "
    "No order is shown where the changes are too small or too irregular to have one. "
    "The error of the model itself (a formula, the law, linear elasticity) isn't included."
)
_CAPTION = "Each answer's change from the level before: the slope is the order."


@dataclass(frozen=True)
class Series:
    """How many times finer than the case each level is, and its place among the results."""

    factors: list[float]
    runs: list[int]

    @property
    def ratio(self) -> float:
        return self.factors[1] / self.factors[0]


@dataclass(frozen=True, repr=False)
class Estimate:
    """The extrapolated `value` is within `error` of the converged one. `orders` are those of "mesh" and "step"."""

    quantity: Quantity
    limit: np.ndarray
    error: float
    orders: dict[str, float | None]

    @property
    def value(self) -> Any:
        """A number; (K_I, K_II); a point (x, y); or a path, as rows of x and y."""
        return self._natural(self.limit)

    @property
    def as_given(self) -> Any:
        """The same, from the case as it stands."""
        return self._natural(self.quantity.values[0])

    @property
    def error_as_given(self) -> float:
        """A bound on the error of `as_given`."""
        return float(np.abs(self.quantity.values[0] - self.limit).max()) + self.error

    def _natural(self, values: np.ndarray) -> Any:
        if self.quantity.stations is None:
            return float(values[0]) if len(values) == 1 else tuple(values.tolist())
        points = self.quantity.stations + values * self.quantity.normals
        return np.column_stack([points.real, points.imag])

    def __repr__(self) -> str:
        value = "path" if self.quantity.stations is not None else self.value
        return f"<Estimate {value} ± {self.error:.2g} {self.quantity.unit}, orders {self.orders}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class Convergence:
    """`results[0]` is the case as it stands. See docs/studies.md."""

    title: str
    estimates: dict[str, Estimate]
    series: dict[str, Series]
    results: list[Result]
    warnings: list[str]

    def table(self) -> dict[str, list]:
        """A row for each number. A path has only its errors, which are distances across it."""
        rows = []
        for estimate in self.estimates.values():
            quantity = estimate.quantity
            numbers = zip(quantity.parts, quantity.values[0].tolist(), estimate.limit.tolist())
            for name, given, value in numbers if quantity.parts else [(quantity.name, None, None)]:
                row = {"quantity": name, "unit": quantity.unit, "as_given": given}
                row |= {"error_as_given": estimate.error_as_given, "extrapolated": value, "error": estimate.error}
                rows.append(row | {f"{series}_order": estimate.orders.get(series) for series in self.series})
        return {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}

    def figure(self) -> "Figure":
        from .plots import figure

        return figure(self)

    def to_json(self) -> str:
        names = ("value", "error", "as_given", "error_as_given", "orders")
        estimates = {
            name: {"unit": estimate.quantity.unit} | {key: getattr(estimate, key) for key in names}
            for name, estimate in self.estimates.items()
        }
        levels = {name: series.factors for name, series in self.series.items()}
        document = {"title": self.title, "warnings": self.warnings, "levels": levels, "estimates": estimates}
        return json.dumps({"format": stored.FORMAT} | stored.plain(document), allow_nan=False)

    def save(self, folder: str | Path) -> Path:
        """Write the JSON, the table, the picture and a page, and return the page's path."""
        from ...output.plots.figures import png

        files, given = Folder(folder, "converge"), self.results[0]
        files.check(*FILES)
        files.write("convergence.json", self.to_json() + "\n")
        files.write("convergence.csv", csv_text(self.table()))
        files.write("convergence.png", picture := png(self.figure()))
        sections = [
            page.section("Convergence", self._html(picture)),
            page.section("Warnings", page.warnings_html(self.warnings)),
            page.section("Input", page.input_html(given.input)),
            page.section("Versions", page.versions_html(given.versions)),
        ]
        return files.write("convergence.html", page.page(self.title or "Convergence", sections))

    def _levels(self) -> str:
        listed = {name: ", ".join(f"{factor:.3g}" for factor in each.factors) for name, each in self.series.items()}
        return " ".join(f"The {name} was {factors} times as fine." for name, factors in listed.items())

    def _readable(self) -> dict[str, list]:
        table = self.table()
        for name in {"as_given", "extrapolated"} & table.keys():
            table[name] = list(map(_to_its_error, table[name], table["error"]))
        for name in table.keys() - {"quantity", "unit", "as_given", "extrapolated"}:
            table[name] = [cell and float(f"{cell:.2g}") for cell in table[name]]
        return {name.replace("_", "\n", 1).replace("_", " "): cells for name, cells in table.items()}

    def _html(self, picture: bytes) -> str:
        note = f"<p class='note'>{escape(self._levels())} {escape(_LEGEND)}</p>"
        return page.table_html(self._readable()) + note + page.figure_html(picture, _CAPTION)

    def __str__(self) -> str:
        head = "\n".join(filter(None, [one_line(self.title), self._levels()]))
        table = text_table(self._readable(), 1000) if self.estimates else "There is nothing to compare."
        warnings = "\n".join(f"Warning: {one_line(warning)}" for warning in self.warnings)
        return "\n\n".join(filter(None, [head, table, _LEGEND.replace(". ", ".\n"), warnings]))

    def __repr__(self) -> str:
        return f"<Convergence {self.title!r}: {self.estimates}>"

    def _repr_html_(self) -> str:
        from ...output.plots.figures import png

        return (page.warnings_html(self.warnings) if self.warnings else "") + self._html(png(self.figure(), 90))


def _to_its_error(value: float | None, error: float) -> str | None:
    """With the digits that the error bar speaks of, up to eight."""
    if value is None:
        return None
    decimals = 1 - math.floor(math.log10(max(error, 1e-6 * abs(value), 1e-12)))
    return f"{round(value, max(decimals, 0)) + 0.0:,.{max(decimals, 0)}f}"
