"""Record the files that the user's functions read in a worker, so that a saved run is known to depend on them."""

import hashlib
import os
import sys
from types import FrameType
from typing import Any

from .origins import is_installed, origin

_UNCHECKABLE_EVENTS = {
    "subprocess.Popen",
    "os.system",
    "os.posix_spawn",
    "socket.connect",
    "sqlite3.connect",
    "ctypes.dlopen",
    "os.listdir",
    "os.scandir",
}
"""Audit events that bring in data of which no checksum can be taken."""
_MACHINERY = ("importlib._bootstrap", "_frozen_importlib", "numba.", "crackfront.app.user_code.")
"""What these modules read, to import, compile or restore a function, is not the function's input."""


class ReadRecorder:
    """Listens to audit events. `caller` is the package that runs the user's functions, whose own reads don't count."""

    def __init__(self, caller: str) -> None:
        self._ignored_modules = (*_MACHINERY, f"{caller}.")
        self._checksums: dict[str, str | None] = {}
        self._started = False

    def start(self) -> None:
        """Call this only in a worker's child process, since an audit hook can't be removed."""
        if not self._started:
            self._started = True
            sys.addaudithook(self._on_event)

    def read_so_far(self) -> dict[str, str | None]:
        """Each file's checksum, or None for what can't be checked. Earlier runs count, since a function may cache."""
        return dict(self._checksums)

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            path, _, flags = arguments
            if isinstance(path, int) or flags & (os.O_WRONLY | os.O_TRUNC):
                return
            path = os.fsdecode(path)  # a relative path stays so, since the folder may move
            if path not in self._checksums and not is_installed(path) and self._is_from_user(sys._getframe(1)):
                self._checksums[path] = None  # first, since taking the checksum opens the file too
                self._checksums[path] = file_checksum(path)
        elif event in _UNCHECKABLE_EVENTS and self._is_from_user(sys._getframe(1)):
            self._checksums[event] = None

    def _is_from_user(self, frame: FrameType | None) -> bool:
        """Whether, going up the stack, the user's code comes before any of the ignored modules."""
        while frame is not None:
            module = frame.f_globals.get("__name__") or "__main__"
            if module.startswith(self._ignored_modules):
                return False
            if origin(module) == "own":
                return True
            frame = frame.f_back
        return False


def file_checksum(path: str) -> str:
    """The SHA-256 of the file's contents, or a few words on why it has none."""
    try:
        if not os.path.isfile(path):
            return "no file"
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"
