"""Quadratic bricks and quadrilaterals whose nodes come as a grid, on scikit-fem's basis and quadrature.

scikit-fem's meshes can't hold elements that are collapsed on a crack front, so the mapping is done here.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from skfem import ElementHex2, ElementLineP2, ElementQuad2
from skfem.quadrature import get_quadrature

from ...model.errors import AnalysisError

QUADRILATERAL_NODES = 9
BRICK_NODES = 27
GAUSS_ORDER = 5
"""The degree that is integrated exactly, by three points along each axis."""


class GaussRule(NamedTuple):
    """The reference element's shape functions at its Gauss points."""

    values: np.ndarray
    """[point, node]"""
    gradients: np.ndarray
    """[point, node, axis]"""
    weights: np.ndarray


class MappedCells(NamedTuple):
    """A Gauss rule, mapped to a mesh's cells."""

    gradients: np.ndarray
    """Of the shape functions: [cell, point, node, axis]."""
    volume: np.ndarray
    """What each [cell, point] stands for; in two dimensions, an area."""


@cache
def gauss_rule(dimension: int) -> GaussRule:
    """The rule of a line, a quadrilateral or a brick."""
    element = (ElementLineP2, ElementQuad2, ElementHex2)[dimension - 1]()
    points, weights = get_quadrature(element.refdom, GAUSS_ORDER)
    in_grid_order = np.lexsort(element.doflocs.T[::-1])
    values, gradients = zip(*(element.lbasis(points, node) for node in in_grid_order))
    return GaussRule(np.array(values).T, np.array(gradients).transpose(2, 0, 1), weights)


def map_cells(nodes: np.ndarray, cells: np.ndarray) -> MappedCells:
    """The isoparametric map of each cell. A mesh with a folded cell is refused."""
    rule = gauss_rule(nodes.shape[1])
    jacobian = nodes[cells.reshape(len(cells), 1, -1)].mT @ rule.gradients
    adjugate = _adjugate(jacobian)
    determinant = np.einsum("...i,...i", jacobian[..., 0, :], adjugate[..., 0])
    if not (determinant > 0).all():
        raise AnalysisError("the mesh folds over itself: this shape is too far outside the verified range")
    inverse_jacobian = adjugate / determinant[..., None, None]
    return MappedCells(rule.gradients @ inverse_jacobian, determinant * rule.weights)


def cell_sides(cells: np.ndarray) -> np.ndarray:
    """A row of nodes for every edge of each quadrilateral, or for every face of each brick."""
    sides = [cells.take(end, axis) for axis in range(1, cells.ndim) for end in (0, 2)]
    return np.vstack([side.reshape(len(cells), -1) for side in sides])


def _adjugate(matrices: np.ndarray) -> np.ndarray:
    """For matrices of 2 or 3 rows, where this is several times quicker than NumPy's inverse."""
    if matrices.shape[-1] == 2:
        return matrices[..., ::-1, ::-1].mT * [[1, -1], [-1, 1]]
    x, y, z = np.moveaxis(matrices, -1, 0)
    return np.stack([np.cross(y, z), np.cross(z, x), np.cross(x, y)], axis=-2)
