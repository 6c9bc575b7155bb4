"""The results folder of one run: filled as the steps come, and finished with tables, pictures and a report."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ...propagation.record import Step
from ..case import Case
from ..result import RESULT_FILE, Result
from ..user_code.snapshot import current_identity
from . import fields
from .files import Folder, csv_text
from .journal import Journal
from .pages.report import CAPTIONS, report_html
from .tables import front_table, with_units

REPORT, SERIES = "report.html", "fields.pvd"
_JOURNAL = "unfinished-"


class RunFolder:
    def __init__(self, path: str | Path) -> None:
        self.folder = Folder(path, job="run")
        self.folder.check(RESULT_FILE, "steps.csv", REPORT)
        self._journal_name = ""
        self._stale: list[str] = []

    def resume(self, case: Case, note: Callable[[str], None]) -> Journal:
        """What an unfinished run of this very case left here. Called before any solving, to refuse early."""
        earlier = self.folder.names()
        self.folder.check(SERIES, *(f"{name}.png" for name in CAPTIONS), *earlier)
        self._journal_name = f"{_JOURNAL}{current_identity(case)[:16]}.jsonl"
        if self._journal_name in earlier:
            journal = Journal.read(self.folder.path / self._journal_name)
            note(f"Resuming the unfinished run in {self.folder.path}, which has {len(journal.done)} steps.")
            return journal
        if any(name.startswith(_JOURNAL) for name in earlier):
            note(f"The case or crackfront has changed since the unfinished run in {self.folder.path}: starting anew.")
        self._stale = earlier
        return Journal()

    def add(self, index: int, step: Step, journal: Journal) -> None:
        # Earlier results go only now, so that a case which can't be solved at all costs nothing.
        self.folder.remove(*self._stale)
        self._stale = []
        if step.field is not None:
            self.folder.write(fields.file_name(index), fields.vtu(step.field))
        if line := journal.line(index, step):
            self.folder.append(self._journal_name, line)

    def finish(self, result: Result) -> Result:
        """Write all but the fields. The steps of a resumed run came without theirs, so one is read back."""
        if result.field is None:
            result = replace(result, field=fields.read_pictured(self.folder.path, result.steps))
        self._write(result)
        if result.finished:
            self.folder.remove(self._journal_name)
        return result

    def save(self, result: Result) -> Path:
        """Write a result that was made elsewhere. If it came from this folder, its fields stay."""
        self.folder.check(*self.folder.names())
        here = self.folder.path / RESULT_FILE
        if not (here.exists() and json.loads(here.read_bytes()).get("steps") == result.to_dict()["steps"]):
            self.folder.remove(*self.folder.names())
        if result.field is not None:
            self.folder.write(fields.file_name(result.field.step), fields.vtu(result.field))
        return self._write(result)

    def _write(self, result: Result) -> Path:
        """The numbers go first: they must survive a failure to draw them."""
        folder = self.folder
        folder.write(RESULT_FILE, result.to_json() + "\n")
        folder.write("steps.csv", csv_text(with_units(result.table(), "{} [{}]", ascii_only=True)))
        if any(step.front for step in result.steps):
            folder.write("front.csv", csv_text(with_units(front_table(result.steps), "{} [{}]", ascii_only=True)))
        written = set(folder.names())
        if solved := [index for index in range(len(result.steps)) if fields.file_name(index) in written]:
            folder.write(SERIES, fields.pvd(solved))
        from .plots.figures import png

        pictures = {name: png(figure) for name, figure in result.figures().items()}
        report = folder.write(REPORT, report_html(result, pictures))
        for name, picture in pictures.items():
            folder.write(f"{name}.png", picture)
        return report
