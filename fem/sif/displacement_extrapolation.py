"""K_I and K_II at a tip in a plate, by displacement extrapolation."""

import math
from collections.abc import Callable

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

    At a distance r behind the tip, the faces part by 8 H K √(r / 2π), where H is 1 / E in isotropy.
    """
    moduli = np.linalg.inv(elasticity.in_frame(rosette_mesh.rosette.direction).tip_compliance)

    def apparent_k(r: np.ndarray, jump: np.ndarray) -> np.ndarray:
        KI, KII = moduli @ [jump.imag, jump.real] * np.sqrt(2 * math.pi / r) / 8
        return KI + 1j * KII

    return extrapolated_to_tip(space, rosette_mesh, u, apparent_k)


def extrapolated_to_tip(
    space: DisplacementSpace, rosette_mesh: RosetteMesh, u: np.ndarray, k_of_jump: Callable[..., np.ndarray]
) -> complex:
    """Each pair of opposite nodes gives an apparent K, and a polynomial through those is followed to r = 0.

    `k_of_jump` takes their distance r, and the faces' sliding plus i times their opening.
    """
    rosette = rosette_mesh.rosette
    left_edges, right_edges = space.edge_nodes(rosette_mesh.faces[:, :-1])  # all but the edge that ends at the tip
    left = left_edges.ravel()
    right = right_edges[:, ::-1].ravel()
    r = np.abs(space.z[left] - rosette.centre)
    apparent_k = k_of_jump(r, (u[left] - u[right]) / rosette.direction)

    relative_r = r / rosette.radius
    used = relative_r > NEAREST_NODE
    degree = min(FIT_DEGREE, (len(set(left[used])) - 1) // 2)  # a close fit to few nodes would magnify their errors
    powers = relative_r[used, None] ** np.arange(degree + 1)
    coefficients = np.linalg.lstsq(powers, apparent_k[used])[0]
    return complex(coefficients[0])
