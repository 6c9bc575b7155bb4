"""Quadratic bricks and quadrilaterals whose nodes come as a grid, on scikit-fem's basis and quadrature.

scikit-fem's meshes can't hold elements that are collapsed on a crack front, so the mapping is done here.
"""

from functools import cache

import numpy as np
from skfem import ElementHex2, ElementLineP2, ElementQuad2
from skfem.quadrature import get_quadrature

from ...model.errors import AnalysisError
from ...model.material import Material


@cache
def reference(dimension: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Shape functions [point, node], their gradients [point, node, axis] and the weights of Gauss's 3-point rule."""
    element = (ElementLineP2, ElementQuad2, ElementHex2)[dimension - 1]()
    points, weights = get_quadrature(element.refdom, 5)
    in_grid_order = np.lexsort(element.doflocs.T[::-1])
    values, gradients = zip(*(element.lbasis(points, node) for node in in_grid_order))
    return np.array(values).T, np.array(gradients).transpose(2, 0, 1), weights


def map_cells(nodes: np.ndarray, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The shape functions' gradients [cell, point, node, axis], and the volume of each point."""
    _, gradients, weights = reference(nodes.shape[1])
    jacobian = nodes[cells.reshape(len(cells), 1, -1)].swapaxes(2, 3) @ gradients
    adjugate = _adjugate(jacobian)
    determinant = np.einsum("...i,...i", jacobian[..., 0, :], adjugate[..., 0])
    if not (determinant > 0).all():
        raise AnalysisError("the mesh folds over itself: this shape is too far outside the verified range")
    return gradients @ (adjugate / determinant[..., None, None]), determinant * weights


def _adjugate(matrices: np.ndarray) -> np.ndarray:
    """For matrices of 2 or 3 rows, where this is several times quicker than NumPy's inverse."""
    if matrices.shape[-1] == 2:
        return matrices[..., ::-1, ::-1].mT * [[1, -1], [-1, 1]]
    x, y, z = np.moveaxis(matrices, -1, 0)
    return np.stack([np.cross(y, z), np.cross(z, x), np.cross(x, y)], axis=-2)


def lame(material: Material) -> tuple[float, float]:
    E, nu = material.E, material.nu
    return E * nu / ((1 + nu) * (1 - 2 * nu)), E / (2 * (1 + nu))


def hooke(material: Material, gradient: np.ndarray) -> np.ndarray:
    """Stress from displacement gradients in the last two axes."""
    lam, mu = lame(material)
    dilation = np.einsum("...ii", gradient)[..., None, None]
    return lam * dilation * np.eye(3) + mu * (gradient + gradient.swapaxes(-1, -2))


def stiffness(material: Material, gradients: np.ndarray, volume: np.ndarray) -> np.ndarray:
    """The bricks' matrices [cell, row's node, column's node, row's axis, column's axis]."""
    by_axis = np.ascontiguousarray(gradients.swapaxes(1, 3))
    products = by_axis.reshape(-1, 1, 81, 27) @ np.multiply(by_axis.mT, volume[:, None, :, None], order="C")
    moduli = hooke(material, np.eye(9).reshape(3, 3, 3, 3)).transpose(3, 1, 0, 2).reshape(9, 9)
    return (products.reshape(-1, 9, 27 * 27).mT @ moduli).reshape(-1, 27, 27, 3, 3)
