"""The elastic plate around a Dugdale strip: the size of the plastic zone, and the influence functions.

The crack is central, of half length c, and its plastic zone ends at d. Displacements are those of one face, in mm.
"""

import math

import numpy as np


def plastic_zone_end(c: float, stress_over_flow: float, width: float = math.inf) -> float:
    """d under a remote stress (Dugdale 1960), in mm. It is infinite if the whole ligament yields.

    The correction for a finite width is Newman's (1981).
    """
    if stress_over_flow >= 1:
        return math.inf
    secant = 1 / math.cos(math.pi / 2 * max(stress_over_flow, 0))
    if width == math.inf:
        return c * secant
    sine = math.sin(math.pi * c / width) * secant
    if sine < 1 and 2 * c < width:
        return width / math.pi * math.asin(sine)
    return math.inf


def remote_influence(x: np.ndarray, d: float, width: float = math.inf) -> np.ndarray:
    """f(x): the opening under a unit remote stress, times E / (1 - η²), for |x| ≤ d < width / 2 (Newman 1981)."""
    return 2 * np.sqrt((d - x) * (d + x) / math.cos(math.pi * d / width))


def bar_influence(x: np.ndarray, edges: np.ndarray, d: float, width: float = math.inf) -> np.ndarray:
    """g(x, j): the opening under a unit pressure on bar j and its mirror image, times E / (1 - η²) (Newman 1981).

    Bar j lies between edges j and j + 1, in 0..d. There is a row for each x, and no x may lie on an edge.
    """
    x = x[:, None]
    # Each arccosh is written as a logarithm, whose square root then splits into a row and a column.
    root_x = np.sqrt((d - x) * (d + x))
    root_edges = np.sqrt((d - edges) * (d + edges))
    common = d + root_x / d * root_edges
    product = x / d * edges
    to_edge, to_mirror = edges - x, edges + x
    own_term = to_edge * np.log((common - product) / np.abs(to_edge))
    mirror_term = to_mirror * np.log((common + product) / to_mirror)
    angles = np.arcsin(edges / d)
    antiderivative = own_term + mirror_term + 2 * root_x * angles

    scale: float | np.ndarray = 2 / math.pi
    if width < math.inf:
        sines = np.sin(math.pi * edges / width) / math.sin(math.pi * d / width)
        finite_angles = np.arcsin(np.minimum(sines, 1))
        angle_ratios = (finite_angles[1:] - finite_angles[:-1]) / (angles[1:] - angles[:-1])
        scale *= angle_ratios / math.sqrt(math.cos(math.pi * d / width))
    return (antiderivative[:, 1:] - antiderivative[:, :-1]) * scale
