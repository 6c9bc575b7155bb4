"""Open the stored result of a run or of a study."""

import dataclasses
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from ..model.errors import InputError
from .output import stored
from .output.fields import read_pictured_field
from .output.run_folder import RESULT_FILE
from .result import Result
from .studies.result import StudyResult

if TYPE_CHECKING:

    class StoredResult(Result, StudyResult):
        """Only the file tells which it is. A union would refuse both `steps` and `runs`; this refuses only mistakes."""

        def table(self, steps: bool = False) -> dict[str, Any]: ...

else:
    StoredResult = Result | StudyResult


def read_result(path: str | Path) -> StoredResult:
    """Open a stored result. It needs neither the case file nor the files that the case read.

    Args:
        path: a results folder, or a JSON file such as the output of `crackfront run --json`.

    Returns:
        The `Result` of a run, or the result of a `Study`, whichever the file holds.

    Example:
        >>> import crackfront as cf
        >>> import pathlib, tempfile
        >>> result = cf.Result(steps=(cf.Step(a=20.0),), stop="done")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = pathlib.Path(folder, "result.json").write_text(result.to_json())
        ...     cf.read_result(folder).steps[0].a
        20.0
    """
    return cast(StoredResult, _read(Path(path).expanduser()))


def _read(file: Path) -> Result | StudyResult:
    if file.is_dir():
        file /= RESULT_FILE
    document = _read_document(file)
    try:
        if "runs" in document:
            return StudyResult.from_dict(document)
        result = Result.from_dict(document)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError("", f"is a damaged result ({type(error).__name__}: {error})", str(file)) from None
    if file.name != RESULT_FILE:  # any fields beside it are another run's
        return result
    return dataclasses.replace(result, field=read_pictured_field(file.parent, result.steps))


def _read_document(file: Path) -> dict[str, Any]:
    try:
        document = json.loads(file.read_bytes())  # as bytes, since a shell may have redirected it as UTF-16
    except OSError as error:
        raise InputError("", f"can't be read: {error.strerror}", str(file)) from None
    except (ValueError, RecursionError) as error:
        raise InputError("", f"is not JSON: {error}", str(file)) from None
    if not isinstance(document, dict) or "format" not in document:
        raise InputError("format", "is missing, so this is not a result of crackfront", str(file))
    if document["format"] != stored.FORMAT:
        cause = f"this version reads format {stored.FORMAT}, not {document['format']!r:.20}; upgrade crackfront"
        raise InputError("format", cause, str(file))
    return document
