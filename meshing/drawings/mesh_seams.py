"""Sort a mesh's free sides into its boundary and its seams, where two lie face to face.

A seam that ends in the material of one patch is a crack. Any other is a joint that was never made.
"""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from .mesh_boundary import Edge, FreeSide, linked_groups, neighbours_of

InnerNodes = dict[Edge, list[int]]
"""The nodes within each edge, from its first node to its last, which has the higher number."""


class SortedSides(NamedTuple):
    """Nodes at one place go by one number here."""

    boundary: InnerNodes
    cracks: InnerNodes
    joints: list[Edge]
    place: np.ndarray
    """That number, for each node."""
    part_nodes: list[int]
    """A node of each part that touches no other."""


class _Face(NamedTuple):
    """A free side, or a piece of one."""

    side: FreeSide
    inner: list[int]
    is_piece: bool = False


def sort_sides(sides: list[FreeSide], z: np.ndarray, place: np.ndarray, tolerance: float) -> SortedSides:
    place = _welded(sides, z, place, tolerance)
    faces: dict[Edge, list[_Face]] = defaultdict(list)
    for side in sides:
        a, *inner, b = place[side.nodes].tolist()
        if a != b:
            faces[min(a, b), max(a, b)].append(_Face(side, inner if a < b else inner[::-1]))
    _split_at_nodes(faces, z, tolerance)
    boundary = {edge: found[0].inner for edge, found in faces.items() if len(found) == 1}
    seams = {edge: found for edge, found in faces.items() if len(found) > 1}

    hanging = _hanging(seams)
    within_patch = [edge for edge, found in seams.items() if len({face.side.patch for face in found}) == 1]
    cracks = _with_tips([edge for edge in within_patch if edge not in hanging], set(neighbours_of(boundary)), len(z))
    joints = [edge for edge in seams if edge not in cracks]

    links = [(one.side.patch, other.side.patch) for found in seams.values() for one, other in pairwise(found)]
    parts = linked_groups(max((side.patch for side in sides), default=0) + 1, links)
    part_nodes = {parts[faces[edge][0].side.patch]: edge[0] for edge in boundary}
    crack_nodes = {edge: seams[edge][0].inner for edge in sorted(cracks)}
    return SortedSides(boundary, crack_nodes, joints, place, list(part_nodes.values()))


def _welded(sides: list[FreeSide], z: np.ndarray, place: np.ndarray, tolerance: float) -> np.ndarray:
    """`place`, where corners of free sides that differ only by the file's rounding are at one place too."""
    corners = np.unique(place[[side.nodes[end] for side in sides for end in (0, -1)]])
    groups = linked_groups(len(corners), _tree(z[corners]).query_pairs(tolerance, output_type="ndarray"))
    first_of_group = np.unique(groups, return_index=True)[1]
    welded = np.arange(len(z))
    welded[corners] = corners[first_of_group[groups]]
    return welded[place]


def _tree(z: np.ndarray) -> KDTree:
    return KDTree(np.c_[z.real, z.imag])


def _split_at_nodes(faces: dict[Edge, list[_Face]], z: np.ndarray, tolerance: float) -> None:
    """The two faces of a seam may have their nodes at different places, so each is cut at the other's."""
    edges = [edge for edge, found in faces.items() if len(found) == 1]
    if not edges:
        return
    nodes = np.unique(edges)
    start, end = z[np.array(edges)].T
    middle = (start + end) / 2
    nearby = _tree(z[nodes]).query_ball_point(np.c_[middle.real, middle.imag], abs(end - start) / 2 - tolerance / 2)
    for (a, b), near in zip(edges, nearby):
        if not near:
            continue
        local = (z[nodes[near]] - z[a]) * abs(z[b] - z[a]) / (z[b] - z[a])
        is_on = abs(local.imag) <= tolerance
        cuts = [node for node in nodes[near][is_on][np.argsort(local.real[is_on])].tolist() if node not in (a, b)]
        if cuts:
            face, *pieces_of_others = faces.pop((a, b))
            for piece in pairwise([a, *cuts, b]):
                faces[min(piece), max(piece)] += [_Face(face.side, [], is_piece=True), *pieces_of_others]


def _hanging(seams: dict[Edge, list[_Face]]) -> set[Edge]:
    """The seams where smaller cells meet one side of a larger, and share both its corners, as in a refined grid."""
    edges = defaultdict(list)
    opposite: dict[Edge, set[int]] = defaultdict(set)
    for edge, found in seams.items():
        for face, other in zip(found, reversed(found)):
            if face.is_piece:
                corners = face.side.nodes[0], face.side.nodes[-1]
                edges[corners].append(edge)
                opposite[corners].update(other.side.nodes)
    return {edge for corners in edges if opposite[corners].issuperset(corners) for edge in edges[corners]}


def _with_tips(edges: list[Edge], boundary_nodes: set[int], node_count: int) -> set[Edge]:
    """The edges of each network that has an end in the material."""
    networks = linked_groups(node_count, edges)
    ends = [node for node, others in neighbours_of(edges).items() if len(others) == 1]
    tipped = {networks[node] for node in ends if node not in boundary_nodes}
    return {edge for edge in edges if networks[edge[0]] in tipped}
