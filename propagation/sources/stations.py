"""The solved steps of a path on the mesh, between which a life interpolates K."""

from typing import NamedTuple

import numpy as np

from ...model.geometry.layout import PlateLayout
from ..record import Step


class Station(NamedTuple):
    """One that `is_extra` is solved for the life's sake, and is no step of the result."""

    step: Step
    layout: PlateLayout
    is_extra: bool = False


def tip_values(step: Step, name: str) -> np.ndarray:
    """One field of every tip, with zero for None."""
    return np.array([getattr(tip, name) or 0.0 for tip in step.tips])


def tip_positions(step: Step) -> np.ndarray:
    return tip_values(step, "x") + 1j * tip_values(step, "y")


def is_active(step: Step) -> np.ndarray:
    """For each tip, whether it is still in the material."""
    return np.array([tip.KI is not None for tip in step.tips])
