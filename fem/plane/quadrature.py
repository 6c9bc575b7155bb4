"""Quadrature over triangles and along their edges: scikit-fem's rules, mapped to all elements at once."""

from functools import cache
from typing import NamedTuple

import numpy as np
from skfem.quadrature import get_quadrature
from skfem.refdom import RefLine

from .element import CUBIC, QUADRATIC, ShapeFunctions, shape_functions

TRIANGLE_ORDER = 6
"""The degree that is integrated exactly: that of a product of two cubics."""
LINE_ORDER = 9
"""The degree that is integrated exactly along a line, by five Gauss points."""
SINGULAR_JACOBIAN = 1e-12
"""A Jacobian below this share of its element's largest is zero but for rounding, as at a quarter-point's tip."""


class _TriangleRule(NamedTuple):
    quadratic: ShapeFunctions
    cubic: ShapeFunctions
    weights: np.ndarray


class _EdgeRule(NamedTuple):
    """Shape functions [node, point] along one edge."""

    quadratic: np.ndarray
    weighted_slopes: np.ndarray
    cubic: np.ndarray


class TriangleQuadrature:
    """The quadrature points of elements whose six nodes are at `nodes`; with no `order`, those nodes themselves.

    Attributes:
        shape_values: the cubic shape functions [node, point].
        dx: the area that each [element, point] stands for, named as in scikit-fem.
    """

    def __init__(self, nodes: np.ndarray, order: int | None = TRIANGLE_ORDER) -> None:
        self._nodes = nodes
        self._rule = _triangle_rule(order)
        self.shape_values = self._rule.cubic.values
        relative = nodes - nodes[:, :1]  # keeps the digits of a small element far from the origin
        self._dz_dr = relative @ self._rule.quadratic.d_dr
        self._dz_ds = relative @ self._rule.quadratic.d_ds
        jacobian = (self._dz_dr.conj() * self._dz_ds).imag
        self.dx = jacobian * self._rule.weights
        regular = jacobian > SINGULAR_JACOBIAN * np.abs(jacobian).max(axis=1)[:, None]
        self._inverse_jacobian = 1 / np.where(regular, jacobian, np.inf)

    @property
    def z(self) -> np.ndarray:
        """The position of each [element, point]."""
        return self._nodes @ self._rule.quadratic.values

    @property
    def gradients(self) -> np.ndarray:
        """The cubic shape functions' d/dx + i d/dy: [element, node, point]."""
        cubic = self._rule.cubic
        gradient_of_s = 1j * self._dz_dr * self._inverse_jacobian
        minus_gradient_of_r = 1j * self._dz_ds * self._inverse_jacobian
        return gradient_of_s[:, None] * cubic.d_ds - minus_gradient_of_r[:, None] * cubic.d_dr

    def derivatives(self, field: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """d/dx and d/dy of a field that is given at each element's cubic nodes."""
        relative = field - field[..., :1]
        along_r = relative @ self._rule.cubic.d_dr * self._inverse_jacobian
        along_s = relative @ self._rule.cubic.d_ds * self._inverse_jacobian
        d_dx = along_r * self._dz_ds.imag - along_s * self._dz_dr.imag
        d_dy = along_s * self._dz_dr.real - along_r * self._dz_ds.real
        return d_dx, d_dy


class EdgeQuadrature:
    """Gauss points along edges whose first, middle and last nodes are at `nodes`, each in so many equal `intervals`.

    Attributes:
        z: the position of each [edge, point].
        normal: out of the material, and as long as the point's share of the edge.
        shape_values: the cubic shape functions [node, point].
    """

    def __init__(self, nodes: np.ndarray, intervals: int = 1) -> None:
        rule = _edge_rule(intervals)
        self.z = nodes @ rule.quadratic
        self.normal = -1j * (nodes - nodes[:, :1]) @ rule.weighted_slopes
        self.shape_values = rule.cubic


@cache
def line_rule(intervals: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss points and weights from 0 to 1, in so many equal intervals."""
    (t,), weights = get_quadrature(RefLine, LINE_ORDER)
    points = (np.arange(intervals)[:, None] + t) / intervals
    return points.ravel(), np.tile(weights / intervals, intervals)


@cache
def _triangle_rule(order: int | None) -> _TriangleRule:
    if order is None:
        points, weights = QUADRATIC.doflocs.T, np.ones(6)
    else:
        points, weights = get_quadrature(QUADRATIC.refdom, order)
    return _TriangleRule(shape_functions(QUADRATIC, points), shape_functions(CUBIC, points), weights)


@cache
def _edge_rule(intervals: int) -> _EdgeRule:
    t, weights = line_rule(intervals)
    on_first_edge = np.array([t, 0 * t])
    quadratic = shape_functions(QUADRATIC, on_first_edge)
    cubic = shape_functions(CUBIC, on_first_edge)
    mesh_nodes, cubic_nodes = [0, 3, 1], [0, 3, 4, 1]  # in order along that edge
    return _EdgeRule(quadratic.values[mesh_nodes], quadratic.d_dr[mesh_nodes] * weights, cubic.values[cubic_nodes])
