"""Nodes for the inside of a plate: a layer along curved edges, rings round each tip, and triangular lattices."""

import math
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from .coordinates import xy
from .errors import MAX_NODES, too_large_error
from .rosette import KEEP_CLEAR, Rosette
from .size_field import SizeField

# Chosen by trial, for triangles near equilateral. A larger clearance leaves gaps, and a smaller one slivers.
CURVED_BULGE = 0.02  # an edge whose sagitta is this share of its length gets a node of its own, its apex
APEX_HEIGHT = 0.8  # over the edge's length
RING_SLACK = 1.15  # a ring's node is dropped where its spacing is this many times the size that is wanted
EDGE_CLEARANCE = (0.5, 0.62, 0.5)  # round an edge's start, middle and end, over its length
POINT_LOAD_CLEARANCE = 0.56  # over the local size, as are the next two
CLEARANCE_BETWEEN_GROUPS = 0.72
CLEARANCE_WITHIN_GROUP = 0.5
LATTICE_MIN_SIZE = 0.75  # a lattice serves sizes from this share of its spacing to twice that
LATTICE_LOOK_ROUND = 0.4  # spacings round a lattice point within which the graded size may call for the next level

_EQUILATERAL_HEIGHT = math.sqrt(0.75)
_SIXTY_DEGREES = complex(0.5, _EQUILATERAL_HEIGHT)

# A lattice point's index m + ni stands for the point m + n × _SIXTY_DEGREES, in spacings.
_SELF_AND_NEIGHBOURS = np.array([0, 1, 1j, -1 + 1j, -1, -1j, 1 - 1j])
_COARSEST_INDICES = np.arange(-3, 4)  # enough to cover the box at a spacing of a quarter of its diagonal


class _Box(NamedTuple):
    """A rectangle that lies along the unit vector `axis`. `half` is from its centre to a corner, in its own frame."""

    centre: complex
    half: complex
    axis: complex


class _Candidates(NamedTuple):
    """Possible nodes, in groups: the apexes, the rings of each rosette, and the lattice. Earlier ones win a clash."""

    z: np.ndarray
    group: np.ndarray
    size: np.ndarray


def interior_points(
    size_field: SizeField, edge_points: np.ndarray, point_loads: np.ndarray, axis: complex
) -> np.ndarray:
    """Points within the box of the edges (rows of starts, middles and ends), clear of them and of `point_loads`.

    Some fall outside the material. The box lies along `axis`, so that a turned plate gets the same mesh.
    """
    z, group, size = _candidates(size_field, edge_points, _bounding_box(edge_points[0], axis))
    tree = cKDTree(xy(z), balanced_tree=False)
    is_kept = np.ones(len(z), bool)

    edge_clearance = np.outer(EDGE_CLEARANCE, np.abs(edge_points[2] - edge_points[0]))
    clearance = np.append(edge_clearance, POINT_LOAD_CLEARANCE * size_field(point_loads))
    _, in_the_way = _pairs_within(tree, np.append(edge_points, point_loads), clearance)
    is_kept[in_the_way] = False

    for number in range(1 + len(size_field.rosettes)):  # the lattice comes last, and displaces nothing
        members = np.flatnonzero(is_kept & (group == number))
        which, neighbour = _pairs_within(tree, z[members], CLEARANCE_BETWEEN_GROUPS * size[members])
        member = members[which]
        in_other_group = group[neighbour] != number
        too_close = np.abs(z[neighbour] - z[member]) < CLEARANCE_WITHIN_GROUP * size[member]
        is_kept[neighbour[(neighbour > member) & (in_other_group | too_close)]] = False
    return z[is_kept]


def _bounding_box(z: np.ndarray, axis: complex) -> _Box:
    local = xy((z - z[0]) / axis)
    low, high = local.min(axis=0), local.max(axis=0)
    centre = z[0] + axis * complex(*(low + high) / 2)
    return _Box(centre, complex(*(high - low) / 2), axis)


