"""What `verify` finds: a source's K beside FEM's, as a table, pictures and a results folder."""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields
from html import escape
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..output.terminal import one_line, text_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Row:
    """One K of one crack, in MPa√m. `x` is the value of the `ratio` that the sweep varies."""

    source: str
    series: str
    quantity: str
    a: float
    ratio: str
    x: float
    K: float
    K_fem: float
    difference: float
    """In percent of FEM's K, or of a quarter of that crack's other K if that is more."""
    in_range: bool
    tip: int | None = None
    """The tip's number, from 1, where the part has several."""

    @property
    def label(self) -> str:
        return f"{self.quantity}, tip {self.tip}" if self.tip else self.quantity

    @property
    def at(self) -> str:
        """A size has the figures that it takes to find a table's row."""
        return f"{self.ratio} = {self.x:.{5 if self.ratio == 'a' else 3}g}{'' if self.in_range else ' (out of range)'}"


@dataclass(frozen=True, repr=False)
class Verification:
    """`failed` counts the cracks that couldn't be compared, and `skipped` a table's rows that were left out.

    `warnings` says why. `notes` says which tip was compared.
    """

    rows: tuple[Row, ...]
    warnings: tuple[str, ...] = ()
    failed: int = 0
    skipped: int = 0
    notes: tuple[str, ...] = ()

    @property
    def worst(self) -> float:
        """The largest size of a difference, in percent."""
        return max((abs(row.difference) for row in self.rows), default=float("nan"))

    def table(self) -> dict[str, np.ndarray]:
        """Columns with a row for each K, as pandas takes them."""
        return {field.name: np.array([getattr(row, field.name) for row in self.rows]) for field in fields(Row)}

    def summary(self) -> dict[str, list]:
        """Columns with a row for each curve: its largest difference, and where that is."""
        rows = [max(curve, key=lambda row: abs(row.difference)) for curve in curves(self.rows)]
        return {
            "source": [row.source for row in rows],
            "case": [row.series for row in rows],
            "K": [row.quantity for row in rows],
            **_tip_column(rows),
            "largest difference": [f"{row.difference:+.2f}%" for row in rows],
            "at": [row.at for row in rows],
        }

    def figures(self) -> "dict[str, Figure]":
        """For each source, K beside FEM's and their difference."""
        from .plots import comparison_figure

        sources = groupby(self.rows, lambda row: row.source)
        return {source: comparison_figure(source, list(rows)) for source, rows in sources}

    def to_json(self) -> str:
        about = {key: getattr(self, key) for key in ("warnings", "notes", "failed", "skipped")}
        return json.dumps({"format": 1, **about, "rows": [asdict(row) for row in self.rows]})

    def save(self, folder: str | Path) -> Path:
        """Write the table, the pictures and a page of both, and return the page's path."""
        from ..output.files import Folder, csv_text
        from ..output.pages import page
        from ..output.plots.figures import png

        out = Folder(folder, "verify")
        pictures = {source: png(figure) for source, figure in self.figures().items()}
        files: dict[str, str | bytes] = {"verify.csv": csv_text(self.table()), "verify.json": self.to_json()}
        files |= {
            f"verify-{re.sub(r'[^a-z0-9]+', '-', name.lower())[:80]}.png": data for name, data in pictures.items()
        }
        sections = [
            page.section("Largest differences", self._summary_html()),
            page.section("Warnings", page.warnings_html(self.warnings)),
            page.section("Plots", "".join(page.figure_html(data, name) for name, data in pictures.items())),
            page.section("Every crack", page.table_html(self._details())),
        ]
        files["verify.html"] = page.page("K beside finite elements", sections)
        out.check(*files)
        out.remove(*(name for name in out.names() if name not in files))
        return [out.write(name, data) for name, data in files.items()][-1]

    def _summary_html(self) -> str:
        from ..output.pages import page

        return page.table_html(self.summary()) + "".join(f"<p>{escape(note)}</p>" for note in self.notes)

    def _details(self) -> dict[str, list]:
        rows = [row for curve in curves(self.rows) for row in curve]
        several = {"source": [row.source for row in rows]} if len({row.source for row in rows}) > 1 else {}
        return several | {
            "case": [row.series for row in rows],
            "K": [row.quantity for row in rows],
            **_tip_column(rows),
            "at": [row.at for row in rows],
            "source's\nMPa√m": [row.K for row in rows],
            "FEM's\nMPa√m": [row.K_fem for row in rows],
            "difference": [f"{row.difference:+.2f}%" for row in rows],
        }

    def __str__(self) -> str:
        tables = [self._details()] if len({row.source for row in self.rows}) == 1 else []
        blocks = [text_table(table, most=len(self.rows)) for table in (*tables, self.summary()) if self.rows]
        remarks = [*self.notes, *(f"Warning: {warning}" for warning in self.warnings)]
        return "\n".join(["\n\n".join(blocks or ["Nothing was compared."]), *map(one_line, remarks)])

    def __repr__(self) -> str:
        counts = {"failed": self.failed, "skipped": self.skipped, "warnings": len(self.warnings)}
        caveats = "".join(f", {name}: {count}" for name, count in counts.items() if count)
        return f"<Verification: {len(self.rows)} values of K, up to {self.worst:.2f}% from FEM{caveats}>"

    def _repr_html_(self) -> str:
        from ..output.pages import page
        from ..output.plots.figures import png

        pictures = (page.figure_html(png(figure, dpi=100), name) for name, figure in self.figures().items())
        warnings = page.warnings_html(self.warnings) if self.warnings else ""
        return self._summary_html() + warnings + "".join(pictures)


def _tip_column(rows: list[Row]) -> dict[str, list]:
    return {"tip": [row.tip for row in rows]} if any(row.tip for row in rows) else {}


def curves(rows: Iterable[Row]) -> list[list[Row]]:
    """The rows of each source, case, K and tip."""
    found: dict[Any, list[Row]] = {}
    for row in rows:
        found.setdefault((row.source, row.series, row.label), []).append(row)
    return list(found.values())
