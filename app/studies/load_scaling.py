"""Scale a case's loads, and tell whether the loads of two cases are in proportion."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...model.errors import InputError
from ...model.fields import number, under_key
from ...model.loads import TIMING_KEYS, Load
from ..case import Case
from .copying import copy_with

LOAD_FACTOR = "load_factor"
"""The one key of a study that no case has: it multiplies every load that cycles."""

_MAGNITUDE_FIELDS = (
    "force",
    "moment",
    "traction",
    "traction_end",
    "pressure",
    "crack_pressure",
    "body_force",
    "tension",
    "bending",
)
"""The fields of a `Load` that are forces, moments or stresses."""
_PLACEMENT_FIELDS = ("at", "along", "pin", "angle", "grip", *TIMING_KEYS)
"""Those that say where and how it acts."""
_RATIO_DECIMALS = 11
"""Ratios of loads are compared to this many decimals, since scaling them rounds the last few of a float's 16."""


class LoadPattern(NamedTuple):
    """A case's loads, as a size and all the rest."""

    level: float
    """The size of the largest force or stress."""
    distribution: tuple
    """Where the loads act, and their ratios to the level. It is equal for loads that are in proportion."""


def with_load_factor(case: Case, values: Mapping[str, Any]) -> Case:
    """The case with its cycling loads scaled by the `LOAD_FACTOR` among these values, if there is one."""
    if LOAD_FACTOR not in values:
        return case
    with under_key(LOAD_FACTOR):
        factor = number(above=0)(values[LOAD_FACTOR])
        if not _is_scalable(case):
            raise InputError("", "scales forces and stresses only; vary this case's loads by their own keys")
    loads = tuple(load if load.is_steady else _scaled_load(load, factor) for load in case.loads)
    return copy_with(case, [(("load",), loads)])


def is_proportional(case: Case) -> bool:
    """Whether K is in proportion to the level of the case's `load_pattern`."""
    return _is_scalable(case) and not any(load.is_steady for load in case.loads)


def load_pattern(case: Case) -> LoadPattern:
    placements = []
    components: list[float] = []
    for load in case.loads:
        magnitudes = _magnitudes(load)
        placements.append((load.at, load.along, load.pin, load.angle, load.grip, *magnitudes.keys()))
        for magnitude in magnitudes.values():
            components += magnitude if isinstance(magnitude, tuple) else [magnitude]
    level = max(map(abs, components), default=0.0)
    ratios = [round(component / (level or 1), _RATIO_DECIMALS) for component in components]
    return LoadPattern(level, (*placements, *ratios))


def _is_scalable(case: Case) -> bool:
    """Whether all that cycles is a force or a stress."""
    if any(any(support.displacement) for support in case.supports):
        return False
    return all(load.is_steady or load.given() <= {*_MAGNITUDE_FIELDS, *_PLACEMENT_FIELDS} for load in case.loads)


def _magnitudes(load: Load) -> dict[str, Any]:
    return {name: value for name in _MAGNITUDE_FIELDS if (value := getattr(load, name)) is not None}


def _scaled_load(load: Load, factor: float) -> Load:
    def scaled(magnitude: Any) -> Any:
        if isinstance(magnitude, tuple):
            return tuple(factor * component for component in magnitude)
        return factor * magnitude

    return copy_with(load, [((name,), scaled(magnitude)) for name, magnitude in _magnitudes(load).items()])
