"""Quadrature along a crack's faces or a boundary, piece by piece between the places where a profile bends."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....model.piecewise import ROUNDING
from ..element import Element
from ..quadrature import line_rule

FIRST_PIECES = 128
"""To an edge, under a function. Each has five samples, and more find a narrower band."""
POOR_FIT = 1e-6
"""The fourth difference across a piece, as a share of the function's range, above which the piece is halved."""
MOST_HALVINGS = 20
"""They locate a jump to a hundred-millionth of its edge."""
MOST_PIECES = 100_000
"""Of one size. It bounds the work on a function that is noisy."""

_QUADRATIC = np.linalg.inv(np.vander([0, 0.5, 1], increasing=True))
"""The coefficients [power, node] of an edge's shape."""


class Cuts(NamedTuple):
    """Places on edges: the edge's number, and the parameter t from 0 to 1."""

    edge: np.ndarray
    t: np.ndarray
    is_converged: bool = True


def cuts_at_rows(coordinates: np.ndarray, rows: np.ndarray) -> Cuts:
    """Where the rows cross edges whose first, middle and last nodes have these coordinates along the profile."""
    start = coordinates[:, 0]
    _, slope, bend = _QUADRATIC @ (coordinates - start[:, None]).T
    hull = np.array([start, start + slope / 2, coordinates[:, 2]])  # Bézier's control points
    first_row = np.searchsorted(rows, hull.min(axis=0))
    counts = np.searchsorted(rows, hull.max(axis=0)) - first_row
    edge = np.repeat(np.arange(len(counts)), counts)
    row = np.arange(len(edge)) + (first_row + counts - np.cumsum(counts))[edge]
    slope, bend, distance = slope[edge], bend[edge], rows[row] - start[edge]
    with np.errstate(divide="ignore", invalid="ignore"):
        q = (slope + np.copysign(np.sqrt(slope**2 + 4 * bend * distance), slope)) / 2
        roots = np.r_[distance / q, -q / bend]
    is_inside = (roots > 0) & (roots < 1)
    return Cuts(np.tile(edge, 2)[is_inside], roots[is_inside])


def cuts_for_function(nodes: np.ndarray, function: Callable[[np.ndarray], np.ndarray]) -> Cuts:
    """Halve the edges until a cubic follows each of the function's components, its first axis, on every piece."""
    edge = np.repeat(np.arange(len(nodes)), FIRST_PIECES)
    start = np.tile(np.arange(FIRST_PIECES) / FIRST_PIECES, len(nodes))
    width = 1 / FIRST_PIECES
    edges, cuts = [edge], [start]
    tolerance = 0.0
    for _ in range(MOST_HALVINGS):
        samples = function(edge_positions(nodes[edge], start[:, None] + width * np.linspace(0, 1, 5)))
        tolerance = max(tolerance, POOR_FIT * np.ptp(samples) + 100 * ROUNDING * np.abs(samples).max())
        is_rough = np.abs(np.diff(samples, 4)).max(axis=(0, 2)) > tolerance
        if not 0 < 2 * is_rough.sum() <= MOST_PIECES:
            break
        width /= 2
        edges.append(edge[is_rough])
        cuts.append(start[is_rough] + width)
        edge, start = np.tile(edges[-1], 2), np.r_[start[is_rough], cuts[-1]]
    return Cuts(np.concatenate(edges), np.concatenate(cuts), 2 * is_rough.sum() <= MOST_PIECES)


class FaceQuadrature:
    """Gauss points on the pieces between `cuts`, along edges whose first, middle and last nodes are at `nodes`.

    Attributes:
        edge: the edge of each piece.
        t: the parameter of each [piece, point] along its edge, and `dt` its weight.
        z: its position.
        normal: out of the material, and as long as the point's share of the edge.
    """

    def __init__(self, nodes: np.ndarray, cuts: list[Cuts]) -> None:
        edge = np.concatenate([np.arange(len(nodes)), *(cut.edge for cut in cuts)])
        start = np.concatenate([np.zeros(len(nodes)), *(cut.t for cut in cuts)])
        order = np.lexsort((start, edge))
        self.edge, start = edge[order], start[order]
        end = np.append(np.where(np.diff(self.edge), 1.0, start[1:]), 1.0)
        points, weights = line_rule()
        self.t = start[:, None] + np.outer(end - start, points)
        self.dt = np.outer(end - start, weights)
        nodes = nodes[self.edge]
        self.z = edge_positions(nodes, self.t)
        _, slope, bend = (_QUADRATIC @ (nodes - nodes[:, :1]).T)[..., None]
        self.normal = -1j * (slope + 2 * bend * self.t) * self.dt

    def nodal_forces(self, forces: np.ndarray, element: Element) -> np.ndarray:
        """From the forces at the points, those at the element's nodes along each piece's edge."""
        count = len(element.first_edge)
        shape_coefficients = np.linalg.inv(np.vander(np.linspace(0, 1, count), increasing=True))
        return np.transpose([(forces * self.t**power).sum(axis=1) for power in range(count)]) @ shape_coefficients


def edge_positions(nodes: np.ndarray, t: np.ndarray) -> np.ndarray:
    _, slope, bend = (_QUADRATIC @ (nodes - nodes[:, :1]).T)[..., None]
    return nodes[:, :1] + t * (slope + t * bend)
