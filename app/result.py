"""The result of a run, with the ways to print, draw and save it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.plain_text import printable
from .output.pages.report import notebook_html
from .output.result_data import ResultData
from .output.run_folder import RESULT_FILE as RESULT_FILE
from .output.run_folder import RunFolder
from .output.summary import summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NOTEBOOK_DPI = 80
"""A figure of the usual width then fits a notebook's column."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(ResultData):
    """What `run` returns: the steps, why they ended, and enough of the case to draw them again.

    Printed, it is a short table with the verdict and the warnings. A notebook shows its pictures too.

    Attributes:
        steps: each `Step`, from the first crack to the last, without its mesh.
        stop: why the run ended, as a word such as "final-size" or "fracture". docs/results.md lists them.
        reason: why the run ended, as a sentence.
        warnings: every warning, as text.
        notes: a line for each table's file, on how it was read.
        title: the case's title.
        details: further results of a model, such as strip yield's.
        cross_check: the first crack's K by formula beside that by finite elements, if the run had a results folder.
        input: the case under its own keys, in mm, N, MPa and degrees, less most defaults.
        sketch: the body, cracks, loads and supports as points in mm, for the pictures.
        versions: of crackfront, Python and the libraries that were loaded.
        field: the one finite-element solution that the pictures show, or None.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.EdgeCrack(width=100, thickness=5),
        ...     cracks=[cf.Crack(a=20)],
        ...     loads=[cf.Load(tension=50)],
        ...     sif=cf.Sif(source="handbook"),
        ...     growth=cf.Growth(increment=5, final_a=30),
        ... )
        >>> result = cf.run(case)
        >>> result.stop, result.table()["a"].tolist()
        ('final-size', [20.0, 25.0, 30.0])
    """

    def figures(self) -> "dict[str, Figure]":
        """The pictures that apply, by name, as Matplotlib figures. Save one with its `savefig`."""
        from .output.plots.selection import figures

        return figures(self)

    def save(self, folder: str | Path) -> Path:
        """Write the JSON, the tables, the pictures and the report into `folder`, and return the report's path."""
        return RunFolder(folder).save(self, self.figures)

    def __str__(self) -> str:
        return printable(summary(self))

    def __repr__(self) -> str:
        outcome = f"{len(self.steps)} steps, stop {self.stop!r}, warnings {self.warnings}"
        return printable(f"<Result {self.title!r}: {outcome}>")

    def _repr_html_(self) -> str:
        from .output.plots.figures import png_bytes

        pictures = {name: png_bytes(figure, dpi=_NOTEBOOK_DPI) for name, figure in self.figures().items()}
        return notebook_html(self, pictures)
