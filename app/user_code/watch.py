"""Note what the user's functions read while a worker runs them, so that a saved run is known to depend on it."""

import hashlib
import os
import sys
from functools import cache
from types import FrameType
from typing import Any

from .origins import is_installed, origin

_UNCHECKABLE = {"subprocess.Popen", "os.system", "os.posix_spawn", "socket.connect", "sqlite3.connect"}
_UNCHECKABLE |= {"ctypes.dlopen", "os.listdir", "os.scandir"}
_READ: dict[str, str | None] = {}


@cache
def start() -> None:
    """Only for a worker's child process: an audit hook can't be removed."""
    sys.addaudithook(_hear)


def read_so_far() -> dict[str, str | None]:
    """Each file's checksum, or None for what can't be checked. Earlier runs count, since a function may cache."""
    return dict(_READ)


def file_checksum(path: str) -> str:
    try:
        if not os.path.isfile(path):
            return "no file"
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open":
        path, _, flags = arguments
        if isinstance(path, int) or flags & (os.O_WRONLY | os.O_TRUNC):
            return
        path = os.fsdecode(path)  # a relative path stays so, since the folder may move
        if path not in _READ and not is_installed(path) and _is_for_user(sys._getframe(1)):
            _READ[path] = None  # first, since taking the checksum opens the file too
            _READ[path] = file_checksum(path)
    elif event in _UNCHECKABLE and _is_for_user(sys._getframe(1)):
        _READ[event] = None


def _is_for_user(frame: FrameType | None) -> bool:
    """Whether the user's code asked for it. What an import, Numba or crackfront does by itself is not the user's."""
    while frame is not None:
        module = frame.f_globals.get("__name__") or "__main__"
        if module.startswith(
            (
                "importlib._bootstrap",
                "_frozen_importlib",
                "numba.",
                "crackfront.app.studies.",
                "crackfront.app.user_code.",
            )
        ):
            return False
        if origin(module) == "own":
            return True
        frame = frame.f_back
    return False
