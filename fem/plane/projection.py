"""Project a function, such as a temperature, onto each element's cubic shape functions by least squares.

Unlike values at the nodes, the projection keeps the effect of a band or a step that is narrower than the element.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from skfem import MeshTri
from skfem.quadrature import get_quadrature

from .element import CUBIC, QUADRATIC, shape_functions
from .quadrature import TRIANGLE_ORDER

SUBDIVISIONS = (2, 5)
"""How often an element is quartered for sampling: at first, and again if it fits poorly. More finds narrower bands."""
POOR_FIT = 1e-4
"""The residual, as a share of the function's range, above which an element is sampled again. Less costs more calls."""
ROUNDING = 1e-12
"""The residual, as a share of the function's size, that even a constant may leave."""
SAMPLES_PER_CALL = 500_000
"""Bounds the memory that one call of the function takes."""


class Projection(NamedTuple):
    values: np.ndarray
    """At each element's cubic nodes."""
    residual: np.ndarray
    """The root mean square, in each element, of what the cubic leaves out."""


class _SamplingRule(NamedTuple):
    """Shape functions [node, sample], the matrix from samples to nodal values, and weights that sum to one."""

    quadratic: np.ndarray
    cubic: np.ndarray
    least_squares: np.ndarray
    weights: np.ndarray


def project(function: Callable[[np.ndarray], np.ndarray], nodes: np.ndarray) -> Projection:
    """The cubic that best fits a function of position, in each element whose six nodes are at `nodes`."""
    values = np.empty((len(nodes), CUBIC.node_count))
    residual = np.empty(len(nodes))
    to_sample = np.arange(len(nodes))
    for subdivisions in SUBDIVISIONS:
        rule = _sampling_rule(subdivisions)
        calls = 1 + len(to_sample) * len(rule.weights) // SAMPLES_PER_CALL
        for elements in np.array_split(to_sample, calls):
            samples = function(nodes[elements] @ rule.quadratic)
            values[elements] = samples @ rule.least_squares
            residual[elements] = np.sqrt((samples - values[elements] @ rule.cubic) ** 2 @ rule.weights)
        tolerance = POOR_FIT * np.ptp(values) + ROUNDING * np.abs(values).max()
        to_sample = np.flatnonzero(residual > tolerance)
    return Projection(values, residual)


@cache
def _sampling_rule(subdivisions: int) -> _SamplingRule:
    subtriangles = MeshTri.init_refdom().refined(subdivisions)
    points, weights = get_quadrature(QUADRATIC.reference.refdom, TRIANGLE_ORDER)
    points = subtriangles.mapping().F(points).reshape(2, -1)
    weights = np.tile(weights, subtriangles.nelements) * 2 / subtriangles.nelements
    cubic = shape_functions(CUBIC, points).values
    mass_matrix = (cubic * weights) @ cubic.T
    least_squares = np.linalg.solve(mass_matrix, cubic * weights).T
    return _SamplingRule(shape_functions(QUADRATIC, points).values, cubic, least_squares, weights)
