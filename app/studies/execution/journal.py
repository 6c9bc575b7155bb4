"""The file in which each run is saved as it finishes, so that a study can resume."""

import json
from collections.abc import Mapping
from contextlib import suppress
from functools import cache

from ...output.files import Folder
from ...user_code.watch import file_checksum

NAME = "runs.jsonl"
READ = "read"
"""The key under which a saved run lists what the user's functions read, as `watch` gives it."""
_HEAD = '{"format": 1, "about": "A line for each finished run, under the fingerprint of its case."}\n'


def saved_runs(folder: Folder) -> dict[str, str | None]:
    """The JSON of each run that gave a result, by fingerprint, or None if what it read may have changed since.

    A line cut short by a crash is passed over.
    """
    folder.check(NAME)
    if not (folder.path / NAME).exists():
        folder.append(NAME, _HEAD)
    found, checksum = {}, cache(file_checksum)
    with (folder.path / NAME).open("rb") as lines:
        for line in lines:
            with suppress(ValueError, KeyError, TypeError):
                entry = json.loads(line)
                if "result" in entry["run"]:
                    holds = all(checksum(path) == then for path, then in entry["run"].get(READ, {}).items())
                    found[entry["case"]] = json.dumps(entry["run"]) if holds else None
    return found


def save_runs(folder: Folder, runs: Mapping[str, str]) -> None:
    if runs:
        folder.append(NAME, "".join(f'{{"case": "{key}", "run": {run}}}\n' for key, run in runs.items()))