def _candidates(size_field: SizeField, edge_points: np.ndarray, box: _Box) -> _Candidates:
    """The points of all groups that lie in the box and outside the rosettes."""
    apexes, apex_sizes = _apexes(edge_points)
    rings = [_rings(rosette, box) for rosette in size_field.rosettes]
    groups = [apexes, *rings, _lattice(size_field, box)]
    z = np.concatenate(groups)
    group = np.arange(len(groups)).repeat([len(points) for points in groups])
    size = size_field(z)
    size[: len(apexes)] = apex_sizes

    is_kept = _is_within((z - box.centre) / box.axis, box.half)
    for number, rosette in enumerate(size_field.rosettes, 1):
        distance = np.abs(z - rosette.centre)
        is_fine_enough = rosette.sector_angle * distance < RING_SLACK * size
        is_kept &= distance > KEEP_CLEAR * rosette.radius
        is_kept &= (group != number) | is_fine_enough
    return _Candidates(z[is_kept], group[is_kept], size[is_kept])


def _apexes(edge_points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A point in front of each curved edge, and that edge's length.

    An edge that bulges into a triangle would fold it if the third corner were off to one side.
    """
    start, middle, end = edge_points
    bulge = ((middle - start) / (end - start)).imag
    is_curved = np.abs(bulge) > CURVED_BULGE
    apexes = middle + 1j * APEX_HEIGHT * np.sign(bulge) * (end - start)
    return apexes[is_curved], np.abs(end - start)[is_curved]


def _rings(rosette: Rosette, box: _Box) -> np.ndarray:
    """Staggered rings that carry a rosette's pattern on to the far corner of the box."""
    log_ratio = rosette.sector_angle * _EQUILATERAL_HEIGHT  # of one ring's radius to the last
    diagonal = 2 * abs(box.half)
    number = np.arange(1, math.log(diagonal / rosette.radius) / log_ratio)[:, None]
    return rosette.ring(rosette.radius * np.exp(log_ratio * number), shift=number / 2).ravel()


def _lattice(size_field: SizeField, box: _Box) -> np.ndarray:
    """Nested lattices. Each level halves the spacing, round those points of the last where the size asks for it."""
    indices = (_COARSEST_INDICES[:, None] + 1j * _COARSEST_INDICES).ravel()
    spacing = abs(box.half) / 2
    levels: list[np.ndarray] = []
    while len(indices):
        local = spacing * (indices.real + _SIXTY_DEGREES * indices.imag)
        is_inside = _is_within(local, box.half + spacing * (1 + 1j))
        indices = indices[is_inside]
        z = box.centre + box.axis * local[is_inside]
        size = size_field.background_size(z)
        is_new = (indices.real % 2 != 0) | (indices.imag % 2 != 0)
        is_needed = size < 2 * LATTICE_MIN_SIZE * spacing
        levels.append(z[is_new & is_needed] if levels else z)

        needs_finer = size < (LATTICE_MIN_SIZE + LATTICE_LOOK_ROUND * size_field.grading) * spacing
        indices = np.unique(2 * indices[needs_finer, None] + _SELF_AND_NEIGHBOURS)
        spacing /= 2
        expected_next = len(indices) / 3  # many will prove to be old or not needed
        if sum(map(len, levels)) + expected_next > MAX_NODES:
            raise too_large_error()
    return np.concatenate(levels)


def _is_within(local: np.ndarray, half: complex) -> np.ndarray:
    return (np.abs(local.real) < half.real) & (np.abs(local.imag) < half.imag)


def _pairs_within(tree: cKDTree, centres: np.ndarray, radii: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The index of the centre and that of the tree's point, for every point within a centre's radius."""
    found = tree.query_ball_point(xy(centres), radii, return_sorted=False)
    centre_index = np.arange(len(centres)).repeat([len(row) for row in found])
    return centre_index, np.fromiter(chain(*found), int)
