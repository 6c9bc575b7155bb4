"""Combine a quantity's extrapolations in the mesh and in the step into one value and one error bar."""

import numpy as np

from .quantities import ComparedQuantity
from .record import Estimate, RefinementSeries
from .richardson import SAFETY_WITHOUT_ORDER, extrapolate

_SMALLEST_RELATIVE_ERROR = 1e-7
"""No bar is smaller than this share: quadratures and root searches stop near it, on every level alike."""
_MESH_SCATTER = 1e-3
"""Changes that add up to less than this share of a quantity need not shrink: they are the meshes' scatter."""


def estimate_error(
    quantity: ComparedQuantity, series: dict[str, RefinementSeries], remeshes_each_step: bool, warnings: list[str]
) -> Estimate:
    """The errors of the mesh and of the step add up, and so do their corrections to the run that they share.

    A series that doesn't settle adds to `warnings`.
    """
    limits = {
        name: extrapolate(quantity.values[levels.result_indices], levels.ratio)
        for name, levels in series.items()
        if name == "mesh" or quantity.depends_on_step
    }
    value = sum(limit.value for limit in limits.values())
    error = max(sum(limit.error for limit in limits.values()), _smallest_error(quantity))
    if "mesh" in limits and "step" in limits:
        steps = series["step"]
        shared_run = quantity.values[steps.result_indices[steps.factors.index(1)]]
        value = value - shared_run
        if remeshes_each_step:  # with finer steps, the mesh's correction may be another
            error += float(np.abs(limits["mesh"].value - shared_run).max())
    for name, limit in limits.items():
        if limit.diverges and limit.error > SAFETY_WITHOUT_ORDER * _MESH_SCATTER * quantity.scale:
            warnings.append(
                f"{quantity.name[0].upper()}{quantity.name[1:]} doesn't settle as the {name} is refined, so its "
                "error may be larger than stated. Try more levels."
            )
    return Estimate(quantity, np.asarray(value), error, {name: limit.order for name, limit in limits.items()})


def _smallest_error(quantity: ComparedQuantity) -> float:
    """A life that is counted in whole cycles is known to one cycle at best."""
    is_whole_cycles = quantity.unit == "cycles" and not (quantity.values % 1).any()
    return max(_SMALLEST_RELATIVE_ERROR * quantity.scale, 1.0 if is_whole_cycles else 0.0)
