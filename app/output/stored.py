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
_NOT_STORED = ("field", "load_case_k")


def to_json_types(value: Any) -> Any:
    """`value` in the types of strict JSON: an infinity becomes "inf" or "-inf", and not-a-number null."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else _non_finite(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Step | Tip | FrontPoint):
        return {name: to_json_types(item) for name, item in vars(value).items() if _is_stored(name, item)}
    if isinstance(value, list | tuple):
        return [to_json_types(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): to_json_types(item) for key, item in value.items()}
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        return to_json_types(value.tolist())
    return float(value) if isinstance(value, numbers.Real) else str(value)


def _non_finite(number: float) -> str | None:
    return None if math.isnan(number) else str(float(number))


def _is_stored(name: str, item: Any) -> bool:
    """What doesn't apply is left out, and so is a step's mesh."""
    if item is None:
        return name in _KEPT_IF_NULL
    if name in ("tips", "front"):
        return bool(item)
    return name not in _NOT_STORED


def parse_step(row: Mapping[str, Any]) -> Step:
    """A step from its stored form."""
    tips = tuple(Tip(**_read_scalars(Tip, tip)) for tip in row.get("tips", ()))
    front = tuple(FrontPoint(**_read_scalars(FrontPoint, point)) for point in row.get("front", ()))
    return Step(**_read_scalars(Step, row), tips=tips, front=front)


@cache
def scalar_fields(record_type: type) -> tuple[str, ...]:
    """The fields of a step, a tip or a front's point that hold one number."""
    return tuple(
        field.name for field in dataclasses.fields(record_type) if field.name not in ("tips", "front", *_NOT_STORED)
    )


def _read_scalars(record_type: type, row: Mapping[str, Any]) -> dict[str, Any]:
    """The numbers of a stored step, tip or point. Keys that a later version added are passed over."""
    values = {name: row[name] for name in scalar_fields(record_type) if name in row}
    return {name: item if isinstance(item, int | None) else float(item) for name, item in values.items()}
