"""A study's results folder: the names of its files, and the writing of its numbers."""

from pathlib import Path

from ...output.files import ResultsFolder, csv_text
from ...output.run_folder import RESULT_FILE
from ..record import StudyRecord, has_scattered_lives

REPORT_FILE = "report.html"
JOURNAL_FILE = "runs.jsonl"
_RUNS_FILE = "runs.csv"
_STEPS_FILE = "steps.csv"
_ALWAYS_WRITTEN = (RESULT_FILE, _RUNS_FILE, _STEPS_FILE, REPORT_FILE)


def open_study_folder(path: str | Path) -> ResultsFolder:
    """The folder, which is refused if a file of the user's is in the way."""
    folder = ResultsFolder(path, "study")
    folder.refuse_foreign_files(*_ALWAYS_WRITTEN)
    return folder


def save_tables(study: StudyRecord, path: str | Path) -> ResultsFolder:
    """Write the JSON and the CSV files, and remove an earlier study's other files apart from the journal."""
    folder = open_study_folder(path)
    folder.remove(*set(folder.own_files()) - {JOURNAL_FILE, *_ALWAYS_WRITTEN})
    folder.write(RESULT_FILE, study.to_json() + "\n")
    folder.write(_RUNS_FILE, csv_text(study.table()))
    folder.write(_STEPS_FILE, csv_text(study.table(steps=True)))
    if has_scattered_lives(study):
        folder.write("percentiles.csv", csv_text(study.percentiles()))
    return folder
