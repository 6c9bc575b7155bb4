"""What a run leaves: its steps, its verdict, and enough of the case to draw them again."""

import dataclasses
import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..model.errors import InputError
from ..propagation.record import Step
from .output import stored

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .output.fields import Snapshot

RESULT_FILE = "result.json"
_ABOUT = {"title": str, "details": dict, "cross_check": dict, "input": dict, "sketch": dict, "versions": dict}


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The steps without their meshes, why they ended, and the case as plain data. See docs/results.md."""

    steps: tuple[Step, ...]
    stop: str
    reason: str = ""
    warnings: list[str] = dataclasses.field(default_factory=list)
    title: str = ""
    details: dict[str, Any] = dataclasses.field(default_factory=dict)
    cross_check: dict[str, Any] = dataclasses.field(default_factory=dict)
    input: dict[str, Any] = dataclasses.field(default_factory=dict)
    sketch: dict[str, Any] = dataclasses.field(default_factory=dict)
    versions: dict[str, str] = dataclasses.field(default_factory=dict)
    field: "Snapshot | None" = dataclasses.field(default=None, compare=False)
    """The one finite-element solution that the pictures show."""

    @property
    def finished(self) -> bool:
        """Whether the analysis reached its end, and did not fail or get cut short."""
        return self.stop not in ("failed", "interrupted", "unfinished")

    def table(self) -> dict[str, np.ndarray]:
        """Columns with a row for each tip at each step (each step of a surface crack), as pandas takes them."""
        from .output.tables import step_table

        return step_table(self.steps)

    def figures(self) -> "dict[str, Figure]":
        """The pictures that apply, by name."""
        from .output.plots.selection import figures

        return figures(self)

    def save(self, folder: str | Path) -> Path:
        """Write the JSON, the tables, the pictures and the report, and return the report's path."""
        from .output.run_folder import RunFolder

        return RunFolder(folder).save(self)

    def to_dict(self) -> dict[str, Any]:
        fixed = {name: getattr(self, name) for name in ("stop", "reason", "warnings", "steps")}
        about = {name: getattr(self, name) for name in _ABOUT if getattr(self, name)}
        return {"format": stored.FORMAT} | stored.plain(fixed | about)

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        kinds = {"stop": str, "reason": str, "warnings": list} | _ABOUT
        found = {name: kind(document[name]) for name, kind in kinds.items() if name in document}
        return cls(steps=tuple(map(stored.step_of, document["steps"])), **found)

    def __str__(self) -> str:
        from .output.summary import summary

        return summary(self)

    def __repr__(self) -> str:
        return f"<Result {self.title!r}: {len(self.steps)} steps, stop {self.stop!r}, warnings {self.warnings}>"

    def _repr_html_(self) -> str:
        from .output.pages.report import notebook_html

        return notebook_html(self)


def read_result(path: str | Path) -> Any:
    """The `Result` of a run, or a study's result, from its folder or its JSON file."""
    file = Path(path).expanduser()
    file = file / RESULT_FILE if file.is_dir() else file
    document = _read_document(file)
    try:
        if "runs" in document:
            from .studies.result import StudyResult

            return StudyResult.from_dict(document)
        result = Result.from_dict(document)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError("", f"is a damaged result ({type(error).__name__}: {error})", str(file)) from None
    if file.name != RESULT_FILE:
        return result
    from .output.fields import read_pictured

    return dataclasses.replace(result, field=read_pictured(file.parent, result.steps))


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
