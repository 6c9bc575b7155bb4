"""The stiffness matrices of triangles."""

import numpy as np

from ..elasticity import PlaneElasticity
from ..sections import Sections
from .element import Element
from .quadrature import TriangleQuadrature


def plate_stiffness(nodes: np.ndarray, element: Element, sections: Sections, regions: np.ndarray) -> np.ndarray:
    """That of each element in its own region, for a unit of the plate's thickness."""
    if len(sections) == 1:
        return element_stiffness(nodes, element, sections[0].elasticity)
    matrices = np.empty((len(nodes), 2 * element.node_count, 2 * element.node_count))
    for section, own in sections.groups(regions):
        matrices[own] = section.thickness_ratio * element_stiffness(nodes[own], element, section.elasticity)
    return matrices


def element_stiffness(nodes: np.ndarray, element: Element, elasticity: PlaneElasticity) -> np.ndarray:
    """∫ σ(u) : ε(v) for unit thickness, over each element whose six nodes are at `nodes`."""
    points = TriangleQuadrature(nodes, element=element)
    weighted_gradients = points.gradients * np.sqrt(points.dx)[:, None]
    d_dx = np.ascontiguousarray(weighted_gradients.real)
    d_dy = np.ascontiguousarray(weighted_gradients.imag)
    # xy[element, i, j] is ∫ dN_i/dx dN_j/dy, and likewise the others.
    xx = d_dx @ d_dx.mT
    xy = d_dx @ d_dy.mT
    yy = d_dy @ d_dy.mT

    C = elasticity.stiffness
    x, y = slice(0, None, 2), slice(1, None, 2)
    matrices = np.empty((len(nodes), 2 * element.node_count, 2 * element.node_count))
    matrices[:, x, x] = C[0, 0] * xx + C[2, 2] * yy
    matrices[:, y, y] = C[1, 1] * yy + C[2, 2] * xx
    matrices[:, x, y] = C[0, 1] * xy + C[2, 2] * xy.mT
    if C[:2, 2].any():  # off an orthotropic material's axes, stretching shears it
        matrices[:, x, x] += C[0, 2] * (xy + xy.mT)
        matrices[:, y, y] += C[1, 2] * (xy + xy.mT)
        matrices[:, x, y] += C[0, 2] * xx + C[1, 2] * yy
    matrices[:, y, x] = matrices[:, x, y].mT
    return matrices
