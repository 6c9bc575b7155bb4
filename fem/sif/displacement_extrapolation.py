"""K_I and K_II at a tip in a plate, by displacement extrapolation."""

import math

import numpy as np

from ...meshing.plane.plate_mesh import RosetteMesh
from ..elasticity import PlaneElasticity
from ..plane.space import DisplacementSpace

NEAREST_NODE = 0.01
"""Nodes nearer the tip than this share of the rosette's radius are left out: they carry the tip elements' own error."""
FIT_DEGREE = 3
"""Of the polynomial in r. A higher one follows loads near the tip better, and magnifies the nodes' errors more."""


def displacement_extrapolation(
    space: DisplacementSpace, rosette_mesh: RosetteMesh, u: np.ndarray, elasticity: PlaneElasticity
) -> complex:
    """K_I + i K_II in MPa√mm.

    At a distance r behind the tip, the faces part by 8 K √(r / 2π) / E. So each pair of opposite nodes gives an
    apparent K, and a polynomial through those is followed to r = 0.
    """
    rosette = rosette_mesh.rosette
    left_edges, right_edges = space.edge_nodes(rosette_mesh.faces[:, :-1])  # all but the edge that ends at the tip
    left = left_edges.ravel()
    right = right_edges[:, ::-1].ravel()
    r = np.abs(space.z[left] - rosette.centre)
    apparent_k = elasticity.E / 8 * np.sqrt(2 * math.pi / r) * (u[left] - u[right]) / rosette.direction

    relative_r = r / rosette.radius
    used = relative_r > NEAREST_NODE
    degree = min(FIT_DEGREE, (len(set(left[used])) - 1) // 2)  # a close fit to few nodes would magnify their errors
    powers = relative_r[used, None] ** np.arange(degree + 1)
    coefficients = np.linalg.lstsq(powers, apparent_k[used])[0]
    sliding, opening = coefficients[0].real, coefficients[0].imag
    return complex(opening, sliding)
