"""Plane elasticity on six-node triangles: scikit-fem's elements and quadrature, applied to all elements at once.

The six nodes give an element's shape, and its displacement is cubic: for the same cost, K is several times as
accurate as with a quadratic one. Points and vectors are complex numbers, as in the mesher.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np
from skfem import ElementTriP2, ElementTriP3, MeshTri
from skfem.quadrature import get_quadrature
from skfem.refdom import RefLine

from ...meshing.plane.mesher import PlateMesh
from ...model.material import Material


@dataclass(frozen=True)
class Elasticity:
    """Plane-stress constants. Plane strain is plane stress with other constants."""

    E: float
    nu: float
    expansion: float

    @classmethod
    def of(cls, material: Material, plane: str) -> Self:
        E, nu, expansion = material.E, material.nu, material.expansion or 0.0
        return cls(E / (1 - nu**2), nu / (1 - nu), expansion * (1 + nu)) if plane == "strain" else cls(E, nu, expansion)

    @property
    def mu(self) -> float:
        return self.E / (2 + 2 * self.nu)

    @property
    def lam(self) -> float:
        return self.E * self.nu / (1 - self.nu**2)

    @property
    def kappa(self) -> float:
        return (3 - self.nu) / (1 + self.nu)

    def stress(self, dx: np.ndarray, dy: np.ndarray, swelling: np.ndarray | float = 0.0) -> np.ndarray:
        """xx, yy and xy, from the displacement's derivatives and a thermal strain."""
        xx, yy = dx.real - swelling, dy.imag - swelling
        pressure = self.lam * (xx + yy)
        return np.array([pressure + 2 * self.mu * xx, pressure + 2 * self.mu * yy, self.mu * (dx.imag + dy.real)])


