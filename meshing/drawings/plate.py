"""A plate from the user's own drawing or mesh."""

import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...model import units
from ...model.bodies.plate import Plate
from ...model.errors import AnalysisError, InputError
from ...model.fields import under_key
from ...model.text import find_file, read_bytes

MAX_BYTES = 100_000_000
MAX_SECONDS = 60


def read_drawing(plate: Plate) -> Plate:
    """The plate with the `outline`, `holes` and `places` that its file draws."""
    assert plate.file is not None
    with under_key("unit"):
        scale = units.factor(plate.unit, "length") if plate.unit else None
    layers = (plate.layer,) if isinstance(plate.layer, str) else plate.layer or ()
    with under_key("file"):
        data = read_bytes(plate.file, MAX_BYTES)
        # What a script includes can change while the script stays the same.
        whole = not any(word in data for word in (b"Include", b"Merge", b"ShapeFromFile"))
        read = _read_apart if whole else _read_apart.__wrapped__
        return replace(plate, **read(find_file(plate.file), layers, scale, hashlib.sha256(data).digest()))


@lru_cache(maxsize=16)
def _read_apart(path: Path, layers: tuple[str, ...], scale: float | None, _content: bytes) -> dict[str, Any]:
    """Read in a child process: on a damaged file the libraries can print, exit, crash or loop for ever."""
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder, "answer")
        try:
            child = subprocess.run(
                [sys.executable, "-P", "-m", "crackfront.meshing.drawings.reader"],
                input=pickle.dumps((path, layers, scale, answer)),
                capture_output=True,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "TMPDIR": folder},
                timeout=MAX_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise InputError("", f"was still being read at the limit of {MAX_SECONDS} s", str(path)) from None
        if not answer.exists():
            said = child.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
            raise InputError("", f"can't be read: its reader stopped ({said or child.returncode})", str(path))
        if b"ERR StepFile" in child.stdout:  # OpenCASCADE only prints this, and goes on without what it couldn't read
            raise InputError("", "is damaged: some of its entities can't be read; export it again", str(path))
        found = pickle.loads(answer.read_bytes())
    if isinstance(found, InputError | AnalysisError):
        raise found
    return found
