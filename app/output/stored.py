"""The stored form of a result, format 1. Keys may be added to it, but none may ever change its meaning."""

import dataclasses
import math
import numbers
from collections.abc import Mapping
from functools import cache
from typing import Any

from ...propagation.record import FrontPoint, Step, Tip

FORMAT = 1
_KEPT_IF_NULL = {"cycles", "KI", "KII", "phi"}


def plain(value: Any) -> Any:
    """`value` in the types of strict JSON: an infinity becomes "inf" or "-inf", and not-a-number null."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None if math.isnan(value) else str(float(value))
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Step | Tip | FrontPoint):
        return {name: plain(item) for name, item in vars(value).items() if _is_stored(name, item)}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return float(value) if isinstance(value, numbers.Real) else str(value)


def _is_stored(name: str, item: Any) -> bool:
    if item is None:
        return name in _KEPT_IF_NULL
    return bool(item) if name in ("tips", "front") else name != "field"


def step_of(row: Mapping[str, Any]) -> Step:
    tips = tuple(Tip(**_numbers(Tip, tip)) for tip in row.get("tips", ()))
    front = tuple(FrontPoint(**_numbers(FrontPoint, point)) for point in row.get("front", ()))
    return Step(**_numbers(Step, row), tips=tips, front=front)


@cache
def number_names(kind: type) -> tuple[str, ...]:
    """The fields of a step, a tip or a front's point that hold one number."""
    return tuple(field.name for field in dataclasses.fields(kind) if field.name not in ("tips", "front", "field"))


def _numbers(kind: type, row: Mapping[str, Any]) -> dict[str, Any]:
    """Keys that a later version added are passed over."""
    found = {name: row[name] for name in number_names(kind) if name in row}
    return {name: item if isinstance(item, int | None) else float(item) for name, item in found.items()}
