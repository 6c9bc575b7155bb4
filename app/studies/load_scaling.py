"""Scale a case's loads, and tell whether the loads of two cases are in proportion."""

from collections.abc import Callable, Mapping
from functools import partial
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
    "wedge_force",
    "body_force",
    "tension",
    "bending",
)
"""The fields of a `Load` that are forces, moments or stresses."""
_PLACEMENT_FIELDS = ("at", "along", "pin", "clearance", "angle", "grip", *TIMING_KEYS)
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
    return _is_scalable(case) and not any(load.is_steady or load.clearance for load in case.loads)


def load_pattern(case: Case) -> LoadPattern:
    placements: list[tuple] = []
    components: list[float] = []
    for load in case.loads:
        magnitudes = _magnitudes(load)
        placements.append((load.at, load.along, load.pin, load.angle, load.grip, *magnitudes.keys()))
        for magnitude in magnitudes.values():
            if callable(magnitude):  # it is in proportion only to itself, and at the same level
                placements.append((magnitude,))
                components.append(1.0)
            elif _is_profile(magnitude):
                distances, values = zip(*magnitude)
                placements.append(distances)
                components += values
            else:
                components += magnitude if isinstance(magnitude, tuple) else [magnitude]
    level = max(map(abs, components), default=0.0)
    ratios = [round(component / (level or 1), _RATIO_DECIMALS) for component in components]
    return LoadPattern(level, (*placements, *ratios))


def _is_scalable(case: Case) -> bool:
    """Whether all that cycles is a force or a stress."""
    if any(support.moves for support in case.supports):
        return False
    return all(load.is_steady or load.given() <= {*_MAGNITUDE_FIELDS, *_PLACEMENT_FIELDS} for load in case.loads)


def _magnitudes(load: Load) -> dict[str, Any]:
    return {name: value for name in _MAGNITUDE_FIELDS if (value := getattr(load, name)) is not None}


def _is_profile(magnitude: Any) -> bool:
    return isinstance(magnitude, tuple) and isinstance(magnitude[0], tuple)


def _scaled_values(function: Callable, factor: float, x: Any, y: Any) -> Any:
    """The user's function times the factor. A traction's two components may differ in shape."""
    values = function(x, y)
    return [factor * part for part in values] if isinstance(values, tuple | list) else factor * values


def _scaled_load(load: Load, factor: float) -> Load:
    def scaled(magnitude: Any) -> Any:
        if callable(magnitude):
            return partial(_scaled_values, magnitude, factor)
        if _is_profile(magnitude):
            return tuple((distance, factor * value) for distance, value in magnitude)
        if isinstance(magnitude, tuple):
            return tuple(factor * component for component in magnitude)
        return factor * magnitude

    return copy_with(load, [((name,), scaled(magnitude)) for name, magnitude in _magnitudes(load).items()])
