"""A plate from the user's own drawing or mesh."""

import hashlib
import os
import pickle
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...model import units
from ...model.bodies.plate import Plate
from ...model.errors import AnalysisError, InputError
from ...model.fields import under_key
from ...model.text import find_file, read_bytes

# Far more than a plate's drawing needs. They bound the time spent on a wrong or damaged file.
MAX_BYTES = 100_000_000
MAX_SECONDS = 60

# By which a gmsh script or a deck reads other files.
_INCLUDES = re.compile(rb"merge|shapefromfile|include|input\s*=")
_MAX_QUOTED = 200  # characters of a library's own message


def read_bare_drawing(path: str | Path, layer: Iterable[str] | None = None, unit: str | None = None) -> Plate:
    """What a file draws, without a case, as a plate 1 mm thick.

    Its `shape()` has the edges, names and warnings, and its `drawing` the unit, possible cracks and what was left out.
    """
    return read_drawing(Plate(file=path, layer=layer, unit=unit, thickness=1))


def read_drawing(plate: Plate) -> Plate:
    """The plate with the `outline`, `holes` and `places` that its file draws."""
    assert plate.file is not None
    with under_key("unit"):
        mm_per_unit = units.factor(plate.unit, "length") if plate.unit else None
    layers = (plate.layer,) if isinstance(plate.layer, str) else (plate.layer or ())
    with under_key("file"):
        content = read_bytes(plate.file, MAX_BYTES)
        path = find_file(plate.file)
        if _INCLUDES.search(content.lower().replace(b"\0", b"")):  # zeros, as in UTF-16
            # What a script includes can change while the script stays the same.
            shapes = _read_in_child(path, layers, mm_per_unit)
        else:
            shapes = _read_cached(path, layers, mm_per_unit, hashlib.sha256(content).digest())
        record = replace(shapes["drawing"], choice=plate.drawing_choice)
        return replace(plate, **shapes | {"drawing": record})


@lru_cache(maxsize=16)
def _read_cached(path: Path, layers: tuple[str, ...], mm_per_unit: float | None, _digest: bytes) -> dict[str, Any]:
    """The content's digest is in the cache's key, so that a changed file is read again."""
    return _read_in_child(path, layers, mm_per_unit)


def _read_in_child(path: Path, layers: tuple[str, ...], mm_per_unit: float | None) -> dict[str, Any]:
    """Read in a child process: on a damaged file the libraries can print, exit, crash or loop for ever."""
    with tempfile.TemporaryDirectory() as folder:
        answer_file = Path(folder, "answer")
        try:
            child = subprocess.run(
                [sys.executable, "-P", "-m", "crackfront.meshing.drawings.reader"],
                input=pickle.dumps((path, layers, mm_per_unit, answer_file)),
                capture_output=True,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "TMPDIR": folder},
                timeout=MAX_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise InputError("", f"was still being read at the limit of {MAX_SECONDS} s", str(path)) from None
        if not answer_file.exists():
            last_line = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            reason = last_line[:_MAX_QUOTED] or child.returncode
            raise InputError("", f"can't be read: its reader stopped ({reason})", str(path))
        if b"ERR StepFile" in child.stdout:  # OpenCASCADE only prints this, and goes on without what it couldn't read
            raise InputError("", "is damaged: some of its entities can't be read; export it again", str(path))
        answer = pickle.loads(answer_file.read_bytes())
    if isinstance(answer, InputError | AnalysisError):
        raise answer
    return answer
