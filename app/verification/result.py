"""What `verify` finds: a source's K beside FEM's, as a table, pictures and a results folder."""

import json
import re
from dataclasses import asdict, dataclass, fields
from html import escape
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...model.plain_text import printable
from ..output.files import ResultsFolder, csv_text
from ..output.pages import page
from ..output.terminal import one_line, text_table
from .comparison import KComparison, curves

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NOTEBOOK_DPI = 100

LONGEST_FILE_NAME = 80
"""The characters of a source's name that go into its picture's file name, to stay within any file system's limit."""


@dataclass(frozen=True, repr=False)
class Verification:
    """A source of K beside finite elements.

    Attributes:
        rows: each K that was compared.
        warnings: the reasons to doubt the comparison, and why anything failed or was skipped.
        failed: how many cracks couldn't be compared.
        skipped: how many of a table's rows were left out.
        notes: remarks, such as which tip was compared.
    """

    rows: tuple[KComparison, ...]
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
        return {field.name: np.array([getattr(row, field.name) for row in self.rows]) for field in fields(KComparison)}

    def summary(self) -> dict[str, list]:
        """Columns with a row for each curve: its largest difference, and where that is."""
        rows = [max(curve, key=lambda row: abs(row.difference)) for curve in curves(self.rows)]
        return {
            "source": [row.source for row in rows],
            **_curve_columns(rows),
            "largest difference": [f"{row.difference:+.2f}%" for row in rows],
            "at": [row.at for row in rows],
        }

    def figures(self) -> "dict[str, Figure]":
        """For each source, K beside FEM's and their difference."""
        from .plots import comparison_figure

        by_source = groupby(self.rows, lambda row: row.source)
        return {source: comparison_figure(source, list(rows)) for source, rows in by_source}

    def to_json(self) -> str:
        """The rows, warnings and counts, as in verify.json."""
        document = {
            "format": 1,
            "warnings": self.warnings,
            "notes": self.notes,
            "failed": self.failed,
            "skipped": self.skipped,
            "rows": [asdict(row) for row in self.rows],
        }
        return json.dumps(document)

    def save(self, folder: str | Path) -> Path:
        """Write the table, the pictures and a page of both, and return the page's path."""
        from ..output.plots.figures import png_bytes

        out = ResultsFolder(folder, "verify")
        pictures = {source: png_bytes(figure) for source, figure in self.figures().items()}
        files: dict[str, str | bytes] = {
            "verify.csv": csv_text(self.table()),
            "verify.json": self.to_json(),
            **{_picture_name(source): picture for source, picture in pictures.items()},
            "verify.html": self._page_html(pictures),
        }
        out.refuse_foreign_files(*files)
        stale = [name for name in out.own_files() if name not in files]
        out.remove(*stale)
        paths = {name: out.write(name, content) for name, content in files.items()}
        return paths["verify.html"]

    def _page_html(self, pictures: dict[str, bytes]) -> str:
        sections = [
            page.section_html("Largest differences", self._summary_html()),
            page.section_html("Warnings", page.warnings_html(self.warnings)),
            page.section_html("Plots", _pictures_html(pictures)),
            page.section_html("Every crack", page.table_html(self._details())),
        ]
        return page.page_html("K beside finite elements", sections)

    def _summary_html(self) -> str:
        return page.table_html(self.summary()) + "".join(f"<p>{escape(note)}</p>" for note in self.notes)

    def _has_several_sources(self) -> bool:
        return len({row.source for row in self.rows}) > 1

    def _details(self) -> dict[str, list]:
        """Columns with a row for each K, curve by curve."""
        rows = [row for curve in curves(self.rows) for row in curve]
        source_column = {"source": [row.source for row in rows]} if self._has_several_sources() else {}
        return {
            **source_column,
            **_curve_columns(rows),
            "at": [row.at for row in rows],
            "source's\nMPa√m": [row.K for row in rows],
            "FEM's\nMPa√m": [row.K_fem for row in rows],
            "difference": [f"{row.difference:+.2f}%" for row in rows],
        }

    def _tables_text(self) -> str:
        if not self.rows:
            return "Nothing was compared."
        tables = [self.summary()] if self._has_several_sources() else [self._details(), self.summary()]
        return "\n\n".join(text_table(table, most=len(self.rows)) for table in tables)

    def __str__(self) -> str:
        remarks = [*self.notes, *(f"Warning: {warning}" for warning in self.warnings)]
        return printable("\n".join([self._tables_text(), *map(one_line, remarks)]))

    def __repr__(self) -> str:
        counts = {"failed": self.failed, "skipped": self.skipped, "warnings": len(self.warnings)}
        caveats = "".join(f", {name}: {count}" for name, count in counts.items() if count)
        return f"<Verification: {len(self.rows)} values of K, up to {self.worst:.2f}% from FEM{caveats}>"

    def _repr_html_(self) -> str:
        from ..output.plots.figures import png_bytes

        pictures = {source: png_bytes(figure, dpi=NOTEBOOK_DPI) for source, figure in self.figures().items()}
        warnings = page.warnings_html(self.warnings) if self.warnings else ""
        return self._summary_html() + warnings + _pictures_html(pictures)


def _curve_columns(rows: list[KComparison]) -> dict[str, list]:
    """The columns that say which of a source's curves each row is on."""
    columns: dict[str, list] = {"case": [row.series for row in rows], "K": [row.quantity for row in rows]}
    if any(row.tip for row in rows):
        columns["tip"] = [row.tip for row in rows]
    return columns


def _pictures_html(pictures: dict[str, bytes]) -> str:
    return "".join(page.figure_html(picture, source) for source, picture in pictures.items())


def _picture_name(source: str) -> str:
    words = re.sub(r"[^a-z0-9]+", "-", source.lower())
    return f"verify-{words[:LONGEST_FILE_NAME]}.png"
