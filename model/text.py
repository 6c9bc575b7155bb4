"""The one place where a user's file becomes text, whatever saved it."""

import codecs
import os
import re
import stat
from pathlib import Path

from .errors import InputError

MAX_BYTES = 32_000_000

# The UTF-32 marks come first, as one of them starts with a UTF-16 mark.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# From the code point that `surrogateescape` gives a byte that isn't UTF-8, to that byte's character in Windows-1252.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def find_file(path: str | Path) -> Path:
    """The file at `path`. One named on Windows is found despite its backslashes and letter case."""
    if os.path.exists(path):
        return Path(path)
    portable = os.path.expanduser(str(path).replace("\\", "/").replace("\0", "?"))
    found = Path()
    for name in Path(portable).parts:
        found /= _name_in_folder(found, name)
    return found if os.path.exists(found) else Path(path)


def _name_in_folder(folder: Path, name: str) -> str:
    """The one entry of the folder that differs from `name` only in letter case, or else `name` itself."""
    if os.path.exists(folder / name) or not os.path.isdir(folder) or not os.access(folder, os.R_OK):
        return name
    alike = [entry for entry in os.listdir(folder) if entry.casefold() == name.casefold()]
    return alike[0] if len(alike) == 1 else name


def _open_without_waiting(name: str, flags: int) -> int:
    """Opening a pipe that nobody writes to would otherwise wait for ever."""
    return os.open(name, flags | getattr(os, "O_NONBLOCK", 0))


def read_bytes(path: str | Path, limit: int = MAX_BYTES) -> bytes:
    """The content of a file or a pipe, of at most `limit` bytes."""
    if re.search("[\0-\x1f]", str(path)):
        cause = "the name holds a control character; write a path with / or in 'single quotes', which keep backslashes"
        raise InputError("", cause, repr(str(path)))
    try:
        found = find_file(path)
        if stat.S_ISDIR(found.stat().st_mode):
            raise InputError("", "is a folder, not a file", str(path))
        with open(found, "rb", opener=_open_without_waiting) as file:
            if os.name == "posix":
                os.set_blocking(file.fileno(), True)
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError("", "no such file", str(path)) from None
    except (OSError, UnicodeError) as error:
        raise InputError("", f"can't be read: {getattr(error, 'strerror', error)}", str(path)) from None
    if len(data) > limit:
        raise InputError("", f"is larger than the limit of {limit / 1e6:g} MB", str(path))
    return data


def decode(data: bytes, file: str) -> str:
    """Unicode in any of its encodings, or else Windows-1252. Every line ends with a plain newline."""
    encoding = _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError("", f"is not valid {encoding.upper()} text; save it again as UTF-8", file) from None
        text = data.decode(errors="surrogateescape").translate(_WINDOWS_1252)  # byte by byte, as files get mixed
    text = text.replace("\ufeff", "").rstrip("\0\x1a")  # joined files keep their marks; DOS ends one with Ctrl-Z
    if re.search("[\0-\x08\x0e-\x1f]", text):
        raise InputError("", "is not a text file", file)
    if "\r" in text:
        text = re.sub("\r{3,}", "\n", text)
        for line_end in ("\r\r\n", "\r\n", "\r"):
            text = text.replace(line_end, "\n")
    return text


def _evident_encoding(data: bytes) -> str:
    """The encoding that a byte-order mark or the zero bytes of UTF-16 show, or "" if there are neither."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]
    if 4 * start.count(0) <= len(start):  # in UTF-16, Latin text is half zeros
        return ""
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def read_text(path: str | Path, limit: int = MAX_BYTES) -> str:
    """The text of a file or a pipe, of at most `limit` bytes."""
    return decode(read_bytes(path, limit), str(path))
