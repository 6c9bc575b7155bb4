"""A quarter of a body with a surface crack, meshed by sweeping one section along the front."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...model.bodies.solids import RoundBar, SurfaceCrackBody, SurfaceCrackPlate
from ...model.errors import InputError
from .bar import BarLayout
from .plate import PlateLayout
from .section import TALL, Section, grid_lines, mesh_section

MAX_ELEMENTS = 16_000
"""About 400,000 unknowns, which take some 6 GiB."""

Layout = PlateLayout | BarLayout


@dataclass(frozen=True)
class SolidMesh:
    """27-node bricks, each a 3 by 3 by 3 grid of nodes. The crack lies in z = 0, and x = 0 is its mirror plane."""

    nodes: np.ndarray
    cells: np.ndarray
    grid: np.ndarray
    """Each node's coordinates before the section was stretched and swept: s, u and v."""
    s: np.ndarray
    """The place on the front of each copy of the section: the elements' ends and middles in turn."""
    section: Section
    advance: np.ndarray
    """A virtual crack advance for each node of each copy: one across the front, and along the body's surface."""
    normals: np.ndarray
    bending_stress: Callable[[np.ndarray], np.ndarray]

    def by_section(self, values: np.ndarray) -> np.ndarray:
        """A view of nodal values, indexed by the copy of the section and then by its node."""
        shape = len(self.s), len(self.section.u)
        return values[: math.prod(shape)].reshape(shape + values.shape[1:])

    @property
    def mirror(self) -> np.ndarray:
        return self.nodes[:, 0] < 1e-9 * self.nodes[0, 0]

    @property
    def ligament(self) -> np.ndarray:
        return (self.grid[:, 1] >= 0) & (self.grid[:, 2] == 0)

    @property
    def web(self) -> np.ndarray:
        """The cells of the web."""
        in_web = np.flatnonzero((self.section.distance[self.section.cells] <= 1).all(axis=(1, 2)))
        return self.cells[np.add.outer(np.arange(len(self.s) // 2) * len(self.section.cells), in_web).ravel()]


def mesh_solid(body: SurfaceCrackBody, a: float, c: float, refine: float = 1.0) -> SolidMesh:
    layout = _layout(body, a, c)
    fineness = refine * (1 + 0.25 * (a / body.depth) ** 2)  # A deep crack's ligament bends, which is harder to follow.
    s = _with_middles(_stations(layout, fineness))
    behind, ahead = layout.reach(s)
    h = min(layout.web_share * min(behind.min(), ahead.min()), layout.web_limit)
    behind, ahead = (grid_lines(h, reach, fineness, layout.largest) for reach in (behind, ahead))
    above = layout.layers(TALL * h, fineness)
    section = mesh_section(behind.shape[1] - 1, ahead.shape[1] - 1, len(above) - 1, refine)
    count = len(section.cells) * (len(s) // 2)
    if count > MAX_ELEMENTS:
        cause = f"{refine:g} gives this crack {count:,} elements, and the limit in 3D is {MAX_ELEMENTS:,}"
        raise InputError("sif.refine", cause + "; the shape is too extreme to mesh" * (refine <= 1))
    u, v = np.stack([section.stretch(*lines, above) for lines in zip(behind, ahead)], axis=1)

    def place(shift: float) -> np.ndarray:
        return section.with_quarter_points(layout.place(s, u + shift * section.weight, v))

    nodes, advance = place(0).reshape(-1, 3), (place(1e-4 * h) - place(-1e-4 * h)) / (2e-4 * h)
    numbers = np.arange(len(nodes)).reshape(u.shape)
    slices = sliding_window_view(numbers, 3, axis=0)[::2]
    cells = slices[:, section.cells].transpose(0, 1, 3, 2, 4).reshape(-1, 3, 3, 3)
    grid = np.stack(np.broadcast_arrays(s[:, None], section.u, section.v), axis=-1).reshape(-1, 3).round(9)
    if extension := layout.extension(fineness):
        side = np.flatnonzero(section.u > section.u.max() - 1e-6)
        nodes, cells, grid = _extend(nodes, cells, grid, numbers[:, side[np.argsort(section.v[side])]], *extension)
    normals = np.c_[body.front_normals(a, c, s).T, np.zeros(len(s))]
    return SolidMesh(nodes, cells, grid, s, section, advance, normals, layout.bending_stress)


def _layout(body: SurfaceCrackBody, a: float, c: float) -> Layout:
    body.check_crack(a, c)
    if isinstance(body, RoundBar):
        return BarLayout(body, a, c)
    if isinstance(body, SurfaceCrackPlate) and body.kind == SurfaceCrackPlate.kind:  # not a weld on a plate
        return PlateLayout(body, a, c)
    raise InputError("sif.source", f"there is no 3D mesh for a {body.kind}")


def _stations(layout: Layout, refine: float) -> np.ndarray:
    """The elements' ends on the front: close where it turns, where the ligament changes and near the surface."""
    s = np.linspace(0, 1, 400) ** 2
    body, a, c = layout.body, layout.a, layout.c
    nx, ny = body.front_normals(a, c, s)
    neck = (body.depth - body.front_points(a, c, s)[1]) / (body.depth - a)
    # Each of these grows by one over the longest element that it allows.
    needs = [
        3 * s,
        np.arctan2(ny, nx) / 0.4,
        np.arccosh(np.sqrt(neck)) / 0.3,
        np.log(layout.reach(s)[1]) / 0.8,
        np.log(s + layout.surface_scale) / layout.surface_step,
    ]
    count = np.r_[0, np.cumsum(np.linalg.norm(np.diff(needs), axis=0))]
    ends = np.interp([0, *layout.breaks, 1], s, count)
    parts = [np.linspace(low, high, math.ceil(refine * (high - low)) + 1)[1:] for low, high in pairwise(ends)]
    return np.interp(np.concatenate([[0], *parts]), count, s)


def _with_middles(ends: np.ndarray) -> np.ndarray:
    return np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)


def _extend(
    nodes: np.ndarray, cells: np.ndarray, grid: np.ndarray, outside: np.ndarray, axis: int, lines: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Add bricks along an axis, on the part of a grid of `outside` nodes that lies on the first of `lines`."""
    face = outside[nodes[outside[:, 0], axis] > lines[0] * (1 - 1e-9)]
    added = np.repeat(nodes[face][None], 2 * len(lines) - 2, axis=0)
    added[..., axis] = _with_middles(lines)[1:, None, None]
    numbers = np.vstack([face[None], len(nodes) + np.arange(added.size // 3).reshape(added.shape[:3])])
    bricks = sliding_window_view(numbers, (3, 3, 3))[::2, ::2, ::2].reshape(-1, 3, 3, 3)
    further = grid[face] + np.arange(1, len(added) + 1)[:, None, None, None] * (0, 0.5, 0)
    return (
        np.vstack([nodes, added.reshape(-1, 3)]),
        np.vstack([cells, bricks]),
        np.vstack([grid, further.reshape(-1, 3)]),
    )
