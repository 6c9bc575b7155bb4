"""A finished study as the user gets it: its record, with the methods that print, draw and save it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ...model.plain_text import printable
from .output.folder import save_tables
from .output.summary import summary_text
from .record import StudyRecord
from .run import count_failed

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, repr=False)
class StudyResult(StudyRecord):
    """The runs of a study, as objects, as tables and as pictures. See docs/studies.md.

    Attributes:
        runs: each has `parameters`, and a `result` or an `error`. The samples of each combination follow one another.
        warnings: failures, keys with no effect, and each kind of warning from any run.
        notes: a line for each table's file, on how it was read.
        title: the first case's title.
        scatter: the distribution of each scattered key, in words.
        samples: how many samples each combination has.
        seed: the seed of the samples.
        input: the first run's case, as the tables of a case file.
        versions: those of crackfront, Python and the libraries.
        cross_check: a formula beside finite elements, for the first run that gave a result. It is made only where a
            results folder is written.
        tip: the tip that the table is about, counted from 1, if the study chose one.
        cautions: those of the `warnings` that the runs alone don't show, which are about a load that K ignores.
        resumed: how many runs were taken from the results folder.
    """

    def figures(self) -> "dict[str, Figure]":
        """The Matplotlib figures that apply, by name: life, paths, response, growth, K, shape and front."""
        from .output.plots import study_figures

        return study_figures(self)

    def save(self, folder: str | Path) -> Path:
        """Write the JSON, the tables, the pictures and the report into `folder`, and return the report's path."""
        from .output.report import save_report

        files = save_tables(self, folder)  # first, so that the numbers survive a failure to draw them
        return save_report(self, self.figures(), files)

    def __str__(self) -> str:
        return printable(summary_text(self))

    def __repr__(self) -> str:
        return printable(f"<StudyResult {self.title!r}: {len(self.runs)} runs, {count_failed(self.runs)} failed>")

    def _repr_html_(self) -> str:
        from .output.report import notebook_html

        return notebook_html(self, self.figures())
