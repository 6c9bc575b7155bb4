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

MANIFEST = ".crackfront"
_MANIFEST_HEAD = "# The files that crackfront wrote here, and so may replace: checksum, job, name\n"
_CHECKSUM_DIGITS = 24
"""Of SHA-256. Manifests in existing folders have this many, so it can't change."""


def default_folder(case_file: Path) -> Path:
    return Path(f"{case_file.stem}-results")


def write_named_file(file: Path, content: bytes, replace: bool) -> None:
    """Write a file that the user has named. Another one of that name is kept, unless they asked to `replace` it."""
    with _os_errors_as_input_errors(file):
        if os.path.lexists(file) and not replace and not (file.is_file() and file.read_bytes() == content):
            raise InputError("", "is there already; choose another name, or add --force to replace it", str(file))
        file.parent.mkdir(parents=True, exist_ok=True)
        _write_atomically(file, content)


class ResultsFolder:
    """A results folder. Its manifest holds the checksum of what we wrote, so a file that was edited is the user's.

    `job` tells apart the files of commands that share the folder.
    """

    def __init__(self, path: str | Path, job: str = "other") -> None:
        self.path = Path(path).expanduser()
        self.job = job
        self._checksums: dict[str, set[str]] = {}
        self._jobs: dict[str, str] = {}
        self._create()
        self._read_manifest()

    def own_files(self) -> list[str]:
        """The files that this job wrote and that are still there."""
        return [name for name, job in self._jobs.items() if job == self.job and os.path.lexists(self.path / name)]

    def owns(self, name: str) -> bool:
        """Whether this file is as we wrote it."""
        file = self.path / name
        checksums = self._checksums.get(name)
        if not checksums or file.is_symlink() or not file.is_file():
            return False
        with _os_errors_as_input_errors(file), file.open("rb") as stream:
            first_line = stream.readline()
            return _journal_checksum(first_line) in checksums or _checksum(first_line + stream.read()) in checksums

    def refuse_foreign_files(self, *names: str) -> None:
        """Refuse if one of these names is taken by a file that isn't ours."""
        for name in names:
            if os.path.lexists(self.path / name) and not self.owns(name):
                raise _in_the_way_error(self.path / name)

    def write(self, name: str, data: str | bytes) -> Path:
        """Write a file whole, in UTF-8 if it is text, and return its path."""
        content = data.encode("utf-8", "replace") if isinstance(data, str) else data
        return self._write(name, content, _checksum(content))

    def append(self, name: str, text: str) -> None:
        """Add lines to a journal, which is known as ours by its first line. A crash may cut the last one short."""
        file = self.path / name
        content = text.encode()
        if not os.path.lexists(file):
            self._write(name, content, _journal_checksum(io.BytesIO(content).readline()))
        else:
            self.refuse_foreign_files(name)
            _append_lines(file, content)

    def remove(self, *names: str) -> None:
        """Delete those of these files that are ours."""
        for name in filter(self.owns, names):
            with _os_errors_as_input_errors(self.path / name):
                (self.path / name).unlink()

    def _create(self) -> None:
        """Make the folder and its manifest, if they aren't there."""
        with _os_errors_as_input_errors(self.path):
            if os.path.lexists(self.path) and not self.path.is_dir():
                raise InputError("", "is not a folder; choose another place for the results", str(self.path))
            self.path.mkdir(parents=True, exist_ok=True)
            if not os.path.lexists(self.path / MANIFEST):
                _write_atomically(self.path / MANIFEST, _MANIFEST_HEAD.encode())

    def _read_manifest(self) -> None:
        with _os_errors_as_input_errors(self.path):
            lines = (self.path / MANIFEST).read_text("utf-8", "replace").splitlines()
        if lines[:1] != [_MANIFEST_HEAD.strip()]:
            raise _in_the_way_error(self.path / MANIFEST)
        for line in lines[1:]:
            words = line.split(" ", 2)
            if len(words) == 3:  # a crash may have cut a line short
                checksum, job, name = words
                if _stays_inside(Path(name)):
                    self._remember(name, checksum, job)

    def _remember(self, name: str, checksum: str, job: str) -> None:
        self._checksums.setdefault(name, set()).add(checksum)
        self._jobs[name] = job

    def _write(self, name: str, content: bytes, checksum: str) -> Path:
        self.refuse_foreign_files(name)
        file = self.path / name
        if checksum not in self._checksums.get(name, ()) or self._jobs[name] != self.job:
            # Entered first, and the old checksum stays: whenever we are killed, the file on disk is known.
            _append_lines(self.path / MANIFEST, f"{checksum} {self.job} {name}\n".encode())
            self._remember(name, checksum, self.job)
        with _os_errors_as_input_errors(file):
            file.parent.mkdir(exist_ok=True)
            _write_atomically(file, content)
        return file


def write_file(path: str | Path, data: str | bytes) -> Path:
    """Write one file with the same care, outside any results folder."""
    return ResultsFolder(Path(path).parent).write(Path(path).name, data)


def csv_text(columns: Mapping[str, Iterable[Any]]) -> str:
    """Numbers in full, gaps empty, and text that a spreadsheet won't take for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\r\n")
    writer.writerow(map(_csv_cell, columns))
    writer.writerows(map(_csv_cell, row) for row in zip(*columns.values()))
    return text.getvalue()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        could_be_formula = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
        return f"'{value}" if could_be_formula else value
    is_gap = value is None or value != value
    return "" if is_gap else value


def _stays_inside(name: Path) -> bool:
    return not name.anchor and ".." not in name.parts


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_CHECKSUM_DIGITS]


def _journal_checksum(first_line: bytes) -> str:
    """The + says that more lines may follow."""
    return f"{_checksum(first_line)}+"


def _in_the_way_error(file: Path) -> InputError:
    cause = "is in the way, and crackfront didn't write it (or it was edited since); move it or choose another folder"
    return InputError("", cause, str(file))


@contextmanager
def _os_errors_as_input_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError("", f"can't be written: {error.strerror or error}", str(path)) from None


def _append_lines(file: Path, content: bytes) -> None:
    """Add `content` on a new line, even if the last one was cut short."""
    with _os_errors_as_input_errors(file), file.open("a+b") as stream:
        stream.seek(max(stream.tell() - 1, 0))
        cut_short = stream.read(1) not in (b"", b"\n")
        stream.write(b"\n" + content if cut_short else content)


def _write_atomically(file: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that it is never seen half written."""
    draft = file.with_name(f".{os.urandom(8).hex()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
