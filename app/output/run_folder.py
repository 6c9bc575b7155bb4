"""The results folder of one run: filled as the steps come, and finished with tables, pictures and a report."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...propagation.record import Step
from . import fields
from .files import ResultsFolder, csv_text
from .journal import Journal
from .pages.report import CAPTIONS, report_html
from .result_data import ResultData
from .tables import front_table, with_units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RESULT_FILE = "result.json"
REPORT_FILE = "report.html"
_STEPS_FILE = "steps.csv"
_FRONT_FILE = "front.csv"
_SERIES_FILE = "fields.pvd"
_JOURNAL_PREFIX = "unfinished-"

DrawFigures = Callable[[], Mapping[str, "Figure"]]
"""It is called once the numbers are on disk, so that they survive a failure to draw them."""


class RunFolder:
    """A run calls `start`, then `add_step` for each step, then `finish`. A result made elsewhere needs only `save`."""

    def __init__(self, path: str | Path) -> None:
        self.folder = ResultsFolder(path, job="run")
        self.path = self.folder.path
        self.folder.refuse_foreign_files(RESULT_FILE, _STEPS_FILE, REPORT_FILE)
        self._journal_name = ""
        self._stale_files: list[str] = []

    def start(self, case_fingerprint: str, on_note: Callable[[str], None]) -> Journal:
        """The journal that an unfinished run of the same case left here, or else an empty one.

        A file that is in the way is refused now, before any solving.
        """
        earlier_files = self.folder.own_files()
        self.folder.refuse_foreign_files(_SERIES_FILE, *(f"{name}.png" for name in CAPTIONS), *earlier_files)
        self._journal_name = f"{_JOURNAL_PREFIX}{case_fingerprint[:16]}.jsonl"
        if self._journal_name in earlier_files:
            journal = Journal.read(self.path / self._journal_name)
            on_note(f"Resuming the unfinished run in {self.path}, which has {len(journal.done)} steps.")
            return journal
        if any(name.startswith(_JOURNAL_PREFIX) for name in earlier_files):
            on_note(f"The case or crackfront has changed since the unfinished run in {self.path}: starting anew.")
        self._stale_files = earlier_files
        return Journal()

    def add_step(self, index: int, step: Step, journal: Journal) -> None:
        # Earlier results go only now, so that a case which can't be solved at all costs nothing.
        self.folder.remove(*self._stale_files)
        self._stale_files = []
        if step.field is not None:
            self.folder.write(fields.file_name(index), fields.vtu_bytes(step.field))
        if line := journal.take_line(index, step):
            self.folder.append(self._journal_name, line)

    def finish(self, result: ResultData, draw: DrawFigures) -> None:
        """Write all but the fields. The journal stays if the run was cut short."""
        self._write_numbers(result)
        self._write_report(result, draw)
        if result.finished:
            self.folder.remove(self._journal_name)

    def save(self, result: ResultData, draw: DrawFigures) -> Path:
        """Write a result that was made elsewhere. If it came from this folder, its fields stay."""
        self.folder.refuse_foreign_files(*self.folder.own_files())
        if not self._holds_steps_of(result):
            self.folder.remove(*self.folder.own_files())
        if result.field is not None:
            self.folder.write(fields.file_name(result.field.step), fields.vtu_bytes(result.field))
        self._write_numbers(result)
        return self._write_report(result, draw)

    def _holds_steps_of(self, result: ResultData) -> bool:
        file = self.path / RESULT_FILE
        return file.exists() and json.loads(file.read_bytes()).get("steps") == result.to_dict()["steps"]

    def _write_numbers(self, result: ResultData) -> None:
        self.folder.write(RESULT_FILE, result.to_json() + "\n")
        self._write_table(_STEPS_FILE, result.table())
        if any(step.front for step in result.steps):
            self._write_table(_FRONT_FILE, front_table(result.steps))
        written = set(self.folder.own_files())
        steps_with_field = [index for index in range(len(result.steps)) if fields.file_name(index) in written]
        if steps_with_field:
            self.folder.write(_SERIES_FILE, fields.pvd_text(steps_with_field))

    def _write_table(self, name: str, table: Mapping[str, np.ndarray]) -> None:
        self.folder.write(name, csv_text(with_units(table, "{} [{}]", ascii_only=True)))

    def _write_report(self, result: ResultData, draw: DrawFigures) -> Path:
        from .plots.figures import png_bytes

        pictures = {name: png_bytes(figure) for name, figure in draw().items()}
        report = self.folder.write(REPORT_FILE, report_html(result, pictures))
        for name, picture in pictures.items():
            self.folder.write(f"{name}.png", picture)
        return report
