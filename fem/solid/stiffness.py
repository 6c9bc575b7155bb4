"""The stiffness matrices of 27-node bricks."""

import numpy as np

from ...model.material import Material
from ..elasticity import stress_tensor
from .elements import BRICK_NODES


def brick_stiffness(material: Material, gradients: np.ndarray, volume: np.ndarray) -> np.ndarray:
    """∫ ∂N_a/∂x_j C_ijkl ∂N_b/∂x_l, as [cell, node a, node b, axis i, axis k], from what `map_cells` gives.

    The gradients' products are integrated first, so that the moduli are applied once a cell and not once a point.
    """
    cell_count, point_count = volume.shape
    by_axis = np.ascontiguousarray(gradients.swapaxes(1, 3))  # [cell, axis, node, point]
    weighted = np.multiply(by_axis.mT, volume[:, None, :, None], order="C")
    products = by_axis.reshape(cell_count, 1, 3 * BRICK_NODES, point_count) @ weighted
    products = products.reshape(cell_count, 9, BRICK_NODES**2).mT  # [cell, pair of nodes, pair of axes]

    unit_gradients = np.eye(9).reshape(3, 3, 3, 3)
    moduli = stress_tensor(material, unit_gradients).transpose(3, 1, 0, 2).reshape(9, 9)
    return (products @ moduli).reshape(cell_count, BRICK_NODES, BRICK_NODES, 3, 3)
