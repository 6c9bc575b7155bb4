"""Call the functions of x and y that a user gives as loads and displacements, and check what they return."""

from collections.abc import Callable

import numpy as np

from .errors import InputError
from .geometry.segments import format_point

_WHAT_IS_RETURNED = {1: "finite values", 2: "finite x and y components", 3: "finite xx, yy and xy stresses"}


def function_values(
    function: Callable, z: np.ndarray, key: str, components: int = 1, needs_all: bool = True
) -> np.ndarray:
    """The function's values at the points `z`, with the component as their first axis.

    Unless it `needs_all`, the points may lie where the load doesn't act, and a value that isn't finite counts as zero.
    """
    with np.errstate(all="ignore"):
        returned = function(z.real, z.imag)
    parts = returned if components > 1 else [returned]
    cause = f"the function must take arrays x and y, and return {_WHAT_IS_RETURNED[components]} of their shape"
    try:
        values = np.array([np.broadcast_to(part, z.shape) for part in parts])
        values = values.astype(float) if np.isrealobj(values) and returned is not None else np.zeros(0)
    except (TypeError, ValueError):
        raise InputError(key, cause) from None
    if len(values) != components:
        raise InputError(key, cause)
    is_finite = np.isfinite(values)
    if needs_all and not is_finite.all():
        where = format_point(z[~is_finite.all(axis=0)][0])
        raise InputError(key, f"{cause}, but gives {values[~is_finite][0]} at {where}")
    return np.where(is_finite, values, 0.0)


def function_vectors(function: Callable, z: np.ndarray, key: str, needs_all: bool = True) -> np.ndarray:
    """The same for a function that returns a vector, as complex numbers."""
    x, y = function_values(function, z, key, 2, needs_all)
    return x + 1j * y
