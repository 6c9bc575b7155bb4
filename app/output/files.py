"""Write files whole or not at all, and never over one that we didn't write."""

import csv
import hashlib
import io
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...model.errors import InputError

LEDGER = ".crackfront"
_LEDGER_HEAD = "# The files that crackfront wrote here, and so may replace: checksum, job, name\n"


def default_folder(case_file: Path) -> Path:
    return Path(f"{case_file.stem}-results")


class Folder:
    """A results folder. Its ledger holds the checksum of what we wrote, so a file that was edited is the user's.

    `job` tells apart the files of commands that share the folder.
    """

    def __init__(self, path: str | Path, job: str = "other") -> None:
        self.path, self.job = Path(path).expanduser(), job
        self._sums: dict[str, set[str]] = {}
        self._jobs: dict[str, str] = {}
        ledger = self.path / LEDGER
        with _writing(self.path):
            if os.path.lexists(self.path) and not self.path.is_dir():
                raise InputError("", "is not a folder; choose another place for the results", str(self.path))
            self.path.mkdir(parents=True, exist_ok=True)
            if not os.path.lexists(ledger):
                _replace(ledger, _LEDGER_HEAD.encode())
            head, *lines = ledger.read_text("utf-8", "replace").splitlines() or [""]
        if head != _LEDGER_HEAD.strip():
            raise _foreign(ledger)
        for entry in (line.split(" ", 2) for line in lines):
            if len(entry) == 3 and not Path(entry[2]).anchor and ".." not in Path(entry[2]).parts:
                self._sums.setdefault(entry[2], set()).add(entry[0])
                self._jobs[entry[2]] = entry[1]

    def names(self) -> list[str]:
        """The files that this job wrote and that are still there."""
        return [name for name, job in self._jobs.items() if job == self.job and os.path.lexists(self.path / name)]

    def owns(self, name: str) -> bool:
        file, sums = self.path / name, self._sums.get(name)
        if not sums or file.is_symlink() or not file.is_file():
            return False
        with _writing(file), file.open("rb") as stream:
            first = stream.readline()
            return _journal_sum(first) in sums or _sum(first + stream.read()) in sums

    def check(self, *names: str) -> None:
        """Refuse if one of these names is taken by a file that isn't ours."""
        for name in names:
            if os.path.lexists(self.path / name) and not self.owns(name):
                raise _foreign(self.path / name)

    def write(self, name: str, data: str | bytes) -> Path:
        content = data.encode("utf-8", "replace") if isinstance(data, str) else data
        return self._write(name, content, _sum(content))

    def append(self, name: str, text: str) -> None:
        """Add lines to a journal, which is known as ours by its first line. A crash may cut the last one short."""
        file, content = self.path / name, text.encode()
        if not os.path.lexists(file):
            self._write(name, content, _journal_sum(io.BytesIO(content).readline()))
        else:
            self.check(name)
            _append(file, content)

    def remove(self, *names: str) -> None:
        """Delete those of these files that are ours."""
        for name in filter(self.owns, names):
            with _writing(self.path / name):
                (self.path / name).unlink()

    def _write(self, name: str, content: bytes, checksum: str) -> Path:
        self.check(name)
        file = self.path / name
        if checksum not in self._sums.get(name, ()) or self._jobs[name] != self.job:
            # Entered first, and the old sum stays: whenever we are killed, the file on disk is known.
            _append(self.path / LEDGER, f"{checksum} {self.job} {name}\n".encode())
            self._sums.setdefault(name, set()).add(checksum)
            self._jobs[name] = self.job
        with _writing(file):
            file.parent.mkdir(exist_ok=True)
            _replace(file, content)
        return file


def write_file(path: str | Path, data: str | bytes) -> Path:
    return Folder(Path(path).parent).write(Path(path).name, data)


def csv_text(columns: Mapping[str, Iterable[Any]]) -> str:
    """Numbers in full, gaps empty, and text that a spreadsheet won't take for a formula."""
    text = io.StringIO()
    rows = zip(*columns.values())
    csv.writer(text, lineterminator="\r\n").writerows(map(_cell, row) for row in (columns, *rows))
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(tuple("=+-@")) or value.startswith(("\t", "\r")) else value
    return "" if value is None or value != value else value


def _sum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def _journal_sum(first_line: bytes) -> str:
    return f"{_sum(first_line)}+"


def _foreign(file: Path) -> InputError:
    cause = "is in the way, and crackfront didn't write it (or it was edited since); move it or choose another folder"
    return InputError("", cause, str(file))


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError("", f"can't be written: {error.strerror or error}", str(path)) from None


def _append(file: Path, content: bytes) -> None:
    with _writing(file), file.open("a+b") as stream:
        stream.seek(max(stream.tell() - 1, 0))
        cut_short = stream.read(1) not in (b"", b"\n")
        stream.write(b"\n" * cut_short + content)


def _replace(file: Path, content: bytes) -> None:
    draft = file.with_name(f".{os.urandom(8).hex()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
