"""A quarter of a body with a surface crack, meshed by sweeping one section along the front."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...model.bodies.solids import RoundBar, SurfaceCrackBody, SurfaceCrackPlate
from ...model.errors import InputError
from .bar import BarSweep
from .grading import grid_lines, with_middles
from .plate import PlateSweep
from .section import BOX_HEIGHT, FrontSection, mesh_section
from .sweep import Extension, Sweep

MAX_ELEMENTS = 16_000
"""About 400,000 unknowns, which take some 6 GiB."""

# Chosen by trial, at refine = 1: they trade the error in K against the number of elements.
DEEP_CRACK_REFINEMENT = 0.25  # times (a / depth)², since a deep crack's ligament bends, which is harder to follow
MIN_FRONT_ELEMENTS = 3
MAX_FRONT_TURN = 0.4  # radians, over one element
MAX_LIGAMENT_CHANGE = 0.3  # in arccosh √(ligament / thinnest ligament), over one element
MAX_REACH_CHANGE = 0.8  # in the logarithm of the sections' reach ahead, over one element

_FRONT_SAMPLES = 400  # at which those changes are integrated, which is many to each element


@dataclass(frozen=True)
class SolidMesh:
    """27-node bricks, each a 3 by 3 by 3 grid of nodes. The crack lies in z = 0, and x = 0 is its mirror plane."""

    nodes: np.ndarray
    cells: np.ndarray
    grid: np.ndarray
    """Each node's coordinates before the section was stretched and swept: s, u and v."""
    s: np.ndarray
    """The place on the front of each copy of the section: the elements' ends and middles in turn."""
    section: FrontSection
    advance: np.ndarray
    """A virtual crack advance for each node of each copy: one across the front, and along the body's surface."""
    normals: np.ndarray
    """The direction of growth at each s."""
    bending_stress: Callable[[np.ndarray], np.ndarray]
    """The stress at each y on the body's end, under a unit nominal bending stress."""

    def by_section(self, values: np.ndarray) -> np.ndarray:
        """A view of nodal values, indexed by the copy of the section and then by its node."""
        shape = len(self.s), len(self.section.u)
        return values[: math.prod(shape)].reshape(shape + values.shape[1:])

    @property
    def on_mirror_plane(self) -> np.ndarray:
        """Whether each node lies in x = 0, but for rounding. Node 0 is where the front meets the surface."""
        return self.nodes[:, 0] < 1e-9 * self.nodes[0, 0]

    @property
    def on_ligament(self) -> np.ndarray:
        """Whether each node lies on the front, or ahead of it in the crack's plane."""
        return (self.grid[:, 1] >= 0) & (self.grid[:, 2] == 0)

    @property
    def rosette_cells(self) -> np.ndarray:
        """The cells of the rosette, all along the front."""
        section = self.section
        in_rosette = np.flatnonzero((section.box_distance[section.cells] <= 1).all(axis=(1, 2)))
        slice_starts = np.arange(len(self.s) // 2) * len(section.cells)
        return self.cells[np.add.outer(slice_starts, in_rosette).ravel()]


def mesh_solid(body: SurfaceCrackBody, a: float, c: float, refine: float = 1.0) -> SolidMesh:
    """The mesh for a crack of depth `a` and half length `c`, in mm."""
    sweep = _choose_sweep(body, a, c)
    grid_refine = refine * (1 + DEEP_CRACK_REFINEMENT * (a / body.depth) ** 2)
    s = with_middles(_element_ends_on_front(sweep, grid_refine))

    reach_behind, reach_ahead = sweep.reach(s)
    shortest_reach = min(reach_behind.min(), reach_ahead.min())
    half_width = min(sweep.rosette_share * shortest_reach, sweep.max_rosette_half_width)
    behind = grid_lines(half_width, reach_behind, grid_refine, sweep.max_spacing)
    ahead = grid_lines(half_width, reach_ahead, grid_refine, sweep.max_spacing)
    above = sweep.layers(BOX_HEIGHT * half_width, grid_refine)
    section = mesh_section(behind.shape[1] - 1, ahead.shape[1] - 1, len(above) - 1, refine)
    _check_element_count(len(section.cells) * (len(s) // 2), refine)

    u, v = np.stack([section.stretch(*columns, above) for columns in zip(behind, ahead)], axis=1)
    nodes, advance = section.map_to_body(lambda u: sweep.position(s, u, v), u, half_width)
    grid = np.stack(np.broadcast_arrays(s[:, None], section.u, section.v), axis=-1)
    mesh = SolidMesh(
        nodes=nodes.reshape(-1, 3),
        cells=_swept_cells(section, len(s)),
        grid=grid.reshape(-1, 3).round(9),  # so that the nodes of one grid line compare equal
        s=s,
        section=section,
        advance=advance,
        normals=np.c_[body.front_normals(a, c, s).T, np.zeros(len(s))],
        bending_stress=sweep.bending_stress,
    )
    extension = sweep.extension(grid_refine)
    return _extend(mesh, extension) if extension else mesh


def _choose_sweep(body: SurfaceCrackBody, a: float, c: float) -> Sweep:
    body.check_crack(a, c)
    if isinstance(body, RoundBar):
        return BarSweep(body, a, c)
    if isinstance(body, SurfaceCrackPlate) and body.kind == SurfaceCrackPlate.kind:  # not a weld on a plate
        return PlateSweep(body, a, c)
    raise InputError("sif.source", f"there is no 3D mesh for a {body.kind}")


def _check_element_count(count: int, refine: float) -> None:
    if count > MAX_ELEMENTS:
        cause = f"{refine:g} gives this crack {count:,} elements, and the limit in 3D is {MAX_ELEMENTS:,}"
        if refine <= 1:
            cause += "; the shape is too extreme to mesh"
        raise InputError("sif.refine", cause)


def _element_ends_on_front(sweep: Sweep, refine: float) -> np.ndarray:
    """Their s: close where the front turns, where the ligament changes and near the surface."""
    s = np.linspace(0, 1, _FRONT_SAMPLES) ** 2
    body, a, c = sweep.body, sweep.a, sweep.c
    _, y = body.front_points(a, c, s)
    nx, ny = body.front_normals(a, c, s)
    _, reach_ahead = sweep.reach(s)
    relative_ligament = (body.depth - y) / (body.depth - a)
    # Each of these changes by one over the longest element that it allows.
    criteria = [
        MIN_FRONT_ELEMENTS * s,
        np.arctan2(ny, nx) / MAX_FRONT_TURN,
        np.arccosh(np.sqrt(relative_ligament)) / MAX_LIGAMENT_CHANGE,
        np.log(reach_ahead) / MAX_REACH_CHANGE,
        np.log(s + sweep.surface_scale) / sweep.surface_step,
    ]
    elements_before = np.r_[0, np.cumsum(np.linalg.norm(np.diff(criteria), axis=0))]
    targets = [np.zeros(1)]
    for low, high in pairwise(np.interp([0, *sweep.breaks, 1], s, elements_before)):
        count = math.ceil(refine * (high - low))
        targets.append(np.linspace(low, high, count + 1)[1:])
    return np.interp(np.concatenate(targets), elements_before, s)


def _swept_cells(section: FrontSection, copies: int) -> np.ndarray:
    """A brick from each of the section's cells, through each three copies that make one element along the front."""
    numbers = np.arange(copies * len(section.u)).reshape(copies, -1)
    slices = sliding_window_view(numbers, 3, axis=0)[::2]
    return slices[:, section.cells].transpose(0, 1, 3, 2, 4).reshape(-1, 3, 3, 3)


def _extend(mesh: SolidMesh, extension: Extension) -> SolidMesh:
    """Add bricks on the part of the sections' outer side that lies on the extension's first grid line."""
    axis, lines = extension
    section = mesh.section
    outer_side = np.flatnonzero(section.u > section.u.max() - 1e-6)  # columns are one unit apart
    outer_side = outer_side[np.argsort(section.v[outer_side])]
    outer_nodes = mesh.by_section(np.arange(len(mesh.nodes)))[:, outer_side]
    on_first_line = mesh.nodes[outer_nodes[:, 0], axis] > lines[0] * (1 - 1e-9)  # but for rounding
    base = outer_nodes[on_first_line]

    levels = with_middles(lines)[1:]
    new_nodes = np.repeat(mesh.nodes[base][None], len(levels), axis=0)
    new_nodes[..., axis] = levels[:, None, None]
    new_numbers = len(mesh.nodes) + np.arange(len(levels) * base.size).reshape(len(levels), *base.shape)
    bricks = sliding_window_view(np.vstack([base[None], new_numbers]), (3, 3, 3))[::2, ::2, ::2]
    half_column = (0, 0.5, 0)
    new_grid = mesh.grid[base] + np.arange(1, len(levels) + 1)[:, None, None, None] * half_column
    return replace(
        mesh,
        nodes=np.vstack([mesh.nodes, new_nodes.reshape(-1, 3)]),
        cells=np.vstack([mesh.cells, bricks.reshape(-1, 3, 3, 3)]),
        grid=np.vstack([mesh.grid, new_grid.reshape(-1, 3)]),
    )
