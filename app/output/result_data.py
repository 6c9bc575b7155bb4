"""A run's result as data alone. Tables, pictures and pages are made from it, and `Result` adds the methods for them."""

import dataclasses
import json
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from ...model.annotations import MaybeNone
from ...propagation.record import Step
from . import stored
from .fields import FieldArrays
from .tables import step_table

# The keys of the JSON document beside `format` and `steps`, with their types. An empty optional one is left out.
_OUTCOME_KEYS = {"stop": str, "reason": str, "warnings": list}
_OPTIONAL_KEYS = {
    "notes": list,
    "title": str,
    "details": dict,
    "cross_check": dict,
    "input": dict,
    "sketch": dict,
    "versions": dict,
}


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class ResultData:
    """The steps without their meshes, why they ended, and the case as plain data. `Result` explains each field."""

    steps: tuple[Step, ...]
    stop: str
    reason: str = ""
    warnings: list[str] = dataclasses.field(default_factory=list)
    notes: list[str] = dataclasses.field(default_factory=list)
    title: str = ""
    details: dict[str, Any] = dataclasses.field(default_factory=dict)
    cross_check: dict[str, Any] = dataclasses.field(default_factory=dict)
    input: dict[str, Any] = dataclasses.field(default_factory=dict)
    sketch: dict[str, Any] = dataclasses.field(default_factory=dict)
    versions: dict[str, str] = dataclasses.field(default_factory=dict)
    field: FieldArrays | MaybeNone = dataclasses.field(default=None, compare=False)

    @property
    def finished(self) -> bool:
        """Whether the analysis reached its end, and did not fail or get cut short."""
        return self.stop not in ("failed", "interrupted", "unfinished")

    def table(self) -> dict[str, np.ndarray]:
        """Columns with a row for each tip at each step (each step of a surface crack), as pandas takes them."""
        return step_table(self.steps)

    def to_dict(self) -> dict[str, Any]:
        """The JSON document of docs/results.md, as dicts, lists, numbers and text."""
        outcome = {name: getattr(self, name) for name in (*_OUTCOME_KEYS, "steps")}
        optional = {name: getattr(self, name) for name in _OPTIONAL_KEYS if getattr(self, name)}
        return {"format": stored.FORMAT} | stored.to_json_types(outcome | optional)

    def to_json(self) -> str:
        """The JSON document of docs/results.md, as text that `read_result` opens."""
        return json.dumps(self.to_dict(), allow_nan=False)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`. Keys that a later version added are passed over."""
        types = _OUTCOME_KEYS | _OPTIONAL_KEYS
        values = {name: convert(document[name]) for name, convert in types.items() if name in document}
        return cls(steps=tuple(map(stored.parse_step, document["steps"])), **values)