def _tabulate(element: Any, X: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each shape function's value, d/dr and d/ds at the points X."""
    values, gradients = zip(*(element.lbasis(X, i) for i in range(len(element.doflocs))))
    by_r, by_s = np.array(gradients).swapaxes(0, 1)
    return np.array(values), by_r, by_s


_SHAPE, _FIELD = ElementTriP2(), ElementTriP3()


@cache
def _reference(order: int | None) -> tuple[tuple, tuple, np.ndarray]:
    X, weights = get_quadrature(_SHAPE.refdom, order) if order else (_SHAPE.doflocs.T, np.ones(6))
    return _tabulate(_SHAPE, X), _tabulate(_FIELD, X), weights


class Space:
    """The knots that carry a cubic field: the corners, two on each edge and one inside each element.

    A corner keeps its node's number, and so does the knot of an edge that is nearer its lower-numbered corner.
    Unknown 2 n is knot n's x displacement, and 2 n + 1 its y.
    """

    _to_knots = _tabulate(_SHAPE, _FIELD.doflocs.T)[0]

    def __init__(self, mesh: PlateMesh) -> None:
        self.mesh, elements = mesh, mesh.elements
        is_middle = np.zeros(len(mesh.z), bool)
        is_middle[elements[:, 3:]] = True
        self._second = len(mesh.z) - 1 + np.cumsum(is_middle)
        # scikit-fem's edges run 0-1, 1-2 and 0-2.
        on_edges = self.of_edges(elements[:, [[0, 3, 1], [1, 4, 2], [0, 5, 2]]])[..., 1:3].reshape(-1, 6)
        self.knots = np.c_[elements[:, :3], on_edges, self._second[-1] + 1 + np.arange(len(elements))]
        self.z = np.empty(self.knots[-1, -1] + 1, complex)
        self.z[self.knots[:, 3:]] = mesh.z[elements] @ self._to_knots[:, 3:]
        self.z[elements[:, :3]] = mesh.z[elements[:, :3]]

    def of_edges(self, edges: np.ndarray) -> np.ndarray:
        """The four knots along each row of first, middle and last node."""
        first, middle, last = np.moveaxis(edges, -1, 0)
        rising, second = first < last, self._second[middle]
        return np.stack([first, np.where(rising, middle, second), np.where(rising, second, middle), last], axis=-1)

    def at_nodes(self, field: np.ndarray) -> np.ndarray:
        nodal = np.empty(len(self.mesh.z), field.dtype)
        nodal[self.mesh.elements] = field[self.knots] @ _reference(None)[1][0]
        return nodal


class Points:
    """The quadrature points of elements whose nodes are at `z`; with no `order`, the nodes themselves."""

    def __init__(self, z: np.ndarray, order: int | None = 6) -> None:
        (self._blend, by_r, by_s), (self.shape, self._dr, self._ds), weights = _reference(order)
        self._nodes = z
        local = z - z[:, :1]  # keeps the digits of a small element far from the origin
        self._zr, self._zs = local @ by_r, local @ by_s
        jacobian = (self._zr.conj() * self._zs).imag
        self.dx = jacobian * weights
        self._inverse = 1 / np.where(jacobian > 1e-12 * np.abs(jacobian).max(axis=1)[:, None], jacobian, np.inf)

    @property
    def z(self) -> np.ndarray:
        return self._nodes @ self._blend

    @property
    def gradients(self) -> np.ndarray:
        """Of the shape functions, as d/dx + i d/dy: [element, knot, point]."""
        return (1j * self._zr * self._inverse)[:, None] * self._ds - (1j * self._zs * self._inverse)[:, None] * self._dr

    def derivatives(self, field: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """d/dx and d/dy of a field given at each element's knots."""
        field = field - field[..., :1]
        dr, ds = field @ self._dr * self._inverse, field @ self._ds * self._inverse
        return dr * self._zs.imag - ds * self._zr.imag, ds * self._zr.real - dr * self._zs.real


def stiffness(z: np.ndarray, law: Elasticity) -> np.ndarray:
    """Each element's ∫ λ div u div v + 2 μ ε(u) : ε(v), for unit thickness."""
    points = Points(z)
    gradients = points.gradients * np.sqrt(points.dx)[:, None]
    gx, gy = np.ascontiguousarray(gradients.real), np.ascontiguousarray(gradients.imag)
    xx, xy, yy = gx @ gx.swapaxes(1, 2), gx @ gy.swapaxes(1, 2), gy @ gy.swapaxes(1, 2)
    local = np.empty((len(z), 20, 20))
    local[:, ::2, ::2] = (law.lam + 2 * law.mu) * xx + law.mu * yy
    local[:, 1::2, 1::2] = (law.lam + 2 * law.mu) * yy + law.mu * xx
    local[:, ::2, 1::2] = law.lam * xy + law.mu * xy.swapaxes(1, 2)
    local[:, 1::2, ::2] = local[:, ::2, 1::2].swapaxes(1, 2)
    return local


@cache
def line_rule(cuts: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss points and weights from 0 to 1, in so many equal parts."""
    (t,), weights = get_quadrature(RefLine, 9)
    return ((np.arange(cuts)[:, None] + t) / cuts).ravel(), np.tile(weights / cuts, cuts)


@cache
def _along_edge(cuts: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    t, weights = line_rule(cuts)
    blend, slopes, _ = (table[[0, 3, 1]] for table in _tabulate(_SHAPE, np.array([t, 0 * t])))
    return blend, slopes * weights, _tabulate(_FIELD, np.array([t, 0 * t]))[0][[0, 3, 4, 1]]


class EdgePoints:
    """Gauss points along three-node edges whose nodes are at `z`: first, middle and last."""

    def __init__(self, z: np.ndarray, cuts: int = 1) -> None:
        blend, slopes, self.shape = _along_edge(cuts)
        self.z = z @ blend
        self.normal = -1j * (z - z[:, :1]) @ slopes
        """Out of the material, and as long as the point's share of the edge."""


@cache
def _samples(cuts: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    small = MeshTri.init_refdom().refined(cuts)
    X, weights = get_quadrature(_SHAPE.refdom, 6)
    X, weights = small.mapping().F(X).reshape(2, -1), np.tile(weights, small.nelements) * 2 / small.nelements
    shape = _tabulate(_FIELD, X)[0]
    return _tabulate(_SHAPE, X)[0], shape, np.linalg.solve((shape * weights) @ shape.T, shape * weights).T, weights


def fitted(function: Callable, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cubic that best fits a function in each element, at its knots, and the root mean square of what is left.

    Unlike values at the knots, the fit keeps the effect of a band or a step that is narrower than the element.
    """
    cubics, misfit, rough = np.empty((len(z), 10)), np.empty(len(z)), np.arange(len(z))
    for cuts in (2, 5):
        blend, shape, fit, weights = _samples(cuts)
        for chunk in np.array_split(rough, 1 + len(rough) * len(weights) // 500_000):
            values = function(z[chunk] @ blend)
            cubics[chunk] = values @ fit
            misfit[chunk] = np.sqrt((values - cubics[chunk] @ shape) ** 2 @ weights)
        rough = np.flatnonzero(misfit > 1e-4 * np.ptp(cubics) + 1e-12 * np.abs(cubics).max())
    return cubics, misfit
