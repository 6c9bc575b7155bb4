"""Make curves of a mesh's boundary, and polylines of its inner lines."""

import math
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from ...model.geometry.curves import Curve, Line, cross
from .boundary_fitting import FittedCurve, fit_boundary
from .curve_edits import trimmed
from .curve_fitting import fit_line, turn_angles
from .drawing import format_drawn_point
from .mesh_boundary import neighbours_of, paths
from .mesh_seams import InnerNodes

MIN_BULGE = 2  # of a mid-side node from its chord, in tolerances
DOUBTFUL_TURN = math.radians(35)  # at one node: a circle of ten edges or fewer may well be a polygon

EdgeNames = dict[tuple[int, int], tuple[str, ...]]
"""The names of each edge, by its two end nodes in rising order."""


def _nodes_from(a: int, b: int, edges: InnerNodes) -> list[int]:
    """Those of an edge, without its last."""
    return [a, *(edges[a, b] if a < b else edges[b, a][::-1])]


def polylines(edges: InnerNodes, z: np.ndarray, tolerance: float) -> list[list[complex]]:
    """Straight stretches lose their inner nodes, which near a tip are closer than the gaps that drawings may have."""
    lines = []
    for path in paths(neighbours_of(edges)):
        points = z[[node for a, b in pairwise(path) for node in _nodes_from(a, b, edges)] + path[-1:]]
        kept = [0]
        for index in range(1, len(points) - 1):
            if not fit_line(points[kept[-1] : index + 2], MIN_BULGE * tolerance):
                kept.append(index)
        lines.append(points[[*kept, -1]].tolist())
    return lines


def boundary_curves(
    rings: list[list[int]], edges: InnerNodes, names: EdgeNames, z: np.ndarray, tolerance: float
) -> tuple[list[Curve], list[str]]:
    """The curves, and a warning if some are in doubt."""
    # Mid-side nodes that all lie on their chords say nothing about the shape.
    use_inner_nodes = any(inner and _is_curved(z[[a, *inner, b]], tolerance) for (a, b), inner in edges.items())
    curves, rounded = [], []
    for ring in rings:
        nodes, names_after_node = [], []
        for a, b in pairwise(ring):
            edge_nodes = _nodes_from(a, b, edges) if use_inner_nodes else [a]
            nodes += edge_nodes
            names_after_node += [names[min(a, b), max(a, b)]] * len(edge_nodes)
        fitted = _fit_ring(z[nodes], names_after_node, tolerance)
        curves += _cut_by_names(fitted, z[nodes], names_after_node)
        rounded += [] if use_inner_nodes else _rounded_corners(fitted, z[nodes])
    if not rounded:
        return curves, []
    return curves, [
        f"its edge is so coarse at {format_drawn_point(rounded[0])} that it may have corners, "
        "but is read as a smooth curve. "
        "If that is wrong, mesh each straight side with two elements or more."
    ]


def _is_curved(edge_points: np.ndarray, tolerance: float) -> bool:
    chord = edge_points[-1] - edge_points[0]
    return bool(np.abs(cross(chord, edge_points - edge_points[0])).max() > MIN_BULGE * tolerance * abs(chord))


def _fit_ring(z: np.ndarray, names_after_node: list[tuple[str, ...]], tolerance: float) -> list[FittedCurve]:
    """A ring whose every edge has a name of its own was drawn as a polygon."""
    if len(set(names_after_node)) == len(z):
        return [FittedCurve(i, i + 1, Line(a, b)) for i, (a, b) in enumerate(pairwise([*z.tolist(), complex(z[0])]))]
    return fit_boundary(z, tolerance)


def _rounded_corners(fitted: list[FittedCurve], z: np.ndarray) -> list[complex]:
    """The nodes within curves where the edges turn so much that they may be corners."""
    is_doubtful = abs(turn_angles(np.r_[z[-1], z, z[0]])) > DOUBTFUL_TURN
    within = [index % len(z) for first, last, _ in fitted for index in range(first + 1, last)]
    return [complex(z[index]) for index in within if is_doubtful[index]]


def _cut_by_names(fitted: list[FittedCurve], z: np.ndarray, names_after_node: list[tuple[str, ...]]) -> list[Curve]:
    """The curves through a ring of nodes, cut where the names change."""
    curves = []
    for first, last, curve in fitted:
        t_start = 0.0
        for names, indices in groupby(range(first, last), lambda index: names_after_node[index % len(z)]):
            end_index = max(indices) + 1
            t_end = 1.0 if end_index == last else curve.nearest(complex(z[end_index % len(z)]))
            curves.append(replace(trimmed(curve, t_start, t_end), names=names))
            t_start = t_end
    return curves
