"""Project a function, such as a temperature, onto each element's cubic shape functions by least squares.

Unlike values at the nodes, the projection gives the true nodal forces of a band or a skin, however thin. An element
that its cubic fits poorly is quartered, and its projection is gathered from those of its quarters.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from skfem.quadrature import get_quadrature

from ...model.piecewise import ROUNDING
from .element import CUBIC, QUADRATIC, Element, shape_functions
from .quadrature import TRIANGLE_ORDER

POOR_FIT = 1e-4
"""The residual, as a share of the function's range, above which a cell is quartered. Less costs more calls."""
EDGE_SAMPLES = 128
"""Along each edge of an element, which any skin or long band must touch. More find narrower bands."""
SEARCH_QUARTERINGS = 4
"""An element with a sharp feature is quartered throughout so often, lest its cells lose sight of the feature."""
SHARP = 1e-2
"""The residual, as a share of the function's range, from which a feature counts as sharp."""
MOST_QUARTERINGS = 16
MOST_CELLS = 200_000
"""These two bound the work on a jump or on noise. The second counts the cells of one size."""
SAMPLES_PER_CALL = 500_000
"""Bounds the memory that one call of the function takes."""

_POWERS = np.array([(i, j) for i in range(4) for j in range(4 - i)])
"""Of r and s, in the monomials of a cubic."""
_CORNERS = np.array([0, 1, 1j])
"""Of the reference triangle, as r + i s."""


class Projection(NamedTuple):
    values: np.ndarray
    """At each element's cubic nodes."""
    unresolved: np.ndarray
    """The mean size, over each element, of what the finest cells still couldn't follow."""
    detail: np.ndarray
    """The mean size of what the element's quarters follow, and its own cubic leaves out."""


def project(function: Callable[[np.ndarray], np.ndarray], nodes: np.ndarray) -> Projection:
    """The cubic that best fits a function of position, in each element whose six nodes are at `nodes`."""
    values, residual = _fit(function, nodes, _sampling_rule(EDGE_SAMPLES))
    spread = max(np.ptp(values), residual.max())
    tolerance = POOR_FIT * spread + ROUNDING * np.abs(values).max()
    searches = np.where(residual > SHARP * spread + tolerance, SEARCH_QUARTERINGS, 0)

    def refined(
        cells: np.ndarray, values: np.ndarray, residual: np.ndarray, searches: np.ndarray, depth: int
    ) -> Projection:
        is_rough = (residual > tolerance) | (searches > depth)
        unresolved = np.where(residual > tolerance, residual, 0.0)
        detail = np.zeros(len(cells))
        if depth < MOST_QUARTERINGS and 0 < 4 * is_rough.sum() <= max(MOST_CELLS, 4 * len(nodes)):
            quarters = _quartered(cells[is_rough])
            fit = _fit(function, quarters, _sampling_rule(2))
            finer = refined(quarters, *fit, np.repeat(searches[is_rough], 4), depth + 1)
            values[is_rough] = _gathered(finer.values)
            unresolved[is_rough] = finer.unresolved.reshape(-1, 4).mean(axis=1)
            left_out = finer.values.reshape(-1, 4 * CUBIC.node_count) - values[is_rough] @ _quartering().cubic
            detail[is_rough] = np.abs(left_out).mean(axis=1)
        return Projection(values, unresolved, detail)

    return refined(nodes, values, residual, searches, 0)


class _SamplingRule(NamedTuple):
    """Shape functions [node, sample], and the matrix from samples to nodal values."""

    quadratic: np.ndarray
    cubic: np.ndarray
    least_squares: np.ndarray


def _fit(function: Callable, cells: np.ndarray, rule: _SamplingRule) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's cubic, and the most by which it misses a sample."""
    values, residuals = [], []
    for batch in np.array_split(cells, 1 + len(cells) * len(rule.least_squares) // SAMPLES_PER_CALL):
        samples = function(batch @ rule.quadratic)
        values.append(samples @ rule.least_squares)
        residuals.append(np.abs(samples - values[-1] @ rule.cubic).max(axis=1))
    return np.concatenate(values), np.concatenate(residuals)


@cache
def _sampling_rule(edge_samples: int) -> _SamplingRule:
    """Gauss points, and points of no weight that watch the edges from just inside."""
    inside, weights = _gauss_points()
    on_edges = _CORNERS + np.arange(edge_samples)[:, None] / edge_samples * (np.roll(_CORNERS, -1) - _CORNERS)
    watching = on_edges + 1e-7 * (_CORNERS.mean() - on_edges)
    points = np.r_[inside, watching.ravel()]
    weights = np.r_[weights, np.zeros(watching.size)]
    least_squares = (_monomials(points) * weights).T @ _moments_to_values()
    return _SamplingRule(_shape_values(QUADRATIC, points), _shape_values(CUBIC, points), least_squares)


def _quartered(nodes: np.ndarray) -> np.ndarray:
    """The six nodes of each cell's four quarters, in turn."""
    return (nodes @ _quartering().quadratic).reshape(-1, 6)


def _gathered(values: np.ndarray) -> np.ndarray:
    """The projections on cells, from those on their quarters."""
    return values.reshape(-1, 4 * CUBIC.node_count) @ _quartering().least_squares


@cache
def _quartering() -> _SamplingRule:
    """The samples are the nodes of the four quarters."""
    nodes = [1, 1j] @ QUADRATIC.points
    first, second, third = nodes[[[0, 3, 5], [3, 1, 4], [5, 4, 2], [4, 5, 3]]].T[..., None]

    def in_quarters(points: np.ndarray) -> np.ndarray:
        return first + points.real * (second - first) + points.imag * (third - first)

    points, weights = _gauss_points()
    moments = np.einsum("np,p,mqp->qnm", _shape_values(CUBIC, points), weights / 4, _monomials(in_quarters(points)))
    return _SamplingRule(
        quadratic=_shape_values(QUADRATIC, in_quarters(nodes).ravel()),
        cubic=_shape_values(CUBIC, in_quarters([1, 1j] @ CUBIC.points).ravel()),
        least_squares=moments.reshape(-1, CUBIC.node_count) @ _moments_to_values(),
    )


@cache
def _moments_to_values() -> np.ndarray:
    """From a function's mean products with the monomials to its projection at the cubic nodes."""
    points, weights = _gauss_points()
    return np.linalg.inv((_shape_values(CUBIC, points) * weights) @ _monomials(points).T)


def _gauss_points() -> tuple[np.ndarray, np.ndarray]:
    """As r + i s, with weights that sum to one."""
    points, weights = get_quadrature(QUADRATIC.reference.refdom, TRIANGLE_ORDER)
    return [1, 1j] @ points, 2 * weights


def _shape_values(element: Element, points: np.ndarray) -> np.ndarray:
    return shape_functions(element, np.array([points.real, points.imag])).values


def _monomials(points: np.ndarray) -> np.ndarray:
    r, s = ([np.ones(points.shape), x, x * x, x * x * x] for x in (points.real, points.imag))
    return np.array([r[i] * s[j] for i, j in _POWERS])
