"""Pressures, tractions, totals and pins on the boundary, as forces at Gauss points for unit thickness."""

import numpy as np

from ....model.geometry.locations import Location
from ....model.geometry.resultants import tractions_of_totals
from ....model.loads import Load
from ..quadrature import EdgeQuadrature


def edge_forces(
    load: Load, where: Location, points: EdgeQuadrature, thickness: float, thickness_ratios: np.ndarray
) -> np.ndarray:
    """The force at each [edge, point], where each edge is so many times the plate's own thickness."""
    if load.pressure is not None:
        return -load.pressure * points.normal * thickness_ratios[:, None]
    ds = np.abs(points.normal)
    if load.pin is not None:
        outward = np.sign(points.z - where.point)
        return _pin_forces(force_per_thickness(load, thickness), outward, ds)
    areas = ds * thickness_ratios[:, None]
    if load.traction is None:
        force = 0j if load.force is None else force_per_thickness(load, thickness)
        return tractions_of_totals(force, (load.moment or 0.0) / thickness, points.z, areas) * areas
    assert not callable(load.traction)
    start = complex(*load.traction)
    if load.traction_end is None:
        return start * areas
    end = complex(*load.traction_end)
    fraction = ((points.z - where.ends[0]) / (where.ends[1] - where.ends[0])).real
    return (start + fraction * (end - start)) * areas


def force_per_thickness(load: Load, thickness: float) -> complex:
    assert isinstance(load.force, tuple)
    return complex(*load.force) / thickness


def _pin_forces(force: complex, outward: np.ndarray, ds: np.ndarray) -> np.ndarray:
    """A cosine pressure, about the direction that makes its resultant exactly the pin's force."""
    directions = np.array([outward.real, outward.imag]).reshape(2, -1)
    resultant_of_unit_peaks = (directions * ds.ravel()) @ directions.T
    peak_x, peak_y = np.linalg.solve(resultant_of_unit_peaks, [force.real, force.imag])
    pressure = peak_x * outward.real + peak_y * outward.imag
    return pressure * outward * ds
