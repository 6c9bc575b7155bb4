"""Nodes for the inside of a plate: a layer along curved edges, rings round each tip, and triangular lattices."""

import math
from itertools import chain

import numpy as np
from scipy.spatial import cKDTree

from .sizing import MAX_NODES, Sizing, too_large

_SIXTH = complex(0.5, math.sqrt(0.75))
_NEIGHBOURS = np.array([0, 1, 1j, -1 + 1j, -1, -1j, 1 - 1j])

_KEEP = 0.75  # a lattice serves sizes from this share of its pitch to twice that


def xy(z: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(z).view(float).reshape(*z.shape, 2)


def interior_points(sizing: Sizing, edges: np.ndarray, marks: np.ndarray, axis: complex) -> np.ndarray:
    """Points within the box of the `edges` (rows of starts, middles and ends), and clear of them and of `marks`.

    Some fall outside the material. The box lies along `axis`, so that a turned plate gets the same mesh.
    """
    start, middle, end = edges
    local = xy((start - start[0]) / axis)
    low, high = local.min(axis=0), local.max(axis=0)
    centre, half = start[0] + axis * complex(*(low + high) / 2), complex(*(high - low) / 2)

    # An edge that bulges to its left would fold any triangle there whose third corner is off to one side.
    length, bulge = np.abs(end - start), ((middle - start) / (end - start)).imag
    apexes = (middle + 0.8j * np.sign(bulge) * (end - start))[np.abs(bulge) > 0.02]
    groups = [apexes]
    for web in sizing.rosettes:
        rise = web.pitch * math.sqrt(0.75)
        count = np.arange(1, math.log(2 * abs(half) / web.radius) / rise)[:, None]
        groups.append(web.ring(web.radius * np.exp(rise * count), count / 2).ravel())
    groups.append(_lattice(sizing, centre, half, axis))

    z, group = np.concatenate(groups), np.arange(len(groups)).repeat([len(points) for points in groups])
    size = sizing(z)
    size[: len(apexes)] = length[np.abs(bulge) > 0.02]
    kept = _in_box((z - centre) / axis, half)
    for index, web in enumerate(sizing.rosettes, 1):
        distance = np.abs(z - web.centre)
        kept &= (distance > 1.3 * web.radius) & ((group != index) | (web.pitch * distance < 1.15 * size))
    z, group, size = z[kept], group[kept], size[kept]
    tree = cKDTree(xy(z), balanced_tree=False)

    def near(points: np.ndarray, within: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        lists = tree.query_ball_point(xy(points), within, return_sorted=False)
        return np.arange(len(points)).repeat([len(row) for row in lists]), np.fromiter(chain(*lists), int)

    kept = np.ones(len(z), bool)
    kept[near(np.append(edges, marks), np.append(np.outer([0.5, 0.62, 0.5], length), 0.56 * sizing(marks)))[1]] = False
    for index in range(len(groups) - 1):
        own = np.flatnonzero(kept & (group == index))
        source, crowded = near(z[own], 0.72 * size[own])
        same = group[crowded] == index
        too_close = np.abs(z[crowded] - z[own[source]]) < 0.5 * size[own[source]]
        kept[crowded[(crowded > own[source]) & (~same | too_close)]] = False
    return z[kept]


def _in_box(z: np.ndarray, half: complex) -> np.ndarray:
    return (np.abs(z.real) < half.real) & (np.abs(z.imag) < half.imag)


def _lattice(sizing: Sizing, centre: complex, half: complex, axis: complex) -> np.ndarray:
    """Each level halves the pitch, round those points of the last where the sizing asks for it."""
    steps = np.arange(-3, 4)
    cells, pitch, levels = (steps[:, None] + 1j * steps).ravel(), abs(half) / 2, list[np.ndarray]()
    while len(cells):
        local = pitch * (cells.real + _SIXTH * cells.imag)
        inside = _in_box(local, half + pitch * (1 + 1j))
        cells, z = cells[inside], centre + axis * local[inside]
        size = sizing.from_features(z)
        is_new = (cells.real % 2 != 0) | (cells.imag % 2 != 0)
        levels.append(z[is_new & (size < 2 * _KEEP * pitch)] if levels else z)
        cells = np.unique(2 * cells[size < (_KEEP + 0.4 * sizing.slope) * pitch, None] + _NEIGHBOURS)
        pitch /= 2
        if sum(map(len, levels)) + len(cells) / 3 > MAX_NODES:
            raise too_large()
    return np.concatenate(levels)
