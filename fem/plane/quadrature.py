"""Quadrature over triangles and along their edges: scikit-fem's rules, mapped to all elements at once."""

from functools import cache
from typing import NamedTuple

import numpy as np
from skfem.quadrature import get_quadrature
from skfem.refdom import RefLine, RefTri

from .element import CUBIC, QUADRATIC, Element, ShapeFunctions, shape_functions

TRIANGLE_ORDER = 6
"""The degree that is integrated exactly: that of a product of two cubics."""
LINE_ORDER = 9
"""The degree that is integrated exactly along a line, by five Gauss points."""
SINGULAR_JACOBIAN = 1e-12
"""A Jacobian below this share of its element's largest is zero but for rounding, as at a quarter-point's tip."""


class _TriangleRule(NamedTuple):
    quadratic: ShapeFunctions
    displacement: ShapeFunctions
    weights: np.ndarray


class _EdgeRule(NamedTuple):
    """Shape functions [node, point] along one edge."""

    quadratic: np.ndarray
    weighted_slopes: np.ndarray
    displacement: np.ndarray


class TriangleQuadrature:
    """The quadrature points of elements whose six nodes are at `nodes`; with no `order`, those nodes themselves.

    Attributes:
        shape_values: the `element`'s shape functions [node, point].
        dx: the area that each [element, point] stands for, named as in scikit-fem.
    """

    def __init__(self, nodes: np.ndarray, order: int | None = TRIANGLE_ORDER, element: Element = CUBIC) -> None:
        self._nodes = nodes
        self._order = order
        self._rule = _triangle_rule(order, element)
        self.shape_values = self._rule.displacement.values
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
    def cubic_values(self) -> np.ndarray:
        """The cubic shape functions [node, point], which carry a projection whatever the element."""
        return _triangle_rule(self._order, CUBIC).displacement.values

    @property
    def gradients(self) -> np.ndarray:
        """The shape functions' d/dx + i d/dy: [element, node, point]."""
        shapes = self._rule.displacement
        gradient_of_s = 1j * self._dz_dr * self._inverse_jacobian
        minus_gradient_of_r = 1j * self._dz_ds * self._inverse_jacobian
        return gradient_of_s[:, None] * shapes.d_ds - minus_gradient_of_r[:, None] * shapes.d_dr

    def derivatives(self, field: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """d/dx and d/dy of a field that is given at each element's nodes."""
        relative = field - field[..., :1]
        along_r = relative @ self._rule.displacement.d_dr * self._inverse_jacobian
        along_s = relative @ self._rule.displacement.d_ds * self._inverse_jacobian
        d_dx = along_r * self._dz_ds.imag - along_s * self._dz_dr.imag
        d_dy = along_s * self._dz_dr.real - along_r * self._dz_ds.real
        return d_dx, d_dy


class EdgeQuadrature:
    """Gauss points along edges whose first, middle and last nodes are at `nodes`.

    Attributes:
        z: the position of each [edge, point].
        normal: out of the material, and as long as the point's share of the edge.
        shape_values: the `element`'s shape functions [node, point].
    """

    def __init__(self, nodes: np.ndarray, element: Element = CUBIC) -> None:
        rule = _edge_rule(element)
        self.z = nodes @ rule.quadratic
        self.normal = -1j * (nodes - nodes[:, :1]) @ rule.weighted_slopes
        self.shape_values = rule.displacement


@cache
def line_rule() -> tuple[np.ndarray, np.ndarray]:
    """Gauss points and weights from 0 to 1."""
    (t,), weights = get_quadrature(RefLine, LINE_ORDER)
    return t, weights


@cache
def _triangle_rule(order: int | None, element: Element) -> _TriangleRule:
    if order is None:
        points, weights = QUADRATIC.points, np.ones(6)
    else:
        points, weights = get_quadrature(RefTri, order)
    return _TriangleRule(shape_functions(QUADRATIC, points), shape_functions(element, points), weights)


@cache
def _edge_rule(element: Element) -> _EdgeRule:
    t, weights = line_rule()
    on_first_edge = np.array([t, 0 * t])
    quadratic = shape_functions(QUADRATIC, on_first_edge)
    displacement = shape_functions(element, on_first_edge).values[element.first_edge]
    mesh_nodes = QUADRATIC.first_edge
    return _EdgeRule(quadratic.values[mesh_nodes], quadratic.d_dr[mesh_nodes] * weights, displacement)
