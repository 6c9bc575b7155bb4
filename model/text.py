"""The one place where a user's file becomes text, whatever saved it."""

import codecs
import os
import re
import stat
from pathlib import Path

from .errors import InputError

MAX_BYTES = 32_000_000

# The UTF-32 marks come first, as one of them starts with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def locate(path: str | Path) -> Path:
    """The file at `path`. One named on Windows is found despite its backslashes and letter case."""
    if os.path.exists(path):
        return Path(path)
    found = Path()
    for part in Path(os.path.expanduser(str(path).replace("\\", "/").replace("\0", "?"))).parts:
        if not os.path.exists(found / part) and os.path.isdir(found) and os.access(found, os.R_OK):
            alike = [name for name in os.listdir(found) if name.casefold() == part.casefold()]
            part = alike[0] if len(alike) == 1 else part
        found /= part
    return found if os.path.exists(found) else Path(path)


def read_bytes(path: str | Path, limit: int = MAX_BYTES) -> bytes:
    """The content of a file or a pipe, of at most `limit` bytes."""
    if re.search("[\0-\x1f]", str(path)):
        cause = "the name holds a control character; write a path with / or in 'single quotes', which keep backslashes"
        raise InputError("", cause, repr(str(path)))
    try:
        found = locate(path)
        if stat.S_ISDIR(found.stat().st_mode):
            raise InputError("", "is a folder, not a file", str(path))
        # Opening a pipe that nobody writes to would wait for ever.
        with open(found, "rb", opener=lambda name, flags: os.open(name, flags | getattr(os, "O_NONBLOCK", 0))) as file:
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
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    if not encoding and 4 * data[:400].count(0) > len(data[:400]):  # UTF-16 without its mark
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError("", f"is not valid {encoding.upper()} text; save it again as UTF-8", file) from None
        text = data.decode(errors="surrogateescape").translate(_WINDOWS)  # byte by byte, as files get mixed
    text = text.replace("\ufeff", "").rstrip("\0\x1a")  # joined files keep their marks; DOS ends one with Ctrl-Z
    if re.search("[\0-\x08\x0e-\x1f]", text):
        raise InputError("", "is not a text file", file)
    return re.sub("\r+\n|\r", "\n", re.sub("\r{3,}", "\n", text)) if "\r" in text else text


def read_text(path: str | Path, limit: int = MAX_BYTES) -> str:
    return decode(read_bytes(path, limit), str(path))
