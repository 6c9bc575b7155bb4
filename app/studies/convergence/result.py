"""A convergence study as the user gets it: its record, with the methods that print, draw and save it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ....model.plain_text import printable
from ...output.files import ResultsFolder, csv_text
from .record import ConvergenceRecord
from .report import notebook_html, report_html, summary_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CONVERGENCE_FILES = ("convergence.json", "convergence.csv", "convergence.png", "convergence.html")
_NOTEBOOK_DPI = 90


@dataclass(frozen=True, kw_only=True, repr=False)
class Convergence(ConvergenceRecord):
    """A case's answers, extrapolated and with error bars. See docs/studies.md.

    Attributes:
        title: the case's title.
        estimates: by name: "K", "K deepest", "K surface", "path", "end", "final a", "final c" and "life", where they
            apply. With several tips, names end in " of tip 1" and so on.
        series: the levels of the "mesh" and of the "step".
        results: the result of the case as it stands, and then that of each level.
        warnings: those of the case as it stands, each kind that only refined runs have, and any on convergence.
    """

    def figure(self) -> "Figure":
        """A Matplotlib figure of each answer's change from level to level, and of the paths."""
        from .plots import convergence_figure

        return convergence_figure(self)

    def save(self, folder: str | Path) -> Path:
        """Write the JSON, the table, the picture and a page into `folder`, and return the page's path."""
        from ...output.plots.figures import png_bytes

        files = ResultsFolder(folder, "converge")
        files.refuse_foreign_files(*CONVERGENCE_FILES)
        files.write("convergence.json", self.to_json() + "\n")
        files.write("convergence.csv", csv_text(self.table()))
        picture = png_bytes(self.figure())
        files.write("convergence.png", picture)
        return files.write("convergence.html", report_html(self, picture))

    def __str__(self) -> str:
        return printable(summary_text(self))

    def __repr__(self) -> str:
        return printable(f"<Convergence {self.title!r}: {self.estimates}>")

    def _repr_html_(self) -> str:
        from ...output.plots.figures import png_bytes

        return notebook_html(self, png_bytes(self.figure(), _NOTEBOOK_DPI))
