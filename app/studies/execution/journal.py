"""The file in which each run is saved as it finishes, so that a study can resume."""

import json
from collections.abc import Mapping
from contextlib import suppress
from functools import cache

from ...output.files import ResultsFolder
from ...user_code.file_reads import file_checksum
from ..output.folder import JOURNAL_FILE
from .task import FILES_READ

_HEADER = '{"format": 1, "about": "A line for each finished run, under the fingerprint of its case."}\n'


def saved_runs(folder: ResultsFolder) -> dict[str, str | None]:
    """The JSON of each run that gave a result, by fingerprint, or None if what it read may have changed since.

    A line cut short by a crash is passed over. A folder that has no journal is given an empty one.
    """
    folder.refuse_foreign_files(JOURNAL_FILE)
    path = folder.path / JOURNAL_FILE
    if not path.exists():
        folder.append(JOURNAL_FILE, _HEADER)
    current_checksum = cache(file_checksum)
    runs = {}
    with path.open("rb") as lines:
        for line in lines:
            with suppress(ValueError, KeyError, TypeError):
                entry = json.loads(line)
                outcome = entry["run"]
                if "result" in outcome:
                    files_read = outcome.get(FILES_READ, {})
                    unchanged = all(current_checksum(file) == checksum for file, checksum in files_read.items())
                    runs[entry["case"]] = json.dumps(outcome) if unchanged else None
    return runs


def save_runs(folder: ResultsFolder, runs: Mapping[str, str]) -> None:
    """Add the JSON of these runs, by fingerprint."""
    lines = [f'{{"case": "{fingerprint}", "run": {outcome}}}\n' for fingerprint, outcome in runs.items()]
    if lines:
        folder.append(JOURNAL_FILE, "".join(lines))
